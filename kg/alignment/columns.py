"""The vertical lines of writing on a page, found as ridges in its blurred ink."""

import math
from collections.abc import Iterator, Sequence
from statistics import median
from typing import NamedTuple

from kg.alignment.ink import Ink, blurred, ink_of, reduced, values
from kg.deep_links.crops import bounding_box
from loaders.iiif.shapes import Shape, Transform
from loaders.scans.pictures import Pixels

# Ridges are sought at the page's pitch, and at this share of it for glosses and captions.
_SCALES = (1, 0.55)
# A ridge is at least this high, beside the high ones on its page.
_MIN_RIDGE = 0.12
# A line goes on over a blank of up to this many times its pitch; more, among others.
_MAX_BLANK, _MAX_BLANK_IN_BLOCK = 1.5, 3
# A line is as wide as its ink stays above this share of that in its middle.
_FLANK = 0.15
# Paper that differs by this much from that of most lines, in RGB, makes a line half as likely.
_OTHER_PAPER = 22
_MIN_SIDE = 100


class _Column(NamedTuple):
    box: Shape
    #: How much writing it holds, and how clearly that stands apart from what is beside it.
    weight: float
    #: The colour of the paper to its left, and to its right.
    papers: Sequence[Sequence[float]]


def find_columns(page: Pixels, count: int) -> list[Shape]:
    """The likeliest `count` lines, or all if there are fewer, the likeliest first, in pixels."""
    small = reduced(page)
    if min(small.width, small.height) < _MIN_SIDE:
        return []
    ink = ink_of(small)
    found = [
        column
        for scale in _SCALES
        for ridge in _ridges(ink, ink.pitch * scale)
        for column in _columns_along(ink, ridge, ink.pitch * scale)
    ]
    chosen = _choose(_by_likelihood(found), count, ink.pitch)
    scale = Transform(page.width / small.width, page.height / small.height)
    return [each.moved(scale).rounded() for each in chosen]


