"""Copies out of a store what the rules need to judge a few resources, however large it is."""

from collections.abc import Collection

from kg.checking.clashes.schema import IDENTITY, Schema
from kg.storage.store import DEFAULT, Graph, Store
from ontology.namespaces import owl, rdf
from ontology.nodes import Triple, is_literal


def surroundings(graph: Graph, schema: Schema, statements: Collection[Triple]) -> Store:
    """What `graph` says of the things in `statements`, and of whatever must be the same things."""
    functional = set(schema.having["FunctionalObjectProperty"])
    identifying = set(schema.having["InverseFunctionalObjectProperty"])
    links = {(s, o) for s, p, o in statements if p != rdf.type and not is_literal(o)}
    pending = list({s for s, _, _ in statements} | {o for _, o in links})
    seen = set(pending)
    found = {t for pair in links for s, o in (pair, pair[::-1]) for t in graph.triples(s, None, o)}
    for node in pending:
        for triple in (*schema.around(graph, node, None), *schema.around(graph, None, node)):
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
    store, relevant = Store(), {*schema.predicates, *IDENTITY, rdf.type}
    store.add((*triple, DEFAULT) for triple in found if triple[1] in relevant)
    return store
