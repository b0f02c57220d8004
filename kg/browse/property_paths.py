"""Property paths that can be written as SPARQL, or worked out for a whole site in SQLite.

So a facet is defined once, and the query behind a list cannot drift from the list.
"""

import sqlite3
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

from ontology.namespaces import abbreviate
from ontology.nodes import Node

#: From some terms to those that a predicate joins them to; or, if asked, those joined to them.
Stepper = Callable[[Node, set[int], bool], set[int]]


class Path:
    def __truediv__(self, other: "Path") -> "Path":
        return Sequence(self, other)

    def __or__(self, other: "Path") -> "Path":
        return Alternative(self, other)

    def then_maybe(self, other: "Path") -> "Path":
        return Extension(self, other, repeated=False)

    def then_any(self, other: "Path") -> "Path":
        return Extension(self, other, repeated=True)

    @property
    def sparql(self) -> str:
        raise NotImplementedError

    def select(self, table: Callable[["Path"], str]) -> str:
        """SQL for the pairs `(s, o)` that it joins, given the tables of its parts."""
        raise NotImplementedError

    def follow(self, terms: set[int], step: Stepper, backwards: bool = False) -> set[int]:
        """Where it leads from some terms. Every step is taken, even from none."""
        raise NotImplementedError

    @property
    def predicates(self) -> set[Node]:
        parts = (each for each in vars(self).values() if isinstance(each, Path))
        return {predicate for each in parts for predicate in each.predicates}

    @property
    def _grouped(self) -> str:
        return self.sparql if isinstance(self, Step) else f"({self.sparql})"


@dataclass(frozen=True)
class Step(Path):
    predicate: Node

    @property
    def sparql(self) -> str:
        return abbreviate(self.predicate)

    @property
    def predicates(self) -> set[Node]:
        return {self.predicate}

    def follow(self, terms: set[int], step: Stepper, backwards: bool = False) -> set[int]:
        return step(self.predicate, terms, backwards)


@dataclass(frozen=True)
class Inverse(Path):
    path: Path

    @property
    def sparql(self) -> str:
        return f"^{self.path._grouped}"

    def select(self, table: Callable[[Path], str]) -> str:
        return f"SELECT o, s FROM {table(self.path)}"

    def follow(self, terms: set[int], step: Stepper, backwards: bool = False) -> set[int]:
        return self.path.follow(terms, step, not backwards)


@dataclass(frozen=True)
class Sequence(Path):
    first: Path
    second: Path

    @property
    def sparql(self) -> str:
        parts = (self.first, self.second)
        return "/".join(x._grouped if isinstance(x, Alternative) else x.sparql for x in parts)

    def select(self, table: Callable[[Path], str]) -> str:
        return (
            f"SELECT a.s, b.o FROM {table(self.first)} a JOIN {table(self.second)} b ON b.s = a.o"
        )

    def follow(self, terms: set[int], step: Stepper, backwards: bool = False) -> set[int]:
        first, second = (self.second, self.first) if backwards else (self.first, self.second)
        return second.follow(first.follow(terms, step, backwards), step, backwards)


@dataclass(frozen=True)
class Alternative(Path):
    one: Path
    other: Path

    @property
    def sparql(self) -> str:
        return f"{self.one.sparql}|{self.other.sparql}"

    def select(self, table: Callable[[Path], str]) -> str:
        return f"SELECT * FROM {table(self.one)} UNION ALL SELECT * FROM {table(self.other)}"

    def follow(self, terms: set[int], step: Stepper, backwards: bool = False) -> set[int]:
        return self.one.follow(terms, step, backwards) | self.other.follow(terms, step, backwards)


@dataclass(frozen=True)
class Extension(Path):
    """A path, and wherever another leads on from its end."""

    path: Path
    further: Path
    repeated: bool

    @property
    def sparql(self) -> str:
        first = self.path._grouped if isinstance(self.path, Alternative) else self.path.sparql
        return f"{first}/{self.further._grouped}{'*' if self.repeated else '?'}"

    def select(self, table: Callable[[Path], str]) -> str:
        first, further = table(self.path), table(self.further)
        if not self.repeated:
            onward = Sequence(self.path, self.further).select(table)
            return f"SELECT * FROM {first} UNION ALL {onward}"
        return f"""WITH RECURSIVE reached (s, o) AS (
            SELECT * FROM {first}
            UNION SELECT a.s, b.o FROM reached a JOIN {further} b ON b.s = a.o
        ) SELECT * FROM reached"""

    def follow(self, terms: set[int], step: Stepper, backwards: bool = False) -> set[int]:
        reached = set(terms) if backwards else self.path.follow(terms, step)
        fresh = self.further.follow(reached, step, backwards) - reached
        while fresh:
            reached |= fresh
            fresh = (
                self.further.follow(fresh, step, backwards) - reached if self.repeated else set()
            )
        return self.path.follow(reached, step, backwards) if backwards else reached


def any_of(*predicates: Node) -> Path:
    steps: list[Path] = [Step(each) for each in predicates]
    return reduce(Alternative, steps)


class Tables:
    """Works out each path once, as a temporary table of the keys of the terms that it joins."""

    def __init__(self, database: sqlite3.Connection, edges: Callable[[Node], str]) -> None:
        """`edges` names the table of a predicate's subjects and objects."""
        self._database = database
        self._edges = edges
        self._names: dict[Path, str] = {}

    def __call__(self, path: Path) -> str:
        if isinstance(path, Step):
            return self._edges(path.predicate)
        if isinstance(path, Inverse) and isinstance(path.path, Step):
            return f"(SELECT o AS s, s AS o FROM {self(path.path)})"
        if path not in self._names:
            rows, run = path.select(self), self._database.execute
            name = self._names[path] = f"path{len(self._names)}"
            run(f"CREATE TEMP TABLE {name} (s INT, o INT, PRIMARY KEY (s, o)) WITHOUT ROWID")
            run(f"INSERT OR IGNORE INTO {name} SELECT * FROM ({rows}) ORDER BY 1, 2")
        return self._names[path]

    def drop(self) -> None:
        for name in self._names.values():
            self._database.execute(f"DROP TABLE {name}")
        self._names.clear()
