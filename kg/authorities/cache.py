"""What the services have answered, kept beside a site's revisions. Failures are never kept."""

import json
import sqlite3
import time
from dataclasses import asdict
from pathlib import Path
from typing import Any

from kg.errors import SiteError
from kg.storage.scratch import cache_folder
from loaders.authorities.entries import Entry, Kind

_KEPT_SECONDS = 90 * 24 * 3600
# `answers` is the table of release 0.1, which asked for fewer forms and kept no readings.
_SCHEMA = """
DROP TABLE IF EXISTS answers;
CREATE TABLE IF NOT EXISTS entries (
    endpoint TEXT, kind TEXT, name TEXT, time REAL, entries TEXT, PRIMARY KEY (endpoint, kind, name)
);
CREATE TABLE IF NOT EXISTS pauses (endpoint TEXT PRIMARY KEY, until REAL);
"""


class Cache:
    """Each answer is committed as it comes, so a run that is cut short loses nothing."""

    def __init__(self, site_folder: Path, *, refresh: bool = False) -> None:
        """With `refresh`, what earlier runs were told is not used."""
        path = cache_folder(site_folder / "cache") / "authorities.sqlite"
        self._oldest = time.time() - (0 if refresh else _KEPT_SECONDS)
        self._database = sqlite3.connect(path, timeout=30, isolation_level=None)
        try:
            self._database.executescript(_SCHEMA)
        except sqlite3.DatabaseError as error:
            self.close()
            raise SiteError(
                "{path}: {cause}. It is only a cache, so delete it.", path=path, cause=str(error)
            ) from None

    def answer(self, endpoint: str, kind: Kind, name: str) -> list[Entry] | None:
        """None if the service has not answered for this name. An empty list is "no match"."""
        row = self._database.execute(
            "SELECT entries FROM entries WHERE (endpoint, kind, name) = (?, ?, ?) AND time >= ?",
            (endpoint, kind, name, self._oldest),
        ).fetchone()
        return row and [_entry(each) for each in json.loads(row[0])]

    def keep(self, endpoint: str, kind: Kind, name: str, entries: list[Entry]) -> None:
        row = (endpoint, kind, name, time.time(), json.dumps(list(map(asdict, entries))))
        self._database.execute("REPLACE INTO entries VALUES (?, ?, ?, ?, ?)", row)

    def paused_until(self, endpoint: str) -> float:
        """A service's `Retry-After` binds later runs too."""
        query = "SELECT until FROM pauses WHERE endpoint = ?"
        row = self._database.execute(query, (endpoint,)).fetchone()
        return float(row[0]) if row else 0

    def pause(self, endpoint: str, until: float) -> None:
        self._database.execute("REPLACE INTO pauses VALUES (?, ?)", (endpoint, until))

    def close(self) -> None:
        self._database.close()


def _entry(data: dict[str, Any]) -> Entry:
    fields: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in data.items()
    }
    fields["kind"] = data["kind"] and Kind(data["kind"])
    return Entry(**fields)
