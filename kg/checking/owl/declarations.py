"""Whether a property links things or gives values: as declared, or else as it is used.

A reasoner takes an undeclared property for an annotation, and says nothing of its clashes.
"""

from itertools import islice

from kg.checking.owl.datatypes import KNOWN
from kg.checking.owl.model import is_reserved
from kg.storage.store import Graph
from ontology.namespaces import owl, rdf, rdfs
from ontology.nodes import Node, is_iri, is_literal

#: As they begin the names of OWL's constructs.
OBJECT, DATA = "Object", "Data"

CHARACTERISTICS = {
    owl[f"{name}Property"]: name
    for name in (
        *("Functional", "InverseFunctional", "Symmetric", "Asymmetric"),
        *("Reflexive", "Irreflexive", "Transitive"),
    )
}
ANNOTATIONS = frozenset(
    (
        *(rdfs[name] for name in ("label", "comment", "seeAlso", "isDefinedBy")),
        *(owl[name] for name in ("deprecated", "versionInfo", "priorVersion")),
        *(owl[name] for name in ("backwardCompatibleWith", "incompatibleWith")),
    )
)

_BUILT_IN = {
    owl.topObjectProperty: (OBJECT,),
    owl.bottomObjectProperty: (OBJECT,),
    owl.topDataProperty: (DATA,),
    owl.bottomDataProperty: (DATA,),
}
_DECLARED = {owl.ObjectProperty: OBJECT, owl.DatatypeProperty: DATA}
_OF_ONE_KIND = (rdfs.subPropertyOf, owl.equivalentProperty, owl.propertyDisjointWith)
_FILLERS = (owl.someValuesFrom, owl.allValuesFrom, owl.onClass, owl.onDataRange)
_VALUES_SAMPLED = 1000


class Declarations:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._types: dict[Node, list[Node]] = {}
        self._kinds: dict[Node, tuple[str, ...]] = dict(_BUILT_IN)

    def types(self, term: Node) -> list[Node]:
        if term not in self._types:
            self._types[term] = self._graph.objects(term, rdf.type)
        return self._types[term]

    def declared_kinds(self, property: Node) -> tuple[str, ...]:
        types = self.types(property)
        declared = tuple(kind for type, kind in _DECLARED.items() if type in types)
        return _BUILT_IN.get(property, declared)

    def is_annotation(self, property: Node) -> bool:
        types = self.types(property)
        return property in ANNOTATIONS or not {
            owl.AnnotationProperty,
            owl.OntologyProperty,
        }.isdisjoint(types)

    def kinds(self, property: Node) -> tuple[str, ...]:
        """Empty for a property with no bearing on logic; both kinds for one used both ways."""
        if property not in self._kinds:
            self._kinds[property] = self.declared_kinds(property) or self._by_use(property)
        return self._kinds[property]

    def is_data_range(self, node: Node) -> bool:
        if node in KNOWN or (is_reserved(node) and "XMLSchema#" in node):
            return True
        if not {rdfs.Datatype, owl.DataRange}.isdisjoint(self.types(node)):
            return True
        return any(self._graph.has(node, p) for p in (owl.onDatatype, owl.datatypeComplementOf))

    def _by_use(self, property: Node) -> tuple[str, ...]:
        if not is_iri(property):
            return (OBJECT,)
        if is_reserved(property) or not self._is_constrained(property):
            return ()
        family = self._family(property)
        for hints in (self.declared_kinds, self._kinds_in_axioms, self._kinds_of_values):
            if found := {kind for member in family for kind in hints(member)}:
                return tuple(kind for kind in (OBJECT, DATA) if kind in found)
        return (OBJECT,)

    def _is_constrained(self, property: Node) -> bool:
        if not CHARACTERISTICS.keys().isdisjoint(self.types(property)):
            return True
        if self.is_annotation(property):
            return self._graph.has(None, owl.onProperty, property)
        uses = (*self._graph.triples(property), *self._graph.triples(None, None, property))
        return any(is_reserved(p) and p != rdf.type and p not in ANNOTATIONS for _, p, _ in uses)

    def _family(self, property: Node) -> set[Node]:
        family, frontier = {property}, {property}
        while frontier:
            frontier = {
                other
                for member in frontier
                for p in _OF_ONE_KIND
                for other in (*self._graph.objects(member, p), *self._graph.subjects(p, member))
                if other not in family and not self.is_annotation(other)
            }
            family |= frontier
        return family

    def _kinds_in_axioms(self, property: Node) -> tuple[str, ...]:
        graph = self._graph
        links_things = (
            any(t in CHARACTERISTICS and t != owl.FunctionalProperty for t in self.types(property))
            or graph.has(property, owl.inverseOf)
            or graph.has(None, owl.inverseOf, property)
            or graph.has(property, owl.propertyChainAxiom)
        )
        kinds = [OBJECT] if links_things else []
        ranges = [each for each in graph.objects(property, rdfs.range) if each != rdfs.Resource]
        for restriction in graph.subjects(owl.onProperty, property):
            ranges += [o for p in _FILLERS for o in graph.objects(restriction, p)]
            kinds += map(kind_of_value, graph.objects(restriction, owl.hasValue))
        return (*kinds, *(DATA if self.is_data_range(each) else OBJECT for each in ranges))

    def _kinds_of_values(self, property: Node) -> tuple[str, ...]:
        triples = islice(self._graph.triples(None, property), _VALUES_SAMPLED)
        return tuple(kind_of_value(o) for _, _, o in triples)


def kind_of_value(node: Node) -> str:
    return DATA if is_literal(node) else OBJECT
