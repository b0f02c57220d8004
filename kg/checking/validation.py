"""Runs pySHACL on chosen nodes. It reads the store as it goes, so no data is copied for it."""

import datetime
import logging
import re
from calendar import monthrange
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import pyshacl
import rdflib
from rdflib.namespace import SH
from rdflib.plugins.sparql import prepareQuery
from rdflib.store import Store as RdflibStore

from kg.checking.faults import Case, Fault, Severity, Template, by_cause
from kg.checking.scope import Scope
from kg.storage.store import DEFAULT, Graph, Store
from ontology.namespaces import PREFIXES, sh, xsd
from ontology.nodes import (
    Node,
    Triple,
    datatype_of,
    is_blank,
    is_iri,
    is_literal,
    language_of,
    literal,
    typed,
    value_of,
)

# rdflib logs a traceback for each literal that Python has no value for. The check reports those.
logging.getLogger("rdflib.term").addFilter(lambda record: "Failed to convert" not in record.msg)

_NODES_AT_ONCE = 2000
_CALENDAR_PARTS: dict[Node | None, int] = {xsd.gYear: 1, xsd.gYearMonth: 2, xsd.date: 3}
_CALENDAR_VALUE = re.compile(
    r"(-?[0-9]{4,9})(?:-([0-9]{2})(?:-([0-9]{2}))?)?(?:Z|[+-][0-9]{2}:[0-9]{2})?"
)
_SEVERITIES: dict[Node, Severity] = {sh.Warning: "warning", sh.Info: "note"}


def validate(
    scope: Scope, shape: Node, definition: set[Triple], nodes: Sequence[Node]
) -> Iterator[Fault]:
    parts = Store()
    parts.add((*triple, DEFAULT) for triple in definition)
    cases: list[Case] = []
    for start in range(0, len(nodes), _NODES_AT_ONCE):
        report = _report(scope, shape, definition, nodes[start : start + _NODES_AT_ONCE])
        cases += [_case(scope, shape, report, each) for each in report.objects(None, SH.result)]
    for group in by_cause(cases):
        source = group[0].values["shape"]
        messages = _by_language(Graph(parts), source, sh.message)
        if any("{" not in each for each in messages.values()) or not messages:
            messages = {
                k: f"{{resource}}: {v}" for k, v in (messages or {"en": "{detail}"}).items()
            }
        severity = _SEVERITIES.get(group[0].values["severity"], "error")
        remedy = _by_language(Graph(parts), source, sh.description)
        yield Fault(
            severity, [_comparable(each) for each in group], message=messages, remedy=remedy
        )


def _report(
    scope: Scope, shape: Node, definition: set[Triple], nodes: Sequence[Node]
) -> rdflib.Graph:
    shapes = rdflib.Graph(bind_namespaces="none")
    for s, p, o in (*definition, *((shape, sh.targetNode, node) for node in nodes)):
        shapes.add((_term(s), _term(p), _term(o)))
    data = rdflib.Graph(_View(scope.snapshot.default), bind_namespaces="none")
    for prefix, namespace in PREFIXES.items():
        shapes.bind(prefix, namespace)
        data.bind(prefix, namespace)
    _, report, _ = pyshacl.validate(data, shacl_graph=shapes, inplace=True)
    if isinstance(report, Exception):
        raise report
    assert isinstance(report, rdflib.Graph)
    return report


def _case(scope: Scope, shape: Node, report: rdflib.Graph, result: rdflib.term.Node) -> Case:
    fields = {
        "this": SH.focusNode,
        "path": SH.resultPath,
        "value": SH.value,
        "shape": SH.sourceShape,
        "constraint": SH.sourceConstraintComponent,
        "severity": SH.resultSeverity,
        "detail": SH.resultMessage,
    }
    terms = {name: report.value(result, predicate) for name, predicate in fields.items()}
    values = {name: _node(term) for name, term in terms.items() if term is not None}
    focus, path, value = values["this"], values.get("path"), values.get("value")
    facts = (
        list(scope.snapshot.default.triples(focus, path, value)) if path and is_iri(path) else []
    )
    named = values["shape"] if is_iri(values["shape"]) else shape
    rule = f"shape/{re.split('[#/]', value_of(named))[-1]}" if is_iri(named) else "shape"
    cause = values["shape"], values["constraint"]
    return Case(rule, cause, (focus,), tuple(facts[:5] or scope.introduction(focus)), values)


def _comparable(case: Case) -> Case:
    """Without the blank nodes of the shape, which are renamed when its file is edited."""
    values = {k: v for k, v in case.values.items() if k not in ("shape", "path") or is_iri(v)}
    return Case(case.rule, case.cause, case.resources, case.facts, values)


