"""Canvases and their images, and the Image API URL of a part of one."""

import re
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import unquote

from loaders.iiif.shapes import WHOLE, Shape, Size, Transform, read_xywh
from ontology.nodes import Node, value_of

_IMAGE_REQUEST = re.compile(
    r"(?P<service>.+)/(?P<region>full|square|(?:pct:)?[\d.]+(?:,[\d.]+){3})"
    r"/(?P<size>\^?(?:full|max|pct:[\d.]+|!?\d*,\d*))/!?[\d.]+"
    r"/(?P<quality>default|native|color|gr[ae]y|bitonal)(?:\.\w+)?"
)


class Service(NamedTuple):
    """An Image API service."""

    url: str
    #: 1 stands for 1.0 and 1.1.
    version: int = 2
    level: int | None = None

    def request(self, region: str = "full", width: int | None = None, rotation: int = 0) -> str:
        size = f"{width}," if width else "max" if self.version >= 3 else "full"
        quality = "native" if self.version == 1 else "default"
        return f"{self.url}/{region}/{size}/{rotation}/{quality}.jpg"


def read_request(url: str) -> tuple[Service, Shape] | None:
    """The service and the region that an Image API URL names, with the version that it suggests."""
    if not (match := _IMAGE_REQUEST.fullmatch(url)):
        return None
    version = 1 if match["quality"] == "native" else 3 if "max" in match["size"] else 2
    try:
        region = WHOLE if match["region"].isalpha() else read_xywh(match["region"])
    except ValueError:
        return None
    return Service(match["service"], version), region


def service_at(address: str) -> Service:
    """From its own address, its `info.json`'s, or that of one of its images."""
    request = read_request(address)
    return request[0] if request else Service(address.removesuffix("/info.json").rstrip("/"))


def is_unscaled(url: str) -> bool:
    """False for the address of a reduced copy, whose size is not that of the service's image."""
    return not (match := _IMAGE_REQUEST.fullmatch(url)) or match["size"] in ("full", "max")


@dataclass(frozen=True)
class Image:
    """A picture on a canvas."""

    url: str | None = None
    service: Service | None = None
    size: Size | None = None
    #: The part of the canvas that it covers, and the part of itself that is shown, if not all.
    painted_at: Shape | None = None
    cut_from: Shape | None = None
    #: Clockwise, in degrees.
    rotation: int = 0
    label: Node | None = None


@dataclass(frozen=True)
class Canvas:
    node: Node
    size: Size | None = None
    #: In the order of painting; of a choice, the default first.
    images: tuple[Image, ...] = ()
    #: Literals, one for each language.
    labels: tuple[Node, ...] = ()

    @property
    def frame(self) -> Shape | None:
        return Shape(0, 0, *self.size) if self.size else None

    def image_url(self, width: int | None = None) -> str | None:
        """The whole page, no wider than `width` if its service can scale it."""
        return self.crop_url(WHOLE, width) or next((x.url for x in self.images if x.url), None)

    def crop_url(self, shape: Shape, width: int | None = None) -> str | None:
        """The bounding box of a shape in canvas coordinates, no wider than `width`.

        None if no service can cut it out.
        """
        box = shape.box.in_pixels(self.size)
        under = [x for x in self.images if not x.painted_at or _holds(x.painted_at, box)]
        # A piece that is painted over the page hides it.
        under.sort(key=lambda image: image.painted_at is None)
        under = under or [x for x in self.images if x.painted_at and x.painted_at.overlaps(box)]
        return _crop(under[0], self.frame, box, width) if under else None


def address_key(url: str, base: str) -> str:
    """What the spellings of an address share: libraries come to use https, and drop their www."""
    if url.startswith(base):
        return url.removeprefix(base)
    host, slash, path = re.sub(r"(?i)^https?://(www\.)?", "", url).partition("/")
    return unquote(host).lower() + slash + unquote(path).rstrip("/")


def canvas_keys(canvas: Canvas, base: str) -> list[str]:
    """Those of its own address, and of each image that is all of the canvas and no more."""
    plain = (x for x in canvas.images if not (x.painted_at or x.cut_from or x.rotation))
    addresses = (value_of(canvas.node), *(x.service.url if x.service else x.url for x in plain))
    return [address_key(each, base) for each in addresses if each]


def _holds(outer: Shape, inner: Shape) -> bool:
    return not inner.percent and inner.clipped(outer) == inner


def _crop(image: Image, canvas: Shape | None, box: Shape, width: int | None) -> str | None:
    service, frame = image.service, image.painted_at or canvas
    if not service or image.rotation % 90:
        return None
    if box.percent or frame:
        share = _share(box, frame)
    else:
        # With no canvas to go by, the numbers can only be the image's own.
        return service.request(box.rounded().xywh) if service.level != 0 else None
    if not share:
        return None
    for _ in range(image.rotation // 90):
        share = Shape(share.y, 1 - share.right, share.height, share.width)
    is_all = share == Shape(0, 0, 1, 1) and not image.cut_from
    if service.level == 0:
        return service.request() if is_all and not image.rotation else None

    shown = image.cut_from or (Shape(0, 0, *image.size) if image.size else None)
    if not shown and frame and service.level == 1:
        # Percentages need level 2. Viewers take such an image to be as large as its canvas.
        shown = Shape(0, 0, frame.width, frame.height)
    if not shown:
        region = "pct:" + ",".join(f"{round(100 * each, 4):g}" for each in share[:4])
        return service.request("full" if is_all else region, width, image.rotation)
    pixels = share.moved(Transform(shown.width, shown.height, shown.x, shown.y)).rounded()
    width = width if width and width < pixels.width else None
    return service.request("full" if is_all else pixels.xywh, width, image.rotation)


def _share(box: Shape, frame: Shape | None) -> Shape | None:
    """The part of the frame that the box covers, from 0 to 1."""
    if box.percent or not frame:
        box, frame = box._replace(percent=False), Shape(0, 0, 100, 100)
    if not (inside := box.clipped(frame)):
        return None
    x, y, width, height = inside.x - frame.x, inside.y - frame.y, inside.width, inside.height
    return Shape(x / frame.width, y / frame.height, width / frame.width, height / frame.height)
