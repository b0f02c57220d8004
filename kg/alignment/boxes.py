"""Boxes with their recognised text, from tables, the output of OCR and IIIF annotations."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from loaders import xml
from loaders.contract import InputLimits, Report
from loaders.errors import InputError, InputWarning
from loaders.iiif.annotations import canvas_regions
from loaders.iiif.bodies import bodies_of, read_comment
from loaders.iiif.documents import objects, plain_text
from loaders.iiif.selectors import read_shapes, source_of
from loaders.iiif.shapes import Shape, Size, read_points, read_xywh
from loaders.iiif.tables import plain_number, read_size
from loaders.json import read_json
from loaders.ocr import layout
from loaders.ocr.formats import format_with_boxes, head_of, read_pages
from loaders.ocr.layout import box_at
from loaders.scans.loader import natural_order
from loaders.tables import SUFFIXES, Table, header_key
from loaders.text_files import peek
from ontology.nodes import value_of

# Each column, and its other headers.
_COLUMNS = {
    "text": ("char", "character", "unicode", "transcription", "content", "文字", "翻刻"),
    "x": ("left", "xmin", "x1"),
    "y": ("top", "ymin", "y1"),
    "w": ("width",),
    "h": ("height",),
    "right": ("xmax", "x2"),
    "bottom": ("ymax", "y2"),
    "region": ("xywh", "points", "polygon", "領域", "座標"),
    "canvas": ("canvas uri", "canvas id", "カンバス"),
    "image": ("img", "service", "image service", "file", "filename", "画像"),
    "page": ("page num", "頁"),
    "line": ("ln", "行"),
    "position": ("cn",),
    "page width": ("mx", "canvas width", "image width"),
    "page height": ("my", "canvas height", "image height"),
    "manifest": ("manifest uri",),
}
_NUMERIC = (*"xywh", "right", "bottom", "line", "position", "page width", "page height")
_HEADERS = {header_key(x): name for name, others in _COLUMNS.items() for x in (name, *others)}
_MANIFEST_COMMENT = re.compile(r'^"?#\s*manifest\W+(https?://[^\s,"]+)', re.MULTILINE)
_CODE_POINT = re.compile(r"U\+((?!D[89A-F]..$)[0-9A-F]{4,5})", re.IGNORECASE)


class Page(NamedTuple):
    """A page as a file names it, by any of these."""

    file: Path
    canvas: str = ""
    #: The name of an image file, or the address of an image service.
    image: str = ""
    #: Its label, or its position.
    name: str = ""
    #: What its boxes are measured on.
    size: Size | None = None
    manifest: str = ""


class Box(NamedTuple):
    """A character, a word or a line."""

    page: Page
    shape: Shape
    text: str
    #: The numbers of its line and of its place there, if the file gives them.
    order: tuple[int, ...] = ()


def read_boxes(paths: Sequence[Path], limits: InputLimits) -> tuple[list[Box], list[InputWarning]]:
    """From files, and from the files in folders in their natural order."""
    boxes: list[Box] = []
    warnings: list[InputWarning] = []
    for given in paths:
        files = _files(given)
        formats = {x: found for x in files if (found := format_with_boxes(head_of(x)))}
        boxes += _recognised(read_pages(formats, limits, Report(given)), report := Report(given))
        warnings += report.warnings
        for path in (each for each in files if each not in formats):
            own = Report(path)
            if root := xml.root_name(head := head_of(path)):
                # The output of an OCR program often has METS or TEI beside it.
                if not formats:
                    remedy = "Export it as ALTO, PAGE or hOCR."
                    raise InputError(path, None, "this XML is {root}, not OCR", remedy, root=root)
            elif not (formats and path.suffix.lower() == ".txt"):
                boxes += _read(path, head, own, limits)
            # Comments above the headers are usual in these files.
            warnings += (each for each in own.warnings if "header row" not in each.message)
    if not (boxes := [each for each in boxes if each.text.strip()]):
        remedy = "Give a table, the output of OCR or annotations in which boxes have their words."
        raise InputError(paths[0], None, "there is no box with text here", remedy)
    return boxes, warnings


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    kinds = (*SUFFIXES, ".json", ".xml", ".alto", ".hocr", ".html", ".xhtml")
    found = (x for x in path.glob("[!.~]*") if x.is_file() and x.suffix.lower() in kinds)
    return sorted(found, key=lambda each: natural_order(each.stem))


def _read(path: Path, head: bytes, report: Report, limits: InputLimits) -> Iterator[Box]:
    if peek(head).lstrip().startswith(("{", "[")):
        return _annotations(path, read_json(path, limits))
    comment = _MANIFEST_COMMENT.search(peek(head))
    return _table(path, comment[1] if comment else "", report)


def _table(path: Path, manifest: str, report: Report) -> Iterator[Box]:
    table = Table(path, known=_column, report=report)
    # Of two columns with one meaning, such as `char` and `unicode`, the first is read.
    places = {_column(x): n for n, x in reversed(list(enumerate(table.headers)))}
    if "text" not in places or not ("region" in places or {"x", "y"} <= places.keys()):
        remedy = "The table needs the headers text, x, y, w and h, and one that names the page."
        raise InputError(path, table.header_line, "a column is missing", remedy)
    for line, row in table:
        cells = dict.fromkeys(_COLUMNS, "") | {name: row[n] for name, n in places.items()}
        if not cells["text"] or (row[0].startswith("#") and not cells["y"] + cells["region"]):
            continue
        cells |= {name: plain_number(cells[name], line, report) for name in _NUMERIC}
        canvas, image, name = (cells[each] for each in ("canvas", "image", "page"))
        code = _CODE_POINT.fullmatch(cells["text"])
        numbers = (cells[each] for each in ("line", "position"))
        order = tuple(int(each) for each in numbers if re.fullmatch("[0-9]{1,9}", each))
        with box_at(path, line):
            size = read_size(cells["page width"], cells["page height"])
            page = Page(path, canvas, image, name, size, cells["manifest"] or manifest)
            yield Box(page, _shape(cells), chr(int(code[1], 16)) if code else cells["text"], order)


def _column(header: str) -> str:
    return _HEADERS.get(header_key(header.lstrip("# ")), "")


def _shape(cells: dict[str, str]) -> Shape:
    if cells["region"]:
        return read_shapes(cells["region"])[0]
    if cells["right"] and not cells["w"]:
        return read_points(" ".join(cells[each] for each in ("x", "y", "right", "bottom")))
    return read_xywh(",".join(cells[each] for each in "xywh"))


def _recognised(pages: Iterable[layout.Page], report: Report) -> Iterator[Box]:
    """Characters, else words, else lines: the smallest parts of which each has its box."""
    for each in pages:
        page = Page(each.file, image=each.image, name=each.position, size=each.size)
        for line in each.lines:
            if line.words:
                yield from (Box(page, word.shape, word.text) for word in line.words)
            elif line.shape:
                yield Box(page, line.shape, line.text)
            elif line.text:
                report.warn(line.number, "a line has no box", line.text[:20], file=each.file)


def _annotations(path: Path, node: Any) -> Iterator[Box]:
    """Wherever they stand: in a list, a page, a collection or a manifest."""
    if isinstance(node, dict) and (targets := objects(node, "target", "on")):
        comments = filter(None, map(read_comment, bodies_of(node)))
        said = next((x for x in comments if x.purpose not in ("tagging", "linking")), None)
        if said:
            canvas = source_of(targets[0])
            with box_at(path, None):
                region = canvas_regions(targets[0])[0]
            size = Size.of(canvas.get("width"), canvas.get("height"))
            text = plain_text(said.text, is_html="html" in said.media_type)
            yield Box(Page(path, value_of(region.canvas), size=size), region.shape, text)
    elif isinstance(node, dict | list):
        for each in node.values() if isinstance(node, dict) else node:
            yield from _annotations(path, each)
