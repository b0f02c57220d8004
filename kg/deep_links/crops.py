"""From characters to the smallest pieces of each page that show them."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from kg.deep_links.queries import Span, placed_regions, siglum_of_link, spans_at
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from kg.texts.ranges import read_version
from loaders.iiif.shapes import Shape
from loaders.references import is_counted
from ontology.minting import TextRange
from ontology.nodes import Node

# Boxes of one line lie across from each other by at least this share of the narrower,
_MIN_SHARED = 1 / 3
# and no further apart than this many times the line's breadth.
_MAX_GAP = 3


@dataclass
class Crop:
    """A run of boxes in one column or row, and the characters that they hold."""

    canvas: Node
    shape: Shape
    start: int
    end: int
    siglum: str | None
    links: list[Node] = field(default_factory=list)


def crops_of(snapshot: Snapshot, at: TextRange, selection: JudgementFilter) -> list[Crop]:
    """On each canvas the finest links win: a character's box over its line's or its page's.

    The copy that shows most of the range comes first.
    """
    is_selected = selection.test(snapshot)
    text = read_version(snapshot, at.text, at.version) or ""
    wanted = {n for n in range(at.start, at.end) if is_counted(text[n])} or {at.start}
    shown: dict[Node, set[int]] = {}
    boxes: dict[Node, list[tuple[Span, Shape]]] = {}
    for span in sorted(spans_at(snapshot, at), key=lambda each: each.end - each.start):
        held = wanted.intersection(range(max(span.start, at.start), min(span.end, at.end + 1)))
        regions = placed_regions(snapshot, span.link) if held and is_selected(span.link) else []
        for region in [x for x in regions if not held <= shown.setdefault(x.canvas, set())]:
            shown[region.canvas] |= held
            boxes.setdefault(region.canvas, []).append((span, region.shape))
    crops = [
        crop for canvas, each in boxes.items() for crop in _runs(snapshot, canvas, sorted(each))
    ]
    copies: dict[str | None, set[int]] = {}
    for crop in crops:
        copies.setdefault(crop.siglum, set()).update(shown[crop.canvas])
    return sorted(crops, key=lambda x: (-len(copies[x.siglum]), x.siglum or "", x.start, x.end))


def bounding_box(shapes: Iterable[Shape]) -> Shape:
    listed = list(shapes)
    if whole := next((each for each in listed if each.percent), None):
        return whole
    return Shape.around(corner for each in listed for corner in each.corners)


def _runs(snapshot: Snapshot, canvas: Node, boxes: list[tuple[Span, Shape]]) -> list[Crop]:
    crops: list[Crop] = []
    way = None
    for (span, shape), (_, last) in zip(boxes, [boxes[0], *boxes], strict=False):
        step = _step(last, shape) if crops else None
        if step and way in (None, step):
            crop, way = crops[-1], step
            crop.shape, crop.end = bounding_box((crop.shape, shape)), max(crop.end, span.end)
        else:
            crops.append(
                Crop(canvas, shape, span.start, span.end, siglum_of_link(snapshot, span.link))
            )
            way = None
        crops[-1].links += [span.link] if span.link not in crops[-1].links[-1:] else []
    return crops


def _step(one: Shape, other: Shape) -> str | None:
    """Whether the second box follows the first in a column, in a row, or not at all."""
    if one.percent or other.percent:
        return None
    across = min(one.right, other.right) - max(one.x, other.x)
    along = min(one.bottom, other.bottom) - max(one.y, other.y)
    widths, heights = (one.width, other.width), (one.height, other.height)
    if max(widths) > 2 * _MAX_GAP * min(widths) and max(heights) > 2 * _MAX_GAP * min(heights):
        return None
    column, row = across / min(widths), along / min(heights)
    if column >= max(row, _MIN_SHARED):
        return "column" if -along <= _MAX_GAP * max(widths) else None
    return "row" if row >= _MIN_SHARED and -across <= _MAX_GAP * max(heights) else None
