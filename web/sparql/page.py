"""The query page, for a browser."""

from contextlib import suppress
from typing import Any

import pyoxigraph as ox
from flask import Response, render_template

import queries
from kg import formats
from kg.errors import TensekiError
from kg.sparql.endpoint import Endpoint
from kg.sparql.evaluation import Query
from kg.storage.store import to_node
from web import context
from web.errors import status_of

_FIRST_QUERY = "SELECT ?work ?title\nWHERE { ?work a tk:Work ; rdfs:label ?title }\nLIMIT 20\n"
_MAX_ROWS = 500
_MAX_BYTES = 2 << 20


class _EnoughError(Exception):
    """The page has more than it will show."""


def editor() -> Response:
    return _page(_FIRST_QUERY)


def with_answer(endpoint: Endpoint, query: Query) -> Response:
    # Both formats put a row on a line, so the first rows can be read without the rest.
    to = formats.TSV if query.formats is formats.TABLE_FORMATS else formats.N_TRIPLES
    received = bytearray()

    def write(data: bytes) -> None:
        received.extend(data)
        if len(received) > _MAX_BYTES:
            raise _EnoughError

    try:
        with suppress(_EnoughError):
            endpoint.answer(context.revision(), query, to, write)
    except TensekiError as error:
        return _page(query.text, status_of(error), error=str(error))
    if query.form == "ASK":
        return _page(query.text, verdict=received.decode().strip(), downloads=query.formats)
    *lines, _ = bytes(received).split(b"\n")
    shown = _MAX_ROWS + (to is formats.TSV)
    return _page(
        query.text,
        **_table(b"\n".join([*lines[:shown], b""]), to),
        partial=len(lines) > shown or len(received) > _MAX_BYTES,
        downloads=query.formats[:4],
    )


def _table(data: bytes, to: formats.Format) -> dict[str, Any]:
    rows: Any
    if to is formats.TSV:
        rows = ox.parse_query_results(data, ox.QueryResultsFormat.TSV)
        columns = [variable.value for variable in rows.variables]
    else:
        rows = (quad.triple for quad in ox.parse(data, ox.RdfFormat.N_TRIPLES))
        columns = ["subject", "property", "value"]
    cells = [[None if term is None else to_node(term) for term in row] for row in rows]
    return {"columns": columns, "rows": cells}


def _page(text: str, status: int = 200, **answer: Any) -> Response:
    examples = queries.examples().values()
    return Response(render_template("sparql.html", text=text, examples=examples, **answer), status)
