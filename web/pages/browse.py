"""`/browse/`: works, people and places, narrowed by facets."""

import sqlite3
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import (
    Blueprint,
    Response,
    current_app,
    g,
    jsonify,
    redirect,
    render_template,
    request,
    url_for,
)
from werkzeug.exceptions import BadRequest, NotFound
from werkzeug.wrappers import Response as BaseResponse

from kg.browse.books import summary_of_work
from kg.browse.facets import FACETS, KINDS
from kg.browse.index import lists
from kg.browse.index.files import INDEXES
from kg.browse.index.lists import Choice, Entry, Summary
from kg.browse.lookups import is_only_extracted, subjects
from kg.cache import background
from kg.errors import BusyError, LimitError
from kg.storage.revision import Revision
from ontology.namespaces import PREFIXES, abbreviate, rdf
from ontology.nodes import Node, iri, value_of
from web.core import context, parameters
from web.core.headers import revalidate
from web.core.i18n import N_, _
from web.core.parameters import page_number
from web.rendering.charts.years import histogram
from web.rendering.links import full_name
from web.rendering.spreadsheets import spreadsheet

blueprint = Blueprint("browsing", __name__)

HEADINGS = {"works": N_("Works"), "people": N_("People"), "places": N_("Places")}

_ORDERS = {"works": N_("Most works"), "name": N_("Name"), "date": N_("Earliest")}
_KIND = f"<any({', '.join(KINDS)}):kind>"
_ON_A_PAGE = 50
_IN_JSON = 500
_IN_A_SPREADSHEET = 10_000
_MOST_VALUES = 20


def _index() -> Path | None:
    """One for the whole request. None while a large site's first is being made."""
    if "index" not in g:
        try:
            g.index = INDEXES.of(context.revision())
        except (OSError, sqlite3.OperationalError):
            current_app.logger.exception("The lists cannot be prepared.")
            background.note_lag()
            g.index = None
    found: Path | None = g.index
    return found


def _required_index() -> Path:
    """A program must not take a part of a list for the whole."""
    if not (index := _index()):
        raise BusyError(_("The lists of works, people and places are being prepared."))
    return index


def summary_if_ready(choice: Choice) -> Summary | None:
    """For a page that can do without it, rather than keep its reader waiting."""
    try:
        return lists.summary(index, choice, _seconds()) if (index := _index()) else None
    except LimitError:
        background.note_lag()
        return None


def _seconds() -> float:
    return context.site().settings.limits.query_seconds


@blueprint.app_template_global()
def browse_url(choice: Choice | str, endpoint: str = "browse", **more: Any) -> str:
    """The address of a list, or of a whole kind."""
    choice = Choice(choice) if isinstance(choice, str) else choice
    values: dict[str, Any] = {"from": choice.first, "to": choice.last, "name": choice.name or None}
    for facet, node in choice.values:
        values.setdefault(facet, []).append(_written(context.revision(), node))
    return url_for(f"browsing.{endpoint}", kind=choice.kind_name, **values, **more)


@blueprint.get("/browse/")
def start() -> BaseResponse:
    return redirect(browse_url("works"))


