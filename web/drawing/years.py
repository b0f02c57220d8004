"""Timelines and histograms. Places across are percentages, so lettering keeps its size."""

from collections.abc import Sequence
from typing import NamedTuple

from kg.browsing.listing import Bar
from kg.browsing.relations import Dating

_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000)
_MOST_TICKS = 7


class Axis(NamedTuple):
    first: int
    #: The year after the last.
    end: int

    def at(self, year: float) -> float:
        return round(100 * (year - self.first) / (self.end - self.first), 2)

    @property
    def ticks(self) -> list[tuple[int, float]]:
        span = self.end - self.first
        step = next((each for each in _STEPS if span / each <= _MOST_TICKS), span)
        years = range(self.first + -self.first % step, self.end + 1, step)
        return [(year, self.at(year)) for year in years]


class Stretch(NamedTuple):
    dating: Dating
    x: float
    width: float


class Timeline(NamedTuple):
    axis: Axis
    rows: list[Stretch]


class Column(NamedTuple):
    bar: Bar
    x: float
    width: float
    #: As a share of the tallest.
    height: float


class Histogram(NamedTuple):
    axis: Axis
    columns: list[Column]
    most: int


def timeline(datings: Sequence[Dating]) -> Timeline | None:
    """A dating with an open end runs to the edge."""
    if not (years := [year for each in datings for year in each.years if year is not None]):
        return None
    margin = max(3, (max(years) - min(years)) // 6)
    axis = Axis(min(years) - margin, max(years) + 1 + margin)
    rows = []
    for dating in datings:
        first, last = dating.years
        start = 0 if first is None else axis.at(first)
        end = 100 if last is None else axis.at(last + 1)
        rows.append(Stretch(dating, start, round(max(end - start, 0.9), 2)))
    return Timeline(axis, rows)


def histogram(bars: Sequence[Bar]) -> Histogram | None:
    if not bars:
        return None
    # A few bars would each be as wide as a wall.
    margin = max(0, 12 - len(bars)) // 2 * (bars[0].last + 1 - bars[0].first)
    axis = Axis(bars[0].first - margin, bars[-1].last + 1 + margin)
    most, width = (
        max(bar.things for bar in bars),
        axis.at(bars[0].last + 1) - axis.at(bars[0].first),
    )
    columns = [
        Column(x, axis.at(x.first), round(width, 2), x.things / most) for x in bars if x.things
    ]
    return Histogram(axis, columns, most)
