"""The copies that have images of a text, and the page of one that shows a place."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.attachments import attachments_at
from kg.deep_links.canvases import canvas_of, sequence_of
from kg.deep_links.crops import Crop, crops_of
from kg.deep_links.queries import placed_region
from kg.deep_links.serialisation import Json, manifest_json, manifest_of
from kg.judgements.filter import JudgementFilter
from kg.reader.marks import said_of
from kg.reader.parallels import Test
from kg.reader.variants import bare
from kg.reader.window_links import batches_at
from kg.reader.windows import Book
from kg.storage.properties import text_in
from kg.storage.revision import Snapshot
from loaders.iiif.canvases import Canvas
from loaders.iiif.shapes import Shape
from loaders.references import is_counted
from ontology.minting import TextRange, digest
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, value_of

_CANVASES = """
SELECT ?whole ?canvas {
  ?link tk:linkedText ?whole . LATERAL { ?link tk:start ?start ; tk:region/tk:onCanvas ?canvas }
} GROUP BY ?whole ?canvas ORDER BY MIN(?start) ?canvas"""
_REGIONS = """
SELECT ?canvas ?whole ?link ?region ?start ?end ?kind {
  ?region tk:onCanvas ?canvas
  LATERAL { ?link tk:region ?region }
  LATERAL { ?link tk:start ?start ; tk:end ?end ; tk:linkedText ?whole }
  LATERAL { OPTIONAL { ?link tk:linkKind ?kind } }
}"""
# A box is taken for one line, with evenly spaced characters, if it is this slender and this short.
_SLENDER = 3
_LONGEST_LINE = 60


@dataclass
class Copy:
    #: What names it in an address: its siglum, if it has one.
    key: str
    siglum: str | None
    manifest: Node | None
    #: With the offset of their first link, those that are linked in the window.
    canvases: dict[Node, int | None]

    @property
    def is_linked(self) -> bool:
        return any(offset is not None for offset in self.canvases.values())


class Region(NamedTuple):
    shape: Shape
    at: TextRange
    kind: str | None


@dataclass(frozen=True)
class Leaf:
    """One page of a copy."""

    canvas: Canvas
    #: All the copy's pages, in the order of reading.
    sequence: list[Node]
    #: As `/api/manifests` gives it, if the site holds the manifest.
    manifest: Json | None
    #: The larger first, so that the smaller lie on top.
    regions: list[Region]
    marked: list[Shape]
    #: Where its text begins.
    opening: TextRange | None


class Clipping(NamedTuple):
    canvas: Canvas
    #: None if only the page is known.
    shape: Shape | None
    is_estimate: bool = False


def copies_at(snapshot: Snapshot, window: TextRange, is_selected: Test) -> list[Copy]:
    """Those with links in a window, then those that are only attached to its work."""
    copies: dict[str, Copy] = {}

    def add(siglum: str | None, canvas: Node, offset: int | None) -> None:
        manifest = manifest_of(snapshot, canvas)
        name = (manifest or "").replace(snapshot.base, "")
        key = bare(siglum) if siglum else f"~{digest(name, length=6)}"
        copy = copies.setdefault(key, Copy(key, siglum and key, manifest, {}))
        copy.canvases.setdefault(canvas, offset)

    for batch in batches_at(snapshot, window):
        if batch.canvas and is_selected(batch.link):
            add(batch.siglum, batch.canvas, batch.start)
    for attachment in attachments_at(snapshot, window):
        said = said_of(snapshot, attachment)
        covered = set(said.get(tk.hasCanvas, ()))
        for manifest in said.get(tk.attaches, ()):
            if first := next((x for x in _sequence(snapshot, manifest) if x in covered), None):
                add(text_in(said, tk.siglum), first, None)
    return sorted(
        copies.values(), key=lambda x: (not _has_images(snapshot, x), not x.is_linked, x.key)
    )


def _has_images(snapshot: Snapshot, copy: Copy) -> bool:
    return any(canvas_of(snapshot, each).images for each in copy.canvases)


@remembered(64)
def _sequence(snapshot: Snapshot, manifest: Node) -> list[Node]:
    return [canvas for canvas, _ in sequence_of(snapshot, manifest)]


@remembered(32)
def _linked_canvases(snapshot: Snapshot, text: Node) -> list[Node]:
    return [row["canvas"] for row in snapshot.store.select(_CANVASES, whole=text)]


def leaf_of(
    snapshot: Snapshot,
    book: Book,
    copy: Copy,
    places: list[TextRange],
    turned_to: list[Node],
    selection: JudgementFilter,
) -> Leaf:
    """The page that the reader has turned to, else the one with the places, else the nearest."""
    crops = [x for at in places if at.start < at.end for x in crops_of(snapshot, at, selection)]
    offset = places[0].start if places else 0
    linked = [(start, x) for x, start in copy.canvases.items() if start is not None]
    before = [canvas for start, canvas in linked if start <= offset]
    holding = [each.canvas for each in crops if each.canvas in copy.canvases]
    nearest = (*holding, *reversed(before), *copy.canvases)[0]
    manifest = manifest_of(snapshot, nearest)
    is_held = bool(manifest and snapshot.asserted.has(manifest, rdf.type, tk.Manifest))
    if manifest and is_held:
        sequence = _sequence(snapshot, manifest)
    else:
        canvases = _linked_canvases(snapshot, book.text)
        sequence = [each for each in canvases if manifest_of(snapshot, each) == manifest]
    node = next((each for each in turned_to if each in sequence), nearest)
    canvas = canvas_of(snapshot, node)
    regions = list(_regions(snapshot, book, node, selection.test(snapshot)))
    start = min((each.at.start for each in regions), default=None)
    return Leaf(
        canvas,
        sequence if node in sequence else [node],
        manifest_json(snapshot, manifest) if manifest and is_held else None,
        sorted(
            (each for each in regions if _is_part(canvas, each.shape)),
            key=lambda each: (-each.shape.width * each.shape.height, each.at),
        ),
        [x.shape for x in crops if x.canvas == node and _is_part(canvas, x.shape)],
        None if start is None else book.range(start, start),
    )


def _is_part(canvas: Canvas, shape: Shape) -> bool:
    return not shape.percent and shape != canvas.frame


def _regions(snapshot: Snapshot, book: Book, canvas: Node, is_selected: Test) -> Iterator[Region]:
    for row in snapshot.store.select(_REGIONS, canvas=canvas):
        if row["whole"] != book.text or not is_selected(row["link"]):
            continue
        if placed := placed_region(snapshot, row["region"]):
            at = book.range(int(value_of(row["start"])), int(value_of(row["end"])))
            kind = value_of(row["kind"]).rpartition("#")[2] if "kind" in row else None
            yield Region(placed.shape, at, kind)


def clippings(
    snapshot: Snapshot, book: Book, at: TextRange, selection: JudgementFilter
) -> dict[str, list[Clipping]]:
    """By siglum, the pieces of pages that show some characters, or the place between two."""
    found: dict[str, list[Clipping]] = {}
    for crop in crops_of(snapshot, at, selection):
        canvas = canvas_of(snapshot, crop.canvas)
        clipping = _clipping(book, at, canvas, crop)
        for siglum in (crop.siglum or "").split() if canvas.images else ():
            found.setdefault(bare(siglum), []).append(clipping)
    return found


def _clipping(book: Book, at: TextRange, canvas: Canvas, crop: Crop) -> Clipping:
    """Where only the line is linked, the characters' place in it is reckoned from their count."""
    box, text = crop.shape.box, book.outline.base_text
    if not _is_part(canvas, crop.shape):
        return Clipping(canvas, None)
    if at.start <= crop.start and crop.end <= at.end:
        return Clipping(canvas, box)
    is_slender = max(box.width, box.height) > _SLENDER * min(box.width, box.height)
    if not is_slender or crop.end - crop.start > _LONGEST_LINE:
        return Clipping(canvas, box)
    first, last, total = (
        sum(map(is_counted, text[crop.start : min(each, crop.end)]))
        for each in (at.start, at.end, crop.end)
    )
    # With a character to spare on each side, as few hands are even.
    begin, end = max(0, first - 1) / max(1, total), min(total, last + 1) / total if total else 1
    if box.height > box.width:
        part = Shape(box.x, box.y + begin * box.height, box.width, (end - begin) * box.height)
    else:
        part = Shape(box.x + begin * box.width, box.y, (end - begin) * box.width, box.height)
    return Clipping(canvas, part.rounded(), is_estimate=True)
