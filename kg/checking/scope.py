"""What is checked, and where each of its statements was made."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from kg.checking.owl.model import Axiom
from kg.checking.owl.parser import Reader
from kg.storage.entailment import Entailment
from kg.storage.revision import ONTOLOGY_GRAPH, Snapshot
from kg.storage.sources import Source
from kg.storage.statements import Origin, read_quads, read_with_origins
from kg.storage.store import DEFAULT, Graph, Store
from kg.storage.substitution import Substitution
from ontology.namespaces import owl, rdf, rdfs
from ontology.nodes import Node, Quad, Triple, datatype_of

_DECLARED = (
    *(owl.Class, rdfs.Class, rdfs.Datatype, owl.NamedIndividual),
    *(owl.ObjectProperty, owl.DatatypeProperty, owl.AnnotationProperty, rdf.Property),
)
_TRIPLES_PER_BATCH = 1000


class Place(NamedTuple):
    graph: Node
    source: Source | None = None
    file: str | None = None
    line: int | None = None


class Scope:
    """A snapshot, with or without the built-in ontology."""

    def __init__(self, snapshot: Snapshot, *, built_in: bool = True) -> None:
        self.snapshot = snapshot
        self.store = snapshot.store
        self.built_in = built_in
        self._left_out = frozenset((DEFAULT, *(() if built_in else snapshot.own_graphs)))
        self.stated = Graph(self.store, without=self._left_out)
        self.reader = Reader(self.stated)

    @cached_property
    def schema(self) -> list[Axiom]:
        return self.reader.schema()

    @cached_property
    def entailment(self) -> Entailment:
        return Entailment(self.stated)

    @cached_property
    def substitution(self) -> Substitution:
        return self.snapshot.substitution

    @cached_property
    def vocabulary(self) -> set[Node]:
        """The declared classes, properties and individuals."""
        return {s for kind in _DECLARED for s, _, _ in self.stated.triples(None, rdf.type, kind)}

    def is_larger_than(self, statements: int) -> bool:
        """Whether sources and curators state more than this."""
        room = statements - sum(source.statements for source in self.snapshot.sources.values())
        curated = (q for g in self.snapshot.curated_graphs() for q in self.store.terms(graph=g))
        return room < 0 or next(islice(curated, room, None), None) is not None

    def is_built_in(self, triple: Triple) -> bool:
        return Graph(self.store, ONTOLOGY_GRAPH).has(*triple)

    def introduction(self, resource: Node) -> list[Triple]:
        """A statement to cite for a thing where none in particular is at fault."""
        typed = min(self.stated.triples(resource, rdf.type), default=None)
        return list(filter(None, [typed or next(self.stated.triples(resource), None)]))

    def written(self) -> Iterator[Triple]:
        """Every statement, as it is joined, with literals as their files spell them."""
        substitution = Substitution.of(Graph(self.store, self.snapshot.joins_graph).triples())
        triples = self._as_written()
        while batch := list(islice(triples, _TRIPLES_PER_BATCH)):
            yield from substitution.apply(batch)

    def _as_written(self) -> Iterator[Triple]:
        snapshot = self.snapshot
        keys = [source.statement_file for source in snapshot.sources.values()]
        graphs = snapshot.curated_graphs()
        if self.built_in and snapshot.header.ontology_file:
            keys.append(snapshot.header.ontology_file)
            graphs += (snapshot.derived_graph, snapshot.joins_graph)
        for key in keys:
            yield from (quad[:3] for quad in read_quads(snapshot.files.path(key)))
        for graph in graphs:
            yield from Graph(self.store, graph).triples()

    def premises(self, fact: Triple) -> list[Triple]:
        """The statements that put `fact` in the default graph; itself first, if it is one."""
        originals = (
            self.substitution.originals(self.stated, x) for x in self.entailment.premises(fact)
        )
        return [each for found in originals for each in islice(found, 1)]

    def places(self, triples: Collection[Triple]) -> dict[Triple, Place]:
        """Where each is stated, found in one pass over each file that is concerned."""
        snapshot, owners = self.snapshot, self.snapshot.owners()
        places: dict[Triple, Place] = {}
        wanted: defaultdict[str, set[Triple]] = defaultdict(set)
        for triple in triples:
            graphs = {quad[3] for quad in self.store.quads(*triple)} - self._left_out
            if not graphs:
                continue
            graph = min(graphs, key=lambda each: (each in snapshot.own_graphs, each))
            source = owners.get(graph)
            places[triple] = Place(graph, source, source.file if source else None)
            if source:
                wanted[source.statement_file].add(triple)
            elif graph == ONTOLOGY_GRAPH and snapshot.header.ontology_file:
                wanted[snapshot.header.ontology_file].add(triple)
        for key, sought in wanted.items():
            for triple, (line, file) in _origins(
                read_with_origins(snapshot.files.path(key)), sought
            ).items():
                place = places[triple]
                places[triple] = place._replace(file=file or place.file, line=line)
        return places


def _origins(quads: Iterator[tuple[Origin, Quad]], sought: set[Triple]) -> dict[Triple, Origin]:
    found: dict[Triple, Origin] = {}
    subjects = {s for s, _, _ in sought}
    typed = {(s, p) for s, p, o in sought if datatype_of(o)}
    for origin, (s, p, o, _) in quads:
        if s not in subjects:
            continue
        spellings = {(s, p, o)}
        if (s, p) in typed:
            scratch = Store()
            scratch.add([(s, p, o, DEFAULT)])
            spellings.update(Graph(scratch).triples())
        for triple in spellings & sought:
            found.setdefault(triple, origin)
        if len(found) == len(sought):
            break
    return found
