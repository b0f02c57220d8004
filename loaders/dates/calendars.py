"""The months of a year, the sexagenary cycle and the solar terms."""

import json
import math
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from loaders.dates.days import Span, day_number, gregorian_month
from loaders.errors import TensekiError

STEMS = "甲乙丙丁戊己庚辛壬癸"
BRANCHES = "子丑寅卯辰巳午未申酉戌亥"

_TROPICAL_YEAR = 365.2422


class Calendar(NamedTuple):
    #: Which of sanmiao's tables has its lunisolar months.
    table: int
    #: The first year that was Gregorian.
    solar_from: int
    #: The first year whose solar terms follow the true sun, and are not evenly spaced.
    true_terms_from: int

    def months(self, year: int) -> dict[int, Span]:
        """By number, in order, with leap months negative. Empty where the tables have none."""
        if year >= self.solar_from:
            return {month: gregorian_month(year, month) for month in range(1, 13)}
        return _lunar_months(self.table, year) or _lunar_months(_CHINESE_TABLE, year)

    def solar_term(self, year: int, index: int) -> Span:
        """The days on which an almanac may have put a term, counted from 立春 as 1.

        Old almanacs stray from the sun by up to two days.
        """
        longitude = 300 + 15 * index
        if year >= self.true_terms_from:
            day = _sun_reaches(longitude, year)
        else:
            day = _sun_reaches(270, year) + (longitude - 270) / 360 * _TROPICAL_YEAR
        margin = 1 if year >= self.true_terms_from else 2
        return Span(round(day) - margin, round(day) + margin)


_CHINESE_TABLE = 3
GREGORIAN = Calendar(0, -9999, -9999)
JAPANESE = Calendar(4, 1873, 1844)


def calendar_of(country: str, table: int) -> Calendar:
    if country == "Japan":
        return JAPANESE
    return Calendar(table, 1896, 1654) if country == "Korea" else Calendar(table, 1912, 1645)


def cycle_of_year(year: int) -> str:
    return _cycle(year - 4)


def cycle_of_day(day: int) -> str:
    return _cycle(day + 49)


def is_in_cycle(pair: str) -> bool:
    """Only half of all pairs of a stem and a branch ever meet."""
    return any(_cycle(position) == pair for position in range(60))


def generated(name: str) -> Any:
    path = Path(__file__).with_name("generated") / f"{name}.json"
    try:
        return json.loads(path.read_bytes())
    except FileNotFoundError:
        raise TensekiError(
            f"{path} is missing. Install Tenseki again, or in a checkout run hatch_build.py."
        ) from None


def _cycle(position: int) -> str:
    return STEMS[position % 10] + BRANCHES[position % 12]


@cache
def _table(number: int) -> dict[str, str]:
    years: dict[str, str] = generated(f"months-{number}")
    return years


@cache
def _lunar_months(table: int, year: int) -> dict[int, Span]:
    entries = [
        tuple(map(int, each.split(","))) for each in _table(table).get(str(year), "").split()
    ]
    months: dict[int, Span] = {}
    for number, first, length in sorted(entries, key=lambda entry: entry[1]):
        if number in months and months[number].last + 1 == first:
            number = -number  # A leap month that the table does not mark.
        months[number] = Span(
            months[number].first if number in months else first, first + length - 1
        )
    if table == JAPANESE.table and year == 1872:
        # The reform cut this month short: its third day became 1 January 1873.
        months[12] = Span(months[12].first, day_number(1872, 12, 31))
    return months


def _sun_reaches(longitude: float, year: int) -> float:
    """When, in East Asia, the sun is `longitude` degrees past the equinox of `year - 1`."""
    day = day_number(year - 1, 3, 21) + longitude / 360 * _TROPICAL_YEAR
    for _ in range(3):
        since_2000 = day - 2_451_545
        anomaly = math.radians(357.528 + 0.9856003 * since_2000)
        actual = 280.460 + 0.9856474 * since_2000 + 1.915 * math.sin(anomaly)
        day += ((longitude - actual + 180) % 360 - 180) / 360 * _TROPICAL_YEAR
    return day + 9 / 24
