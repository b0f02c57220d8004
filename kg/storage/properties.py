"""All that is said of a subject, read in one look-up."""

from kg.storage.store import Graph
from ontology.nodes import Node, value_of

Properties = dict[Node, list[Node]]


def properties(graph: Graph, subject: Node) -> Properties:
    """Each property's values are sorted."""
    found: Properties = {}
    for _, predicate, value in sorted(set(graph.triples(subject))):
        found.setdefault(predicate, []).append(value)
    return found


def text_in(said: Properties, predicate: Node) -> str | None:
    return value_of(said[predicate][0]) if predicate in said else None


def number_in(said: Properties, predicate: Node) -> int | None:
    text = text_in(said, predicate) or ""
    return int(text) if text.isdecimal() else None
