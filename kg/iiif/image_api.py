"""The Image API: what a service says of itself, and the images that it sends."""

from typing import Any

from kg.iiif.image_requests import MAX_SIDE, MEDIA_TYPES, QUALITIES, ImageRequest, largest
from kg.iiif.pyramids import TILE, Pyramid
from loaders.iiif.shapes import Size
from loaders.scans.pictures import Pixels

_OPTIONS: dict[str, dict[str, Any]] = {
    "jpg": {"Q": 85},
    "png": {"compression": 3},
    "tif": {"compression": "deflate"},
    "webp": {"Q": 85, "effort": 2},
}
_BEYOND_LEVEL_2 = ["canonicalLinkHeader", "mirroring", "profileLinkHeader", "rotationArbitrary"]


def context_url(version: int) -> str:
    return f"http://iiif.io/api/image/{version}/context.json"


def profile_url(version: int) -> str:
    return f"http://iiif.io/api/image/{version}/level2.json"


def image_info(pyramid: Pyramid, url: str, *, version: int, max_area: int) -> dict[str, Any]:
    """The `info.json` of the service at `url`."""
    width, height = pyramid.size
    levels = (Size(-(-width // each), -(-height // each)) for each in pyramid.scale_factors[::-1])
    common = {
        "protocol": "http://iiif.io/api/image",
        "width": width,
        "height": height,
        "sizes": [each._asdict() for each in levels if largest(each, max_area) == each],
        "tiles": [{"width": TILE, "height": TILE, "scaleFactors": pyramid.scale_factors}],
    }
    limits = {"maxWidth": MAX_SIDE, "maxHeight": MAX_SIDE, "maxArea": max_area}
    if version == 2:
        features = [*_BEYOND_LEVEL_2, "regionSquare", "sizeAboveFull"]
        extras = {"formats": [*MEDIA_TYPES], "qualities": QUALITIES, "supports": features}
        profile = [profile_url(2), extras | limits]
        return {"@context": context_url(2), "@id": url, **common, "profile": profile}
    return {
        "@context": context_url(3),
        "id": url,
        "type": "ImageService3",
        "profile": "level2",
        **common,
        **limits,
        "extraQualities": QUALITIES[1:],
        "extraFormats": ["tif", "webp"],
        "extraFeatures": [*_BEYOND_LEVEL_2, "sizeUpscaling"],
    }


def render(pyramid: Pyramid, request: ImageRequest) -> bytes:
    image = _in_quality(_turned(_cut(pyramid, request), request), request.quality)
    options = _OPTIONS[request.format]
    return bytes(image.write_to_buffer(f".{request.format}", keep="none", **options))


def is_tile(pyramid: Pyramid, request: ImageRequest) -> bool:
    """Whether it is quick to render. A thin strip is not, if it must be read from many tiles."""
    (_, _, width, height), size = request.region, request.size
    reduction = min(width / size.width, height / size.height, pyramid.scale_factors[-1])
    return max(*size, width / reduction, height / reduction) <= 2 * TILE


def _cut(pyramid: Pyramid, request: ImageRequest) -> Pixels:
    (x, y, width, height), size = request.region, request.size
    # Viewers round sizes up, which must not cost them a level four times as large.
    level, factor = pyramid.level(1.01 * min(width / size.width, height / size.height))
    left, top = min(x // factor, level.width - 1), min(y // factor, level.height - 1)
    right = min(-(-(x + width) // factor), level.width)
    bottom = min(-(-(y + height) // factor), level.height)
    image = level.crop(left, top, right - left, bottom - top)
    if (image.width, image.height) == size:
        return image
    return image.resize(size.width / image.width, vscale=size.height / image.height)


def _turned(image: Pixels, request: ImageRequest) -> Pixels:
    if request.mirrored:
        image = image.fliphor()
    if not request.rotation:
        return image
    # Turning reads its input out of order, which would decode each tile many times.
    image = image.copy_memory()
    if request.rotation % 90 == 0:
        return image.rot(f"d{request.rotation:.0f}")
    if request.format == "jpg":
        return image.rotate(request.rotation, background=[255])
    return image.addalpha().rotate(request.rotation)


def _in_quality(image: Pixels, quality: str) -> Pixels:
    if quality == "default":
        return image
    image = image.colourspace("srgb" if quality == "color" else "b-w")
    return image >= 128 if quality == "bitonal" else image
