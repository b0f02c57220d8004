"""Brings a draft's index up to date.

A change writes one new shard, and strikes what it replaces from the list of contents. Shards
that are smaller than the new one, or mostly dead, are copied into it, so there are never many.
"""

import shutil
from collections import Counter
from collections.abc import Iterable, Iterator

from kg.progress import Progress
from kg.search.blocks import Block
from kg.search.contents import Stream, blocks_of, changes_what_is_searched, curated_quads
from kg.search.folding import Folding, installed_variants
from kg.search.layout import LAYOUT, Contents, Format, Holding, IndexFolder
from kg.search.shards import Shard, ShardWriter
from kg.storage.draft import Draft
from loaders import variants
from ontology.nodes import Node

# A shard of fewer characters is copied into the next in less time than it takes to open.
_SMALL_SHARD = 20_000


def update_index(draft: Draft, progress: Progress, *, from_scratch: bool = False) -> None:
    """Index what a built draft changes. An index of another format is made afresh."""
    folder, installed = IndexFolder(draft), Format(LAYOUT, variants.VERSION)
    if from_scratch or draft.rebased or folder.format() != installed:
        shutil.rmtree(folder.path, ignore_errors=True)
        folder.create(installed, installed_variants())
        sources, graphs = list(draft.sources), draft.curated_graphs()
    else:
        sources, graphs = list(draft.replacements), _edited_graphs(draft)
    if not sources and not graphs:
        return

    contents, folding = folder.contents(), Folding(folder.variants())
    for owner in (*sources, *graphs):
        contents.holdings.pop(owner, None)
    shard = _NewShard(folder, contents, str(draft.header.number))
    try:
        for done, name in enumerate(sources):
            progress("Indexing", done / len(sources))
            if source := draft.sources.get(name):
                shard.add(name, blocks_of(draft.quads_of(source), draft.minter, folding))
        for graph in graphs:
            shard.add(graph, blocks_of(curated_quads(draft, graph), draft.minter, folding))
        shard.absorb_others()
    finally:
        # After a failure too, so that no thread writes in a draft that is being thrown away.
        shard.close()
    folder.write_contents(contents)


def _edited_graphs(draft: Draft) -> list[Node]:
    """The curated graphs of which something that can be searched has come or gone."""
    snapshots = list(filter(None, (draft.parent, draft)))
    graphs = set()
    for quad in draft.added | draft.removed:
        if quad[3] not in graphs and any(
            changes_what_is_searched(each, quad) for each in snapshots
        ):
            graphs.add(quad[3])
    return sorted(graphs)


class _NewShard:
    def __init__(self, folder: IndexFolder, contents: Contents, name: str) -> None:
        self._folder = folder
        self._contents = contents
        self._name = name
        self._writer: ShardWriter | None = None
        self._characters = 0

    def add(self, owner: str, blocks: Iterable[tuple[Stream, Block]]) -> None:
        ids: dict[Stream, int] = {}
        before = self._characters
        for number, (stream, block) in enumerate(blocks):
            self._write(
                ids.setdefault(stream, self._contents.next_stream + len(ids)), number, block
            )
        if ids:
            self._contents.next_stream += len(ids)
            streams = {id: stream for stream, id in ids.items()}
            self._contents.holdings[owner] = Holding(self._name, self._characters - before, streams)

    def absorb_others(self) -> None:
        holdings, shards = self._contents.holdings, self._contents.shards
        live: Counter[str] = Counter()
        for holding in holdings.values():
            live[holding.shard] += holding.characters
        for name in sorted(shards, key=live.__getitem__):
            is_small = self._writer and live[name] <= max(_SMALL_SHARD, self._characters)
            if is_small or live[name] * 2 < shards[name]:
                moving = {owner: each for owner, each in holdings.items() if each.shard == name}
                for stream, number, block in self._live_blocks(name, moving.values()):
                    self._write(stream, number, block)
                for owner, holding in moving.items():
                    holdings[owner] = holding._replace(shard=self._name)
                shutil.rmtree(self._folder.shard(name))
                del shards[name]

    def close(self) -> None:
        if self._writer:
            self._writer.close()
            self._contents.shards[self._name] = self._characters

    def _live_blocks(
        self, name: str, holdings: Iterable[Holding]
    ) -> Iterator[tuple[int, int, Block]]:
        if live := {id for holding in holdings for id in holding.streams}:
            shard = Shard(self._folder.shard(name))
            for stream, number, address in shard.addresses():
                if stream in live:
                    yield stream, number, shard.block(address)

    def _write(self, stream: int, number: int, block: Block) -> None:
        self._writer = self._writer or ShardWriter(self._folder.shard(self._name))
        self._writer.add(stream, number, block)
        self._characters += block.indexed
