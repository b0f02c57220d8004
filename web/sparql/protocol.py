"""Reads a query out of a request, as the SPARQL 1.1 Protocol lays down."""

from urllib.parse import parse_qsl

from flask import request
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from kg.sparql.evaluation import Query
from kg.storage.store import DEFAULT
from ontology.nodes import Node, iri
from web import context

_FORM = "application/x-www-form-urlencoded"
_DIRECT = "application/sparql-query"
# rdflib sends its own name for the default graph.
_RDFLIB_DEFAULT = "urn:x-rdflib:default"


def read_request() -> tuple[Query | None, str]:
    """The query, unless a GET has none, and the format named by a parameter, if any."""
    parameters = _parsed(request.query_string)
    if request.method == "POST":
        parameters.update(_posted())
    texts = parameters.getlist("query")
    if "update" in parameters:
        raise BadRequest("This endpoint answers queries, and takes no updates.")
    if len(texts) > 1 or (request.method == "POST" and not texts):
        raise BadRequest(f"The request has {len(texts)} queries. Send exactly one.")
    if not texts:
        return None, ""
    default, named = (_graphs(parameters, f"{each}-graph-uri") for each in ("default", "named"))
    query = Query(texts[0].removeprefix("\ufeff"), default, named)
    return query, parameters.get("format") or parameters.get("output") or ""


def _posted() -> MultiDict[str, str]:
    if request.mimetype not in (_FORM, _DIRECT):
        raise UnsupportedMediaType(f"Post a query as {_DIRECT}, or as {_FORM}.")
    if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8"):
        raise UnsupportedMediaType("Post the query in UTF-8.")
    limit_kb = context.site().settings.limits.query_size_kb
    # A form spells each byte with up to three, and has other fields.
    most = (limit_kb + 8) * 3 << 10
    if (request.content_length or 0) > most or len(body := _read(most + 1)) > most:
        raise RequestEntityTooLarge(
            f"The query is longer than {limit_kb} KB (limits.query_size_kb). Send it in parts."
        )
    return _parsed(body) if request.mimetype == _FORM else MultiDict({"query": _decoded(body)})


def _read(size: int) -> bytes:
    body = bytearray()
    while len(body) < size and (chunk := request.stream.read(size - len(body))):
        body += chunk
    return bytes(body)


def _parsed(encoded: bytes) -> MultiDict[str, str]:
    """Unlike Werkzeug's parser, this refuses bytes that are not UTF-8."""
    pairs = parse_qsl(encoded.decode("latin-1"), keep_blank_values=True, encoding="latin-1")
    return MultiDict([(name, _decoded(value.encode("latin-1"))) for name, value in pairs])


def _decoded(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        raise BadRequest("The request is not UTF-8. Encode it as that.") from None


def _graphs(parameters: MultiDict[str, str], name: str) -> tuple[Node, ...]:
    try:
        written = dict.fromkeys(filter(None, parameters.getlist(name)))
        return tuple(DEFAULT if each == _RDFLIB_DEFAULT else iri(each) for each in written)
    except ValueError:
        raise BadRequest(f"{name} must be an absolute IRI.") from None
