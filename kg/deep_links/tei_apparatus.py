"""Transcribed variants as a TEI apparatus, by double end-point attachment, so they may overlap."""

import re
from collections.abc import Iterable
from itertools import groupby

from lxml import etree

from kg.deep_links.canvases import canvas_of
from kg.deep_links.queries import Span, placed_regions, ranges_named, siglum_of_link, spans_at
from kg.deep_links.serialisation import manifest_of
from kg.errors import NotFoundError
from kg.judgements.filter import JudgementFilter
from kg.judgements.status import Status, status_of
from kg.storage.properties import properties, text_in
from kg.storage.revision import Snapshot
from kg.texts.ranges import read_version
from loaders.iiif.statements import Region
from loaders.tei.edition import NAMESPACE
from loaders.xml import Element
from ontology.minting import TextRange
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node, value_of

_ID = "{http://www.w3.org/XML/1998/namespace}id"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def variants_as_tei(snapshot: Snapshot, text: str, selection: JudgementFilter) -> bytes:
    """A whole base text, with an entry for each place where a link has other words.

    A source of several texts gives a corpus.
    """
    wholes = ranges_named(snapshot, text)
    if len(wholes) == 1:
        root = _edition_of(snapshot, wholes[0], selection, "")
    elif text in snapshot.sources:
        root = _root("teiCorpus")
        description = _add(_add(root, "teiHeader"), "fileDesc")
        _add(_add(description, "titleStmt"), "title", text)
        _add(_add(description, "publicationStmt"), "p", f"Exported from {snapshot.base}")
        _add(_add(description, "sourceDesc"), "p", value_of(snapshot.minter.source(text)))
        root.extend(_edition_of(snapshot, x, selection, f"t{n}.") for n, x in enumerate(wholes, 1))
    else:
        raise NotFoundError("{text} names several texts. Name one by its source.", text=text)
    # White space within a block or a reading would be part of its words.
    for element in root.iter("*"):
        if len(element) and not element.tag.endswith("}ab"):
            indent = "\n" + "  " * sum(1 for _ in element.iterancestors())
            element.text = f"{indent}  "
            for each in element:
                each.tail = f"{indent}  "
            element[-1].tail = indent
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8") + b"\n"


def _edition_of(
    snapshot: Snapshot, whole: TextRange, selection: JudgementFilter, prefix: str
) -> Element:
    base_text = read_version(snapshot, whole.text, whole.version) or ""
    graph, is_selected = snapshot.asserted, selection.test(snapshot)
    variants = [
        each
        for each in spans_at(snapshot, whole)
        if (
            graph.has(each.link, tk.transcription) or graph.has(each.link, tk.linkKind, tk.deletion)
        )
        and graph.value(each.link, tk.linkKind) not in (tk.alignment, tk.same)
        and is_selected(each.link)
    ]
    edition = _Edition(snapshot, whole.text, prefix)
    edition.write_text(base_text, {offset for each in variants for offset in each[:2]})
    for (start, end), readings in groupby(variants, key=lambda each: each[:2]):
        edition.write_entry(whole._replace(start=start, end=end), base_text[start:end], readings)
    return edition.close()


def _root(name: str) -> Element:
    return etree.Element(f"{{{NAMESPACE}}}{name}", nsmap={None: NAMESPACE})  # type: ignore[dict-item]


def _add(parent: Element, name: str, text: str | None = None, **attributes: object) -> Element:
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
    element.text = text and _NOT_XML.sub("\ufffd", text)
    for key, value in attributes.items():
        if value is not None:
            element.set(_ID if key == "id" else key.rstrip("_"), _NOT_XML.sub("\ufffd", str(value)))
    return element


