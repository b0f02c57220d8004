"""Tables as people save them: CSV, TSV and xlsx, read a row at a time."""

from loaders.tables.cells import Row, header_key, plain_year, unformatted
from loaders.tables.csv_writer import write_csv
from loaders.tables.table import SUFFIXES, Layout, Table, has_columns, peek_headers

__all__ = [
    "SUFFIXES",
    "Layout",
    "Row",
    "Table",
    "has_columns",
    "header_key",
    "peek_headers",
    "plain_year",
    "unformatted",
    "write_csv",
]
