"""Brings a draft's index up to date.

A change writes one new shard, and strikes what it replaces from the others. Those that are not
much larger than the new one, or are mostly struck, are copied into it, so there are never many.
"""

import shutil
from collections.abc import Iterable, Sequence

from kg.common.progress import Progress
from kg.search import curated
from kg.search.blocks import Block
from kg.search.contents import Stream, blocks_of, predicates
from kg.search.layout import LAYOUT, Format, IndexFolder, IndexState, ShardContents
from kg.search.shards import Shard, ShardWriter
from kg.storage.draft import Draft
from kg.storage.statements import read_selected
from kg.texts.folding import Folding, installed_variants
from loaders import variants
from ontology.nodes import Node

# A shard of fewer characters is copied into the next in about the time that it takes to open.
_SMALL_SHARD = 2_000
# Each shard is more than this many times the size of the next.
_GROWTH = 2


def update_index(draft: Draft, progress: Progress, *, from_scratch: bool = False) -> None:
    """Index what a draft changes. An index of another format is made afresh.

    Of the draft's store, this reads only the curated graphs.
    """
    folder, installed = IndexFolder(draft), Format(LAYOUT, variants.VERSION)
    if from_scratch or draft.rebased or folder.format() != installed:
        shutil.rmtree(folder.path, ignore_errors=True)
        folder.create(installed, installed_variants())
        sources, shares = list(draft.sources), curated.all_subjects(draft)
    else:
        sources, shares = list(draft.replacements), curated.edited_subjects(draft)
    if not sources and not shares:
        return

    folding, wanted = Folding(folder.variants()), predicates(draft.minter)
    shard = _NewShard(folder, draft.id)
    former = shard.strike([*sources, *(share.owner for share in shares)])
    try:
        for done, name in enumerate(sources):
            progress("Indexing", done / len(sources))
            if source := draft.sources.get(name):
                batches = read_selected(draft.files.path(source.statement_file), wanted)
                shard.add(name, blocks_of(batches, folding))
        for share, subjects in shares.items():
            subjects.update(former[share.owner].subjects if share.owner in former else ())
            words = [x for s in sorted(subjects) for x in curated.words_of(draft, share.graph, s)]
            shard.add(share.owner, blocks_of([words], folding), sorted({s for s, _, _ in words}))
        shard.absorb_others()
    finally:
        # After a failure too, so that no thread writes in a draft that is being thrown away.
        shard.close()
    shard.enlist()


class _NewShard:
    def __init__(self, folder: IndexFolder, name: str) -> None:
        self._folder = folder
        self._name = name
        self._others = folder.standings()
        self._holdings: dict[str, ShardContents] = {}
        self._writer: ShardWriter | None = None
        self._characters = self._streams = 0

    def strike(self, owners: Sequence[str]) -> dict[str, ShardContents]:
        """Take these owners out of the other shards, and give what was held of them."""
        former = {}
        for name, (live, characters, struck) in self._others.items():
            held = self._live_holdings(name, owners)
            live -= sum(each.characters for each in held.values())
            self._others[name] = IndexState(live, characters, [*struck, *held])
            former.update(held)
        return former

    def add(
        self, owner: str, blocks: Iterable[tuple[Stream, Block]], subjects: Sequence[Node] = ()
    ) -> None:
        ids: dict[Stream, int] = {}
        before = self._characters
        for number, (stream, block) in enumerate(blocks):
            self._write(ids.setdefault(stream, self._streams + len(ids)), number, block)
        if ids:
            self._streams += len(ids)
            streams = {id: stream for stream, id in ids.items()}
            self._holdings[owner] = ShardContents(
                self._characters - before, streams, list(subjects)
            )

    def absorb_others(self) -> None:
        for name, (live, characters, _) in sorted(self._others.items(), key=lambda x: x[1][0]):
            is_small = self._writer and live <= max(_SMALL_SHARD, _GROWTH * self._characters)
            if is_small or live * 2 <= characters:
                self._copy(name)
                shutil.rmtree(self._folder.shard(name))
                del self._others[name]

    def close(self) -> None:
        if self._writer:
            self._writer.close()

    def enlist(self) -> None:
        """List it, once closed, beside those that remain."""
        standings = dict(self._others)
        if self._writer:
            self._folder.write_holdings(self._name, self._holdings)
            standings[self._name] = IndexState(self._characters, self._characters, [])
        self._folder.write_standings(standings)

    def _copy(self, name: str) -> None:
        ids: dict[int, int] = {}
        for owner, holding in self._live_holdings(name).items():
            ids |= {id: self._streams + len(ids) + n for n, id in enumerate(holding.streams)}
            streams = {ids[id]: stream for id, stream in holding.streams.items()}
            self._holdings[owner] = holding._replace(streams=streams)
        if ids:
            self._streams += len(ids)
            shard = Shard(self._folder.shard(name))
            for stream, number, address in shard.addresses():
                if stream in ids:
                    self._write(ids[stream], number, shard.block(address))

    def _live_holdings(
        self, name: str, owners: Sequence[str] | None = None
    ) -> dict[str, ShardContents]:
        held, struck = self._folder.holdings(name, owners), set(self._others[name].struck)
        return {owner: holding for owner, holding in held.items() if owner not in struck}

    def _write(self, stream: int, number: int, block: Block) -> None:
        self._writer = self._writer or ShardWriter(self._folder.shard(self._name))
        self._writer.add(stream, number, block)
        self._characters += block.indexed
