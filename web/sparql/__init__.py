"""`/sparql`: the SPARQL 1.1 Protocol for programs, and a query page for people."""

import weakref
from tempfile import SpooledTemporaryFile
from typing import IO, cast

from flask import Blueprint, Response, request
from flask.blueprints import BlueprintSetupState
from werkzeug.datastructures import MultiDict
from werkzeug.exceptions import BadRequest

from kg.accounts import Role
from kg.common import formats
from kg.curation.sparql_update import run_update
from kg.sparql.endpoint import Endpoint
from kg.sparql.evaluation import Query
from web.auth import access
from web.core import context, judgement_filter
from web.core.headers import revalidate
from web.core.negotiation import Choice, accepts, choose, prefers_html
from web.core.responses import file_response, rdf_response
from web.sparql import description, page, protocol
from web.sparql.endpoint import answer

blueprint = Blueprint("sparql", __name__)

# A larger result waits for its client on disk.
_IN_MEMORY_BYTES = 1 << 20


@blueprint.record_once
def _start(state: BlueprintSetupState) -> None:
    endpoint = Endpoint(state.app.extensions["tenseki"].settings)
    state.app.extensions["tenseki.endpoint"] = endpoint
    weakref.finalize(state.app, endpoint.close)


@blueprint.route("/sparql/", methods=["GET", "POST"])
@blueprint.route("/sparql", methods=["GET", "POST"])
def sparql() -> Response:
    parameters = protocol.read_parameters()
    if "update" in parameters:
        return _update(parameters)
    query, asked = protocol.read_query(parameters)
    judgement_filter.narrow(judgement_filter.selection(parameters))
    if query is None:
        if prefers_html(formats.RDF_FORMATS):
            return page.editor()
        return rdf_response(description.service_description())
    if request.method != "POST" and query.is_repeatable:
        revalidate()
    named = formats.named(asked, query.formats)
    if not named and prefers_html(query.formats):
        return page.with_plan(query) if "plan" in parameters else page.with_answer(query)
    return _response(query, choose([named] if named and accepts(named) else query.formats))


def _update(parameters: MultiDict[str, str]) -> Response:
    if request.method != "POST" or "update" in request.args:
        raise BadRequest("An update changes the site. Send it in the body of a POST.")
    curator = access.require(Role.CURATOR)
    if judgement_filter.selection(parameters):
        raise BadRequest("An update reads the whole site. Leave out by, group and status.")
    update = protocol.read_update(parameters)
    change, outcome = run_update(context.site(), curator, update, judgement_filter.runner())
    done = f"Revision {change.number}: {change.summary}" if change else "Nothing changed."
    return Response("\n".join((done, *sorted(outcome.remarks), "")), mimetype="text/plain")


def _response(query: Query, choice: Choice) -> Response:
    """Nothing is sent until the whole result is there, so a failure always gets its status."""
    spool = cast(IO[bytes], SpooledTemporaryFile(_IN_MEMORY_BYTES))  # noqa: SIM115
    try:
        answer(query, choice.format, spool.write)
    except BaseException:
        spool.close()
        raise
    if spool.tell() > _IN_MEMORY_BYTES:
        return file_response(spool, choice.media_type, compress=True)
    with spool:
        spool.seek(0)
        return Response(spool.read(), mimetype=choice.media_type)
