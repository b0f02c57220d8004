"""Tables that a scholar can type: of links, and of which manifest shows what."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.iiif.annotations import canvas_regions
from loaders.iiif.bodies import read_offsets
from loaders.iiif.canvases import Canvas, Image, address_key, service_at
from loaders.iiif.documents import as_iri
from loaders.iiif.links import Characters, Comment, Kind, Link, LinkWriter, read_status
from loaders.iiif.selectors import read_shapes
from loaders.iiif.shapes import Shape, Size, number, read_xywh
from loaders.references import parse_taisho
from loaders.tables import Table, header_key, peek_headers
from ontology.minting import Minter, canon_number, digest
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, Triple, literal, value_of

Cells = dict[str, str]

# Each column, and its other headers.
_LINK_COLUMNS = {
    "canvas": ("canvas uri", "canvas id", "カンバス"),
    "text": ("reference", "range", "本文"),
    "quote": ("words", "exact"),
    "region": ("xywh", "points", "polygon", "領域", "座標"),
    "w": ("width",),
    "h": ("height",),
    "kind": ("種別", "関係"),
    "transcription": ("翻刻",),
    "siglum": ("witness", "略号"),
    "manifest": ("manifest uri",),
    "service": ("image service", "image"),
    "creator": ("holder", "作成者"),
    "date": ("created", "作成日", "作成日付"),
    "status": ("状態",),
    "note": ("comment", "備考"),
    **dict.fromkeys(("id", "start", "end", "x", "y", "canvas width", "canvas height"), ()),
}
_NUMERIC = (*"xywh", "canvas width", "canvas height", "start", "end", "first", "last", "fascicle")
_AS_SPREADSHEETS_WRITE = re.compile(
    r"\d{1,3}(?:[, ]\d{3}){1,2}|\d{1,9}(?:\.0{1,2})?|\d(?:\.\d+)?E\+0\d"
)
_ATTACHMENT_COLUMNS = {
    "manifest": ("manifest uri", "マニフェスト"),
    "first": ("first canvas", "from"),
    "last": ("last canvas", "to"),
    "work": ("著作",),
    "fascicle": ("juan", "巻"),
    "item": ("資料",),
    "siglum": ("witness", "略号"),
    "text": ("本文",),
    "lines": ("行",),
    "note": ("comment", "備考"),
}
_ATTACHED = frozenset(("work", "item", "text", "siglum", "lines"))


def _aliases(columns: dict[str, tuple[str, ...]]) -> dict[str, str]:
    return {header_key(each): name for name, others in columns.items() for each in (name, *others)}


_LINK_HEADERS, _ATTACHMENT_HEADERS = _aliases(_LINK_COLUMNS), _aliases(_ATTACHMENT_COLUMNS)


def _columns(path: Path, head: bytes, headers: dict[str, str]) -> list[str | None]:
    return [headers.get(header_key(each)) for each in peek_headers(path, head, tuple(headers))]


def _rows(
    document: Document, report: Report, headers: dict[str, str]
) -> Iterator[tuple[int, Cells]]:
    table = Table(document.path, known=tuple(headers), report=report)
    for header in table.headers:
        if header_key(header) not in headers:
            report.warn(table.header_line, "a column is unknown, and is not read", header)
    for line, cells in table.records():
        named = {headers[key]: cell for key, cell in cells.items() if cell and key in headers}
        numbers = {x: plain_number(named[x], line, report) for x in _NUMERIC if x in named}
        yield line, named | numbers


def plain_number(cell: str, line: int, report: Report) -> str:
    """`1200` for `1,200`, `1200.0` and `１２００`."""
    written = unicodedata.normalize("NFKC", cell)
    if re.fullmatch(r"[1-9]\d?\.\d{3}", written):
        report.warn(line, "a point in a number is read as a decimal point", cell)
    if not _AS_SPREADSHEETS_WRITE.fullmatch(written):
        return cell
    return number(float(re.sub("[, ]", "", written)))


def read_size(width: str, height: str) -> Size | None:
    """None if both cells are empty. Raises `ValueError`."""
    size = Size.of(width, height)
    if not size and (width or height):
        raise ValueError(f"the page's size, {width!r} by {height!r}, is not two positive numbers")
    return size


def _is_links(path: Path, head: bytes) -> bool:
    return {"canvas", "text"} <= set(_columns(path, head, _LINK_HEADERS))


def _read_links(document: Document, report: Report) -> Iterator[Statements]:
    writer = LinkWriter(document.minter, document.name)
    for line, cells in _rows(document, report, _LINK_HEADERS):
        try:
            link, status = _link(cells, document.minter), read_status(cells.get("status", ""))
            canvas = Canvas(link.regions[0].canvas, None, _images(cells.get("service", "")))
        except ValueError as error:
            raise InputError(document.path, line, str(error), "Correct this row.") from None
        triples = writer.canvas(canvas, as_iri(cells.get("manifest", "")))
        triples += writer.link(
            writer.node(cells.get("id") or _key(link, cells)),
            link,
            holders=[x.strip() for x in cells.get("creator", "").split(";") if x.strip()],
            created=cells.get("date", ""),
            status=status,
        )
        yield Statements(line, triples)


def _key(link: Link, cells: Cells) -> str:
    """A row without an id keeps its URI while its characters, regions and creator stay the same."""
    regions = (
        f"{each.canvas} {each.shape.written_points or each.shape.xywh}" for each in link.regions
    )
    named = (cells.get(name, "") for name in ("text", "start", "end", "creator"))
    return digest(*regions, *named, *filter(None, [cells.get("quote")]))


def _link(cells: Cells, minter: Minter) -> Link:
    regions = canvas_regions({"id": cells.get("canvas", "")})
    if shapes := _shapes(cells):
        if all(0 < max(each.width, each.height) < 1 and not each.percent for each in shapes):
            raise ValueError("the region is smaller than one unit; write shares as percent:x,y,w,h")
        regions = [regions[0]._replace(shape=shape.rounded()) for shape in shapes]
    kind = Kind.named(cells.get("kind", ""))
    if "kind" in cells and not kind:
        raise ValueError(f"the kind {cells['kind']!r} is none of {', '.join(Kind)}")
    link = Link(
        regions,
        kind=kind,
        transcription=cells.get("transcription"),
        siglum=cells.get("siglum"),
        drawn_at=read_size(cells.get("canvas width", ""), cells.get("canvas height", "")),
        comments=[Comment(cells["note"])] if "note" in cells else [],
    )
    has_offsets = "start" in cells or "end" in cells
    if "text" not in cells:
        if has_offsets or "quote" in cells:
            raise ValueError("the row has a quote or offsets, but names no text")
        return link
    offsets = read_offsets(cells.get("start"), cells.get("end")) if has_offsets else None
    characters = Characters.named(cells["text"], minter)
    return replace(link, characters=characters._replace(offsets=offsets, words=cells.get("quote")))


def _shapes(cells: Cells) -> list[Shape]:
    if "region" in cells:
        return read_shapes(cells["region"].replace("，", ","))
    numbers = [cells.get(name, "") for name in "xywh"]
    return [read_xywh(",".join(numbers))] if any(numbers) else []


def _images(written: str) -> tuple[Image, ...]:
    if not written:
        return ()
    if not (node := as_iri(written)):
        raise ValueError(f"the image service {written!r} is no absolute URI")
    return (Image(service=service_at(value_of(node))),)


def _is_attachments(path: Path, head: bytes) -> bool:
    columns = _columns(path, head, _ATTACHMENT_HEADERS)
    # A catalogue may have a column of manifests too, but among many that are not these.
    is_ours = columns.count(None) <= len(columns) // 4
    return is_ours and "manifest" in columns and bool(_ATTACHED.intersection(columns))


def _read_attachments(document: Document, report: Report) -> Iterator[Statements]:
    for line, cells in _rows(document, report, _ATTACHMENT_HEADERS):
        try:
            yield Statements(line, list(_attachment(document, cells)))
        except ValueError as error:
            raise InputError(document.path, line, str(error), "Correct this row.") from None


def _attachment(document: Document, cells: Cells) -> Iterator[Triple]:
    minter = document.minter
    if "manifest" not in cells:
        raise ValueError("the row names no manifest")
    if "lines" in cells and not parse_taisho(cells["lines"]):
        raise ValueError(f"the lines {cells['lines']!r} are no Taishō reference")
    if not _ATTACHED.intersection(cells):
        raise ValueError("the row gives its manifest no work, item, text, siglum or lines")
    # Without the note, so that rewording it keeps the URI.
    said = (f"{name}={cell}" for name, cell in sorted(cells.items()) if name != "note")
    node = minter.local("attachment", document.name, digest(*said))
    manifest = cells["manifest"]
    if "://" in manifest:
        manifest = address_key(manifest, minter.base)
    label = " ".join(
        cells[name] for name in ("siglum", "work", "text", "fascicle") if name in cells
    )
    yield node, rdf.type, tk.Attachment
    yield node, rdfs.label, literal(label or cells["manifest"])
    yield node, tk.namesManifest, literal(manifest)
    plain = {
        "first": tk.firstCanvas,
        "last": tk.lastCanvas,
        "siglum": tk.siglum,
        "lines": tk.textReference,
        "note": rdfs.comment,
    }
    yield from ((node, p, literal(cells[name])) for name, p in plain.items() if name in cells)
    if "fascicle" in cells:
        yield node, tk.fascicle, literal(fascicle_key(cells["fascicle"]))
    for name in ("work", "item", "text"):
        if name in cells:
            yield node, tk.reproduces, _thing(minter, name, cells[name])
    if "work" not in cells and (span := parse_taisho(cells.get("lines", ""))):
        yield node, tk.reproduces, minter.shared("work", span.first.work)


def fascicle_key(written: str) -> str:
    """`4` for `004`, `４` and `巻4`. A name stays as it is."""
    match = re.fullmatch(r"[巻卷]?第?(\d{1,6})[巻卷]?", written.strip())
    return str(int(match[1])) if match else written.strip()


def _thing(minter: Minter, kind: str, written: str) -> Node:
    """A URI; or a work's key, a text's source, or an item's `source#key`."""
    if "://" in written and (node := as_iri(written)):
        return node
    if kind == "work":
        return minter.shared("work", canon_number(written) or written)
    source, _, key = written.partition("#")
    if kind == "item" and not key:
        raise ValueError(
            f"the item {written!r} is neither a URI nor a source and key, as in nijl#1"
        )
    return minter.local(kind, source, *filter(None, [key]))


LINK_LOADER = Loader("deep-links", _is_links, _read_links)
ATTACHMENT_LOADER = Loader("attachments", _is_attachments, _read_attachments)
