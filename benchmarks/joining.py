"""Loads with joining beside loads without, and what a small load and a decision cost afterwards.

The catalogue has no uniform titles, so each row is a work of its own until it is joined.
"""

import csv
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median

from benchmarks import measuring
from benchmarks.bench import BASE, Bench
from benchmarks.figures import Figure, agreed, at_most
from benchmarks.measuring import TENSEKI, Cost
from kg import Site
from kg.curation.joins import merge
from kg.workspace import Workspace
from ontology.namespaces import rdf, tk
from ontology.nodes import Node

_SMALL_ROWS = 100


def run(bench: Bench) -> Iterator[Figure]:
    rows = bench.size.rows
    with bench.scratch() as folder:
        whole, tenth = (_plain(bench, folder, count) for count in (rows, rows // 10))
        joined, unjoined, small = (folder / name for name in ("joined", "unjoined", "tenth"))
        ours, theirs = _first_load(joined, whole), _first_load(unjoined, whole, joining=False)
        agreed("records", bench.records_in(joined), bench.records_in(unjoined))
        before, after = (len(_works(each)) for each in (unjoined, joined))
        notes = f"{before:,} works become {after:,}. With: {ours}. Without: {theirs}."
        work = f"Load and join {rows:,} rows"
        yield Figure(work, "s", ours.seconds, "not joining", theirs.seconds, at_most(1.25), notes)
        yield Figure(
            work, "s", ours.seconds, "a tenth", _first_load(small, tenth).seconds, at_most(12)
        )

        # With the same seed, so that these rows join those that are there.
        few = _plain(bench, folder, min(_SMALL_ROWS, rows // 2))
        empty = Site.create(folder / "empty", base=BASE).path
        repeats = 1 if bench.is_toy else 3
        large, alone = (
            median(_load(site, few, f"small-{n}").seconds for n in range(repeats))
            for site in (joined, empty)
        )
        work = f"Load and join a few rows beside {rows:,}"
        yield Figure(work, "s", large, "an empty site", alone, at_most(3))
        yield Figure(
            f"Merge two works among {rows:,} rows", "s", _merge(joined), "2 s", 2, at_most(1)
        )


def _plain(bench: Bench, folder: Path, rows: int) -> Path:
    """The bench's catalogue, with its uniform titles as the titles of the copies."""
    path = folder / f"plain-{rows}.csv"
    with (
        bench.catalogue(rows).open(encoding="utf-8", newline="") as original,
        path.open("w", encoding="utf-8", newline="") as copy,
    ):
        reader = csv.DictReader(original)
        writer = csv.DictWriter(copy, reader.fieldnames or ())
        writer.writeheader()
        for row in reader:
            title = row["d.mshomeihoka"] or row["d.tshomeih"]
            writer.writerow(row | {"d.mshomeihoka": title, "d.tshomeih": "", "d.tshomeir": ""})
    return path


def _first_load(site: Path, file: Path, *, joining: bool = True) -> Cost:
    Site.create(site, base=BASE)
    with Workspace.open(site).transaction() as transaction:
        transaction.draft.header = replace(transaction.draft.header, joining=joining)
        transaction.commit("turn joining off")
    return _load(site, file, "books")


def _load(site: Path, file: Path, name: str) -> Cost:
    return measuring.run([*TENSEKI, "load", "--site", site, "--name", name, file])


def _works(site: Path) -> list[Node]:
    return Workspace.open(site).revision().default.subjects(rdf.type, tk.Work)


def _merge(site: Path) -> float:
    workspace, (one, other, *_) = Workspace.open(site), _works(site)
    started = time.perf_counter()
    merge(workspace, one, other)
    seconds = time.perf_counter() - started
    agreed("the merged work", workspace.revision().replacement(one), other)
    return seconds
