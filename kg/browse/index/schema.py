"""The SQLite file from which lists are answered."""

import re
import sqlite3
from hashlib import blake2b

from kg.browse.facets import KINDS, STEPS, Kind
from kg.browse.property_paths import Tables
from ontology.namespaces import abbreviate
from ontology.nodes import Node

# A longer span, such as "Edo period", says nothing of a thing that has a closer date too.
_CLOSE_YEARS = 50

_SCHEMA = """
CREATE TABLE joins (s TEXT, p TEXT, o TEXT);
CREATE TABLE ground (text TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE value (id INTEGER PRIMARY KEY, key INT UNIQUE, node TEXT);
CREATE TABLE years (key INTEGER PRIMARY KEY, first INT, last INT);
CREATE TABLE summary (kind TEXT, facet TEXT, value INT, json TEXT,
    PRIMARY KEY (kind, facet, value));
"""
_OF_A_KIND = """
CREATE TABLE {0} (id INTEGER PRIMARY KEY, key INT, node TEXT, filed TEXT, names TEXT,
    first INT, last INT, works INT DEFAULT 0);
CREATE TABLE {0}_date (thing INT, first INT, last INT, PRIMARY KEY (thing, first, last))
    WITHOUT ROWID;
"""
_OF_PAIRS = "CREATE TABLE {0} ({1} INT, {2} INT, PRIMARY KEY ({1}, {2})) WITHOUT ROWID;"


def key_of(node: Node) -> int:
    """A hash, so that the things between a work and its values need no names."""
    return int.from_bytes(blake2b(node.encode(), digest_size=8).digest(), signed=True)


def edges_of(predicate: Node) -> str:
    """The name of the table of its subjects and objects."""
    return "edge_" + re.sub(r"\W", "_", abbreviate(predicate))


def create_tables(database: sqlite3.Connection) -> None:
    database.executescript(_SCHEMA)
    for predicate in STEPS:
        database.execute(_OF_PAIRS.format(edges_of(predicate), "s", "o"))
    for kind in KINDS.values():
        database.executescript(_OF_A_KIND.format(kind.name))
        for facet in kind.facets:
            database.execute(_OF_PAIRS.format(f"{kind.name}_{facet}", "thing", "value"))


def create_indexes(database: sqlite3.Connection) -> None:
    indexes = [(edges_of(predicate), "o") for predicate in STEPS]
    for kind in KINDS.values():
        orders = ["filed", "first IS NULL, first, filed"]
        orders += ["works DESC, filed"] if kind.facet_of_works else []
        indexes += [(kind.name, each) for each in ("key", *orders)]
        indexes += [(f"{kind.name}_{facet}", "value") for facet in kind.facets]
    for number, (table, columns) in enumerate(indexes):
        database.execute(f"CREATE INDEX index{number} ON {table} ({columns})")


def fill_facets(database: sqlite3.Connection, tables: Tables, kind: Kind) -> None:
    """Give values and dates to the things whose keys and ids are in the table `due`."""
    things, run = kind.name, database.execute
    for facet, path in kind.facets.items():
        run(f"""INSERT INTO {things}_{facet} SELECT due.id, value.id
            FROM due CROSS JOIN {tables(path)} ON s = due.key CROSS JOIN value ON value.key = o""")
    run(f"""INSERT OR IGNORE INTO {things}_date SELECT due.id, first, last
        FROM due CROSS JOIN {tables(kind.dates)} ON s = due.key
        CROSS JOIN years ON years.key = o""")
    run(f"""UPDATE {things} SET (first, last) = (
            SELECT min(first), max(last) FROM {things}_date WHERE thing = id
            GROUP BY last - first > {_CLOSE_YEARS} ORDER BY last - first > {_CLOSE_YEARS} LIMIT 1
        ) WHERE id IN (SELECT id FROM due)""")


def count_works(database: sqlite3.Connection, kind: Kind, condition: str = "1") -> None:
    if kind.facet_of_works:
        database.execute(f"""UPDATE {kind.name} SET works = (
            SELECT count(*) FROM works_{kind.facet_of_works}
            WHERE value = (SELECT id FROM value WHERE key = {kind.name}.key)
        ) WHERE {condition}""")
