"""What a column of dates shows of how each of its cells is to be read."""

import re
from collections import Counter
from collections.abc import Iterable

from loaders.dates.notations import EDTF, ONLY_EDTF
from loaders.dates.parser import read_date
from loaders.dates.value import Date, DateWarning

_JAPANESE_RANGE = re.compile("[0-9]~[0-9]|〜|～")
_LEAST_SHARE = 0.9


def column_hint(cells: Iterable[str]) -> str | None:
    """`Japan`, `China`, `Korea` or `EDTF`, if nine in ten of the cells that tell anything say so.

    >>> column_hint(["乾隆5年", "正徳3年", "1850"]), column_hint(["1784~", "17XX"])
    ('China', 'EDTF')
    """
    votes = Counter(filter(None, map(_vote, set(cells))))
    return next((hint for hint, n in votes.items() if n >= _LEAST_SHARE * votes.total()), None)


def _vote(cell: str) -> str | None:
    date = read_date(cell)
    if not date.resolved:
        return None
    if countries := {
        era.country
        for each in (date, *date.alternatives)
        for era in each.eras
        if era.is_well_known or not date.alternatives
    }:
        return countries.pop() if len(countries) == 1 else None
    if cell.isascii() and ONLY_EDTF.search(cell):
        return EDTF
    return "Japan" if _JAPANESE_RANGE.search(cell) else None


def read_cell(text: str, hint: str | None) -> tuple[Date, tuple[DateWarning, ...]]:
    """The date of a cell, and the warnings that its column leaves standing.

    Where the hint only confirms the usual reading, the date is the one that all sources share.
    """
    usual, hinted = read_date(text), read_date(text, hint=hint)
    is_same = (usual.first, usual.last) == (hinted.first, hinted.last)
    return usual if is_same else hinted, hinted.warnings
