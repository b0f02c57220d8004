"""A catalogue's row: its cells in their order, with the entities in them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise
from typing import NamedTuple

from kg.browse.lookups import Credit, credits, current, extracted_values, lineage, objects, subjects
from kg.browse.provenance import opening_of, sources_of
from kg.cache.memory import lagging
from kg.storage.properties import number_in, properties
from kg.storage.revision import Snapshot
from ontology.namespaces import owl, rdf, rdfs, tk
from ontology.nodes import Node, value_of

_MOST_MENTIONS = 2000
_ENTITIES = (tk.Date, tk.Agent, tk.Place, tk.Title, tk.Role, tk.Term, tk.Part)


class Run(NamedTuple):
    """Some of a cell's characters, and what they name, if anything."""

    text: str
    thing: Node | None = None
    class_: Node | None = None
    confidence: float | None = None
    #: Whether it may be no name at all.
    is_doubtful: bool = False


class Cell(NamedTuple):
    column: Node
    runs: list[Run]


class Part(NamedTuple):
    node: Node
    classes: list[Node]
    credits: list[Credit]
    #: Its titles, dates and places.
    facts: list[Node]
    is_extracted: bool

    @property
    def has_own_name(self) -> bool:
        """A preface is known by its kind, but one of a manuscript's texts by its label."""
        return tk.Content in self.classes or tk.CodicologicalUnit in self.classes


class Record(NamedTuple):
    cells: list[Cell]
    #: The copy or expression that it describes, then what that lies in.
    chain: list[Node]
    credits: list[Credit]
    edition: Node | None
    parts: list[Part]
    #: Those of the edition's values that a program read in a note.
    extracted: set[Node]
    #: Those that the source gives with a question mark.
    doubtful: list[Node]
    #: Those beside the last of the chain, where one book holds several.
    other_works: list[Node]

    @property
    def classes(self) -> list[Node]:
        marked = {run.class_ for cell in self.cells for run in cell.runs}
        return [each for each in _ENTITIES if each in marked]

    @property
    def has_doubts(self) -> bool:
        return any(run.is_doubtful for cell in self.cells for run in cell.runs)


def record_of(snapshot: Snapshot, record: Node) -> Record:
    graph = snapshot.default
    described = current(snapshot, objects(snapshot, record, tk.describes))
    chain = max(([each, *lineage(snapshot, each)] for each in described), key=len, default=[])
    edition = next((x for x in chain if graph.has(x, rdf.type, tk.Manifestation)), None)
    extracted = extracted_values(snapshot, edition) if edition else set()
    parts = [
        Part(
            part,
            snapshot.asserted.objects(part, rdf.type),
            credits(snapshot, part),
            current(snapshot, objects(snapshot, part, tk.hasTitle, tk.date, tk.place)),
            part in extracted,
        )
        for part in (objects(snapshot, edition, tk.hasPart) if edition else ())
    ]
    return Record(
        list(_cells(snapshot, record)),
        chain,
        credits(snapshot, *reversed(chain)),
        edition,
        parts,
        extracted,
        current(snapshot, objects(snapshot, edition, tk.doubtfulValue)) if edition else [],
        [each for each in described if each not in chain and graph.has(each, rdf.type, tk.Work)],
    )


def _cells(snapshot: Snapshot, record: Node) -> Iterator[Cell]:
    mentions = defaultdict(list)
    for mention in subjects(snapshot, tk.inRecord, record, most=_MOST_MENTIONS):
        said = properties(snapshot.default, mention)
        start, end = number_in(said, tk.start), number_in(said, tk.end)
        things = current(snapshot, said.get(tk.mentions) or said.get(tk.possiblyMentions, ()))
        if start is not None and end is not None and things and tk.inColumn in said:
            confidence = next(map(_confidence, said.get(tk.confidence, ())), None)
            class_ = _class_of(snapshot, things[0])
            run = Run("", things[0], class_, confidence, is_doubtful=tk.mentions not in said)
            mentions[said[tk.inColumn][0]].append((start, end, run))
    said = properties(snapshot.default, record)
    order = [x for each in sources_of(snapshot, record) for x in _columns(snapshot, each.name)]
    for column in dict.fromkeys((*order, *said)):
        if _is_column(snapshot, column):
            for cell in said.get(column, ()):
                yield Cell(column, list(_runs(value_of(cell), mentions[column])))


def _confidence(value: Node) -> float | None:
    """Loaded RDF may give anything."""
    return float(text) if re.fullmatch(r"[01](\.\d+)?", text := value_of(value)) else None


def _runs(text: str, mentions: list[tuple[int, int, Run]]) -> Iterator[Run]:
    done = 0
    for start, end, run in sorted(mentions, key=lambda each: each[:2]):
        if done <= start < end <= len(text):
            yield Run(text[done:start])
            yield run._replace(text=text[start:end])
            done = end
    yield Run(text[done:])


def _class_of(snapshot: Snapshot, thing: Node) -> Node:
    graph = snapshot.default
    if graph.has(thing, rdfs.subClassOf) or graph.has(thing, rdf.type, owl.Class):
        return tk.Part
    # What a doubtful name would stand for has no class.
    kind = thing.removeprefix(f"<{snapshot.base}id/").partition("/")[0]
    untyped = {"agent": tk.Agent, "place": tk.Place}.get(kind, tk.Term)
    return next((each for each in _ENTITIES if graph.has(thing, rdf.type, each)), untyped)


def _is_column(snapshot: Snapshot, predicate: Node) -> bool:
    return predicate.startswith(f"<{snapshot.base}id/column/")


@lagging(256)
def _columns(snapshot: Snapshot, source: str) -> list[Node]:
    """In the file's order, as far as the filled cells of its first rows show that."""
    cells = (
        q for q in opening_of(snapshot, snapshot.sources[source]) if _is_column(snapshot, q[1])
    )
    order: TopologicalSorter[Node] = TopologicalSorter()
    for _, row in groupby(cells, key=lambda quad: quad[0]):
        for earlier, later in pairwise(dict.fromkeys(quad[1] for quad in row)):
            order.add(later, earlier)
    with suppress(CycleError):
        return list(order.static_order())
    return []
