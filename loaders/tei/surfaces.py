"""Surfaces as canvases, and zones as regions of them."""

import math
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import unquote

from loaders.iiif.annotations import canvas_regions
from loaders.iiif.canvases import (
    Canvas,
    Image,
    address_key,
    is_unscaled,
    read_request,
    service_at,
)
from loaders.iiif.documents import as_iri
from loaders.iiif.shapes import WHOLE, Shape, Size, Transform, read_points
from loaders.tei.edition import Edition
from loaders.tei.markup import children, enclosing, lineage, name_of, tokens
from loaders.xml import Element
from ontology.minting import child, digest
from ontology.nodes import Node, literal, value_of

_IMAGE_FILES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".jp2", ".gif", ".webp", "/info.json")
# A grid with fractions is refined until it is this wide, as a region is kept in whole units.
_FINE_GRID = 1000


@dataclass(frozen=True)
class Surface:
    canvas: Canvas
    manifest: Node | None = None
    #: Takes its zones' coordinates to the canvas's, which begin at 0.
    origin: Transform = Transform()  # noqa: RUF009
    #: The name of a local image, by which a site's own scans can be matched.
    file: str | None = None
    #: Where the surface itself lies, if its image shows more.
    extent: Shape = WHOLE


Place = tuple[Surface, Shape]


class _Picture(NamedTuple):
    element: Element
    url: str
    #: The zone that it shows. None for the surface.
    zone: Shape | None = None

    @property
    def size(self) -> Size | None:
        return Size.of(self.element.get("width"), self.element.get("height"))


