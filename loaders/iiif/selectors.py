"""Which part of a canvas or image an annotation's target selects."""

from contextlib import suppress
from urllib.parse import unquote

from loaders.iiif.documents import Json, id_of, objects, string, type_of
from loaders.iiif.shapes import WHOLE, XYWH, Shape, bounded, read_points, read_xywh


def source_of(resource: Json) -> Json:
    """The whole, of which a specific resource is a part."""
    return next(iter(objects(resource, "source", "full")), resource)


def target_shapes(target: Json) -> list[Shape]:
    """Its shapes, or the whole if it names no part. Raises `ValueError` if none can be read.

    Several selectors are alternatives, and an outline says more than its bounding box.
    """
    given = objects(target, "selector")
    selectors = [x for each in given for x in objects(each, "item", "items", "default") or [each]]
    if not selectors:
        return _fragment(id_of(source_of(target)).partition("#")[2])
    selectors.sort(key=lambda each: type_of(each) != "SvgSelector")
    for selector in selectors[:-1]:
        with suppress(ValueError):
            return _selected(selector)
    return _selected(selectors[-1])


def _selected(selector: Json) -> list[Shape]:
    kind, value = type_of(selector), string(selector, "value", "chars")
    if kind == "SvgSelector" and value.startswith("<"):
        return read_shapes(value)
    if kind == "FragmentSelector" or value.startswith("xywh="):
        return _fragment(value)
    if kind == "ImageApiSelector":
        region = string(selector, "region") or "full"
        return [WHOLE if region == "full" else read_xywh(region)]
    if kind == "PointSelector" and "x" in selector and "y" in selector:
        x, y = (bounded(float(str(selector[each]))) for each in "xy")
        return [Shape(x, y, 0, 0)]
    raise ValueError(f"a {kind or 'selector of no type'} marks no region that can be read")


def _fragment(fragment: str) -> list[Shape]:
    boxes = [each for each in unquote(fragment).split("&") if each.startswith("xywh=")]
    return [read_xywh(boxes[-1]) if boxes else WHOLE]


def read_shapes(text: str) -> list[Shape]:
    """Read a rectangle, a list of points or SVG, whichever it is. Raises `ValueError`."""
    text = text.strip().removeprefix("#")
    if text.startswith("<"):
        from loaders.iiif.svg import read_svg

        return read_svg(text)
    is_box = XYWH.fullmatch(text) or text.startswith(("xywh", "p"))
    if not is_box and len(text.replace(",", " ").split()) == 4:
        raise ValueError(f"{text[:80]!r} could be a box or a line; write a box as x,y,w,h")
    return [read_xywh(text) if is_box else read_points(text)]
