"""The stretch of a text that is shown at one time."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from kg.errors import NotFoundError
from kg.storage.revision import Snapshot
from kg.texts import Outline, outline_of
from kg.texts.ranges import current_version
from ontology.minting import TextRange
from ontology.namespaces import dcterms, tk
from ontology.nodes import Node, value_of

EAST_ASIAN = re.compile("[\u3001-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")

# Characters on a sheet. A translation into letters takes several times as many as its original.
_SHEET = {True: 2500, False: 9000}
_SAMPLE = 2000
_BREAKS = ("\n", "。", ". ", "，", "、", " ")

_T = TypeVar("_T")


@dataclass(frozen=True)
class Book:
    """A text as it is now, cut into sheets at places that depend on nothing but the text."""

    text: Node
    version: str
    outline: Outline
    language: str | None
    #: The software that read it from images, if any did.
    recognised_by: str | None = None

    @classmethod
    def of(cls, snapshot: Snapshot, text: Node) -> "Book":
        version, outline = current_version(snapshot, text), outline_of(snapshot, text)
        if not version or not outline:
            raise NotFoundError(
                "There is no text {text}. /read/ lists the texts.", text=value_of(text)
            )
        said = (snapshot.asserted.value(text, x) for x in (dcterms.language, tk.recognisedBy))
        language, software = (value_of(each) if each else None for each in said)
        return cls(text, version, outline, language, software)

    @property
    def length(self) -> int:
        return len(self.outline.base_text)

    @cached_property
    def is_east_asian(self) -> bool:
        middle = max(0, (self.length - _SAMPLE) // 2)
        sample = self.outline.base_text[middle : middle + _SAMPLE]
        return 2 * len(EAST_ASIAN.findall(sample)) > len(sample)

    @property
    def sheet_size(self) -> int:
        return _SHEET[self.is_east_asian]

    @property
    def sheets(self) -> int:
        return max(1, round(self.length / self.sheet_size))

    def range(self, start: int, end: int) -> TextRange:
        return TextRange(self.text, self.version, start, end)

    def words(self, at: TextRange) -> str:
        return self.outline.base_text[at.start : at.end]

    def sheet_at(self, offset: int) -> int:
        sheet = min(max(0, offset) // self.sheet_size, self.sheets - 1)
        return sheet if offset >= self._start_of(sheet) else max(0, sheet - 1)

    def window(self, at: TextRange) -> TextRange:
        """The sheets that hold a range and a little on each side, or the opening of a long one."""
        margin = self.sheet_size // 40 if at.start < at.end else 0
        end = min(at.end, at.start + self.sheet_size)
        first, last = self.sheet_at(at.start - margin), self.sheet_at(end + margin)
        return self.range(self._start_of(first), self._start_of(last + 1))

    def neighbours(self, window: TextRange) -> tuple[TextRange | None, TextRange | None]:
        """Where the sheets before and after a window begin."""
        before = self._start_of(self.sheet_at(window.start - 1))
        return (
            self.range(before, before) if window.start else None,
            self.range(window.end, window.end) if window.end < self.length else None,
        )

    def _start_of(self, sheet: int) -> int:
        """At a paragraph if one is near, else at a line, a sentence or a word."""
        if not 0 < sheet < self.sheets:
            return self.length if sheet else 0
        text, least = self.outline.base_text, sheet * self.sheet_size
        most = min(least + self.sheet_size // 3, self.length - 1)
        lines = [x.start for x in self.outline.lines(least, most) if least <= x.start < most]
        places = (text.find(sign, least, most) + len(sign) for sign in _BREAKS)
        breaks = [each for each in places if each > least]
        paragraphs = [each for each in (*lines, *breaks) if text[each - 1] == "\n"]
        return (*paragraphs, *lines, *breaks, least)[0]


def meets(start: int, end: int, at: TextRange) -> bool:
    """Whether two ranges share a character. An empty one need only touch the other."""
    if start == end or at.start == at.end:
        return start <= at.end and at.start <= end
    return start < at.end and at.start < end


def by_outline(read: Callable[[Snapshot, Node], _T]) -> Callable[[Snapshot, Node], _T]:
    """Remembers what follows from where a text's parts lie, for as long as its outline is kept.

    So a long text is not gone through again after each edit of the site.
    """
    memory: WeakKeyDictionary[Outline, _T] = WeakKeyDictionary()

    @wraps(read)
    def recall(snapshot: Snapshot, text: Node) -> _T:
        if not (outline := outline_of(snapshot, text)):
            return read(snapshot, text)
        if outline not in memory:
            memory[outline] = read(snapshot, text)
        return memory[outline]

    return recall
