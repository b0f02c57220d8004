"""Applies a draft's change to its store: in place if that is cheaper, else by a rebuild."""

from collections.abc import Iterable, Iterator
from itertools import chain

from kg.errors import SiteError
from kg.linking import Linker
from kg.progress import Progress
from kg.storage.draft import Draft
from kg.storage.revision import Revision
from kg.storage.statements import mover, read_quads
from kg.storage.writer import GraphWriter
from ontology.nodes import Node, Quad, datatype_of

# Removing a statement in place costs about as much as loading this many afresh.
_COST_OF_REMOVAL = 10
# Fewer removals than this are always made in place.
_FEW_REMOVALS = 2_000
# The most statements whose hashes are held in memory to compare a source's two versions.
_MAX_COMPARED = 6_000_000
_COMPACT_FROM_QUADS = 200_000
_PROGRESS_EVERY = 10_000


def build(draft: Draft, progress: Progress, *, from_scratch: bool = False) -> None:
    """Make the draft's store hold its sources and edits, with all that follows from them."""
    _require_one_owner_per_graph(draft)
    parent = draft.parent
    difference = None if not parent or from_scratch or draft.rebased else _difference(draft, parent)
    draft.open_store(empty=difference is None)
    writer = GraphWriter(draft.store)
    linker = Linker(parent if difference else None, draft)
    if difference:
        removed, added = difference
        writer.remove(list(linker.watch(removed)))
        total = sum(after.statements for _, after in draft.replacements.values() if after)
    else:
        # The axioms first, so that the rest is written once with its entailments.
        writer.add(linker.watch(_read(draft, [draft.header.ontology_file])))
        writer.follow_axioms()
        added = _everything(draft)
        total = sum(source.statements for source in draft.sources.values())
    writer.add(linker.watch(_counted(added, total, progress)))
    # Compacting rewrites the whole store, so it must be earned by the size of the change. It comes
    # before linking, whose many look-ups would each search every file of the bulk load.
    if writer.quads_written > max(_COMPACT_FROM_QUADS, draft.header.statements // 2):
        progress("Compacting", 0)
        draft.store.compact()
    progress("Linking", 0)
    relinked = linker.link(writer)
    draft.relinked = relinked if difference else None
    writer.follow_axioms()


def _difference(draft: Draft, parent: Revision) -> tuple[list[Quad], Iterator[Quad]] | None:
    """The quads to remove and to add, or None if a rebuild would be quicker."""
    pairs = [(parent.header.ontology_file, draft.header.ontology_file)]
    compared = 0
    for before, after in draft.replacements.values():
        pairs.append(
            (before.statement_file if before else None, after.statement_file if after else None)
        )
        compared += before.statements + after.statements if before and after else 0
    if compared > _MAX_COMPARED:
        return None

    affordable = max(_FEW_REMOVALS, parent.header.statements // _COST_OF_REMOVAL)
    removed = list(draft.removed)
    additions: list[Iterable[Quad]] = [draft.added]
    for old, new in pairs:
        if old == new:
            continue
        staying = {hash(quad) for quad in _read(draft, [new])} if old else set()
        known = set()
        for quad in _read(draft, [old]):
            if (key := hash(quad)) in staying:
                known.add(key)
            else:
                removed.append(quad)
                if len(removed) > affordable:
                    return None
        additions.append(_unknown(_read(draft, [new]), known, removed))
    return removed, chain.from_iterable(additions)


def _unknown(quads: Iterator[Quad], known: set[int], removed: list[Quad]) -> Iterator[Quad]:
    # The store holds "01" and "1" as one number, so removing either spelling removes both.
    respelt = {(s, p) for s, p, o, _ in removed if datatype_of(o)} if known else set()
    yield from (quad for quad in quads if hash(quad) not in known or quad[:2] in respelt)


def _everything(draft: Draft) -> Iterator[Quad]:
    yield from _read(draft, [source.statement_file for source in draft.sources.values()])
    if parent := draft.parent:
        move = mover([parent.base], draft.base)
        for graph in parent.curated_graphs():
            for s, p, o, g in parent.store.quads(graph=graph):
                if (s, p, o, g) not in draft.removed:
                    yield move(s), move(p), move(o), move(g)
    yield from draft.added


def _read(draft: Draft, statement_files: list[str | None]) -> Iterator[Quad]:
    for key in filter(None, statement_files):
        yield from read_quads(draft.files.path(key))


def _counted(quads: Iterable[Quad], total: int, progress: Progress) -> Iterator[Quad]:
    for number, quad in enumerate(quads):
        if number % _PROGRESS_EVERY == 0:
            progress("Storing", number / max(total, number, 1))
        yield quad


def _require_one_owner_per_graph(draft: Draft) -> None:
    """A graph is replaced whole when its source is reloaded, so it cannot be shared."""
    if not draft.replacements or not draft.parent:
        return
    owners: dict[Node, str] = dict.fromkeys(draft.parent.curated_graphs(), "the site's curators")
    for source in sorted(draft.sources.values(), key=lambda each: each.name in draft.replacements):
        for graph in source.graphs:
            if graph in owners:
                raise SiteError(
                    f"{source.file} writes to the graph {graph}, which belongs to "
                    f"{owners[graph]}. Rename the graph in the file, or remove its owner first."
                )
            owners[graph] = f"the source {source.name}"
