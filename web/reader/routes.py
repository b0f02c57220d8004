"""The reader's pages."""

from collections.abc import Iterator
from dataclasses import replace

from flask import Blueprint, Response, redirect, render_template, request
from werkzeug.exceptions import NotFound
from werkzeug.wrappers import Response as BaseResponse

from kg.deep_links.queries import ranges_named
from kg.judgements.filter import JudgementFilter
from kg.judgements.groups import all_groups
from kg.reader import contents
from kg.reader.marks import said_of
from kg.reader.parallels import correspondences_at, unit_at
from kg.reader.variants import Entry
from kg.reader.window_links import batches_at
from kg.sparql.values import values
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, integer, value_of
from web.core import context
from web.core.headers import allow_images, revalidate
from web.core.i18n import _
from web.core.judgement_filter import citation
from web.core.parameters import given, page_number, whole_number
from web.reader import panels
from web.reader.open_texts import OpenTexts
from web.rendering.links import ELSEWHERE, Location
from web.rendering.reader_urls import MOST_PANELS, Panel, View, key_of, node_of, reader_url

blueprint = Blueprint("reader", __name__)

_WORKS_A_PAGE = 100
_BEHIND = """\
# What lies in the part of the text that the reader shows?
SELECT ?range ?class ?start ?end ?words ?note {{
  {window}
  ?range tk:inText ?text ; tk:start ?start ; tk:end ?end ; a ?class .
  FILTER (?start < ?to && ?end >= ?from && ?class != tk:Range)
  OPTIONAL {{ ?range tk:content ?words }}
  OPTIONAL {{ ?range tk:noteText ?note }}
}}
ORDER BY ?start DESC(?end)"""


@blueprint.get("/read/")
def texts() -> str:
    revalidate()
    name, page = given("name") or "", page_number()
    shelves = contents.shelves_named(context.revision(), name)
    if page > 1 and len(shelves) <= (page - 1) * _WORKS_A_PAGE:
        raise NotFound(_("There is no page {number}.", number=page))
    return render_template(
        "reader/texts.html",
        shelves=shelves[(page - 1) * _WORKS_A_PAGE : page * _WORKS_A_PAGE],
        name=name,
        page=page,
        has_more=len(shelves) > page * _WORKS_A_PAGE,
        key_of=key_of,
        reader_url=reader_url,
        behind="SELECT ?text ?title { ?text a tk:Text ; rdfs:label ?title }\nORDER BY ?text",
    )


@blueprint.get("/read/<path:key>")
def read(key: str) -> BaseResponse:
    """The key is what follows `/id/text/` in the URI of a text, line, passage or range."""
    revalidate(citation() or "")
    revision = context.revision()
    view = View.requested(node_of((key == ELSEWHERE and given("iri")) or key))
    at = ranges_named(revision, value_of(view.place))[0]
    desk = OpenTexts(revision, at._replace(end=0) if view.place == at.text else at, view.selection)
    if not view.panels:
        view = view.showing(*_first_panels(desk))
    if sought := _sought(view, desk):
        return redirect(sought.url, 303)
    desk.open([each.text for each in view.panels if each.text])
    allow_images(viewer=True)
    page = render_template(
        "reader/page.html",
        view=view,
        desk=desk,
        panels=[panels.contents_of(each, view, desk) for each in view.panels],
        excerpt=panels.excerpt_of(desk.focus.book, desk.at),
        divisions=contents.divisions_of(revision, at.text),
        fascicles=contents.fascicles_with(revision, at.text),
        holders=_holders(desk),
        groups=[name for name, *_ in all_groups(revision)],
        chosen_holders=replace(view.selection, groups=()).holders(revision) or (),
        unfiltered=replace(view, selection=JudgementFilter()),
        cite=citation(),
        permanent=View(at.node if TextRange.from_node(view.place) else view.place),
        by_line=panels.is_by_line(view, desk.focus),
        behind=_behind(desk.focus.window),
        **_HELPERS,
    )
    return Response(page)


_HELPERS = {
    "Panel": Panel,
    "Location": Location,
    "most_panels": MOST_PANELS,
    "key_of": key_of,
    "is_entry": lambda about: isinstance(about, Entry),
    "clipping_url": panels.clipping_url,
    "credits_of": panels.credits_of,
}


def _sought(view: View, desk: OpenTexts) -> View | None:
    """Where `pick`, `beside` or `find` leads."""
    snapshot, book = desk.snapshot, desk.focus.book
    if "pick" in request.args:
        offset = whole_number("pick", 0, book.length)
        there = replace(desk.focus, places=[book.range(offset, offset)])
        return view.at(unit_at(snapshot, book, offset, by_line=panels.is_by_line(view, there)))
    if written := given("beside"):
        at = ranges_named(snapshot, written)[0]
        view = view.adding(Panel("text", at.text))
        return view.at(at) if at.start else view
    written = given("find")
    if not written or not (found := contents.find_place(snapshot, book, written, desk.at.end)):
        return None
    text, place = found
    return (view if text == book.text else view.adding(Panel("text", text))).at(place)


def _first_panels(desk: OpenTexts) -> Iterator[Panel]:
    """The text, a translation, and the images of whichever of them has links to some."""
    desk.open(desk.focus.companions.parallel[:1])
    yield from (Panel("text", each) for each in desk.openings)
    pictured = [(not x.is_linked, y) for y, each in desk.openings.items() for x in each.copies]
    if pictured:
        yield Panel("images", min(pictured, key=lambda each: each[0])[1])
    yield Panel("selection")


def _holders(desk: OpenTexts) -> list[Node]:
    """Whoever holds a claim or link in the open windows, whether selected or not."""
    snapshot, holders = desk.snapshot, set[Node]()
    for each in desk.openings.values():
        holders.update(x.holder for x in batches_at(snapshot, each.window) if x.holder)
        for tie in correspondences_at(snapshot, each.window, bool):
            holders.update(said_of(snapshot, tie.claim).get(tk.holder, ()))
    return sorted(holders)


def _behind(window: TextRange) -> str:
    row = (window.text, integer(window.start), integer(window.end))
    return _BEHIND.format(window=values(("text", "from", "to"), [row]))
