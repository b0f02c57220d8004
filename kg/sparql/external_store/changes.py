"""How the default graphs of two revisions differ, found without reading what has not changed."""

from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from kg.storage.difference import compare
from kg.storage.entailment import Entailment
from kg.storage.revision import Snapshot
from kg.storage.store import DEFAULT, to_node
from kg.storage.substitution import doubtful_images
from ontology.nodes import Node, Triple

# Past this, the changes are not held in memory.
_MOST_STATEMENTS = 500_000


class Changes(NamedTuple):
    removed: list[Triple]
    added: list[Triple]


class _TooManyError(Exception):
    pass


def changes(old: Snapshot, new: Snapshot) -> Changes | None:
    """None if there are too many. Statement files are looked for in the site of `new`."""
    entailment = Entailment(new.stated)
    if any(entailment.differences(Entailment(old.stated))):
        stated = _in_graph(old, new, DEFAULT)
    else:
        stated = _as_joined(old, new)
    doubtful: set[Triple] = set()
    try:
        for triple in stated:
            doubtful.update(entailment.consequences(triple))
            if len(doubtful) > _MOST_STATEMENTS:
                return None
    except _TooManyError:
        return None
    # Asked of the stores, which alone know how they spell a literal.
    before, after = (
        {held for triple in doubtful for held in each.default.triples(*triple)}
        for each in (old, new)
    )
    return Changes(sorted(before - after), sorted(after - before))


def _as_joined(old: Snapshot, new: Snapshot) -> Iterator[Triple]:
    """The statements that differ, as each default graph would have them."""
    before, after = old.substitution, new.substitution
    graphs = {x for each in (old, new) for x in (*each.own_graphs, *each.curated_graphs())}
    graphs -= {old.joins_graph, new.joins_graph}
    for triple in chain(_in_sources(old, new), *(_in_graph(old, new, each) for each in graphs)):
        yield from before.apply([triple]) + after.apply([triple])
    if old.header.joined_in != new.header.joined_in:
        joins = {
            x for each in {old.joins_graph, new.joins_graph} for x in _in_graph(old, new, each)
        }
        yield from doubtful_images(before, after, new.stated, joins)


def _in_sources(old: Snapshot, new: Snapshot) -> Iterator[Triple]:
    for name in old.sources.keys() | new.sources.keys():
        before, after = (
            new.files.path(source.statement_file) if (source := each.sources.get(name)) else None
            for each in (old, new)
        )
        if before != after:
            if not (difference := compare(before, after, _MOST_STATEMENTS)):
                raise _TooManyError
            yield from (quad[:3] for quad in chain(difference.removed, difference.added))


def _in_graph(old: Snapshot, new: Snapshot, graph: Node) -> Iterator[Triple]:
    """Both stores list a graph in the same order, so what they share cancels out as it comes."""
    unmatched: set[Any] = set()
    for one, other in zip_longest(old.store.terms(graph=graph), new.store.terms(graph=graph)):
        if one != other:
            unmatched ^= {one, other} - {None}
            if len(unmatched) > _MOST_STATEMENTS:
                raise _TooManyError
    for quad in unmatched:
        yield to_node(quad.subject), to_node(quad.predicate), to_node(quad.object)
