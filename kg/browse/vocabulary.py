"""The ontology as documentation, and the terms that a query may use."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import pyoxigraph as ox

import ontology
from kg.browse.provenance import opening_of
from kg.cache.memory import lagging
from kg.storage.revision import Snapshot
from kg.storage.store import to_node
from ontology.namespaces import PREFIXES, owl, rdf, rdfs, skos
from ontology.nodes import Node, is_blank, is_iri, value_of

_PROPERTIES = (owl.ObjectProperty, owl.DatatypeProperty, owl.AnnotationProperty, rdf.Property)
_CLASSES = (owl.Class, rdfs.Class)
_AXIOMS = (
    *(rdf.type, rdfs.subClassOf, rdfs.subPropertyOf),
    *(rdfs.domain, rdfs.range, owl.inverseOf, owl.disjointWith),
)
_SOURCES_OF_A_KIND = 5


class Term(NamedTuple):
    node: Node
    #: What follows `tk:`.
    name: str
    #: `class`, `property` or `value`.
    kind: str
    labels: list[Node]
    definitions: list[Node]
    axioms: dict[Node, list[Node]]


@cache
def module_names() -> dict[Node, str]:
    """The module that declares each term, in the order in which they are written."""
    found: dict[Node, str] = {}
    for path in ontology.MODULES:
        for quad in ox.parse(path=path):
            if to_node(quad.predicate) == skos.definition:
                found.setdefault(to_node(quad.subject), path.stem)
    return found


@lagging(1)
def documented(snapshot: Snapshot, _: None) -> dict[Node, Term]:
    """The revision's own `tk:` terms, which for a release are those that it was made with."""
    graph, namespace = snapshot.default, PREFIXES["tk"]
    kinds = {"class": _CLASSES, "property": _PROPERTIES, "value": (owl.NamedIndividual,)}
    terms = {
        node: Term(
            node,
            value_of(node).removeprefix(namespace),
            kind,
            graph.objects(node, rdfs.label),
            graph.objects(node, skos.definition),
            {each: values for each in _AXIOMS if (values := _values(snapshot, node, each))},
        )
        for kind, classes in kinds.items()
        for node in _declared(snapshot, classes)
        if value_of(node).startswith(namespace)
    }
    return {node: terms[node] for node in (*module_names(), *terms) if node in terms}


@lagging(1)
def usable(snapshot: Snapshot, _: None) -> tuple[list[Node], list[Node]]:
    """The classes and properties that are declared, or are used near the start of a source."""
    classes, properties = (set(_declared(snapshot, each)) for each in (_CLASSES, _PROPERTIES))
    by_kind: dict[str, int] = {}
    for source in snapshot.sources.values():
        by_kind[source.kind] = by_kind.get(source.kind, 0) + 1
        if by_kind[source.kind] <= _SOURCES_OF_A_KIND:
            for _s, p, o, _graph in opening_of(snapshot, source):
                properties.add(p)
                classes.update([o] if p == rdf.type and is_iri(o) else ())
    return sorted(classes), sorted(properties)


def _declared(snapshot: Snapshot, classes: tuple[Node, ...]) -> list[Node]:
    found = {term for each in classes for term in snapshot.default.subjects(rdf.type, each)}
    return sorted(filter(is_iri, found))


def _values(snapshot: Snapshot, term: Node, axiom: Node) -> list[Node]:
    values = (x for each in snapshot.default.objects(term, axiom) for x in _members(snapshot, each))
    return [each for each in values if not value_of(each).startswith(PREFIXES["owl"])]


def _members(snapshot: Snapshot, value: Node) -> Iterator[Node]:
    """A named class, or the classes of a union."""
    graph = snapshot.default
    if not is_blank(value):
        yield value
    cell, seen = graph.value(value, owl.unionOf), set()
    while cell and cell not in seen and (member := graph.value(cell, rdf.first)):
        yield member
        seen.add(cell)
        cell = graph.value(cell, rdf.rest)
