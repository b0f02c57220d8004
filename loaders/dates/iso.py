"""ISO 8601, with the extensions of its second part that libraries know as EDTF."""

import datetime
import re
from typing import NamedTuple

from loaders.dates.days import Span, day_number, gregorian_month, gregorian_years, year_of
from loaders.dates.value import IMPOSSIBLE, UNREAD, Date, DateWarning, Qualifier, Unit

_TIME = r"(?:T[0-9:.,]+)?(?:Z|[+-][0-9]{2}(?::?[0-9]{2})?)?"
_CALENDAR_DATE = re.compile(
    r"(?P<year>[+-]?[0-9X]{4}|[+-]?[0-9]{3}|[+-]0+[0-9]{4})"
    r"(?:-(?P<month>[0-9X]{2})(?:-(?P<day>[0-9X]{2})(?:T[0-9:.,]+(?:[+-][0-9]{2}(?:[0-9]{2})?)?)?)?)?"
    r"(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
_BASIC_DATE = re.compile(rf"([0-9]{{4}})([0-9]{{2}})([0-9]{{2}}){_TIME}")
_WEEK_DATE = re.compile(r"([0-9]{4})-?W([0-9]{2})(?:-?([1-7]))?")
_ORDINAL_DATE = re.compile(r"([0-9]{4})-([0-3][0-9]{2})")
_ESTIMATED_YEAR = re.compile(r"([0-9]{4})S([1-4])")
_DURATION = re.compile(r"P([0-9]{1,4})([YMWD])")
_SHORT_END = re.compile(r"[0-9]{2}(?:-[0-9]{2})?")
_MARKS = {
    "?": {Qualifier.DOUBTFUL},
    "~": {Qualifier.APPROXIMATE},
    "%": {Qualifier.DOUBTFUL, Qualifier.APPROXIMATE},
}
_WITHOUT_MARKS = str.maketrans("", "", "".join(_MARKS))
_EARLIEST_YEAR = -4000

_NORTHERN_SEASONS = ((3, 5), (6, 8), (9, 11), (12, 14))
#: What stands in the place of a month from 21 on: its first and last month, 14 being next February.
_PARTS_OF_YEAR = dict(
    enumerate(
        (
            *_NORTHERN_SEASONS * 2,
            *((9, 11), (12, 14), (3, 5), (6, 8)),
            *((1, 3), (4, 6), (7, 9), (10, 12)),
            *((1, 4), (5, 8), (9, 12)),
            *((1, 6), (7, 12)),
        ),
        21,
    )
)


class _Point(NamedTuple):
    days: Span
    unit: Unit | None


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
        return _interval(start, end, wording)
    except ValueError:
        return Date(wording, warnings=(DateWarning(UNREAD, values),))


def read_edtf(value: str, wording: str) -> Date | None:
    """A whole expression: a date, an interval or a set. None if it is not valid.

    >>> read_edtf("[1667,1670..1672]", "").latest
    '1672-12-31'
    """
    try:
        if value[:1] + value[-1:] in ("[]", "{}"):
            return _set(value[1:-1], wording)
        start, sign, end = value.partition("/" if "/" in value else "..")
        return _interval(start, end if sign else start, wording)
    except ValueError:
        return None


def _set(members: str, wording: str) -> Date:
    """From its first member to its last, whether one of them is meant or all."""
    values = [value.strip() for value in re.split(r",|\.\.", members)]
    points = {_point(value).days: value for value in values if value}
    if not points or "" in values[1:-1]:
        raise ValueError(members)
    last = points[max(points, key=lambda days: days.last)]
    date = _interval(values[0] and points[min(points)], values[-1] and last, wording)
    return date._replace(qualifiers=_qualifiers(members))


def _interval(start: str, end: str, wording: str) -> Date:
    values, qualifiers = f"{start}/{end}", _qualifiers(start + end)
    start, end = ("" if each == ".." else each for each in (start, end))
    if len(start) > len(end) + 4 and _SHORT_END.fullmatch(end):
        end = start[: -len(end)] + end
    opening = _point(start) if start else None
    if opening and (duration := _DURATION.fullmatch(end)):
        closing: _Point | None = _after(opening.days.first, int(duration[1]), duration[2])
    else:
        closing = _point(end) if end else None
    first, last = opening.days.first if opening else None, closing.days.last if closing else None
    if first is None or last is None:
        return Date(wording, None, first, last, qualifiers=qualifiers)
    if first > last:
        warning = DateWarning(IMPOSSIBLE, f"{values}: it ends before it begins")
        return Date(wording, warnings=(warning,))
    year = year_of(first) if year_of(first) == year_of(last) else None
    unit = opening.unit if opening and start == end else None
    return Date(wording, year, first, last, unit=unit, qualifiers=qualifiers)


def _after(first: int, count: int, unit: str) -> _Point:
    """The last day of a duration."""
    if unit in "WD":
        last = first + count * (7 if unit == "W" else 1) - 1
    else:
        year = year_of(first)
        month = next(n for n in range(1, 13) if first <= gregorian_month(year, n).last)
        ending = _month(year, month + count * (12 if unit == "Y" else 1))
        last = min(ending.first + first - day_number(year, month, 1) - 1, ending.last)
    return _Point(Span(last, last), None)


def _point(value: str) -> _Point:
    """Raises `ValueError` unless it names days."""
    value = value.translate(_WITHOUT_MARKS)
    if match := _BASIC_DATE.fullmatch(value):
        value = "-".join(match.groups())
    if match := _CALENDAR_DATE.fullmatch(value):
        return _calendar_date(*match.groups())
    if match := _WEEK_DATE.fullmatch(value):
        day = datetime.date.fromisocalendar(int(match[1]), int(match[2]), int(match[3] or 1))
        first = day_number(day.year, day.month, day.day)
        return (
            _Point(Span(first, first), "day") if match[3] else _Point(Span(first, first + 6), None)
        )
    if match := _ORDINAL_DATE.fullmatch(value):
        first = day_number(int(match[1]), 1, 1) + int(match[2]) - 1
        if year_of(first) == int(match[1]):
            return _Point(Span(first, first), "day")
    if match := _ESTIMATED_YEAR.fullmatch(value):
        return _calendar_date(match[1][: int(match[2])].ljust(4, "X"), None, None)
    raise ValueError(value)


def _calendar_date(year: str, month: str | None, day: str | None) -> _Point:
    """X is any digit. The days run from the first date that fits to the last."""
    low, high = sorted(int(year.replace("X", digit)) for digit in "09")
    if low < _EARLIEST_YEAR or not year.strip("+-X"):
        raise ValueError(year)
    if not month:
        return _Point(gregorian_years(low, high), "year" if low == high else None)
    if not day and month.isdigit() and (part := _PARTS_OF_YEAR.get(int(month))):
        return _Point(Span(_month(low, part[0]).first, _month(high, part[1]).last), None)
    months = [gregorian_month(each, n) for each in (low, high) for n in _fitting(month, 12)]
    if day:
        days = [x.first + n - 1 for x in months for n in _fitting(day, x.last - x.first + 1)]
        span = Span(min(days), max(days))
    else:
        span = Span(min(months).first, max(months).last)
    if span.first == span.last:
        return _Point(span, "day")
    is_year = low == high and span == gregorian_years(low, high)
    return _Point(span, "month" if span in months else "year" if is_year else None)


def _fitting(digits: str, most: int) -> list[int]:
    if digits.isdigit():
        return [int(digits)] * (1 <= int(digits) <= most)
    return [n for n in range(1, most + 1) if re.fullmatch(digits.replace("X", "."), f"{n:02}")]


def _month(year: int, month: int) -> Span:
    later, index = divmod(month - 1, 12)
    return gregorian_month(year + later, index + 1)


def _qualifiers(value: str) -> frozenset[Qualifier]:
    return frozenset().union(*(found for mark, found in _MARKS.items() if mark in value))
