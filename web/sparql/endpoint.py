"""The application's endpoint, and the answers that it gives to the request in hand."""

from flask import Response, after_this_request, current_app, g, request

from kg.common.formats import Format, Write
from kg.sparql.endpoint import Endpoint
from kg.sparql.evaluation import Query
from web.core import context


def answer(query: Query, to: Format, write: Write) -> None:
    """Write the whole answer, or raise. After an error, what was written is void."""
    endpoint: Endpoint = current_app.extensions["tenseki.endpoint"]
    is_current = not context.release() and "selection" not in g
    # Only Tenseki's own server can tell.
    has_gone = request.environ.get("tenseki.has_gone")
    if answerer := endpoint.answer(
        context.revision(), query, to, write, is_current=is_current, has_gone=has_gone
    ):

        @after_this_request
        def name_answerer(response: Response) -> Response:
            response.headers["Answered-By"] = answerer
            return response
