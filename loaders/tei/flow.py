"""Joins character data into running text, with the white space that its script calls for."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from unicodedata import category, east_asian_width

XML_SPACE = " \t\r\n"
#: Punctuation that clings to the word before it.
CLOSING = frozenset(",.;:!?)]\u00b7\u0387\u037e")

_SPACES = re.compile(r"[ \t\r\n]+")
_SPACED = re.compile(r"([ \t\r\n]+)")
_HANGUL = re.compile("[\u1100-\u11ff\u3130-\u318f\ua960-\ua97f\uac00-\ud7ff\uffa0-\uffdc]")


class Gap(IntEnum):
    """What is due before the next character. The greatest wins."""

    NONE = 0
    #: White space in the file: a space, in a script that has spaces.
    SOFT = 1
    SPACE = 2
    LINE = 3


# An enum's members are slow to look up.
_NONE, _SOFT = Gap.NONE, Gap.SOFT


@dataclass(slots=True)
class Mark:
    """A point between two characters, which may have a gap on either side of it."""

    #: Where the character before it ends, and where the one after it starts.
    before: int
    after: int
    #: Its turn among all marks, which settles the order of those at one offset.
    order: int
    gap_before: Gap
    gap_after: Gap = Gap.NONE

    @property
    def place(self) -> tuple[int, int]:
        """Sorts marks along the text."""
        return self.before, self.order

    @property
    def offset(self) -> int:
        """Beside the character that the point clings to."""
        return self.after if self.gap_before > self.gap_after else self.before


def between(opening: Mark, closing: Mark) -> tuple[int, int]:
    """The characters between two marks, without the gaps at either end."""
    if opening.after < closing.before:
        return opening.after, closing.before
    offset = opening.offset
    return offset, offset


class Flow:
    """Text as it is written out. A gap is settled only once the next character is known."""

    def __init__(self) -> None:
        self.length = 0
        self._parts: list[str] = []
        self._due = Gap.NONE
        self._joined = self._padded = self._meant = False
        self._turns = 0
        self._waiting: list[Mark] = []
        # How many of the waiting marks stand before the last gap of each size.
        self._passed: dict[Gap, int] = {}

    def write(self, data: str) -> None:
        """Add character data as an XML file has it."""
        words = data.strip(XML_SPACE)
        if data[0] in XML_SPACE:
            self.gap(_SOFT)
        if words:
            self.put(_SPACES.sub(_inner_space, words))
            if data[-1] in XML_SPACE:
                self.gap(_SOFT)

    def write_spaced(self, data: str) -> None:
        """The same, where a space counts in any script unless it indents a line of the file."""
        for index, piece in enumerate(_SPACED.split(data)):
            if index % 2 == 0 and piece:
                self.put(piece)
            elif piece:
                self.gap(_SOFT)
                self._meant |= "\n" not in piece

    def put(self, words: str) -> None:
        """Add characters just as they are."""
        if self._due and self._parts and (separator := self._separator(words[0])):
            self._parts.append(separator)
            self.length += 1
        if self._waiting:
            self._settle()
        self._parts.append(words)
        self.length += len(words)
        self._due = _NONE
        self._joined = self._padded = self._meant = False

    def gap(self, gap: Gap) -> None:
        if not self._joined:
            if gap > self._due:
                self._due = gap
            if self._waiting:
                self._passed[gap] = len(self._waiting)

    def join(self) -> None:
        """The word goes on, whatever white space the file has here."""
        self._due = Gap.NONE
        self._joined = True

    def pad(self) -> None:
        """Any space now due is only padding, which punctuation does not need."""
        self._padded = self._padded or self._due is _SOFT

    def mark(self) -> Mark:
        mark = Mark(self.length, self.length, self._turns, self._due)
        self._turns += 1
        self._waiting.append(mark)
        return mark

    def finish(self) -> str:
        self._settle()
        return "".join(self._parts)

    def _settle(self) -> None:
        for mark in self._waiting:
            mark.after = self.length
        if self._passed:
            for gap in sorted(self._passed):
                for mark in self._waiting[: self._passed[gap]]:
                    mark.gap_after = gap
            self._passed = {}
        self._waiting = []

    def _separator(self, following: str) -> str:
        if self._due is not _SOFT:
            return "\n" if self._due == Gap.LINE else " "
        previous = self._parts[-1][-1]
        if previous in "([" or (self._padded and following in CLOSING):
            return ""
        return " " if self._meant or takes_space(previous, following) else ""


def normalise(data: str) -> str:
    """Character data on its own, with the white space that it would have in a text."""
    return _SPACES.sub(_inner_space, data.strip(XML_SPACE))


def takes_space(left: str, right: str) -> bool:
    """Whether white space between two characters is a space, and not the file's layout."""
    return _solidity(left) + _solidity(right) < 3


def _inner_space(match: re.Match[str]) -> str:
    text = match.string
    return " " if takes_space(text[match.start() - 1], text[match.end()]) else ""


@lru_cache(maxsize=16384)
def _solidity(character: str) -> int:
    """3 for CJK punctuation, 2 for CJK letters, 1 for signs that any script uses, else 0."""
    kind, width = category(character), east_asian_width(character)
    if kind == "Co" or (width in "WFH" and not _HANGUL.match(character)):
        return 3 if kind[0] in "PZ" else 2
    return int(kind[0] in "PS" and not character.isascii())
