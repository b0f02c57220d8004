"""The matcher's blocks, kept in a revision's folder so that the next change need not read all.

There are two SQLite files. Revisions share the large one by hard links. Each change copies the
small one, whose entries override the other's, and merges it in once it has grown.
"""

import io
import pickle
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from kg.identity import rows
from kg.identity.blocks import Entry
from kg.storage.disk import read_json, write_json

_TABLE = """CREATE TABLE IF NOT EXISTS entry (stage TEXT, key TEXT, value, UNIQUE (stage, key))"""
# A draft counts only once it is whole and synced.
_PRAGMAS = "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -50000"
_SMALL_BYTES = 2 << 20
_RECENT_SHARE = 1 / 32


class _Rows(pickle.Unpickler):
    """Makes rows and nothing else, whoever wrote the site's folder."""

    def find_class(self, module: str, name: str) -> Any:
        found = vars(rows).get(name) if module == rows.__name__ else None
        if not isinstance(found, type) or not issubclass(found, tuple):
            raise pickle.UnpicklingError(f"{module}.{name} is no row")
        return found


class BlockIndex:
    def __init__(self, revision: Path) -> None:
        self._folder = revision / "identity"
        self._main, self._recent = self._folder / "main.sqlite", self._folder / "recent.sqlite"
        self._version = self._folder / "version.json"
        self._readers: dict[Path, sqlite3.Connection] = {}
        self._writer: sqlite3.Connection | None = None

    def version(self) -> str | None:
        """That of the matcher which wrote it."""
        return read_json(self._version) if self._version.exists() else None

    def clear(self, version: str | None) -> None:
        shutil.rmtree(self._folder, ignore_errors=True)
        if version:
            self._folder.mkdir()
            write_json(self._version, version)

    def read(self, stage: str, keys: Iterable[str]) -> dict[str, Entry]:
        """As they were before this change, in which each stage reads before it writes."""
        layers, found = self._layers(), {}
        for key in set(keys) if layers else ():
            for layer in layers:
                query = "SELECT value FROM entry WHERE stage = ? AND key = ?"
                if row := layer.execute(query, (stage, key)).fetchone():
                    found[key] = row[0]
                    break
        return {key: _decoded(value) for key, value in found.items() if value is not None}

    def rows(self, stage: str) -> Iterator[Any]:
        query = "SELECT key, value FROM entry WHERE stage = ?"
        entries = {k: v for layer in self._layers()[::-1] for k, v in layer.execute(query, [stage])}
        return (
            row for each in entries.values() if isinstance(each, bytes) for row in _decoded(each)
        )

    def write(self, stage: str, entries: Iterable[tuple[str, Entry | None]]) -> None:
        self._writer = self._writer or _open_copy(self._recent)
        encoded = (
            (stage, key, pickle.dumps(entry, 5) if isinstance(entry, list) else entry)
            for key, entry in entries
        )
        self._writer.executemany("REPLACE INTO entry VALUES (?, ?, ?)", encoded)

    def save(self) -> None:
        if not self._writer:
            return
        self._writer.commit()
        self.close()
        _copy_of(self._recent).replace(self._recent)
        size = self._recent.stat().st_size
        if not self._main.exists():
            if size > _SMALL_BYTES:
                self._recent.rename(self._main)
        elif size > max(_SMALL_BYTES, self._main.stat().st_size * _RECENT_SHARE):
            self._merge()

    def close(self) -> None:
        for each in filter(None, (self._writer, *self._readers.values())):
            each.close()
        self._writer, self._readers = None, {}

    def _merge(self) -> None:
        with closing(_open_copy(self._main)) as main:
            main.execute("ATTACH ? AS recent", [str(self._recent)])
            main.execute("REPLACE INTO main.entry SELECT * FROM recent.entry")
            main.execute("DELETE FROM main.entry WHERE value IS NULL")
            main.commit()
        _copy_of(self._main).replace(self._main)
        self._recent.unlink()

    def _layers(self) -> list[sqlite3.Connection]:
        for path in (self._recent, self._main):
            if path not in self._readers and path.exists():
                self._readers[path] = sqlite3.connect(f"{path.as_uri()}?immutable=1", uri=True)
        return list(self._readers.values())


def _copy_of(path: Path) -> Path:
    return path.with_suffix(".new")


def _open_copy(path: Path) -> sqlite3.Connection:
    """The file itself is a link to that of a published revision."""
    if path.exists():
        shutil.copyfile(path, _copy_of(path))
    database = sqlite3.connect(_copy_of(path))
    database.executescript(f"{_PRAGMAS}; {_TABLE}")
    return database


def _decoded(value: bytes | str) -> Entry:
    return value if isinstance(value, str) else list(_Rows(io.BytesIO(value)).load())
