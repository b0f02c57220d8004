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
    """Those in its own folder; or else the only ones near it, or named with it, that it fits."""
    stems = {stem for name in ocr.names for stem in stems_meant(Path(name))}
    is_for_format = is_format_folder(ocr.folder.name)

    def is_in_same_book(scans: Path) -> bool:
        # Any two books may have a page 0001, so siblings need a name such as `img` or `alto`.
        if scans.parent in (ocr.folder, ocr.folder.parent) and is_format_folder(scans.name):
            return True
        return scans == ocr.folder.parent

    def is_counterpart(scans: PageFiles) -> bool:
        if ocr.is_named and scans.is_named:
            return True
        if is_for_format:
            return scans.folder.parent == ocr.folder.parent
        return scans.folder.name == ocr.folder.name

    def fits(scans: PageFiles) -> bool:
        return not stems.isdisjoint(map(stem_of, scans.names))

    # One file may hold a whole book, and is then not named after any page.
    is_whole = len(ocr.names) == 1
    for found in (
        [x for x in candidates if x.folder == ocr.folder],
        [x for x in candidates if is_in_same_book(x.folder) and (is_whole or fits(x))],
        [x for x in candidates if is_counterpart(x) and fits(x)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def rank(ocr: PageFiles) -> tuple[int, int]:
    """The lowest has the richest format, and of that the most pages."""
    suffixes = {Path(name).suffix.lower() for name in ocr.names}
    form = next((n for n, each in enumerate(_PREFERRED) if each in suffixes), len(_PREFERRED))
    return form, -len(ocr.names)


def repeats(names: Iterable[str]) -> set[str]:
    """NDL's Lite programs write all the pages again as TEI, under the name of the first."""
    return {f"{Path(name).stem}_tei.xml" for name in names}
