"""The one place where errors become statuses."""

import re

from flask import Blueprint, Response, current_app, jsonify, render_template, request
from markupsafe import Markup
from werkzeug.exceptions import HTTPException

from kg import errors
from kg.checking.reports import CheckError
from kg.common.formats import FormatError
from kg.errors import ForbiddenError, InvalidError, StaleError
from kg.server.timeouts import StalledError
from web.core import context
from web.core.i18n import N_, _, error_in_japanese
from web.core.negotiation import prefers_html

blueprint = Blueprint("errors", __name__)

# Particular before general. A query that passes a limit gets 400 like any other that cannot be
# answered: a 5xx would have clients and proxies send it again.
_STATUSES: dict[type[errors.TensekiError], int] = {
    errors.NotFoundError: 404,
    errors.ServiceError: 502,
    errors.BusyError: 503,
    StalledError: 408,
    ForbiddenError: 403,
    errors.ReadOnlyError: 403,
    StaleError: 412,
    InvalidError: 400,
    CheckError: 422,
    FormatError: 406,
    errors.QueryError: 400,
    errors.InputError: 400,
    errors.TensekiError: 500,
}
_HEADINGS = {
    400: N_("This request cannot be answered"),
    401: N_("Not signed in"),
    403: N_("Not allowed"),
    404: N_("Not found"),
    405: N_("Not allowed"),
    412: N_("Someone else has changed this"),
    413: N_("Too large"),
    422: N_("The check refused this change"),
    503: N_("The site is busy"),
}


def status_of(error: errors.TensekiError) -> int:
    return next(status for kind, status in _STATUSES.items() if isinstance(error, kind))


@blueprint.app_errorhandler(errors.TensekiError)
def _library_error(error: errors.TensekiError) -> Response:
    if (status := status_of(error)) == 500:
        current_app.logger.error("%s", error)
    response = error_response(status, error.message)
    if isinstance(error, StalledError):
        response.headers["Connection"] = "close"
    if isinstance(error, errors.BusyError):
        response.headers["Retry-After"] = "5"
    return response


@blueprint.app_errorhandler(HTTPException)
def http_error(error: HTTPException) -> Response:
    response = error_response(error.code or 500, error.description or "")
    response.headers.extend(each for each in error.get_headers() if each[0] != "Content-Type")
    return response


def error_response(status: int, message: str) -> Response:
    """The message as JSON under `/api/`, as a page for a browser, and else as plain text."""
    if request.path.startswith("/api/"):
        response = jsonify(error=_public(message))
    elif prefers_html([]):
        heading = _(_HEADINGS.get(status, N_("Something went wrong")))
        page = render_template("error.html", status=status, heading=heading, message=message)
        response = Response(page)
    else:
        response = Response(f"{_public(message)}\n", mimetype="text/plain")
    response.status_code = status
    return response


@blueprint.app_template_filter()
def translated_error(message: str) -> Markup:
    """The web layer's own messages come translated. What is left in English is marked so."""
    if context.language() == "ja":
        message = error_in_japanese(errors.Message(message))
        if not re.search("[ぁ-ん]{2}[。：（]", message):
            return Markup('<span lang="en">{}</span>').format(_public(message))
    return Markup.escape(_public(message))


def _public(message: str) -> str:
    # It may quote a request's JSON, which can spell half of a surrogate pair.
    return message.replace(str(context.site().path), "SITE").encode(errors="replace").decode()
