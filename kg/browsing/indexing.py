"""Writes the SQLite file from which lists are answered."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pyoxigraph as ox

from kg.browsing.facets import FACETS, KINDS, Kind
from kg.browsing.paths import Tables
from kg.browsing.reading import year_in
from kg.search.folding import Folding, installed_variants
from kg.storage.revision import Snapshot
from kg.storage.store import DEFAULT
from ontology.namespaces import dcndl, dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node

#: Whatever a thing is found by, with what it is filed under first.
NAMES = (dcndl.transcription, rdfs.label, skos.prefLabel, skos.altLabel, dcterms.identifier)
_YEARS = (tk.year, tk.earliest, tk.latest)
#: All that an index rests on.
CLASSES_READ = {tk.Record, *FACETS.values(), *(kind.class_ for kind in KINDS.values())}
PREDICATES_READ = {dcterms.isReplacedBy, *NAMES, *_YEARS}.union(
    *(path.predicates for kind in KINDS.values() for path in (kind.dates, *kind.facets.values()))
)

# A longer span, such as "Edo period", says nothing of a thing that has a closer date too.
_CLOSE_YEARS = 50

_SCHEMA = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
CREATE TABLE value (id INTEGER PRIMARY KEY, node TEXT UNIQUE);
CREATE TABLE total (name TEXT PRIMARY KEY, n INT);
CREATE TEMP TABLE value_key (key INTEGER PRIMARY KEY, id INT);
CREATE TEMP TABLE name (key INT, rank INT, letters TEXT);
CREATE TEMP TABLE bound (key INT, rank INT, year INT);
"""
# A thing's id is its place in the order of names, where those known only by a number come last.
_SCHEMA_OF_KIND = """
CREATE TABLE {kind} (id INTEGER PRIMARY KEY, key INT, node TEXT, names TEXT,
    first INT, last INT, works INT DEFAULT 0);
CREATE TABLE {kind}_date (thing INT, first INT, last INT, PRIMARY KEY (thing, first, last))
    WITHOUT ROWID;
"""


def write_index(snapshot: Snapshot, path: Path) -> None:
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)
        tables = Tables(database, snapshot.store)
        _write_values(database, snapshot)
        _write_years(database, snapshot)
        database.executemany("INSERT INTO name VALUES (?, ?, ?)", _names(snapshot))
        database.execute("CREATE INDEX temp.name_key ON name (key, rank, letters)")
        for kind in KINDS.values():
            _write_things(database, snapshot, kind)
            _write_facets(database, tables, kind)
        records = sum(1 for _ in snapshot.store.terms(None, rdf.type, tk.Record, DEFAULT))
        database.execute("INSERT INTO total VALUES ('records', ?)", [records])
        database.commit()


def _members(snapshot: Snapshot, class_: Node) -> Iterator[tuple[int, str]]:
    """Without those that a curator has joined to another."""
    terms = snapshot.store.terms
    replaced = {quad.subject for quad in terms(None, dcterms.isReplacedBy, None, DEFAULT)}
    for quad in terms(None, rdf.type, class_, DEFAULT):
        if isinstance(thing := quad.subject, ox.NamedNode) and thing not in replaced:
            yield hash(thing), str(thing)


def _write_values(database: sqlite3.Connection, snapshot: Snapshot) -> None:
    for class_ in FACETS.values():
        for key, node in _members(snapshot, class_):
            added = database.execute("INSERT OR IGNORE INTO value (node) VALUES (?)", [node])
            if added.rowcount:
                database.execute("INSERT INTO value_key VALUES (?, ?)", (key, added.lastrowid))


def _write_years(database: sqlite3.Connection, snapshot: Snapshot) -> None:
    for rank, predicate in enumerate(_YEARS):
        quads = snapshot.store.terms(None, predicate, None, DEFAULT)
        rows = ((hash(each.subject), rank, year_in(Node(str(each.object)))) for each in quads)
        database.executemany("INSERT INTO bound VALUES (?, ?, ?)", rows)
    database.executescript("""
        CREATE TEMP TABLE years AS SELECT key,
            coalesce(min(year) FILTER (WHERE rank = 0), min(year) FILTER (WHERE rank = 1)) first,
            coalesce(max(year) FILTER (WHERE rank = 0), max(year) FILTER (WHERE rank = 2)) last
        FROM bound GROUP BY key HAVING first <= last;
        CREATE INDEX temp.years_key ON years (key);
    """)


def _names(snapshot: Snapshot) -> Iterator[tuple[int, int, str]]:
    folding = Folding(installed_variants())
    wanted = {key for kind in KINDS.values() for key, _ in _members(snapshot, kind.class_)}
    for rank, predicate in enumerate(NAMES):
        for quad in snapshot.store.terms(None, predicate, None, DEFAULT):
            if (key := hash(quad.subject)) in wanted and isinstance(quad.object, ox.Literal):
                yield key, rank, folding.letters(quad.object.value)


def _write_things(database: sqlite3.Connection, snapshot: Snapshot, kind: Kind) -> None:
    database.executescript(_SCHEMA_OF_KIND.format(kind=kind.name))
    database.execute("CREATE TEMP TABLE member (key INT, node TEXT)")
    database.executemany("INSERT INTO member VALUES (?, ?)", _members(snapshot, kind.class_))
    database.executescript(f"""
        INSERT INTO {kind.name} (key, node, names)
        SELECT key, node, (SELECT group_concat(letters, ' ') FROM name WHERE key = member.key)
        FROM member ORDER BY (
            SELECT letters FROM name WHERE key = member.key AND letters GLOB '*[^0-9]*'
            ORDER BY rank, letters LIMIT 1
        ) NULLS LAST, node;
        DROP TABLE member;
        INSERT INTO total SELECT '{kind.name}', count(*) FROM {kind.name};
    """)


def _write_facets(database: sqlite3.Connection, tables: Tables, kind: Kind) -> None:
    things = kind.name
    for facet, path in kind.facets.items():
        database.executescript(f"""
            CREATE TABLE {things}_{facet} (thing INT, value INT, PRIMARY KEY (thing, value))
                WITHOUT ROWID;
            INSERT INTO {things}_{facet} SELECT thing.id, value_key.id
            FROM {things} thing CROSS JOIN {tables(path)} ON s = thing.key
                CROSS JOIN value_key ON value_key.key = o;
            CREATE INDEX {things}_by_{facet} ON {things}_{facet} (value);
        """)
    database.executescript(f"""
        INSERT OR IGNORE INTO {things}_date SELECT thing.id, years.first, years.last
        FROM {things} thing CROSS JOIN {tables(kind.dates)} ON s = thing.key
            CROSS JOIN years ON years.key = o;
        UPDATE {things} SET (first, last) = (
            SELECT min(first), max(last) FROM {things}_date WHERE thing = id
            GROUP BY last - first > {_CLOSE_YEARS} ORDER BY last - first > {_CLOSE_YEARS} LIMIT 1
        );
        CREATE INDEX {things}_by_date ON {things} (first IS NULL, first);
        CREATE INDEX {things}_by_key ON {things} (key);
    """)
    if kind.works:
        database.executescript(f"""
            UPDATE {things} SET works = (
                SELECT count(*) FROM {tables(kind.works)} CROSS JOIN works work ON work.key = o
                WHERE s = {things}.key
            );
            CREATE INDEX {things}_by_works ON {things} (works DESC);
        """)
