"""A parsed TEI file and its texts: all that the makers of statements work from."""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.references import IdReference, parse_reference
from loaders.tei import collatex
from loaders.tei.flow import XML_SPACE, Gap, Mark, between, normalise
from loaders.tei.glyphs import TABLE_LOADER, Glyphs
from loaders.tei.markup import (
    NAMESPACE,
    ROOTS,
    STAND_OFF,
    attribute,
    children,
    id_of,
    is_at_foot,
    language_of,
    lineage,
    name_of,
    step_of,
)
from loaders.tei.pointers import Pointers
from loaders.tei.transcript import Transcriber, Transcript
from loaders.tei.versions import TRANSLATION, Version, versions_in
from loaders.tei.xpointer import Data, Span, XPointers, is_scheme
from loaders.text import TextWriter, pointer
from loaders.xinclude import Includer
from loaders.xml import Element, line_of, parse, root_name
from ontology.minting import child, digest
from ontology.namespaces import tk
from ontology.nodes import Node, Triple, literal

__all__ = ["NAMESPACE", "ROOTS", "Edition", "TeiFile", "is_tei", "names_a_file"]

# What repeats or frames other words, and so is no loss to the text.
_NO_WORDS_OF_ITS_OWN = frozenset(("rp", "mulu", "am", "g", "wit"))


def is_tei(head: bytes) -> bool:
    """Whether a file with these first bytes is a whole document, and not a part to be included."""
    name = root_name(head)
    return name in ROOTS or (name == "apparatus" and collatex.NAMESPACE.encode() in head)


class TeiFile:
    """One source, with its includes in place."""

    def __init__(self, document: Document, report: Report, root: Element | None = None) -> None:
        self.document = document
        self.name = document.path.name
        self.root = parse(document.path, document.limits) if root is None else root
        if self.root.tag == collatex.ROOT:
            collatex.state_omissions(self.root)
        elif name_of(self.root) not in ROOTS and not self.root.tag.startswith(f"{{{NAMESPACE}}}"):
            cause = f"this XML is not TEI: its root is <{name_of(self.root)}>"
            remedy = f"A TEI file has the root <TEI> or <teiCorpus>, in {NAMESPACE}."
            raise InputError(document.path, line_of(self.root), cause, remedy)
        includer = Includer(document, report)
        includer.expand(self.root)
        self._origins = includer.origins
        self._report = report
        self._nodes = {self.root: document.minter.local("text", document.name)}
        self._places: dict[Element, str] = {}
        #: Elements outside the base text whose whole content has reached a statement.
        self.stated: set[Element] = set()
        self.pointers = Pointers(self.root, self.warn)
        self.glyphs = Glyphs(self.root, document.aids.get(TABLE_LOADER.kind, ()), document.limits)
        #: One for each text: a corpus has several, as has an edition with its translation.
        self.editions: list[Edition] = []
        self._editions: dict[Element, Edition] = {}
        for version in versions_in(self.root):
            self._add(version)
        self.ids: dict[str, Element] = {}
        self._index()
        self._xpointers = XPointers(self.root, self.ids)
        self._resolved: dict[str, Element | None] = {}
        self._own_names = {
            unicodedata.normalize("NFC", name)
            for path in (document.path, *self._origins.values())
            for name in (path.name, f"./{path.name}", _relative(path, document.path.parent))
        }
        self.transcriber = Transcriber(self.root, self.glyphs, self._by_id)

    def _add(self, version: Version) -> None:
        main = None if version.original is None else self._editions[version.original]
        self.editions.append(edition := Edition(self, version, main))
        self._editions.update(dict.fromkeys(version.parts if main else [version.root], edition))

    def _index(self) -> None:
        first = self.editions[0]
        owners = {
            each: edition
            for holder, edition in self._editions.items()
            if edition is not first
            for each in holder.iter("*")  # An inner text comes later, and so wins.
        }
        for element in self.root.iter("*"):
            edition = owners.get(element, first)
            edition.by_name[name_of(element)].append(element)
            if id_ := id_of(element):
                self.ids.setdefault(id_, element)
                if edition.ids.setdefault(id_, element) is not element:
                    self.warn(element, "an xml:id is used twice; pointers lead to the first", id_)

    def _by_id(self, token: str) -> Element | None:
        return self.ids.get(self.fragment(token))

    def fragment(self, token: str) -> str:
        """What a pointer names within this file and its includes. Empty if it leads elsewhere."""
        document, hash_, rest = (unquote(token) if "%" in token else token).partition("#")
        if not hash_:
            return document
        is_own = not document or unicodedata.normalize("NFC", document) in self._own_names
        return rest.lstrip("#") if is_own else ""

    def by_scheme(self, fragment: str) -> Element | None:
        """The element at a pointer such as `xpath(…)`. For mere characters, one is made up."""
        if fragment not in self._resolved:
            found = self._xpointers.resolve(fragment)
            self._resolved[fragment] = (
                self._made(fragment, found) if isinstance(found, Span) else found
            )
        return self._resolved[fragment]

    def _made(self, fragment: str, span: Span) -> Element | None:
        edition = self.edition_of(span.near)
        last = max(span.start, span.end - 1)
        pieces = [self._xpointers.piece_at(each) for each in (span.start, last)]
        start = edition.offset_in(pieces[0], span.start, leading=True)
        end = edition.offset_in(pieces[1], span.end, leading=span.start == span.end)
        if start is None or end is None or not (near := edition.marks(span.near)):
            return None
        element = etree.Element("range")
        element.text = edition.transcript.text[start:end]
        opening, closing = (Mark(x, x, near[0].order, Gap.NONE) for x in (start, max(start, end)))
        edition.ranges[element] = opening, closing
        self._editions[element] = edition
        self._nodes[element] = child(edition.text, "span", digest(fragment, length=8))
        return element

    def is_transcribed(self, element: Element) -> bool:
        """Whether an element's own words are in a base text, or are meant to be in none."""
        if any(name_of(each) in _NO_WORDS_OF_ITS_OWN for each in lineage(element)):
            return True
        edition, name, parent = self.edition_of(element), name_of(element), element.getparent()
        if name == "head" and parent is not None and name_of(parent) == "div":
            return bool(edition.marks(parent))  # Or it only heads a list of notes or entries.
        if name == "t" and parent is not None and attribute(parent, "from"):
            return not is_at_foot(element)  # CBETA repeats the term that it glosses.
        return edition.is_in_text(element)

    def serialised(self) -> bytes:
        """The XML, with its includes in place. Its pointers are then no longer expanded."""
        self.pointers.restore()
        data: bytes = etree.tostring(
            self.root.getroottree(), encoding="UTF-8", xml_declaration=True
        )
        return data + b"\n"

    def read_again(self) -> "TeiFile":
        """The same tree after it has been changed."""
        return TeiFile(self.document, Report(self.document.path), self.root)

    def edition_of(self, element: Element) -> "Edition":
        holders = (self._editions[each] for each in lineage(element) if each in self._editions)
        return next(holders, self.editions[0])

    def node(self, element: Element) -> Node:
        """An element's URI: by its id, or else by its place in the nearest element with one."""
        if node := self._nodes.get(element):
            return node
        if (id_ := id_of(element)) and self.ids[id_] is element:
            node = child(self._nodes[self.root], id_)
        else:
            parent = element.getparent()
            assert parent is not None
            node = self.node(parent)
            if element not in self._places:
                self._place_children(parent, is_at_root=node == self._nodes[self.root])
            if (place := self._places[element]) != "text.1":
                node = child(node, place)
        self._nodes[element] = node
        return node

    def _place_children(self, parent: Element, *, is_at_root: bool) -> None:
        seen: dict[str, int] = {}
        for each in parent:
            name = step_of(each)
            seen[name] = number = seen.get(name, 0) + 1
            place = f"{name}.{number}"
            self._places[each] = f"{place}.0" if is_at_root and place in self.ids else place

    def origin(self, element: Element) -> Path | None:
        """The included file in which an element stands."""
        if not self._origins:
            return None
        return next(filter(None, map(self._origins.get, lineage(element))), None)

    def warn(self, element: Element, message: str, detail: str = "") -> None:
        self._report.warn(line_of(element), message, detail, file=self.origin(element))

    def omit(self, element: Element, message: str, detail: str = "") -> None:
        """Report content that is left out."""
        self._report.omit(line_of(element), message, detail, file=self.origin(element))


