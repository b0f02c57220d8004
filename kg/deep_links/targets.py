"""Where a link lies now: from what it was made with, through corrections and moves."""

import re
import unicodedata
from contextlib import suppress
from enum import StrEnum
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.canvases import canvas_of
from kg.storage.properties import Properties, number_in, properties, text_in
from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from kg.texts import range_of, resolve
from kg.texts.ranges import current_version, find_again, read_version
from loaders.iiif.canvases import Canvas, address_key, canvas_keys
from loaders.iiif.links import Characters, is_in_text
from loaders.iiif.shapes import WHOLE, Shape, Size, Transform, read_points, read_xywh
from loaders.iiif.statements import Region
from loaders.references import TaishoSpan, is_counted, parse_reference, parse_taisho
from loaders.variants import fold
from ontology.minting import TextRange, child, digest
from ontology.namespaces import oa, rdf, tk
from ontology.nodes import Node, literal, value_of

# Fewer characters than this could stand alone in a whole text by chance.
_MIN_UNAIDED_QUOTE = 8


class Unplaced(StrEnum):
    """Why a link, or one side of it, has no place."""

    TEXT = "the site holds no such text or line"
    WORDS = "its words cannot be found in the text for certain"
    CANVAS = "its canvas has no match in the new manifest"
    SCAN = "the site holds no scan of that name, or several"
    REGION = "its region lies outside the canvas"


class Move(NamedTuple):
    """One step from an old canvas to a new. Without a destination, none was found."""

    revision: int
    node: Node
    destination: Node | None
    transform: Transform = Transform()
    before: Size | None = None
    after: Size | None = None


class Drawn(NamedTuple):
    """A region, and the size of the page on which it is measured if that is known."""

    region: Region
    size: Size | None
    #: Whether the last attempt to move it found no canvas.
    is_stranded: bool = False
    #: The revision in which it was last moved.
    moved_in: int = 0

    def moved(self, move: Move) -> "Drawn":
        if not move.destination:
            return self._replace(is_stranded=True)
        shape = self.region.shape
        if shape != WHOLE:
            shape = self.scaled_to(move.before).moved(move.transform)
        return Drawn(Region(move.destination, shape), move.after, moved_in=move.revision)

    def scaled_to(self, size: Size | None) -> Shape:
        shape = self.region.shape.in_pixels(self.size or size)
        return shape.moved(Transform.between(self.size, size))


def given_characters(snapshot: Snapshot, said: Properties) -> Characters | None:
    node = next((x for x in said.get(oa.hasBody, ()) if is_in_text(x, snapshot.minter)), None)
    if not (reference := text_in(said, tk.textReference)) and not node:
        return None
    written = re.fullmatch(r"(\d{1,12}),(\d{1,12})", text_in(said, tk.givenOffsets) or "")
    offsets = (int(written[1]), int(written[2])) if written else None
    before, after = (text_in(said, each) or "" for each in (oa.prefix, oa.suffix))
    return Characters(node, reference, offsets, text_in(said, tk.content), before, after)


def pin_key(snapshot: Snapshot, link: Node, given: Characters) -> Node:
    """A pin counts only while the link names its characters as it did."""
    written = (str(each).replace(snapshot.base, "") for each in given)
    return literal(f"{value_of(link).removeprefix(snapshot.base)} {digest(*written, length=8)}")


def needs_pin(given: Characters) -> bool:
    """Whether, counted afresh in a corrected text, it might name other words."""
    if given.node and TextRange.from_node(given.node):
        return False
    span = parse_taisho(given.reference or "")
    return bool(given.offsets or given.words or (span and any(span[2:])))


def place_characters(snapshot: Snapshot, link: Node, given: Characters) -> TextRange | Unplaced:
    if needs_pin(given):
        for pinned in snapshot.asserted.subjects(tk.pinnedFor, pin_key(snapshot, link, given)):
            found = locate(snapshot, Characters(pinned))
            # Words that are quoted may still be found where they were said to be.
            if isinstance(found, TextRange) or (found == Unplaced.WORDS and not given.words):
                return found
    return locate(snapshot, given)


