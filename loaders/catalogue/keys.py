"""A key for each row that owes nothing to the order of the rows."""

import re
import sqlite3
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

from loaders.catalogue.punctuation import is_nothing
from loaders.contract import Report

_EXPONENT = re.compile(r"\d(?:[.,]\d+)?E\+\d+")
_TABLES = """
    CREATE TABLE row (number INTEGER PRIMARY KEY, line, key);
    CREATE TABLE copies (key PRIMARY KEY, count);
"""
# Beside min(), SQLite takes a bare column from the row that has the least.
_REPEATS = """
    SELECT number, first, first_line FROM row JOIN (
        SELECT key, min(number) AS first, line AS first_line
        FROM row GROUP BY key HAVING count(*) > 1
    ) USING (key) ORDER BY number
"""

_Row = TypeVar("_Row")


class Keys(Generic[_Row]):
    """A row with no key is known by a hash of its content, and one whose key repeats by both."""

    def __init__(
        self,
        header: str | None,
        stated: Callable[[_Row], str],
        content: Callable[[_Row], str],
        report: Report,
    ) -> None:
        """`header` is what the catalogue calls its keys, if it has any."""
        self._header = header
        self._written = stated
        self._content = content
        self._report = report
        # SQLite keeps a database with no name in a temporary file, so memory stays level.
        self._database = sqlite3.connect("", check_same_thread=False)
        self._database.executescript(_TABLES)
        self._number = 0
        self._repeats: Iterator[tuple[int, int, int | None]] = iter(())
        self._repeat: tuple[int, int, int | None] | None = None
        if not header:
            message = "no column is the rows' id, so a record's URI will change when its row does"
            report.warn(None, message, "add an id column, or name one in a mapping")

    def close(self) -> None:
        self._database.close()

    def note(self, rows: Iterable[tuple[int | None, _Row]]) -> None:
        """Every row must be noted before any is keyed."""
        found = [(line, self._stated(row) or self._content(row)) for line, row in rows]
        self._database.executemany("INSERT INTO row (line, key) VALUES (?, ?)", found)

    def key(self, line: int | None, row: _Row) -> str:
        """That of the next row, in the order in which they were noted."""
        if not self._number:
            self._repeats = self._database.execute(_REPEATS)
            self._repeat = next(self._repeats, None)
        self._number += 1
        stated = self._stated(row)
        if self._header and not stated:
            message = "a row has no key, so its URI will change when it does"
            self._report.warn(line, message, self._header)
        elif "E+" in stated and _EXPONENT.fullmatch(stated):
            message = "a spreadsheet has rounded an id; format its column as text"
            self._report.warn(line, message, stated)
        if not self._repeat or self._repeat[0] != self._number:
            return stated or self._content(row)
        _, first, first_line = self._repeat
        self._repeat = next(self._repeats, None)
        if first != self._number:
            self._warn_of_repeat(stated, line, first_line)
        return self._told_apart(stated, row)

    def _stated(self, row: _Row) -> str:
        key = plain_id(self._written(row))
        return "" if is_nothing(key) else key

    def _told_apart(self, stated: str, row: _Row) -> str:
        """Rows that are alike in every cell are numbered."""
        key = "-".join(filter(None, (stated, self._content(row))))
        before = self._database.execute("SELECT count FROM copies WHERE key = ?", (key,)).fetchone()
        count = before[0] + 1 if before else 1
        self._database.execute("REPLACE INTO copies VALUES (?, ?)", (key, count))
        return f"{key}-{count}" if before else key

    def _warn_of_repeat(self, stated: str, line: int | None, first: int | None) -> None:
        message = "a key is repeated" if stated else "a row is repeated"
        detail = ", ".join(filter(None, (stated, f"as on line {first}" if first else "")))
        self._report.warn(line, f"{message}; each has its own record", detail)


def plain_id(cell: str) -> str:
    """An identifier, even if it was typed in full width or a program has made 12.0 of 12."""
    plain = unicodedata.normalize("NFKC", cell)
    return plain[:-2] if plain.endswith(".0") and plain[:-2].isdecimal() else plain
