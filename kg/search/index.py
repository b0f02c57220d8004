"""A revision's index, open for reading."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from kg.errors import SiteError
from kg.search.contents import SCOPES, Stream
from kg.search.folding import Folding
from kg.search.layout import LAYOUT, IndexFolder
from kg.search.shards import Candidate, Shard
from kg.storage.revision import Snapshot
from ontology.namespaces import tk
from ontology.nodes import Node

_OPEN: WeakKeyDictionary[Snapshot, "Index"] = WeakKeyDictionary()


class Run(NamedTuple):
    """The blocks of one stream that may hold a phrase, in no order."""

    #: The name of a source, or the node of a curated graph.
    owner: str
    stream: Stream
    shard: Shard
    candidates: list[Candidate]


class Index:
    def __init__(self, folder: IndexFolder) -> None:
        if not (found := folder.format()) or found.layout != LAYOUT:
            raise SiteError(
                "Another version of Tenseki made this revision, and its search index cannot be "
                "read. Run `tenseki rebuild`."
            )
        # The index's own table, so that a release gives the same hits whatever is installed.
        self.folding = Folding(folder.variants())
        contents = folder.contents()
        try:
            self._shards = [Shard(folder.shard(name)) for name in contents.shards]
        except ValueError as error:
            raise SiteError(
                f"The search index cannot be read ({error}). Run `tenseki rebuild`."
            ) from None
        streams = [
            (id, owner, stream)
            for owner in sorted(contents.holdings, key=in_reading_order)
            for id, stream in contents.holdings[owner].streams.items()
        ]
        streams.sort(key=lambda each: SCOPES.index(each[2].scope))
        self._streams = {id: (n, owner, stream) for n, (id, owner, stream) in enumerate(streams)}
        self._lineages: dict[Node, tuple[Node, ...]] = {}

    @staticmethod
    def of(snapshot: Snapshot) -> "Index":
        if snapshot not in _OPEN:
            _OPEN[snapshot] = Index(IndexFolder(snapshot))
        return _OPEN[snapshot]

    def runs(self, letters: str) -> Iterator[Run]:
        """In reading order: by scope, then by source, then as the source has its texts."""
        found = {}
        for shard in self._shards:
            by_stream = defaultdict(list)
            for id, candidate in shard.candidates(letters):
                by_stream[id].append(candidate)
            for id in by_stream.keys() & self._streams.keys():
                rank, owner, stream = self._streams[id]
                found[rank] = Run(owner, stream, shard, by_stream[id])
        return (found[rank] for rank in sorted(found))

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
