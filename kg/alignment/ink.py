"""A photograph of a page, reduced to where its writing is."""

import math
from array import array
from dataclasses import dataclass

from loaders.scans.pictures import Pixels

#: The height at which pages are looked at. Lengths in this package are pixels at this height.
HEIGHT = 1200

_MAX_WIDTH = 12_000
# Paper is what the lighter pixels of a square this wide show.
_PAPER_SHRINK, _PAPER_WINDOW, _PAPER_RANK = 4, 11, 0.8
# Ink is at least this much darker than its paper, in 255ths; show-through is less.
_MIN_DARKNESS = 30
# Of the strongest ink on the page, a stroke has at least this share.
_STROKE = 0.4
_MIN_PITCH, _MAX_PITCH = 14, HEIGHT // 4
_BANDS = 6


@dataclass(frozen=True)
class Ink:
    #: Masks: strokes without ruled lines; the upper edges of those; and horizontal rules.
    strokes: Pixels
    edges: Pixels
    rules: Pixels
    #: The colour under the writing, at a quarter of the size.
    paper: Pixels
    #: The distance from one line to the next.
    pitch: int


def reduced(page: Pixels) -> Pixels:
    scale = min(HEIGHT / page.height, _MAX_WIDTH / page.width)
    return page.resize(scale).colourspace("srgb")[:3].copy_memory()


def ink_of(page: Pixels) -> Ink:
    # In the brightest channel, seals, red marks and brown stains all fade.
    light = page[0].maxpair(page[1]).maxpair(page[2]).copy_memory()
    if _is_light_on_dark(light):
        light = light.invert()
    ground = _ground(light).resize(_PAPER_SHRINK)
    ground = ground.embed(0, 0, light.width, light.height, extend="copy")
    darkness = ((ground - light) * 255 / (ground + 32)).cast("uchar").copy_memory()
    faint = darkness > _MIN_DARKNESS
    share = faint.avg() / 255
    strongest = darkness.percent(100 * (1 - share / 5)) if share else 255
    marks = (darkness > max(_MIN_DARKNESS, _STROKE * strongest)).copy_memory()
    pitch = _pitch(_upper_edges(marks))
    rules = _runs(faint.copy_memory(), round(2.5 * pitch)).copy_memory()
    uprights = _runs(marks.rot90().copy_memory(), 3 * pitch).rot270()
    strokes = (marks & ~rules & ~uprights).copy_memory()
    edges = (_upper_edges(marks) & strokes).copy_memory()
    return Ink(strokes, edges, rules, _ground(page), pitch)


def values(image: Pixels) -> "array[float]":
    """Row after row."""
    return array("f", bytes(image.cast("float").write_to_memory()))


def blurred(image: Pixels, across: float, down: float = 0) -> Pixels:
    import pyvips

    for sigma, is_down in ((across, False), (down, True)):
        if sigma:
            mask = pyvips.Image.gaussmat(sigma, 0.02, separable=True, precision="float")
            image = image.conv(mask.rot90() if is_down else mask, precision="float")
    return image


def _ground(image: Pixels) -> Pixels:
    small = image.shrink(_PAPER_SHRINK, _PAPER_SHRINK)
    return small.rank(
        _PAPER_WINDOW, _PAPER_WINDOW, round(_PAPER_RANK * _PAPER_WINDOW**2)
    ).copy_memory()


def _is_light_on_dark(light: Pixels) -> bool:
    """As in a rubbing, or gold on indigo. Writing is the smaller part, so it skews the shades."""
    small = light.shrink(2, 2)
    middle = small.crop(
        small.width // 5, small.height // 5, small.width * 3 // 5, small.height * 3 // 5
    )
    return bool(((middle - blurred(middle, 6, 6)) ** 3).avg() > 0)


def _upper_edges(mask: Pixels) -> Pixels:
    """Writing has many of these, and an upright rule or the edge of a leaf has none."""
    return mask & ~mask.embed(0, 2, mask.width, mask.height)


def _runs(mask: Pixels, length: int) -> Pixels:
    """Whatever runs nearly level and nearly unbroken for this long."""
    step = 4
    thick = mask.rank(1, 3, 2).shrink(step, 1)
    count = min(max(length // step, 3), thick.width)
    middles = thick.rank(count, 1, count // 12) > 200
    found = middles.rank(count, 1, count - 1).zoom(step, 1)
    return found.embed(0, 0, mask.width, mask.height, extend="copy")


def _pitch(edges: Pixels) -> int:
    """The first strong period across the page, taken in bands so that it may lean."""
    bands = edges.cast("float").shrink(1, edges.height // _BANDS).copy_memory()
    bands = (blurred(bands, 2) - blurred(bands, _MAX_PITCH / 6)).copy_memory()
    lags = range(min(_MAX_PITCH, edges.width // 2))
    alike = [(bands * bands.embed(lag, 0, bands.width, bands.height)).avg() for lag in lags]
    # How far each peak rises from the trough before it.
    rises = {
        lag: alike[lag] - min(alike[lag // 3 : lag])
        for lag in lags[_MIN_PITCH:-1]
        if alike[lag - 1] < alike[lag] >= alike[lag + 1]
    }
    best = max(rises.values(), default=math.inf)
    return next((lag for lag, rise in rises.items() if rise >= 0.6 * best), HEIGHT // 20)