def locate(snapshot: Snapshot, given: Characters) -> TextRange | Unplaced:
    """The characters in the text as it is now. Words that are quoted overrule offsets."""
    if given.node and (cited := TextRange.from_node(given.node)):
        return _followed(snapshot, cited, given)
    named, around = _named(snapshot, given)
    if not around:
        return Unplaced.TEXT
    if named and given.offsets:
        start, end = (named.start + each for each in given.offsets)
        named = named._replace(start=start, end=end) if start <= end <= named.end else None
    if not given.words:
        return named or Unplaced.WORDS
    text = _current(snapshot, around.text)[1]
    is_exact = named != around or not _comparable(given.words)[0]
    if (
        named
        and is_exact
        and _comparable(text[named.start : named.end])[0] == _comparable(given.words)[0]
    ):
        return named
    return _quoted(text, around, given)


def words_at(snapshot: Snapshot, at: TextRange) -> str:
    """Of a range in the text as it is now."""
    return _current(snapshot, at.text)[1][at.start : at.end]


def narrowed(snapshot: Snapshot, at: TextRange, words: str) -> TextRange | Unplaced:
    return _quoted(_current(snapshot, at.text)[1], at, Characters(words=words))


@remembered(64)
def _current(snapshot: Snapshot, text: Node) -> tuple[str | None, str]:
    version = current_version(snapshot, text)
    return version, (read_version(snapshot, text, version) if version else None) or ""


def _followed(snapshot: Snapshot, cited: TextRange, given: Characters) -> TextRange | Unplaced:
    version, now = _current(snapshot, cited.text)
    if not version:
        return Unplaced.TEXT
    if version == cited.version:
        return cited if cited.end <= len(now) else Unplaced.WORDS
    then = read_version(snapshot, cited.text, cited.version)
    if then is None and len(given.words or "") >= _MIN_UNAIDED_QUOTE:
        # The link was made on another site, in a version that this one never held.
        return _quoted(now, TextRange(cited.text, version, 0, len(now)), given)
    start = find_again(then, now, *cited[2:]) if then and cited.end <= len(then) else None
    if start is None:
        return Unplaced.WORDS
    return TextRange(cited.text, version, start, start + cited.end - cited.start)


def _named(snapshot: Snapshot, given: Characters) -> tuple[TextRange | None, TextRange | None]:
    """What is named, and the whole lines or passage in which to look for quoted words."""
    if given.node:
        version, text = _current(snapshot, given.node)
        whole = TextRange(given.node, version, 0, len(text)) if version else None
        found = whole or range_of(snapshot, given.node)
        return found, found
    reference = parse_reference(given.reference or "")
    target = around = resolve(snapshot, reference)
    if isinstance(reference, TaishoSpan) and (
        reference.first_character or reference.last_character
    ):
        around = resolve(snapshot, TaishoSpan(reference.first, reference.last))
    return target.range if target else None, around.range if around else None


def _comparable(text: str) -> tuple[str, list[int]]:
    """Without punctuation or variant forms, and where each character that is left stood."""
    places = [n for n, x in enumerate(text) if is_counted(x) and unicodedata.category(x) != "Mn"]
    return fold("".join(text[place] for place in places)), places


def _quoted(text: str, around: TextRange, given: Characters) -> TextRange | Unplaced:
    """The one place in `around` where the words stand: as written, or else in other forms."""
    words, within = given.words or "", text[around.start : around.end]
    spans = [(x, x + len(words)) for x in _occurrences(within, words)]
    if not spans and (bare := _comparable(words)[0]):
        folded, places = _comparable(within)
        spans = [(places[x], places[x + len(bare) - 1] + 1) for x in _occurrences(folded, bare)]
    found = [around._replace(start=around.start + a, end=around.start + b) for a, b in spans]
    if len(found) > 1:
        found = [
            each
            for each in found
            if text.endswith(given.before, 0, each.start) and text.startswith(given.after, each.end)
        ]
    return found[0] if len(found) == 1 else Unplaced.WORDS


def _occurrences(text: str, words: str) -> list[int]:
    return [match.start() for match in re.finditer(f"(?={re.escape(words)})", text)]


