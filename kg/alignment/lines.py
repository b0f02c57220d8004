"""Links for the lines of a page that has no boxes: the text says how many, the image where."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from kg.accounts import program
from kg.alignment.columns import find_columns
from kg.alignment.ink import HEIGHT
from kg.alignment.pages import canvas_named
from kg.alignment.text_columns import fitted
from kg.curation.deep_links import propose_links
from kg.deep_links.canvases import canvas_of, manifests_named, sequence_of
from kg.deep_links.queries import ranges_named
from kg.errors import InputError, NotFoundError, SiteError
from kg.iiif.pyramids import find_pyramid
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.texts import outline_of
from kg.workspace import Workspace
from loaders.iiif.canvases import Canvas
from loaders.iiif.links import Characters, Kind, Link
from loaders.iiif.shapes import Shape, Size, Transform
from loaders.iiif.statements import Region
from loaders.references import is_counted
from loaders.scans.pictures import decoding, open_page, pages_of
from loaders.text_files import unreadable
from ontology.minting import TextRange
from ontology.nodes import value_of

PROGRAM = program("lines")

_SPARE_COLUMNS = 4


class PageLines(NamedTuple):
    canvas: Canvas
    #: The text's lines, and the boxes that were found for them on an image of this size.
    lines: Sequence[TextRange]
    boxes: Sequence[Shape]
    size: Size

    @property
    def pairs(self) -> list[tuple[TextRange, Shape]]:
        """Empty if a line was not found, as there is no telling which."""
        is_complete = len(self.boxes) == len(self.lines)
        return list(zip(self.lines, self.boxes, strict=True)) if is_complete else []


def columns_in_file(path: Path, count: int, megapixels: int) -> tuple[list[Shape], Size]:
    try:
        page = pages_of(path, megapixels)[0]
    except OSError as error:
        raise unreadable(path, error) from None
    with decoding(path):
        return find_columns(open_page(path, page.number), count), page.size


def find_lines(
    site: Workspace, pages: str, text: str, image: Path | None = None
) -> list[PageLines]:
    """`pages` names a canvas, or a manifest with a canvas for each page of the text."""
    revision, found = site.revision(), []
    ranges = ranges_named(revision, text)
    if manifests := manifests_named(revision, pages):
        canvases = [canvas_of(revision, each) for each, _ in sequence_of(revision, manifests[0])]
    else:
        canvases = [canvas_named(revision, pages)]
    if image and len(canvases) > 1:
        raise SiteError(f"--image is one page, and {pages} has more. Name it as {pages}#1.")
    shown = [ranges] if len(canvases) == 1 else [[x] for at in ranges for x in _pages(revision, at)]
    if len(shown) != len(canvases):
        raise SiteError(
            f"{pages} has {len(canvases):,} canvases, and {text} has {len(shown):,} pages. "
            f"Name one canvas, as {pages}#1, and its lines."
        )
    for canvas, page in zip(canvases, shown, strict=True):
        if lines := {line: length for at in page for line, length in _lines(revision, at)}:
            ranked, size = _columns(site, canvas, len(lines) + _SPARE_COLUMNS, image)
            boxes = fitted(ranked, list(lines.values()))
            found.append(PageLines(canvas, list(lines), boxes, size))
    if not found:
        raise NotFoundError(f"{text} has no lines. Name a text whose lines are marked.")
    return found


def propose_lines(site: Workspace, pages: Sequence[PageLines], siglum: str | None) -> Change | None:
    links = [
        Link(
            [Region(page.canvas.node, box)],
            Characters(line.node),
            Kind.ALIGNMENT,
            siglum=siglum,
            drawn_at=page.size,
        )
        for page in pages
        for line, box in page.pairs
    ]
    return propose_links(site, PROGRAM, links, f"find {len(links):,} lines")


def _pages(snapshot: Snapshot, at: TextRange) -> list[TextRange]:
    outline = outline_of(snapshot, at.text)
    pages = outline.pages(at.start, at.end) if outline else []
    return [at._replace(start=max(x.start, at.start), end=min(x.end, at.end)) for x in pages]


def _lines(snapshot: Snapshot, at: TextRange) -> Iterator[tuple[TextRange, int]]:
    """With their numbers of characters. The blank ones leave no ink."""
    if outline := outline_of(snapshot, at.text):
        for line in outline.lines(at.start, at.end):
            if length := sum(map(is_counted, outline.base_text[line.start : line.end])):
                yield at._replace(start=line.start, end=line.end), length


def _columns(
    site: Workspace, canvas: Canvas, count: int, image: Path | None
) -> tuple[list[Shape], Size]:
    if image:
        boxes, size = columns_in_file(image, count, site.settings.limits.scan_megapixels)
        if canvas.size and not size.is_like(canvas.size):
            cause = f"the image is {size}, which is not the shape of its canvas, {canvas.size}"
            raise InputError(image, None, cause, "Give the whole page, uncropped.")
        return boxes, size
    own = f"{site.revision().base}iiif/3/"
    services = (each.service.url for each in canvas.images if each.service)
    if not (url := next((each for each in services if each.startswith(own)), None)):
        raise NotFoundError(
            f"The site holds no scan of {value_of(canvas.node)}. "
            "Save its image, and name that with --image."
        )
    pyramid = find_pyramid(site.folder, site.revision(), url.removeprefix(own))
    level, _ = pyramid.level(pyramid.size.height / HEIGHT)
    scale = Transform.between(Size(level.width, level.height), pyramid.size)
    return [each.moved(scale).rounded() for each in find_columns(level, count)], pyramid.size
