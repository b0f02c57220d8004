"""Finds what a reference names. It reads only what is asserted, so linking rules can use it.

To keep a rule exact, state `needs(subject, reference)` beside the reference, notice
`NAMING_TEXTS`, and count their `dependents` as affected.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import takewhile
from string import ascii_lowercase
from typing import NamedTuple

from kg.storage.revision import Snapshot
from kg.texts.outline import outline_of
from kg.texts.parts import Part
from kg.texts.ranges import current_version
from loaders.references import (
    IdReference,
    Reference,
    TaishoLine,
    TaishoSpan,
    document_key,
    is_counted,
    parse_reference,
    parse_taisho,
)
from ontology.minting import TextRange, child, segment
from ontology.namespaces import dcterms, tk
from ontology.nodes import Node, Triple, literal, value_of

#: The predicates of the triples whose coming or going could change what a reference names.
NAMING_TEXTS = frozenset((tk.outline, tk.textKey, tk.needsText))


class Target(NamedTuple):
    #: The line, passage or text if the reference names just that, or else the range's own node.
    node: Node
    range: TextRange
    #: False for the piece of a span that runs on from one text into another.
    is_whole: bool = True


def resolve(
    snapshot: Snapshot, reference: Reference | str, *, near: Node | None = None
) -> Target | None:
    """The first of `resolve_all` that is all that the reference names."""
    return next((x for x in resolve_all(snapshot, reference, near=near) if x.is_whole), None)


def resolve_all(
    snapshot: Snapshot, reference: Reference | str, *, near: Node | None = None
) -> list[Target]:
    """The one thing that an id names, or what each text holds of a Taishō span.

    Texts with the whole span come first. Its pieces in the files of several fascicles follow in
    their order. `near` is a text, or something in one, from whose folder a relative path starts.
    """
    if isinstance(reference, str):
        reference = parse_reference(reference)
    if isinstance(reference, TaishoSpan):
        return _spans(snapshot, reference)
    return _identified(snapshot, reference, near)


def needs(subject: Node, reference: Reference) -> Triple:
    return subject, tk.needsText, literal(reference.key)


def dependents(snapshot: Snapshot, triple: Triple) -> list[Node]:
    """The subjects of `needs` whose references such a triple bears on."""
    subject, predicate, value = triple
    if predicate == tk.needsText:
        return [subject]
    keys = [value] if predicate == tk.textKey else snapshot.asserted.objects(subject, tk.textKey)
    return [each for key in keys for each in snapshot.asserted.subjects(tk.needsText, key)]


def range_of(snapshot: Snapshot, node: Node) -> TextRange | None:
    """Where a line, passage or other stated range lies."""
    graph = snapshot.asserted
    text, start, end = (graph.value(node, each) for each in (tk.inText, tk.start, tk.end))
    version = text and graph.value(text, tk.version)
    if not (text and version and start and end and (value_of(start) + value_of(end)).isdecimal()):
        return None
    return TextRange(text, value_of(version), int(value_of(start)), int(value_of(end)))


def _spans(snapshot: Snapshot, span: TaishoSpan) -> list[Target]:
    firsts = _lines(snapshot, span.first)
    lasts = firsts if span.last == span.first else _lines(snapshot, span.last)
    if span.first == span.last and not span.first_character and not span.last_character:
        return sorted(firsts.values(), key=lambda target: target.range)
    starts = {
        text: _offset(snapshot, line, span.first_character, line.range.start)
        for text, line in firsts.items()
    }
    ends = {
        text: _offset(snapshot, line, span.last_character, line.range.end - 1)
        for text, line in lasts.items()
    }
    targets = []
    for text in sorted(starts.keys() & ends.keys()):
        start, end = starts[text], ends[text]
        if start is not None and end is not None and start <= end:
            found = firsts[text].range._replace(start=start, end=end + 1)
            targets.append(Target(found.node, found))
    opens, closes = (
        any(offset is not None and text not in others for text, offset in own.items())
        for own, others in ((starts, ends), (ends, starts))
    )
    if opens and closes and _place(span.first) < _place(span.last):
        targets += (piece for _, piece in sorted(_pieces(snapshot, span, starts, ends)))
    return targets


def _pieces(
    snapshot: Snapshot,
    span: TaishoSpan,
    starts: Mapping[Node, int | None],
    ends: Mapping[Node, int | None],
) -> Iterator[tuple[tuple[int, str], Target]]:
    """What each text of the work has of a span that it does not hold whole, and where that is."""
    for text in snapshot.asserted.subjects(tk.textKey, literal(span.key)):
        version, outline = current_version(snapshot, text), outline_of(snapshot, text)
        if not version or not outline or (text in starts and text in ends):
            continue
        lines = outline.lines(0, len(outline.base_text))
        first, last = (next(_places(each), None) for each in (lines, reversed(lines)))
        if not first or not last or last < _place(span.first) or first > _place(span.last):
            continue
        start = starts.get(text, lines[0].start if first > _place(span.first) else None)
        end = ends.get(text, lines[-1].end - 1 if last < _place(span.last) else None)
        if start is not None and end is not None and start <= end:
            found = TextRange(text, version, start, end + 1)
            yield first, Target(found.node, found, is_whole=False)


def _places(lines: Iterable[Part]) -> Iterator[tuple[int, str]]:
    spans = (parse_taisho(line.number or "") for line in lines)
    return (_place(span.first) for span in spans if span)


def _place(line: TaishoLine) -> tuple[int, str]:
    return line.volume, line.line


def _lines(snapshot: Snapshot, line: TaishoLine) -> dict[Node, Target]:
    """The line in each text that has it. Sources differ over the letter that ends a number."""
    bare, letter = line.number[:4], line.number[4:]
    others = [bare + letter.swapcase(), bare] if letter else [bare + x for x in ascii_lowercase]
    for number in (line.number, *others):
        nodes = snapshot.asserted.subjects(tk.number, literal(line._replace(number=number).cbeta))
        found = [Target(node, at) for node in nodes if (at := range_of(snapshot, node))]
        if found:
            return {each.range.text: each for each in reversed(found)}
    return {}


def _offset(snapshot: Snapshot, line: Target, character: int | None, default: int) -> int | None:
    if not character:
        return default
    content = value_of(snapshot.asserted.value(line.node, tk.content) or literal(""))
    places = [place for place, each in enumerate(content) if is_counted(each)]
    return line.range.start + places[character - 1] if character <= len(places) else None


def _identified(snapshot: Snapshot, reference: IdReference, near: Node | None) -> list[Target]:
    prefix = f"<{snapshot.base}id/text/"
    own = _source_path(near, prefix) if near else []
    ranked: dict[tuple[int, int, bool], set[Target]] = {}
    for text in snapshot.asserted.subjects(tk.textKey, literal(reference.key)):
        path = _source_path(text, prefix)
        rank = _rank(reference.document, path, own) if path else None
        root = Node(f"{prefix}{':'.join(path)}>")
        if rank and (target := _in_text(snapshot, root, text, reference.id)):
            # A line's number is the main text's before it is that of a second version.
            ranked.setdefault((*rank, text == root), set()).add(target)
    best = ranked[max(ranked)] if ranked else set()
    return list(best) if len(best) == 1 else []


def _in_text(snapshot: Snapshot, root: Node, text: Node, id_: str) -> Target | None:
    """Ids belong to a source, and so to its `root`; line numbers to each of its texts."""
    graph = snapshot.asserted
    for node in (child(root, id_), child(text, "line", id_)) if id_ else ():
        if found := range_of(snapshot, node):
            return Target(node, found)
    whole = graph.has(text, dcterms.identifier, literal(id_)) if id_ else text == root
    if whole and (version := graph.value(text, tk.version)):
        length = len(value_of(graph.value(text, tk.baseText) or literal("")))
        return Target(text, TextRange(text, value_of(version), 0, length))
    outline = outline_of(snapshot, text) if text == root and any(map(str.isdigit, id_)) else None
    if outline and (part := outline.cited(id_)) and (found := range_of(snapshot, part.node)):
        return Target(part.node, found)
    return None


def _source_path(node: Node, prefix: str) -> list[str]:
    """The folders and name of the source that minted a text, or something in one."""
    if not node.startswith(prefix):
        return []
    return node[len(prefix) : -1].partition("/")[0].split(":")


def _rank(document: str, path: list[str], own: list[str]) -> tuple[int, int] | None:
    """How well a source fits a pointer's folders, then how near it is. None if it cannot fit."""
    *folders, name = [segment(each) for each in document.split("/") if each.strip(".")] or [""]
    if not own and path == [*folders, name]:
        return len(path), 0
    agreeing = _shared(folders[::-1], path[-2::-1])
    # A URL's folders are its publisher's, but a relative path's are those on the editor's disk.
    elsewhere = folders and len(path) > 1 and "://" not in document
    if not agreeing and (path == own or elsewhere):
        return None
    return agreeing, _shared(own[:-1], path[:-1]) + (own[:-1] == path[:-1])


def _shared(one: Sequence[str], other: Sequence[str]) -> int:
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False))))


def texts_of_source(snapshot: Snapshot, source: str) -> list[Node]:
    root = snapshot.minter.local("text", source)
    named = snapshot.asserted.subjects(tk.textKey, literal(document_key(source)))
    return [text for text in named if text == root or text.startswith(f"{root[:-1]}/")]
