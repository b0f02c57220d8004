"""Plainly written questions, each in three orders, beside Virtuoso.

`python -m benchmarks.questions SITE` asks them of a site of your own.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import geometric_mean
from string import Template
from tempfile import TemporaryDirectory

from benchmarks.bench import SIZES, Bench
from benchmarks.figures import HEADING, DisagreementError, Figure, at_most
from benchmarks.querying import servers
from benchmarks.querying.answers import rows_of
from benchmarks.querying.timing import latency_ms, warm_up
from kg import Site
from ontology.namespaces import PREFIXES

_ORDERS = 3
_STOPPED_AT_MS = 10_000
#: Each constant is the second commonest value of a pattern.
_CONSTANTS = {
    "author": "?work a tk:Work ; tk:creator/rdfs:label ?x",
    "era": "?edition tk:date/tk:era/rdfs:label ?x",
    "place": "?edition tk:place/rdfs:label ?x",
    "text": "?entry a tk:ApparatusEntry ; tk:inText ?x",
    "line": "?line a tk:Line ; tk:number ?x FILTER (STRENDS(?x, 'a10'))",
}


def run(bench: Bench) -> Iterator[Figure]:
    size = bench.size._replace(characters=min(bench.size.characters, 1_000_000))
    yield from _compare(bench, bench.site(size), str(size))


def questions(site: Site) -> dict[str, list[str]]:
    constants = {name: _common(site, pattern) for name, pattern in _CONSTANTS.items()}
    text = (Path(__file__).parent / "querying" / "questions.txt").read_text("utf-8")
    found, dice = {}, Random(0)
    for block in Template(text).substitute(constants).strip().split("\n\n")[1:]:
        first, *lines = block.splitlines()
        name, _, head = first.partition(": ")
        free = [each for each in lines if re.match(r"  \S", each)]
        fixed = [each for each in lines if each.startswith("    ")]
        tail = [each for each in lines if not each.startswith(" ")]
        used = sorted(set(re.findall(r"(\w+):", block)) & PREFIXES.keys())
        declared = [f"PREFIX {each}: <{PREFIXES[each]}>" for each in used]
        found[name] = [
            "\n".join([*declared, head, "{", *dice.sample(free, len(free)), *fixed, "}", *tail])
            for _ in range(_ORDERS)
        ]
    return found


def _common(site: Site, pattern: str) -> str:
    rows = site.query(f"SELECT ?x {{ {pattern} }} GROUP BY ?x ORDER BY DESC(COUNT(*)) ?x LIMIT 2")
    return ["<urn:none>", *(str(row["x"]) for row in rows)][-1]


def _compare(bench: Bench, original: Path, about: str) -> Iterator[Figure]:
    repeats = 1 if bench.is_toy else 3
    ours_ms, theirs_ms, spreads = [], [], {}
    with (
        bench.copy(original) as site,
        bench.scratch() as folder,
        servers.tenseki(site, cache=False) as ours,
        servers.loaded_virtuoso(site, folder) as peer,
    ):
        warm_up([], ours, peer)
        for name, orders in questions(Site(site)).items():
            orders = orders[:1] if bench.is_toy else orders
            if len({tuple(rows_of(ours.url, each)) for each in orders}) > 1:
                raise DisagreementError(f"{name}: the order of the patterns changes the answer")
            rows, other = (rows_of(server.url, orders[0]) for server in (ours, peer))
            if rows != other and bench.is_toy:
                raise DisagreementError(f"{name}: {len(rows)} rows against {len(other)}")
            one, two = ([latency_ms(x, [q] * repeats) for q in orders] for x in (ours, peer))
            spreads[name] = max(one) / min(one)
            ours_ms += one
            theirs_ms += two
            notes = f"{len(rows):,} rows{'' if rows == other else '; Virtuoso answers otherwise'}"
            yield Figure(
                name, "ms", geometric_mean(one), peer.name, geometric_mean(two), None, notes
            )
    means = geometric_mean(ours_ms), geometric_mean(theirs_ms)
    yield Figure("Geometric mean", "ms", means[0], peer.name, means[1], at_most(1.5), about)
    yield Figure("The slowest", "ms", max(ours_ms), "the limit", _STOPPED_AT_MS, at_most(1))
    widest = max(spreads, key=spreads.__getitem__)
    yield Figure(
        "Slowest order by quickest", "times", spreads[widest], "equal", 1, at_most(3), widest
    )


if __name__ == "__main__":
    with TemporaryDirectory(dir=Path(sys.argv[1]).parent) as scratch:
        print(HEADING)
        for figure in _compare(Bench(Path(scratch), SIZES["standard"]), Path(sys.argv[1]), ""):
            print(figure.row(), flush=True)
