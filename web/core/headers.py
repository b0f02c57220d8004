"""What every response gets: CORS, protection, compression and validation."""

import gzip
from functools import lru_cache
from importlib.metadata import version
from urllib.parse import urlsplit

from flask import Blueprint, Response, abort, g, request

from kg.settings import Settings
from ontology.minting import digest
from web.core import context
from web.middleware import errors

blueprint = Blueprint("headers", __name__)

_VERSION = version("tenseki")
_COMPRESS_FROM_BYTES = 1024
_ALWAYS = errors.HEADERS | {"X-Frame-Options": "SAMEORIGIN"}
# Without includeSubDomains: the other hosts of a library are not this site's to decide for.
_OVER_TLS = _ALWAYS | {"Strict-Transport-Security": "max-age=31536000"}
_VARY = ("Accept", "Accept-Encoding")
_POLICY = {
    "default-src": "'self'",
    "base-uri": "'none'",
    "form-action": "'self'",
    "frame-ancestors": "'self'",
    "object-src": "'none'",
}
# Libraries keep their images on any host, and some still serve them without TLS.
_FOR_IMAGES = {"img-src": "'self' https: http:"}
_FOR_VIEWER = {
    "img-src": "'self' blob: data: https: http:",
    "connect-src": "'self' https: http:",
    # OpenSeadragon decodes tiles in a worker, and adds one style element, whose hash this is.
    "worker-src": "blob:",
    "style-src": "'self' 'sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE='",
}

_zipped_files: dict[str, bytes] = {}


def allow_images(*, viewer: bool = False) -> None:
    """Let this page show images of other hosts; with `viewer`, zoom into them too."""
    g.policy = _FOR_VIEWER if viewer else _FOR_IMAGES


def _policy() -> str:
    return "; ".join(f"{name} {value}" for name, value in (_POLICY | g.get("policy", {})).items())


def wants_gzip() -> bool:
    return "Accept-Encoding" in request.headers and request.accept_encodings["gzip"] > 0


def revalidate(*also: str) -> None:
    """Tag the response as following from the revision and the request; 304 if the client has it."""
    headers = request.headers
    # The cookies say who is signed in, which every page shows.
    sent = (headers.get(name, "") for name in ("Accept", "Accept-Language", "Cookie"))
    served = (context.revision().id, context.public_root(), _set_up(context.site().settings))
    g.etag = tag = digest(*served, request.full_path, *sent, *also, length=24)
    is_conditional = "If-None-Match" in headers and request.method in ("GET", "HEAD")
    if is_conditional and request.if_none_match.contains_weak(tag):
        abort(Response(status=304))


@lru_cache(maxsize=8)
def _set_up(settings: Settings) -> str:
    return digest(_VERSION, repr(settings), length=24)


@blueprint.after_app_request
def _finish(response: Response) -> Response:
    # Werkzeug's accessors parse and search anew each time, which a small query would notice.
    headers, status = response.headers, response.status_code
    always = _OVER_TLS if context.base().startswith("https:") else _ALWAYS
    added = always | {"Content-Security-Policy": _policy()}
    if "etag" in g and status in (200, 304):
        # Weak, because the gzipped body shares it.
        added |= {"ETag": f'W/"{g.etag}"', "Cache-Control": "no-cache"}
    if status == 304:
        # A browser would put this in place of the policy that came with the page.
        del added["Content-Security-Policy"]
    own = {name.lower() for name, _ in headers}
    headers.extend([each for each in added.items() if each[0].lower() not in own])
    if "vary" in own:
        response.vary.update(_VARY)
    else:
        headers.add("Vary", ", ".join(_VARY))
    if status == 308:
        # The router adds a missing slash with a whole URL, and only its path is true.
        response.location = urlsplit(response.location)._replace(scheme="", netloc="").geturl()
        response.set_data(b"")
    if request.method == "OPTIONS":
        response.access_control_allow_methods = response.allow
        response.access_control_allow_headers = request.access_control_request_headers
        response.access_control_max_age = 86400
    if request.endpoint == "static" and status == 200 and wants_gzip():
        _compress_file(response)
    if response.is_sequence and wants_gzip() and not response.content_encoding:
        _compress(response)
    return response


def _compress_file(response: Response) -> None:
    """The pages' libraries are megabytes, and shrink to a quarter."""
    tag, _weak = response.get_etag()
    if tag and response.mimetype in ("text/css", "text/javascript"):
        response.direct_passthrough = False
        response.make_sequence()
        if tag not in _zipped_files:
            _zipped_files[tag] = gzip.compress(response.get_data(), mtime=0)
        response.set_data(_zipped_files[tag])
        response.set_etag(tag, weak=True)
        response.content_encoding = "gzip"


def _compress(response: Response) -> None:
    if len(body := response.get_data()) >= _COMPRESS_FROM_BYTES:
        response.set_data(gzip.compress(body, compresslevel=3, mtime=0))
        response.content_encoding = "gzip"
