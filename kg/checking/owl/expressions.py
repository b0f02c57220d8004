"""Reads class expressions, data ranges, properties and lists out of a graph."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from kg.checking.owl import datatypes
from kg.checking.owl.declarations import DATA, OBJECT, Declarations, kind_of_value
from kg.checking.owl.model import NOTHING, THING, Expr, expr, is_reserved
from kg.storage.store import Graph
from ontology.namespaces import owl, rdf, rdfs
from ontology.nodes import Node, Triple, datatype_of, is_blank, is_iri, is_literal, value_of

BOOLEANS = {
    owl.unionOf: "UnionOf",
    owl.intersectionOf: "IntersectionOf",
    owl.oneOf: "OneOf",
    owl.complementOf: "ComplementOf",
    owl.datatypeComplementOf: "ComplementOf",
}
RESTRICTIONS = {
    owl.someValuesFrom: "SomeValuesFrom",
    owl.allValuesFrom: "AllValuesFrom",
    owl.hasValue: "HasValue",
    owl.hasSelf: "HasSelf",
    owl.cardinality: "ExactCardinality",
    owl.minCardinality: "MinCardinality",
    owl.maxCardinality: "MaxCardinality",
    owl.qualifiedCardinality: "ExactCardinality",
    owl.minQualifiedCardinality: "MinCardinality",
    owl.maxQualifiedCardinality: "MaxCardinality",
}

_ANY_VALUE = expr("Datatype", rdfs.Literal)
_MAX_DEPTH = 50
_MAX_CARDINALITY = 2**31 - 1


class OutsideError(Exception):
    """A statement has no reading in OWL 2 DL. The arguments are a reason and the term at fault."""


class Expressions:
    """Each method raises `OutsideError` if its node is not what is asked for."""

    def __init__(self, graph: Graph) -> None:
        self.declarations = Declarations(graph)
        #: The triples that have been read, and the reasons and terms of lesser departures from
        #: OWL 2 DL. The caller empties both.
        self.read: list[Triple] = []
        self.noted: list[tuple[str, Node]] = []
        self._graph = graph
        self._descriptions: dict[Node, dict[Node, list[Node]]] = {}
        self._open: list[Node] = []

    def describe(self, node: Node) -> dict[Node, list[Node]]:
        if node not in self._descriptions:
            values = defaultdict(list)
            for _, p, o in sorted(set(self._graph.triples(node))):
                values[p].append(o)
            self._descriptions[node] = dict(values)
        return self._descriptions[node]

    def one(self, node: Node, predicate: Node) -> Node:
        values = self.describe(node).get(predicate, ())
        if len(values) != 1:
            raise OutsideError("repeated-part" if values else "missing-part", predicate)
        self.read.append((node, predicate, values[0]))
        return values[0]

    def members(self, head: Node) -> list[Node]:
        members, seen = [], set()
        while head != rdf.nil:
            if head in seen:
                raise OutsideError("circular", rdf.rest)
            seen.add(head)
            members.append(self.one(head, rdf.first))
            head = self.one(head, rdf.rest)
        return members

    def each(self, head: Node, read: Callable[[Node], Expr]) -> tuple[Expr, ...]:
        return tuple(map(read, self.members(head)))

    def individual(self, node: Node) -> Expr:
        if is_literal(node):
            raise OutsideError("not-a-thing", node)
        if is_reserved(node) and node != rdf.nil:
            raise OutsideError("reserved", node)
        return expr("Individual", node)

    def literal(self, node: Node) -> Expr:
        if not is_literal(node):
            raise OutsideError("not-a-value", node)
        if not datatypes.value(node):
            raise OutsideError("ill-formed", node)
        if (datatype := datatype_of(node)) and datatype not in datatypes.KNOWN:
            self.noted.append(("foreign-datatype", datatype))
        return expr("Literal", node)

    def value(self, node: Node, kind: str) -> Expr:
        return self.literal(node) if kind == DATA else self.individual(node)

    def kinds(self, node: Node) -> tuple[str, ...]:
        """Of a property that an axiom needs to be more than an annotation."""
        if is_literal(node):
            raise OutsideError("not-a-thing", node)
        if kinds := self.declarations.kinds(node):
            return kinds
        raise OutsideError("reserved" if is_reserved(node) else "annotation", node)

    def property(self, node: Node, kind: str) -> Expr:
        if kind not in self.kinds(node):
            raise OutsideError("wrong-kind", node)
        if is_iri(node):
            return expr(f"{kind}Property", node)
        with self._inside(node):
            inner = self.property(self.one(node, owl.inverseOf), OBJECT)
        return expr("ObjectInverseOf", inner) if inner.node else inner.args[0]

    def range(self, node: Node, kind: str) -> Expr:
        return self.data_range(node) if kind == DATA else self.class_expression(node)

    def class_expression(self, node: Node) -> Expr:
        if is_blank(node):
            with self._inside(node):
                return self._compound(node, OBJECT)
        if not is_iri(node):
            raise OutsideError("not-a-thing", node)
        if self.declarations.is_data_range(node):
            raise OutsideError("wrong-kind", node)
        if is_reserved(node) and node not in (owl.Thing, owl.Nothing):
            raise OutsideError("reserved", node)
        return expr("Class", node)

    def data_range(self, node: Node) -> Expr:
        if node in datatypes.KNOWN:
            return expr("Datatype", node)
        if is_literal(node):
            raise OutsideError("not-a-thing", node)
        with self._inside(node):
            if is_blank(node):
                return self._compound(node, DATA)
            if not self.declarations.is_data_range(node):
                raise OutsideError("wrong-kind", node)
            # A defined datatype is only a name for its definition.
            if owl.equivalentClass in self.describe(node):
                return self.data_range(self.one(node, owl.equivalentClass))
            raise OutsideError("unknown-datatype", node)

    def boolean(self, predicate: Node, operand: Node, kind: str) -> Expr:
        name = BOOLEANS[predicate]
        if name == "ComplementOf":
            return expr(kind + name, self.range(operand, kind))
        read = self.value if name == "OneOf" else self.range
        operands = tuple(dict.fromkeys(read(each, kind) for each in self.members(operand)))
        if len(operands) == 1 and name != "OneOf":
            return operands[0]
        if operands:
            return expr(kind + name, operands)
        if kind == DATA:
            raise OutsideError("missing-part", rdf.first)
        return THING if name == "IntersectionOf" else NOTHING

    def _compound(self, node: Node, kind: str) -> Expr:
        described = self.describe(node)
        forms = [p for p in (*BOOLEANS, *RESTRICTIONS, owl.onDatatype) if p in described]
        if len(forms) > 1:
            raise OutsideError("repeated-part", forms[1])
        if not forms:
            if kind == DATA or owl.onProperty in described:
                raise OutsideError("missing-part", owl.someValuesFrom)
            if owl.Restriction in described.get(rdf.type, ()):
                raise OutsideError("missing-part", owl.onProperty)
            self.noted.append(("nameless-class", owl.Class))
            return expr("Class", node)
        if forms[0] in BOOLEANS:
            return self.boolean(forms[0], self.one(node, forms[0]), kind)
        if (forms[0] == owl.onDatatype) != (kind == DATA):
            raise OutsideError("wrong-kind", forms[0])
        return self._facets(node) if kind == DATA else self._restriction(node, forms[0])

    def _restriction(self, node: Node, form: Node) -> Expr:
        name, on, filler = RESTRICTIONS[form], self.one(node, owl.onProperty), self.one(node, form)
        kinds = self.kinds(on)
        if name == "HasSelf":
            return expr("ObjectHasSelf", self.property(on, OBJECT))
        if name == "HasValue":
            kind = kind_of_value(filler)
            return expr(kind + name, self.property(on, kind), self.value(filler, kind))
        if name.endswith("ValuesFrom"):
            is_data = self.declarations.is_data_range(filler)
            kind = DATA if is_data and DATA in kinds else kinds[0]
            return expr(kind + name, self.property(on, kind), self.range(filler, kind))
        number = value_of(filler).strip().removeprefix("+")
        if not (number.isdecimal() and len(number) < 20 and int(number) <= _MAX_CARDINALITY):
            raise OutsideError("not-a-count", filler)
        if "ualified" in form:
            kind = DATA if owl.onDataRange in self.describe(node) else OBJECT
            of = self.range(self.one(node, owl.onDataRange if kind == DATA else owl.onClass), kind)
        elif {owl.onClass, owl.onDataRange} & self.describe(node).keys():
            raise OutsideError("missing-part", owl.qualifiedCardinality)
        else:
            kind, of = kinds[0], _ANY_VALUE if kinds[0] == DATA else THING
        return expr(kind + name, int(number), self.property(on, kind), of)

    def _facets(self, node: Node) -> Expr:
        datatype = self.one(node, owl.onDatatype)
        if datatype not in datatypes.KNOWN - {*datatypes.OPAQUE, rdf.langString, rdfs.Literal}:
            raise OutsideError("unknown-datatype", datatype)
        facets = []
        for each in self.members(self.one(node, owl.withRestrictions)):
            names = sorted(self.describe(each).keys() & datatypes.FACETS)
            if not names:
                raise OutsideError("missing-part", owl.withRestrictions)
            facets += [expr("FacetRestriction", p, self.literal(self.one(each, p))) for p in names]
        if not facets:
            return expr("Datatype", datatype)
        return expr("DatatypeRestriction", expr("Datatype", datatype), tuple(facets))

    @contextmanager
    def _inside(self, node: Node) -> Iterator[None]:
        if node in self._open or len(self._open) >= _MAX_DEPTH:
            raise OutsideError("circular", node)
        self._open.append(node)
        try:
            yield
        finally:
            self._open.pop()
