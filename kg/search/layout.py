"""The index's folder in a revision: shards, and the files that say what they hold."""

import errno
import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from kg.search.contents import Stream
from kg.storage.disk import read_json, write_json
from kg.storage.revision import Snapshot
from ontology.nodes import Node

#: Raise it with any change to what is indexed, to the blocks, or to `kg.texts.folding`.
LAYOUT = 2

_HOLDINGS = "holdings.sqlite"


class Format(NamedTuple):
    layout: int
    #: The version of the table of variant characters, which the index keeps a copy of.
    folding: str


class ShardContents(NamedTuple):
    """What a shard has of one owner: a source, or a share of a curated graph."""

    characters: int
    #: By their numbers in the shard.
    streams: dict[int, Stream]
    #: Those of a share, so that it can be indexed again without a look at the rest of its graph.
    subjects: list[Node]


class IndexState(NamedTuple):
    """How much of a shard still counts. Its own files never change."""

    live_characters: int
    characters: int
    #: The owners that have since been replaced or removed.
    struck: list[str]


class IndexFolder:
    def __init__(self, snapshot: Snapshot) -> None:
        self.path = snapshot.path / "search"

    def shard(self, name: str) -> Path:
        return self.path / name

    def create(self, format: Format, variants: dict[str, str]) -> None:
        self.path.mkdir()
        write_json(self.path / "format.json", format._asdict())
        write_json(self.path / "variants.json", variants)
        self.write_standings({})

    def format(self) -> Format | None:
        path = self.path / "format.json"
        if not path.exists():
            return None
        data = read_json(path)
        return Format(data["layout"], data["folding"])

    def variants(self) -> dict[str, str]:
        table: dict[str, str] = read_json(self.path / "variants.json")
        return table

    def standings(self) -> dict[str, IndexState]:
        """By the name of each shard."""
        return {name: IndexState(*x) for name, x in read_json(self.path / "shards.json").items()}

    def write_standings(self, standings: Mapping[str, IndexState]) -> None:
        write_json(self.path / "shards.json", standings)

    def holdings(self, shard: str, owners: Iterable[str] | None = None) -> dict[str, ShardContents]:
        """Those of some owners, or of all, whether struck or not."""
        select = "SELECT owner, holding FROM holdings"
        with self._database(shard, "mode=ro&immutable=1") as database:
            if owners is None:
                rows = database.execute(select).fetchall()
            else:
                select += " WHERE owner IN (SELECT value FROM json_each(?))"
                rows = database.execute(select, [json.dumps(list(owners))]).fetchall()
        return {owner: _holding(text) for owner, text in rows}

    def write_holdings(self, shard: str, holdings: Mapping[str, ShardContents]) -> None:
        rows = ((owner, json.dumps(holding)) for owner, holding in holdings.items())
        with self._database(shard, "mode=rwc") as database:
            # A draft is synced as a whole, or else thrown away.
            database.executescript(
                """PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF;
                CREATE TABLE holdings (owner TEXT PRIMARY KEY, holding TEXT)"""
            )
            database.executemany("INSERT INTO holdings VALUES (?, ?)", rows)
            database.commit()

    @contextmanager
    def _database(self, shard: str, mode: str) -> Iterator[sqlite3.Connection]:
        path = (self.shard(shard) / _HOLDINGS).absolute()
        try:
            with closing(sqlite3.connect(f"{path.as_uri()}?{mode}", uri=True)) as database:
                yield database
        except sqlite3.Error as error:
            code = errno.ENOSPC if error.sqlite_errorcode == sqlite3.SQLITE_FULL else errno.EIO
            raise OSError(code, str(error), str(path)) from None


def _holding(text: str) -> ShardContents:
    characters, streams, subjects = json.loads(text)
    return ShardContents(
        characters, {int(id): Stream(*each) for id, each in streams.items()}, subjects
    )
