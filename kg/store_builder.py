"""Applies a change to a draft's store and index: in place, or by a rebuild if that is cheaper."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain, islice

from kg.common.progress import Progress
from kg.errors import SiteError
from kg.identity.update import update_joins
from kg.linking import Linker
from kg.search.index_update import update_index
from kg.storage.difference import compare
from kg.storage.draft import Draft
from kg.storage.revision import Revision
from kg.storage.statements import mover, read_quads
from kg.storage.statistics import refresh_statistics
from kg.storage.writer import GraphWriter
from ontology.nodes import Quad

# Removing a statement in place costs about as much as loading this many afresh.
_COST_OF_REMOVAL = 10
# To look up the things in a statement costs about as much as to read the joins of this many.
_COST_OF_LOOK_UP = 10
# Fewer removals than this are always made in place.
_FEW_REMOVALS = 2_000
# They are held in memory, where this many take about 600 MB.
_MOST_REMOVALS = 1_000_000
_COMPACT_FROM_STATEMENTS = 100_000
# Of a change's additions, for a gate to look around.
_MOST_NOTED = 100_000


def build(
    draft: Draft, progress: Progress, *, from_scratch: bool = False, with_index: bool = True
) -> None:
    """Make the draft's store hold its sources and edits, with all that follows from them."""
    _require_one_owner_per_graph(draft)
    parent = draft.parent
    from_scratch |= draft.turns_joining
    difference = None if not parent or from_scratch or draft.rebased else _difference(draft, parent)
    draft.open_store(empty=difference is None)
    linker = Linker(parent if difference else None, draft)
    writer = GraphWriter(draft.store, draft.joins_graph, linker.watch)
    if difference:
        removed, added = difference
        writer.remove(removed)
        new = [after for before, after in draft.replacements.values() if after and not before]
    else:
        # The axioms first, so that the rest is written once with its entailments.
        writer.add(_read(draft, draft.header.ontology_file))
        writer.follow_axioms()
        new = list(draft.sources.values())
    total = sum(source.statements for source in new)
    files = [draft.files.path(source.statement_file) for source in new]
    # The sources' own graphs owe nothing to the joins, so other cores can store them meanwhile.
    with writer.storing(files):
        progress("Joining", 0)
        gone, come = update_joins(draft, _curated(draft), afresh=not difference)
    if gone or come or not difference:
        draft.header = replace(draft.header, joined_in=draft.id if draft.header.joining else "")
    if parent and difference:
        is_large = total * _COST_OF_LOOK_UP > parent.header.statements
        is_vacant = not parent.sources and not parent.curated_graphs()
        writer.rejoin(gone, come, None if is_vacant else parent.stated, is_large=is_large)
        first = list(islice(added, _MOST_NOTED))
        writer.add(chain(first, added))
        rejoined = [(*x, draft.joins_graph) for x in islice(chain(gone, come), _MOST_NOTED)]
        is_noted = max(len(first), len(rejoined)) < _MOST_NOTED
        draft.changed = removed + first + rejoined if is_noted else None
    else:
        writer.rejoin(gone, come, None, is_large=True)
        writer.add(_curated(draft))
    writer.add_facts(files, _counter(total, progress))
    # Compacting rewrites the whole store, so it must be earned by the size of the change. It comes
    # before linking, whose many look-ups would each search every file of the bulk load.
    held = draft.header.statements if difference else 0
    is_large = total > max(_COMPACT_FROM_STATEMENTS, held // 4)
    with ThreadPoolExecutor(1) as thread:
        # It uses one core, and leaves the other to the index.
        compaction = thread.submit(draft.store.compact) if is_large else None
        if with_index:
            update_index(draft, progress, from_scratch=from_scratch)
        if compaction:
            progress("Compacting", 0)
            compaction.result()
    progress("Linking", 0)
    relinked = linker.link(writer)
    if draft.changed is not None:
        draft.changed += relinked
    writer.follow_axioms()
    refresh_statistics(draft)


def _difference(draft: Draft, parent: Revision) -> tuple[list[Quad], Iterator[Quad]] | None:
    """The quads to remove and to add, new sources aside. None if a rebuild would be quicker."""
    pairs = [(parent.header.ontology_file, draft.header.ontology_file)]
    for before, after in draft.replacements.values():
        if before:
            pairs.append((before.statement_file, after.statement_file if after else None))
    affordable = max(_FEW_REMOVALS, parent.header.statements // _COST_OF_REMOVAL)
    affordable = min(affordable, _MOST_REMOVALS)
    removed = list(draft.removed)
    additions: list[Iterable[Quad]] = [draft.added]
    for keys in (pair for pair in pairs if pair[0] != pair[1]):
        old, new = (draft.files.path(key) if key else None for key in keys)
        if not (difference := compare(old, new, max(affordable - len(removed), 0))):
            return None
        removed += difference.removed
        additions.append(difference.added)
    return removed, chain.from_iterable(additions)


def _curated(draft: Draft) -> Iterator[Quad]:
    if parent := draft.parent:
        move = mover([parent.base], draft.base)
        for graph in parent.curated_graphs():
            for s, p, o, g in parent.store.quads(graph=graph):
                if (s, p, o, g) not in draft.removed:
                    yield move(s), move(p), move(o), move(g)
    yield from draft.added


def _read(draft: Draft, statement_file: str | None) -> Iterator[Quad]:
    return read_quads(draft.files.path(statement_file)) if statement_file else iter(())


def _counter(total: int, progress: Progress) -> Callable[[int], None]:
    done = 0

    def count(more: int) -> None:
        nonlocal done
        progress("Storing", done / max(total, done, 1))
        done += more

    return count


def _require_one_owner_per_graph(draft: Draft) -> None:
    """A graph is replaced whole when its source is reloaded, so it cannot be shared."""
    if not draft.replacements or not (parent := draft.parent):
        return
    former = parent.owners()
    owners = {graph: each for graph, each in former.items() if each.name not in draft.replacements}
    for source in filter(None, (after for _, after in draft.replacements.values())):
        for graph in source.graphs:
            other = owners.setdefault(graph, source)
            if other is not source or (graph not in former and parent.store.has_graph(graph)):
                owner = "the site's curators" if other is source else f"the source {other.name}"
                raise SiteError(
                    f"{source.file} writes to the graph {graph}, which belongs to {owner}. "
                    "Rename the graph in the file, or remove its owner first."
                )
