"""What an index rests on, and which triples may differ between two that rest on other things.

Most revisions add a claim or a link, which changes no list. Their grounds are the same.
"""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import cast

from kg.browse.facets import CLASSES_READ, PREDICATES_READ
from kg.claims.triples import plain_triples
from kg.storage.difference import compare
from kg.storage.entailment import Entailment, has_axiom
from kg.storage.revision import ONTOLOGY_GRAPH, Snapshot
from kg.storage.statements import read_selected
from kg.storage.store import Graph
from kg.storage.substitution import Substitution, doubtful_images
from loaders.claims.relations import ATTRIBUTES
from ontology.namespaces import owl, rdf, rdfs, tk
from ontology.nodes import Node, Triple

# Links and claims may be very many, and each has a label.
_LABELS = """SELECT ?s ?o {{ GRAPH {graph} {{
  ?s rdfs:label ?o
  MINUS {{ ?s a tk:DeepLink }} MINUS {{ ?s a tk:Claim }}
  MINUS {{ ?s a tk:Decision }} MINUS {{ ?s a tk:Move }}
}} }}"""
_AXIOMS = (
    *(rdfs.subClassOf, owl.equivalentClass),
    *(rdfs.subPropertyOf, owl.equivalentProperty, owl.inverseOf),
)
_SOURCE, _JOINS = "source", "joins"
# Past either of these, it is as quick to make the index afresh.
_MOST_CHANGES = 200_000
_MOST_STATEMENTS = 5_000_000


def dependencies_of(snapshot: Snapshot) -> set[str]:
    """Each source's statement file, and each other triple that bears on a list. Tabs part them."""
    sources = ((_SOURCE, name, x.statement_file) for name, x in snapshot.sources.items())
    joins = [(_JOINS, snapshot.header.joined_in, "")]
    return set(map("\t".join, chain(sources, joins, _outside_sources(snapshot))))


def joins_of(snapshot: Snapshot) -> set[Triple]:
    """They are too many to be among the grounds, which name only the revision that made them."""
    joins = Graph(snapshot.store, snapshot.joins_graph)
    predicates = (*PREDICATES_READ, rdf.type, tk.namesake, tk.meantIn)
    return {triple for predicate in predicates for triple in joins.triples(p=predicate)}


def have_same_joins(grounds: set[str], others: set[str]) -> bool:
    return not any(each.startswith(_JOINS) for each in grounds ^ others)


def _outside_sources(snapshot: Snapshot) -> Iterator[Triple]:
    graph, patterns = snapshot.default, _patterns(Entailment(snapshot.stated))
    joined = snapshot.substitution.apply
    patterns |= {(rdf.type, owl.SymmetricProperty), *((each, None) for each in _AXIOMS)}
    for name in (*snapshot.curated_graphs(), snapshot.derived_graph):
        held = Graph(snapshot.store, name)
        stated = (x for p, o in patterns if p != rdfs.label for x in held.triples(None, p, o))
        # A selection's default graph may lack what is derived.
        yield from (x for x in joined(chain(stated, _labels(snapshot, name))) if graph.has(*x))
    for claim in (each for x in ATTRIBUTES for each in graph.subjects(tk.relation, x)):
        yield from (x for x in joined(plain_triples(snapshot, claim)) if graph.has(*x))


def _labels(snapshot: Snapshot, graph: Node) -> Iterator[Triple]:
    for row in snapshot.store.select(_LABELS.format(graph=graph)):
        yield row["s"], rdfs.label, row["o"]


def _patterns(entailment: Entailment) -> set[tuple[Node, Node | None]]:
    """The predicates and classes that are read, and all from which they can follow."""
    read = [(rdf.nil, rdf.type, x) for x in CLASSES_READ]
    read += [(rdf.nil, x, rdf.nil) for x in PREDICATES_READ]
    premises = (each for triple in read for each in entailment.premises(triple))
    return {(p, o if p == rdf.type else None) for _, p, o in premises}


def stated_in(snapshot: Snapshot, grounds: set[str], joins: set[Triple]) -> Iterator[Triple]:
    """At least every triple from which something follows that lists read."""
    patterns = _patterns(Entailment(snapshot.stated))
    joined = Substitution.of(joins).apply
    yield from _parted(grounds)[1]
    yield from joined(joins)
    graphs = [ONTOLOGY_GRAPH]
    for source in snapshot.sources.values():
        # Half of a catalogue is needed, and its file is quicker to read than the store. Of a text
        # hardly anything is, and the store can find that.
        if source.kind == "catalogue":
            path = snapshot.files.path(source.statement_file)
            for batch in read_selected(path, {p for p, _ in patterns}):
                yield from joined(batch)
        else:
            graphs += source.graphs
    for graph in (Graph(snapshot.store, name) for name in graphs):
        yield from joined(triple for p, o in patterns for triple in graph.triples(None, p, o))


def changes(
    snapshot: Snapshot,
    before: set[str],
    now: set[str],
    joins: tuple[set[Triple], set[Triple]] | None,
) -> set[Triple] | None:
    """The triples that are read and may have come or gone. None if they are too many to tell.

    `joins` are those of before and now, if they differ.
    """
    entailment = Entailment(snapshot.stated)
    patterns, found = _patterns(entailment), set[Triple]()
    (old, gone), (new, come) = _parted(before - now), _parted(now - before)
    differing: list[Iterable[Triple]] = [gone, come]
    views = list(map(Substitution.of, joins)) if joins else [snapshot.substitution]
    if joins:
        if len(rejoined := joins[0] ^ joins[1]) > _MOST_CHANGES // 10:
            return None
        differing.append(doubtful_images(views[0], views[1], snapshot.stated, rejoined))
    for name in old.keys() | new.keys():
        one, other = (snapshot.files.path(x[name]) if name in x else None for x in (old, new))
        if (one and not one.exists()) or not (difference := compare(one, other, _MOST_CHANGES)):
            return None
        quads = chain(*difference)
        differing.append(x for quad in quads for view in views for x in view.apply([quad[:3]]))
    for number, triple in enumerate(chain.from_iterable(differing)):
        if has_axiom([triple]) or len(found) > _MOST_CHANGES or number > _MOST_STATEMENTS:
            return None
        if (triple[1], triple[2] if triple[1] == rdf.type else None) in patterns:
            found.update(entailment.consequences(triple))
    return {x for x in found if x[1] in PREDICATES_READ or x[2] in CLASSES_READ}


def _parted(grounds: set[str]) -> tuple[dict[str, str], list[Triple]]:
    """The statement files by their sources' names, and the triples."""
    rows = [cast(Triple, tuple(each.split("\t"))) for each in grounds]
    files = {str(name): str(key) for first, name, key in rows if first == _SOURCE}
    return files, [each for each in rows if each[0] not in (_SOURCE, _JOINS)]
