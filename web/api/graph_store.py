"""`/graphs`: the SPARQL 1.1 Graph Store HTTP Protocol."""

import io
from tempfile import TemporaryFile

from flask import Blueprint, Response, request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType
from werkzeug.formparser import MultiPartParser

from kg.accounts import Role
from kg.common import formats
from kg.curation import graphs
from kg.curation.changes import curators_graph
from kg.curation.graphs import Document
from kg.curation.review import new_key
from kg.linked_data.addresses import address
from ontology.nodes import Node, iri, value_of
from web.auth import access
from web.core import context, judgement_filter
from web.core.bodies import written_body
from web.core.negotiation import choose
from web.core.responses import file_response
from web.sparql.protocol import parsed

blueprint = Blueprint("graph_store", __name__)

_WRITES = ["PUT", "POST", "DELETE"]
_MAX_PARTS = 1000


@blueprint.get("/graphs")
@blueprint.get("/graphs/<path:path>")
def read(path: str | None = None) -> Response:
    revision, graph = context.revision(), _required(_graph(path))
    if not graphs.exists(revision, graph):
        raise graphs.no_graph(graph)
    to, media_type = choose(formats.RDF_FORMATS)
    file = TemporaryFile()  # noqa: SIM115
    try:
        triples = (quad.triple for quad in revision.store.terms(graph=graph))
        formats.write_rdf(triples, file.write, to)
    except BaseException:
        file.close()
        raise
    response = file_response(file, media_type, compress=True)
    response.set_etag(graphs.graph_version(revision, graph))
    response.cache_control.no_cache = True
    return response


@blueprint.route("/graphs", methods=_WRITES)
@blueprint.route("/graphs/<path:path>", methods=_WRITES)
def write(path: str | None = None) -> Response:
    curator, graph = access.require(Role.CURATOR), _graph(path)
    if not graph and request.method == "POST":
        graph = address(context.revision().base, f"graphs/{new_key()}")
    graph = _required(graph)
    written = graphs.write_graph(
        context.site(),
        curator,
        graph,
        [] if request.method == "DELETE" else _documents(),
        judgement_filter.runner(),
        replace=request.method != "POST",
        versions=access.versions(required=False),
        expected=True if request.if_match else False if request.if_none_match.star_tag else None,
    )
    response = Response(status=201 if written.created else 204)
    if written.created:
        response.headers["Location"] = value_of(graph)
    if request.method != "DELETE":
        response.set_etag(written.version)
    return response


def _graph(path: str | None) -> Node | None:
    """Named by the path below the base, by `?graph=`, or as `?default`."""
    parameters, revision = parsed(request.query_string), context.revision()
    named = parameters.getlist("graph")
    if len(named) + ("default" in parameters) + (path is not None) > 1:
        raise BadRequest("The request names several graphs. Name one.")
    if path is not None:
        return address(revision.base, f"graphs/{path}")
    if "default" in parameters:
        return curators_graph(revision)
    try:
        return iri(named[0]) if named else None
    except ValueError:
        raise BadRequest("The parameter graph must be an absolute IRI.") from None


def _required(graph: Node | None) -> Node:
    if not graph:
        raise BadRequest("Name a graph: /graphs?graph=IRI, /graphs?default or /graphs/NAME.")
    return graph


def _documents() -> list[Document]:
    body = written_body()
    if request.mimetype != "multipart/form-data":
        return [_document(body, request.mimetype, request.mimetype_params.get("charset"))]
    boundary = request.mimetype_params.get("boundary", "").encode(errors="replace")
    parser = MultiPartParser(lambda *_, **__: io.BytesIO(), max_form_parts=_MAX_PARTS)
    try:
        fields, files = parser.parse(io.BytesIO(body), boundary, len(body))
    except RequestEntityTooLarge:
        raise RequestEntityTooLarge(f"Send at most {_MAX_PARTS:,} files at a time.") from None
    except ValueError:
        raise BadRequest("The multipart body cannot be read. Check its boundary.") from None
    if fields or not files:
        raise BadRequest("Each part of the body must be a file of RDF, with a file name.")
    documents = []
    for _, file in files.items(multi=True):
        # Browsers and curl know few of these media types, and then the suffix must tell.
        by_suffix = formats.named((file.filename or "").rpartition(".")[2], formats.RDF_FORMATS)
        unknown = by_suffix and file.mimetype in ("", "application/octet-stream", "text/plain")
        media_type = by_suffix.media_types[0] if by_suffix and unknown else file.mimetype
        documents.append(_document(file.read(), media_type, file.mimetype_params.get("charset")))
    return documents


def _document(data: bytes, media_type: str, charset: str | None) -> Document:
    if not formats.named(media_type, formats.RDF_FORMATS):
        offered = ", ".join(each.media_types[0] for each in formats.RDF_FORMATS)
        raise UnsupportedMediaType(f"Send RDF, with one of these as Content-Type: {offered}.")
    if (charset or "utf-8").lower() not in ("utf-8", "utf8", "us-ascii"):
        raise UnsupportedMediaType("Send the graph in UTF-8.")
    return Document(data, media_type)
