"""Timelines and histograms. Places across are percentages, so lettering keeps its size."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from kg.browse.index.lists import Bar
from kg.browse.relations import Dating

_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 250, 500, 1000)
_MOST_TICKS = 7
_FEWEST_BARS = 12


class Axis(NamedTuple):
    first: int
    #: The year after the last.
    end: int
    #: Years before this get no tick, as something else stands there.
    marked_from: float = -inf

    def at(self, year: float) -> float:
        return round(100 * (year - self.first) / (self.end - self.first), 2)

    @property
    def ticks(self) -> list[tuple[int, float]]:
        span = self.end - self.first
        step = next((each for each in _STEPS if span / each <= _MOST_TICKS), span)
        years = range(self.first + -self.first % step, self.end + 1, step)
        return [(year, self.at(year)) for year in years if year >= self.marked_from]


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
    #: The width of a bar.
    years: int


def timeline(datings: Sequence[Dating]) -> Timeline | None:
    """None with nothing to compare. A dating with an open end runs to the edge."""
    if len(datings) < 2:
        return None
    years = [year for each in datings for year in each.years if year is not None]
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
    closed = [(bar.first, bar.last) for bar in bars if bar.first is not None]
    if not closed:
        return None
    (start, last), end = closed[0], closed[-1][1] + 1
    years = last + 1 - start
    # A few bars would each be as wide as a wall. An open one stands apart, before the rest.
    margin = max(0, _FEWEST_BARS - (end - start) // years) // 2 * years
    axis = Axis(start - margin, end + margin)
    if bars[0].first is None:
        axis = Axis(start - max(margin, 2 * years), end + margin, marked_from=start)
    most, width = max(bar.things for bar in bars), axis.at(axis.first + years)
    columns = [
        Column(bar, 0 if bar.first is None else axis.at(bar.first), width, bar.things / most)
        for bar in bars
    ]
    return Histogram(axis, columns, most, years)
