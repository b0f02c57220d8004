"""Whose judgement the reader has chosen: the parameters `by`, `group` and `status`."""

from typing import Any
from urllib.parse import quote

from flask import Blueprint, current_app, g, request
from werkzeug.datastructures import MultiDict

from kg.judgements.filter import JudgementFilter
from kg.sparql.filtered_revision import filtered_revision
from kg.sparql.worker import Runner
from web.core import context

blueprint = Blueprint("selecting", __name__)

_PARAMETERS = ("by", "group", "status")
# These show whatever `context.revision()` holds, so narrowing that narrows them.
_VIEWS = (
    *("things.thing", "things.page", "things.data", "home.home"),
    *("search.concordance", "search.as_spreadsheet"),
    *("browsing.browse", "browsing.as_json", "browsing.as_spreadsheet"),
)


def selection(parameters: MultiDict[str, str] | None = None) -> JudgementFilter:
    given = request.args if parameters is None else parameters
    return JudgementFilter.of(*map(given.getlist, _PARAMETERS))


def runner() -> Runner:
    """Does work in a query worker, which is stopped at the limits of a query."""
    perform: Runner = current_app.extensions["tenseki.endpoint"].pool.perform
    return perform


def narrow(chosen: JudgementFilter) -> None:
    """For the rest of this request, show the revision as a selection sees it."""
    if chosen:
        g.revision = filtered_revision(context.revision(), chosen, runner())
        g.selection = chosen


def citation() -> str | None:
    """A URL that will always answer as this request does, if a release has this revision."""
    releases = context.site().folder.releases()
    same = (name for name, id_ in releases.items() if id_ == context.revision().id)
    if not (name := context.release() or next(same, None)):
        return None
    query = quote(request.query_string, safe="%&=+,:/")
    return f"{context.base()}releases/{name}{quote(request.path)}{'?' * bool(query)}{query}"


@blueprint.before_app_request
def _narrow_views() -> None:
    if request.endpoint in _VIEWS and request.args:
        narrow(selection())


@blueprint.app_url_defaults
def _keep_selection(endpoint: str, values: dict[str, Any]) -> None:
    """A reader who follows a link stays within her selection."""
    if endpoint in (*_VIEWS, "sparql.sparql") and "selection" in g:
        values |= g.selection.parameters
