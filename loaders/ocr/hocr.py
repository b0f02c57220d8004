"""hOCR, as Tesseract, Kraken and OCRopus write it: in XHTML, or in HTML."""

import re
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

from loaders.contract import InputLimits, require_document_size
from loaders.errors import InputError
from loaders.iiif.shapes import Shape, Size, read_points
from loaders.ocr.layout import (
    Line,
    Page,
    Region,
    Word,
    box_at,
    in_reading_order,
    joined,
    mean,
    share,
)
from loaders.tei.flow import normalise
from loaders.text_files import read_unicode
from loaders.xml import Element, line_of

_LINES = {"ocr_line", "ocrx_line"}
# Tesseract gives these to lines. In the specification they hold lines.
_FLOATS = {"ocr_header", "ocr_footer", "ocr_pageno", "ocr_caption", "ocr_textfloat"}
_BLOCKS = {"ocr_par", "ocr_carea", "ocrx_block", "ocr_page"}
_PROPERTY = re.compile(r'(\w+)\s+(?:"([^"]*)"|([^;]*))')
# An HTML parser would take <title/> for the beginning of a title.
_EMPTY_TAG = re.compile(r"<(title|span|div|p|script)(\s[^<>]*)?/>")


def read(path: Path, limits: InputLimits) -> Iterator[Page]:
    require_document_size(path, limits)
    source = _EMPTY_TAG.sub(r"<\1\2></\1>", read_unicode(path))
    if "<html" in source and "</html>" not in source:
        raise InputError(path, source.count("\n") + 1, "the file is cut short", "Copy it again.")
    root = etree.fromstring(source.encode(), etree.HTMLParser(encoding="utf-8", no_network=True))
    if root is None:
        return
    systems = (x.get("content", "") for x in root.iter("meta") if x.get("name") == "ocr-system")
    software, pages = next(systems, ""), _having(root, {"ocr_page"})
    for number, page in enumerate(pages, 1):
        blocks: dict[Element, list[Line]] = {}
        # Some programs give only paragraphs.
        for line in _having(page, _LINES | _FLOATS) or _having(page, {"ocr_par"}):
            if not _having(line, _LINES | _FLOATS):
                block = next(x for x in line.iterancestors() if _classes(x) & (_BLOCKS | _FLOATS))
                blocks.setdefault(block, []).append(_line(path, line))
        regions = [Region(lines, _kind(block)) for block, lines in blocks.items()]
        frame = _shape(path, page)
        size = Size.of(frame.right, frame.bottom) if frame else None
        image, position = _properties(page).get("image", ""), str(number) * (len(pages) > 1)
        yield Page(path, in_reading_order(regions), image, size, software, position)


def _classes(element: Element) -> set[str]:
    return set(element.get("class", "").split())


def _having(outer: Element, classes: set[str]) -> list[Element]:
    return [each for each in outer.iterdescendants("*") if _classes(each) & classes]


def _properties(element: Element) -> dict[str, str]:
    found = _PROPERTY.findall(element.get("title", ""))
    return {name: quoted or plain.strip() for name, quoted, plain in found}


def _kind(block: Element) -> str:
    floats = (name for x in (block, *block.iterancestors()) for name in _classes(x) & _FLOATS)
    return next(floats, "").removeprefix("ocr_")


def _line(path: Path, line: Element) -> Line:
    elements = _having(line, {"ocrx_word", "ocr_word"})
    texts = list(map(_text, elements))
    parts = [_parts(path, each, text) for each, text in zip(elements, texts, strict=True) if text]
    return Line(
        joined(texts) if any(texts) else _text(line),
        _shape(path, line),
        [word for each in parts for word in each] if all(parts) else (),
        confidence=mean(share(_properties(each).get("x_wconf"), 100) for each in elements),
        number=line_of(line),
    )


def _characters(word: Element) -> list[Element]:
    """Without the other choices that the program weighed, which have no boxes."""
    return [x for x in _having(word, {"ocrx_cinfo"}) if "x_bboxes" in _properties(x)]


def _text(word: Element) -> str:
    if characters := _characters(word):
        return "".join(each.text or "" for each in characters).strip()
    own = word.xpath(".//text()[not(ancestor::del or ancestor::*[@class='ocrx_cinfo'])]")
    return normalise("".join(map(str, own))) or normalise("".join(map(str, word.itertext())))  # type: ignore[arg-type]


def _parts(path: Path, word: Element, text: str) -> list[Word]:
    if not (whole := _shape(path, word)):
        return []
    characters = _characters(word)
    # In vertical text, Tesseract puts the boxes of characters outside their word.
    inside = [
        Word(each.text or "", shape)
        for each in characters
        if (shape := _shape(path, each)) and shape.overlaps(whole)
    ]
    return inside if inside and len(inside) == len(characters) else [Word(text, whole)]


def _shape(path: Path, element: Element) -> Shape | None:
    said = _properties(element)
    corners = " ".join(said.get("x_bboxes", "").split()[:4])
    points = said.get("poly") or said.get("bbox") or corners
    with box_at(path, line_of(element)):
        return read_points(points) if points else None
