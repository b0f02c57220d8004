"""What every response gets: CORS, protection, compression and validation."""

import gzip
from importlib.metadata import version

from flask import Blueprint, Response, abort, g, request

from ontology.minting import digest
from web import context

blueprint = Blueprint("headers", __name__)

_VERSION = version("tenseki")
_COMPRESS_FROM_BYTES = 1024
_ALWAYS = {
    # Everything that can be read is public, and `*` lets no cookie be sent.
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "ETag, Link, Location, Retry-After",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
}


def wants_gzip() -> bool:
    return request.accept_encodings["gzip"] > 0


def revalidate(*also: str) -> None:
    """Tag the response as following from the revision and the request; 304 if the client has it."""
    asked = (request.full_path, request.headers.get("Accept", ""), context.language())
    served = (context.revision().id, context.public_root(), _VERSION, repr(context.site().settings))
    g.etag = digest(*served, *asked, *also, length=24)
    if request.method in ("GET", "HEAD") and request.if_none_match.contains_weak(g.etag):
        abort(Response(status=304))


@blueprint.after_app_request
def _finish(response: Response) -> Response:
    for name, value in _ALWAYS.items():
        response.headers.setdefault(name, value)
    response.vary.update(("Accept", "Accept-Encoding"))
    if response.mimetype == "text/html":
        response.vary.add("Accept-Language")
    if request.method == "OPTIONS":
        response.access_control_allow_methods = response.allow
        response.access_control_allow_headers = request.access_control_request_headers
        response.access_control_max_age = 86400
    if "etag" in g and response.status_code in (200, 304):
        # Weak, because the gzipped body shares it.
        response.set_etag(g.etag, weak=True)
        response.cache_control.no_cache = True
    if response.is_sequence and wants_gzip() and not response.content_encoding:
        _compress(response)
    return response


def _compress(response: Response) -> None:
    if len(body := response.get_data()) >= _COMPRESS_FROM_BYTES:
        response.set_data(gzip.compress(body, compresslevel=3, mtime=0))
        response.content_encoding = "gzip"
