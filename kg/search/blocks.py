"""Blocks, the documents of the index. A long text is cut up, and short strings are packed."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

from kg.search.folding import BOUNDARY, SEPARATOR, SKIPPED, Folding, without_skipped
from ontology.namespaces import tk
from ontology.nodes import Node

BLOCK_LETTERS = 4096
#: The longest phrase that the index can count. Of a longer one it finds the beginning.
COUNTED_LETTERS = 16
MAX_PHRASE_LETTERS = 200
MAX_CONTEXT = 100


class Slot(NamedTuple):
    """The part of a block that one statement fills. A hit must touch it."""

    start: int
    end: int
    subject: Node
    property: Node
    #: Where in the base text it stands, if it has a place there.
    span: Sequence[int] | None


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


@dataclass(frozen=True)
class Block:
    text: str
    #: `text` folded, offset for offset.
    folded: str
    slots: Sequence[Slot]
    #: How much of it is indexed. The rest is there for long phrases, and to be shown.
    indexed: int

    @property
    def letters(self) -> str:
        return without_skipped(self.folded[: self.indexed])

    @property
    def surplus(self) -> str:
        """What is indexed outside the slots. A phrase that lies wholly in this is no hit."""
        ends = [0, *(slot.end for slot in self.slots)]
        starts = [*(slot.start for slot in self.slots), self.indexed]
        between = (self.folded[end:start] for end, start in zip(ends, starts, strict=True))
        return re.sub(f"{BOUNDARY}+", BOUNDARY, without_skipped(BOUNDARY.join(between))).strip(
            BOUNDARY
        )

    def occurrences(self, pattern: re.Pattern[str]) -> Iterator[Occurrence]:
        for match in matches(pattern, self.folded):
            index = bisect_right(self.slots, match.start(), key=lambda slot: slot.end)
            if index < len(self.slots) and match.end() > self.slots[index].start:
                yield Occurrence(self.slots[index], *match.span())

    def around(self, start: int, end: int, width: int) -> tuple[str, str]:
        """Up to `width` characters on each side, within one string."""
        before, after = self.text[max(0, start - width) : start], self.text[end : end + width]
        return before.rpartition(SEPARATOR)[2], after.partition(SEPARATOR)[0]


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
    folded = folding.aligned(base_text)
    start = 0
    while start < (end := _past(folded, start, BLOCK_LETTERS - COUNTED_LETTERS + 1)):
        first = max(0, start - MAX_CONTEXT)
        # Twice the context, which begins only after the last letter's accents.
        last = _past(folded, end, MAX_PHRASE_LETTERS) + 2 * MAX_CONTEXT
        yield Block(
            base_text[first:last],
            SKIPPED * (start - first) + folded[start:last],
            [Slot(start - first, end - first, text, tk.baseText, (start, end))],
            _past(folded, end, COUNTED_LETTERS - 1) - first,
        )
        start = end


def _past(folded: str, start: int, letters: int) -> int:
    """The offset after so many letters from `start`, or the end of the text."""
    end = start
    while letters and end < len(folded):
        start, end = end, min(len(folded), end + letters)
        letters -= end - start - folded.count(SKIPPED, start, end)
    return end


class Packer:
    """Gathers entries into blocks."""

    def __init__(self, folding: Folding) -> None:
        self._folding = folding
        self._entries: list[Entry] = []
        self._strings: list[str] = []
        self._size = 0

    def add(self, entry: Entry) -> Iterable[Block]:
        """Take an entry, and give the block before it if that is full."""
        string = f"{entry.before}{entry.words}{entry.after}{SEPARATOR}"
        full = self.flush() if self._size + len(string) > BLOCK_LETTERS else ()
        self._entries.append(entry)
        self._strings.append(string)
        self._size += len(string)
        return full

    def flush(self) -> Iterable[Block]:
        if not self._entries:
            return ()
        offsets = accumulate(map(len, self._strings), initial=0)
        slots = [
            Slot(at + len(before), at + len(before) + len(words), subject, predicate, span)
            for at, (subject, predicate, words, span, before, _) in zip(
                offsets, self._entries, strict=False
            )
        ]
        text = "".join(self._strings)
        self._entries, self._strings, self._size = [], [], 0
        return [Block(text, self._folding.aligned(text), slots, len(text))]
