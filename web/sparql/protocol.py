"""Reads a query or an update out of a request, as the SPARQL 1.1 Protocol lays down."""

from urllib.parse import parse_qsl

from flask import request
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest, UnsupportedMediaType

from kg.accounts import Role
from kg.curation.sparql_update import Update
from kg.errors import Message
from kg.sparql.evaluation import Query
from kg.storage.store import DEFAULT
from ontology.nodes import Node, iri
from web.auth import access
from web.core import context
from web.core.bodies import read_body, written_body

_FORM = "application/x-www-form-urlencoded"
_DIRECT = {"application/sparql-query": "query", "application/sparql-update": "update"}
# rdflib sends its own name for the default graph.
_RDFLIB_DEFAULT = "urn:x-rdflib:default"


def read_parameters() -> MultiDict[str, str]:
    """Those of the URL and of a posted form. A posted query or update counts as one."""
    parameters = parsed(request.query_string)
    if request.method == "POST":
        parameters.update(_posted())
    return parameters


def read_query(parameters: MultiDict[str, str]) -> tuple[Query | None, str]:
    """The query, unless a GET has none, and the format named by a parameter, if any."""
    texts = parameters.getlist("query")
    if len(texts) > 1 or (request.method == "POST" and not texts):
        raise BadRequest(f"The request has {len(texts)} queries. Send exactly one.")
    if not texts:
        return None, ""
    default, named = (_graphs(parameters, f"{each}-graph-uri") for each in ("default", "named"))
    query = Query(texts[0].removeprefix("\ufeff"), default, named)
    return query, parameters.get("format") or parameters.get("output") or ""


def read_update(parameters: MultiDict[str, str]) -> Update:
    texts = parameters.getlist("update")
    if len(texts) > 1 or "query" in parameters:
        raise BadRequest("The request has an update and more. Send exactly one; join several by ;.")
    default, named = (_graphs(parameters, f"using-{each}graph-uri") for each in ("", "named-"))
    return Update(texts[0].removeprefix("\ufeff"), default, named)


def _posted() -> MultiDict[str, str]:
    if request.mimetype not in (_FORM, *_DIRECT):
        raise UnsupportedMediaType(f"Post {', '.join(_DIRECT)} or {_FORM}.")
    if request.mimetype_params.get("charset", "utf-8").lower() not in ("utf-8", "utf8"):
        raise UnsupportedMediaType("Post it in UTF-8.")
    name = _DIRECT.get(request.mimetype)
    if name == "update":
        access.require(Role.CURATOR)
    # A form may hold an update, which may be longer than a query. Strangers send none.
    if name == "update" or (not name and access.account()):
        body = written_body()
    else:
        limit_kb = context.site().settings.limits.query_size_kb
        # A form spells each byte with up to three, and has other fields.
        body = read_body(
            (limit_kb + 8) * 3 << 10,
            Message(
                "The query is longer than {size} KB (limits.query_size_kb). Send it in parts.",
                size=limit_kb,
            ),
        )
    return MultiDict({name: _decoded(body)}) if name else parsed(body)


def parsed(encoded: bytes) -> MultiDict[str, str]:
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
