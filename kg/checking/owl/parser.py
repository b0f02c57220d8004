"""From triples to axioms, as in the W3C's *Mapping to RDF Graphs*.

The parsers that come with the reasoner pass over what they cannot read. Here each triple becomes
an axiom, is known to have no bearing on logic, or is reported.
"""

from collections.abc import Callable, Iterable, Iterator

from kg.checking.owl import datatypes
from kg.checking.owl.declarations import ANNOTATIONS, CHARACTERISTICS, DATA, OBJECT, kind_of_value
from kg.checking.owl.expressions import BOOLEANS, RESTRICTIONS, Expressions, OutsideError
from kg.checking.owl.model import NOTHING, Axiom, Departure, Expr, expr, is_reserved
from kg.storage.store import Graph
from ontology.namespaces import owl, rdf, rdfs
from ontology.nodes import Node, Triple, is_blank, is_iri, is_literal

_CLASSES = (owl.Class, rdfs.Class, owl.DeprecatedClass)
_PROPERTIES = (owl.ObjectProperty, owl.DatatypeProperty, owl.AnnotationProperty)
_DECLARATIONS = frozenset(
    (
        *_CLASSES,
        *_PROPERTIES,
        *(owl.Ontology, owl.OntologyProperty, owl.DeprecatedProperty, owl.NamedIndividual),
        *(owl.Restriction, owl.DataRange, owl.Axiom, owl.Annotation, owl.AllDifferent),
        *(owl.AllDisjointClasses, owl.AllDisjointProperties, owl.NegativePropertyAssertion),
        *(rdfs.Datatype, rdfs.Resource, rdf.Property, rdf.List),
    )
)
# Read with the axiom that they are part of.
_PARTS = frozenset(
    (
        *RESTRICTIONS,
        *datatypes.FACETS,
        *(owl.onProperty, owl.onClass, owl.onDataRange, owl.onDatatype, owl.withRestrictions),
    )
)
_LISTS_AND_DENIALS = frozenset(
    (rdf.first, rdf.rest, owl.assertionProperty, owl.targetIndividual, owl.targetValue)
)
_WITHOUT_LOGIC = frozenset(
    (
        *ANNOTATIONS,
        *_LISTS_AND_DENIALS,
        *(rdf.value, rdf.reifies, owl.imports, owl.versionIRI),
        *(owl.annotatedSource, owl.annotatedProperty, owl.annotatedTarget),
    )
)
_BETWEEN_CLASSES = {
    rdfs.subClassOf: "SubClassOf",
    owl.equivalentClass: "EquivalentClasses",
    owl.disjointWith: "DisjointClasses",
}
_BETWEEN_PROPERTIES = {
    rdfs.subPropertyOf: "Sub{}PropertyOf",
    owl.equivalentProperty: "Equivalent{}Properties",
    owl.propertyDisjointWith: "Disjoint{}Properties",
}
_SCHEMA_TYPES = frozenset((*CHARACTERISTICS, *_PROPERTIES, owl.Restriction))
_SCHEMA_PREDICATES = frozenset(
    (
        *_BETWEEN_CLASSES,
        *_BETWEEN_PROPERTIES,
        *BOOLEANS,
        *(rdfs.domain, rdfs.range, owl.inverseOf, owl.propertyChainAxiom, owl.hasKey),
        *(owl.disjointUnionOf, owl.members, owl.distinctMembers, owl.sourceIndividual),
        owl.onProperty,
    )
)


def bears_on_schema(triple: Triple) -> bool:
    """Whether the triple's coming or going could change what `Reader.schema` gives."""
    _, p, o = triple
    if p == rdf.type:
        return is_blank(o) or (o in _SCHEMA_TYPES and o != owl.AnnotationProperty)
    return p in _SCHEMA_PREDICATES or p in _PARTS or p in _LISTS_AND_DENIALS


