"""Texts of other formats are encoded as TEI, so that one reader states and exports them all."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lxml import etree

from loaders.contract import Document, Report, Statements
from loaders.tei import read_tree
from loaders.tei.edition import NAMESPACE, TeiFile
from loaders.tei.markup import name_of
from loaders.xml import XML_ID, XML_LANG, Element
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node, Triple, literal

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_ATTRIBUTES = {"id": XML_ID, "lang": XML_LANG}
# libxml2 keeps an element's line in 16 bits.
_LAST_LINE = 65_534


def add(parent: Element, name: str, text: str = "", /, **attributes: object) -> Element:
    """A new last child, from the same line of the source. Empty attributes are left out."""
    element = etree.SubElement(parent, f"{{{NAMESPACE}}}{name}")
    for key, value in attributes.items():
        if value is not None and value != "":
            element.set(_ATTRIBUTES.get(key, key), _NOT_XML.sub("", str(value)))
    write(element, text)
    return at_line(element, parent.sourceline)  # type: ignore[arg-type]


def write(parent: Element, text: str) -> None:
    """Put characters after all that an element holds."""
    if not (text := _NOT_XML.sub("", text)):
        return
    if (last := next(parent.iterchildren(reversed=True), None)) is None:
        parent.text = (parent.text or "") + text
    else:
        last.tail = (last.tail or "") + text


def at_line(element: Element, line: int | None) -> Element:
    """Say from which line of the source an element comes."""
    element.sourceline = line if line and line <= _LAST_LINE else 0  # type: ignore[assignment]
    return element


def warichu(parent: Element) -> Element:
    return add(parent, "note", type="割書")


def turn(note: Element) -> None:
    """End one column of a warichū."""
    add(note, "milestone", unit="wbr")


class Text:
    """One `TEI` element, with the parts that a format fills."""

    def __init__(self, node: Node, title: str, language: str | None) -> None:
        self.node = node
        self.root = _root("TEI")
        self.header = add(self.root, "teiHeader")
        #: Its `titleStmt` and `publicationStmt`, and the `bibl` of what was transcribed.
        self.titles, self.publication, self.source = _describe(self.header, title)
        self.authority = self.publication[0]
        self.body = add(add(self.root, "text", lang=language), "body")

    def part(self, name: str) -> Element:
        """Its `encodingDesc` or `facsimile`, made when it is first asked for."""
        parent = self.root if name == "facsimile" else self.header
        if (found := parent.find(f"{{*}}{name}")) is None:
            parent.insert(1, found := add(parent, name))
        return found


@dataclass
class Encoding:
    """The texts of one source."""

    texts: list[Text] = field(default_factory=list)
    #: The URIs of elements that are not named as those of a TEI file would be.
    nodes: dict[Element, Node] = field(default_factory=dict)
    #: What TEI cannot say. These replace what it says of the same subject and property.
    triples: list[Triple] = field(default_factory=list)
    #: In a source of several files, the one from which an element comes.
    origins: dict[Element, Path] = field(default_factory=dict)

    def text(
        self, node: Node, title: str, language: str | None = None, volume: str = "", note: str = ""
    ) -> Text:
        """`title` is the work's. The volume and the note tell the text from others of that work."""
        self.texts.append(text := Text(node, title, language))
        self.nodes[text.root] = node
        label = " ".join(filter(None, (title, volume, note and f"({note})")))
        self.triples.append((node, rdfs.label, literal(label)))
        if volume:
            self.triples.append((node, tk.volumeMark, literal(volume)))
            add(text.source, "title", title)
            add(text.source, "biblScope", volume, unit="volume")
        return text


@dataclass(frozen=True)
class Conversion:
    """Reads a format by encoding it as TEI. It serves as a `Loader.read`."""

    encode: Callable[[Document, Report], Encoding]

    def __call__(self, document: Document, report: Report) -> Iterator[Statements]:
        encoding = self.encode(document, report)
        replaced = {triple[:2] for triple in encoding.triples}
        for group in read_tree(_EncodedFile(document, report, encoding), report):
            yield group._replace(triples=[x for x in group.triples if x[:2] not in replaced])
        yield Statements(None, encoding.triples)

    def open(self, document: Document, report: Report) -> TeiFile:
        """For an export, in which a corpus needs a header of its own."""
        file = _EncodedFile(document, report, self.encode(document, report))
        if name_of(file.root) == "teiCorpus":
            _describe(file.root[0], document.name)
        return file


class _EncodedFile(TeiFile):
    def __init__(self, document: Document, report: Report, encoding: Encoding) -> None:
        self._encoding = encoding
        roots = [text.root for text in encoding.texts]
        if len(roots) == 1:
            root = roots[0]
        else:
            root = _root("teiCorpus")
            add(root, "teiHeader")
            root.extend(roots)
        super().__init__(document, report, root)

    def node(self, element: Element) -> Node:
        return self._encoding.nodes.get(element) or super().node(element)

    def origin(self, element: Element) -> Path | None:
        origins = self._encoding.origins
        holders = (element, *element.iterancestors()) if origins else ()
        return next(filter(None, map(origins.get, holders)), None)


def _root(name: str) -> Element:
    return etree.Element(f"{{{NAMESPACE}}}{name}", nsmap={None: NAMESPACE})  # type: ignore[dict-item]


def _describe(header: Element, title: str) -> tuple[Element, Element, Element]:
    description = add(header, "fileDesc")
    add(titles := add(description, "titleStmt"), "title", title)
    publication = add(description, "publicationStmt")
    # TEI wants an agency here, even where a format names none.
    add(publication, "authority")
    return titles, publication, add(add(description, "sourceDesc"), "bibl")
