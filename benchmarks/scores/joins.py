"""Scores joining against a union catalogue's own groupings.

    python -m benchmarks.scores.joins ../shared/data/union
    python -m benchmarks.scores.joins ../shared/data/union --errors

It reads `books.csv` and `people.csv` as a load would, with no store, and compares the result with
`truth.csv`. A third of the works are set aside by a hash of their ids. The rules were written with
the others in view, so only that third shows how they do on new works, and its errors are never
printed. All records are joined together, so that a homonym in the other part still counts.
"""

import argparse
import csv
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from pathlib import Path

from kg.identity.blocks import Change, run
from kg.identity.evidence import PREDICATES, read_evidence
from kg.identity.matcher import STAGES
from kg.identity.queue import Proposal, open_proposals
from kg.identity.update import without_collector
from kg.storage.substitution import Substitution
from loaders import registry
from loaders.contract import Document, Report
from ontology.minting import Minter, digest
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple

_MINTER = Minter("https://example.org/")
_ERRORS_SHOWN = 40

#: The group of each record.
Grouping = Mapping[str, Hashable]


def is_held_out(work: str) -> bool:
    return int(digest(work), 16) % 3 == 0


def b_cubed(found: Grouping, truth: Grouping, scored: Iterable[str]) -> tuple[float, float]:
    """Precision and recall, averaged over the `scored` records."""
    groups, true_groups = Counter(found.values()), Counter(truth[each] for each in found)
    both = Counter((group, truth[each]) for each, group in found.items())
    shares = [
        (right / groups[found[each]], right / true_groups[truth[each]])
        for each in scored
        for right in [both[found[each], truth[each]]]
    ]
    return sum(x for x, _ in shares) / len(shares), sum(x for _, x in shares) / len(shares)


class Result:
    """Each record's work, and the person whom its first author's name is taken for."""

    def __init__(self, folder: Path, ids: Iterable[str]) -> None:
        stated = {name: _statements(folder / f"{name}.csv") for name in ("people", "books")}
        change = Change()
        for name, triples in stated.items():
            change.extend((), read_evidence([triples], name, _MINTER.base))
        run(STAGES, change)
        joins = Substitution.of(change.net(tuple)[1])
        self.queue = [x for x in open_proposals(change.net(Proposal)[1], joins) if x.kind == "work"]

        books = stated["books"]
        works = {s for s, p, o in books if (p, o) == (rdf.type, tk.Work)}
        described = {s: o for s, p, o in books if p == tk.describes and o in works}
        creators: dict[Node, Node] = {}
        for triple in (each for each in books if each[1] == tk.creator):
            creators.setdefault(triple[0], joins.apply([triple])[0][2])
        own = {id: described[_MINTER.local("record", "books", id)] for id in ids}
        self.works = {id: joins.head(work) for id, work in own.items()}
        self.authors = {id: creators.get(work, work) for id, work in own.items()}


def _statements(path: Path) -> list[Triple]:
    loader = registry.recognise(path)
    assert loader, f"{path} is of no known kind"
    groups = loader.read(Document(path, path.stem, _MINTER, path.parent), Report(path))
    return [triple for group in groups for triple in group.triples if triple[1] in PREDICATES]


def _rows(path: Path) -> dict[str, dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def main(folder: Path, *, errors: bool) -> None:
    books, truth = _rows(folder / "books.csv"), _rows(folder / "truth.csv")
    true_works = {id: row["work"] for id, row in truth.items()}
    true_authors = {id: row["first_author"] for id, row in truth.items()}
    with without_collector():
        result = Result(folder, truth)
    members: defaultdict[Node, list[str]] = defaultdict(list)
    for id, work in result.works.items():
        members[work].append(id)

    # A proposal is right if most records of each side are of one work.
    meant = {
        x: Counter(map(true_works.get, ids)).most_common(1)[0][0] for x, ids in members.items()
    }
    joined_to: dict[Node, Node] = {}

    def top(work: Node) -> Node:
        return top(joined_to[work]) if work in joined_to else work

    for each in result.queue:
        if meant[each.one] == meant[each.other] and top(each.one) != top(each.other):
            joined_to[top(each.one)] = top(each.other)
    curated = {id: top(work) for id, work in result.works.items()}
    named = {id: author for id, author in result.authors.items() if books[id]["著者"].strip()}

    print("| Works | Grouping | Records | Precision | Recall | Proposals | Right |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for part, is_held in (("Held out", True), ("Seen", False)):
        ids = {id for id, work in true_works.items() if is_held_out(work) == is_held}
        # One that lies across both parts is counted in that of its first side.
        queue = [x for x in result.queue if is_held_out(meant[x.one] or "") == is_held]
        right = sum(meant[each.one] == meant[each.other] for each in queue) / max(len(queue), 1)
        for name, found, true, more in (
            ("Works, automatic", result.works, true_works, " | "),
            (
                "Works, with the right proposals",
                curated,
                true_works,
                f"{len(queue):,} | {right:.2f}",
            ),
            ("Authors", named, true_authors, " | "),
        ):
            scored = ids & found.keys()
            precision, recall = b_cubed(found, true, scored)
            print(
                f"| {part} | {name} | {len(scored):,} | {precision:.4f} | {recall:.4f} | {more} |"
            )
    if errors:
        seen = ([id for id in ids if not is_held_out(true_works[id])] for ids in members.values())
        wrong = [ids for ids in seen if len({true_works[id] for id in ids}) > 1]
        for group in sorted(wrong, key=len, reverse=True)[:_ERRORS_SHOWN]:
            print(Counter((true_works[id], books[id]["書名"], books[id]["著者"]) for id in group))


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks.scores.joins", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--errors", action="store_true", help="show the largest false joins")
    options = parser.parse_args()
    main(options.folder, errors=options.errors)