class Reader:
    """Reads the triples of one graph."""

    def __init__(self, graph: Graph) -> None:
        #: What was found outside OWL 2 DL so far.
        self.departures: dict[Departure, None] = {}
        self._graph = graph
        self._parts = Expressions(graph)
        self.declarations = self._parts.declarations
        self._readers: dict[Node, Callable[[Node, Node, Node], Iterable[Expr]]] = {
            rdf.type: self._type,
            **dict.fromkeys(_BETWEEN_CLASSES, self._between_classes),
            **dict.fromkeys(_BETWEEN_PROPERTIES, self._between_properties),
            **dict.fromkeys(BOOLEANS, self._definition),
            **dict.fromkeys(_PARTS, self._part),
            **dict.fromkeys((rdfs.domain, rdfs.range), self._domain_or_range),
            **dict.fromkeys((owl.members, owl.distinctMembers), self._members),
            **dict.fromkeys((owl.sameAs, owl.differentFrom), self._identity),
            owl.inverseOf: self._inverse,
            owl.propertyChainAxiom: self._chain,
            owl.hasKey: self._key,
            owl.disjointUnionOf: self._disjoint_union,
            owl.sourceIndividual: self._denial,
        }

    def schema(self) -> list[Axiom]:
        """Every axiom but the plain facts, found without a pass over the data."""
        graph = self._graph
        roots = {triple for p in _SCHEMA_PREDICATES for triple in graph.triples(None, p)}
        roots |= {triple for o in _SCHEMA_TYPES for triple in graph.triples(None, rdf.type, o)}
        for expression in {s for s, _, _ in roots if is_blank(s)}:
            roots.update(graph.triples(None, rdf.type, expression))
        axioms = self.read(sorted(roots))
        for axiom in axioms:
            self._note_undeclared(axiom)
        return axioms

    def read(self, triples: Iterable[Triple]) -> list[Axiom]:
        axioms, parts = [], self._parts
        for triple in triples:
            parts.read.clear()
            parts.noted.clear()
            try:
                found = list(self._readers.get(triple[1], self._assertion)(*triple))
            except OutsideError as error:
                self.departures[Departure(error.args[0], error.args[1], triple, True)] = None
                continue
            for reason, term in parts.noted:
                self.departures[Departure(reason, term, triple, False)] = None
            axioms += [Axiom(each, (triple, *parts.read)) for each in found]
        return axioms

    def _note_undeclared(self, axiom: Axiom) -> None:
        for part in axiom.expr.parts():
            term = part.node
            if not term or not is_iri(term) or is_reserved(term) or part.kind == "Individual":
                continue
            if part.kind == "Class":
                declared = not set(_CLASSES).isdisjoint(self.declarations.types(term))
            else:
                declared = bool(self.declarations.declared_kinds(term))
            if not declared:
                self.departures[Departure("undeclared", term, axiom.triples[0], False)] = None

    def _assertion(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        if p in _WITHOUT_LOGIC:
            if s == rdf.nil:
                raise OutsideError("reserved", s)
            return
        kinds, kind = self.declarations.kinds(p), kind_of_value(o)
        if not kinds and is_reserved(p):
            raise OutsideError("reserved", p)
        if not kinds or o.startswith("<<"):
            return
        if kind not in kinds:
            raise OutsideError("value-for-thing" if kind == DATA else "thing-for-value", p)
        property, subject = expr(f"{kind}Property", p), self._parts.individual(s)
        yield expr(f"{kind}PropertyAssertion", property, subject, self._parts.value(o, kind))

    def _type(self, s: Node, _: Node, o: Node) -> Iterator[Expr]:
        parts = self._parts
        if o in CHARACTERISTICS:
            for kind in parts.kinds(s) if o == owl.FunctionalProperty else (OBJECT,):
                yield expr(f"{CHARACTERISTICS[o]}{kind}Property", parts.property(s, kind))
        elif o not in _DECLARATIONS:
            yield expr("ClassAssertion", parts.class_expression(o), parts.individual(s))
        elif o == owl.Restriction:
            self._unattached(s)
        elif o in _PROPERTIES:
            if is_reserved(s) and not self.declarations.kinds(s) and s not in ANNOTATIONS:
                raise OutsideError("reserved", s)
            if len(set(_PROPERTIES).intersection(self.declarations.types(s))) > 1:
                parts.noted.append(("two-kinds", s))

    def _unattached(self, expression: Node) -> None:
        """An expression that no axiom uses means nothing, but may be an axiom mistyped."""
        if not is_blank(expression):
            raise OutsideError("named-expression", expression)
        if not self._graph.has(None, None, expression):
            kind = DATA if self.declarations.is_data_range(expression) else OBJECT
            self._parts.range(expression, kind)

    def _part(self, s: Node, p: Node, _: Node) -> Iterable[Expr]:
        if not is_blank(s):
            raise OutsideError("named-expression", s)
        return ()

    def _definition(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        if is_blank(s):
            self._unattached(s)
        else:
            named = self._parts.class_expression(s)
            yield expr("EquivalentClasses", (named, self._parts.boolean(p, o, OBJECT)))

    def _between_classes(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        if p == owl.equivalentClass and self.declarations.is_data_range(s) and not is_reserved(s):
            self._parts.data_range(s)
        elif (p, o) != (rdfs.subClassOf, rdfs.Resource):
            pair = self._parts.class_expression(s), self._parts.class_expression(o)
            yield Expr(_BETWEEN_CLASSES[p], pair if p == rdfs.subClassOf else (pair,))

    def _between_properties(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        parts, declarations = self._parts, self.declarations
        if p == rdfs.subPropertyOf and declarations.is_annotation(o) and not declarations.kinds(o):
            if declarations.declared_kinds(s):
                parts.noted.append(("under-annotation", s))
            return
        kinds = [kind for kind in parts.kinds(s) if kind in parts.kinds(o)]
        for kind in kinds or parts.kinds(s):
            pair = parts.property(s, kind), parts.property(o, kind)
            yield Expr(_BETWEEN_PROPERTIES[p].format(kind), pair if "sub" in p else (pair,))

    def _domain_or_range(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        parts = self._parts
        if o == rdfs.Resource or (
            self.declarations.is_annotation(s) and not self.declarations.kinds(s)
        ):
            return
        kinds = parts.kinds(s)
        if p == rdfs.domain:
            for kind in kinds:
                domain = parts.class_expression(o)
                yield expr(f"{kind}PropertyDomain", parts.property(s, kind), domain)
        else:
            kind = DATA if DATA in kinds and self.declarations.is_data_range(o) else kinds[0]
            yield expr(f"{kind}PropertyRange", parts.property(s, kind), parts.range(o, kind))

    def _inverse(self, s: Node, _: Node, o: Node) -> Iterator[Expr]:
        if not is_blank(s):
            pair = (self._parts.property(each, OBJECT) for each in (s, o))
            yield expr("InverseObjectProperties", *pair)

    def _chain(self, s: Node, _: Node, o: Node) -> Iterator[Expr]:
        links = self._parts.each(o, lambda link: self._parts.property(link, OBJECT))
        if len(links) < 2:
            raise OutsideError("missing-part", rdf.first)
        yield expr("SubPropertyChainOf", links, self._parts.property(s, OBJECT))

    def _key(self, s: Node, _: Node, o: Node) -> Iterator[Expr]:
        parts = self._parts
        keys = parts.each(o, lambda key: parts.property(key, parts.kinds(key)[0]))
        if not keys:
            raise OutsideError("missing-part", rdf.first)
        yield expr("HasKey", parts.class_expression(s), keys)

    def _disjoint_union(self, s: Node, _: Node, o: Node) -> Iterator[Expr]:
        parts = self._parts
        whole, members = parts.class_expression(s), parts.each(o, parts.class_expression)
        union = expr("ObjectUnionOf", members) if members else NOTHING
        yield expr("EquivalentClasses", (whole, union))
        if len(members) > 1:
            yield expr("DisjointClasses", members)

    def _members(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        parts, types = self._parts, self.declarations.types(s)
        if len(members := parts.members(o)) < 2:
            return
        if owl.AllDisjointClasses in types:
            yield expr("DisjointClasses", tuple(map(parts.class_expression, members)))
        elif owl.AllDisjointProperties in types:
            kind = parts.kinds(members[0])[0]
            yield expr(f"Disjoint{kind}Properties", tuple(parts.property(m, kind) for m in members))
        elif owl.AllDifferent in types or p == owl.distinctMembers:
            yield expr("DifferentIndividuals", tuple(map(parts.individual, members)))
        else:
            raise OutsideError("missing-part", rdf.type)

    def _identity(self, s: Node, p: Node, o: Node) -> Iterator[Expr]:
        if is_literal(o):
            raise OutsideError("value-for-thing", p)
        pair = self._parts.individual(s), self._parts.individual(o)
        yield expr("SameIndividual" if p == owl.sameAs else "DifferentIndividuals", pair)

    def _denial(self, s: Node, _: Node, o: Node) -> Iterator[Expr]:
        parts = self._parts
        kind = DATA if owl.targetValue in parts.describe(s) else OBJECT
        target = parts.one(s, owl.targetValue if kind == DATA else owl.targetIndividual)
        yield expr(
            f"Negative{kind}PropertyAssertion",
            parts.property(parts.one(s, owl.assertionProperty), kind),
            parts.individual(o),
            parts.value(target, kind),
        )
