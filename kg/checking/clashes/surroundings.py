"""Copies out of a store what the rules need to judge a few resources, however large it is."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice

from kg.checking.clashes.schema import Schema
from kg.storage.store import DEFAULT, Graph, Store
from ontology.namespaces import owl, rdf
from ontology.nodes import Node, Triple, is_literal

# A status or a library may have a million links. One of each kind says as much about it.
_ALL_UP_TO = 100
_OF_EACH_KIND = 3
_IDENTITY = (owl.sameAs, owl.differentFrom)


def surroundings(graph: Graph, schema: Schema, statements: Collection[Triple]) -> Store:
    """What `graph` says of the things in `statements`, and of whatever must be the same things."""
    functional = set(schema.having["FunctionalObjectProperty"])
    identifying = set(schema.having["InverseFunctionalObjectProperty"])
    links = {(s, o) for s, p, o in statements if p != rdf.type and not is_literal(o)}
    pending = list({s for s, _, _ in statements} | {o for _, o in links})
    seen = set(pending)
    found = {t for pair in links for s, o in (pair, pair[::-1]) for t in graph.triples(s, None, o)}
    for node in pending:
        for triple in (*_some(graph, schema, node, None), *_some(graph, schema, None, node)):
            s, p, o = triple
            found.add(triple)
            same = {s, o} if p == owl.sameAs else set()
            if p in functional and len(values := graph.objects(s, p)) > 1:
                found.update((s, p, each) for each in values)
                same.update(values)
            if p in identifying and len(names := graph.subjects(p, o)) > 1:
                found.update((each, p, o) for each in names)
                same.update(names)
            pending += [each for each in same - seen if not is_literal(each)]
            seen |= same
    store = Store()
    store.add((*triple, DEFAULT) for triple in _relevant(found, schema))
    return store


def _some(graph: Graph, schema: Schema, s: Node | None, o: Node | None) -> Iterator[Triple]:
    first = list(islice(graph.triples(s, None, o), _ALL_UP_TO))
    if len(first) < _ALL_UP_TO:
        yield from first
        return
    for p in schema.predicates:
        yield from islice(graph.triples(s, p, o), _OF_EACH_KIND)
    for p in (*_IDENTITY, *([rdf.type] if s else [])):
        yield from graph.triples(s, p, o)


def _relevant(triples: Iterable[Triple], schema: Schema) -> Iterator[Triple]:
    predicates = {*schema.predicates, *_IDENTITY, rdf.type}
    return (triple for triple in triples if triple[1] in predicates)
