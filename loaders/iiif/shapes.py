"""Rectangles and polygons on a canvas, and how they are written."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

Point = tuple[float, float]

# Far beyond any scan, and small enough that no product of two overflows.
MAX_COORDINATE = 10**9
_NUMBER = r"[-+]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d++)?"
XYWH = re.compile(r"(?:xywh=)?(?:(pixel|percent|pct):)?" + r"\s*,\s*".join([f"({_NUMBER})"] * 4))


class Size(NamedTuple):
    width: int
    height: int

    def __str__(self) -> str:
        return f"{self.width},{self.height}"

    @classmethod
    def of(cls, width: object, height: object) -> "Size | None":
        """None unless both are positive numbers, or are written as such."""
        try:
            size = cls(*(round(float(str(each).removesuffix("px"))) for each in (width, height)))
        except (ValueError, OverflowError):
            return None
        return size if min(size) > 0 and max(size) <= MAX_COORDINATE else None

    @classmethod
    def read(cls, text: str) -> "Size | None":
        return cls.of(*text.partition(",")[::2])

    def is_like(self, other: "Size") -> bool:
        """Whether both have the same proportions, but for rounding."""
        return math.isclose(self.width * other.height, self.height * other.width, rel_tol=0.01)


class Transform(NamedTuple):
    """A scaling, and then a shift."""

    scale_x: float = 1
    scale_y: float = 1
    shift_x: float = 0
    shift_y: float = 0

    def __str__(self) -> str:
        return ",".join(map(number, self))

    @classmethod
    def between(cls, old: Size | None, new: Size | None) -> "Transform":
        return cls(new.width / old.width, new.height / old.height) if old and new else cls()

    def from_size(self, size: Size, own: Size | None) -> "Transform":
        """The same for what is measured on `size`, where this is for what is measured on `own`."""
        x, y, _, _ = Transform.between(size, own)
        return self._replace(scale_x=self.scale_x * x, scale_y=self.scale_y * y)

    @classmethod
    def read(cls, text: str) -> "Transform":
        """Raises `ValueError` unless it is four numbers, the first two positive."""
        numbers = [bounded(float(each)) for each in text.split(",")]
        if len(numbers) != len(cls._fields) or min(numbers[:2]) <= 0:
            raise ValueError(f"{text!r} is not two scales and two shifts")
        return cls(*numbers)

    def apply(self, point: Point) -> Point:
        return point[0] * self.scale_x + self.shift_x, point[1] * self.scale_y + self.shift_y


class Shape(NamedTuple):
    """A rectangle, or a polygon with its bounding box."""

    x: float
    y: float
    width: float
    height: float
    points: tuple[Point, ...] = ()
    #: Whether the numbers are hundredths of the canvas. Only a rectangle's can be.
    percent: bool = False

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Shape":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))

    @classmethod
    def polygon(cls, points: Iterable[Point]) -> "Shape":
        """The polygon; or a rectangle, if it is one or has no area."""
        given = list(points)
        corners = [p for p, following in _edges(given) if p != following] or given[:1]
        box = cls.around(corners)
        area = abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in _edges(corners))) / 2
        if len(corners) < 3 or math.isclose(area, box.width * box.height, rel_tol=1e-4):
            return box
        return box._replace(points=tuple(corners))

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def box(self) -> "Shape":
        return self._replace(points=())

    @property
    def corners(self) -> tuple[Point, ...]:
        x, y, right, bottom = self.x, self.y, self.right, self.bottom
        return self.points or ((x, y), (right, y), (right, bottom), (x, bottom))

    @property
    def xywh(self) -> str:
        """The bounding box, as in a media fragment."""
        return "percent:" * self.percent + ",".join(map(number, self[:4]))

    @property
    def written_points(self) -> str:
        return " ".join(f"{number(x)},{number(y)}" for x, y in self.points)

    @property
    def svg(self) -> str:
        namespace = "http://www.w3.org/2000/svg"
        return f'<svg xmlns="{namespace}"><polygon points="{self.written_points}"/></svg>'

    def in_pixels(self, size: Size | None) -> "Shape":
        """Percentages stay while the canvas's size is unknown."""
        if not self.percent or not size:
            return self
        return self._replace(percent=False).moved(Transform.between(Size(100, 100), size))

    def moved(self, by: Transform) -> "Shape":
        if self.percent or by == Transform():
            return self
        corners = tuple(map(by.apply, self.corners))
        return Shape.around(corners)._replace(points=corners if self.points else ())

    def rounded(self) -> "Shape":
        """In whole units from 0 up, as IIIF wants them. A point or a line becomes one unit wide."""
        if self.percent:
            return self
        corners = [(max(0, round(x)), max(0, round(y))) for x, y in self.corners]
        shape = Shape.polygon(corners) if self.points else Shape.around(corners)
        return shape._replace(width=shape.width or 1, height=shape.height or 1)

    def clipped(self, frame: "Shape") -> "Shape | None":
        """What lies in the rectangle `frame`. A polygon's corners are drawn in to its edges."""
        if not self.box.overlaps(frame):
            return None
        corners = tuple(
            (min(max(x, frame.x), frame.right), min(max(y, frame.y), frame.bottom))
            for x, y in self.corners
        )
        return Shape.around(corners)._replace(points=corners if self.points else ())

    def overlaps(self, other: "Shape") -> bool:
        """Rectangles that only touch do not overlap."""
        across = self.x < other.right and other.x < self.right
        if not (across and self.y < other.bottom and other.y < self.bottom):
            return False
        if not (self.points or other.points):
            return True
        if self._contains(other.corners[0]) or other._contains(self.corners[0]):
            return True
        theirs = list(_edges(other.corners))
        return any(_cross(*ours, *edge) for ours in _edges(self.corners) for edge in theirs)

    def distance(self, point: Point) -> float:
        """From the point to the nearest edge, or 0 if it is inside."""
        if not self.points:
            x, y = point
            return math.hypot(
                max(self.x - x, 0, x - self.right), max(self.y - y, 0, y - self.bottom)
            )
        if self._contains(point):
            return 0.0
        return min(_distance_to_edge(point, *edge) for edge in _edges(self.points))

    def _contains(self, point: Point) -> bool:
        x, y = point
        crossed = (
            (ay > y) != (by > y) and x < ax + (y - ay) * (bx - ax) / (by - ay)
            for (ax, ay), (bx, by) in _edges(self.corners)
        )
        return sum(crossed) % 2 == 1


