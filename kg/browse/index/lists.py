"""A list of works, people or places, narrowed by facets, with the counts that go beside it."""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from kg.browse.facets import KINDS, NAMES, WORKS, Kind
from kg.browse.index.schema import key_of
from kg.browse.property_paths import any_of
from kg.errors import LimitError
from kg.texts.folding import installed_folding
from ontology.namespaces import abbreviate
from ontology.nodes import Node, literal

_ORDERS = {"name": "filed", "date": "first IS NULL, first, filed", "works": "works DESC, filed"}
# The counts beside the longest lists are made with the index.
_STORED_FROM_WORKS = 2_000
_STORED_OF_A_FACET = 16
_VALUES_OF_A_FACET = 40
_MOST_BARS = 48
_STRAGGLERS = 0.05
_BAR_YEARS = (1, 2, 5, 10, 25, 50, 100, 250, 1000)


@dataclass(frozen=True)
class Choice:
    """The things of one kind that have all of these."""

    kind_name: str
    #: Pairs of a facet's name and one of its values.
    values: tuple[tuple[str, Node], ...] = ()
    #: Some date must lie wholly within these years.
    first: int | None = None
    last: int | None = None
    #: Letters in a name, a reading or an identifier.
    name: str = ""

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_name]

    @property
    def is_dated(self) -> bool:
        return self.first is not None or self.last is not None

    @property
    def is_narrowed(self) -> bool:
        return bool(self.values or self.is_dated or self.name)


class Bar(NamedTuple):
    #: None in a bar for all that are earlier than the others.
    first: int | None
    last: int
    things: int


class Summary(NamedTuple):
    total: int
    #: The commonest values of each facet, with how many things have each.
    facets: dict[str, list[tuple[Node, int]]]
    bars: list[Bar]
    #: How many things are in no bar, being undated or dated more loosely.
    unbarred: int


class Entry(NamedTuple):
    thing: Node
    works: int
    #: The span of its closer dates.
    first: int | None
    last: int | None


def entries(
    index: Path, choice: Choice, order: str, offset: int, limit: int, seconds: float
) -> list[Entry]:
    things, (condition, parameters) = choice.kind.name, _condition(choice)
    query = f"""SELECT node, works, first, last FROM {things} WHERE {condition}
        ORDER BY {_ORDERS[order]} LIMIT ? OFFSET ?"""
    with _limited(index, seconds) as database:
        return [Entry(*row) for row in database.execute(query, [*parameters, limit, offset])]


@lru_cache(maxsize=256)
def summary(index: Path, choice: Choice, seconds: float) -> Summary:
    with _limited(index, seconds) as database:
        return _stored(database, choice) or _summarise(database, choice)


def store_summaries(database: sqlite3.Connection) -> None:
    """Add those that are missing, to an index that is being written."""

    def store(choice: Choice) -> Summary:
        if not (found := _stored(database, choice)):
            found = _summarise(database, choice)
            row = (*_slot(database, choice), json.dumps(found))
            database.execute("INSERT INTO summary VALUES (?, ?, ?, ?)", row)
        return found

    whole = {name: store(Choice(name)) for name in KINDS}
    for facet, values in whole[WORKS.name].facets.items():
        for value, works in values[:_STORED_OF_A_FACET]:
            if works >= _STORED_FROM_WORKS:
                store(Choice(WORKS.name, ((facet, value),)))


def _slot(database: sqlite3.Connection, choice: Choice) -> tuple[str, str, int | None]:
    """Where the summary of a whole kind, or of one value, would be stored."""
    if not choice.values:
        return choice.kind_name, "", 0
    ((facet, node),) = choice.values
    row = database.execute("SELECT id FROM value WHERE key = ?", [key_of(node)]).fetchone()
    return choice.kind_name, facet, row and row[0]


def _stored(database: sqlite3.Connection, choice: Choice) -> Summary | None:
    if choice.is_dated or choice.name or len(choice.values) > 1:
        return None
    query = "SELECT json FROM summary WHERE (kind, facet, value) = (?, ?, ?)"
    if not (row := database.execute(query, _slot(database, choice)).fetchone()):
        return None
    total, facets, bars, unbarred = json.loads(row[0])
    values = {facet: [(node, n) for node, n in counted] for facet, counted in facets.items()}
    return Summary(total, values, [Bar(*each) for each in bars], unbarred)


def _summarise(database: sqlite3.Connection, choice: Choice) -> Summary:
    things, (condition, parameters) = choice.kind.name, _condition(choice)
    database.execute("CREATE TEMP TABLE chosen (thing INTEGER PRIMARY KEY)")
    filling = f"INSERT INTO chosen SELECT id FROM {things} WHERE {condition}"
    total = database.execute(filling, parameters).rowcount
    among = "chosen CROSS JOIN {} USING (thing)" if choice.is_narrowed else "{}"
    facets = {x: _commonest(database, among.format(f"{things}_{x}")) for x in choice.kind.facets}
    bars, barred = _bars(database, among.format(f"{things}_date"), choice)
    database.execute("DROP TABLE chosen")
    return Summary(total, facets, bars, total - barred)


