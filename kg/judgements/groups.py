"""Groups of holders. They are in the graph, so that a release keeps the members that it had."""

from typing import NamedTuple

from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, value_of


class Group(NamedTuple):
    name: str
    node: Node
    members: list[Node]


def all_groups(snapshot: Snapshot) -> list[Group]:
    graph = snapshot.asserted
    return [
        Group(value_of(name), node, graph.objects(node, tk.member))
        for node in graph.subjects(rdf.type, tk.Group)
        for name in graph.objects(node, dcterms.identifier)
    ]
