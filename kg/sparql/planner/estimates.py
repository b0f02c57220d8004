"""How many rows a triple pattern has: from the statistics, and by counting for its constants."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.sparql.planner.patterns import Triple
from kg.storage.revision import Snapshot
from kg.storage.statistics import Statistics, Usage, count_of, read_statistics, usage_of
from ontology.namespaces import rdf
from ontology.nodes import Node

_MOST_COUNTED = 10_000
# What `+` or `*` is taken to multiply a path's rows by.
_CLOSURE = 3


class Estimate(NamedTuple):
    """With its variables unbound: the rows, and the distinct values at each end."""

    rows: float
    subjects: float
    objects: float


def estimate(snapshot: Snapshot, triple: Triple, resolve: Callable[[str], Node]) -> Estimate:
    """`resolve` gives a constant in full. The figures are rounded, so that plans can be shared."""
    return _estimate(snapshot, (triple, resolve(triple.object), *map(resolve, triple.predicates)))


@remembered(4096)
def _estimate(snapshot: Snapshot, key: tuple[Triple, Node, *tuple[Node, ...]]) -> Estimate:
    triple, value, *predicates = key
    everything = max(snapshot.header.statements, _MOST_COUNTED)
    if is_open := triple.predicates[0].startswith("?") or "!" in triple.operators:
        rows, subjects, objects = Usage(everything, everything / 8, everything / 4)
    else:
        usages = [_usage(snapshot, each) for each in predicates]
        rows, subjects, objects = map(sum, zip(*usages, strict=True))
    if {"*", "+"} & set(triple.operators):
        rows *= _CLOSURE
    if {"*", "?"} & set(triple.operators):
        # Every node is a path of no length to itself.
        rows, subjects, objects = (each + everything / 4 for each in (rows, subjects, objects))
    if not triple.subject.startswith("?"):
        rows = objects = rows / subjects if triple.object.startswith("?") else 1
    elif not triple.object.startswith("?"):
        rows /= objects
        if not triple.operators:
            rows = _matches(snapshot, (Node("?p") if is_open else predicates[0], value))
        elif not is_open:
            rows = max(rows, sum(_matches(snapshot, (each, value)) for each in predicates))
        subjects = rows
    return Estimate(*map(_rounded, (rows, subjects, objects)))


def _rounded(number: float) -> float:
    """To a quarter of a power of two, or for a few rows to a whole power."""
    steps = 4 if number > 100 else 1
    return float(2 ** (round(math.log2(max(number, 1)) * steps) / steps))


@remembered(1)
def _statistics(snapshot: Snapshot, _: None) -> Statistics:
    return read_statistics(snapshot)


@remembered(1024)
def _usage(snapshot: Snapshot, predicate: Node) -> Usage:
    # A constant that cannot be read is for Oxigraph to report.
    with suppress(SyntaxError, ValueError):
        known = _statistics(snapshot, None).predicates.get(predicate)
        return known or usage_of(snapshot.store, predicate)
    return Usage(0, 1, 1)


@remembered(4096)
def _matches(snapshot: Snapshot, pair: tuple[Node, Node]) -> float:
    predicate, value = pair
    if predicate == rdf.type and (known := _statistics(snapshot, None).classes.get(value)):
        return known
    with suppress(SyntaxError, ValueError):
        pattern = f"SELECT ?s {{ ?s {predicate} {value} }} LIMIT {_MOST_COUNTED}"
        if (rows := count_of(snapshot.store, pattern)) < _MOST_COUNTED or predicate == "?p":
            return rows
        return math.sqrt(rows * max(rows, _usage(snapshot, predicate).triples))
    return 0
