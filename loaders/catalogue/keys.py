"""A key for each row that owes nothing to the order of the rows."""

import sqlite3
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing

from loaders.catalogue.columns import Columns
from loaders.contract import Report
from loaders.tables import Row, header_key
from ontology.minting import digest

_REPEATS = """
    SELECT line, first, row_number() OVER (PARTITION BY key, content ORDER BY line)
    FROM row JOIN (SELECT key, min(line) AS first FROM row GROUP BY key HAVING count(*) > 1)
    USING (key) ORDER BY line
"""


def keyed(
    survey: Iterable[Row], rows: Iterable[Row], columns: Columns, report: Report
) -> Iterator[tuple[str, Row]]:
    """The `rows` with their keys. `survey` is the same rows, read first to find keys that repeat.

    A row with no key is known by a hash of its cells, and one whose key repeats by both.
    """
    keys = _Keys(columns)
    if not columns.key:
        message = "no column is the rows' id, so a record's URI will change when its row does"
        report.warn(None, message, "add an id column, or name one in a mapping")
    # SQLite keeps a database with no name in a temporary file, so memory stays level.
    with closing(sqlite3.connect("")) as database:
        database.execute("CREATE TABLE row (line INTEGER PRIMARY KEY, key, content)")
        database.executemany("INSERT INTO row VALUES (?, ?, ?)", map(keys.surveyed, survey))
        repeats = database.execute(_REPEATS)
        repeat = next(repeats, None)
        for row in rows:
            stated = keys.stated(row.cells)
            key = stated or keys.content(row.cells)
            if columns.key and not stated:
                message = f"a row has no {columns.key.header}, so its URI will change when it does"
                report.warn(row.line, message)
            if repeat and repeat[0] == row.line:
                _, first, copy = repeat
                repeat = next(repeats, None)
                key = f"{key}-{keys.content(row.cells)}" if stated else key
                key = f"{key}-{copy}" if copy > 1 else key
                if first != row.line:
                    what = columns.key.header if columns.key and stated else "row"
                    detail = f"{stated}, as on line {first}" if stated else f"as on line {first}"
                    report.warn(row.line, f"a {what} is repeated; each has its own record", detail)
            yield key, row


def plain_id(cell: str) -> str:
    """An identifier, whether it was typed in full width or not."""
    return unicodedata.normalize("NFKC", cell)


class _Keys:
    def __init__(self, columns: Columns) -> None:
        self._index = columns.key.index if columns.key else None
        self._order = sorted((header_key(name), index) for index, name in enumerate(columns.names))

    def stated(self, cells: Sequence[str]) -> str:
        key = "" if self._index is None else plain_id(cells[self._index])
        return "" if key == "-" else key

    def content(self, cells: Sequence[str]) -> str:
        return digest(*(f"{name}={cells[index]}" for name, index in self._order if cells[index]))

    def surveyed(self, row: Row) -> tuple[int, str, str]:
        content = self.content(row.cells)
        return row.line, self.stated(row.cells) or content, content
