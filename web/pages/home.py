"""The front page."""

from collections.abc import Iterator

from flask import Blueprint, Response, redirect, render_template, url_for
from werkzeug.wrappers import Response as BaseResponse

from kg.browse.counts import count_of, readable_works
from kg.browse.index.lists import Choice
from kg.common import formats
from kg.linked_data import descriptions
from ontology.namespaces import tk
from ontology.nodes import Node
from web.core import context
from web.core.headers import revalidate
from web.core.i18n import N_
from web.core.negotiation import asks_for, prefers_html
from web.pages import browse, resources
from web.rendering.charts.years import histogram
from web.rendering.links import Location
from web.sparql.examples import by_module

blueprint = Blueprint("home", __name__)

COUNTED = {
    tk.Record: N_("Records"),
    tk.Text: N_("Texts"),
    tk.Manifest: N_("Sets of images"),
    tk.Claim: N_("Claims"),
    tk.DeepLink: N_("Links to images"),
}
_TO_READ = 8
_QUESTIONS = 6
_BEHIND = """SELECT ?class (COUNT(*) AS ?things) WHERE {
  VALUES ?class { tk:Work tk:Agent tk:Place tk:Record tk:Text tk:Manifest tk:Claim tk:DeepLink }
  LATERAL { ?thing a ?class FILTER NOT EXISTS { ?thing dcterms:isReplacedBy [] } }
}
GROUP BY ?class
"""


@blueprint.get("/")
def home() -> BaseResponse:
    revision = context.revision()
    if asks_for(formats.RDF_FORMATS) and not prefers_html(formats.RDF_FORMATS):
        if descriptions.things_at(revision, ""):
            return resources.see_other(Location.of_path(""))
        return redirect(url_for("dataset.void"), 303)
    revalidate()
    works = browse.summary_if_ready(Choice("works"))
    holdings = list(_listed())
    holdings += [(name, count_of(revision, each), _members(each)) for each, name in COUNTED.items()]
    page = render_template(
        "home.html",
        works=works,
        chart=works and histogram(works.bars),
        url=lambda **chosen: browse.browse_url(Choice("works", **chosen)),
        holdings=[each for each in holdings if each[1]],
        is_empty=not revision.header.statements and not revision.asserted_graphs(),
        readable=readable_works(revision, _TO_READ),
        questions=[examples[0] for examples in by_module().values()][:_QUESTIONS],
        sources=(count_of(revision, tk.Source), _members(tk.Source)),
        header=revision.header,
        releases=[] if context.release() else list(context.site().folder.releases()),
        behind=_BEHIND,
    )
    return Response(page)


def _listed() -> Iterator[tuple[str, int, str]]:
    for kind, name in browse.HEADINGS.items():
        if summary := browse.summary_if_ready(Choice(kind)):
            yield name, summary.total, browse.browse_url(kind)


def _members(class_: Node) -> str:
    return url_for("reader.texts") if class_ == tk.Text else Location.of(class_).page_url()
