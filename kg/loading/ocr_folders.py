"""Which scans a folder of OCR is of. It is named after them, and so finds its canvases."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from loaders.iiif.image_names import stem_of
from loaders.ocr.folders import is_format_folder, stems_meant

# Of several folders with the OCR of the same scans, the first of these is loaded.
_PREFERRED = (".xml", ".alto", ".hocr", ".html", ".json")


class PageFiles(NamedTuple):
    """Scans, or the output of OCR."""

    folder: Path
    names: Sequence[str]
    #: Whether the curator named this very folder.
    is_named: bool = False


def scans_of(ocr: PageFiles, candidates: Sequence[PageFiles]) -> PageFiles | None:
    """Those in its own folder; or else near it, or named with it, if they share their names."""
    stems = {stem for name in ocr.names for stem in stems_meant(Path(name))}

    def shared(scans: PageFiles) -> int:
        return len(stems.intersection(map(stem_of, scans.names)))

    def is_near(scans: PageFiles) -> bool:
        # Any two books may have a page 0001, so only folders such as `alto` are in a book's own.
        around = (scans.folder, *[scans.folder.parent] * is_format_folder(scans.folder.name))
        is_inside = is_format_folder(ocr.folder.name) and ocr.folder.parent in around
        return is_inside or ocr.folder in around

    is_whole = len(ocr.names) == 1
    near = [x for x in candidates if is_near(x) and (shared(x) or is_whole)]
    beside = [x for x in candidates if x.folder == ocr.folder]
    named = [x for x in candidates if ocr.is_named and x.is_named and shared(x)]
    return max(beside or near or named * (len(named) == 1), key=shared, default=None)


def rank(ocr: PageFiles) -> tuple[int, int]:
    """The lowest has the richest format, and of that the most pages."""
    suffixes = {Path(name).suffix.lower() for name in ocr.names}
    form = next((n for n, each in enumerate(_PREFERRED) if each in suffixes), len(_PREFERRED))
    return form, -len(ocr.names)


def repeats(names: Iterable[str]) -> set[str]:
    """NDL's Lite programs write all the pages again as TEI, under the name of the first."""
    return {f"{Path(name).stem}_tei.xml" for name in names}
