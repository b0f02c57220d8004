"""The dataset as a whole: its VoID description and its dumps."""

import threading
from collections.abc import Iterator
from functools import cache

from flask import Blueprint, Response

from kg.common import formats
from kg.errors import BusyError, TensekiError
from kg.linked_data import void as dataset
from web.core import context
from web.core.headers import revalidate, wants_gzip
from web.core.negotiation import choose
from web.core.responses import rdf_response

blueprint = Blueprint("dataset", __name__)


@blueprint.get("/.well-known/void")
def void() -> Response:
    revalidate()
    settings, root = context.site().settings, context.public_root()
    return rdf_response(dataset.void_description(context.revision(), settings, root))


@blueprint.get("/dump")
def dump() -> Response:
    revalidate()
    to, media_type = choose(dataset.DUMP_FORMATS)
    response = _dump(to, media_type, zipped=wants_gzip())
    if wants_gzip():
        response.content_encoding = "gzip"
    response.headers["Content-Disposition"] = f"attachment; filename=dump.{to.name}"
    return response


@blueprint.get("/dump.<any(nq, nt):suffix>.gz")
def zipped_dump(suffix: str) -> Response:
    revalidate()
    to = formats.require(suffix, dataset.DUMP_FORMATS, "A dump")
    return _dump(to, "application/gzip", zipped=True)


def _dump(to: formats.Format, media_type: str, *, zipped: bool) -> Response:
    """A dump is made while it is sent, so it holds its turn until the response is closed."""
    turns = _turns(context.site().settings.limits.lists_at_once)
    if not turns.acquire(blocking=False):
        raise BusyError("Too many dumps are being sent (limits.lists_at_once). Try again soon.")
    pieces = dataset.dump(context.revision(), to, zipped=zipped)
    response = Response(pieces if zipped else _whole_or_spoilt(pieces), mimetype=media_type)
    response.call_on_close(turns.release)
    return response


@cache
def _turns(most: int) -> threading.Semaphore:
    return threading.Semaphore(most)


def _whole_or_spoilt(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """WSGI cannot abort a response, and lines that merely stop would pass for all there are."""
    try:
        yield from pieces
    except TensekiError:
        yield b"\nThis dump is cut short.\n"
        raise
