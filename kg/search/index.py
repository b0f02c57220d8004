"""A revision's index, open for reading."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple
from weakref import WeakKeyDictionary

from kg.errors import SiteError
from kg.search.contents import SCOPES, Stream
from kg.search.layout import LAYOUT, IndexFolder
from kg.search.shards import Candidate, Shard
from kg.storage.revision import Snapshot
from kg.texts.folding import Folding
from ontology.namespaces import tk
from ontology.nodes import Node

_OPEN: WeakKeyDictionary[Snapshot, "Index"] = WeakKeyDictionary()
# Those of the index last opened. After an edit, all but the newest are the same.
_last_opened: dict[tuple[Path, str], "_OpenShard"] = {}


class Run(NamedTuple):
    """The blocks of one stream that may hold a phrase, in no order."""

    #: The name of a source, or the key of a share of a curated graph.
    owner: str
    stream: Stream
    shard: Shard
    candidates: list[Candidate]


class _OpenShard:
    def __init__(self, folder: IndexFolder, name: str) -> None:
        self.shard = Shard(folder.shard(name))
        #: By its number: each stream's place in reading order, its owner, and itself.
        self.streams: dict[int, tuple[tuple[object, ...], str, Stream]] = {}
        for owner, holding in folder.holdings(name).items():
            order = in_reading_order(owner)
            for id, stream in holding.streams.items():
                self.streams[id] = (SCOPES.index(stream.scope), *order, id), owner, stream


class Index:
    def __init__(self, folder: IndexFolder) -> None:
        if not (found := folder.format()) or found.layout != LAYOUT:
            raise SiteError(
                "Another version of Tenseki made this revision, and its search index cannot be "
                "read. Run `tenseki rebuild`."
            )
        # The index's own table, so that a release gives the same hits whatever is installed.
        self.folding = Folding(folder.variants())
        revisions = folder.path.parents[1]
        try:
            standings = folder.standings()
            shards = {
                (revisions, name): _last_opened.get((revisions, name)) or _OpenShard(folder, name)
                for name in standings
            }
        except (OSError, ValueError) as error:
            raise SiteError(
                f"The search index cannot be read ({error}). Run `tenseki rebuild`."
            ) from None
        _last_opened.clear()
        _last_opened.update(shards)
        self._shards = [(each, set(standings[key[1]].struck)) for key, each in shards.items()]
        self._lineages: dict[Node, tuple[Node, ...]] = {}

    @staticmethod
    def of(snapshot: Snapshot) -> "Index":
        if snapshot not in _OPEN:
            _OPEN[snapshot] = Index(IndexFolder(snapshot))
        return _OPEN[snapshot]

    def runs(self, letters: str) -> list[Run]:
        """In reading order: by scope, then by source, then as the source has its texts."""
        found = {}
        for opened, struck in self._shards:
            by_stream = defaultdict(list)
            for id, candidate in opened.shard.candidates(letters):
                by_stream[id].append(candidate)
            for id, candidates in by_stream.items():
                rank, owner, stream = opened.streams[id]
                if owner not in struck:
                    found[rank] = Run(owner, stream, opened.shard, candidates)
        return [found[rank] for rank in sorted(found)]

    def lineage(self, snapshot: Snapshot, text: Node) -> tuple[Node, ...]:
        """A text, then its expression and its work as far as the graph knows them."""
        if text not in self._lineages:
            expression = snapshot.default.value(text, tk.textOf)
            work = expression and snapshot.default.value(expression, tk.realises)
            self._lineages[text] = tuple(filter(None, (text, expression, work)))
        return self._lineages[text]


def in_reading_order(name: str) -> tuple[str, str]:
    """A key for the names of sources, which puts volume 9 before volume 10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), name), name
