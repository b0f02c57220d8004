"""Has the outside store answer a query, if its answer can be trusted."""

from http.client import HTTPResponse
from tempfile import TemporaryFile
from typing import IO

import pyoxigraph as ox

from kg.common import formats
from kg.settings import Settings
from kg.sparql.evaluation import Query
from kg.sparql.external_store import DeclinedError
from kg.sparql.external_store.client import Client, RefusedError, reading
from kg.sparql.external_store.rewrite import plain_form
from kg.sparql.replaced_uris import with_current_uris
from kg.storage.revision import Revision

# With either of these, Virtuoso answers 200 with what it had when it reached a limit of its own.
_PARTIAL = ("X-SPARQL-MaxRows", "X-SQL-State")
# The pool stops the query first, and says at which limit.
_GRACE_SECONDS = 1


def answer_outside(
    query: Query, format: str, revision: Revision, settings: Settings, write: formats.Write
) -> None:
    """A task for a worker. Raises `DeclinedError` before it has written anything."""
    has_dataset = query.default_graphs or query.named_graphs
    current, _ = with_current_uris(query.text, {}, revision)
    if has_dataset or not (text := plain_form(current, revision)):
        raise DeclinedError("unsupported")
    client, limits = Client(settings.outside_store, revision), settings.limits
    with TemporaryFile() as results:
        try:
            if not (state := client.state()) or state.revision_id != revision.id:
                raise DeclinedError("stale")
            seconds = limits.query_seconds + _GRACE_SECONDS
            with client.asking(text, client.copy_graph, seconds) as response:
                _receive(response, results, limits.result_size_mb << 20)
            if client.state() != state:
                raise DeclinedError("stale")
        except RefusedError:
            raise DeclinedError("refused") from None
        results.seek(0)
        with reading():
            answer = ox.parse_query_results(results, ox.QueryResultsFormat.JSON)
            to = formats.require(format, formats.TABLE_FORMATS, "The answer")
            assert isinstance(to.syntax, ox.QueryResultsFormat)
            answer.serialize(formats.sink(write, to), to.syntax)


def _receive(response: HTTPResponse, file: IO[bytes], most: int) -> None:
    if any(name in response.headers for name in _PARTIAL):
        raise DeclinedError("incomplete")
    while chunk := response.read(1 << 18):
        file.write(chunk)
        if file.tell() > most:
            raise DeclinedError("incomplete")