def _commonest(database: sqlite3.Connection, rows: str) -> list[tuple[Node, int]]:
    return database.execute(f"""
        SELECT node, n FROM (SELECT value, count(*) n FROM {rows} GROUP BY value)
        JOIN value ON id = value ORDER BY n DESC, node LIMIT {_VALUES_OF_A_FACET}
    """).fetchall()


def _bars(database: sqlite3.Connection, rows: str, choice: Choice) -> tuple[list[Bar], int]:
    """A thing counts in each bar that one of its dates lies within, as choosing that bar finds."""
    dates = f"{rows} WHERE {_within(choice)}"
    ends = database.execute(f"SELECT last, count(*) FROM {dates} GROUP BY 1 ORDER BY 1").fetchall()
    if not ends:
        return [], 0
    low, high = _start(ends, choice), ends[-1][0]
    width = next((x for x in _BAR_YEARS if high // x - low // x < _MOST_BARS), high - low + 1)
    low -= low % width
    place = f"iif(last < {low}, -1, (last - {low}) / {width})"
    dates += f" AND (last < {low} OR first >= {low} + {place} * {width})"
    counts = dict(
        database.execute(f"SELECT {place}, count(DISTINCT thing) FROM {dates} GROUP BY 1")
    )
    (barred,) = database.execute(f"SELECT count(DISTINCT thing) FROM {dates}").fetchone()
    bars = [
        Bar(low + n * width if n >= 0 else None, low + (n + 1) * width - 1, counts[n])
        for n in sorted(counts)
    ]
    return bars, barred


def _start(ends: list[tuple[int, int]], choice: Choice) -> int:
    """A few ancient works must not squeeze all the rest into a corner."""
    (low, _), (high, _) = ends[0], ends[-1]
    few = sum(count for _, count in ends) * _STRAGGLERS
    so_far = zip(ends, accumulate(count for _, count in ends), strict=True)
    usual = next(year for (year, _), count in so_far if count > few)
    return usual if choice.first is None and high - usual < (high - low) / 2 else low


def _within(choice: Choice) -> str:
    bounds = (("first >=", choice.first), ("last <=", choice.last))
    return " AND ".join(f"{test} {year:d}" for test, year in bounds if year is not None) or "1"


def _condition(choice: Choice) -> tuple[str, list[int | str]]:
    things, value = choice.kind.name, "(SELECT id FROM value WHERE key = ?)"
    tests = [
        f"id IN (SELECT thing FROM {things}_{facet} WHERE value = {value})"
        for facet, _ in choice.values
    ]
    parameters: list[int | str] = [key_of(node) for _, node in choice.values]
    if choice.is_dated:
        tests.append(f"id IN (SELECT thing FROM {things}_date WHERE {_within(choice)})")
    if choice.name:
        tests.append("instr(names, ?)")
        parameters.append(installed_folding().letters(choice.name))
    return " AND ".join(tests) or "1", parameters


def connect(index: Path) -> sqlite3.Connection:
    return sqlite3.connect(f"{index.absolute().as_uri()}?mode=ro&immutable=1", uri=True)


@contextmanager
def _limited(index: Path, seconds: float) -> Iterator[sqlite3.Connection]:
    deadline = time.monotonic() + seconds
    with closing(connect(index)) as database:
        database.set_progress_handler(lambda: time.monotonic() > deadline, 100_000)
        try:
            yield database
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_INTERRUPT:
                raise
            raise LimitError(
                "The list took more than {seconds:g} seconds (limits.query_seconds). Narrow it.",
                seconds=seconds,
            ) from None


def as_sparql(choice: Choice) -> str:
    """A query for the same things. It matches a name as written, without its variant forms."""
    kind = choice.kind
    lines = [f"?thing {kind.facets[facet].sparql} {node} ." for facet, node in choice.values]
    lines += [
        f"?thing a {abbreviate(kind.class_)} .",
        "FILTER NOT EXISTS { ?thing dcterms:isReplacedBy [] }",
    ]
    if choice.is_dated:
        lines += [
            f"LATERAL {{ ?thing {kind.dates.sparql} ?date }}",
            "?date tk:earliest ?earliest ; tk:latest ?latest .",
            "OPTIONAL { ?date tk:year ?year }",
        ]
    if choice.first is not None:
        lines.append(f"FILTER (COALESCE(?year, YEAR(?earliest)) >= {choice.first:d})")
    if choice.last is not None:
        lines.append(f"FILTER (COALESCE(?year, YEAR(?latest)) <= {choice.last:d})")
    if choice.name:
        lines += [
            f"LATERAL {{ ?thing {any_of(*NAMES).sparql} ?name }}",
            f"FILTER CONTAINS(LCASE(?name), {literal(choice.name.lower())})",
        ]
    return "SELECT DISTINCT ?thing WHERE {\n" + "".join(f"  {x}\n" for x in lines) + "}\n"
