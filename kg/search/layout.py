"""The index's folder in a revision: shards, and the files that say what they hold."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from kg.search.contents import Stream
from kg.storage.disk import read_json, write_json
from kg.storage.revision import Snapshot

#: Raise it with any change to what is indexed, to the blocks, or to `kg.search.folding`.
LAYOUT = 1


class Format(NamedTuple):
    layout: int
    #: The version of the table of variant characters, which the index keeps a copy of.
    folding: str


class Holding(NamedTuple):
    """What the index has of one source or curated graph."""

    shard: str
    characters: int
    #: By their numbers, which are never used twice. A shard's other streams are dead.
    streams: dict[int, Stream]


@dataclass
class Contents:
    holdings: dict[str, Holding] = field(default_factory=dict)
    #: How many characters each shard was written with.
    shards: dict[str, int] = field(default_factory=dict)
    next_stream: int = 0


class IndexFolder:
    def __init__(self, snapshot: Snapshot) -> None:
        self.path = snapshot.path / "search"

    def shard(self, name: str) -> Path:
        return self.path / name

    def create(self, format: Format, variants: dict[str, str]) -> None:
        self.path.mkdir()
        write_json(self.path / "format.json", format._asdict())
        write_json(self.path / "variants.json", variants)
        self.write_contents(Contents())

    def format(self) -> Format | None:
        path = self.path / "format.json"
        if not path.exists():
            return None
        data = read_json(path)
        return Format(data["layout"], data["folding"])

    def variants(self) -> dict[str, str]:
        table: dict[str, str] = read_json(self.path / "variants.json")
        return table

    def contents(self) -> Contents:
        data = read_json(self.path / "contents.json")
        holdings = {
            owner: Holding(shard, size, {int(key): Stream(*each) for key, each in streams.items()})
            for owner, (shard, size, streams) in data["holdings"].items()
        }
        return Contents(holdings, data["shards"], data["next_stream"])

    def write_contents(self, contents: Contents) -> None:
        write_json(self.path / "contents.json", vars(contents))
