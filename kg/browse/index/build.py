"""Writes the index of a revision: from that of another if little differs, or else afresh."""

import shutil
import sqlite3
from collections.abc import Callable
from contextlib import closing
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from kg.browse.facets import CLASSES_READ, FACETS, KINDS, STEPS
from kg.browse.index import schema
from kg.browse.index.dependencies import (
    changes,
    dependencies_of,
    have_same_joins,
    joins_of,
    stated_in,
)
from kg.browse.index.lists import connect, store_summaries
from kg.browse.index.temporary_tables import TemporaryTables
from kg.browse.index.update import update_index
from kg.browse.property_paths import Tables
from kg.storage.entailment import Entailment
from kg.storage.revision import Snapshot
from ontology.nodes import Triple

# The file counts only once it is whole, so it needs no journal.
_PRAGMAS = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -100000;
PRAGMA temp.journal_mode = OFF;
PRAGMA temp.cache_size = -100000;
"""


def write_index(snapshot: Snapshot, path: Path, earlier: Path | None = None) -> None:
    grounds, joins = dependencies_of(snapshot), cache(partial(joins_of, snapshot))
    near = _copy_if_near(snapshot, grounds, joins, earlier, path) if earlier else None
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_PRAGMAS)
        if near is None:
            _fill(database, snapshot, grounds, joins())
        else:
            update_index(database, snapshot, near.changed)
        store_summaries(database)
        database.execute("DELETE FROM ground")
        database.executemany("INSERT INTO ground VALUES (?)", zip(grounds))
        if not (near and near.has_same_joins):
            database.execute("DELETE FROM joins")
            database.executemany("INSERT INTO joins VALUES (?, ?, ?)", joins())
        database.commit()


class _Near(NamedTuple):
    #: The triples in which the earlier index may be wrong.
    changed: set[Triple]
    has_same_joins: bool


def _copy_if_near(
    snapshot: Snapshot,
    grounds: set[str],
    joins: Callable[[], set[Triple]],
    earlier: Path,
    path: Path,
) -> _Near | None:
    try:
        with closing(connect(earlier)) as database:
            before = {text for (text,) in database.execute("SELECT text FROM ground")}
            is_same = have_same_joins(before, grounds)
            both = None if is_same else (set(database.execute("SELECT * FROM joins")), joins())
    except sqlite3.DatabaseError:
        return None
    if (changed := changes(snapshot, before, grounds, both)) is None:
        return None
    shutil.copyfile(earlier, path)
    return _Near(changed, is_same)


def _fill(
    database: sqlite3.Connection, snapshot: Snapshot, grounds: set[str], joins: set[Triple]
) -> None:
    schema.create_tables(database)
    said = stated_in(snapshot, grounds, joins)
    stage = TemporaryTables(database, Entailment(snapshot.stated), said)
    for predicate in STEPS:
        edges, staged = schema.edges_of(predicate), stage.edges(predicate)
        database.execute(f"INSERT OR IGNORE INTO {edges} SELECT * FROM {staged} ORDER BY 1, 2")
    _fill_members(database, stage, snapshot.base)
    database.executemany("INSERT INTO years VALUES (?, ?, ?)", stage.years())
    paths = Tables(database, schema.edges_of)
    for kind in KINDS.values():
        database.execute(f"CREATE TEMP TABLE due AS SELECT key, id FROM {kind.name} ORDER BY key")
        schema.fill_facets(database, paths, kind)
        database.execute("DROP TABLE due")
    schema.create_indexes(database)
    for kind in KINDS.values():
        schema.count_works(database, kind)


def _fill_members(database: sqlite3.Connection, stage: TemporaryTables, base: str) -> None:
    database.execute("CREATE TEMP TABLE member (key INT, node TEXT, filed TEXT, names TEXT)")
    for class_ in sorted(CLASSES_READ):
        database.executemany("INSERT INTO member VALUES (?, ?, ?, ?)", stage.members(class_, base))
        if class_ in FACETS.values():
            database.execute("INSERT OR IGNORE INTO value (key, node) SELECT key, node FROM member")
        for kind in (each for each in KINDS.values() if each.class_ == class_):
            database.execute(f"""INSERT INTO {kind.name} (key, node, filed, names)
                SELECT * FROM member""")
        database.execute("DELETE FROM member")
