"""What a revision has joined, and why."""

from collections.abc import Iterator
from typing import NamedTuple

from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node

#: The kinds of thing that curators decide about. Expressions and copies follow their works.
CLASSES = {"work": tk.Work, "agent": tk.Agent, "place": tk.Place}


class Member(NamedTuple):
    node: Node
    #: A `tk:JoinReason`. None for the head.
    reason: Node | None

    @property
    def by_curator(self) -> bool:
        return self.reason == tk.curatorsDecision


class Group(NamedTuple):
    head: Node
    #: A key of `CLASSES`, or None for anything else.
    kind: str | None
    #: The head first.
    members: list[Member]


class Volume(NamedTuple):
    #: An item or a text.
    node: Node
    mark: Node


def group_of(snapshot: Snapshot, node: Node) -> Group:
    """That of any member. A thing that is joined to nothing is its only member."""
    joins, substitution = _joins(snapshot), snapshot.substitution
    head = substitution.head(node)
    members = [Member(x, joins.value(x, tk.joinReason)) for x in substitution.members(head)]
    return Group(head, kind_of(snapshot, head), members)


def kind_of(snapshot: Snapshot, head: Node) -> str | None:
    classes = snapshot.default.objects(head, rdf.type)
    return next((kind for kind, class_ in CLASSES.items() if class_ in classes), None)


def joins(snapshot: Snapshot, kind: str | None = None) -> Iterator[Group]:
    """The works, agents and places that have several members, in the order of their URIs."""
    for head in sorted({o for _, _, o in _joins(snapshot).triples(p=dcterms.isReplacedBy)}):
        found = kind_of(snapshot, head)
        if found and kind in (None, found):
            yield group_of(snapshot, head)


def namesakes(snapshot: Snapshot, node: Node) -> list[Node]:
    """The people whom a short or shared name stands for."""
    return _joins(snapshot).objects(snapshot.substitution.head(node), tk.namesake)


def volumes(snapshot: Snapshot, volume_set: Node) -> list[Volume]:
    """In order."""
    graph = _joins(snapshot)
    members = graph.subjects(tk.volumeOf, volume_set)
    # Integers in one notation are in order by length and then by spelling.
    places = {each: graph.value(each, tk.positionInSet) or Node("") for each in members}
    members.sort(key=lambda each: (len(places[each]), places[each]))
    head = snapshot.substitution.head
    return [Volume(head(x), mark) for x in members if (mark := graph.value(x, tk.volumeMark))]


def _joins(snapshot: Snapshot) -> Graph:
    return Graph(snapshot.store, snapshot.joins_graph)
