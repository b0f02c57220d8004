"""pyoxigraph's terms as rdflib's."""

from collections.abc import Iterable

import pyoxigraph as ox
import rdflib

from kg.errors import TensekiError
from ontology.namespaces import PREFIXES


def to_rdflib(triples: Iterable[ox.Triple] | Iterable[ox.Quad]) -> rdflib.Graph:
    graph = rdflib.Graph()
    for prefix, namespace in PREFIXES.items():
        graph.bind(prefix, namespace)
    for triple in triples:
        graph.add((_term(triple.subject), _term(triple.predicate), _term(triple.object)))
    return graph


def _term(term: ox.NamedNode | ox.BlankNode | ox.Literal | ox.Triple) -> rdflib.term.Node:
    if isinstance(term, ox.NamedNode):
        return rdflib.URIRef(term.value)
    if isinstance(term, ox.BlankNode):
        return rdflib.BNode(term.value)
    if isinstance(term, ox.Triple):
        raise TensekiError(f"rdflib cannot hold the triple term {term}. Filter with !isTRIPLE().")
    # rdflib tells "a" from "a"^^xsd:string, and its parsers give the former.
    if term.language or term.datatype.value == str(rdflib.XSD.string):
        return rdflib.Literal(term.value, lang=term.language)
    return rdflib.Literal(term.value, datatype=term.datatype.value)
