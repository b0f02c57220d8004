"""The scans of one folder as a manifest, with a canvas for each page."""

import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.iiif.canvases import Canvas, Image, Service, address_key
from loaders.iiif.image_names import name_keys
from loaders.iiif.records import book_triples
from loaders.iiif.statements import manifest_node, manifest_triples
from loaders.scans.description import FILE_NAME, Description, read_description
from loaders.scans.pictures import Page, format_of, pages_of
from ontology.namespaces import tk
from ontology.nodes import literal

KIND = "scans"

_IDENTIFIER = re.compile(r"([0-9a-f]{64})(?:-([1-9][0-9]{0,3}))?")
_NUMERALS = "〇一二三四五六七八九"
_NUMBER = re.compile(rf"(\d+|[{_NUMERALS}十百千]+)")
# The parts of a book, and the sides of a leaf, whose code points are not in their order.
_IN_ORDER = str.maketrans("上中下表裏オウ", "\1\2\3\4\5\6\7")


class Scan(NamedTuple):
    """One page of a kept file. As a string, it is the identifier in the Image API."""

    sha256: str
    page: int = 0

    def __str__(self) -> str:
        return f"{self.sha256}-{self.page}" if self.page else self.sha256

    @classmethod
    def named(cls, identifier: str) -> "Scan | None":
        match = _IDENTIFIER.fullmatch(identifier)
        return cls(match[1], int(match[2] or 0)) if match else None

    def service(self, base: str) -> Service:
        return Service(f"{base}iiif/3/{self}", version=3, level=2)


def natural_order(name: str) -> tuple[list[int | str], str]:
    """A key by which 2 comes before 10, 九 before 十, and 1オ before 1ウ."""
    parts = _NUMBER.split(unicodedata.normalize("NFKC", name).casefold())
    return [_number(x) if n % 2 else x.translate(_IN_ORDER) for n, x in enumerate(parts)], name


def _number(written: str) -> int:
    if written.isdecimal():
        return int(written)
    total = digits = 0
    for each in written:
        if each in _NUMERALS:
            digits = digits * 10 + _NUMERALS.index(each)
        else:
            total, digits = total + (digits or 1) * 10 ** (1 + "十百千".index(each)), 0
    return total + digits


def _read(document: Document, report: Report) -> Iterator[Statements]:
    minter, description = document.minter, Description()
    if (described := document.path / FILE_NAME).is_file():
        if described.is_symlink():
            raise InputError(described, None, "this is a link", "Put the file itself here.")
        report.include(described)
        description = read_description(described)
    files = _by_stem(document, report)
    for name in sorted(description.pages.keys() - files.keys()):
        report.warn(None, "no scan has this name", name, file=described)

    canvases, keys = [], []
    for stem, (path, pages, copies) in files.items():
        label = description.pages.get(stem, stem)
        for order, page in enumerate(pages, 1):
            node = minter.local("canvas", document.name, stem, *[str(order)] * (order > 1))
            service = Scan(document.members[path], page.number).service(minter.base)
            name = literal(f"{label} [{order}]" if len(pages) > 1 else label)
            image = Image(service=service, size=page.size, label=literal(_composed(path.name)))
            canvases.append(Canvas(node, page.size, (image,), (name,)))
            names = name_keys(document.name, f"{stem}#{order}" if order > 1 else stem)
            keys += [(node, tk.canvasKey, literal(key)) for key in names]
        first = canvases[-len(pages)].node
        keys += [(first, tk.canvasKey, literal(key)) for key in _keys(document, copies)]

    labels = [literal(description.label)] if description.label else []
    direction = description.direction or None
    triples = manifest_triples(minter, document.name, labels, canvases, direction=direction)
    manifest = manifest_node(minter, document.name)
    yield Statements(None, [*triples, *keys, *description.triples(manifest)])
    if fields := [(name, [value]) for name, value in description.metadata.items()]:
        yield Statements(None, list(book_triples(document, manifest, description.label, fields)))


class _Files(NamedTuple):
    """The files that have one stem: the one that is shown, its pages, and all of them."""

    path: Path
    pages: list[Page]
    copies: list[Path]


def _by_stem(document: Document, report: Report) -> dict[str, _Files]:
    """A page is named without its suffix, so that it stays itself when a TIFF replaces a JPEG."""
    stems: dict[str, list[Path]] = {}
    for path in sorted(document.members):
        # In `scan.001`, what follows the dot is no suffix.
        stem = path.stem if path.suffix[1:2].isalpha() else path.name
        stems.setdefault(_composed(stem), []).append(path)
    found = {}
    for stem in sorted(stems, key=natural_order):
        pages = {each: pages_of(each, document.limits.scan_megapixels) for each in stems[stem]}
        best = max(pages, key=lambda each: (pages[each][0].size, each.stat().st_size))
        for other in (each for each in pages if each != best):
            report.warn(None, "a page has several files, and the largest is shown", other.name)
        found[stem] = _Files(best, pages[best], stems[stem])
    return found


def _keys(document: Document, paths: list[Path]) -> list[str]:
    """How a TEI `graphic`, a table of links or an OCR file may name the page."""
    folders = ("", f"{document.name}/", f"{document.name.rpartition('/')[2]}/")
    written = {f"file:{folder}{_composed(path.name)}" for folder in folders for path in paths}
    return sorted(written | {address_key(each, document.minter.base) for each in written})


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


SCAN_LOADER = Loader(
    KIND,
    lambda _, head: format_of(head) is not None,
    _read,
    suffixes=(".jpeg", ".jpg", ".png", ".tif", ".tiff"),
    gathers=True,
)
