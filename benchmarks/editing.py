"""Reading after thousands of single edits, beside reading a copy of the site that had none."""

import time
from collections.abc import Iterator
from random import Random
from statistics import mean, median

from benchmarks.bench import Bench
from benchmarks.figures import Figure, agreed
from benchmarks.measuring import disk_mb
from kg.workspace import Workspace
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, literal

_EDITS = 5_000
_READS = 2_000
_BOOK = """SELECT ?record ?title ?maker {
    ?record tk:describes/tk:exemplifies/tk:embodies/tk:realises ?work .
    ?work rdfs:label ?title OPTIONAL { ?work tk:creator/rdfs:label ?maker } }"""


def run(bench: Bench) -> Iterator[Figure]:
    edits, reads = (3, 3) if bench.is_toy else (_EDITS, _READS)
    dice, fresh = Random(0), Workspace.open(bench.site(bench.size.catalogue))
    records = fresh.revision().default.subjects(rdf.type, tk.Record)
    with bench.copy(fresh.path) as path:
        edited = Workspace.open(path)
        times = [_edit(edited, number, dice.choice(records)) for number in range(edits)]
        notes = edited.revision().default.subjects(rdf.type, tk.Note)
        agreed("edits", len(notes), edits)
        after, before = _read([edited, fresh], dice.choices(records, k=reads))
        work = f"after {edits:,} edits of {bench.size.catalogue}"
        yield Figure(f"A join {work}", "ms", after, "before them", before)
        sizes = [disk_mb(site.folder.revisions) for site in (edited, fresh)]
        rest = [
            disk_mb(site.path) - size for site, size in zip((edited, fresh), sizes, strict=True)
        ]
        history = f"The log of the edits takes {rest[0] - rest[1]:,.0f} MB more."
        yield Figure(f"Revisions on disk {work}", "MB", sizes[0], "before", sizes[1], notes=history)
    tenth = max(edits // 10, 1)
    spread = f"Mean of all: {mean(times):,.0f} ms. Slowest: {max(times):,.0f} ms."
    last, first = median(times[-tenth:]), median(times[:tenth])
    yield Figure("An edit, in the last tenth", "ms", last, "the first tenth", first, notes=spread)


def _edit(site: Workspace, number: int, record: Node) -> float:
    """Store a note on a record, unchecked, and take an earlier one's label back."""
    started = time.perf_counter()
    with site.transaction() as transaction:
        draft = transaction.draft
        graph = draft.minter.graph("curated")
        note, earlier = (draft.minter.shared("note", str(n)) for n in (number, number // 2))
        triples = [
            (note, rdf.type, tk.Note),
            (note, rdfs.label, literal(f"校訂{number}")),
            (note, tk.content, literal(f"第{number}丁に朱筆の書入あり")),
            (record, rdfs.seeAlso, note),
        ]
        stale = draft.store.quads(earlier, rdfs.label, graph=graph)
        draft.edit(add=[(*triple, graph) for triple in triples], remove=stale)
        transaction.commit("note")
    return (time.perf_counter() - started) * 1000


def _read(sites: list[Workspace], records: list[Node]) -> list[float]:
    """The median time for each site. They take turns, so that the machine's moods hit both."""
    stores = [site.revision().store for site in sites]
    times: list[list[float]] = [[] for _ in stores]
    for record in records:
        answers = []
        for store, own in zip(stores, times, strict=True):
            started = time.perf_counter()
            rows = store.select(_BOOK, record=record)
            own.append((time.perf_counter() - started) * 1000)
            answers.append(sorted(sorted(row.items()) for row in rows))
        agreed(f"the book of {record}", *answers)
        agreed(f"whether {record} has a book", bool(answers[0]), True)
    return list(map(median, times))
