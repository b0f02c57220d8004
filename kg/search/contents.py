"""Which statements can be searched."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from kg.search.blocks import Block, Entry, Packer, cut, pack
from kg.texts.folding import Folding
from ontology.minting import Minter, text_version
from ontology.namespaces import PREFIXES, dcndl, dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, is_iri, is_literal, value_of

#: Where a hit can lie, in the order in which hits are given.
SCOPES = ("text", "reading", "label", "note")

_LABELS = frozenset((rdfs.label, skos.prefLabel, skos.altLabel, dcterms.title, dcndl.transcription))
_NOTES = (
    *(skos.note, dcterms.description, rdfs.comment),
    # The parts of a manuscript description that quote the book or tell its history.
    *(tk.rubric, tk.incipit, tk.explicit, tk.finalRubric, tk.colophon, tk.additions, tk.sealNote),
    *(tk.handNote, tk.originNote, tk.provenance, tk.acquisition),
)
#: The properties whose values are searched, but for a catalogue's cells and an edition's margins.
WORDED = frozenset((tk.baseText, *_LABELS, *_NOTES))
_OF_PLACES = (tk.inText, tk.start, tk.end, tk.content)
_OF_EDITIONS = (tk.baseText, tk.reading, tk.noteText)
# The labels of the model's other classes are references or summaries that a program wrote.
_NAMED = frozenset(
    (
        *(tk.Work, tk.Expression, tk.Manifestation, tk.Item, tk.Part, tk.Title, tk.Record),
        *(tk.Agent, tk.Place, tk.Date, tk.Collection, tk.Genre, tk.Term, tk.Role),
        *(tk.Text, tk.Witness, tk.Manifest, tk.Content, tk.CodicologicalUnit),
    )
)
_MODEL = (f"<{PREFIXES['tk']}", f"<{PREFIXES['oa']}")
# How far a phrase may run on from a reading into the base text: 12 ideographs or 36 Latin letters.
_READING_CONTEXT_BYTES = 36
_BUCKETS = 1 << 16


class Stream(NamedTuple):
    """A run of blocks in reading order: one scope of one source, and of one text in it."""

    scope: str
    text: Node | None = None
    #: That of a base text.
    version: str | None = None


def predicates(minter: Minter) -> list[str]:
    """What the predicate of a statement must begin with, to be of use to `blocks_of`."""
    # A catalogue's cells are stated with a property for each column.
    column = minter.shared("column")[:-1]
    return [*_OF_PLACES, *_OF_EDITIONS, *_LABELS, *_NOTES, rdf.type, column]


def blocks_of(
    batches: Iterable[Sequence[Triple]], folding: Folding
) -> Iterator[tuple[Stream, Block]]:
    """The blocks of one owner, given its statements with those `predicates`."""
    packers = {scope: Packer(folding) for scope in ("label", "note")}
    editions, seen, unnamed = _Editions(), _Seen(), set[int]()
    places, pairs, type_ = editions.places, editions.pairs, rdf.type
    for batch in batches:
        labels: list[Triple] = []
        notes: list[Triple] = []
        for triple in batch:
            s, p, o = triple
            if p in places:
                places[p][s] = o
            elif p == type_:
                if is_unnamed(o):
                    unnamed.add(hash(s))
            elif p in pairs:
                pairs[p][s, o] = None
            elif o[0] == '"' and s[0] == "<" and hash(s) not in unnamed:
                (labels if p in _LABELS else notes).append(triple)
        for scope, triples in (("label", labels), ("note", notes)):
            yield from ((Stream(scope), each) for each in packers[scope].add(seen.new(triples)))
    for scope, packer in packers.items():
        yield from ((Stream(scope), block) for block in packer.rest())
    yield from editions.blocks(folding)


@lru_cache(maxsize=1024)
def is_unnamed(class_: Node) -> bool:
    return class_ not in _NAMED and class_.startswith(_MODEL)


class _Seen:
    """The statements that have come before, by their hashes: 8 bytes each, where a set takes 70."""

    def __init__(self) -> None:
        self._buckets: dict[int, bytearray] = defaultdict(bytearray)

    def new(self, triples: list[Triple]) -> list[Triple]:
        fresh = []
        for triple in triples:
            hashed = hash(triple)
            bucket, key = self._buckets[hashed % _BUCKETS], hashed.to_bytes(8, signed=True)
            if bucket.find(key) < 0:
                bucket += key
                fresh.append(triple)
        return fresh


class _Editions:
    """The texts of one source, with their readings and notes."""

    def __init__(self) -> None:
        #: By predicate: each subject's one value, and the subjects and values that may be several.
        self.places: dict[Node, dict[Node, Node]] = {each: {} for each in _OF_PLACES}
        self.pairs: dict[Node, dict[tuple[Node, Node], None]] = {x: {} for x in _OF_EDITIONS}
        self._texts: dict[Node | None, str] = {}

    def blocks(self, folding: Folding) -> Iterator[tuple[Stream, Block]]:
        texts = {s: value_of(o) for s, o in self.pairs[tk.baseText] if is_iri(s) and is_literal(o)}
        for text, base_text in texts.items():
            self._texts[text] = base_text
            stream = Stream("text", text, text_version(base_text))
            yield from ((stream, block) for block in cut(text, base_text, folding))
        for scope, found in (("reading", self._readings()), ("note", self._notes())):
            entries: dict[Node | None, list[Entry]] = defaultdict(list)
            for holder, entry in found:
                entries[holder].append(entry)
            for holder, held in entries.items():
                held.sort(key=lambda each: each.span or ())
                yield from ((Stream(scope, holder), block) for block in pack(held, folding))

    def _readings(self) -> Iterator[tuple[Node | None, Entry]]:
        """Each that differs from the base text, set in the words around its place."""
        for place, reading in self.pairs[tk.reading]:
            if not is_iri(reading) or not (content := self.places[tk.content].get(reading)):
                continue
            (text, span), words = self._place(place), value_of(content)
            if text not in self._texts or not span:
                yield text, Entry(reading, tk.content, words, span)
            elif words != self._texts[text][span[0] : span[1]]:
                beside = _beside(self._texts[text], *span)
                yield text, Entry(reading, tk.content, words, span, *beside)

    def _notes(self) -> Iterator[tuple[Node | None, Entry]]:
        entry_of = {reading: place for place, reading in self.pairs[tk.reading]}
        for note, words in self.pairs[tk.noteText]:
            if is_iri(note):
                text, span = self._place(entry_of.get(note, note))
                yield text, Entry(note, tk.noteText, value_of(words), span)

    def _place(self, node: Node) -> tuple[Node | None, tuple[int, int] | None]:
        text = self.places[tk.inText].get(node)
        start = _offset(self.places[tk.start].get(node))
        end = _offset(self.places[tk.end].get(node))
        span = None if start is None or end is None else (start, end)
        return (text if text and is_iri(text) else None), span


def _beside(base_text: str, start: int, end: int) -> tuple[str, str]:
    most = _READING_CONTEXT_BYTES
    before = base_text[max(0, start - most) : start].encode()[-most:]
    after = base_text[end : end + most].encode()[:most]
    return before.decode(errors="ignore"), after.decode(errors="ignore")


def _offset(node: Node | None) -> int | None:
    digits = value_of(node) if node else ""
    return int(digits) if digits.isdecimal() and len(digits) < 13 else None
