"""The joins that are too uncertain to make, in the order in which a curator should see them."""

from collections.abc import Iterable
from contextlib import closing

from kg.identity.index import BlockIndex
from kg.identity.matcher import QUEUE
from kg.identity.rows import Proposal
from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from kg.storage.substitution import Substitution
from ontology.namespaces import dcterms, tk
from ontology.nodes import Node, Triple

__all__ = ["Proposal", "open_proposals", "proposals"]

# To look up the groups of this many proposals costs about as much as to read a large site's joins.
_MANY = 20_000


def proposals(snapshot: Snapshot, kind: str | None = None) -> list[Proposal]:
    """Those that nobody has decided, the most useful first. `one` and `other` are heads."""
    with closing(BlockIndex(snapshot.path)) as index:
        found = [each for each in index.rows(QUEUE.name) if kind in (None, each.kind)]
    substitution = snapshot.substitution
    if len(found) > _MANY:
        joins = Graph(snapshot.store, snapshot.joins_graph)
        substitution = Substitution.of(joins.triples(p=dcterms.isReplacedBy))
    predicates = (tk.distinctFrom, tk.notAnAgent)
    decisions = [x for each in predicates for x in snapshot.asserted.triples(p=each)]
    return open_proposals(found, substitution, decisions)


def open_proposals(
    found: Iterable[Proposal], substitution: Substitution, decisions: Iterable[Triple] = ()
) -> list[Proposal]:
    """One for each pair of groups. It is the more useful, the likelier and the more it gathers."""
    head = substitution.head
    settled: set[frozenset[Node]] = set()
    withdrawn: set[Node] = set()
    for s, p, o in decisions:
        if p == tk.distinctFrom:
            settled.add(frozenset((head(s), head(o))))
        elif p == tk.notAnAgent:
            withdrawn.add(head(s))
    queue = []
    for each in sorted(found, key=lambda x: (-(x.likelihood**2) * x.weight**0.5, x)):
        one, other = sorted((head(each.one), head(each.other)))
        pair = frozenset((one, other))
        if one != other and pair not in settled and withdrawn.isdisjoint(pair):
            settled.add(pair)
            queue.append(each._replace(one=one, other=other))
    return queue
