"""The keys by which OCR, which knows only the name of an image file, finds its canvas."""

import re
import unicodedata
from urllib.parse import unquote

from loaders.iiif.canvases import Canvas
from ontology.namespaces import tk
from ontology.nodes import Triple, literal

_SUFFIX = re.compile(r"(?i)(?:\.(?:jpe?g|jp2|png|p?tiff?|gif|bmp|webp|bin|nrm))+$")
# As 0001, R0000001 or IMG_0001, which any number of books have.
_COUNTER = re.compile(r"\D{0,8}\d{0,7}\D{0,4}")


def file_name(path: str) -> str:
    """The last part of an address, or of a path on any system."""
    name = re.split(r"[/\\]", unquote(path) if "://" in path else path)[-1]
    return unicodedata.normalize("NFC", name.strip())


def stem_of(path: str) -> str:
    """OCR is often run on another format of an image than the one that is published."""
    return _SUFFIX.sub("", file_name(path))


def name_keys(source: str, name: str) -> list[str]:
    """For an image of this source; and of any source, unless its name only counts pages."""
    is_own = not _COUNTER.fullmatch(stem_of(name)) and any(map(str.isdecimal, name))
    return [f"file:{source}/{name}", *[f"file:{name}"] * is_own]


def image_name_triples(source: str, canvas: Canvas) -> list[Triple]:
    """For a canvas of a library's manifest."""
    addresses = (each.service.url if each.service else each.url for each in canvas.images[:1])
    keys = (key for each in addresses if each for key in name_keys(source, stem_of(each)))
    return [(canvas.node, tk.canvasKey, literal(key)) for key in keys]