def _by_language(graph: Graph, shape: Node, predicate: Node) -> Template:
    texts = graph.objects(shape, predicate)
    return {(language_of(each) or "en").partition("-")[0]: value_of(each) for each in texts}


class _View(RdflibStore):
    """A graph of ours as a read-only store of rdflib's."""

    # pySHACL wraps what it is given in a dataset, which asks for these.
    context_aware = graph_aware = True

    def __init__(self, graph: Graph) -> None:
        super().__init__()
        self._graph = graph
        self._namespaces: dict[str, rdflib.URIRef] = {}

    def triples(self, triple_pattern: Any, context: Any = None) -> Iterator[Any]:
        s, p, o = (None if term is None else _node(term) for term in triple_pattern)
        if p is None or is_iri(p):
            for found in self._graph.triples(s, p, o):
                # rdflib has no triple terms.
                if not found[2].startswith("<<"):
                    yield tuple(map(_term, found)), iter(())

    def add_graph(self, graph: rdflib.Graph) -> None:
        """There is only the one."""

    def __len__(self, context: Any = None) -> int:
        """Only ever asked to tell a graph from an empty one."""
        return int(self._graph.has())

    def query(self, query: Any, initNs: Any, *_: Any, **__: Any) -> Any:  # noqa: N803
        if isinstance(query, str):
            _require_local(query, tuple(initNs.items()))
        # This tells rdflib to evaluate it.
        raise NotImplementedError

    def bind(self, prefix: str, namespace: rdflib.URIRef, override: bool = True) -> None:
        self._namespaces[prefix] = namespace

    def namespace(self, prefix: str) -> rdflib.URIRef | None:
        return self._namespaces.get(prefix)

    def prefix(self, namespace: rdflib.URIRef) -> str | None:
        return next((name for name, each in self._namespaces.items() if each == namespace), None)

    def namespaces(self) -> Iterator[tuple[str, rdflib.URIRef]]:
        yield from self._namespaces.items()


@lru_cache(maxsize=64)
def _require_local(query: str, prefixes: tuple[tuple[str, str], ...]) -> None:
    algebra = prepareQuery(query, initNs=dict(prefixes)).algebra
    if algebra.datasetClause or "ServiceGraphPattern" in repr(algebra):
        raise ValueError("a shape's query cannot use SERVICE or FROM")


def _position(text: str, datatype: Node | None) -> tuple[int, ...] | None:
    """The year, month and day of a valid date, as far as it has them."""
    parts = _CALENDAR_PARTS.get(datatype)
    match = _CALENDAR_VALUE.fullmatch(text) if parts else None
    if not match or len(found := [int(each) for each in match.groups() if each]) != parts:
        return None
    year, month, day = (*found, 1, 1)[:3]
    # The calendar repeats every 400 years.
    return (
        tuple(found)
        if 1 <= month <= 12 and 1 <= day <= monthrange(year % 400 + 400, month)[1]
        else None
    )


class _CalendarValue(rdflib.Literal):
    """rdflib cannot put years or months in order, and takes a date BC for an invalid one."""

    @property
    def value(self) -> Any:
        # pySHACL asks only whether the value of an xsd:date is a date.
        return super().value or datetime.date.min

    @property
    def ill_typed(self) -> bool:
        return False

    def eq(self, other: Any) -> bool:
        return self._compare(other) == 0 if self._is_like(other) else super().eq(other)

    def __gt__(self, other: Any) -> bool:
        return self._compare(other) > 0 if self._is_like(other) else super().__gt__(other)

    def __lt__(self, other: Any) -> bool:
        return self._compare(other) < 0 if self._is_like(other) else super().__lt__(other)

    def _is_like(self, other: Any) -> bool:
        return isinstance(other, _CalendarValue) and other.datatype == self.datatype

    def _compare(self, other: Any) -> int:
        own, theirs = (_position(str(x), Node(f"<{x.datatype}>")) or () for x in (self, other))
        return (own > theirs) - (own < theirs)


def _term(node: Node) -> rdflib.term.Node:
    if is_literal(node):
        datatype = datatype_of(node)
        name = value_of(datatype) if datatype else None
        kind = _CalendarValue if _position(value_of(node), datatype) else rdflib.Literal
        return kind(value_of(node), language_of(node), name, normalize=False)
    return rdflib.BNode(node[2:]) if is_blank(node) else rdflib.URIRef(value_of(node))


def _node(term: rdflib.term.Node) -> Node:
    if isinstance(term, rdflib.Literal):
        if term.datatype:
            return typed(str(term), Node(f"<{term.datatype}>"))
        return literal(str(term), term.language)
    return Node(f"_:{term}" if isinstance(term, rdflib.BNode) else f"<{term}>")
