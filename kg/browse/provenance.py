"""Where what is said of a thing comes from, and on what terms."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from kg.browse.lookups import MOST, objects
from kg.storage.revision import Snapshot
from kg.storage.sources import Source
from kg.storage.store import Graph
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, Quad

_OPENING_STATEMENTS = 10_000
_MOST_TERMS = 6
_SOME = 12


class Provenance(NamedTuple):
    sources: list[Node]
    #: Licences and statements of rights.
    terms: list[Node]


def provenance_of(snapshot: Snapshot, thing: Node, shown: Iterable[Node]) -> Provenance:
    """`shown` is whatever else its page draws on, such as a work's texts and records."""
    things = list(dict.fromkeys((thing, *islice(shown, MOST))))
    names = {source.name for each in things for source in sources_of(snapshot, each)}
    terms = (x for each in things for x in objects(snapshot, each, dcterms.license, dcterms.rights))
    sources = [snapshot.minter.source(name) for name in sorted(names)]
    return Provenance(sources, list(dict.fromkeys(terms))[:_MOST_TERMS])


def sources_of(snapshot: Snapshot, thing: Node) -> list[Source]:
    """Those that give it a type or a label."""
    owners = snapshot.owners()
    quads = (
        q for p in (rdf.type, rdfs.label) for q in islice(snapshot.store.quads(thing, p), MOST)
    )
    return list({owners[q[3]].name: owners[q[3]] for q in quads if q[3] in owners}.values())


def held_by(snapshot: Snapshot, source: Node) -> list[Node]:
    """Some of the texts, manifests or records of a source."""
    graph = Graph(snapshot.store, source)
    for class_ in (tk.Text, tk.Manifest, tk.Record):
        if found := sorted(s for s, _, _ in islice(graph.triples(None, rdf.type, class_), _SOME)):
            return found
    return []


def opening_of(snapshot: Snapshot, source: Source) -> Iterator[Quad]:
    """Its first statements, in the order of the file."""
    return islice(snapshot.quads_of(source), _OPENING_STATEMENTS)