class Edition:
    """One text of a file."""

    def __init__(self, file: TeiFile, version: Version, main: "Edition | None") -> None:
        self.file = file
        self.minter = file.document.minter
        self.warn = file.warn
        #: Its `TEI` element; for a second version, the first element that holds it.
        self.root = version.root
        #: The elements that hold its base text.
        self.parts = version.parts
        #: The text of which it is a second version, and of what kind: `translation`, say.
        self.parallel_to = main
        self.version = version.kind
        #: The marks of the elements that `TeiFile.by_scheme` makes up.
        self.ranges: dict[Element, tuple[Mark, Mark]] = {}
        self.by_name: defaultdict[str, list[Element]] = defaultdict(list)
        self.ids: dict[str, Element] = {}
        #: The node of each element that has been stated so far.
        self.nodes: dict[Element, Node] = {}
        #: Each pointer that names nothing, with the first element to use it.
        self.dangling: dict[str, Element] = {}
        #: The name of each hand or editor that has been credited, by the pointer to it.
        self.credited: dict[str, Node] = {}
        self._ranges: set[Element] = set()

    @property
    def is_translation(self) -> bool:
        return self.version == TRANSLATION

    @cached_property
    def transcript(self) -> Transcript:
        versions = (each for each in self.file.editions if each.parallel_to is self)
        return self.file.transcriber.text(self.parts, {x for each in versions for x in each.parts})

    @cached_property
    def writer(self) -> TextWriter:
        return TextWriter(self.minter, self.file.document.name, self.text, self.transcript.text)

    @cached_property
    def text(self) -> Node:
        if self.parallel_to and len(self.parts) > 1:  # No one element holds it.
            names = filter(None, (self.version, language_of(self.root)))
            return child(self.parallel_to.text, "version", *names)
        return self.file.node(self.root)

    @cached_property
    def headers(self) -> list[Element]:
        """Its own header, then those of the corpora around it."""
        return [header for each in lineage(self.root) for header in children(each, "teiHeader")]

    def elements(self, *names: str) -> list[Element]:
        """All with these local names, in the header too: name by name, in the file's order."""
        return [element for name in names for element in self.by_name.get(name, ())]

    def node(self, element: Element) -> Node:
        return self.nodes.get(element) or self.file.node(element)

    def marks(self, element: Element) -> tuple[Mark, Mark] | None:
        """Those of the element, or of the note or entry that it is in. None outside the text."""
        marks = self.transcript.marks
        own = marks.get(element) or self.ranges.get(element)
        return own or next(filter(None, map(marks.get, lineage(element))), None)

    def offset_in(self, data: Data, offset: int, *, leading: bool) -> int | None:
        """Where a place in the file's character data is: at the next character, or the last."""
        end = self._runs.get((data.element, data.is_tail))
        if end is None:  # White space, or words beside the text.
            marks = self.marks(data.element)
            return marks and (marks[data.is_tail].after if leading else marks[data.is_tail].before)
        following = sum(each not in XML_SPACE for each in data.words[offset - data.start :])
        transcript = self.transcript
        if leading:
            return transcript.offset_before(end, following)
        return transcript.offset_before(end, following + 1) + 1

    @cached_property
    def _runs(self) -> dict[tuple[Element, bool], int]:
        return {(element, is_tail): end for end, element, is_tail in self.transcript.runs}

    def extent(self, element: Element) -> tuple[int, int] | None:
        """An element's offsets in the base text, as `marks` finds them."""
        marks = self.marks(element)
        return between(*marks) if marks else None

    def is_in_text(self, element: Element) -> bool:
        transcript = self.transcript
        return element in transcript.marks and element not in transcript.asides

    def holds(self, element: Element) -> bool:
        """Whether an element is in the text, or in a note or reading that has a place there."""
        lists = (each for each in lineage(element) if name_of(each) in STAND_OFF)
        is_reading = name_of(element) in ("lem", "rdg")
        return self.marks(element) is not None and next(lists, None) is None and not is_reading

    def words(self, element: Element) -> str:
        """What an element says, on one line, whether or not it is in the text."""
        if not len(element):
            return normalise(element.text or "")
        return self.file.transcriber.inside(element).text.replace("\n", " ")

    def target(self, token: str) -> Element | None:
        """The element of this file that a pointer names, with its `#` or without."""
        fragment = self.file.fragment(token)
        if is_scheme(fragment):
            return self.file.by_scheme(fragment)
        return self.ids.get(fragment, self.file.ids.get(fragment))

    def leads_somewhere(self, element: Element, token: str) -> bool:
        """Whether a pointer of `element` names something here or another text. Warns if not."""
        reference = parse_reference(token)
        foreign = not isinstance(reference, IdReference) or (
            names_a_file(reference) and reference.document != self.file.name
        )
        if foreign or self.target(token) is not None:
            return True
        self.dangles(element, token)
        return False

    def dangles(self, element: Element, token: str) -> None:
        """Note a pointer that can never be resolved."""
        self.warn(element, "a pointer names nothing in this file", token)
        self.dangling.setdefault(token, element)

    def point(self, element: Element, subject: Node, predicate: Node, token: str) -> list[Triple]:
        """State a pointer of `element`. One into another file is left for the site to resolve."""
        if not self.leads_somewhere(element, token):
            return []
        if (target := self.target(token)) is None:
            return pointer(subject, predicate, parse_reference(token))
        node, triples = self.file.edition_of(target).cited(target)
        return [(subject, predicate, node), *triples]

    def cited(self, element: Element) -> tuple[Node, list[Triple]]:
        """An element's node, and its statements as a range if it is one and has had none yet."""
        extent = self.extent(element)
        if not extent or element in self.nodes or self.file.node(element) == self.text:
            return self.node(element), []
        triples = self.range(element, tk.Range, *extent)
        return self.nodes[element], [
            *triples,
            (self.nodes[element], tk.element, literal(name_of(element))),
        ]

    def range(
        self, element: Element, kind: Node, start: int, end: int, label: str | None = None
    ) -> list[Triple]:
        """State an element as a range, unless it has been. Its node is then `nodes[element]`."""
        if element in self._ranges:
            return []
        self._ranges.add(element)
        node = self.nodes[element] = self.node(element)
        return self.writer.range(node, kind, start, end, label)

    def at(self, element: Element, triples: Sequence[Triple]) -> Statements:
        """Triples, with the file and line of the element that they come from."""
        origin = self.file.origin(element)
        file = origin.relative_to(self.file.document.folder).as_posix() if origin else None
        return Statements(line_of(element), triples, None, file)


def names_a_file(reference: IdReference) -> bool:
    return bool(reference.document and reference.id) or reference.document.endswith(".xml")


def _relative(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix()
