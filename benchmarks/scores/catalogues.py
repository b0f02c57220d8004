"""Rows beside their statements: `python -m benchmarks.scores.catalogues CATALOGUE...`.

It draws rows by a seed, and prints the cells of each and then all that the loader states of its
book. Whoever audits counts the statements that are wrong and the facts that are missing.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from loaders import registry
from loaders.catalogue.batches import Batch
from loaders.contract import Document, InParts, Report
from ontology.minting import Minter
from ontology.namespaces import abbreviate, dcterms, foaf, rdf, rdfs, tk
from ontology.nodes import Node, is_literal, value_of

_MINTER = Minter("http://localhost/")
_COLUMN = "/id/column/"
_DEEPEST = 4
_LEVELS = {
    tk.Record: "record",
    tk.Work: "work",
    tk.Expression: "expression",
    tk.Manifestation: "edition",
    tk.Item: "copy",
}
#: These hold for every row, or say how a statement was come by.
_STRUCTURE = {
    *(rdf.type, rdfs.label, tk.describes, tk.exemplifies, tk.embodies, tk.realises),
    *(tk.basis, tk.extractedValue, tk.creditedAs, dcterms.isReplacedBy),
}
_UNCOUNTED = {
    *(tk.contribution, dcterms.identifier, tk.otherIdentifier, dcterms.license),
    *(foaf.page, foaf.thumbnail, tk.manifestAddress),
}

_Graph = dict[Node, list[tuple[Node, Node]]]


def drawn(path: Path, count: int, seed: int) -> Iterator[tuple[int | None, _Graph, Report]]:
    """The line, statements and warnings of each row, read with all that its table tells."""
    loader = registry.recognise(path)
    assert loader, f"{path} is of no known kind"
    assert isinstance(loader.read, InParts), f"{path} is no catalogue"
    document = Document(path, path.stem, _MINTER, path.parent)
    survey, batches = loader.read.split(document, Report(path))
    rows = [row for batch in batches for row in batch.rows]
    read = loader.read.reader(document, survey)
    for row in sorted(random.Random(seed).sample(rows, min(count, len(rows))), key=lambda x: x[1]):
        graph: _Graph = defaultdict(list)
        for group in read(Batch([row], []), report := Report(path)):
            for s, p, o in group.triples:
                graph[s].append((p, o))
        yield row[1], graph, report


class _Outline:
    """One row's statements, each thing in a few words."""

    def __init__(self, graph: _Graph, width: int) -> None:
        self._graph = graph
        self._width = width
        #: The statements that `lines` has shown, but for those that only copy an address or an id.
        self.counted: set[tuple[Node, Node, Node]] = set()

    def lines(self) -> Iterator[str]:
        for node in self._of_kind(tk.Record):
            cells = ((self._name(p), value_of(o)) for p, o in self._graph[node] if _COLUMN in p)
            yield "  cells: " + " ¦ ".join(f"{x}={cell[: self._width]!r}" for x, cell in cells)
        for kind, level in _LEVELS.items():
            for node in (each for each in self._of_kind(kind) if "/cited/" not in each):
                title = [self._name(node)] if kind == tk.Work else []
                self.counted.update((node, rdfs.label, node) for _ in title)
                if stated := title + self._facts(node, 0):
                    yield f"  {level}: {'; '.join(stated)}"
        things = (self._first(each, tk.mentions) for each in self._of_kind(tk.Mention))
        named = [x for x in things if x and self._first(x, rdf.type) in (tk.Agent, tk.Place)]
        if named:
            yield f"  mentions: {', '.join(dict.fromkeys(map(self._name, named)))}"

    def _of_kind(self, kind: Node) -> list[Node]:
        return [node for node in self._graph if self._first(node, rdf.type) == kind]

    def _first(self, node: Node, predicate: Node) -> Node | None:
        return next((o for p, o in self._graph.get(node, ()) if p == predicate), None)

    def _name(self, node: Node) -> str:
        text = self._first(node, rdfs.label) or node
        return (value_of(text) if is_literal(text) else abbreviate(text))[: self._width]

    def _facts(self, node: Node, depth: int) -> list[str]:
        facts = self._graph.get(node, [])
        # A contribution shows its agent, with the role.
        shown = {self._first(o, tk.agent) for p, o in facts if p == tk.contribution}
        facts = [(p, o) for p, o in facts if not (p in _STRUCTURE or _COLUMN in p or o in shown)]
        self.counted.update((node, p, o) for p, o in facts if p not in _UNCOUNTED)
        return [f"{abbreviate(p).partition(':')[2]}={self._thing(o, depth + 1)}" for p, o in facts]

    def _thing(self, node: Node, depth: int) -> str:
        kind = self._first(node, rdf.type)
        if kind == tk.Date:
            ends = (self._first(node, tk.earliest), self._first(node, tk.latest))
            return f"{self._name(node)}<{'..'.join(value_of(x) if x else '' for x in ends)}>"
        details = self._facts(node, depth) if depth < _DEEPEST else []
        if kind and abbreviate(kind).startswith("tkt:"):
            details.insert(0, abbreviate(kind))
        name = "" if kind == tk.Contribution else self._name(node)
        return f"{name}({', '.join(details)})" if details else name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogues", nargs="+", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rows", type=int, default=20)
    parser.add_argument("--width", type=int, default=2000, help="of a cell, in characters")
    options = parser.parse_args()
    for path in options.catalogues:
        count = 0
        for line, graph, report in drawn(path, options.rows, options.seed):
            outline = _Outline(graph, options.width)
            print(f"{path.name}:{line}", *outline.lines(), sep="\n")
            for warning in report.warnings:
                print(f"  warning: {warning.message} ({warning.examples[0][1]})")
            count += len(outline.counted)
        print(f"{path.name}: {count} statements")


if __name__ == "__main__":
    main()
