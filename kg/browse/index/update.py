"""Brings an index up to date with some triples, by working out again the things that they reach."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator

from kg.browse.facets import CLASSES_READ, FACETS, KINDS, NAMES, STEPS, WORKS, YEARS, Kind
from kg.browse.index import schema
from kg.browse.index.schema import edges_of, key_of
from kg.browse.index.temporary_tables import Member, TemporaryTables
from kg.browse.property_paths import Tables
from kg.storage.entailment import Entailment
from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, rdf
from ontology.nodes import Node, Triple

_AMONG = "IN (SELECT value FROM json_each(?))"


def update_index(database: sqlite3.Connection, snapshot: Snapshot, triples: set[Triple]) -> None:
    """`triples` may have come or gone, or be as they were."""
    _Reviser(database, snapshot).revise(triples)


class _Reviser:
    def __init__(self, database: sqlite3.Connection, snapshot: Snapshot) -> None:
        self._database = database
        self._snapshot = snapshot
        #: The subjects and the objects of the edges that came or went.
        self._moved: dict[Node, tuple[set[int], set[int]]] = defaultdict(lambda: (set(), set()))
        #: The values and dates that came, went or changed.
        self._ends: set[int] = set()
        database.execute("CREATE TEMP TABLE recounted (value INTEGER PRIMARY KEY)")
        for predicate in STEPS:
            database.execute(f"""CREATE TEMP TABLE {_near(predicate)}
                (s INT, o INT, PRIMARY KEY (s, o)) WITHOUT ROWID""")

    def revise(self, triples: set[Triple]) -> None:
        for triple in (each for each in triples if each[1] in STEPS):
            self._revise_edge(triple)
        dated = {s for s, p, _ in triples if p in YEARS}
        named = {s for s, p, _ in triples if p not in STEPS and p not in YEARS}
        said = [*self._dates(dated), *self._names(named)]
        stage = TemporaryTables(self._database, Entailment(self._snapshot.stated), said)
        self._revise_years(set(map(key_of, dated)), set(stage.years()))
        keys = set(map(key_of, named))
        members = {x: list(stage.members(x, self._snapshot.base)) for x in CLASSES_READ}
        self._revise_values(keys, [x for class_ in FACETS.values() for x in members[class_]])
        for kind in KINDS.values():
            self._revise_kind(kind, keys, members[kind.class_])
        self._database.execute("DELETE FROM summary WHERE NOT value OR value IN recounted")

    def _dates(self, dates: set[Node]) -> Iterator[Triple]:
        return (x for s in dates for p in YEARS for x in self._snapshot.default.triples(s, p))

    def _names(self, things: set[Node]) -> Iterator[Triple]:
        graph = self._snapshot.default
        for thing in things:
            if typings := [x for x in graph.triples(thing, rdf.type) if x[2] in CLASSES_READ]:
                yield from typings
                yield from (
                    x for p in (*NAMES, dcterms.isReplacedBy) for x in graph.triples(thing, p)
                )

    def _among(self, query: str, keys: Iterable[int]) -> sqlite3.Cursor:
        return self._database.execute(f"{query} {_AMONG}", [json.dumps(list(keys))])

    def _revise_edge(self, triple: Triple) -> None:
        s, p, o = triple
        change = (
            f"INSERT OR IGNORE INTO {edges_of(p)} VALUES (?, ?)"
            if self._snapshot.default.has(*triple)
            else f"DELETE FROM {edges_of(p)} WHERE s = ? AND o = ?"
        )
        if self._database.execute(change, pair := (key_of(s), key_of(o))).rowcount:
            for keys, key in zip(self._moved[p], pair, strict=True):
                keys.add(key)

    def _revise_years(self, keys: set[int], now: set[tuple[int, int, int]]) -> None:
        before = set(self._among("SELECT * FROM years WHERE key", keys))
        self._among("DELETE FROM years WHERE key", keys)
        self._database.executemany("INSERT INTO years VALUES (?, ?, ?)", now)
        self._ends.update(key for key, *_ in before ^ now)

    def _revise_values(self, keys: set[int], members: list[Member]) -> None:
        before = {key for (key,) in self._among("SELECT key FROM value WHERE key", keys)}
        now = {each.key: each.node for each in members}
        self._database.executemany(
            "INSERT OR IGNORE INTO value (key, node) VALUES (?, ?)", now.items()
        )
        self._among("DELETE FROM value WHERE key", before - now.keys())
        self._ends |= before ^ now.keys()

    def _revise_kind(self, kind: Kind, keys: set[int], members: list[Member]) -> None:
        things, run = kind.name, self._database.execute
        before = {key for (key,) in self._among(f"SELECT key FROM {things} WHERE key", keys)}
        now = {each.key for each in members}
        for key, node, filed, names in members:
            if key in before:
                run(f"UPDATE {things} SET filed = ?, names = ? WHERE key = ?", (filed, names, key))
            else:
                adding = f"INSERT INTO {things} (key, node, filed, names) VALUES (?, ?, ?, ?)"
                run(adding, (key, node, filed, names))
        reached = (x.follow(self._ends, self._step_back, backwards=True) for x in kind.paths)
        due = (before ^ now).union(*reached)
        self._among(f"CREATE TEMP TABLE due AS SELECT key, id FROM {things} WHERE key", due)
        self._note_values(kind)
        for facet in (*kind.facets, "date"):
            run(f"DELETE FROM {things}_{facet} WHERE thing IN (SELECT id FROM due)")
        for table in (things, "due"):
            self._among(f"DELETE FROM {table} WHERE key", before - now)
        self._fill(kind, {key for (key,) in run("SELECT key FROM due")})
        self._note_values(kind)
        recounted = "SELECT key FROM due UNION SELECT key FROM value WHERE id IN recounted"
        schema.count_works(self._database, kind, f"key IN ({recounted})")
        run("DROP TABLE due")

    def _note_values(self, kind: Kind) -> None:
        for facet in kind.facets if kind is WORKS else ():
            self._database.execute(f"""INSERT OR IGNORE INTO recounted
                SELECT value FROM works_{facet} WHERE thing IN (SELECT id FROM due)""")

    def _fill(self, kind: Kind, keys: set[int]) -> None:
        for path in kind.paths:
            path.follow(keys, self._step_and_keep)
        paths = Tables(self._database, _near)
        schema.fill_facets(self._database, paths, kind)
        paths.drop()
        for predicate in STEPS:
            self._database.execute(f"DELETE FROM {_near(predicate)}")

    def _step(self, predicate: Node, keys: set[int], backwards: bool) -> set[int]:
        near, far = "os" if backwards else "so"
        found = self._among(f"SELECT {far} FROM {edges_of(predicate)} WHERE {near}", keys)
        return {key for (key,) in found}

    def _step_back(self, predicate: Node, keys: set[int], backwards: bool) -> set[int]:
        """Takes in the edges that changed, so a walk back ends at each thing that meets one."""
        return self._step(predicate, keys, backwards) | self._moved[predicate][not backwards]

    def _step_and_keep(self, predicate: Node, keys: set[int], backwards: bool) -> set[int]:
        """Gathers the edges that it takes, which are all that the paths of these things need."""
        copying = f"INSERT OR IGNORE INTO {_near(predicate)} SELECT * FROM {edges_of(predicate)}"
        self._among(f"{copying} WHERE {'o' if backwards else 's'}", keys)
        return self._step(predicate, keys, backwards)


def _near(predicate: Node) -> str:
    return f"near_{edges_of(predicate)}"
