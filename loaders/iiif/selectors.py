"""Which part of a canvas or image an annotation's target selects."""

from contextlib import suppress
from urllib.parse import unquote

from loaders.iiif.documents import Json, id_of, objects, string, type_of
from loaders.iiif.shapes import WHOLE, Shape, bounded, read_shapes, read_xywh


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
