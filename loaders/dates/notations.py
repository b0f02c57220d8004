"""Whether a cell is written in EDTF, some of whose forms mean another thing in a catalogue."""

import re

from loaders.dates.days import year_of
from loaders.dates.iso import read_edtf
from loaders.dates.value import AMBIGUOUS, UNREAD, Date, DateWarning

#: The hint for a column that is in EDTF.
EDTF = "EDTF"
_LATEST_YEAR = 2099

_ALPHABET = re.compile(r"(?=.*[0-9]{2}|.*[0-9]X)[-+0-9XYESWTZPMD?~%:.,/\[\]{} ]+")
#: No other notation has these.
ONLY_EDTF = re.compile(r"[0-9]X|X[0-9X]|%|\.\.|^\{|~/|/~|[?~]-[0-9]{2}\b|^\?[0-9]|^-0|[0-9]S[1-4]$")
# The general reader has these too, with more to say of their faults, or reads them its own way.
_OF_CATALOGUES = re.compile(
    r"[0-9]{3,4}\??|[0-9]{4}-[01][0-9](?:-[0-9]{2})?|\[(?!.*(?:\.\.|X|%)).*|[0-9]{3}[?~-].*|.* /"
)
# 1784~ is "from 1784", ~1784 and -1784 are "until 1784", and 1701-21 is a range of years.
_OPEN_END = re.compile(r"~[0-9-]+|[0-9-]+~")
_MINUS = re.compile(r"-[1-9][0-9]{2,3}")
_SHORT_RANGE = re.compile(r"[0-9]{2}([0-9]{2})-([2-4][0-9])\??")
_PLACEHOLDER = re.compile("0000(?:[-/.]?00){0,2}")
_BEYOND_DAYS = re.compile(r"Y-?[0-9]+(?:E[0-9]+)?(?:S[0-9])?|-[0-9]{4,}|X{4}-[0-9X-]+")


def as_edtf(wording: str, hint: str | None) -> Date | None:
    """The date, if it is in EDTF. In a doubtful case, the hint decides or there is a warning."""
    # Not folded: a ～ of full width is never EDTF.
    value = wording.replace("\u2212", "-")
    if hint != EDTF and _PLACEHOLDER.fullmatch(value):
        return _ambiguous(Date(wording), "1 BC in ISO 8601, but more often no date")
    if not _ALPHABET.fullmatch(value) or _OF_CATALOGUES.fullmatch(value):
        return None
    date = read_edtf(value, wording)
    if not date or any(year_of(day) > _LATEST_YEAR for day in (date.first, date.last) if day):
        is_beyond = _BEYOND_DAYS.fullmatch(value) or (date and not ONLY_EDTF.search(value))
        return Date(wording, warnings=(DateWarning(UNREAD, wording),)) if is_beyond else date
    if hint == EDTF:
        return date
    if _OPEN_END.fullmatch(value):
        other = "until then" if value[0] == "~" else "from then on"
        return None if hint else _ambiguous(date, f"about then in EDTF, but {other} in Japanese")
    if _MINUS.fullmatch(value):
        return None if hint else _ambiguous(Date(wording), "BC in ISO 8601, or until that year")
    return None if _is_short_range(value) else date


def doubt_of_range(date: Date, hint: str | None) -> Date:
    """With a warning, if what was read as a range of years is also a part of a year in EDTF."""
    if hint or not _is_short_range(date.wording):
        return date
    return _ambiguous(date, "a range of years, or in EDTF a season or other part of the first")


def _is_short_range(value: str) -> bool:
    match = _SHORT_RANGE.fullmatch(value)
    return bool(match and match[1] < match[2] <= "41")


def _ambiguous(date: Date, meanings: str) -> Date:
    return date._replace(warnings=(DateWarning(AMBIGUOUS, f"{date.wording}: {meanings}"),))
