"""`/ontology`: the vocabulary, as the revision holds it."""

from collections.abc import Iterator

import pyoxigraph as ox
from flask import Blueprint, Response, render_template, url_for

import ontology as vocabulary
from kg import describing, formats
from kg.storage.statements import read_quads
from kg.storage.store import to_node
from ontology.namespaces import PREFIXES, owl, rdf, rdfs, skos
from ontology.nodes import Node, Triple, is_blank, language_of, value_of
from web import context
from web.headers import revalidate
from web.negotiation import prefers_html
from web.responses import rdf_response
from web.things import DATA_FORMATS

blueprint = Blueprint("vocabulary", __name__)

_SUFFIX = f"<any({', '.join(each.name for each in DATA_FORMATS)}):suffix>"
_KINDS = {
    "Classes": (owl.Class,),
    "Properties": (owl.ObjectProperty, owl.DatatypeProperty, owl.AnnotationProperty),
    "Values": (owl.NamedIndividual,),
}
_AXIOMS = {
    "Kind of": rdfs.subClassOf,
    "Case of": rdfs.subPropertyOf,
    "From": rdfs.domain,
    "To": rdfs.range,
    "Inverse": owl.inverseOf,
}


@blueprint.get("/ontology/")
@blueprint.get("/ontology")
@blueprint.get(f"/ontology.{_SUFFIX}")
def ontology(suffix: str | None = None) -> Response:
    revalidate()
    if suffix or not prefers_html(formats.RDF_FORMATS):
        return rdf_response(_triples(), formats.named(suffix or "", DATA_FORMATS))
    alternates = [
        (name, to, url_for(".ontology", suffix=to.name)) for to, name in DATA_FORMATS.items()
    ]
    kinds = {heading: list(_terms(classes)) for heading, classes in _KINDS.items()}
    return Response(render_template("ontology.html", kinds=kinds, alternates=alternates))


@blueprint.get("/ontology/alignments")
def alignments() -> Response:
    revalidate()
    quads = ox.parse(path=vocabulary.ALIGNMENTS)
    return rdf_response(
        (to_node(q.subject), to_node(q.predicate), to_node(q.object)) for q in quads
    )


def _triples() -> Iterator[Triple]:
    revision = context.revision()
    # From the file, since the store rewrites the datatypes of cardinalities.
    assert revision.header.ontology_file
    yield from (quad[:3] for quad in read_quads(revision.files.path(revision.header.ontology_file)))
    # A curator's own terms may be minted here too.
    for term in describing.things_at(revision, "ontology"):
        yield from describing.describe(revision, term, page=1, size=500).triples()


def _terms(classes: tuple[Node, ...]) -> Iterator[dict[str, object]]:
    graph, namespace = context.revision().default, PREFIXES["tk"]
    for term in sorted({term for each in classes for term in graph.subjects(rdf.type, each)}):
        if value_of(term).startswith(namespace):
            axioms = {
                heading: [each for value in graph.objects(term, axiom) for each in _members(value)]
                for heading, axiom in _AXIOMS.items()
            }
            yield {
                "name": value_of(term).removeprefix(namespace),
                "labels": sorted(graph.objects(term, rdfs.label), key=_language),
                "definitions": sorted(graph.objects(term, skos.definition), key=_language),
                "axioms": {heading: nodes for heading, nodes in axioms.items() if nodes},
            }


def _language(text: Node) -> str:
    return language_of(text) or ""


def _members(value: Node) -> Iterator[Node]:
    """A named class, or the classes of a union."""
    graph = context.revision().default
    if not is_blank(value):
        yield value
    cell, seen = graph.value(value, owl.unionOf), set()
    while cell and cell not in seen and (member := graph.value(cell, rdf.first)):
        yield member
        seen.add(cell)
        cell = graph.value(cell, rdf.rest)
