"""Which statements can be searched."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kg.search.blocks import Block, Entry, Packer, cut
from kg.search.folding import Folding
from kg.storage.revision import Snapshot
from ontology.minting import Minter, text_version
from ontology.namespaces import dcndl, dcterms, oa, rdf, rdfs, skos, tk
from ontology.nodes import Node, Quad, is_iri, is_literal, value_of

#: Where a hit can lie, in the order in which hits are given.
SCOPES = ("text", "reading", "label", "note")

_NAMES = (rdfs.label, skos.prefLabel, skos.altLabel, dcterms.title, dcndl.transcription)
_NOTES = (skos.note, dcterms.description, rdfs.comment)
_SCOPE_OF = dict.fromkeys(_NAMES, "label") | dict.fromkeys(_NOTES, "note")
_OF_EDITIONS = frozenset((tk.baseText, tk.inText, tk.start, tk.end, tk.reading, tk.content))
# Their labels are references or summaries that a program wrote.
_UNNAMED = frozenset(
    (
        *(
            tk.Source,
            tk.Range,
            tk.Line,
            tk.Page,
            tk.Passage,
            tk.Pointer,
            tk.Link,
            tk.Note,
            tk.ApparatusEntry,
            tk.Reading,
        ),
        *(tk.Contribution, tk.Claim, tk.DeepLink, oa.Annotation),
    )
)
# How far a phrase may run on from a reading into the base text: 12 ideographs or 36 Latin letters.
_READING_CONTEXT_BYTES = 36


class Stream(NamedTuple):
    """A run of blocks in reading order: one scope of one source, and of one text in it."""

    scope: str
    text: Node | None = None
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
        elif o in _UNNAMED and p == rdf.type:
            unnamed.add(s)
    for scope, packer in packers.items():
        yield from ((Stream(scope), block) for block in packer.flush())
    yield from _edition_blocks(edition, folding)


def _edition_blocks(
    edition: dict[Node, list[tuple[Node, Node]]], folding: Folding
) -> Iterator[tuple[Stream, Block]]:
    texts = {s: value_of(o) for s, o in edition[tk.baseText] if is_iri(s) and is_literal(o)}
    readings: dict[Node | None, list[Entry]] = defaultdict(list)
    for text, entry in _readings(edition, texts):
        readings[text].append(entry)
    versions = {text: text_version(base_text) for text, base_text in texts.items()}
    for text, base_text in texts.items():
        stream = Stream("text", text, versions[text])
        yield from ((stream, block) for block in cut(text, base_text, folding))
    for text, entries in readings.items():
        stream, packer = Stream("reading", text, text and versions.get(text)), Packer(folding)
        for entry in sorted(entries, key=lambda each: each.span or ()):
            yield from ((stream, block) for block in packer.add(entry))
        yield from ((stream, block) for block in packer.flush())


def _readings(
    edition: dict[Node, list[tuple[Node, Node]]], texts: dict[Node, str]
) -> Iterator[tuple[Node | None, Entry]]:
    """Each reading that differs from the base text, set in the words around its place."""
    if not edition[tk.reading]:
        return
    in_text, starts, ends, contents = (
        dict(edition[p]) for p in (tk.inText, tk.start, tk.end, tk.content)
    )
    for place, reading in dict.fromkeys(edition[tk.reading]):
        if reading not in contents or not is_iri(reading):
            continue
        words, text = value_of(contents[reading]), in_text.get(place)
        start, end = _offset(starts.get(place)), _offset(ends.get(place))
        if text not in texts or start is None or end is None:
            yield text, Entry(reading, tk.content, words)
        elif words != texts[text][start:end]:
            most = _READING_CONTEXT_BYTES
            before = texts[text][max(0, start - most) : start].encode()[-most:]
            after = texts[text][end : end + most].encode()[:most]
            beside = (side.decode(errors="ignore") for side in (before, after))
            yield text, Entry(reading, tk.content, words, (start, end), *beside)


def _offset(node: Node | None) -> int | None:
    digits = value_of(node) if node else ""
    return int(digits) if digits.isdecimal() and len(digits) < 13 else None


def is_searched(snapshot: Snapshot, quad: Quad) -> bool:
    """Whether the index would hold this statement of a curated graph."""
    s, p, _, graph = quad
    if p != tk.baseText and p not in _SCOPE_OF:
        return False
    return not any(
        kind in _UNNAMED for _, _, kind, _ in snapshot.store.quads(s, rdf.type, None, graph)
    )


def curated_quads(snapshot: Snapshot, graph: Node) -> list[Quad]:
    """What can be searched of a graph that has no file: its texts, labels and notes."""
    held = (
        quad
        for p in (tk.baseText, *_SCOPE_OF)
        for quad in snapshot.store.quads(None, p, None, graph)
    )
    return sorted(quad for quad in held if is_searched(snapshot, quad))
