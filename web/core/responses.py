"""Bodies of RDF and of files."""

import os
import zlib
from collections.abc import Iterable, Iterator
from typing import IO

from flask import Response

from kg.common import formats
from ontology.nodes import Triple
from web.core.headers import wants_gzip
from web.core.negotiation import Choice, choose

_CHUNK_BYTES = 256 * 1024


def rdf_response(triples: Iterable[Triple], to: formats.Format | None = None) -> Response:
    """The triples in one format, or in the one that `Accept` chooses."""
    choice = Choice(to, to.media_types[0]) if to else choose(formats.RDF_FORMATS)
    return Response(formats.rdf_bytes(triples, choice.format), mimetype=choice.media_type)


def file_response(file: IO[bytes], media_type: str, *, compress: bool = False) -> Response:
    """Stream an open file, and close it. Its length or gzip's checksum shows a cut."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    if compress and wants_gzip():
        response = Response(_gzipped(chunks(file)), mimetype=media_type)
        response.content_encoding = "gzip"
    else:
        response = Response(chunks(file), mimetype=media_type)
        response.content_length = size
    response.call_on_close(file.close)
    return response


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    while chunk := file.read(_CHUNK_BYTES):
        yield chunk


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    compressor = zlib.compressobj(level=1, wbits=31)
    yield from filter(None, map(compressor.compress, pieces))
    yield compressor.flush()
