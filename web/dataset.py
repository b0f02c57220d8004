"""The dataset as a whole: its VoID description and its dumps."""

import gzip
from typing import IO, cast

from flask import Blueprint, Response

from kg import dataset, formats
from web import context
from web.headers import revalidate, wants_gzip
from web.negotiation import choose
from web.responses import chunks, file_response, rdf_response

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
    zipped = dataset.dump(context.revision(), to)
    if wants_gzip():
        response = file_response(zipped, media_type)
        response.content_encoding = "gzip"
    else:
        plain = cast(IO[bytes], gzip.GzipFile(fileobj=zipped))
        response = Response(chunks(plain), mimetype=media_type)
        response.call_on_close(zipped.close)
    response.headers["Content-Disposition"] = f"attachment; filename=dump.{to.name}"
    return response


@blueprint.get("/dump.<any(nq, nt):suffix>.gz")
def zipped_dump(suffix: str) -> Response:
    revalidate()
    to = formats.require(suffix, dataset.DUMP_FORMATS, "A dump")
    return file_response(dataset.dump(context.revision(), to), "application/gzip")
