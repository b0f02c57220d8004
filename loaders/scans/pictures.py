"""Image files, opened by libvips. It is always told the format, so no other decoder ever runs."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from loaders.errors import InputError
from loaders.iiif.shapes import Size

#: A `pyvips.Image`. That module takes a while to import, so it is imported where it is needed.
Pixels = Any

_SIGNATURES = {
    "jpeg": (b"\xff\xd8\xff",),
    "png": (b"\x89PNG\r\n\x1a\n",),
    "tiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
}
# EXIF orientations from this one up exchange width and height.
_FIRST_SIDEWAYS = 5
# A further image in a TIFF with the same proportions and at most this width is a reduced copy.
_REDUCED = 0.51
_MAX_PAGES = 10_000


class Page(NamedTuple):
    """One picture in a file, and its size when upright."""

    number: int
    size: Size


def format_of(head: bytes) -> str | None:
    return next((name for name, marks in _SIGNATURES.items() if head.startswith(marks)), None)


@contextmanager
def decoding(path: Path) -> Iterator[None]:
    """Turns what libvips says of a file into an `InputError`."""
    import pyvips

    try:
        yield
    except pyvips.Error as error:
        said = (error.detail or "").strip().splitlines() or [error.message]
        cause = f"the image cannot be read ({re.sub(r'^[A-Za-z0-9_]+: ', '', said[0])})"
        raise InputError(path, None, cause, "Copy or export it again.") from None


def pages_of(path: Path, megapixels: int) -> list[Page]:
    """From the headers alone. Only a TIFF has several; its reduced copies are not among them."""
    pages: list[Page] = []
    with decoding(path):
        first = _open(path, 0)
        count = _field(first, "n-pages", 1)
        if count > _MAX_PAGES:
            raise InputError(path, None, f"it holds more than {_MAX_PAGES:,} images", "Split it.")
        for number in range(count):
            size = _upright_size(_open(path, number) if number else first)
            if size.width * size.height > megapixels * 10**6:
                cause = f"the image has {size.width:,} × {size.height:,} pixels"
                remedy = f"Reduce it to {megapixels:,} million, or raise limits.scan_megapixels."
                raise InputError(path, None, cause, remedy)
            if not (pages and _is_reduction(size, pages[-1].size)):
                pages.append(Page(number, size))
    return pages


def open_page(path: Path, number: int) -> Pixels:
    """A page as it should be seen: upright, on white, in 8-bit sRGB or grey. To be read once."""
    image = _open(path, number, access="sequential")
    if _field(image, "orientation", 1) > 1:
        image = _open(path, number).autorot()
    image = _for_screens(image)
    return image.flatten(background=255).cast("uchar") if image.hasalpha() else image


def _for_screens(image: Pixels) -> Pixels:
    import pyvips

    is_grey = image.bands < 3
    if image.get_typeof("icc-profile-data") and not is_grey:
        try:
            return image.icc_transform("srgb", embedded=True, depth=8)
        except pyvips.Error:
            # A broken profile says nothing, and the pixels are still good.
            image = image.copy()
            image.remove("icc-profile-data")
    if is_grey and image.format == "float":
        image = (image * 255).cast("uchar").copy(interpretation="b-w")
    image = image.colourspace("b-w" if is_grey else "srgb")
    return image[:4] if image.bands > 4 else image


def _open(path: Path, number: int, **options: str) -> Pixels:
    import pyvips

    with path.open("rb") as file:
        name = format_of(file.read(8))
    if not name:
        raise InputError(path, None, "this is no TIFF, JPEG or PNG image", "Export it as one.")
    page = {"page": number} if name == "tiff" else {}
    # Left to itself, libvips fills a cut file with grey, and remembers files by their names.
    load = getattr(pyvips.Image, f"{name}load")
    return load(str(path), fail_on="error", revalidate=True, **page, **options)


def _field(image: Pixels, name: str, default: int) -> int:
    return int(image.get(name)) if image.get_typeof(name) else default


def _upright_size(image: Pixels) -> Size:
    is_sideways = _field(image, "orientation", 1) >= _FIRST_SIDEWAYS
    return Size(image.height, image.width) if is_sideways else Size(image.width, image.height)


def _is_reduction(size: Size, page: Size) -> bool:
    scale = size.width / page.width
    return scale <= _REDUCED and abs(page.height * scale - size.height) <= 2 + size.height / 100