@blueprint.get(f"/browse/{_KIND}")
def browse(kind: str) -> Response:
    choice, order, number = _choice(kind), _order(kind), page_number()
    revalidate()
    if not (index := _index()):
        return _meanwhile(choice)
    summary = lists.summary(index, choice, _seconds())
    entries = _page(choice, number, _ON_A_PAGE)
    sort = request.args.get("sort") or None

    def url(**changes: Any) -> str:
        return browse_url(replace(choice, **changes), sort=sort)

    def toggled(facet: str, node: Node) -> str:
        return url(values=tuple(sorted({*choice.values} ^ {(facet, node)})))

    page = render_template(
        "browse.html",
        choice=choice,
        summary=summary,
        entries=entries,
        headings=HEADINGS,
        facet_classes=FACETS,
        orders={each: _ORDERS[each] for each in _orders(kind)},
        order=order,
        sort=sort,
        number=number,
        last_page=max(1, -(-summary.total // _ON_A_PAGE)),
        chart=histogram(summary.bars),
        glance=lambda work: summary_of_work(context.revision(), work),
        is_extracted=lambda thing: is_only_extracted(context.revision(), thing),
        url=url,
        toggled=toggled,
        in_spreadsheet=_IN_A_SPREADSHEET,
        part=(number - 1) * _ON_A_PAGE // _IN_A_SPREADSHEET + 1,
        behind=lists.as_sparql(choice),
    )
    return Response(page)


def _meanwhile(choice: Choice) -> Response:
    """What the store gives at once: some things of the kind, in no order."""
    some = subjects(context.revision(), rdf.type, choice.kind.class_, most=_ON_A_PAGE)
    page = render_template(
        "preparing.html",
        heading=HEADINGS[choice.kind_name],
        things=[] if choice.is_narrowed else some,
        behind=f"{lists.as_sparql(choice)}LIMIT {_IN_JSON}\n",
    )
    return Response(page)


@blueprint.get(f"/browse/{_KIND}.json")
def as_json(kind: str) -> Response:
    choice, number = _choice(kind), page_number()
    revalidate()
    summary = lists.summary(_required_index(), choice, _seconds())
    following = browse_url(choice, "as_json", sort=_order(kind), page=number + 1)
    return jsonify(
        total=summary.total,
        things=[
            {**_named(each.thing), "from": each.first, "to": each.last}
            for each in _page(choice, number, _IN_JSON)
        ],
        facets={
            facet: [{**_named(node), "total": total} for node, total in values]
            for facet, values in summary.facets.items()
        },
        dates=[{"from": x.first, "to": x.last, "total": x.things} for x in summary.bars],
        next=following if number * _IN_JSON < summary.total else None,
    )


@blueprint.get(f"/browse/{_KIND}.csv")
def as_spreadsheet(kind: str) -> Response:
    choice = _choice(kind)
    revalidate()
    entries = _page(choice, page_number(), _IN_A_SPREADSHEET)
    headers = [_("Name"), _("From year"), _("To year"), *[_("Works")] * (kind != "works"), "URI"]
    return spreadsheet(kind, headers, _rows(entries, counted=kind != "works"))


def _rows(entries: list[Entry], *, counted: bool) -> Iterator[list[object]]:
    for thing, works, first, last in entries:
        yield [full_name(thing), first, last, *[works] * counted, value_of(thing)]


def _named(node: Node) -> dict[str, str]:
    return {"uri": value_of(node), "label": full_name(node)}


def _page(choice: Choice, number: int, size: int) -> list[Entry]:
    order = _order(choice.kind_name)
    found = lists.entries(_required_index(), choice, order, (number - 1) * size, size, _seconds())
    if number > 1 and not found:
        raise NotFound(_("There is no page {number}.", number=number))
    return found


def _orders(kind: str) -> list[str]:
    return [each for each in _ORDERS if each != "works" or KINDS[kind].facet_of_works]


def _order(kind: str) -> str:
    orders = _orders(kind)
    return parameters.choice("sort", orders, orders[0])


def _choice(kind: str) -> Choice:
    for facet in FACETS:
        if request.args.get(facet) and facet not in KINDS[kind].facets:
            raise BadRequest(_("This list cannot be narrowed by {name}.", name=facet))
    values = {
        (facet, _node(context.revision(), written))
        for facet in KINDS[kind].facets
        for written in parameters.several(facet)
    }
    if len(values) > _MOST_VALUES:
        raise BadRequest(_("Choose at most {most} values.", most=_MOST_VALUES))
    name = request.args.get("name", "").strip()
    return Choice(kind, tuple(sorted(values)), parameters.year("from"), parameters.year("to"), name)


def _written(revision: Revision, node: Node) -> str:
    """As `place/江戸` or `tkt:fiction`, so that an address can be read, and outlasts a rebase."""
    own = value_of(node).removeprefix(f"{revision.base}id/")
    return own if ":" not in own.partition("/")[0] else abbreviate(node)


def _node(revision: Revision, written: str) -> Node:
    prefix, _colon, name = written.partition(":")
    if ":" not in written.partition("/")[0]:
        written = f"{revision.base}id/{written}"
    try:
        node = iri(PREFIXES[prefix] + name if prefix in PREFIXES and name else written)
        if revision.default.has(node):
            return node
        # It may have been copied from a browser's address bar.
        return iri(revision.minter.as_minted(value_of(node)))
    except ValueError:
        raise BadRequest(_("{value} is not the URI of a value.", value=written)) from None