def given_region(graph: Graph, target: Node) -> Region | None:
    """None if the target is no region of a canvas."""
    canvas, fragment, xywh = target[:-1].partition("#xywh=")
    with suppress(ValueError):
        if fragment:
            return Region(Node(f"{canvas}>"), read_xywh(xywh))
        if on := graph.value(target, tk.onCanvas):
            if polygon := graph.value(target, tk.polygon):
                return Region(on, read_points(value_of(polygon)))
            edges = [graph.value(target, each) for each in (tk.x, tk.y, tk.width, tk.height)]
            numbers = ",".join(map(value_of, filter(None, edges)))
            selector = graph.value(child(target, "selector"), rdf.value)
            return Region(on, read_xywh(value_of(selector) if selector else numbers or WHOLE.xywh))
    return None


def drawn_regions(snapshot: Snapshot, link: Node, said: Properties) -> dict[Node, Drawn]:
    """Each target of a link, after the moves that apply to it."""
    graph = snapshot.asserted
    size = Size.read(text_in(said, tk.drawnAt) or "")
    moves = sorted(_move(snapshot, each) for each in graph.subjects(tk.moves, link))
    found = {}
    for target in said.get(oa.hasTarget, ()):
        if region := given_region(graph, target):
            found[target] = Drawn(region, size)
            for move in moves:
                if graph.has(move.node, tk.movesTarget, target):
                    found[target] = found[target].moved(move)
    return found


@remembered(4096)
def _move(snapshot: Snapshot, node: Node) -> Move:
    graph = snapshot.asserted
    wanted = (tk.order, tk.movedTo, tk.transform, tk.sizeBefore, tk.sizeAfter)
    said = {p: values for p in wanted if (values := graph.objects(node, p))}
    transform = Transform()
    with suppress(ValueError):
        transform = Transform.read(text_in(said, tk.transform) or "")
    before, after = (Size.read(text_in(said, p) or "") for p in (tk.sizeBefore, tk.sizeAfter))
    destination = next(iter(said.get(tk.movedTo, ())), None)
    return Move(number_in(said, tk.order) or 0, node, destination, transform, before, after)


def place_region(snapshot: Snapshot, drawn: Drawn) -> Region | Unplaced:
    if drawn.is_stranded:
        return Unplaced.CANVAS
    canvas = canvas_of(snapshot, drawn.region.canvas)
    if canvas.node.startswith("<file:") and not (canvas.size or canvas.images):
        return Unplaced.SCAN
    drawn = drawn._replace(size=drawn.size or image_size(snapshot, drawn, canvas))
    shape = drawn.scaled_to(canvas.size)
    inside = shape.rounded() if min(shape.right, shape.bottom) >= 0 else None
    if inside and canvas.frame:
        inside = inside.clipped(canvas.frame)
    return Region(canvas.node, inside.rounded()) if inside else Unplaced.REGION


def image_size(snapshot: Snapshot, drawn: Drawn, canvas: Canvas) -> Size | None:
    """A region of a page that is known only by its image was measured in that image's pixels."""
    if drawn.size or (named := drawn.region.canvas) == canvas.node:
        return None
    images = canvas_keys(canvas, snapshot.base)[1:]
    is_image = address_key(value_of(named), snapshot.base) in images
    if is_image or named.startswith(f"<{snapshot.base}id/text/"):
        return next((each.size for each in canvas.images), None)
    return None


def regions_of(
    snapshot: Snapshot, link: Node, said: Properties | None = None
) -> list[Region | Unplaced]:
    said = said or properties(snapshot.asserted, link)
    return [place_region(snapshot, x) for x in drawn_regions(snapshot, link, said).values()]


@remembered(4096)
def links_made_on(snapshot: Snapshot, canvas: Node) -> list[Node]:
    """Those that name the canvas by this very IRI, or have been moved to it."""
    graph = snapshot.asserted
    drawn = (graph.subjects(oa.hasTarget, each) for each in graph.subjects(tk.onCanvas, canvas))
    moved = (graph.objects(each, tk.moves) for each in graph.subjects(tk.movedTo, canvas))
    return [link for links in (*drawn, *moved) for link in links]
