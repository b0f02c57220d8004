"""Days as Julian day numbers, and the proleptic Gregorian calendar, in which year 0 is 1 BC."""

import datetime
from calendar import monthrange
from typing import NamedTuple

# The calendar repeats every 400 years, which takes `datetime` back beyond its year 1.
_CYCLE_DAYS = 146_097
_ORDINAL_TO_JULIAN = 1_721_425


class Span(NamedTuple):
    """The days from `first` to `last`, both included."""

    first: int
    last: int

    def overlap(self, other: "Span") -> "Span | None":
        first, last = max(self.first, other.first), min(self.last, other.last)
        return Span(first, last) if first <= last else None


def day_number(year: int, month: int, day: int) -> int:
    cycles, rest = divmod(year - 1, 400)
    ordinal = datetime.date(rest + 1, month, day).toordinal()
    return ordinal + cycles * _CYCLE_DAYS + _ORDINAL_TO_JULIAN


def year_of(day: int) -> int:
    return _civil(day)[0]


def iso(day: int) -> str:
    """As `xsd:date` writes it."""
    year, month, day_of_month = _civil(day)
    return f"{'-' * (year < 0)}{abs(year):04}-{month:02}-{day_of_month:02}"


def gregorian_years(first: int, last: int) -> Span:
    return Span(day_number(first, 1, 1), day_number(last, 12, 31))


def gregorian_month(year: int, month: int) -> Span:
    first = day_number(year, month, 1)
    return Span(first, first + monthrange(year % 400 + 400, month)[1] - 1)


def _civil(day: int) -> tuple[int, int, int]:
    cycles, rest = divmod(day - _ORDINAL_TO_JULIAN - 1, _CYCLE_DAYS)
    date = datetime.date.fromordinal(rest + 1)
    return date.year + cycles * 400, date.month, date.day
