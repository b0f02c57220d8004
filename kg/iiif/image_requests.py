"""What an Image API URL asks for, in versions 3 and 2.1, as pixels of one image."""

import math
import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from kg.errors import InvalidError
from loaders.iiif.shapes import Size, number

QUALITIES = ("default", "color", "gray", "bitonal")
MEDIA_TYPES = {"jpg": "image/jpeg", "png": "image/png", "tif": "image/tiff", "webp": "image/webp"}
#: JPEG can hold no longer side.
MAX_SIDE = 65_500

_MAX_WEBP_SIDE = 16_383
_WHOLE = r"[0-9]{1,10}"
_DECIMAL = r"(?:[0-9]{1,10}(?:\.[0-9]{0,20})?|\.[0-9]{1,20})"


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @property
    def size(self) -> Size:
        return Size(self.width, self.height)


@dataclass(frozen=True)
class ImageRequest:
    region: Box
    size: Size
    mirrored: bool
    #: Clockwise, in degrees.
    rotation: float
    quality: str
    format: str

    def canonical(self, full: Size, version: int) -> str:
        """The one path, of all that give this image, that the specification prefers."""
        region = "full" if self.region == (0, 0, *full) else ",".join(map(str, self.region))
        own = self.region.size
        if self.size == own:
            size = "max" if version == 3 else "full"
        elif version == 3:
            size = "^" * _is_enlarged(self.size, own) + str(self.size)
        else:
            is_in_proportion = self.size == _scaled(own, Fraction(self.size.width, own.width))
            size = f"{self.size.width}," if is_in_proportion else str(self.size)
        rotation = "!" * self.mirrored + number(self.rotation)
        return f"{region}/{size}/{rotation}/{self.quality}.{self.format}"


def read_image_request(path: str, full: Size, *, version: int, max_area: int) -> ImageRequest:
    """Read `region/size/rotation/quality.format`. Raises `InvalidError`."""
    region, size, rotation, name = path.split("/")
    quality, _, format_ = name.partition(".")
    if quality not in QUALITIES:
        raise InvalidError(
            "There is no such quality. Choose from: {names}.", names=", ".join(QUALITIES)
        )
    if format_ not in MEDIA_TYPES:
        raise InvalidError(
            "There is no such format. Choose from: {names}.", names=", ".join(MEDIA_TYPES)
        )
    turn = re.fullmatch(f"(!?)({_DECIMAL})", rotation)
    if not turn or float(turn[2]) > 360:
        raise InvalidError("The rotation is wrong. Give 0 to 360 degrees, after ! to mirror.")
    box = _region(region, full)
    scaled = _size(size, box.size, version, max_area)
    request = ImageRequest(box, scaled, bool(turn[1]), float(turn[2]) % 360, quality, format_)
    _require_within_limits(request, max_area)
    return request


def largest(size: Size, max_area: int, *, enlarge: bool = False) -> Size:
    """In the same proportions, and within the limits."""
    scale = min(math.sqrt(max_area / (size.width * size.height)), MAX_SIDE / max(size))
    if scale >= 1 and not enlarge:
        return size
    return Size(*(max(1, int(each * scale)) for each in size))


def _region(written: str, full: Size) -> Box:
    if written == "full":
        return Box(0, 0, *full)
    if written == "square":
        side = min(full)
        return Box((full.width - side) // 2, (full.height - side) // 2, side, side)
    if match := re.fullmatch(",".join([f"({_WHOLE})"] * 4), written):
        x, y, width, height = map(int, match.groups())
    elif match := re.fullmatch("pct:" + ",".join([f"({_DECIMAL})"] * 4), written):
        shares = zip(match.groups(), (*full, *full), strict=True)
        x, y, width, height = (_rounded(Fraction(share) * side / 100) for share, side in shares)
    else:
        raise InvalidError("The region is wrong. Give full, square, x,y,w,h or pct:x,y,w,h.")
    box = Box(x, y, min(width, full.width - x), min(height, full.height - y))
    if min(box.size) <= 0:
        raise InvalidError(f"The region holds no pixel. Choose a part of 0,0,{full}.")
    return box


def _size(written: str, region: Size, version: int, max_area: int) -> Size:
    has_caret = version == 3 and written.startswith("^")
    form = written[has_caret:]
    if form == "max":
        return largest(region, max_area, enlarge=has_caret)
    if form == "full" and version == 2:
        return region
    size = _size_by_numbers(form, region)
    if min(size) < 1:
        raise InvalidError("The size is less than a pixel. Ask for more.")
    if version == 3 and not has_caret and _is_enlarged(size, region):
        raise InvalidError(f"The size is larger than the region, {region}. Put ^ before it.")
    return largest(size, max_area) if form.startswith("!") else size


def _size_by_numbers(form: str, region: Size) -> Size:
    if match := re.fullmatch(f"pct:({_DECIMAL})", form):
        return _scaled(region, Fraction(match[1]) / 100)
    if match := re.fullmatch(f"({_WHOLE}),|,({_WHOLE})", form):
        side = region.width if match[1] else region.height
        return _scaled(region, Fraction(int(match[1] or match[2]), side))
    if match := re.fullmatch(f"(!?)({_WHOLE}),({_WHOLE})", form):
        size = Size(int(match[2]), int(match[3]))
        return _scaled(region, min(map(Fraction, size, region))) if match[1] else size
    raise InvalidError("The size is wrong. Give one of: max  w,  ,h  w,h  !w,h  pct:n")


def _scaled(size: Size, scale: Fraction) -> Size:
    """The short side of a sliver, such as a viewer's last tile, stays a pixel wide."""
    sides = [_rounded(each * scale) for each in size]
    return Size(*(each or min(max(sides), 1) for each in sides))


def _rounded(value: Fraction) -> int:
    return math.floor(value + Fraction(1, 2))


def _is_enlarged(size: Size, region: Size) -> bool:
    return size.width > region.width or size.height > region.height


def _require_within_limits(request: ImageRequest, max_area: int) -> None:
    (width, height), angle = request.size, math.radians(request.rotation)
    cosine, sine = abs(math.cos(angle)), abs(math.sin(angle))
    turned = round(width * cosine + height * sine), round(width * sine + height * cosine)
    side = _MAX_WEBP_SIDE if request.format == "webp" else MAX_SIDE
    if max(turned) > side:
        raise InvalidError(f"No side of this format may pass {side:,} pixels. Ask for less.")
    # Turning a square doubles its area at most. Turning a long scroll would square its length.
    if width * height > max_area or math.prod(turned) > 2.01 * max_area:
        raise InvalidError(
            f"The image would have more than {max_area:,} pixels (limits.image_megapixels). "
            "Ask for the size max, or for a part."
        )
