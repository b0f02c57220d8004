"""The shapes in an SVG selector, as polygons."""

from collections.abc import Iterator

import svgelements
from lxml import etree

from loaders.iiif.shapes import Point, Shape, bounded
from loaders.xml import Element

_MAX_CHARACTERS = 200_000
_STEPS_PER_CURVE = 8
_SHAPES = {
    "circle": svgelements.Circle,
    "ellipse": svgelements.Ellipse,
    "line": svgelements.SimpleLine,
    "path": svgelements.Path,
    "polygon": svgelements.Polygon,
    "polyline": svgelements.Polyline,
    "rect": svgelements.Rect,
}
_GEOMETRY = frozenset("cx cy d height points r rx ry width x x1 x2 y y1 y2".split())  # noqa: SIM905
# svgelements has no error of its own.
_FAULTS = (SyntaxError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def read_svg(text: str) -> list[Shape]:
    """Each shape, in the SVG's own coordinates. Raises `ValueError` if there is none."""
    if len(text) > _MAX_CHARACTERS:
        raise ValueError(
            f"the SVG is longer than {_MAX_CHARACTERS:,} characters, and needs fewer points"
        )
    # Selectors are often loose XML, with prefixes that are never declared.
    parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(text.encode(), parser)
        outlines = [] if root is None else list(_outlines(root, ""))
    except _FAULTS:
        raise ValueError("the SVG cannot be read") from None
    if not outlines:
        raise ValueError("the SVG holds no shape")
    return [Shape.polygon(each) for each in outlines]


def _outlines(element: Element, transform: str) -> Iterator[list[Point]]:
    name = element.tag.rpartition("}")[2].rpartition(":")[2]
    transform = f"{transform} {element.get('transform', '')}".strip()
    if name in _SHAPES:
        geometry = {key: value for key, value in element.items() if key in _GEOMETRY}
        path = svgelements.Path(_SHAPES[name]({**geometry, "transform": transform}).segments())
        yield from filter(None, (list(_points(each)) for each in path.as_subpaths()))
    elif name in ("svg", "g", "a"):
        for inner in element.iterchildren("*"):
            yield from _outlines(inner, transform)


def _points(subpath: svgelements.Subpath) -> Iterator[Point]:
    for segment in subpath:
        is_curve = isinstance(segment, svgelements.Curve)
        steps = range(1, _STEPS_PER_CURVE) if is_curve else ()
        for point in (*(segment.point(step / _STEPS_PER_CURVE) for step in steps), segment.end):
            yield bounded(point.x), bounded(point.y)
