"""Which format a file has, and the pages of a book whose files may have several."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from loaders.contract import InputLimits, Report
from loaders.iiif.image_names import stem_of
from loaders.ocr import alto, hocr, ndl, page_xml
from loaders.ocr.folders import own_stem
from loaders.ocr.layout import Line, Page, Region
from loaders.plain_text import read_text
from loaders.scans.loader import natural_order
from loaders.text_files import peek, unreadable
from loaders.xml import root_name

_HEAD_BYTES = 64 * 1024
_HOCR = re.compile(r"""class\s*=\s*["']?[\w ]*\bocr_page\b""")
_ROW = r"\[(?:\s*-?[\d.]+\s*,){4}\s*\""
_NDL_JSON = re.compile(
    rf'\s*(?:\[\s*)+{_ROW}|\s*[\[{{](?s:.*?)(?:"(?:imginfo|coordjson|contenttext|isTextline)"\s*:'
    rf'|"contents"\s*:\s*(?:\[\s*)+(?:{_ROW}|\{{\s*"boundingBox"))'
)


class Format(NamedTuple):
    name: str
    read: Callable[[Path, InputLimits], Iterator[Page]]


def _read_plain(path: Path, limits: InputLimits) -> Iterator[Page]:
    """A form feed ends a page, and an empty line a paragraph."""
    pages = read_text(path, limits).rstrip().split("\f")
    for number, page in enumerate(pages, 1):
        paragraphs = (x.split("\n") for x in re.split(r"\n\s*\n", page))
        regions = [Region([Line(row) for row in rows if row.strip()]) for rows in paragraphs]
        yield Page(path, regions, position=str(number) * (len(pages) > 1))


PLAIN = Format("plain text", _read_plain)
_BY_ROOT = {
    "PcGts": Format("PAGE", page_xml.read),
    "alto": Format("ALTO", alto.read),
    "OCRDATASET": Format("NDL's XML", ndl.read_xml),
}
_HOCR_FORMAT, _JSON_FORMAT = Format("hOCR", hocr.read), Format("NDL's JSON", ndl.read_json_pages)
#: Of two files for one page, that of the earlier format is read.
FORMATS = (*_BY_ROOT.values(), _HOCR_FORMAT, _JSON_FORMAT, PLAIN)


def format_with_boxes(head: bytes) -> Format | None:
    text = peek(head)
    if text.lstrip().startswith("<"):
        return _BY_ROOT.get(root_name(head) or "") or (_HOCR_FORMAT if _HOCR.search(text) else None)
    return _JSON_FORMAT if _NDL_JSON.match(text) else None


def head_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None


def read_pages(files: dict[Path, Format], limits: InputLimits, report: Report) -> list[Page]:
    """Each page once, in the order of the files' names."""
    pages: list[Page] = []
    read: dict[str, tuple[Path, Format]] = {}
    for done, path in enumerate(sorted(files, key=lambda x: (FORMATS.index(files[x]), x))):
        report.progress(done / len(files))
        form = files[path]
        own = [] if _earlier(read, [own_stem(path)], form) else list(form.read(path, limits))
        stems = [own_stem(path), *(stem_of(page.image) for page in own if page.image)]
        if earlier := _earlier(read, stems, form):
            message = "its pages are read from another file"
            report.omit(None, message, f"{path.name}: {earlier.name}")
            continue
        pages += own
        read |= dict.fromkeys(stems, (path, form))
    pages.sort(key=lambda page: natural_order(own_stem(page.file)))
    # Some programs name their temporary file, or the same one for every page.
    files_naming = Counter(image for image, _ in {(page.image, page.file) for page in pages})
    return [x._replace(image="") if files_naming[x.image] > 1 else x for x in pages]


def _earlier(
    read: dict[str, tuple[Path, Format]], stems: Iterable[str], form: Format
) -> Path | None:
    return next((read[x][0] for x in stems if x in read and read[x][1] != form), None)
