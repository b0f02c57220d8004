"""What the query editor needs beside the endpoint: completions, examples and spreadsheets."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal, InvalidOperation
from tempfile import TemporaryFile
from typing import Any

import pyoxigraph as ox
from flask import Blueprint, Response, jsonify
from werkzeug.exceptions import BadRequest

from kg.browse.vocabulary import usable
from kg.sparql import graphml
from ontology.namespaces import PREFIXES, abbreviate, xsd
from ontology.nodes import Node, value_of
from web.core import context, judgement_filter
from web.core.headers import revalidate
from web.core.i18n import _
from web.core.responses import rdf_response
from web.rendering.links import shown
from web.rendering.spreadsheets import spreadsheet
from web.sparql import examples, page, protocol
from web.sparql.endpoint import answer

blueprint = Blueprint("editor", __name__)

_NUMBERS = {value_of(each) for each in (xsd.integer, xsd.decimal, xsd.double, xsd.float)}


@blueprint.get("/.well-known/sparql-examples")
def published_examples() -> Response:
    revalidate()
    return rdf_response(examples.as_triples(context.public_root(), context.revision().base))


@blueprint.get("/sparql/terms.json")
def terms() -> Response:
    revalidate()
    classes, properties = (list(map(_completion, x)) for x in usable(context.revision(), None))
    response = jsonify(prefixes=PREFIXES, classes=classes, properties=properties)
    response.vary.update(("Accept-Language", "Cookie"))
    return response


def _completion(node: Node) -> dict[str, str]:
    short = abbreviate(node)
    text = node if short == value_of(node) else short
    return {"text": text, "label": label if (label := shown(node).text) != short else ""}


@blueprint.route("/sparql/results.csv", methods=["GET", "POST"])
def results() -> Response:
    with _table() as (columns, rows, _is_graph):
        return spreadsheet("results", columns, _cells(rows))


@blueprint.route("/sparql/results.graphml", methods=["GET", "POST"])
def network() -> Response:
    body = bytearray()
    with _table() as (columns, rows, is_graph):
        if is_graph:
            graphml.write_graph(rows, body.extend)
        else:
            graphml.write_edges(columns, rows, body.extend)
    headers = {"Content-Disposition": "attachment; filename=results.graphml"}
    return Response(bytes(body), headers=headers, mimetype=graphml.MEDIA_TYPE)


@contextmanager
def _table() -> Iterator[tuple[list[str], Any, bool]]:
    """The columns and rows of the request's query, and whether they are triples."""
    parameters = protocol.read_parameters()
    query, _format = protocol.read_query(parameters)
    if not query or query.form == "ASK":
        raise BadRequest(_("This download needs a query that gives rows or triples."))
    judgement_filter.narrow(judgement_filter.selection(parameters))
    with TemporaryFile() as file:
        answer(query, to := page.by_lines(query), file.write)
        file.seek(0)
        yield *page.read_table(file, to), query.form != "SELECT"


def _cells(rows: Any) -> Iterator[list[object]]:
    return ([_cell(term) for term in row] for row in rows)


def _cell(term: object) -> object:
    if isinstance(term, ox.Literal) and term.datatype.value in _NUMBERS:
        # As a number, so that a minus sign is not taken for the start of a formula.
        with suppress(InvalidOperation):
            if (number := Decimal(term.value)).is_finite():
                return number
    if isinstance(term, ox.Literal | ox.NamedNode):
        return term.value
    return "" if term is None else str(term)
