"""SHACL shapes, the built-in ones and a curator's: which nodes each needs pySHACL to look at."""

from collections.abc import Collection, Iterator
from functools import cache, partial
from pathlib import Path

import pyoxigraph as ox

import ontology
from kg.checking.faults import Case, Fault
from kg.checking.sandbox import Run, here
from kg.checking.scope import Scope
from kg.errors import QueryError
from kg.storage.store import DEFAULT, Graph, Store, to_node
from ontology.namespaces import PREFIXES, owl, rdf, rdfs, sh
from ontology.nodes import Node, Triple, boolean, integer, is_blank, is_iri, is_literal, literal

_BUILT_IN = Path(ontology.__file__).with_name("shapes.ttl")
_SH = f"<{PREFIXES['sh']}"
_TARGETS = (sh.targetClass, sh.targetNode, sh.targetSubjectsOf, sh.targetObjectsOf)
_NO_CONSTRAINT = frozenset(
    (*_TARGETS, sh.message, sh.severity, sh.name, sh.description, sh.order, sh.group, sh.path)
)
# Their values are things of the data, not further parts of a shape.
_NAMING_DATA = frozenset((*_TARGETS, sh.hasValue, sh["class"]))


def is_about_shapes(triple: Triple) -> bool:
    return triple[1].startswith(_SH) or triple[2].startswith(_SH)


@cache
def _built_in() -> Graph:
    store = Store()
    quads = ox.parse(path=_BUILT_IN, format=ox.RdfFormat.TURTLE)
    store.add((to_node(q.subject), to_node(q.predicate), to_node(q.object), DEFAULT) for q in quads)
    return Graph(store)


def shape_faults(
    scope: Scope, focus: Collection[Node] | None = None, run: Run = here
) -> Iterator[Fault]:
    """The faults of every node that a shape targets, or of those in `focus`."""
    data = scope.snapshot.default
    for graph, how in (*([(_built_in(), here)] if scope.built_in else []), (scope.stated, run)):
        for shape in _shapes(graph):
            # A curator switches off a built-in shape as she would her own.
            if any(g.has(shape.node, sh.deactivated, boolean(True)) for g in (graph, data)):
                continue
            targets = shape.targets(data) if focus is None else shape.targets_among(data, focus)
            if suspects := sorted(shape.suspects(data, targets)):
                try:
                    yield from how(scope, partial(_apply, shape.node, shape.definition(), suspects))
                except QueryError as error:
                    yield _not_applied(scope, shape.node, str(error).partition(". ")[0])
    for triple in sorted(set(scope.stated.triples(None, sh.target))) if focus is None else ():
        detail = {"detail": literal("sh:target")}
        yield Fault("warning", [Case("shape-not-applied", None, triple[:1], (triple,), detail)])


def _apply(shape: Node, definition: set[Triple], nodes: list[Node], scope: Scope) -> list[Fault]:
    # Slow to import, and most edits leave it nothing to do.
    from kg.checking.validation import validate

    try:
        return list(validate(scope, shape, definition, nodes))
    # A malformed shape, pattern or query fails in many ways, in pySHACL and in rdflib.
    except Exception as error:
        return [_not_applied(scope, shape, str(error).strip().partition("\n")[0])]


def _not_applied(scope: Scope, shape: Node, why: str) -> Fault:
    facts, detail = tuple(scope.introduction(shape)), {"detail": literal(why)}
    return Fault("error", [Case("shape-not-applied", None, (shape,), facts, detail)])


def _shapes(graph: Graph) -> list["_Shape"]:
    nodes = {s for target in _TARGETS for s, _, _ in graph.triples(None, target)}
    nodes |= {each for each in graph.subjects(rdf.type, sh.NodeShape) if _is_class(graph, each)}
    return [_Shape(graph, node) for node in sorted(nodes)]


def _is_class(graph: Graph, node: Node) -> bool:
    return graph.has(node, rdf.type, rdfs.Class) or graph.has(node, rdf.type, owl.Class)


class _Shape:
    """A shape that has targets."""

    def __init__(self, graph: Graph, node: Node) -> None:
        self.node = node
        self._graph = graph
        classes = graph.objects(node, sh.targetClass) + [node] * _is_class(graph, node)
        self._as_subject = [(rdf.type, each) for each in classes]
        self._subjects_of = graph.objects(node, sh.targetSubjectsOf)
        self._objects_of = graph.objects(node, sh.targetObjectsOf)
        self._named = graph.objects(node, sh.targetNode)

    def targets(self, data: Graph) -> set[Node]:
        return {
            *self._named,
            *(s for p, o in self._as_subject for s, _, _ in data.triples(None, p, o)),
            *(s for p in filter(is_iri, self._subjects_of) for s, _, _ in data.triples(None, p)),
            *(o for p in filter(is_iri, self._objects_of) for _, _, o in data.triples(None, p)),
        }

    def targets_among(self, data: Graph, nodes: Collection[Node]) -> set[Node]:
        return {
            node
            for node in nodes
            if node in self._named
            or any(data.has(node, p, o) for p, o in self._as_subject)
            or any(data.has(node, p) for p in filter(is_iri, self._subjects_of))
            or any(data.has(None, p, node) for p in filter(is_iri, self._objects_of))
        }

    def suspects(self, data: Graph, targets: set[Node]) -> Collection[Node]:
        """Most shapes only ask for some properties. A node that has them all needs no more time."""
        required = self._only_required() if targets else None
        if required is None:
            return targets
        return [node for node in targets if not all(data.has(node, p) for p in required)]

    def _only_required(self) -> list[Node] | None:
        required = []
        for p, part in self._constraints(self.node):
            paths = self._graph.objects(part, sh.path) if p == sh.property else []
            if len(paths) != 1 or not is_iri(paths[0]) or self._graph.has(self.node, sh.path):
                return None
            if self._constraints(part) != [(sh.minCount, integer(1))]:
                return None
            required.append(paths[0])
        # With no constraint of SHACL's own, it may have one of a curator's making.
        return None if self._graph.has(None, rdf.type, sh.ConstraintComponent) else required

    def _constraints(self, node: Node) -> list[tuple[Node, Node]]:
        pairs = {(p, o) for _, p, o in self._graph.triples(node)}
        return sorted((p, o) for p, o in pairs if p.startswith(_SH) and p not in _NO_CONSTRAINT)

    def definition(self) -> set[Triple]:
        """The shape and all that it refers to, without any targets."""
        graph, found = self._graph, set()
        pending = [self.node, *graph.subjects(rdf.type, sh.ConstraintComponent)]
        seen = set(pending)
        for node in pending:
            for s, p, o in graph.triples(node):
                if p in _TARGETS or (p == rdf.type and not o.startswith(_SH)):
                    continue
                found.add((s, p, o))
                if o not in seen and p not in _NAMING_DATA and self._is_part(o):
                    seen.add(o)
                    pending.append(o)
        return found

    def _is_part(self, node: Node) -> bool:
        if is_literal(node) or is_blank(node):
            return is_blank(node)
        return any(map(is_about_shapes, self._graph.triples(node)))
