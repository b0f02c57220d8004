"""The same books loaded as MARC, MODS and OAI-PMH, beside their load as CSV."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks import measuring
from benchmarks.bench import BASE, Bench
from benchmarks.figures import Figure, agreed, at_most
from benchmarks.inputs.records import write_records
from benchmarks.measuring import TENSEKI, Cost
from kg import Site


def run(bench: Bench) -> Iterator[Figure]:
    rows = bench.size.rows
    catalogue = bench.catalogue(rows)
    # What any load costs, however few its records, would hide a slow reader.
    start, _ = _load(bench, bench.catalogue(1))
    table, books = _load(bench, catalogue)

    def per_record(cost: Cost) -> float:
        return 1000 * max(cost.cpu_seconds - start.cpu_seconds, 0.001) / rows

    with bench.scratch() as folder:
        for name, path in write_records(catalogue, folder).items():
            cost, found = _load(bench, path)
            agreed(f"records in {name}", found, books)
            notes = f"{rows:,} records, one worker. {name}: {cost}. CSV: {table}."
            work = f"Load {name}: CPU time for a record"
            yield Figure(work, "ms", per_record(cost), "CSV", per_record(table), at_most(2), notes)


def _load(bench: Bench, path: Path) -> tuple[Cost, int]:
    with bench.scratch() as site:
        Site.create(site, base=BASE)
        cost = measuring.run([*TENSEKI, "load", "--workers", "1", "--site", site, path])
        return cost, bench.records_in(site)
