"""What answers to a place in other texts: its translations, and the claims that bear on it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from kg.cache.memory import lagging, remembered
from kg.claims.references import extent_of, key_of
from kg.claims.triples import OBJECT, SUBJECT, ends
from kg.reader.marks import said_of
from kg.reader.windows import Book, meets
from kg.storage.revision import Snapshot
from kg.texts import Part, range_of
from loaders.claims.relations import ATTRIBUTES
from ontology.minting import TextRange
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, literal

Test = Callable[[Node], bool]

_MOST_COMPANIONS = 100


class Correspondence(NamedTuple):
    """One end of a claim, seen from the characters at that end."""

    at: TextRange
    claim: Node
    relation: Node
    is_subject: bool


class RelatedTexts(NamedTuple):
    """The texts that can stand beside one."""

    #: Those aligned with it, which are mostly its translations.
    parallel: list[Node]
    #: Those that comment on or quote it, or that it does.
    related: list[Node]
    #: Other expressions of its work.
    versions: list[Node]


def correspondences_at(
    snapshot: Snapshot, at: TextRange, is_selected: Test
) -> list[Correspondence]:
    near = (x for x in _ties(snapshot, at.text) if meets(x.at.start, x.at.end, at))
    return [each for each in near if is_selected(each.claim)]


def far_ends(snapshot: Snapshot, tie: Correspondence) -> list[Node]:
    return ends(snapshot, tie.claim, OBJECT if tie.is_subject else SUBJECT)


@remembered(32)
def _ties(snapshot: Snapshot, text: Node) -> list[Correspondence]:
    graph = snapshot.default
    return sorted(
        Correspondence(at, claim, relation, side is SUBJECT)
        for claim in graph.subjects(tk.dependsOn, literal(key_of(snapshot, text)))
        if (relation := graph.value(claim, tk.relation))
        for side in (SUBJECT, OBJECT)
        for end in ends(snapshot, claim, side)
        if (at := extent_of(snapshot, end)) and at.text == text
    )


def counterparts(
    snapshot: Snapshot, book: Book, at: TextRange, is_selected: Test
) -> dict[Node, list[TextRange]]:
    """By text. An alignment counts for more than a claim, and the closest fit for most."""
    at = at._replace(end=min(at.end, at.start + 2 * book.sheet_size))
    claimed: dict[Node, set[TextRange]] = {}
    for tie in correspondences_at(snapshot, at, is_selected):
        for there in filter(None, (extent_of(snapshot, x) for x in far_ends(snapshot, tie))):
            claimed.setdefault(there.text, set()).add(there)
    aligned: dict[Node, list[tuple[Part, TextRange]]] = {}
    for part, there in _aligned(snapshot, book, at):
        aligned.setdefault(there.text, []).append((part, there))
    found = claimed | {text: _closest(pairs, at) for text, pairs in aligned.items()}
    return {text: sorted(ranges) for text, ranges in found.items()}


def _aligned(snapshot: Snapshot, book: Book, at: TextRange) -> Iterator[tuple[Part, TextRange]]:
    outline = book.outline
    finders = (outline.passages, outline.lines, outline.pages)
    for part in (each for find in finders for each in find(at.start, at.end)):
        others = snapshot.default.objects(part.node, tk.parallel)
        yield from ((part, x) for other in others if (x := range_of(snapshot, other)))


def _closest(pairs: list[tuple[Part, TextRange]], at: TextRange) -> set[TextRange]:
    """Those of the passages within a range; failing that, of the least that holds it."""
    holding = [x for x in pairs if x[0].start <= at.start and at.end <= x[0].end]
    least = min((part.end - part.start for part, _ in holding), default=None)
    inner = [each for each in pairs if each not in holding]
    if inner and least != at.end - at.start:
        return {there for _, there in inner}
    return {there for part, there in holding if part.end - part.start == least}


def unit_at(snapshot: Snapshot, book: Book, offset: int, *, by_line: bool) -> Node:
    """What a click on a character chooses: the least aligned passage, else its row."""
    outline = book.outline
    passages = [x for x in outline.passages(offset, offset) if x.end - x.start <= book.sheet_size]
    passages.sort(key=lambda part: (part.end - part.start, -len(part.node)))
    aligned = [x for x in passages if tk.parallel in said_of(snapshot, x.node)]
    lines = outline.lines(offset, offset)
    parts = [*aligned, *(lines if by_line else ()), *passages, *lines]
    return parts[0].node if parts else book.range(offset, min(offset + 1, book.length)).node


def related_texts(
    snapshot: Snapshot, book: Book, window: TextRange, is_selected: Test
) -> RelatedTexts:
    graph = snapshot.default
    expressions = graph.objects(book.text, tk.textOf)
    works = [work for each in expressions for work in graph.objects(each, tk.realises)]
    parallel = [there.text for _, there in _aligned(snapshot, book, window)]
    parallel += graph.objects(book.text, tk.parallel)
    ties = correspondences_at(snapshot, window, is_selected)
    near = (extent_of(snapshot, end) for tie in ties for end in far_ends(snapshot, tie))
    related = [each.text for each in near if each]
    related += _texts(snapshot, _claimed_works(snapshot, works, is_selected))
    seen = {book.text}
    own = {text for each in expressions for text in graph.subjects(tk.textOf, each)}

    def fresh(texts: list[Node]) -> list[Node]:
        found = [x for x in dict.fromkeys(texts) if x not in seen][:_MOST_COMPANIONS]
        seen.update(found)
        return [each for each in found if graph.has(each, rdf.type, tk.Text)]

    versions = [each for each in _texts(snapshot, works) if each not in own]
    return RelatedTexts(fresh(sorted(parallel)), fresh(related), fresh(versions))


def _claimed_works(snapshot: Snapshot, works: list[Node], is_selected: Test) -> list[Node]:
    found = (x for work in works for x in _work_claims(snapshot, work) if x[1] not in works)
    others: dict[Node, None] = {}
    for claim, other in found:
        if other not in others and is_selected(claim):
            others[other] = None
    return sorted(others)


@lagging(64)
def _work_claims(snapshot: Snapshot, work: Node) -> list[tuple[Node, Node]]:
    graph = snapshot.default
    return [
        (claim, other)
        for near, far in ((SUBJECT, OBJECT), (OBJECT, SUBJECT))
        for claim in graph.subjects(near.work, work)
        if graph.value(claim, tk.relation) not in ATTRIBUTES
        for other in graph.objects(claim, far.work)
    ]


def _texts(snapshot: Snapshot, works: list[Node]) -> list[Node]:
    return [text for work in works[:_MOST_COMPANIONS] for text in _texts_of(snapshot, work)]


@remembered(256)
def _texts_of(snapshot: Snapshot, work: Node) -> list[Node]:
    graph = snapshot.default
    expressions = graph.subjects(tk.realises, work)
    return sorted({text for each in expressions for text in graph.subjects(tk.textOf, each)})
