"""The date of an element, from any of TEI's dating attributes or from its words."""

import re

from loaders.dates import Date, Qualifier, read_date, read_iso
from loaders.dates.days import day_number, iso
from loaders.tei.edition import Edition
from loaders.tei.markup import name_of
from loaders.tei.wording import phrase
from loaders.xml import Element

_STARTS = ("when", "from", "notBefore")
_ENDS = ("when", "to", "notAfter")
_VALUE = re.compile(r"([+-]?)(\d{1,4})((?:-\d\d){0,2}(?:T.*)?)", re.ASCII)
_DAY = re.compile(r"(-?\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])", re.ASCII)
# A day or month of no year, or a time of day, which places nothing in history.
_RECURRING = re.compile(r"--|T?\d\d:")
_DURATION = re.compile(r"P(\d{1,4})([YD])", re.ASCII)
_INTERVAL = re.compile(r"([+-]?\d{4}-\d\d-\d\d) ?~ ?([+-]?\d{4}-\d\d-\d\d)")
_WESTERN = re.compile("(?i)julian|gregorian|西暦")
_OTHER_CALENDAR = re.compile(
    "(?i)hijri|islam|[sś]h?aka|vikram|sa[mṃ]vat|hebrew|jewish|mundi|world|seleuc|copt|ethiop"
    "|persian|buddh|nepal|kollam|皇紀|仏暦"
)
_DOUBTFUL = ("low", "medium", "unknown")


def dated(edition: Edition, element: Element, words: str | None = None) -> Date | None:
    """By its attributes if it has any, else by its words. It may be unresolved, with a warning."""
    words = phrase(edition, element) if words is None else words
    date = by_attributes(edition, element, words)
    if date is None and words:
        if is_in_other_calendar(element) or _custom(element):
            edition.warn(element, "a date is in a calendar that is not converted", words)
            return Date(words)
        interval = _INTERVAL.fullmatch(words)
        date = read_iso(interval[1], interval[2], words) if interval else read_date(words)
        date = _qualified(date, element)
    return date


def by_attributes(edition: Edition, element: Element, words: str = "") -> Date | None:
    """For an element such as `provenance` too, whose words are more than a date."""
    start, end = _limits(element)
    if not (start or end) and (period := edition.target(element.get("period", ""))) is not None:
        start, end = _limits(period)
    if not (start or end):
        return None
    date = read_iso(start, end, words)
    if date.first and not end and (lasts := _DURATION.fullmatch(_first(element, ("dur",)) or "")):
        date = read_iso(start, _after(date.first, int(lasts[1]), lasts[2]), words)
    for warning in date.warnings:
        edition.warn(element, *warning)
    return _qualified(date, element)


def is_in_other_calendar(element: Element) -> bool:
    """Whether its words count years in a way that `read_date` would take for the Western."""
    return bool(_OTHER_CALENDAR.search(element.get("calendar", "")))


def check_words(edition: Edition, element: Element, date: Date) -> None:
    """Warn where an era date is not in the time that the attributes give."""
    worded = read_date(date.wording)
    if name_of(element) not in ("date", "origDate") or not worded.eras or worded.alternatives:
        return
    if (worded.last and date.first and worded.last < date.first) or (
        worded.first and date.last and date.last < worded.first
    ):
        detail = f"{date.wording} begins on {worded.earliest}"
        edition.warn(element, "a date's words and attributes differ; the attributes hold", detail)


def _first(element: Element, names: tuple[str, ...]) -> str | None:
    values = (element.get(name + suffix, "").strip() for name in names for suffix in ("", "-iso"))
    return next(filter(None, values), None)


def _custom(element: Element) -> bool:
    return any(element.get(f"{name}-custom") for name in {*_STARTS, *_ENDS})


def _limits(element: Element) -> tuple[str | None, str | None]:
    return _limit(element, _STARTS), _limit(element, _ENDS)


def _limit(element: Element, names: tuple[str, ...]) -> str | None:
    """As ISO 8601 writes it."""
    method = element.get("datingMethod", "")
    for suffix in ("", "-iso", "-custom") if _WESTERN.search(method) else ("", "-iso"):
        for name in names:
            value = element.get(name + suffix, "").strip()
            if not value or _RECURRING.match(value):
                continue
            if parts := _VALUE.fullmatch(value):
                value = _with_iso_year(parts, has_year_zero=suffix == "-iso")
            return _from_julian(value) if suffix == "-custom" and _is_julian(method) else value
    return None


def _with_iso_year(parts: re.Match[str], *, has_year_zero: bool) -> str:
    """TEI's plain attributes follow XML Schema 1.0, in which -0056 is 56 BC. ISO writes -0055."""
    year = int(parts[1] + parts[2])
    year += year < 0 and not has_year_zero
    return f"{'-' * (year < 0)}{abs(year):04}{parts[3]}"


def _is_julian(method: str) -> bool:
    return "julian" in method.lower()


def _from_julian(value: str) -> str:
    """A year or month is left as it is, since the calendars differ by days."""
    if not (parts := _DAY.fullmatch(value)):
        return value
    year, month, day = map(int, parts.groups())
    before_march = year - (month < 3)
    return iso(day_number(year, month, 1) + day - 3 + before_march // 100 - before_march // 400)


def _after(first: int, count: int, unit: str) -> str:
    return iso(first + max(0, round(count * (365.2425 if unit == "Y" else 1)) - 1))


def _qualified(date: Date, element: Element) -> Date:
    marks = {
        Qualifier.DOUBTFUL: element.get("cert") in _DOUBTFUL,
        Qualifier.APPROXIMATE: element.get("precision") in _DOUBTFUL,
        Qualifier.SUPPLIED: element.get("evidence") == "conjecture",
    }
    added = {mark for mark, holds in marks.items() if holds}
    return date._replace(qualifiers=date.qualifiers | added) if added else date
