"""The query page, for a browser. It works without scripts, which add the editor to it."""

import io
import re
from contextlib import suppress
from functools import partial
from typing import IO, Any

import pyoxigraph as ox
from flask import Response, render_template, request

from kg.common import formats
from kg.errors import TensekiError
from kg.sparql.evaluation import Query
from kg.sparql.explanation import unused_terms, write_plan
from kg.storage.store import to_node
from web.core import context
from web.core.errors import status_of
from web.core.judgement_filter import runner
from web.sparql import examples
from web.sparql.endpoint import answer

_FIRST_QUERY = "SELECT ?work ?title\nWHERE { ?work a tk:Work ; rdfs:label ?title }\nLIMIT 20\n"
_MAX_ROWS = 500
_MAX_BYTES = 2 << 20
_PLACE_OF_ERROR = re.compile(r"line (\d+), column (\d+)")
# The endpoint's CSV and TSV are for programs, as their cells are not guarded against formulas.
_DOWNLOADS = {
    formats.JSON: "JSON",
    formats.XML: "XML",
    formats.TURTLE: "Turtle",
    formats.JSON_LD: "JSON-LD",
    formats.RDF_XML: "RDF/XML",
    formats.N_TRIPLES: "N-Triples",
}


class _EnoughError(Exception):
    """The page has more than it will show."""


def editor() -> Response:
    return _page(_FIRST_QUERY)


def with_plan(query: Query) -> Response:
    written = bytearray()
    try:
        runner()(context.revision(), partial(write_plan, query), written.extend)
    except TensekiError as error:
        return _with_error(query, error)
    return _page(query.text, plan=written.decode())


def _with_error(query: Query, error: TensekiError) -> Response:
    # A browser reports any other status as a fault of the script that asked.
    status = 200 if request.headers.get("Sec-Fetch-Dest") == "empty" else status_of(error)
    place = _PLACE_OF_ERROR.search(str(error))
    return _page(query.text, status, error=error.message, place=place and place.groups())


def with_answer(query: Query) -> Response:
    to, received = by_lines(query), bytearray()

    def write(data: bytes) -> None:
        received.extend(data)
        if len(received) > _MAX_BYTES:
            raise _EnoughError

    try:
        with suppress(_EnoughError):
            answer(query, to, write)
    except TensekiError as error:
        return _with_error(query, error)
    downloads = {each.name: _DOWNLOADS[each] for each in query.formats if each in _DOWNLOADS}
    if query.form == "ASK":
        return _page(query.text, verdict=received.strip() == b"true", downloads=downloads)
    *lines, _ = bytes(received).split(b"\n")
    shown = _MAX_ROWS + (to is formats.TSV)
    columns, rows = read_table(io.BytesIO(b"\n".join([*lines[:shown], b""])), to)
    return _page(
        query.text,
        columns=columns,
        rows=[[None if term is None else to_node(term) for term in row] for row in rows],
        partial=len(lines) > shown or len(received) > _MAX_BYTES,
        downloads=downloads,
        unused=[] if lines[to is formats.TSV :] else unused_terms(context.revision(), query.text),
    )


def by_lines(query: Query) -> formats.Format:
    """A format that puts a row on a line, so that the first rows can be read without the rest."""
    return formats.TSV if query.formats is formats.TABLE_FORMATS else formats.N_TRIPLES


def read_table(file: IO[bytes], written: formats.Format) -> tuple[list[str], Any]:
    """The names of the columns, and the rows of Oxigraph's terms."""
    if written is formats.TSV:
        rows: Any = ox.parse_query_results(file, ox.QueryResultsFormat.TSV)
        return [variable.value for variable in rows.variables], rows
    triples = (quad.triple for quad in ox.parse(file, ox.RdfFormat.N_TRIPLES))
    return ["subject", "property", "value"], triples


def _page(text: str, status: int = 200, **shown: Any) -> Response:
    graphs = ("default-graph-uri", "named-graph-uri")
    kept = [(name, value) for name in graphs for value in request.args.getlist(name)]
    page = render_template(
        "sparql.html", text=text, kept=kept, examples=examples.by_module(), **shown
    )
    return Response(page, status)
