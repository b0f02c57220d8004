"""みんなで翻刻: its table of pages, the JSON of an item, and the folders of its dump."""

import mmap
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from loaders.contract import Document, Loader, Report, require_document_size
from loaders.corpus.honkoku_notation import PageEncoder
from loaders.errors import InputError
from loaders.iiif.documents import Json, id_of, objects, string, values
from loaders.iiif.manifests import ManifestReader
from loaders.json import read_json
from loaders.plain_text import read_text
from loaders.scans.loader import natural_order
from loaders.tables import Table, has_columns, header_key
from loaders.text_files import peek
from loaders.transcription import Conversion, Encoding, add, at_line
from ontology.minting import child, digest
from ontology.namespaces import dcterms, foaf, tk
from ontology.nodes import Node, iri, literal

_SERVICE = "みんなで翻刻"
_LICENCE = "https://creativecommons.org/licenses/by-sa/4.0/"
_INFO = "info.tsv"
# In the folders of 2017, which have no info.tsv.
_ADDRESSES = "uri.txt"
_PAGE_FILE = re.compile(r"\d{1,6}\.txt")
_ITEM_KEY = re.compile(r'"(?:canvases|transcriptions|manifestUrl|projectId)"\s*:')
_ENTRY = re.compile(r"/transcription/(\w+)")
_FINISHED = ("completed", "")


class _Page(NamedTuple):
    number: str
    text: str
    status: str = ""
    canvas: str = ""
    #: An address of the Image API, where the canvas is not known.
    image: str = ""
    notes: Sequence[str] = ()
    url: str = ""
    line: int | None = None
    file: Path | None = None


class _Item(NamedTuple):
    id: str
    title: str
    pages: list[_Page]
    manifest: str = ""


def _recognises(path: Path, head: bytes) -> bool:
    text = peek(head).lstrip()
    if not text.startswith("{"):
        return has_columns(path, head, "title", "page", "status", "text", "canvas")
    if not _ITEM_KEY.search(text) or '"sequences"' in text:
        return False
    # The pages may follow hundreds of canvases.
    with suppress(OSError, ValueError), path.open("rb") as file:
        whole = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        return '"transcriptions"' in text or whole.find(b'"transcriptions"') >= 0
    return False


def _encode_file(document: Document, report: Report) -> Encoding:
    require_document_size(document.path, document.limits)
    encoding, root = Encoding(), document.minter.local("text", document.name)
    with document.path.open("rb") as file:
        is_json = peek(file.read(1024)).lstrip().startswith("{")
    if not is_json:
        for item in _items_of_table(document, report):
            _encode(encoding, child(root, item.id), item, report)
        return encoding
    entry = read_json(document.path, document.limits)
    item = _item_of_json(document, entry)
    _encode(encoding, root, item, report)
    if canvases := list(map(_canvas, objects(entry, "canvases"))):
        manifest = entry | {"id": item.manifest, "sequences": [{"canvases": canvases}]}
        encoding.triples += ManifestReader(document, report).manifest(manifest)
    return encoding


def _items_of_table(document: Document, report: Report) -> list[_Item]:
    known = ("uuid", "url", "title", "page", "status", "text", "canvas")
    table = Table(document.path, known, report, limits=document.limits)
    if missing := {"page", "text"}.difference(map(header_key, table.headers)):
        cause, remedy = "there is no column {name}", "Give each page's number and its text."
        raise InputError(document.path, table.header_line, cause, remedy, name=min(missing))
    items: dict[str, _Item] = {}
    lines: dict[tuple[str, str], int] = {}
    for line, row in table:
        cells = dict.fromkeys(known, "") | dict(
            zip(map(header_key, table.headers), row, strict=False)
        )
        entry, page = _ENTRY.search(cells["url"]), cells["page"]
        key = entry[1] if entry else cells["uuid"] or digest(cells["title"])
        if not page.isdecimal():
            cause = "the page {page!r} is not a number"
            raise InputError(document.path, line, cause, "Count the pages from 1.", page=page)
        if (first := lines.setdefault((key, page), line)) != line:
            cause = "line {first} has the same page of the same item"
            raise InputError(document.path, line, cause, "Remove one of them.", first=first)
        item = items.setdefault(key, _Item(key, cells["title"] or key, []))
        text, status, canvas = cells["text"], cells["status"], cells["canvas"]
        item.pages.append(_Page(page, text, status, canvas, url=cells["url"], line=line))
    if not items:
        raise InputError(document.path, None, "the table has no pages", "Export it again.")
    return list(items.values())


