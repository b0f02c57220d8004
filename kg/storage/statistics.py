"""How much the default graph holds of each predicate and class, for the query planner.

The figures only steer a plan, so a revision inherits them until the site has grown or shrunk.
"""

from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from kg.storage.disk import read_json, write_json
from kg.storage.revision import Snapshot
from kg.storage.store import DEFAULT, Store
from ontology.namespaces import rdf
from ontology.nodes import Node, value_of

_FILE = "statistics.json"
# A smaller site is measured as it is asked, in a few milliseconds for each predicate.
_KEPT_FROM_STATEMENTS = 100_000
_DRIFT = 0.1
_PREDICATES, _CLASSES = "?s ?x ?o", f"?s {rdf.type} ?x"
_SAMPLED_TRIPLES, _SAMPLED_SUBJECTS = 5_000, 16


class Usage(NamedTuple):
    """Of a predicate. The distinct subjects and objects are estimated from a sample."""

    triples: float
    subjects: float
    objects: float


class Statistics(NamedTuple):
    statements: int
    predicates: dict[Node, Usage]
    classes: dict[Node, int]


def read_statistics(snapshot: Snapshot) -> Statistics:
    with suppress(OSError, ValueError):
        statements, predicates, classes = read_json(snapshot.path / _FILE)
        return Statistics(statements, {p: Usage(*x) for p, x in predicates.items()}, classes)
    return Statistics(0, {}, {})


def refresh_statistics(draft: Snapshot) -> None:
    """Call it once the draft's store is built."""
    statements = sum(source.statements for source in draft.sources.values())
    measured = read_statistics(draft).statements
    if statements < _KEPT_FROM_STATEMENTS:
        (draft.path / _FILE).unlink(missing_ok=True)
    elif abs(statements - measured) > _DRIFT * measured:
        store = draft.store
        predicates = {p: usage_of(store, p, n) for p, n in _counts(store, _PREDICATES).items()}
        write_json(draft.path / _FILE, (statements, predicates, _counts(store, _CLASSES)))


def terms_in_use(snapshot: Snapshot, *, classes: bool) -> list[Node]:
    """The classes, or else the predicates. None are known of a large site with no statistics."""
    if snapshot.header.statements < _KEPT_FROM_STATEMENTS:
        return list(_counts(snapshot.store, _CLASSES if classes else _PREDICATES))
    statistics = read_statistics(snapshot)
    return list(statistics.classes if classes else statistics.predicates)


def usage_of(store: Store, predicate: Node, triples: int | None = None) -> Usage:
    if triples is None:
        triples = count_of(store, f"?s {predicate} ?o")
    if not triples:
        return Usage(0, 1, 1)
    # Oxigraph gives them in the order of their objects' hashes, which is as good as random.
    sampled = f"SELECT ?o {{ ?s {predicate} ?o }} LIMIT {_SAMPLED_TRIPLES}"
    objects = count_of(store, f"SELECT DISTINCT ?o {{ {sampled} }}")
    first = islice(store.terms(p=predicate, graph=DEFAULT), _SAMPLED_SUBJECTS)
    subjects = [Node(str(quad.subject)) for quad in first]
    values = [len(list(islice(store.terms(s, predicate, graph=DEFAULT), 1000))) for s in subjects]
    share = sum(1 / max(each, 1) for each in values) / len(values)
    return Usage(triples, triples * share, objects * max(1, triples / _SAMPLED_TRIPLES))


def count_of(store: Store, pattern: str) -> int:
    (row,) = store.select(f"SELECT (COUNT(*) AS ?n) {{ {pattern} }}")
    return int(value_of(row["n"]))


def _counts(store: Store, pattern: str) -> dict[Node, int]:
    rows = store.select(f"SELECT ?x (COUNT(*) AS ?n) {{ {pattern} }} GROUP BY ?x")
    return {row["x"]: int(value_of(row["n"])) for row in rows}
