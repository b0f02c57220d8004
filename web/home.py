"""The front page."""

from itertools import islice

from flask import Blueprint, Response, redirect, render_template, url_for
from werkzeug.wrappers import Response as BaseResponse

import queries
from kg import dataset, describing, formats
from ontology.namespaces import rdf, tk
from web import context, things
from web.headers import revalidate
from web.links import Location
from web.negotiation import asks_for, prefers_html

blueprint = Blueprint("home", __name__)

_KINDS = (tk.Work, tk.Text, tk.Record, tk.Agent, tk.Place, tk.Claim, tk.Manifest, tk.Source)
_EXAMPLES_OF_EACH = 6


@blueprint.get("/")
def home() -> BaseResponse:
    revision = context.revision()
    if asks_for(formats.RDF_FORMATS) and not prefers_html(formats.RDF_FORMATS):
        if describing.things_at(revision, ""):
            return things.see_other(Location.of_path(""))
        return redirect(url_for("dataset.void"), 303)
    revalidate()
    instances = dataset.counts(revision).instances
    holdings = [
        {
            "kind": kind,
            "count": instances[kind],
            "url": Location.of(kind).page_url(),
            "examples": [
                triple[0]
                for triple in islice(
                    revision.default.triples(None, rdf.type, kind), _EXAMPLES_OF_EACH
                )
            ],
        }
        for kind in _KINDS
        if kind in instances
    ]
    page = render_template("home.html", holdings=holdings, examples=queries.examples().values())
    return Response(page)
