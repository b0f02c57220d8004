"""The log: what each revision changed, in enough detail to undo it or to make it again."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from kg.storage import disk
from kg.storage.damage import damaged
from kg.storage.inventory import Fixity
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
    """What one revision changed. Only the first four attributes are public."""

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


class Entry(NamedTuple):
    change: Change
    #: The id that the revision was published under, which no other site's has.
    revision: str
    ontology_version: str
    ontology_file: str | None
    #: The kept files that came with it, by key.
    kept: Mapping[str, Fixity]
    joining: bool = False


class Log:
    """A file for each revision. One past the current revision is of a change that did not end."""

    def __init__(self, site: Path) -> None:
        self.folder = site / "log"
        self._site = site

    def path(self, number: int) -> Path:
        return self.folder / f"{number}.json"

    def has(self, number: int) -> bool:
        return self.path(number).exists()

    def last_number(self) -> int:
        stems = (path.stem for path in self.folder.glob("*.json"))
        return max((int(stem) for stem in stems if stem.isdecimal()), default=0)

    def read(self, number: int) -> Entry:
        try:
            data = disk.read_json(self.path(number))
            kept = {key: Fixity(*each) for key, each in data["kept"].items()}
            return Entry(**{**data, "change": Change.from_json(data["change"]), "kept": kept})
        except FileNotFoundError:
            raise damaged(self._site, self.path(number), "is missing") from None
        except (ValueError, TypeError, KeyError, AttributeError):
            raise damaged(self._site, self.path(number), "is damaged") from None

    def write(self, entry: Entry) -> None:
        data = {**entry._asdict(), "change": asdict(entry.change)}
        if not entry.joining:
            # Format 1 has no such key.
            del data["joining"]
        disk.write_json(self.path(entry.change.number), data, via=self._site)