class Surfaces:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._surfaces: dict[Element, Surface] = {}
        self._alone: dict[Element, bool] = {}
        self._graphics: dict[str, Element] = {}
        for graphic in (x for each in edition.file.editions for x in each.elements("graphic")):
            if enclosing(graphic, ("facsimile", "surface")) is not None:
                self._graphics.setdefault(self._image_key(graphic.get("url", "")), graphic)

    def place(self, pointer: Element | str) -> Place:
        """Of a surface, zone, line or graphic, or of an address. Raises `ValueError` if none."""
        return self._addressed(pointer) if isinstance(pointer, str) else self._zone(pointer)

    def is_pictured(self, place: Element) -> bool:
        surfaces = (each for each in lineage(place) if name_of(each) == "surface")
        return any(x.get("facs") or self._stands_alone(x) for x in surfaces)

    def _stands_alone(self, surface: Element) -> bool:
        if surface not in self._alone:
            self._alone[surface] = bool(_graphics_in(surface) or self._canvas_named(surface, []))
        return self._alone[surface]

    def _zone(self, place: Element) -> Place:
        surfaces = [each for each in lineage(place) if name_of(each) == "surface"] or [place]
        # A patch with no image of its own is a part of the surface that it is pasted on.
        holder = next(filter(self._stands_alone, surfaces[:-1]), surfaces[-1])
        zone = next(filter(has_coordinates, _up_to(place, holder)), None)
        if zone is None and (shown := self._shown_by(_up_to(place, holder), holder)) is not None:
            return self._zone(shown)
        if holder not in self._surfaces:
            self._surfaces[holder] = self._surface(holder)
        surface = self._surfaces[holder]
        if zone is None:
            return surface, WHOLE if name_of(place) == "graphic" else surface.extent
        shape = _shape(zone)
        for patch in (each for each in _up_to(zone, holder) if name_of(each) == "surface"):
            shape = shape.moved(_pasted(patch))
        return surface, shape.moved(surface.origin)

    def _shown_by(self, inner: list[Element], surface: Element) -> Element | None:
        """The place in `facsimile` to which a place in `sourceDoc` points for its image."""
        pointers = (token for each in (*inner, surface) for token in tokens(each.get("facs")))
        targets = (each for each in map(self._edition.target, pointers) if each is not None)
        is_embedded = enclosing(surface, ("sourceDoc",)) is not None
        shown = (x for x in targets if is_embedded and enclosing(x, ("facsimile",)) is not None)
        return next((x for x in shown if enclosing(x, ("sourceDoc",)) is None), None)

    def _addressed(self, address: str) -> Place:
        if address.startswith("#"):
            raise ValueError(f"{address} names no surface or zone")
        request = read_request(address)
        shape = request[1] if request else WHOLE
        if (graphic := self._graphics.get(self._image_key(address))) is not None:
            surface, whole = self._zone(graphic)
            if address == graphic.get("url") or shape == WHOLE:
                return surface, whole
            size = next((image.size for image in surface.canvas.images), None)
            return surface, shape.moved(Transform.between(size, surface.canvas.size))
        if not _is_image(address) and as_iri(address):
            region = canvas_regions({"id": address})[0]
            return Surface(Canvas(region.canvas)), region.shape
        node = child(self._edition.text, "canvas", digest(self._image_key(address)))
        image = (
            _image(address, None) if not request or shape == WHOLE else Image(service=request[0])
        )
        canvas = Canvas(
            node, None, (image,) if image else (), (literal(address.rpartition("/")[2]),)
        )
        return Surface(canvas, file=_file_name(address)), shape

    def _image_key(self, address: str) -> str:
        request = read_request(address)
        return address_key(request[0].url if request else address, self._edition.minter.base)

    def _surface(self, surface: Element) -> Surface:
        own = _shape(surface) if has_coordinates(surface) else None
        pictures, frame = _framed(self._pictures(surface), own)
        stated = next((each.size for each in pictures if each.size and not each.zone), None)
        origin = Transform()
        if frame:
            x, y = _scale(surface, frame, stated)
            origin = Transform(x, y, -frame.x * x, -frame.y * y)
        size = Size.of(*frame.moved(origin)[2:4]) if frame else stated
        node = self._canvas_named(surface, pictures)
        label = surface.get("n") or next(map(self._edition.words, children(surface, "label")), "")
        if not node:  # A canvas that is only named here gets no name of ours.
            label = label or value_of(self._edition.file.node(surface)).rpartition("/")[2]
        node = node or child(self._edition.file.node(surface), "canvas")
        images = filter(None, (self._painted(each, size, origin) for each in pictures))
        groups = (
            x for x in lineage(surface) if name_of(x) in ("surfaceGrp", "facsimile", "sourceDoc")
        )
        manifests = (_address(each, key) for each in groups for key in ("sameAs", "source", "facs"))
        return Surface(
            Canvas(node, size, tuple(images), (literal(label),) if label else ()),
            next(filter(None, manifests), None),
            origin,
            next((_file_name(each.url) for each in pictures if not each.zone), None),
            own.moved(origin) if own and own != frame else WHOLE,
        )

    def _pictures(self, surface: Element) -> list[_Picture]:
        graphics = [surface] if name_of(surface) == "graphic" else _graphics_in(surface)
        if not graphics and (shown := self._shown_by([], surface)) is not None:
            graphics = [shown] if name_of(shown) == "graphic" else children(shown, "graphic")
        pictures = []
        for graphic in graphics:
            zones = (x for x in _up_to(graphic, surface) if name_of(x) == "zone")
            zone = next(map(_shape, filter(has_coordinates, zones)), None)
            pictures.append(_Picture(graphic, graphic.get("url", ""), zone and zone.box))
        addresses = filter(_is_image, tokens(surface.get("facs")))
        return pictures or [_Picture(surface, each) for each in addresses]

    def _painted(self, picture: _Picture, size: Size | None, origin: Transform) -> Image | None:
        stated = picture.size
        if picture.zone:
            image = _image(picture.url, stated)
            return image and replace(image, painted_at=picture.zone.moved(origin).rounded())
        if size and stated and not size.is_like(stated):
            message = "a graphic's size does not fit its surface, so crops go by percentages"
            self._edition.warn(picture.element, message, f"{stated} on {size}")
            stated = None
        return _image(picture.url, stated)

    def _canvas_named(self, surface: Element, pictures: list[_Picture]) -> Node | None:
        """Editions give the canvas in many attributes, and sometimes an image in its place."""
        named = [_address(surface, key) for key in ("sameAs", "source", "corresp")]
        named += [_address(each.element, "n") for each in pictures]
        if not _is_image(surface.get("facs", "")):
            named.append(_address(surface, "facs"))
        images = {self._image_key(each.url) for each in pictures}
        for node in filter(None, named):
            if not read_request(value_of(node)) and self._image_key(value_of(node)) not in images:
                return node
        return None


