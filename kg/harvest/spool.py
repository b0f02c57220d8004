"""The pages that a harvest has fetched, kept on disk until they are loaded."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, NamedTuple

from kg.errors import BusyError
from kg.harvest.repository import Page
from kg.storage import disk

_TABLES = """
    CREATE TABLE IF NOT EXISTS state (name PRIMARY KEY, value);
    CREATE TABLE IF NOT EXISTS token (text PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS fetched (identifier TEXT PRIMARY KEY, xml);
    CREATE TEMPORARY TABLE held (identifier TEXT PRIMARY KEY, xml);
"""
_COUNTS = """
    SELECT total(held.xml IS NULL), total(held.xml != fetched.xml)
    FROM fetched LEFT JOIN held USING (identifier) WHERE fetched.xml IS NOT NULL
"""
_MERGED = """
    SELECT identifier, xml FROM fetched WHERE xml IS NOT NULL
    UNION ALL
    SELECT identifier, xml FROM held WHERE identifier NOT IN (SELECT identifier FROM fetched)
    ORDER BY identifier
"""


class Counts(NamedTuple):
    """Of records."""

    added: int
    changed: int
    deleted: int


class Spool:
    """A page and the token that follows it are written together, so a kill loses neither."""

    def __init__(self, path: Path, purpose: str, name: str) -> None:
        """It is emptied unless it has the same `purpose`. `name` is the source's."""
        self._path, self._resources = path, ExitStack()
        path.parent.mkdir(exist_ok=True)
        try:
            self._resources.enter_context(disk.exclusive_lock(path.with_suffix(".lock"), timeout=0))
        except BusyError:
            message = "Another process is harvesting {name}. Wait until it has finished."
            raise BusyError(message, name=name) from None
        with suppress(sqlite3.DatabaseError):
            self._open()
            if self._state("purpose") == purpose:
                return
        self.discard()
        self._open()
        with self._database:
            self._set(purpose=purpose)

    @property
    def arguments(self) -> dict[str, str]:
        """Those of the list's first request."""
        return dict(json.loads(self._state("arguments")))

    @property
    def started(self) -> str:
        """The repository's time before the list began."""
        return str(self._state("started"))

    @property
    def token(self) -> str:
        return str(self._state("token") or "")

    @property
    def is_complete(self) -> bool:
        return bool(self._state("is_complete"))

    @property
    def count(self) -> int:
        """How many records the list has given."""
        return int(self._state("count") or 0)

    @property
    def megabytes(self) -> int:
        return self._path.stat().st_size >> 20

    def begin(self, arguments: Mapping[str, str], now: str) -> None:
        with self._database:
            self._database.execute("DELETE FROM token")
            self._set(arguments=json.dumps(arguments), started=now)
            self._set(token="", is_complete=False, count=0)

    def begin_again(self, now: str) -> None:
        """A fetched record may have gone since, and only a list of changes would say so."""
        if "from" not in self.arguments:
            self._database.execute("DELETE FROM fetched")
        self.begin(self.arguments, now)

    def add(self, page: Page) -> bool:
        """False, and nothing is added, if the list has had this page's token before."""
        # Some repositories keep their place on their side, and give one token for every page.
        mark = json.dumps([page.token, [identifier for identifier, _ in page.records[:1]]])
        with self._database as database:
            if not database.execute("INSERT OR IGNORE INTO token VALUES (?)", (mark,)).rowcount:
                return False
            database.executemany("REPLACE INTO fetched VALUES (?, ?)", page.records)
            count = self.count + len(page.records)
            self._set(token=page.token, is_complete=not page.token, count=count)
        return True

    def compare(self, held: Iterable[tuple[str, bytes | None]], *, is_update: bool) -> Counts:
        """With the source's records. Unless this is an update, those not fetched are deleted."""
        with self._database as database:
            database.executemany("REPLACE INTO held VALUES (?, ?)", held)
            added, changed = database.execute(_COUNTS).fetchone()
            gone = "IN (SELECT identifier FROM fetched WHERE xml IS NULL)"
            if not is_update:
                gone = "NOT IN (SELECT identifier FROM fetched WHERE xml IS NOT NULL)"
            deleted = database.execute(f"DELETE FROM held WHERE identifier {gone}").rowcount
        return Counts(int(added), int(changed), deleted)

    def merged(self) -> Iterator[bytes]:
        """After `compare`: all the source's records as they now are, in an order of their own."""
        return (xml for _, xml in self._database.execute(_MERGED))

    def discard(self) -> None:
        self._database.close()
        for path in (self._path, self._path.with_name(f"{self._path.name}-journal")):
            path.unlink(missing_ok=True)

    def close(self) -> None:
        self._database.close()
        self._resources.close()

    def _open(self) -> None:
        self._database = sqlite3.connect(self._path)
        self._database.executescript(_TABLES)

    def _state(self, name: str) -> Any:
        row = self._database.execute("SELECT value FROM state WHERE name = ?", (name,)).fetchone()
        return row[0] if row else None

    def _set(self, **values: object) -> None:
        self._database.executemany("REPLACE INTO state VALUES (?, ?)", values.items())
