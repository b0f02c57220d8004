"""The log: what each revision changed, in enough detail to undo it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from kg.storage.sources import Source


class Replacement(NamedTuple):
    """A source before and after a change. None where it was absent."""

    before: Source | None
    after: Source | None


class Patch(NamedTuple):
    """An edit of curated graphs, as the keys of two statement files."""

    added: str
    removed: str


@dataclass(frozen=True)
class Change:
    """One entry of the log. Only the first four attributes are public."""

    number: int
    #: ISO 8601, in UTC.
    time: str
    author: str
    summary: str

    base: str = field(repr=False)
    sources: Mapping[str, Replacement] = field(repr=False)
    patch: Patch | None = field(repr=False)

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Change":
        sources = {
            name: Replacement(*(each and Source.from_json(each) for each in pair))
            for name, pair in data["sources"].items()
        }
        return cls(**{**data, "sources": sources, "patch": data["patch"] and Patch(*data["patch"])})