def _up_to(element: Element, holder: Element) -> list[Element]:
    """An element and those around it, as far as they lie within `holder`."""
    around = list(lineage(element))
    return around[: around.index(holder)] if holder in around else []


def _graphics_in(surface: Element) -> list[Element]:
    """Its own; failing those, the ones in its zones."""
    inner = surface.iterdescendants("{*}graphic")
    return children(surface, "graphic") or [
        each for each in inner if all(name_of(x) == "zone" for x in _up_to(each, surface)[1:])
    ]


def _framed(pictures: list[_Picture], own: Shape | None) -> tuple[list[_Picture], Shape | None]:
    """The pictures to paint and the canvas's edges. An image may show more than the surface."""
    if whole := [each for each in pictures if not each.zone]:
        return whole, own
    zones = (each.zone for each in pictures if each.zone)
    widest = max(zones, key=lambda zone: zone.width * zone.height, default=None)
    if widest and (own.box.clipped(widest) == own.box if own else len(pictures) == 1):
        return [each._replace(zone=None) for each in pictures if each.zone == widest], widest
    if widest and not own:
        own = Shape.around([(0, 0), *((x.zone.right, x.zone.bottom) for x in pictures if x.zone)])
    return pictures, own


def _scale(surface: Element, frame: Shape, image: Size | None) -> tuple[float, float]:
    """A grid may be coarse, with fractions in its coordinates. Its image's pixels are finer."""
    longest = max(frame.width, frame.height)
    places = surface.iter("{*}surface", "{*}zone", "{*}line")
    numbers = (
        each.get(name, "") for each in places for name in ("ulx", "uly", "lrx", "lry", "points")
    )
    if (
        not frame.width * frame.height
        or longest >= _FINE_GRID
        or not any("." in x for x in numbers)
    ):
        return 1, 1
    if image and max(image) > longest:
        x, y = image.width / frame.width, image.height / frame.height
        if math.isclose(x, y, rel_tol=0.01):
            return x, y
    factor = 10 ** min(9, math.ceil(math.log10(_FINE_GRID / longest)))
    return factor, factor


def _pasted(patch: Element) -> Transform:
    """From a patch's own coordinates to those of the zone that it covers."""
    zone = patch.getparent()
    if zone is None or name_of(zone) != "zone" or not all(map(has_coordinates, (patch, zone))):
        return Transform()
    inner, outer = _shape(patch), _shape(zone)
    if not inner.width * inner.height:
        return Transform()
    x, y = outer.width / inner.width, outer.height / inner.height
    return Transform(x, y, outer.x - inner.x * x, outer.y - inner.y * y)


def has_coordinates(element: Element) -> bool:
    return bool(element.get("points") or element.get("lrx"))


def _shape(element: Element) -> Shape:
    if points := element.get("points"):
        return read_points(points)
    edges = (
        element.get(name, "0" if name[0] == "u" else "") for name in ("ulx", "uly", "lrx", "lry")
    )
    return Shape.around(read_points(" ".join(edges)).corners)


def _address(element: Element, attribute: str) -> Node | None:
    web = (
        each for each in tokens(element.get(attribute)) if each.startswith(("http://", "https://"))
    )
    return as_iri(next(web, ""))


def _is_image(address: str) -> bool:
    return bool(read_request(address)) or address.lower().endswith(_IMAGE_FILES)


def _image(url: str, size: Size | None) -> Image | None:
    if not (node := as_iri(url.strip())):
        return None
    if value_of(node).endswith("/info.json"):
        return Image(service=service_at(value_of(node)), size=size)
    request = read_request(value_of(node))
    if request and request[1] != WHOLE:
        return Image(
            value_of(node),
            request[0],
            cut_from=None if request[1].percent else request[1].rounded(),
        )
    return Image(
        value_of(node), request[0] if request else None, size if is_unscaled(url) else None
    )


def _file_name(url: str) -> str | None:
    return None if "://" in url else PurePosixPath(unquote(url).replace("\\", "/")).name or None
