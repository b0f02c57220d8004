"""`/read/`: a stretch of a text with some of it marked, beside the pages that show it."""

import re
from itertools import islice
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from flask import Blueprint, Response, render_template, request, url_for

from kg.deep_links.canvases import canvas_of
from kg.deep_links.citing import lines_around
from kg.deep_links.crops import Crop, crops_of
from kg.deep_links.finding import ranges_named
from kg.deep_links.presenting import Json, manifest_json, manifest_of
from kg.errors import NotFoundError
from kg.linking.addresses import address
from kg.texts import Outline, outline_of
from loaders.iiif.canvases import Canvas
from ontology.minting import TextRange
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, value_of
from web import context
from web.deep_links.asking import given
from web.headers import allow_images, revalidate
from web.links import ELSEWHERE, Location
from web.selecting import selection

blueprint = Blueprint("reader", __name__)

_LINES_BESIDE = 4
_MAX_LINES = 40
# For a text that has no lines: how much is shown on each side, and at most.
_CHARACTERS_BESIDE = 200
_MAX_CHARACTERS = 1500
_MAX_FIGURES = 6
_IMAGE_WIDTH = 1200
_EAST_ASIAN = re.compile("[\u3040-\u9fff\U00020000-\U0003ffff]")


class Row(NamedTuple):
    """A line, or a paragraph where there are none, cut where the mark begins and ends."""

    number: str | None
    before: str
    marked: str
    after: str
    is_neighbour: bool
    url: str


class Figure(NamedTuple):
    canvas: Canvas
    url: str | None
    crops: list[tuple[Crop, str | None]]
    manifest: Json | None


def reader_url(at: TextRange | Node) -> str:
    """It keeps the reader's selection."""
    uri = value_of(at.node if isinstance(at, TextRange) else at)
    key = uri.removeprefix(f"{context.revision().base}id/text/")
    where: dict[str, Any] = {"key": ELSEWHERE, "iri": uri} if key == uri else {"key": key}
    where |= selection().parameters
    return url_for("deep_links.reader.read", **where)


def reachable(url: str) -> str:
    """The site's own images are at this server, whatever its base says."""
    base = context.revision().base
    return urlsplit(url)._replace(scheme="", netloc="").geturl() if url.startswith(base) else url


@blueprint.get("/read/<path:key>")
def read(key: str) -> Response:
    """The key is what follows `/id/text/` in the URI of a text, line, passage or range."""
    revalidate()
    revision = context.revision()
    named = (key == ELSEWHERE and given("iri")) or value_of(
        address(revision.base, f"id/text/{key}")
    )
    at = ranges_named(revision, named)[0]
    if not (outline := outline_of(revision, at.text)):
        raise NotFoundError(f"There is no text at {request.path}.")
    is_whole = (at.start, at.end) == (0, len(outline.base_text))
    mark = at._replace(end=0) if is_whole else at
    shown, rows = _rows(outline, mark)
    opening = outline.base_text[shown.start : shown.end]
    page = render_template(
        "read.html",
        text=at.text,
        language=next(map(value_of, revision.default.objects(at.text, dcterms.language)), None),
        citation=None if is_whole else outline.citation(at.start, at.end),
        uri=value_of(at.text if is_whole else at.node),
        page_url=Location.of(at.text if is_whole else at.node).page_url(),
        rows=rows,
        is_vertical=len(_EAST_ASIAN.findall(opening)) > len(opening) / 2,
        figures=_figures(shown if is_whole else mark._replace(end=min(mark.end, shown.end))),
        previous_url=_step_url(outline, at, shown.start - 2) if shown.start > 0 else None,
        next_url=_step_url(outline, at, shown.end + 1)
        if shown.end + 1 < len(outline.base_text)
        else None,
    )
    allow_images()
    return Response(page)


def _step_url(outline: Outline, at: TextRange, offset: int) -> str:
    offset = max(0, offset)
    line = next(iter(outline.lines(offset, offset + 2)), None)
    return reader_url(line.node if line else at._replace(start=offset, end=offset))


def _rows(outline: Outline, mark: TextRange) -> tuple[TextRange, list[Row]]:
    text = outline.base_text
    near = mark._replace(end=min(mark.end, mark.start + _MAX_CHARACTERS))
    lines = lines_around(outline, near, _LINES_BESIDE)[:_MAX_LINES]
    neighbours = lines_around(outline, near, 1) if mark.start < mark.end else []
    spans = [(x.start, x.end, x.number, x in neighbours, x.node) for x in lines]
    if not lines or lines[-1].end - lines[0].start > 4 * _MAX_CHARACTERS:
        start, end = (
            max(0, near.start - _CHARACTERS_BESIDE),
            min(len(text), near.end + _CHARACTERS_BESIDE),
        )
        blocks = islice(re.compile(".+").finditer(text, start, end), _MAX_LINES)
        spans = [
            (*x.span(), None, False, mark._replace(start=x.start(), end=x.end()).node)
            for x in blocks
        ]
    rows = []
    for start, end, number, is_neighbour, node in spans:
        first, last = (min(max(each, start), end) for each in (mark.start, mark.end))
        pieces = (
            text[a:b].replace("\n", " ") for a, b in ((start, first), (first, last), (last, end))
        )
        before, marked, after = pieces
        short = number and re.sub(r"^\w+_p|^\w+n\w{5}p", "", number)
        rows.append(Row(short, before, marked, after, is_neighbour, reader_url(node)))
    return (mark._replace(start=spans[0][0], end=spans[-1][1]) if spans else mark), rows


def _figures(at: TextRange) -> list[Figure]:
    revision = context.revision()
    by_canvas: dict[Node, list[Crop]] = {}
    for crop in crops_of(revision, at, selection()):
        by_canvas.setdefault(crop.canvas, []).append(crop)
    figures = []
    for node, crops in islice(by_canvas.items(), _MAX_FIGURES):
        canvas, manifest = canvas_of(revision, node), manifest_of(revision, node)
        is_held = manifest and revision.asserted.has(manifest, rdf.type, tk.Manifest)
        figures.append(
            Figure(
                canvas,
                _web(canvas.image_url(_IMAGE_WIDTH)),
                [(each, _web(canvas.crop_url(each.shape))) for each in crops],
                manifest_json(revision, manifest) if manifest and is_held else None,
            )
        )
    return figures


def _web(url: str | None) -> str | None:
    return reachable(url) if url and url.startswith(("http://", "https://")) else None
