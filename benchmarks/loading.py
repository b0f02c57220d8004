"""A load, from file to searchable site, beside `oxigraph load` of all the quads that result."""

from collections.abc import Iterator
from pathlib import Path

import pyoxigraph as ox

from benchmarks import measuring
from benchmarks.bench import Bench, Size
from benchmarks.figures import Figure, agreed, at_most
from benchmarks.measuring import disk_mb, program
from kg import Site
from kg.workspace import Workspace
from ontology.namespaces import PREFIXES

_THINGS = "SELECT (COUNT(*) AS ?n) { { ?x a tk:Record } UNION { ?x a tk:Line } }"


def run(bench: Bench) -> Iterator[Figure]:
    for size in bench.size.inputs:
        yield _compare(bench, size)


def _compare(bench: Bench, size: Size) -> Figure:
    oxigraph = program("oxigraph")
    ours, site = bench.first_load(size), bench.site(size)
    with bench.scratch() as folder:
        quads, store = folder / "all.nq", folder / "store"
        own = Workspace.open(site).revision().path / "store"
        measuring.run([oxigraph, "dump", "--location", own, "--file", quads])
        theirs = measuring.run([oxigraph, "load", "--location", store, "--file", quads])
        (row,) = Site(site).query(_THINGS)
        agreed(f"records and lines of {size}", row["n"].value, _things_in(store))
        notes = (
            f"{_lines_in(quads):,} quads. Tenseki: {ours}, {disk_mb(site):,.0f} MB on disk. "
            f"Oxigraph: {theirs}, {disk_mb(store):,.0f} MB on disk."
        )
    return Figure(
        f"Load {size}", "s", ours.seconds, "`oxigraph load`", theirs.seconds, at_most(2), notes
    )


def _things_in(store: Path) -> str:
    (row,) = ox.Store.read_only(str(store)).query(_THINGS, prefixes=PREFIXES)
    return row["n"].value


def _lines_in(path: Path) -> int:
    with path.open("rb") as file:
        return sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 20), b""))
