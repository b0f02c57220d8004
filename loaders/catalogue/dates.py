"""The one date that a row's several date cells give."""

import re
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED
from loaders.dates import Date, read_date, reconcile
from loaders.dates.value import DateWarning
from loaders.tables import plain_year

_substance = attrgetter("first", "last", "warnings")

_WESTERN_YEAR = re.compile(r"\d{4}")
_DATED_PART = re.compile("自?[序跋]|奥書|識語")


class Dating(NamedTuple):
    date: Date | None
    warnings: tuple[DateWarning, ...]
    #: The words for the parts from which it is taken, as in 安政四年序.
    parts: tuple[str, ...]


@lru_cache(REMEMBERED)
def read_dating(*wordings: str) -> Dating:
    """The first that names an era, checked against the first Western one; else the first."""
    dates = [read_date(plain_year(wording)) for wording in wordings if wording]
    resolved = [date for date in dates if date.resolved]
    eastern = next((date for date in resolved if date.eras), None)
    western = next((date for date in resolved if not date.eras), None)
    date = eastern or western or next((date for date in dates if date.warnings), None)
    if not date:
        return Dating(None, (), ())
    if eastern and western and not _WESTERN_YEAR.search(eastern.wording):
        both = reconcile(eastern, western)
        # Where the Western year adds nothing, the book's own wording is left as it is.
        date = eastern if _substance(both) == _substance(eastern) else both
    unread = () if dates[0].resolved or dates[0] is date else dates[0].warnings
    return Dating(date, unread + date.warnings, tuple(_DATED_PART.findall(date.wording)))