class _Edition:
    def __init__(self, snapshot: Snapshot, text: Node, prefix: str) -> None:
        """Its ids begin with `prefix`, so that those of a corpus differ."""
        self._snapshot, self._prefix = snapshot, prefix
        self._root = _root("TEI")
        header = _add(self._root, "teiHeader")
        description = _add(header, "fileDesc")
        self._titles = _add(description, "titleStmt")
        _add(self._titles, "title", self._name(text))
        _add(_add(description, "publicationStmt"), "p", f"Exported from {snapshot.base}")
        sources = _add(description, "sourceDesc")
        _add(_add(sources, "bibl"), "idno", value_of(text), type="URI")
        self._witnesses = _add(sources, "listWit")
        _add(
            _add(header, "encodingDesc"),
            "variantEncoding",
            method="double-end-point",
            location="external",
        )
        self._facsimile = _add(self._root, "facsimile")
        content = _add(self._root, "text")
        self._body, self._back = _add(content, "body"), _add(content, "back")
        self._entries = _add(self._back, "listApp")
        self._declared: dict[tuple[str, str], Element] = {}

    def write_text(self, base_text: str, anchors: set[int]) -> None:
        offset = 0
        for block in base_text.split("\n"):
            cuts = [n for n in range(len(block) + 1) if offset + n in anchors]
            pieces = [block[a:b] for a, b in zip([0, *cuts], [*cuts, len(block)], strict=True)]
            element = _add(self._body, "ab", pieces[0])
            for cut, piece in zip(cuts, pieces[1:], strict=True):
                anchor = _add(element, "anchor", id=f"{self._prefix}a{offset + cut}")
                anchor.tail = _NOT_XML.sub("\ufffd", piece)
            offset += len(block) + 1

    def write_entry(self, at: TextRange, lemma: str, readings: Iterable[Span]) -> None:
        snapshot = self._snapshot
        start, end = (f"#{self._prefix}a{each}" for each in (at.start, at.end))
        app = _add(self._entries, "app", from_=start, to=end)
        _add(app, "lem", lemma)
        for _, _, link in readings:
            said, regions = properties(snapshot.asserted, link), placed_regions(snapshot, link)
            kind, is_open = text_in(said, tk.linkKind), status_of(snapshot, link) == Status.PROPOSED
            _add(
                app,
                "rdg",
                text_in(said, tk.transcription),
                wit=self._witness(link, regions),
                resp=" ".join(map(self._holder, said.get(tk.holder, ()))) or None,
                facs=" ".join(map(self._zone, regions)) or None,
                type=kind and kind.rpartition("#")[2],
                ana=value_of(tk.proposed) if is_open else None,
                source=value_of(link),
            )

    def close(self) -> Element:
        for each in (self._witnesses, self._facsimile, self._entries, self._back):
            if not len(each) and (parent := each.getparent()) is not None:
                parent.remove(each)
        return self._root

    def _name(self, node: Node) -> str:
        return value_of(self._snapshot.asserted.value(node, rdfs.label) or node)

    def _declare(
        self, parent: Element, name: str, key: str, **attributes: object
    ) -> Element | None:
        """A new element with an id, or None if there is one for this key."""
        if (name, key) in self._declared:
            return None
        id_ = f"{self._prefix}{name}{len(self._declared) + 1}"
        element = self._declared[name, key] = _add(parent, name, None, id=id_, **attributes)
        return element

    def _pointer(self, name: str, key: str) -> str:
        return f"#{self._declared[name, key].get(_ID)}"

    def _witness(self, link: Node, regions: list[Region]) -> str:
        """A copy that has no siglum goes by its manifest."""
        pages = [manifest_of(self._snapshot, each.canvas) or each.canvas for each in regions]
        siglum = siglum_of_link(self._snapshot, link) or next(map(self._name, pages), "?")
        if (witness := self._declare(self._witnesses, "witness", siglum)) is not None:
            _add(witness, "abbr", siglum, type="siglum")
        return self._pointer("witness", siglum)

    def _holder(self, holder: Node) -> str:
        statement = self._declare(self._titles, "respStmt", holder, corresp=value_of(holder))
        if statement is not None:
            _add(statement, "resp", "Transcription of variants")
            _add(statement, "name", self._name(holder))
        return self._pointer("respStmt", holder)

    def _zone(self, region: Region) -> str:
        snapshot, canvas, shape = (
            self._snapshot,
            canvas_of(self._snapshot, region.canvas),
            region.shape,
        )
        manifest = manifest_of(snapshot, canvas.node)
        address = manifest and value_of(
            snapshot.asserted.value(manifest, tk.publishedAt) or manifest
        )
        self._declare(self._facsimile, "surfaceGrp", address or "", source=address)
        group = self._declared["surfaceGrp", address or ""]
        frame = (
            {"ulx": 0, "uly": 0, "lrx": canvas.size.width, "lry": canvas.size.height}
            if canvas.size
            else {}
        )
        surface = self._declare(
            group, "surface", canvas.node, sameAs=value_of(canvas.node), **frame
        )
        if surface is not None and (url := canvas.image_url()):
            size = canvas.images[0].size
            _add(
                surface,
                "graphic",
                url=url,
                width=size and f"{size.width}px",
                height=size and f"{size.height}px",
            )
        if shape.percent:
            return self._pointer("surface", canvas.node)
        corners = dict(
            zip(
                ("ulx", "uly", "lrx", "lry"),
                map(int, (shape.x, shape.y, shape.right, shape.bottom)),
                strict=True,
            )
        )
        key = region.node(snapshot.minter)
        self._declare(
            self._declared["surface", canvas.node],
            "zone",
            key,
            points=shape.written_points or None,
            **corners,
        )
        return self._pointer("zone", key)
