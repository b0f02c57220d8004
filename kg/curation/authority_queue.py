"""The candidates in the loaded tables of `tenseki link`. No authority is asked anything."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path

from kg.storage.revision import Snapshot
from kg.storage.statements import mover
from loaders.authorities.decisions import (
    COLUMNS,
    DETAILS,
    KIND,
    Verdict,
    candidate_of,
    read_decisions,
)
from loaders.tables import Table
from ontology.namespaces import tk
from ontology.nodes import Node, iri

_SHOWN = (*DETAILS, "heading", "description", "authority", "score", "reasons", "note")
_MOST_USES = 5


@dataclass(frozen=True)
class QueuedCandidate:
    """A thing and a candidate for it, with what the table says of the two."""

    thing: Node
    candidate: Node
    verdict: Verdict | None
    cells: dict[str, str]


def queued_candidates(snapshot: Snapshot) -> list[QueuedCandidate]:
    """In the tables' order, each thing's together. A rejection in any table prevails."""
    move = mover(snapshot.header.former_bases, snapshot.base)
    found: defaultdict[Node, dict[Node, QueuedCandidate]] = defaultdict(dict)
    for source in (each for each in snapshot.sources.values() if each.kind == KIND):
        for row in _rows(snapshot.files.path(source.sha256)):
            thing = move(row.thing)
            known = found[thing].get(row.candidate, row)
            verdict = row.verdict if row.verdict is Verdict.REJECT else known.verdict or row.verdict
            cells = row.cells | known.cells
            found[thing][row.candidate] = replace(row, thing=thing, verdict=verdict, cells=cells)
    return [each for own in found.values() for each in own.values()]


@lru_cache(maxsize=8)
def _rows(kept: Path) -> list[QueuedCandidate]:
    verdicts = {line: decision.verdict for line, decision in read_decisions(kept)}
    rows = []
    for line, cells in Table(kept, COLUMNS).records():
        shown = {key: cells[key] for key in _SHOWN if cells.get(key)}
        # A row that only says "no match" has no candidate.
        with suppress(ValueError):
            pair = iri(cells["thing"]), candidate_of(cells)
            rows.append(QueuedCandidate(*pair, verdicts.get(line), shown))
    return rows


def uses_of(snapshot: Snapshot, thing: Node) -> list[Node]:
    """A few of the books that name it, by which to tell who or what it is."""
    ways = (tk.creator, tk.publisher, tk.place, tk.genre, tk.term, tk.describes)
    users = (s for way in ways for s, _, _ in snapshot.default.triples(None, way, thing))
    return sorted(set(islice(users, _MOST_USES)))
