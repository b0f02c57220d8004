"""Links by their characters, their kind, and their place on a page.

A question about a text or a canvas reads only the links of that text or canvas.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.attachments import siglum_of
from kg.deep_links.canvases import find_canvas
from kg.deep_links.targets import Unplaced, given_region, locate, narrowed
from kg.errors import InvalidError, Message, NotFoundError
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from kg.texts import resolve_all
from kg.texts.references import texts_of_source
from loaders.iiif.links import Characters, Kind
from loaders.iiif.selectors import read_shapes
from loaders.iiif.shapes import WHOLE, Point, Shape, read_points
from loaders.iiif.statements import Region
from loaders.references import canon_key
from loaders.scans.loader import natural_order
from ontology.minting import TextRange, canon_number
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, literal, value_of

# `LATERAL` makes Oxigraph start from this text's links.
_IN_TEXT = """
SELECT ?whole ?link ?start ?end {
  ?link tk:linkedText ?whole . LATERAL { ?link tk:start ?start ; tk:end ?end }
}"""
_ON_CANVAS = """
SELECT ?canvas ?link ?region {
  ?region tk:onCanvas ?canvas . LATERAL { ?link tk:region ?region }
}"""


class Span(NamedTuple):
    start: int
    end: int
    link: Node


class Hit(NamedTuple):
    link: Node
    #: From the point that was asked about, in canvas units.
    distance: float | None = None


@dataclass(frozen=True)
class Question:
    """What a reader wrote. A link must meet every part that is given."""

    text: str | None = None
    #: Words that stand once in `text`, to which it is narrowed.
    quote: str | None = None
    canvas: str | None = None
    region: str | None = None
    point: str | None = None
    radius: float | None = None
    kinds: tuple[str, ...] = ()
    siglum: str | None = None
    unplaced: bool = False
    selection: JudgementFilter = JudgementFilter()  # noqa: RUF009


@remembered(16)
def find_links(snapshot: Snapshot, question: Question) -> list[Hit]:
    """The nearest first if a point is given; else in the order of the text, or of the page."""
    kinds, graph = set(map(_kind, question.kinds)), snapshot.stated
    hits = _candidates(snapshot, question, kinds)
    if kinds:
        hits = (x for x in hits if graph.value(x.link, tk.linkKind) in kinds)
    if question.unplaced:
        hits = (x for x in hits if graph.has(x.link, tk.unplaced))
    if question.siglum:
        hits = (x for x in hits if is_among(question.siglum, siglum_of_link(snapshot, x.link)))
    is_selected = question.selection.test(snapshot)
    return [each for each in hits if is_selected(each.link)]


def _candidates(snapshot: Snapshot, question: Question, kinds: set[Node]) -> Iterable[Hit]:
    graph = snapshot.stated
    if not question.canvas and (question.region or question.point):
        raise InvalidError("A region or a point lies on a canvas. Name the canvas too.")
    if (question.quote and not question.text) or (
        question.radius is not None and not question.point
    ):
        raise InvalidError("A quote needs a text, and a radius a point. Give that too.")
    in_text = None
    if question.text:
        ranges = ranges_named(snapshot, question.text, question.quote)
        in_text = dict.fromkeys(each.link for at in ranges for each in spans_at(snapshot, at))
        if question.unplaced:
            # A link that has lost its words has no offsets, but still its text.
            in_text.update(
                dict.fromkeys(x for at in ranges for x in graph.subjects(tk.linkedText, at.text))
            )
    if question.canvas:
        return (x for x in _on_page(snapshot, question) if in_text is None or x.link in in_text)
    if in_text is not None:
        return map(Hit, in_text)
    if question.unplaced:
        links = graph.subjects(tk.unplaced, None)
        return (Hit(each) for each in links if graph.has(each, rdf.type, tk.DeepLink))
    if kinds:
        return (Hit(link) for kind in sorted(kinds) for link in graph.subjects(tk.linkKind, kind))
    return map(Hit, graph.subjects(rdf.type, tk.DeepLink))


def _kind(word: str) -> Node:
    if not (kind := Kind.named(word)):
        raise InvalidError(
            "There is no kind {word!r}. Choose from: {names}.", word=word, names=", ".join(Kind)
        )
    return kind.node


def ranges_named(snapshot: Snapshot, written: str, quote: str | None = None) -> list[TextRange]:
    """By a URI, a Taishō reference, a canon number, a source or `source#id`, in each text."""
    given, number = Characters.named(written, snapshot.minter), canon_number(written)
    if number and (texts := snapshot.asserted.subjects(tk.textKey, literal(canon_key(number)))):
        nodes = texts
    else:
        nodes = [given.node] if given.node else [x.node for x in resolve_all(snapshot, written)]
    if not nodes and written in snapshot.sources:
        nodes = sorted(texts_of_source(snapshot, written), key=natural_order)
    found = [locate(snapshot, Characters(each)) for each in nodes]
    if quote:
        found = [narrowed(snapshot, each, quote) for each in found if isinstance(each, TextRange)]
    if not (ranges := [each for each in found if isinstance(each, TextRange)]):
        if quote and found:
            raise NotFoundError(
                "{words} does not stand exactly once in {place}. Name its line.",
                words=quote,
                place=written,
            )
        reason = Message(str(found[0] if found else Unplaced.TEXT))
        raise NotFoundError(
            "{reference} leads nowhere: {reason}. Check the reference.",
            reference=written,
            reason=reason,
        )
    return ranges


def spans_at(snapshot: Snapshot, at: TextRange) -> list[Span]:
    """The links that share a character with a range, and the additions that stand within it."""
    spans, reach = _spans(snapshot, at.text)
    end = max(at.end, at.start + 1)
    near = spans[bisect_left(reach, at.start) : bisect_left(spans, (at.end + 1,))]
    return [
        each
        for each in near
        if (each.start < end and each.end > at.start)
        or (each.start == each.end >= at.start and _is_addition(snapshot, each.link))
    ]


def _is_addition(snapshot: Snapshot, link: Node) -> bool:
    return snapshot.asserted.has(link, tk.linkKind, tk.addition)


@remembered(32)
def _spans(snapshot: Snapshot, text: Node) -> tuple[list[Span], list[int]]:
    """A text's links in order, and how far those up to each one reach."""
    rows = snapshot.store.select(_IN_TEXT, whole=text)
    spans = sorted(
        Span(int(value_of(x["start"])), int(value_of(x["end"])), x["link"]) for x in rows
    )
    return spans, list(accumulate((each.end for each in spans), max))


