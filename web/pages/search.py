"""The concordance, as a page, as a spreadsheet and as JSON."""

from typing import Any

from flask import Blueprint, Response, jsonify, render_template, request, url_for

from kg.browse import hits
from kg.errors import NotFoundError, QueryError
from kg.search import DEFAULT_CONTEXT, DEFAULT_LIMIT
from kg.search.concordance import Concordance, Hit, Search
from kg.search.serialisation import as_json, place_of
from ontology.nodes import Node, iri, value_of
from web.core import context
from web.core.errors import status_of
from web.core.headers import revalidate
from web.core.i18n import _
from web.core.judgement_filter import selection
from web.core.parameters import TRUE, flag, given, several, whole_number
from web.rendering.links import full_name
from web.rendering.spreadsheets import spreadsheet

blueprint = Blueprint("search", __name__)

_MAX_LIMIT = 1000
_HITS_PER_PAGE = 50
_CONTEXT_ON_PAGE = 40
_IN_A_SPREADSHEET = 10_000


@blueprint.get("/api/search")
def api() -> Response:
    revalidate()
    offset, limit = whole_number("offset", 0), whole_number("limit", DEFAULT_LIMIT, _MAX_LIMIT)
    found = _search().page(offset, limit, whole_number("context", DEFAULT_CONTEXT))
    response = jsonify(as_json(context.revision(), found, context.language()))
    if following := _next_url(found, offset):
        response.headers["Link"] = f'<{following}>; rel="next"'
    return response


@blueprint.get("/search")
def concordance() -> Response:
    revalidate()
    if not request.args.get("q", "").strip():
        return _page()
    try:
        offset = whole_number("offset", 0)
        found = _search().page(offset, _HITS_PER_PAGE, _CONTEXT_ON_PAGE)
        behind = _behind()
    except (QueryError, NotFoundError) as error:
        return _page(status_of(error), error=error.message)
    return _page(
        found=found,
        offset=offset,
        previous_url=_url(offset=max(0, offset - _HITS_PER_PAGE) or None) if offset else None,
        next_url=_next_url(found, offset),
        rows=hits.rows_of(found.hits),
        in_spreadsheet=_IN_A_SPREADSHEET,
        behind=behind,
    )


@blueprint.get("/search.csv")
def as_spreadsheet() -> Response:
    revalidate()
    found = _search().page(whole_number("offset", 0), _IN_A_SPREADSHEET, _CONTEXT_ON_PAGE)
    headers = [_("Title"), _("Where"), _("Before|a hit"), _("Hit"), _("After|a hit"), "URI"]
    rows = (
        [
            full_name(iri(hit.text or hit.uri)),
            _place(hit),
            *(hit.before, hit.match, hit.after, hit.uri),
        ]
        for hit in found.hits
    )
    return spreadsheet("concordance", headers, rows)


def _behind() -> str | None:
    """None where a query cannot say the same: it knows no sources, and works only by URI."""
    if several("source") or not all("://" in each for each in several("work")):
        return None
    within = list(map(iri, several("work")))
    return hits.as_sparql(
        request.args["q"], exact=flag("exact"), scopes=several("scope"), within=within
    )


def _search() -> Search:
    if "q" not in request.args:
        raise QueryError("There is no phrase. Give one as the parameter q.")
    return Search(
        context.revision(),
        request.args["q"],
        exact=flag("exact"),
        scopes=several("scope"),
        sources=several("source"),
        works=several("work"),
    )


def _url(endpoint: str | None = None, **changes: object) -> str:
    """This request with some parameters changed, from its first hit unless told otherwise."""
    names = ("q", "exact", "scope", "source", "work", "limit", "context")
    kept: dict[str, Any] = {name: several(name) for name in names} | changes
    return url_for(endpoint or request.endpoint or "", **kept)


def _next_url(found: Concordance, offset: int) -> str | None:
    seen = offset + len(found.hits)
    return _url(offset=seen) if found.hits and seen < found.total else None


def _image_url(at: Node) -> str:
    asked: dict[str, Any] = {"ref": value_of(at), "to": "image", **selection().parameters}
    return url_for("resolver.go", **asked)


def _place(hit: Hit) -> str:
    return place_of(context.revision(), hit, context.language())


def _by_kind(row: list[Hit]) -> dict[str, list[Node]]:
    things: dict[str, list[Node]] = {}
    for hit in row:
        things.setdefault(_place(hit), []).append(iri(hit.uri))
    return things


def _page(status: int = 200, **answer: Any) -> Response:
    page = render_template(
        "search.html",
        exact=(given("exact") or "").lower() in TRUE,
        changed=_url,
        iri=iri,
        image_url=_image_url,
        place_of=_place,
        by_kind=_by_kind,
        whereabouts=lambda hit: hits.location_of(context.revision(), hit, selection()),
        **answer,
    )
    return Response(page, status)
