"""What a site knows about the things that could be linked."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from loaders.authorities.entries import Heading, Kind, parse_heading
from ontology.namespaces import dcndl, dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, is_iri, is_literal, value_of

_CLASSES = {
    Kind.AGENT: (tk.Agent,),
    Kind.PLACE: (tk.Place,),
    Kind.WORK: (tk.Work,),
    Kind.TERM: (tk.Term, tk.Genre, tk.Role),
}
# Beyond this many, more books tell no more about a person, nor more uses about what to do first.
_ENOUGH = 500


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
        graph = self._snapshot.default
        made = [
            *_subjects(graph, tk.creator, self.node),
            *_subjects(graph, tk.publisher, self.node),
            *(
                thing
                for contribution in _subjects(graph, tk.agent, self.node)
                for thing in _subjects(graph, tk.contribution, contribution)
            ),
        ]
        for step in (tk.realisedIn, tk.embodiedIn):
            made += [each for thing in set(made) for each in graph.objects(thing, step)]
        dates = {date for thing in set(made) for date in graph.objects(thing, tk.date)}
        ends = ((graph.value(date, tk.earliest), graph.value(date, tk.latest)) for date in dates)
        years = ((_year(first), _year(last)) for first, last in ends)
        return sorted({(first, last) for first, last in years if first and last})

    def _texts(self, node: Node, *predicates: Node) -> list[str]:
        graph = self._snapshot.default
        found = (each for predicate in predicates for each in graph.objects(node, predicate))
        return list(dict.fromkeys(value_of(each) for each in found if is_literal(each)))


def things(
    snapshot: Snapshot, kinds: Collection[Kind], sources: Collection[str] = ()
) -> Iterator[Thing]:
    """Those most often referred to come first. With `sources`, only the things that they name."""
    graph = snapshot.default
    own = [Graph(snapshot.store, each) for name in sources for each in snapshot.source(name).graphs]
    found = [
        (-sum(1 for _ in islice(graph.triples(None, None, node), _ENOUGH)), node, kind)
        for kind in kinds
        for node in _members(graph, kind)
        if not sources or any(_names(each, snapshot.substitution.members(node)) for each in own)
    ]
    for _, node, kind in sorted(found):
        if (thing := Thing(node, kind, snapshot)).headings:
            yield thing


def _names(source: Graph, nodes: list[Node]) -> bool:
    return any(source.has(each) or source.has(None, None, each) for each in nodes)


def _members(graph: Graph, kind: Kind) -> set[Node]:
    members = {node for each in _CLASSES[kind] for node in graph.subjects(rdf.type, each)}
    # Kinds of part and of title are terms too, but are classes.
    broader = {tk.Part, tk.Title} if kind is Kind.TERM else set()
    while broader:
        broader = {
            node for each in broader for node in graph.subjects(rdfs.subClassOf, each)
        } - members
        members |= broader
    return set(filter(is_iri, members))


def _subjects(graph: Graph, predicate: Node, node: Node) -> list[Node]:
    return [subject for subject, _, _ in islice(graph.triples(None, predicate, node), _ENOUGH)]


def _year(day: Node | None) -> int | None:
    year = re.match('"(-?[0-9]{4})', day or "")
    return int(year[1]) if year else None
