"""Dates from ISO 8601 and XML Schema values, as TEI's attributes hold them."""

import re

from loaders.dates.days import Span, gregorian_month, gregorian_years, year_of
from loaders.dates.value import IMPOSSIBLE, UNREAD, Date, DateWarning, Unit

_VALUE = re.compile(
    r"(?P<year>[+-]?[0-9]{3,4})(?:-(?P<month>[0-9]{2})(?:-(?P<day>[0-9]{2})(?:T[0-9:.,]+)?)?)?"
    r"(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
_UNITS: tuple[Unit, ...] = ("day", "month", "year")


def read_iso(start: str | None, end: str | None, wording: str = "") -> Date:
    """The time from `start` to `end`, either of which may be open. For `when`, give it as both.

    Values are proleptic Gregorian, with year 0 as 1 BC. One may be an interval, `0618/0907`.

    >>> read_iso("+0618-06-21", "0907").latest
    '0907-12-31'
    """
    start, end = (start or "").strip().partition("/")[0], (end or "").strip().rpartition("/")[2]
    values = start if start == end else f"{start}/{end}"
    wording = " ".join(wording.split()) or values
    try:
        opening, closing = (_days(value) if value else None for value in (start, end))
    except ValueError:
        return Date(wording, warnings=(DateWarning(UNREAD, values),))
    first, last = opening and opening[0].first, closing and closing[0].last
    if not first or not last:
        return Date(wording, None, first or None, last or None)
    if first > last:
        return Date(
            wording, warnings=(DateWarning(IMPOSSIBLE, f"{values}: it ends before it begins"),)
        )
    year = year_of(first) if year_of(first) == year_of(last) else None
    return Date(wording, year, first, last, unit=opening[1] if opening and start == end else None)


def _days(value: str) -> tuple[Span, Unit]:
    match = _VALUE.fullmatch(value)
    if not match or int(match["year"]) < -4000:
        raise ValueError(value)
    year = int(match["year"])
    days = (
        gregorian_month(year, int(match["month"]))
        if match["month"]
        else gregorian_years(year, year)
    )
    if match["day"]:
        day = days.first + int(match["day"]) - 1
        if not days.first <= day <= days.last:
            raise ValueError(value)
        days = Span(day, day)
    return days, next(unit for unit in _UNITS if match[unit])
