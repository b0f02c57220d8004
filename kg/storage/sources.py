"""What a site knows about each source."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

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

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Source":
        return cls(**{**data, "graphs": tuple(data["graphs"]), "aids": tuple(data["aids"])})


def same_input(one: Source | None, other: Source | None) -> bool:
    """Whether both were made from the same files, or both are absent."""
    if not one or not other:
        return one is other
    return (one.sha256, one.mapping, one.includes) == (other.sha256, other.mapping, other.includes)
