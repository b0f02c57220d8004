"""The XML and JSON of the National Diet Library's OCR programs, and of its digital library."""

from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from loaders.contract import InputLimits
from loaders.errors import InputError
from loaders.iiif.documents import objects, string
from loaders.iiif.shapes import Shape, Size, read_points, read_xywh
from loaders.json import parse_json, read_json
from loaders.ocr.layout import Line, Page, Region, Word, box_at, share
from loaders.xml import Element, line_of, parse

_SOFTWARE = "NDL OCR"
_MARGINS = ("柱", "ノンブル")
_EDGES = ("xmin", "ymin", "xmax", "ymax")


def read_xml(path: Path, limits: InputLimits) -> Iterator[Page]:
    pages = list(parse(path, limits).iter("{*}PAGE"))
    for number, page in enumerate(pages, 1):
        margins = [x for x in page.iter("{*}BLOCK") if x.get("TYPE") in _MARGINS]
        frames = [(shape, x.get("TYPE", "")) for x in margins if (shape := _shape(path, x))]
        elements = list(page.iter("{*}LINE"))
        if all(_order(each) is not None for each in elements):
            elements.sort(key=lambda each: _order(each) or 0)
        lines = [_line(path, each) for each in elements]
        blocks = [(x.getparent(), _margin(y, frames)) for x, y in zip(elements, lines, strict=True)]
        regions = [
            Region([line for _, line in group], kind)
            for (_, kind), group in groupby(zip(blocks, lines, strict=True), itemgetter(0))
        ]
        # NDLOCR reads running heads and folios too, and gives them no line.
        read = (x for x in margins if x.get("STRING") and x.find(".//{*}LINE") is None)
        regions += [Region([_line(path, each)], each.get("TYPE", "")) for each in read]
        regions.sort(key=lambda each: each.is_margin)
        size, position = Size.of(page.get("WIDTH"), page.get("HEIGHT")), str(number)
        image = page.get("IMAGENAME", "")
        yield Page(path, regions, image, size, _SOFTWARE, position * (len(pages) > 1))


def _order(line: Element) -> float | None:
    try:
        return float(line.get("ORDER", ""))
    except ValueError:
        return None


def _margin(line: Line, frames: list[tuple[Shape, str]]) -> str:
    """The kind of the running head or folio that takes up most of a line."""
    for frame, kind in frames if (shape := line.shape) else ():
        inside = shape and shape.clipped(frame)
        if shape and inside and 2 * inside.width * inside.height > shape.width * shape.height:
            return kind
    return line.kind if line.kind == "頭注" else ""


def _line(path: Path, line: Element) -> Line:
    characters = line.findall("{*}CHAR")
    words = [Word(x.get("MOJI", ""), shape) for x in characters if (shape := _shape(path, x))]
    text = line.get("STRING") or "".join(word.text for word in words)
    is_whole = "".join(word.text for word in words) == "".join(text.split())
    # CONF says only how sure the program is that this is a line.
    confidence = share(line.get("STR_CONF"))
    kind, shape = line.get("TYPE", ""), _shape(path, line)
    return Line(text, shape, words * is_whole, kind, confidence, number=line_of(line))


def _shape(path: Path, element: Element) -> Shape | None:
    edges = [element.get(name, "") for name in ("X", "Y", "WIDTH", "HEIGHT")]
    with box_at(path, line_of(element)):
        return read_xywh(",".join(edges)) if any(edges) else None


def read_json_pages(path: Path, limits: InputLimits) -> Iterator[Page]:
    top = read_json(path, limits)
    parts = top.get("list", [top]) if isinstance(top, dict) else top
    is_paged = isinstance(parts, list) and all(
        isinstance(each, dict) and "contents" in each for each in parts
    )
    pages = parts if is_paged and parts else [{"contents": top}]
    for number, page in enumerate(pages, 1):
        about = next(iter(objects(page, "imginfo")), {})
        image, rows = string(about, "img_name", "img_path"), page["contents"]
        if "coordjson" in page:
            # The digital library numbers the pages of a book as its manifest does.
            image = f"{page.get('book')}_{page.get('page')}"
            rows = parse_json(string(page, "coordjson") or "[]", path, limits)
        size = Size.of(about.get("img_width"), about.get("img_height"))
        regions, position = [Region(list(_rows(path, rows)))], str(number) * (len(pages) > 1)
        yield Page(path, regions, image, size, _SOFTWARE, position)


def _rows(path: Path, node: Any) -> Iterator[Line]:
    """Lines, in lists of any depth."""
    if isinstance(node, dict) and ("boundingBox" in node or "contenttext" in node):
        # The four corners are not in the order of a polygon's.
        corners = node.get("boundingBox") or [node.get(each) for each in _EDGES]
        yield Line(string(node, "text", "contenttext"), _around(path, corners))
    elif isinstance(node, list) and len(node) > 4 and isinstance(node[4], str):
        yield Line(node[4], _around(path, node[:4]))
    elif isinstance(node, list):
        for each in node:
            yield from _rows(path, each)
    elif isinstance(node, dict) and "words" in node:
        yield from _rows(path, node["words"])
    elif node is not None:
        cause, remedy = "{value} is not a line with its box", "Run the OCR program again."
        raise InputError(path, None, cause, remedy, value=repr(node)[:60])


def _around(path: Path, numbers: Any) -> Shape:
    with box_at(path, None):
        return Shape.around(read_points(str(numbers).replace("[", " ").replace("]", " ")).corners)
