"""Blocks, the documents of the index. A long text is cut up, and short strings are packed."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from kg.texts.folding import BOUNDARY, SEPARATOR, SKIPPED, Folding, without_skipped
from ontology.namespaces import tk
from ontology.nodes import Node, Triple, value_of

BLOCK_LETTERS = 4096
#: The longest phrase that the index can count. Of a longer one it finds the beginning.
COUNTED_LETTERS = 16
MAX_PHRASE_LETTERS = 200
MAX_CONTEXT = 100

# Shown for a `SEPARATOR` that a string itself holds.
_STAND_IN = "\ufffd"


class Slot(NamedTuple):
    """The part of a string that one statement fills. A hit must touch it."""

    start: int
    end: int
    subject: Node
    property: Node
    #: Where in the base text it stands, if it has a place there.
    span: tuple[int, int] | None


class Entry(NamedTuple):
    """A short string, with any words beside it into which a phrase may run on."""

    subject: Node
    property: Node
    words: str
    span: tuple[int, int] | None = None
    before: str = ""
    after: str = ""


class Occurrence(NamedTuple):
    slot: Slot
    start: int
    end: int


class Block(NamedTuple):
    #: Strings, each ended by `SEPARATOR`.
    text: str
    #: `text` folded, offset for offset.
    folded: str
    #: A line for each string, as `_row` writes it. Only those with a hit are ever parsed.
    rows: str
    #: How much of it is indexed. The rest is there for long phrases, and to be shown.
    indexed: int
    #: The letters that are indexed outside the slots. A phrase wholly in these is no hit.
    surplus: str = ""

    @property
    def letters(self) -> str:
        return without_skipped(self.folded[: self.indexed])

    def occurrences(self, pattern: re.Pattern[str]) -> Iterator[Occurrence]:
        text, rows = self.text, self.rows.split("\n")
        number, closed = -1, -1
        for match in matches(pattern, self.folded):
            start, end = match.span()
            if start > closed:
                number += text.count(SEPARATOR, closed + 1, start) + 1
                closed = text.index(SEPARATOR, start)
                slot = _slot(rows[number], text.rfind(SEPARATOR, 0, start) + 1, closed)
            if start < slot.end and end > slot.start:
                yield Occurrence(slot, start, end)

    def around(self, start: int, end: int, width: int) -> tuple[str, str]:
        """Up to `width` characters on each side, within one string."""
        before, after = self.text[max(0, start - width) : start], self.text[end : end + width]
        return before.rpartition(SEPARATOR)[2], after.partition(SEPARATOR)[0]


def _row(
    subject: Node, property: Node, span: tuple[int, int] | None, before: int, after: int
) -> str:
    """`before` and `after` count the string's characters outside its slot."""
    row = f"{subject}\t{property}"
    return f"{row}\t{span[0]}\t{span[1]}\t{before}\t{after}" if span else row


def _slot(row: str, opened: int, closed: int) -> Slot:
    subject, property, *numbers = row.split("\t")
    if not numbers:
        return Slot(opened, closed, Node(subject), Node(property), None)
    start, end, before, after = map(int, numbers)
    return Slot(opened + before, closed - after, Node(subject), Node(property), (start, end))


def pattern_of(letters: str) -> re.Pattern[str]:
    """Finds the letters in folded text."""
    return re.compile(f"{SKIPPED}*+".join(map(re.escape, letters)))


def matches(pattern: re.Pattern[str], folded: str) -> Iterator[re.Match[str]]:
    """Every match, those that overlap too."""
    match = pattern.search(folded)
    while match:
        yield match
        match = pattern.search(folded, match.start() + 1)


def cut(text: Node, base_text: str, folding: Folding) -> Iterator[Block]:
    """Each block indexes the first letters of the next too, for a phrase that crosses over."""
    base_text = base_text.replace(SEPARATOR, _STAND_IN)
    folded, start = folding.aligned(base_text), 0
    while start < (end := _past(folded, start, BLOCK_LETTERS - COUNTED_LETTERS + 1)):
        first = max(0, start - MAX_CONTEXT)
        # Twice the context, which begins only after the last letter's accents.
        last = min(_past(folded, end, MAX_PHRASE_LETTERS) + 2 * MAX_CONTEXT, len(folded))
        indexed = _past(folded, end, COUNTED_LETTERS - 1)
        yield Block(
            base_text[first:last] + SEPARATOR,
            SKIPPED * (start - first) + folded[start:last],
            _row(text, tk.baseText, (start, end), start - first, last - end),
            indexed - first,
            without_skipped(folded[end:indexed]),
        )
        start = end


def _past(folded: str, start: int, letters: int) -> int:
    """The offset after so many letters from `start`, or the end of the text."""
    end = start
    while letters and end < len(folded):
        start, end = end, min(len(folded), end + letters)
        letters -= end - start - folded.count(SKIPPED, start, end)
    return end


def pack(entries: Sequence[Entry], folding: Folding) -> Iterator[Block]:
    """Entries in blocks. Only those with a span may have words beside them."""
    strings = [f"{each.before}{each.words}{each.after}" for each in entries]
    rows = [_row(s, p, span, len(before), len(after)) for s, p, _, span, before, after in entries]
    for run in _runs(strings):
        block = _packed(strings[run], rows[run], folding)
        beside, opened = [], 0
        for entry, string in zip(entries[run], strings[run], strict=True):
            closed = opened + len(string)
            if entry.before:
                beside.append(block.folded[opened : opened + len(entry.before)])
            if entry.after:
                beside.append(block.folded[closed - len(entry.after) : closed])
            opened = closed + 1
        yield block._replace(surplus=without_skipped(BOUNDARY.join(beside)))


class Packer:
    """Gathers into blocks the literals of statements, which may come by the million."""

    def __init__(self, folding: Folding) -> None:
        self._folding = folding
        self._strings: list[str] = []
        self._rows: list[str] = []

    def add(self, triples: Sequence[Triple]) -> Iterator[Block]:
        """The blocks that these fill."""
        # Hardly any has an escape, and `value_of` would take a third of the time.
        self._strings += [
            o[1:-1] if o[-1] == '"' and "\\" not in o else value_of(o) for _, _, o in triples
        ]
        self._rows += [f"{s}\t{p}" for s, p, _ in triples]
        for run in _runs(self._strings)[:-1]:
            count = run.stop - run.start
            yield _packed(self._strings[:count], self._rows[:count], self._folding)
            del self._strings[:count], self._rows[:count]

    def rest(self) -> list[Block]:
        return [_packed(self._strings, self._rows, self._folding)] if self._strings else []


def _runs(strings: Sequence[str]) -> list[slice]:
    """As many as fit in each block, and at least one."""
    offsets = list(accumulate(map(len, strings), initial=0))
    runs, first = [], 0
    while first < len(strings):
        last = bisect_right(offsets, offsets[first] + BLOCK_LETTERS, first) - 1
        last = min(max(last, first + 1), first + BLOCK_LETTERS // 4, len(strings))
        runs.append(slice(first, last))
        first = last
    return runs


def _packed(strings: Sequence[str], rows: Sequence[str], folding: Folding) -> Block:
    text = SEPARATOR.join(strings) + SEPARATOR
    if text.count(SEPARATOR) > len(strings):
        return _packed([each.replace(SEPARATOR, _STAND_IN) for each in strings], rows, folding)
    return Block(text, folding.aligned(text), "\n".join(rows), len(text))