def _item_of_json(document: Document, entry: Json) -> _Item:
    canvases, pages = objects(entry, "canvases"), {}
    for place, page in enumerate(objects(entry, "transcriptions")):
        index = page["index"] if isinstance(page.get("index"), int) else place
        if index in pages:
            cause = "two transcriptions have the index {index}"
            raise InputError(document.path, None, cause, "Fetch the item again.", index=index)
        listed = id_of(canvases[index]) if 0 <= index < len(canvases) else ""
        # `tempText` is a draft that its writer has not saved.
        pages[index] = _Page(
            str(index + 1),
            string(page, "text"),
            string(page, "status"),
            listed or string(page, "canvasUrl", "canvasURI", "canvasId"),
            notes=[string(each, "content") for each in objects(page, "notes")],
        )
    title = next((text for text, _ in values(entry.get("label"))), document.name)
    return _Item(string(entry, "id"), title, list(pages.values()), string(entry, "manifestUrl"))


def _canvas(canvas: Json) -> Json:
    """The service used to give IIIF's own canvases, and now gives only their addresses."""
    if "images" in canvas or not (info := string(canvas, "infoJsonUrl")):
        return canvas
    service = {"@id": info, "@type": "ImageService2"}
    image = {"@id": string(canvas, "imageUrl"), "service": service}
    return canvas | {"images": [{"resource": image}]}


def _is_in_dump(path: Path, head: bytes) -> bool:
    with suppress(OSError):
        if _PAGE_FILE.fullmatch(path.name) or path.name == _INFO:
            with path.with_name(_INFO).open("rb") as file:
                return peek(file.read(64)).split()[:2] == ["filename", "status"]
    return False


def _encode_folder(document: Document, report: Report) -> Encoding:
    folder = document.path if document.path.is_dir() else document.path.parent
    listed = {row.get("filename"): row for row in _info(folder, document, report)}
    given = document.members or [document.path]
    files = [x for x in given if x.name not in (_INFO, _ADDRESSES)]
    pages = []
    for path in files:
        row, number = listed.pop(path.name, {}), path.stem.lstrip("0") or "0"
        status, image = row.get("status", ""), row.get("image", "")
        pages.append(
            _Page(number, read_text(path, document.limits), status, image=image, file=path)
        )
    if folder == document.path:
        for name in filter(None, listed):
            report.warn(None, "a page that info.tsv lists has no file", name)
    # The project's own list, one folder up, has the titles.
    project = _info(folder.parent, document, report)
    about = next((row for row in project if row.get("id") == folder.name), {})
    title = about.get("label") or document.name.rpartition("/")[2]
    item, encoding = (
        _Item(about.get("id", ""), title, pages, about.get("manifestUrl", "")),
        Encoding(),
    )
    _encode(encoding, document.minter.local("text", document.name), item, report)
    return encoding


def _info(folder: Path, document: Document, report: Report) -> list[dict[str, str]]:
    path = folder / _INFO
    if not folder.is_relative_to(document.folder) or path.is_symlink() or not path.is_file():
        return []
    header, *rows = (x.split("\t") for x in read_text(path, document.limits).split("\n"))
    if "filename" not in header and "manifestUrl" not in header:
        return []
    report.include(path)
    return [dict(zip(header, map(str.strip, row), strict=False)) for row in rows]


def _encode(encoding: Encoding, node: Node, item: _Item, report: Report) -> None:
    text = encoding.text(node, item.title, "ja")
    text.authority.text = _SERVICE
    availability = add(text.publication, "availability")
    add(availability, "licence", f"{_SERVICE}, CC BY-SA 4.0", target=_LICENCE)
    if item.id:
        encoding.triples.append((node, dcterms.identifier, literal(item.id)))
    for page in sorted(item.pages, key=lambda each: natural_order(each.number)):
        key = f"p{digest(item.id, page.number, length=10)}"
        if page.canvas or page.image:
            facsimile = text.part("facsimile")
            if item.manifest:
                facsimile.set("sameAs", item.manifest)
            surface = add(facsimile, "surface", id=key, sameAs=page.canvas)
            if page.image:
                surface.set("n", page.number)
                add(surface, "graphic", url=page.image)
        at_line(text.body, page.line)
        opening = add(
            text.body, "pb", n=page.number, facs=(page.canvas or page.image) and f"#{key}"
        )
        warn = partial(_warn, report, item, page)
        blocks = PageEncoder(text.body, page.number, key, warn).encode(page.text)
        blocks += [add(text.body, "note", each) for each in page.notes if each]
        if page.file:
            encoding.origins |= dict.fromkeys((opening, *blocks), page.file)
        if page.status not in _FINISHED:
            warn("a page is not finished", page.status)
        own = child(node, "page", page.number)
        if page.status:
            encoding.triples.append((own, tk.transcriptionStatus, literal(page.status)))
        if page.url.startswith(("http://", "https://")):
            with suppress(ValueError):
                encoding.triples.append((own, foaf.page, iri(page.url)))


def _warn(report: Report, item: _Item, page: _Page, message: str, detail: str) -> None:
    report.warn(page.line, message, f"{item.title[:20]}, page {page.number}: {detail}")


LOADER = Loader("honkoku", _recognises, Conversion(_encode_file))
FOLDER_LOADER = Loader(
    "honkoku-pages",
    _is_in_dump,
    Conversion(_encode_folder),
    gathers=True,
    named_suffixes=(".txt",),
)
