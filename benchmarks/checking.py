"""The clash rules and the whole check, beside owlready2's reasoner, on data with one clash.

Each step runs in a process of its own, and says how long it took once it was ready to begin.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import measuring
from benchmarks.bench import Bench
from benchmarks.figures import Figure, agreed, at_least, memory
from benchmarks.inputs.books import BASE, CLASH, write_books
from kg import Site
from kg.checking.clashes import Clashes
from kg.checking.clashes.rules import Rules
from kg.checking.scope import Scope
from kg.workspace import Workspace
from ontology.nodes import value_of

_TRIPLES_FOR_A_ROW = 3
# Above this, owlready2 needs more memory than a small machine has.
_MOST_FOR_PEER = 300_000


def run(bench: Bench) -> Iterator[Figure]:
    triples = bench.size.rows * _TRIPLES_FOR_A_ROW
    with bench.scratch() as folder:
        write_books(folder / "data.nt", triples)
        Site.create(folder / "site", base=BASE).load(folder / "data.nt")
        rules, _ = _measured("rules", folder, [value_of(CLASH)])
        work = f"Find a clash in {triples:,} triples"
        yield Figure(f"{work} by the rules", "s", rules)
        if not bench.is_toy:
            whole, peak_mb = _measured("check", folder, [value_of(CLASH)])
            yield Figure(f"{work} by `tenseki check`", "s", whole)
            yield memory(f"{work} by `tenseki check`", peak_mb)
        if triples <= _MOST_FOR_PEER:
            peer, peak_mb = _measured("peer", folder, "inconsistent")
            speeds = triples / rules, "owlready2's `sync_reasoner`", triples / peer
            notes = f"The peer had read the data, and took {peak_mb:,.0f} MB"
            yield Figure(f"{work}: speed of the rules", "triples/s", *speeds, at_least(8), notes)


def _measured(step: str, folder: Path, expected: object) -> tuple[float, float]:
    """Seconds, and peak megabytes."""
    cost = measuring.run([sys.executable, "-m", __name__, step, folder])
    seconds, answer = json.loads((folder / f"{step}.json").read_text())
    agreed(f"The clash, by the {step}", answer, expected)
    return seconds, cost.peak_mb


def _rules(folder: Path) -> Callable[[], object]:
    def step() -> list[str]:
        scope = Scope(Workspace.open(folder / "site").revision())
        clashes = Clashes(scope, scope.schema)
        faults = clashes.faults(clashes.cases(Rules(clashes.schema, scope.store), scope.written()))
        return [value_of(x) for fault in faults for case in fault.cases for x in case.resources]

    return step


def _check(folder: Path) -> Callable[[], object]:
    site = Site(folder / "site")
    return lambda: [each for error in site.check().errors for each in error.resources]


def _peer(folder: Path) -> Callable[[], object]:
    import owlready2

    world = Site(folder / "site").ontology().world
    with (folder / "data.nt").open("rb") as file:
        world.get_ontology(BASE).load(fileobj=file, format="ntriples")
    owlready2.reasoning.JAVA_MEMORY = 4000

    def step() -> str:
        try:
            owlready2.sync_reasoner(world, debug=0, ignore_unsupported_datatypes=True)
        except owlready2.OwlReadyInconsistentOntologyError:
            return "inconsistent"
        return "consistent"

    return step


def _take_step(name: str, folder: Path) -> None:
    step = {"rules": _rules, "check": _check, "peer": _peer}[name](folder)
    started = time.perf_counter()
    answer = step()
    (folder / f"{name}.json").write_text(json.dumps([time.perf_counter() - started, answer]))


if __name__ == "__main__":
    _take_step(sys.argv[1], Path(sys.argv[2]))
