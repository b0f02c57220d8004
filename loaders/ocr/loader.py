"""The recognised pages of one folder as a text, with a link for each line."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import count, groupby
from pathlib import Path

from loaders.contract import Document, Loader, Report
from loaders.errors import InputError
from loaders.iiif.canvases import address_key, service_at
from loaders.iiif.image_names import file_name, name_keys, stem_of
from loaders.ocr.folders import has_scan, is_format_folder, own_stem, stems_meant
from loaders.ocr.formats import PLAIN, Format, format_with_boxes, head_of, read_pages
from loaders.ocr.layout import Line, Page
from loaders.scans.description import FILE_NAME, read_description
from loaders.transcription import Conversion, Encoding, Text, add, at_line, warichu, write
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import tk, xsd
from ontology.nodes import literal, typed, value_of

KIND = "ocr"
#: The source `book-ocr` is the text of the scans or manifest `book`.
NAME_SUFFIX = f"-{KIND}"

_LAST_NUMBER = re.compile(r"0*(\d{1,9}[a-zオウ]?)$")
# The National Diet Library names an image by its book's id and its place: 1287221_0002.
_NDL_IMAGE = re.compile(r"(?:digidepo_)?(\d{6,8})_R?0*(\d{1,5})")


def _recognises(path: Path, head: bytes) -> bool:
    return bool(format_with_boxes(head)) or (path.suffix.lower() == ".txt" and has_scan(path))


def _format(path: Path) -> Format:
    if found := format_with_boxes(head_of(path)):
        return found
    if path.suffix.lower() in (".xml", ".json", ".html"):
        remedy = "Tenseki reads PAGE, ALTO, hOCR, NDL's XML and JSON, and plain text."
        raise InputError(path, None, "this is no output of OCR that is known", remedy)
    return PLAIN


def _files(document: Document) -> list[Path]:
    return [each for each in document.members or [document.path] if each.name != FILE_NAME]


def _encode_recognised(document: Document, report: Report) -> Encoding:
    pages = read_pages({each: _format(each) for each in _files(document)}, document.limits, report)
    encoder = _Encoder(document, report, pages)
    for software in dict.fromkeys(page.software or "OCR" for page in pages):
        description = encoder.text.part("encodingDesc")
        programs = description[0] if len(description) else add(description, "appInfo")
        add(add(programs, "application", type="OCR", ident=KIND, version="1"), "label", software)
    return encoder.encode(has_images=True)


def _encode_plain(document: Document, report: Report) -> Encoding:
    pages = read_pages(dict.fromkeys(_files(document), PLAIN), document.limits, report)
    return _Encoder(document, report, pages).encode(has_images=False)


def _title(document: Document, report: Report) -> str:
    """As the scans are described, or else the name of the book's folder."""
    own = [document.path] if document.path.is_dir() else []
    folders = own + [each.parent for each in own if is_format_folder(each.name)]
    for path in (each / FILE_NAME for each in folders if each.is_relative_to(document.folder)):
        if path.is_file() and not path.is_symlink() and (label := read_description(path).label):
            report.include(path)
            return label
    names = document.name.removesuffix(NAME_SUFFIX).split("/")
    return next((x for x in reversed(names) if not is_format_folder(x)), names[-1])


def _names(pages: Sequence[Page]) -> list[str]:
    """The stem of each page's image, with `#2` for the second page of one file."""
    seen: Counter[str] = Counter()
    names = []
    for page in pages:
        address = service_at(page.image).url if "://" in page.image else page.image
        stem = stem_of(address) or own_stem(page.file)
        seen[stem] += 1
        names.append(f"{stem}#{seen[stem]}" if seen[stem] > 1 else stem)
    return names


def _numbers(pages: Sequence[Page], names: Sequence[str]) -> Sequence[str]:
    """What the pages are cited by: the shortest names that tell them apart."""
    of_files = [_last_number(own_stem(page.file)) for page in pages]
    of_images = [_last_number(name) if "#" not in name else "" for name in names]
    for numbers in (of_files, of_images, [page.position for page in pages]):
        if all(numbers) and len(set(numbers)) == len(numbers):
            return numbers
    return ["1"] if len(pages) == 1 else [name.replace("#", "-") for name in names]


def _last_number(name: str) -> str:
    return found[1] if (found := _LAST_NUMBER.search(name)) else ""


def _link(milestone: Element, pointer: str) -> None:
    milestone.set("facs", pointer)
    milestone.set("resp", f"program:{KIND}")


