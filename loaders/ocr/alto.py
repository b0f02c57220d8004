"""ALTO, in any version."""

from collections.abc import Iterator
from pathlib import Path

from loaders.contract import InputLimits
from loaders.errors import InputError
from loaders.iiif.shapes import Shape, Size, read_points, read_xywh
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
from loaders.tei.markup import name_of
from loaders.xml import Element, line_of, parse


def read(path: Path, limits: InputLimits) -> Iterator[Page]:
    root = parse(path, limits)
    pages = list(root.iter("{*}Page"))
    names = (root.findtext(f".//{{*}}{name}") or "" for name in ("fileName", "fileIdentifier"))
    given = [name.strip() for name in names if name.strip()]
    image = next((name for name in given if name.startswith("http")), given[0] if given else "")
    unit = (root.findtext(".//{*}MeasurementUnit") or "pixel").strip()
    software = (root.findtext(".//{*}softwareName") or "").strip()
    tags = {x.get("ID", ""): x.get("LABEL", "") for x in root.iterfind("{*}Tags/*")}
    references = (ref for x in root.iter("{*}ElementRef") for ref in x.get("REF", "").split())
    order = {reference: place for place, reference in enumerate(references)}
    for number, page in enumerate(pages, 1):
        size = Size.of(page.get("WIDTH"), page.get("HEIGHT"))
        if unit != "pixel" and not size:
            cause, remedy = (
                "the page is measured in {unit}, and has no size",
                "Give it a WIDTH and a HEIGHT.",
            )
            raise InputError(path, line_of(page), cause, remedy, unit=unit)
        blocks = [each for each in page.iter("*") if each.find("{*}TextLine") is not None]
        places = order or _chain(blocks)
        blocks.sort(key=lambda each: _place(each, places))
        regions = [_region(path, each, tags) for each in blocks]
        regions = regions if places else in_reading_order(regions)
        if len(pages) == 1:
            yield Page(path, regions, image, size, software)
        else:
            yield Page(path, regions, "", size, software, page.get("PHYSICAL_IMG_NR", str(number)))


def _chain(blocks: list[Element]) -> dict[str, int]:
    """The order that `IDNEXT` gives."""
    following = {each.get("ID", ""): each.get("IDNEXT", "") for each in blocks}
    later, places = set(following.values()), dict[str, int]()
    for id_ in (x for x in following if x not in later) if any(later) else ():
        while id_ in following and id_ not in places:
            places[id_], id_ = len(places), following[id_]
    return places


def _place(block: Element, places: dict[str, int]) -> int:
    named = (each.get("ID", "") for each in (block, *block.iterancestors(), *block.iter("*")))
    return next((places[each] for each in named if each in places), len(places))


def _kind(element: Element, tags: dict[str, str]) -> str:
    return " ".join(filter(None, map(tags.get, element.get("TAGREFS", "").split())))


def _region(path: Path, block: Element, tags: dict[str, str]) -> Region:
    margin = next((name_of(x) for x in block.iterancestors() if name_of(x).endswith("Margin")), "")
    lines = [_line(path, each, _kind(each, tags)) for each in block.iterfind("{*}TextLine")]
    return Region(lines, margin or _kind(block, tags))


def _line(path: Path, line: Element, kind: str) -> Line:
    strings = line.findall("{*}String")
    parts = (_boxed(path, x.findall("{*}Glyph")) or _boxed(path, [x]) for x in strings)
    words = list(parts)
    boxed = [word for each in words for word in each] if all(words) else []
    corners = [corner for word in boxed for corner in word.shape.corners]
    return Line(
        joined(each.get("CONTENT", "") for each in strings),
        _shape(path, line) or (Shape.around(corners) if corners else None),
        boxed,
        kind,
        mean(share(each.get("WC")) for each in strings),
        line.find("{*}HYP") is not None,
        line_of(line),
    )


def _boxed(path: Path, parts: list[Element]) -> list[Word]:
    words = [Word(x.get("CONTENT", ""), shape) for x in parts if (shape := _shape(path, x))]
    return words if len(words) == len(parts) else []


def _shape(path: Path, element: Element) -> Shape | None:
    polygon = element.find("{*}Shape/{*}Polygon")
    with box_at(path, line_of(element)):
        if polygon is not None and (points := polygon.get("POINTS", "").strip()):
            return read_points(points.replace("(", " ").replace(")", " "))
        edges = [element.get(name, "") for name in ("HPOS", "VPOS", "WIDTH", "HEIGHT")]
        return read_xywh(",".join(edges)) if all(edges) else None
