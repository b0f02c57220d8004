"""`/go/`: from a citation to the reader, the page image or the crop."""

from flask import Blueprint, Response, redirect, render_template
from werkzeug.wrappers import Response as BaseResponse

from kg.deep_links.canvases import canvas_of
from kg.deep_links.citations import Citation, find_cited, with_neighbours
from kg.deep_links.crops import bounding_box, crops_of
from kg.deep_links.queries import is_among, ranges_named
from kg.deep_links.targets import narrowed
from kg.errors import NotFoundError
from kg.texts import outline_of
from loaders.references import parse_taisho
from ontology.minting import TextRange
from web.core import context
from web.core.judgement_filter import selection
from web.core.parameters import choice, given, whole_number
from web.rendering.links import reachable
from web.rendering.reader_urls import reader_url

blueprint = Blueprint("resolver", __name__)

_DESTINATIONS = ("reader", "image", "crop")
_MAX_NEIGHBOURS = 20


@blueprint.get("/go/", defaults={"cited": ""})
@blueprint.get("/go/<path:cited>")
def go(cited: str) -> BaseResponse:
    to = choice("to", _DESTINATIONS, "reader")
    reference = given("ref") or (cited if parse_taisho(cited) else None)
    if not (reference or cited or given("title")):
        return Response(render_template("go.html", choices=[]))
    places = (
        ranges_named(context.revision(), reference, given("quote")) if reference else _cited(cited)
    )
    # Each text that a reference names is an edition of one place. A title may be that of many.
    if len(places) > 1 and not reference:
        choices = [(at, _citation(at), reader_url(at)) for at in places]
        return Response(render_template("go.html", choices=choices), 300)
    if to == "reader":
        return redirect(reader_url(places[0]), 302)
    if not (url := next(filter(None, (_image_url(at, to) for at in places)), None)):
        raise NotFoundError(
            "The site has no {destination} of this place. Leave out `to` to read it.",
            destination=to,
        )
    return redirect(url, 302)


def _cited(path: str) -> list[TextRange]:
    parts = path.rstrip("/").split("/") if path else []
    if len(parts) > len(Citation._fields):
        raise NotFoundError("A citation is /go/TITLE/VOLUME/PAGE/LINE, with - for a part left out.")
    written = dict(zip(Citation._fields, parts, strict=False))
    title, *rest = (given(name) or written.get(name) for name in Citation._fields)
    revision = context.revision()
    places = find_cited(revision, Citation(title or "", *(None if x == "-" else x for x in rest)))
    if not (quote := given("quote")):
        return places
    found = [x for at in places if isinstance(x := narrowed(revision, at, quote), TextRange)]
    if not found:
        raise NotFoundError(
            "{words} does not stand exactly once there. Name its line.", words=quote
        )
    return found


def _citation(at: TextRange) -> str | None:
    outline = outline_of(context.revision(), at.text)
    return outline.citation(at.start, at.end) if outline else None


def _image_url(at: TextRange, to: str) -> str | None:
    revision, siglum, width = context.revision(), given("siglum"), whole_number("width", 0) or None
    if (count := whole_number("neighbours", 0, _MAX_NEIGHBOURS)) and (
        outline := outline_of(revision, at.text)
    ):
        around = with_neighbours(outline, at, count)
    else:
        around = at
    for crop in crops_of(revision, at, selection()):
        if siglum and not is_among(siglum, crop.siglum):
            continue
        canvas = canvas_of(revision, crop.canvas)
        # One address gives one rectangle, so words that run on to the next column share it.
        shapes = [
            x.shape for x in crops_of(revision, around, selection()) if x.canvas == crop.canvas
        ]
        box = bounding_box(shapes or [crop.shape])
        url = (
            canvas.image_url(width)
            if to == "image" or box.percent or box == canvas.frame
            else canvas.crop_url(box, width)
        )
        if url and (address := reachable(url)):
            return address
    return None
