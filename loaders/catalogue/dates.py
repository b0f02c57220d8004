"""The one date that a record's several dates give."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.fields import Field, Value
from loaders.dates import Date, find_dates, read_cell, reconcile
from loaders.dates.value import DateWarning
from loaders.tables import plain_year

_substance = attrgetter("first", "last", "warnings")

_DISAGREEMENT = "two dates of one book differ, and the first is used"

_WESTERN_YEAR = re.compile(r"\d{4}")
_DATED_PART = re.compile("自?[序跋]|奥書|識語")
_OF_DYNASTY = re.compile(
    "^(?:[南北]?宋|[明清]|元(?=[刻刊])|民[國国])[初末]?(?=[刻刊抄鈔钞寫写稿鉛铅石活].?本$)"
)
_UNITS = {"era": "", "year": "年", "leap": "", "month": "月", "day": "日"}
_ENDS_IN_NUMBER = re.compile(r"[\d元正一二三四五六七八九十廿卅朔晦]$")


class Dating(NamedTuple):
    date: Date | None
    warnings: tuple[DateWarning, ...]
    #: The words for the parts from which it is taken, as in 安政四年序.
    parts: tuple[str, ...]


@lru_cache(REMEMBERED)
def read_dating(
    values: Sequence[Value],
    parts: Sequence[Value] = (),
    imprints: Sequence[Value] = (),
    editions: Sequence[Value] = (),
) -> Dating:
    """The first that names an era's year, checked against the first Western one; else the first.

    A period, such as 江戸, dates a book only where nothing does so more closely.
    """
    worded = [*_whole_dates(values, parts), *imprints]
    worded = worded or [Value(Field.DATE, x) for each in editions for x in _dates_in(each.text)]
    standing = dict(read_cell(plain_year(x.text), x.kind or None) for x in worded if x.text)
    dates = list(standing)
    resolved = [date for date in dates if date.resolved]
    eastern = next((date for date in resolved if date.eras), None)
    western = next((date for date in resolved if not date.eras), None)
    if not (chosen := eastern or western or next((x for x in dates if x.warnings), None)):
        return Dating(None, (), ())
    date = chosen
    of_era = eastern or next((x for x in dates if x.eras or x.alternatives), None)
    if western and of_era and not _WESTERN_YEAR.search(of_era.wording):
        chosen, both = of_era, reconcile(of_era, western)
        # Where the Western year adds nothing, the book's own wording is left as it is.
        date = of_era if _substance(both) == _substance(of_era) else both
    if date.year is None:
        date = next((each for each in resolved if _lies_within(each, date)), date)
    unread = () if dates[0].resolved or dates[0] is chosen else standing[dates[0]]
    warnings = unread + standing.get(date, date.warnings)
    if not warnings and (other := next((x for x in resolved if _are_apart(x, date)), None)):
        warnings = (DateWarning(_DISAGREEMENT, f"{date.wording} against {other.wording}"),)
    return Dating(date, warnings, tuple(_DATED_PART.findall(date.wording)))


def _are_apart(one: Date, other: Date) -> bool:
    """By more than an old year overlaps the next Western one."""
    return any(
        early.last is not None and late.first is not None and early.last + 366 < late.first
        for early, late in ((one, other), (other, one))
    )


def _lies_within(inner: Date, outer: Date) -> bool:
    """Whether it is the same time, told more closely. 1800 beside [18--] is only a sorting key."""
    if inner.first is None or inner.last is None or outer.first is None or outer.last is None:
        return False
    return outer.first + 366 < inner.first and inner.last <= outer.last and outer.wording.isalpha()


def _whole_dates(values: Sequence[Value], parts: Sequence[Value]) -> Iterator[Value]:
    """With the columns of eras, months and last years put to their years."""
    texts = {each.kind: unicodedata.normalize("NFKC", each.text) for each in reversed(parts)}
    if "era" in texts or "year" in texts:
        is_western = "era" not in texts and texts["year"].isdecimal()
        # The months of an old document are not those of the Western year.
        kinds = ["year"] if is_western else list(_UNITS) if "year" in texts else ["era"]
        yield Value(Field.DATE, "".join(_with_unit(texts[x], x) for x in kinds if x in texts))
    end = plain_year(texts.get("end", ""))
    for value in values:
        start = plain_year(value.text)
        is_range = start != end and start.isdecimal() and end.isdecimal() and len(start) < 5
        yield value._replace(text=f"{start}-{end}") if is_range else value


def _with_unit(text: str, kind: str) -> str:
    if kind == "leap":
        return "" if text in ("0", "false", "FALSE") else "閏"
    return text + _UNITS[kind] if _ENDS_IN_NUMBER.search(text) else text


def _dates_in(statement: str) -> list[str]:
    """That of an edition statement: 明萬曆二十年刻本, or only 明刻本."""
    found = [statement[start:end] for start, end in find_dates(statement)]
    return (found or _OF_DYNASTY.findall(statement))[:1]