def _ridges(ink: Ink, pitch: float) -> list[list[tuple[int, int]]]:
    """Each is a list of points from top to bottom."""
    step = max(2, round(pitch / 2))
    rows = ink.edges.cast("float").shrink(1, step).copy_memory()
    rows = blurred(rows, 0, 2).copy_memory()
    relief = (blurred(rows, pitch / 6) - blurred(rows, pitch / 2.5)).copy_memory()
    heights, width = values(relief), relief.width
    peaks = [
        n
        for n in range(1, len(heights) - 1)
        if 0 < heights[n] >= heights[n + 1] and heights[n] > heights[n - 1]
    ]
    if not peaks:
        return []
    least = _MIN_RIDGE * sorted(heights[n] for n in peaks)[len(peaks) * 9 // 10]
    ridges: list[list[tuple[int, int]]] = []
    ends: dict[int, list[tuple[int, int]]] = {}
    drift = max(2, round(pitch / 4))
    for n in (each for each in peaks if heights[each] >= least):
        x, y = n % width, n // width * step + step // 2
        near = (x + way * offset for offset in range(drift + 1) for way in (1, -1))
        last = next(
            (
                each
                for each in near
                if each in ends and 0 < y - ends[each][-1][1] <= (2 * _MAX_BLANK + 2) * step
            ),
            None,
        )
        ridge = [] if last is None else ends.pop(last)
        if not ridge:
            ridges.append(ridge)
        ridge.append((x, y))
        ends[x] = ridge
    return [each for each in ridges if len(each) > 2]


def _columns_along(ink: Ink, ridge: list[tuple[int, int]], pitch: float) -> Iterator[_Column]:
    """A ridge is parted by long blanks, and by the rules of a frame."""
    xs = sorted(x for x, _ in ridge)
    left, right = xs[len(xs) // 6] - pitch / 5, xs[-1 - len(xs) // 6] + pitch / 5
    strip = _inside(ink, Shape.around([(left, ridge[0][1] - pitch), (right, ridge[-1][1] + pitch)]))
    strokes, rules = (_profile(each, strip, down=True) for each in (ink.strokes, ink.rules))
    runs: list[list[int]] = [[]]
    for y, (stroke, rule) in enumerate(zip(strokes, rules, strict=True), int(strip.y)):
        if rule > 0.7 or (runs[-1] and y - runs[-1][-1] > _MAX_BLANK * pitch):
            runs.append([])
        if stroke * strip.width >= 2:
            runs[-1].append(y)
    for run in runs:
        if along := [x for x, y in ridge if len(run) > pitch / 3 and run[0] <= y <= run[-1]]:
            yield _column(ink, median(along), run[0], run[-1] + 1, pitch)


def _column(ink: Ink, middle: float, top: int, bottom: int, pitch: float) -> _Column:
    around = _inside(ink, Shape(middle - 0.65 * pitch, top, 1.3 * pitch, bottom - top))
    strokes, edges = (_profile(each, around, down=False) for each in (ink.strokes, ink.edges))
    centre, core = int(middle - around.x), max(1, round(pitch / 8))
    height = max(edges[max(0, centre - core) : centre + core + 1])
    left = centre - _reach(edges[centre::-1], height, core)
    right = centre + _reach(edges[centre:], height, core) + 1
    box = _inside(ink, Shape(around.x + left - 1, top - 2, right - left + 2, bottom - top + 4))
    inside = sum(edges[left:right]) / (right - left)
    beside = max(min(edges[: left + 1]), min(edges[right - 1 :]))
    clarity = max(0, 1 - beside / inside) if inside else 0
    # A rule, a crease or the edge of a leaf is far narrower than a character.
    breadth = min(1, (right - left) / (0.45 * pitch)) ** 2
    # What stands alone is more often a blot, or part of a row on a label.
    tallness = min(1, box.height / box.width / 4)
    sides = (box._replace(x=x, width=4) for x in (box.x - pitch / 4, box.right + pitch / 4))
    weight = (
        math.sqrt(inside * sum(strokes[left:right]) * (right - left))
        * box.height
        * clarity**2
        * breadth
        * tallness
    )
    return _Column(box, weight, [_paper(ink, each) for each in sides])


def _reach(profile: Sequence[float], height: float, core: int) -> int:
    """How far from the middle the ink fades, or else is thinnest."""
    faded = (n for n in range(core, len(profile)) if profile[n] < _FLANK * height)
    return next(faded, None) or min(range(len(profile)), key=profile.__getitem__)


def _by_likelihood(columns: list[_Column]) -> list[_Column]:
    """Rulers, colour charts, labels and a book's edges do not have its paper on both sides."""
    strongest = sorted(columns, key=lambda each: -each.weight)[:9]
    paper = [
        median(band) for band in zip(*(x for each in strongest for x in each.papers), strict=True)
    ]

    def distance(colour: Sequence[float]) -> float:
        differences = [one - other for one, other in zip(colour, paper, strict=True)]
        # Shade counts for less than hue, as a page darkens towards its gutter.
        shade = sum(differences) / 3
        return math.hypot(shade / 3, *(each - shade for each in differences))

    def likelihood(column: _Column) -> float:
        return column.weight / (1 + (max(map(distance, column.papers)) / _OTHER_PAPER) ** 4)

    return [each for each in sorted(columns, key=likelihood, reverse=True) if each.weight]


def _choose(ranked: list[_Column], count: int, pitch: int) -> list[Shape]:
    """Pieces of one column are one line if a full line beside them reaches as far."""
    chosen: list[_Column] = []
    for column in ranked:
        for place, other in enumerate(chosen):
            both = bounding_box((column.box, other.box))
            blank = both.height - column.box.height - other.box.height
            if (
                -pitch < blank < _MAX_BLANK_IN_BLOCK * pitch
                and both.width < 1.4 * min(column.box.width, other.box.width)
                and column.weight > other.weight / 10
                and any(_is_beside(x.box, both, pitch) and x.weight > other.weight for x in chosen)
            ):
                chosen[place] = other._replace(box=both)
                break
        else:
            if len(chosen) < count and all(_overlap(column.box, x.box) < 0.3 for x in chosen):
                chosen.append(column)
    return [each.box for each in chosen]


def _is_beside(line: Shape, other: Shape, pitch: int) -> bool:
    is_as_long = line.y - pitch <= other.y and other.bottom <= line.bottom + pitch
    return is_as_long and abs(line.x - other.x) < 2.5 * pitch


def _overlap(one: Shape, other: Shape) -> float:
    """As a share of the smaller."""
    shared = one.clipped(other)
    smaller = min(one.width * one.height, other.width * other.height)
    return shared.width * shared.height / smaller if shared else 0


def _inside(ink: Ink, shape: Shape) -> Shape:
    return _within(ink.edges, shape)


def _within(image: Pixels, shape: Shape) -> Shape:
    box = shape.rounded()
    x, y = min(box.x, image.width - 1), min(box.y, image.height - 1)
    return Shape(x, y, min(box.width, image.width - x), min(box.height, image.height - y))


def _paper(ink: Ink, box: Shape) -> list[float]:
    scale = ink.paper.width / ink.edges.width
    pixels = values(ink.paper.crop(*_within(ink.paper, box.moved(Transform(scale, scale)))[:4]))
    return [median(pixels[band::3]) for band in range(3)]


def _profile(mask: Pixels, box: Shape, *, down: bool) -> list[float]:
    """The share that is set of each row, or of each column."""
    columns, rows = mask.crop(*box[:4]).project()
    return [
        x / 255 / (box.width if down else box.height) for x in values(rows if down else columns)
    ]
