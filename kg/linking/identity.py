"""Makes one of the works, agents or places that a join table names, on a site that does not join.

What sources state stays as it is, so every URI still answers. The node that the others were joined
to gains all that is said of them, and they point to it. Where joining is on, `kg.identity`
does this and more.
"""

from collections.abc import Iterator

from kg.linking.rule import Rule
from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from ontology.namespaces import dcterms, rdfs, skos, tk
from ontology.nodes import Node, Triple, is_iri

#: How sources refer to a work, agent or place.
_REFERRING = (
    *(tk.describes, tk.realises, tk.mentions),
    *(tk.creator, tk.publisher, tk.agent, tk.heldBy, tk.place),
)


def _group(graph: Graph, node: Node) -> set[Node]:
    """The node and all that are joined to it, in either direction and however indirectly."""
    group, waiting = {node}, [node]
    while waiting:
        each = waiting.pop()
        linked = {*graph.objects(each, tk.joinedTo), *graph.subjects(tk.joinedTo, each)}
        waiting += (new := set(filter(is_iri, linked)) - group)
        group |= new
    return group


def _head(graph: Graph, node: Node) -> Node:
    """The one that stands for its group: where the joins lead, or the first if they disagree."""
    return min(_group(graph, node), key=lambda each: (graph.has(each, tk.joinedTo), each))


def _joined(snapshot: Snapshot) -> set[Node]:
    if snapshot.header.joining:
        return set()
    return {node for s, _, o in snapshot.asserted.triples(p=tk.joinedTo) for node in (s, o)}


def _affected(snapshot: Snapshot, triple: Triple) -> Iterator[Node]:
    graph, (s, p, o) = snapshot.asserted, triple
    if snapshot.header.joining:
        return
    if p != tk.joinedTo:
        yield from _group(graph, s)
        return
    for member in _group(graph, s) | _group(graph, o):
        yield member
        for referrer in (each for p in _REFERRING for each in graph.subjects(p, member)):
            yield from _group(graph, referrer)


def _derive(snapshot: Snapshot, subject: Node) -> Iterator[tuple[Node, Node]]:
    graph = snapshot.asserted
    if snapshot.header.joining or not graph.has(p=tk.joinedTo):
        return
    speaks_for = {subject}
    if (head := _head(graph, subject)) != subject:
        yield dcterms.isReplacedBy, head
    else:
        speaks_for = _group(graph, subject)
    names = graph.objects(subject, rdfs.label)
    for member in speaks_for:
        for _, p, o in graph.triples(member):
            if p in _REFERRING and is_iri(o) and (meant := _head(graph, o)) != o:
                yield p, meant
            elif member == subject or p == tk.joinedTo or (p == rdfs.label and o in names):
                continue
            else:
                yield skos.altLabel if p == rdfs.label and names else p, o


RULES = (Rule((tk.joinedTo,), _affected, _derive, follows=_joined),)
