"""Sorts triples into temporary tables, and reads from those the members and dates of an index."""

import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

from kg.browse.facets import CLASSES_READ, NAMES, STEPS, YEARS
from kg.browse.index.schema import edges_of, key_of
from kg.browse.lookups import year_in
from kg.storage.entailment import Entailment
from kg.texts.folding import installed_folding
from ontology.namespaces import dcterms, rdf
from ontology.nodes import Node, Triple, is_iri, is_literal, value_of

_BATCH = 10_000
_CLASSES = sorted(CLASSES_READ)
# Those known only by a number are filed last.
_LAST = "\U0010ffff"

_SCHEMA = """
CREATE TEMP TABLE typed (class INT, key INT, node TEXT);
CREATE TEMP TABLE replaced (key INTEGER PRIMARY KEY);
CREATE TEMP TABLE name (key INT, rank INT, literal TEXT);
CREATE TEMP TABLE bound (key INT, rank INT, year INT);
"""
_MEMBERS = """
SELECT key, node, rank, literal FROM (
    SELECT key, node FROM typed WHERE class = ? AND key NOT IN replaced GROUP BY key
) LEFT JOIN name USING (key) ORDER BY key
"""
# A stated year counts before the days.
_YEARS = """
SELECT key,
    coalesce(min(year) FILTER (WHERE rank = 0), min(year) FILTER (WHERE rank = 1)) first,
    coalesce(max(year) FILTER (WHERE rank = 0), max(year) FILTER (WHERE rank = 2)) last
FROM bound GROUP BY key HAVING first <= last
"""


class Member(NamedTuple):
    key: int
    node: str
    #: What puts it in the order of names. No two have the same.
    filed: str
    names: str


class _Keys(dict[Node, int]):
    def __missing__(self, node: Node) -> int:
        key = self[node] = key_of(node)
        return key


class TemporaryTables:
    """Holds what follows from some triples, as far as lists rest on it."""

    def __init__(
        self, database: sqlite3.Connection, entailment: Entailment, triples: Iterable[Triple]
    ) -> None:
        self._database = database
        self._entailment = entailment
        database.executescript(_SCHEMA)
        for predicate in STEPS:
            database.execute(f"CREATE TEMP TABLE staged_{edges_of(predicate)} (s INT, o INT)")
        left = iter(triples)
        while batch := list(islice(left, _BATCH)):
            self._take(batch)
        database.execute("CREATE INDEX temp.name_key ON name (key)")

    def _take(self, batch: list[Triple]) -> None:
        keys, groups = _Keys(), defaultdict(list)
        for triple in batch:
            groups[triple[1], triple[2] if triple[1] == rdf.type else rdf.first].append(triple)
        for (predicate, class_), triples in groups.items():
            # Every triple of a group has the consequences that this one has.
            for s, p, o in self._entailment.consequences((rdf.nil, predicate, class_)):
                pairs = map(itemgetter(0, 2) if s == rdf.nil else itemgetter(2, 0), triples)
                self._insert(p, o, pairs, keys)

    def _insert(
        self, p: Node, class_: Node, pairs: Iterable[tuple[Node, Node]], keys: _Keys
    ) -> None:
        insert = self._database.executemany
        if p in STEPS:
            edges = ((keys[s], keys[o]) for s, o in pairs)
            insert(f"INSERT INTO staged_{edges_of(p)} VALUES (?, ?)", edges)
        elif p in NAMES:
            names = ((keys[s], o) for s, o in pairs)
            insert(f"INSERT INTO name VALUES (?, {NAMES.index(p)}, ?)", names)
        elif p in YEARS:
            years = ((keys[s], year_in(o)) for s, o in pairs)
            insert(f"INSERT INTO bound VALUES (?, {YEARS.index(p)}, ?)", years)
        elif p == rdf.type and class_ in CLASSES_READ:
            members = ((keys[s], s) for s, _ in pairs if is_iri(s))
            insert(f"INSERT INTO typed VALUES ({_CLASSES.index(class_)}, ?, ?)", members)
        elif p == dcterms.isReplacedBy:
            insert("INSERT OR IGNORE INTO replaced VALUES (?)", ([keys[s]] for s, _ in pairs))

    def edges(self, predicate: Node) -> str:
        """The name of a table."""
        return f"staged_{edges_of(predicate)}"

    def members(self, class_: Node, base: str) -> Iterator[Member]:
        """In the order of their keys, without those that a curator has joined to another."""
        letters, prefix = installed_folding().letters, f"<{base}"
        found = self._database.execute(_MEMBERS, [_CLASSES.index(class_)])
        for (key, node), rows in groupby(found, itemgetter(0, 1)):
            ranked = {(x, letters(value_of(y))) for _, _, x, y in rows if y and is_literal(y)}
            names = dict.fromkeys(name for _, name in sorted(ranked))
            first = next((each for each in names if each.strip("0123456789")), _LAST)
            yield Member(key, node, f"{first}\1{node.removeprefix(prefix)}", " ".join(names))

    def years(self) -> list[tuple[int, int, int]]:
        """Each date's key, and its first and last years."""
        return self._database.execute(_YEARS).fetchall()
