"""Dates as East Asian and Western sources word them, read as days that can be compared."""

from loaders.dates.hints import column_hint, read_cell
from loaders.dates.iso import read_iso
from loaders.dates.parser import read_date
from loaders.dates.prose import find_dates
from loaders.dates.ranges import reconcile
from loaders.dates.statements import date_node, date_triples
from loaders.dates.value import Date, Qualifier

__all__ = [
    "Date",
    "Qualifier",
    "column_hint",
    "date_node",
    "date_triples",
    "find_dates",
    "read_cell",
    "read_date",
    "read_iso",
    "reconcile",
]
