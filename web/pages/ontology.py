"""`/ontology`: the vocabulary, as the revision holds it."""

from collections.abc import Iterator

import pyoxigraph as ox
from flask import Blueprint, Response, render_template, url_for

import ontology as vocabulary
from kg.browse.vocabulary import Term, documented, module_names
from kg.common import formats
from kg.linked_data import descriptions
from kg.storage.statements import read_quads
from kg.storage.store import to_node
from ontology.namespaces import owl, rdf, rdfs
from ontology.nodes import Node, Triple
from web.core import context
from web.core.headers import revalidate
from web.core.i18n import N_
from web.core.negotiation import prefers_html
from web.core.responses import rdf_response
from web.pages.resources import DATA_FORMATS
from web.rendering.charts.networks import class_diagram
from web.rendering.links import Location
from web.rendering.ontology_modules import MODULES, OTHER_MODULE

blueprint = Blueprint("vocabulary", __name__)

_SUFFIX = f"<any({', '.join(each.name for each in DATA_FORMATS)}):suffix>"
_AXIOMS = {
    rdf.type: N_("A value of"),
    rdfs.subClassOf: N_("Kind of"),
    rdfs.subPropertyOf: N_("Case of"),
    rdfs.domain: N_("From|domain"),
    rdfs.range: N_("To|range"),
    owl.inverseOf: N_("Inverse"),
    owl.disjointWith: N_("Never also"),
}
_BEHIND = """SELECT ?term ?label ?definition WHERE {
  ?term skos:definition ?definition ; rdfs:label ?label .
  FILTER (STRSTARTS(STR(?term), STR(tk:)) && LANG(?label) = LANG(?definition))
}
ORDER BY ?term
"""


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
    terms = documented(context.revision(), None)
    modules: dict[str, list[Term]] = {}
    for node, term in terms.items():
        modules.setdefault(MODULES.get(module_names().get(node, ""), OTHER_MODULE), []).append(term)

    def having(axiom: Node, value: Node) -> list[Node]:
        return [node for node, term in terms.items() if value in term.axioms.get(axiom, ())]

    page = render_template(
        "ontology.html",
        modules=modules,
        axioms=_AXIOMS,
        uses={N_("Kinds"): rdfs.subClassOf, N_("Has"): rdfs.domain, N_("Value of"): rdfs.range},
        having=having,
        members_url=lambda node: Location.of(node).page_url(),
        diagram=class_diagram(terms),
        alternates=alternates,
        behind=_BEHIND,
    )
    return Response(page)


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
    for term in descriptions.things_at(revision, "ontology"):
        yield from descriptions.describe(revision, term, page=1, size=500).triples()
