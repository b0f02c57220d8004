"""What a site knows about each source."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ontology.nodes import Node


@dataclass(frozen=True)
class Source:
    """A loaded file. Only the first five attributes are public."""

    name: str
    kind: str
    #: Its path from the folder that was loaded, or else its own name.
    file: str
    sha256: str
    #: How many statements the loader made. The graph holds a repeated one once.
    statements: int

    #: Where the file was. A file loaded from there again is the same source, changed or not.
    origin: str = field(repr=False)
    #: The key of its statement file, and the base URI that those were minted under.
    statement_file: str = field(repr=False)
    base: str = field(repr=False)
    graphs: tuple[Node, ...] = field(repr=False)
    #: Keys of the kept files that it was read with; includes go by their paths.
    mapping: str | None = field(repr=False)
    includes: Mapping[str, str] = field(repr=False)
    aids: tuple[str, ...] = field(repr=False)
    #: The key of the file that lists every case of its warnings, if it has any.
    cases: str | None = field(default=None, repr=False)
    #: What its loader chose, such as the meaning of each column, and is to choose again.
    reading: Mapping[str, Any] | None = field(default=None, repr=False, hash=False)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Source":
        tuples = {"graphs": tuple(data["graphs"]), "aids": tuple(data["aids"])}
        # Version 0.1 kept no reading, not even an empty one.
        return cls(**{"reading": {"version": 1}, **data, **tuples})

    @property
    def is_from_release(self) -> bool:
        """Whether it still has the statements that version 0.1 read from its file."""
        return bool(self.reading and self.reading.get("version") == 1)


def same_input(one: Source | None, other: Source | None) -> bool:
    """Whether both were made from the same files, or both are absent."""
    if not one or not other:
        return one is other
    return (one.sha256, one.mapping, one.includes) == (other.sha256, other.mapping, other.includes)


class Register(NamedTuple):
    """A revision's `sources.json`."""

    by_name: Mapping[str, Source]
    by_graph: Mapping[Node, Source]


def read_register(path: Path) -> Register:
    return _parsed(path.read_bytes())


@lru_cache(maxsize=2)
def _parsed(content: bytes) -> Register:
    """Remembered, because a canon has thousands of sources and an edit changes none."""
    sources = list(map(Source.from_json, json.loads(content)))
    return Register({source.name: source for source in sources}, by_graph(sources))


def by_graph(sources: Iterable[Source]) -> dict[Node, Source]:
    return {graph: source for source in sources for graph in source.graphs}
