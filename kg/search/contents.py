"""Which statements can be searched."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kg.search.blocks import Block, Entry, Packer, cut
from kg.search.folding import Folding
from kg.storage.revision import Snapshot
from ontology.minting import Minter, text_version
from ontology.namespaces import PREFIXES, dcndl, dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, Quad, is_iri, is_literal, value_of

#: Where a hit can lie, in the order in which hits are given.
SCOPES = ("text", "reading", "label", "note")

_NAMES = (rdfs.label, skos.prefLabel, skos.altLabel, dcterms.title, dcndl.transcription)
_NOTES = (skos.note, dcterms.description, rdfs.comment)
_SCOPE_OF = dict.fromkeys(_NAMES, "label") | dict.fromkeys(_NOTES, "note")
_CURATED = frozenset((tk.baseText, *_SCOPE_OF))
_OF_EDITIONS = frozenset(
    (tk.baseText, tk.inText, tk.start, tk.end, tk.reading, tk.content, tk.noteText)
)
# The labels of the model's other classes are references or summaries that a program wrote.
_NAMED = frozenset(
    (
        *(tk.Work, tk.Expression, tk.Manifestation, tk.Item, tk.Part, tk.Title, tk.Record),
        *(tk.Agent, tk.Place, tk.Date, tk.Collection, tk.Genre, tk.Term, tk.Role),
        *(tk.Text, tk.Witness, tk.Manifest),
    )
)
_MODEL = (f"<{PREFIXES['tk']}", f"<{PREFIXES['oa']}")
# How far a phrase may run on from a reading into the base text: 12 ideographs or 36 Latin letters.
_READING_CONTEXT_BYTES = 36


class Stream(NamedTuple):
    """A run of blocks in reading order: one scope of one source, and of one text in it."""

    scope: str
    text: Node | None = None
    #: That of a base text.
    version: str | None = None


def blocks_of(
    quads: Iterable[Quad], minter: Minter, folding: Folding
) -> Iterator[tuple[Stream, Block]]:
    """The blocks of one source or curated graph."""
    # A catalogue's cells are stated with a property for each column.
    column = minter.shared("column")[:-1]
    packers = {scope: Packer(folding) for scope in ("label", "note")}
    edition: dict[Node, list[tuple[Node, Node]]] = defaultdict(list)
    unnamed: set[Node] = set()
    seen: set[int] = set()
    for s, p, o, _ in quads:
        if p in _OF_EDITIONS:
            edition[p].append((s, o))
        elif scope := _SCOPE_OF.get(p) or (p.startswith(column) and "note"):
            if s not in unnamed and is_literal(o) and is_iri(s) and hash((s, p, o)) not in seen:
                seen.add(hash((s, p, o)))
                for block in packers[scope].add(Entry(s, p, value_of(o))):
                    yield Stream(scope), block
        elif p == rdf.type and _is_unnamed(o):
            unnamed.add(s)
    for scope, packer in packers.items():
        yield from ((Stream(scope), block) for block in packer.flush())
    yield from _Editions(edition).blocks(folding)


def _is_unnamed(class_: Node) -> bool:
    return class_ not in _NAMED and class_.startswith(_MODEL)


class _Editions:
    """The texts of one source, with their readings and notes."""

    def __init__(self, stated: dict[Node, list[tuple[Node, Node]]]) -> None:
        self._stated = stated
        self._texts = {
            s: value_of(o) for s, o in stated[tk.baseText] if is_iri(s) and is_literal(o)
        }
        self._values = {p: dict(stated[p]) for p in (tk.inText, tk.start, tk.end, tk.content)}

    def blocks(self, folding: Folding) -> Iterator[tuple[Stream, Block]]:
        for text, base_text in self._texts.items():
            stream = Stream("text", text, text_version(base_text))
            yield from ((stream, block) for block in cut(text, base_text, folding))
        entries: dict[Stream, list[Entry]] = defaultdict(list)
        for stream, entry in (*self._readings(), *self._notes()):
            entries[stream].append(entry)
        for stream, held in entries.items():
            packer = Packer(folding)
            for entry in sorted(held, key=lambda each: each.span or ()):
                yield from ((stream, block) for block in packer.add(entry))
            yield from ((stream, block) for block in packer.flush())

    def _readings(self) -> Iterator[tuple[Stream, Entry]]:
        """Each that differs from the base text, set in the words around its place."""
        for place, reading in dict.fromkeys(self._stated[tk.reading]):
            if not is_iri(reading) or not (content := self._values[tk.content].get(reading)):
                continue
            (text, span), words = self._place(place), value_of(content)
            if text not in self._texts or not span:
                yield Stream("reading", text), Entry(reading, tk.content, words, span)
            elif words != self._texts[text][span[0] : span[1]]:
                beside = _beside(self._texts[text], *span)
                yield Stream("reading", text), Entry(reading, tk.content, words, span, *beside)

    def _notes(self) -> Iterator[tuple[Stream, Entry]]:
        entry_of = {reading: place for place, reading in self._stated[tk.reading]}
        for note, words in dict.fromkeys(self._stated[tk.noteText]):
            if is_iri(note):
                text, span = self._place(entry_of.get(note, note))
                yield Stream("note", text), Entry(note, tk.noteText, value_of(words), span)

    def _place(self, node: Node) -> tuple[Node | None, tuple[int, int] | None]:
        text, start, end = (self._values[p].get(node) for p in (tk.inText, tk.start, tk.end))
        first, last = _offset(start), _offset(end)
        return text if text and is_iri(text) else None, None if first is None or last is None else (
            first,
            last,
        )


def _beside(base_text: str, start: int, end: int) -> tuple[str, str]:
    most = _READING_CONTEXT_BYTES
    before = base_text[max(0, start - most) : start].encode()[-most:]
    after = base_text[end : end + most].encode()[:most]
    return before.decode(errors="ignore"), after.decode(errors="ignore")


def _offset(node: Node | None) -> int | None:
    digits = value_of(node) if node else ""
    return int(digits) if digits.isdecimal() and len(digits) < 13 else None


def changes_what_is_searched(snapshot: Snapshot, quad: Quad) -> bool:
    """Whether the coming or going of a curated statement bears on what the snapshot indexes."""
    s, p, o, graph = quad
    if p not in _CURATED and not (p == rdf.type and _is_unnamed(o)):
        return False
    has_words = any(each[1] in _CURATED for each in snapshot.store.quads(s, graph=graph))
    return has_words and _is_named(snapshot, s, graph)


def _is_named(snapshot: Snapshot, thing: Node, graph: Node) -> bool:
    return not any(
        _is_unnamed(each[2]) for each in snapshot.store.quads(thing, rdf.type, None, graph)
    )


def curated_quads(snapshot: Snapshot, graph: Node) -> list[Quad]:
    """What can be searched of a graph that has no file: its texts, labels and notes."""
    held = (quad for p in _CURATED for quad in snapshot.store.quads(None, p, None, graph))
    return sorted(quad for quad in held if _is_named(snapshot, quad[0], graph))