WHOLE = Shape(0, 0, 100, 100, percent=True)


def number(value: float) -> str:
    return f"{value:.8f}".rstrip("0").rstrip(".")


def read_xywh(text: str) -> Shape:
    """Read `xywh=1,2,3,4`, `xywh=percent:…`, `pct:…` or the bare numbers. Raises `ValueError`."""
    if not (match := XYWH.fullmatch(text.strip())):
        raise ValueError(f"{text[:80]!r} is not x,y,w,h")
    x, y, width, height = (bounded(float(each)) for each in match.groups()[1:])
    if width < 0 or height < 0:
        raise ValueError(f"{text[:80]!r} has a negative size")
    return Shape(x, y, width, height, percent=match[1] in ("percent", "pct"))


def read_points(text: str) -> Shape:
    """Read `x,y x,y …` or `x y x y …`, as TEI, SVG and ALTO write them. Raises `ValueError`."""
    words = text.replace(",", " ").split()
    if not words or len(words) % 2 or not all(re.fullmatch(_NUMBER, each) for each in words):
        raise ValueError(f"{text[:80]!r} is not a list of x,y points")
    numbers = [bounded(float(each)) for each in words]
    return Shape.polygon(zip(numbers[::2], numbers[1::2], strict=True))


def bounded(value: float) -> float:
    if not abs(value) <= MAX_COORDINATE:
        raise ValueError(f"the coordinate {value} is too large")
    return value


def _edges(corners: Iterable[Point]) -> Iterator[tuple[Point, Point]]:
    points = list(corners)
    return zip(points, points[1:] + points[:1], strict=True)


def _cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    def side(p: Point, q: Point, r: Point) -> bool:
        return (q[0] - p[0]) * (r[1] - p[1]) > (q[1] - p[1]) * (r[0] - p[0])

    return side(a, b, c) != side(a, b, d) and side(c, d, a) != side(c, d, b)


def _distance_to_edge(point: Point, a: Point, b: Point) -> float:
    dx, dy = b[0] - a[0], b[1] - a[1]
    along = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy or 1)
    along = min(max(along, 0), 1)
    return math.dist(point, (a[0] + along * dx, a[1] + along * dy))
