"""The unit of conversion: one file, or one part of a file, read into a folder.

A task does all the work that grows with the number of statements, and needs no site. So it gives
the same in this process, in a worker or on another machine.
"""

import pickle
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from kg.errors import InputError
from kg.loading.cases import CaseSpool
from kg.storage import statements
from kg.storage.files import Files
from kg.storage.gzip_members import write_member
from kg.storage.revision import Header, Snapshot
from kg.storage.store import Store
from kg.texts.parts import PartKeeper
from kg.texts.ranges import keep_version
from loaders import registry
from loaders.contract import ColumnReading, Document, InParts, Report, Statements
from loaders.errors import InputWarning
from ontology.namespaces import tk
from ontology.nodes import Node, is_literal, value_of

#: In a task's folder: its statements and any cases of warnings, each as one gzip member, and a
#: folder of other files to keep.
STATEMENTS, CASES, KEPT = "statements", "cases", "kept"


class Part(NamedTuple):
    """What `InParts.split` gave, pickled."""

    survey: bytes
    content: bytes
    #: A hash of all that a reader is made from.
    reader_key: str


@dataclass(frozen=True)
class Task:
    kind: str
    document: Document
    #: Of the draft, for its base and its former ones.
    header: Header
    part: Part | None = None


class Outcome(NamedTuple):
    statements: int
    graphs: list[Node]
    warnings: list[InputWarning]
    settled: list[str]
    includes: list[Path]
    columns: list[ColumnReading]
    #: The SHA-256 of its member of cases.
    cases: str | None


class TaskRunner:
    """Performs tasks one at a time. It keeps its last reader of parts, which is dear to make."""

    def __init__(self) -> None:
        self._reader: tuple[object, Callable[[Any, Report], Iterator[Statements]]] | None = None

    def perform(
        self, task: Task, folder: Path, on_progress: Callable[[float], None] | None = None
    ) -> Outcome:
        """Write the results into `folder`, which is new."""
        folder.mkdir()
        writer = _Writer(task, folder)
        with CaseSpool(task.document, folder) as spool, (folder / STATEMENTS).open("wb") as file:
            report = Report(task.document.path, on_progress, spool)
            write_member(file, map(writer.encoded, statements.batches(self._read(task, report))))
            # Asking for the warnings gives the last cases: those that were never settled.
            warnings, cases = report.warnings, spool.pack(folder / CASES)
        return Outcome(
            writer.count,
            sorted(writer.graphs),
            warnings,
            sorted(report.settled),
            report.includes,
            report.columns,
            cases.sha256 if cases else None,
        )

    def _read(self, task: Task, report: Report) -> Iterator[Statements]:
        read, part = registry.all_loaders()[task.kind].read, task.part
        if not part:
            return read(task.document, report)
        assert isinstance(read, InParts)
        key = part.reader_key, task.document.path
        if not self._reader or self._reader[0] != key:
            self._reader = key, read.reader(task.document, pickle.loads(part.survey))
        return self._reader[1](pickle.loads(part.content), report)


class _Writer:
    """Serialises statements, and notes what they hold as they go by."""

    def __init__(self, task: Task, folder: Path) -> None:
        self.count = 0
        self.graphs: set[Node] = set()
        self._path = task.document.path
        self._graph = task.document.minter.source(task.document.name)
        # Stands in for the draft: what is kept in it goes to the task's folder.
        self._site = Snapshot(folder, task.header, Store(), Files(folder, staging=folder / KEPT))
        self._former = [f"<{base}" for base in task.header.former_bases]
        self._move = statements.mover(task.header.former_bases, task.header.base)
        # RDF may hold any part of a text, in any order; and no text is read in parts.
        self._parts = None if task.part or task.kind == "rdf" else PartKeeper(self._site)

    def encoded(self, batch: list[Statements]) -> bytes:
        # Searching the text first spares nearly every batch a loop over its triples.
        text = statements.as_text(batch, self._graph)
        if any(base in text for base in self._former):
            batch = list(statements.moved(batch, self._move))
            text = statements.as_text(batch, self._graph)
        if tk.baseText in text:
            self._keep_versions(batch)
        for line, triples, graph, _ in batch:
            self.count += len(triples)
            if graph and graph not in self.graphs:
                self._claim(graph, line)
            if self._parts:
                self._parts.see(triples)
        return text.encode()

    def _keep_versions(self, batch: Iterable[Statements]) -> None:
        for group in batch:
            for s, p, o in group.triples:
                if p == tk.baseText and is_literal(o):
                    keep_version(self._site, s, value_of(o))

    def _claim(self, graph: Node, line: int | None) -> None:
        if graph in self._site.own_graphs:
            cause = f"the site keeps the graph {graph} itself"
            raise InputError(self._path, line, cause, "Put these statements in another graph.")
        self.graphs.add(graph)