class _Encoder:
    def __init__(self, document: Document, report: Report, pages: Sequence[Page]) -> None:
        if not pages:
            raise InputError(document.path, None, "there is no page here", "Run the OCR again.")
        self._document, self._report, self._pages = document, report, pages
        self._encoding = Encoding()
        node = document.minter.local("text", document.name)
        self.text: Text = self._encoding.text(node, _title(document, report))
        self._zones = (f"z{n}" for n in count(1))
        self._is_hyphenated = False

    def encode(self, *, has_images: bool) -> Encoding:
        names = _names(self._pages)
        images = set(names)
        for place, (page, name, number) in enumerate(
            zip(self._pages, names, _numbers(self._pages, names), strict=True), 1
        ):
            surface = self._surface(page, name, f"s{place}", images) if has_images else None
            self._page(page, number, surface, f"#s{place}")
        return self._encoding

    def _surface(self, page: Page, name: str, id_: str, images: set[str]) -> Element:
        minter, source = self._document.minter, self._document.name
        canvas = minter.local("canvas", source, *name.split("#"))
        frame = (
            dict(zip(("ulx", "uly", "lrx", "lry"), (0, 0, *page.size), strict=True))
            if page.size
            else {}
        )
        facsimile = self.text.part("facsimile")
        surface = add(facsimile, "surface", id=id_, n=name, sameAs=value_of(canvas), **frame)
        addresses = [value_of(canvas)]
        if page.image and "#" not in name:
            is_address = page.image.startswith(("http://", "https://"))
            add(surface, "graphic", url=page.image if is_address else file_name(page.image))
            addresses += [service_at(page.image).url] * is_address
        if ndl := _NDL_IMAGE.fullmatch(name):
            addresses.append(f"https://dl.ndl.go.jp/api/iiif/{ndl[1]}/canvas/{ndl[2]}")
        # The images may have been renamed since they were read, and their OCR with them.
        others = [] if page.position else [x for x in stems_meant(page.file) if x not in images]
        written = (name, *others, *[file_name(page.image)] * bool(page.image and "#" not in name))
        keys = [key for x in written for key in name_keys(source.removesuffix(NAME_SUFFIX), x)]
        keys += [address_key(each, minter.base) for each in addresses]
        self._encoding.triples += [(canvas, tk.canvasKey, literal(x)) for x in dict.fromkeys(keys)]
        return surface

    def _page(self, page: Page, number: str, surface: Element | None, pointer: str) -> None:
        has_boxes = any(line.shape for line in page.lines)
        opening = add(self.text.body, "pb", n=number)
        if surface is not None and page.lines and not has_boxes:
            _link(opening, pointer)
        numbers, blocks = (f"{number}.{n}" for n in count(1)), [opening]
        for region in (each for each in page.regions if each.lines):
            # A word that is divided between two blocks or pages is not joined.
            self._is_hyphenated = False
            blocks.append(block := add(self.text.body, "ab", type="_".join(region.kind.split())))
            for is_warichu, lines in groupby(region.lines, lambda line: line.is_warichu):
                parent = warichu(block) if is_warichu else block
                for line in lines:
                    self._line(at_line(parent, line.number), line, next(numbers), surface)
                    if has_boxes and not line.shape:
                        message = "a line has no box, so it has no link"
                        self._report.warn(line.number, message, line.text[:20], file=page.file)
        if page.file != self._document.path:
            self._encoding.origins |= dict.fromkeys(blocks, page.file)

    def _line(self, parent: Element, line: Line, number: str, surface: Element | None) -> None:
        opening = add(parent, "lb", n=number, **{"break": "no" if self._is_hyphenated else ""})
        write(parent, line.text)
        self._is_hyphenated = line.is_hyphenated
        if surface is not None and line.shape:
            shape, id_ = line.shape.rounded(), next(self._zones)
            corners = map(int, (shape.x, shape.y, shape.right, shape.bottom))
            box = dict(zip(("ulx", "uly", "lrx", "lry"), corners, strict=True))
            add(surface, "zone", id=id_, points=shape.written_points, **box)
            _link(opening, f"#{id_}")
        node = child(self.text.node, "line", number)
        if line.kind:
            self._encoding.triples.append((node, tk.kind, literal(line.kind)))
        if line.confidence is not None:
            opening.set("cert", written := f"{line.confidence:.2f}")
            self._encoding.triples.append((node, tk.confidence, typed(written, xsd.decimal)))


OCR_LOADER = Loader(
    KIND,
    _recognises,
    Conversion(_encode_recognised),
    suffixes=(".hocr", ".alto"),
    gathers=True,
    named_suffixes=(".txt",),
)
PLAIN_TEXT_LOADER = Loader(
    "plain-text",
    lambda path, head: False,
    Conversion(_encode_plain),
    gathers=True,
    named_suffixes=(".txt",),
)