def links_on(snapshot: Snapshot, canvas: Node) -> Iterator[tuple[Node, Shape]]:
    for row in snapshot.store.select(_ON_CANVAS, canvas=canvas):
        if region := placed_region(snapshot, row["region"]):
            yield row["link"], region.shape


def placed_region(snapshot: Snapshot, node: Node) -> Region | None:
    return given_region(snapshot.stated, node)


def placed_regions(snapshot: Snapshot, link: Node) -> list[Region]:
    nodes = snapshot.stated.objects(link, tk.region)
    return sorted(filter(None, (placed_region(snapshot, each) for each in nodes)))


def siglum_of_link(snapshot: Snapshot, link: Node) -> str | None:
    if own := snapshot.asserted.value(link, tk.siglum):
        return value_of(own)
    sigla = (siglum_of(snapshot, each.canvas) for each in placed_regions(snapshot, link))
    return next(filter(None, sigla), None)


def is_among(siglum: str, sigla: str | None) -> bool:
    """A reading may have several sigla, parted by spaces; and a siglum may have several words."""
    return set(siglum.split()) <= set((sigla or "").split())


def _on_page(snapshot: Snapshot, question: Question) -> list[Hit]:
    canvas = find_canvas(snapshot, question.canvas or "")
    try:
        areas = (
            [x.in_pixels(canvas.size) for x in read_shapes(question.region)]
            if question.region
            else []
        )
        point = _point(question.point) if question.point else None
    except ValueError as error:
        raise InvalidError(f"{error}. Give a region as x,y,w,h and a point as x,y.") from None
    ranked = []
    for link, shape in links_on(snapshot, canvas.node):
        if areas and not any(_overlap(shape, each) for each in areas):
            continue
        distance = None if not point else 0.0 if shape == WHOLE else shape.distance(point)
        if distance is not None and (shape.percent and shape != WHOLE):
            continue
        if distance is None or question.radius is None or distance <= question.radius:
            # Of those that hold the point, the smallest says most. Columns run from the right.
            area = float("inf") if shape.percent else shape.width * shape.height
            rank = (distance, area) if point else (-shape.right, shape.y)
            ranked.append((rank, Hit(link, distance)))
    hits: dict[Node, Hit] = {}
    for _, hit in sorted(ranked):
        hits.setdefault(hit.link, hit)
    return list(hits.values())


def _overlap(one: Shape, other: Shape) -> bool:
    """Percentages are left only where the canvas's size is unknown."""
    if one.percent != other.percent:
        return WHOLE in (one, other)
    return one.overlaps(other)


def _point(written: str) -> Point:
    if len(written.replace(",", " ").split()) != 2:
        raise ValueError(f"{written[:80]!r} is not a point")
    return read_points(written)[:2]
