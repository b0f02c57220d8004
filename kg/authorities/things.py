"""What a site knows about the things that could be linked."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from kg.sparql.values import values
from kg.storage.revision import Snapshot
from loaders.authorities.entries import Heading, Kind, parse_heading
from ontology.namespaces import dcndl, dcterms, rdfs, skos, tk
from ontology.nodes import Node, is_literal, value_of

_PATTERNS = {
    Kind.AGENT: "?thing a tk:Agent",
    Kind.PLACE: "?thing a tk:Place",
    Kind.WORK: "?thing a tk:Work",
    Kind.TERM: """{ VALUES ?class { tk:Term tk:Genre tk:Role } ?thing a ?class }
        UNION { VALUES ?class { tk:Part tk:Title } ?thing rdfs:subClassOf+ ?class }""",
}
_BOOK_DATES = """
SELECT DISTINCT ?agent ?first ?last {
    ?made tk:creator|tk:publisher|tk:contribution/tk:agent ?agent .
    { ?made tk:date ?date }
    UNION { ?made tk:embodiedIn ?book . ?book tk:date ?date }
    UNION { ?made tk:realisedIn ?text . ?text tk:embodiedIn ?book . ?book tk:date ?date }
    ?date tk:earliest ?first ; tk:latest ?last .
} LIMIT 500
"""


@dataclass(frozen=True)
class Thing:
    node: Node
    kind: Kind
    _snapshot: Snapshot = field(repr=False, compare=False)

    @cached_property
    def names(self) -> list[str]:
        """Its labels, then its other names."""
        return self._texts(self.node, skos.prefLabel, rdfs.label, dcterms.title, skos.altLabel)

    @cached_property
    def headings(self) -> list[Heading]:
        return [heading for heading in map(parse_heading, self.names) if heading.name]

    @cached_property
    def readings(self) -> list[Heading]:
        return list(map(parse_heading, self._texts(self.node, dcndl.transcription)))

    @cached_property
    def links(self) -> list[Node]:
        return self._snapshot.default.objects(self.node, skos.exactMatch)

    @cached_property
    def creators(self) -> list[str]:
        agents = self._snapshot.default.objects(self.node, tk.creator)
        return [name for agent in agents for name in self._texts(agent, rdfs.label, skos.altLabel)]

    @cached_property
    def book_years(self) -> list[tuple[int, int]]:
        """The first and last year of each date of a book or part that an agent had a hand in."""
        rows = self._snapshot.store.select(_BOOK_DATES, agent=self.node)
        return sorted({(_year(row["first"]), _year(row["last"])) for row in rows})

    def _texts(self, node: Node, *predicates: Node) -> list[str]:
        graph = self._snapshot.default
        found = (each for predicate in predicates for each in graph.objects(node, predicate))
        return list(dict.fromkeys(value_of(each) for each in found if is_literal(each)))


def things(
    snapshot: Snapshot, kinds: Collection[Kind], sources: Collection[str] = ()
) -> Iterator[Thing]:
    """Those most often referred to come first. With `sources`, only the things that they name."""
    graphs = [(graph,) for name in sources for graph in snapshot.source(name).graphs]
    named = "GRAPH ?graph { { ?thing a [] } UNION { [] ?any ?thing } }"
    only = (
        f"{{ SELECT DISTINCT ?thing {{ {values(['graph'], graphs)} {named} }} }}" if sources else ""
    )
    found = []
    for kind in kinds:
        query = f"""SELECT ?thing (COUNT(?user) AS ?uses) {{
            {{ SELECT DISTINCT ?thing {{ {_PATTERNS[kind]} FILTER isIRI(?thing) }} }}
            {only}
            OPTIONAL {{ ?user ?property ?thing }}
        }} GROUP BY ?thing"""
        found += [
            (-int(value_of(row["uses"])), row["thing"], kind)
            for row in snapshot.store.select(query)
        ]
    for _, node, kind in sorted(found):
        if (thing := Thing(node, kind, snapshot)).headings:
            yield thing


def _year(day: Node) -> int:
    return int(value_of(day).rsplit("-", 2)[0])
