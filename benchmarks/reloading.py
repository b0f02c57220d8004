"""Loading a catalogue again, and removing it, beside its first load."""

import csv
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import measuring
from benchmarks.bench import Bench
from benchmarks.figures import Figure, agreed, at_most, memory
from benchmarks.measuring import TENSEKI, Cost
from kg import Site

_MARK = "（改訂）"
_REVISED = f"""SELECT (COUNT(*) AS ?n) {{
    ?item tk:shelfmark ?mark FILTER STRENDS(?mark, "{_MARK}") }}"""


def run(bench: Bench) -> Iterator[Figure]:
    size = bench.size.catalogue
    first = bench.first_load(size)
    for work, change in (
        (f"Reload {size}, with a cell changed in one row of 100", partial(_reload, every=100)),
        (f"Reload {size}, with a cell changed in every row", partial(_reload, every=1)),
        (f"Reload {size}, with every row another book", partial(_reload, every=1, seed=1)),
        (f"Remove them from beside {bench.size.canon}", _remove),
    ):
        cost = change(bench)
        yield Figure(work, "s", cost.seconds, "first load", first.seconds, at_most(2))
        yield memory(work, cost.peak_mb)


def _reload(bench: Bench, every: int, seed: int = 0) -> Cost:
    size = bench.size.catalogue
    with bench.copy(bench.site(size)) as site, bench.scratch() as folder:
        revised = folder / "books.csv"
        changed = revise(bench.catalogue(size.rows, seed), revised, every)
        cost = measuring.run([*TENSEKI, "load", "--site", site, "--replace", revised])
        agreed("changed rows", revised_in(site), changed)
        agreed("records", bench.records_in(site), size.rows)
    return cost


def _remove(bench: Bench) -> Cost:
    with bench.copy(bench.site(bench.size)) as site:
        cost = measuring.run([*TENSEKI, "remove", "--site", site, "books"])
        agreed("records", bench.records_in(site), 0)
    return cost


def revise(original: Path, revised: Path, every: int) -> int:
    """Copy a catalogue with a new shelfmark in some rows, and say in how many."""
    changed = 0
    with (
        original.open(encoding="utf-8", newline="") as old,
        revised.open("w", encoding="utf-8", newline="") as new,
    ):
        rows, writer = csv.reader(old), csv.writer(new)
        writer.writerow(headers := next(rows))
        column = headers.index("d.callno")
        for number, row in enumerate(rows):
            if number % every == 0:
                row[column] += _MARK
                changed += 1
            writer.writerow(row)
    return changed


def revised_in(site: Path) -> int:
    (row,) = Site(site).query(_REVISED)
    return int(row["n"].value)
