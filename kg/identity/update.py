"""Works out how a change alters the graph of joins."""

import gc
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

import ontology
from kg.identity.blocks import Change, run
from kg.identity.evidence import PREDICATES, is_evidence, read_evidence
from kg.identity.index import BlockIndex
from kg.identity.matcher import STAGES
from kg.storage.draft import Draft
from kg.storage.files import sha256_of
from kg.storage.revision import Snapshot
from kg.storage.sources import Source
from kg.storage.statements import read_selected
from kg.storage.store import Graph
from loaders import variants
from ontology.minting import digest
from ontology.nodes import Node, Quad, Triple


def update_joins(
    draft: Draft, curated: Iterable[Quad], *, afresh: bool
) -> tuple[list[Triple], list[Triple]]:
    """The triples that go and come, if need be from all that the `curated` graphs are to hold.

    This reads the parent's store and not the draft's, which may be written meanwhile.
    """
    with closing(BlockIndex(draft.path)) as index, without_collector():
        if not draft.header.joining:
            index.clear(None)
            return [], []
        parent = None if afresh else draft.parent
        if not parent or index.version() != _version():
            index.clear(_version())
            held = Graph(parent.store, parent.joins_graph).triples() if parent else ()
            change = Change(held, _all_rows(draft, curated))
        else:
            change = _changed_rows(draft, parent)
        run(STAGES, change, index)
        index.save()
        return change.net(tuple)


def match(snapshot: Snapshot) -> Change:
    """All that follows from a revision's sources and decisions, whether or not it joins."""
    curated = (x for each in snapshot.curated_graphs() for x in snapshot.store.quads(graph=each))
    with without_collector():
        run(STAGES, change := Change((), _all_rows(snapshot, curated)))
    return change


@contextmanager
def without_collector() -> Iterator[None]:
    """Millions of tuples are made and none is garbage, but each collection would visit them all."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@cache
def _version() -> str:
    """Changes with whatever the blocks' old results depend on."""
    files = (*sorted(Path(__file__).parent.glob("*.*")), *ontology.TERM_LISTS)
    return digest(variants.VERSION, *map(sha256_of, files))


def _all_rows(snapshot: Snapshot, curated: Iterable[Quad]) -> Iterator[Hashable]:
    for source in snapshot.sources.values():
        yield from _source_rows(snapshot, source)
    yield from _curated_rows(curated, snapshot)


def _changed_rows(draft: Draft, parent: Snapshot) -> Change:
    change = Change()
    for before, after in draft.replacements.values():
        if not (before and after and before.statement_file == after.statement_file):
            change.extend(_source_rows(draft, before), _source_rows(draft, after))
    edited = {(s, graph) for s, p, _, graph in draft.added | draft.removed if p in PREDICATES}
    held = {quad for s, graph in edited for quad in parent.store.quads(s, graph=graph)}
    added = {quad for quad in draft.added if (quad[0], quad[3]) in edited}
    change.extend(_curated_rows(held, draft), _curated_rows((held - draft.removed) | added, draft))
    return change


def _source_rows(snapshot: Snapshot, source: Source | None) -> list[Hashable]:
    if not source:
        return []
    batches = read_selected(snapshot.files.path(source.statement_file), PREDICATES)
    return read_evidence(batches, source.name, snapshot.base)


def _curated_rows(quads: Iterable[Quad], snapshot: Snapshot) -> Iterator[Hashable]:
    """Each subject is read alone, so that an edit costs the same however large its graph is."""
    said: defaultdict[tuple[Node, Node], list[Triple]] = defaultdict(list)
    for s, p, o, graph in quads:
        said[s, graph].append((s, p, o))
    for key, triples in said.items():
        if is_evidence(triples):
            yield from read_evidence(
                [triples], " ".join(key).replace(snapshot.base, ""), snapshot.base
            )
