"""PAGE, as Transkribus, eScriptorium, OCR-D and Aletheia write it, in any version."""

import re
from collections.abc import Iterator
from pathlib import Path

from loaders.contract import InputLimits
from loaders.iiif.shapes import Shape, Size, read_points
from loaders.ocr.layout import Line, Page, Region, Word, box_at, in_reading_order, joined, share
from loaders.tei.markup import name_of
from loaders.xml import Element, line_of, parse

_KIND = re.compile(r"structure\s*\{[^}]*?type:([^;}]*)")
_INDEX = re.compile(r"readingOrder\s*\{[^}]*?index:(\d{1,9})")


def read(path: Path, limits: InputLimits) -> Iterator[Page]:
    root = parse(path, limits)
    software = (root.findtext("{*}Metadata/{*}Creator") or "").strip()
    # Transkribus lists every step and model here.
    software = "Transkribus" if re.search("(?i)transkribus|^prov=|^TRP$", software) else software
    for page in root.iter("{*}Page"):
        regions = {
            each: Region(lines, _kind(each))
            for each in page.iter(
                "{*}TextRegion", "{*}TableCell", "{*}TableRegion", "{*}GraphicRegion"
            )
            if (lines := _lines(path, each))
        }
        size = Size.of(page.get("imageWidth"), page.get("imageHeight"))
        yield Page(path, _ordered(page, regions), page.get("imageFilename", ""), size, software)


def _ordered(page: Element, regions: dict[Element, Region]) -> list[Region]:
    references = (ref for order in page.iterfind("{*}ReadingOrder") for ref in _references(order))
    places = {reference: place for place, reference in enumerate(references)}

    def place(region: Element) -> int | None:
        holders = (each.get("id", "") for each in (region, *region.iterancestors()))
        return next((places[each] for each in holders if each in places), None)

    listed = sorted((x for x in regions if place(x) is not None), key=lambda x: place(x) or 0)
    others = in_reading_order([region for each, region in regions.items() if place(each) is None])
    return [*(regions[each] for each in listed), *others]


def _references(group: Element) -> Iterator[str]:
    for each in sorted(group.iterchildren("*"), key=_index):
        if reference := each.get("regionRef"):
            yield reference
        yield from _references(each)


def _index(element: Element) -> int:
    custom = _INDEX.search(element.get("custom", ""))
    written = custom[1] if custom else element.get("index", "")
    return int(written) if re.fullmatch("[0-9]{1,9}", written) else 10**9


def _kind(element: Element) -> str:
    custom = _KIND.search(element.get("custom", ""))
    return (custom[1] if custom else element.get("type", "")).strip()


def _lines(path: Path, region: Element) -> list[Line]:
    elements = sorted(region.iterfind("{*}TextLine"), key=_index)
    lines = [_line(path, each) for each in elements]
    if any(line.text for line in lines) or region.find("{*}TextRegion") is not None:
        return lines
    # Only the region has words: a row of them for each of its lines, or for itself.
    rows = _text(region).splitlines()
    if len(rows) == len(lines):
        return [line._replace(text=row) for line, row in zip(lines, rows, strict=True)]
    shape = _shape(path, region)
    return [Line(row, shape, number=line_of(region)) for row in rows if row.strip()] or lines


def _line(path: Path, line: Element) -> Line:
    words: list[Word] | None = []
    for word in line.iterfind("{*}Word"):
        parts = _boxed(path, word.findall("{*}Glyph")) or _boxed(path, [word])
        words = words + parts if parts and words is not None else None
    reading = _reading(line)
    confidence = share(reading.get("conf")) if reading is not None else None
    shape = _shape(path, line)
    return Line(_text(line), shape, words or (), _kind(line), confidence, number=line_of(line))


def _boxed(path: Path, parts: list[Element]) -> list[Word]:
    words = [Word(_text(x), shape) for x in parts if _text(x) and (shape := _shape(path, x))]
    return words if len(words) == len(parts) else []


def _reading(element: Element) -> Element | None:
    """Of several, that with the lowest index is the main one."""
    return min(element.iterfind("{*}TextEquiv"), key=_index, default=None)


def _text(element: Element) -> str:
    if (reading := _reading(element)) is not None and (
        own := (reading.findtext("{*}Unicode") or reading.findtext("{*}PlainText") or "").strip()
    ):
        return own
    if name_of(element) == "Word":
        return "".join(map(_text, element.iterfind("{*}Glyph")))
    return joined(map(_text, element.iterfind("{*}Word")))


def _shape(path: Path, element: Element) -> Shape | None:
    for outline in (*element.iterfind("{*}Coords"), *element.iterfind("{*}Baseline")):
        # Before 2013, each point was an element.
        points = " ".join(f"{x.get('x')},{x.get('y')}" for x in outline.iterfind("{*}Point"))
        if points := outline.get("points", "").strip() or points:
            with box_at(path, line_of(outline)):
                shape = read_points(points)
            return shape if name_of(outline) == "Coords" else _along(shape, _text(element))
    return None


def _along(baseline: Shape, text: str) -> Shape:
    """A box for a line that has only its baseline, taking its characters to be square."""
    x, y, width, height = baseline[:4]
    size = max(width, height) / max(len(text), 1)
    if height > width:
        return Shape(x - size / 2, y, width + size, height)
    return Shape(x, y - size, width, height + size)
