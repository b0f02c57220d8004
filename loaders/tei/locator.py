"""Finds a lemma in the base text, given only a reference such as a line's number."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from loaders.tei.edition import Edition
from loaders.tei.flow import takes_space
from loaders.tei.markup import BLOCKS, name_of
from loaders.tei.structure import Stretch, lines_of

Extent = tuple[int, int]

_ELLIPSIS = re.compile(r"\s*(?:…+|\.\s?\.\s?\.)\s*")
_LEVELS = re.compile(r"[\s.,:]+")
_DASH = re.compile(r"\s*[-–]\s*")
# Enough to tell one match from several, and to follow a line's repeated words in order.
_MAX_MATCHES = 50
_LONGEST_RUN = 500


def squeezed(text: str) -> str:
    return "".join(text.split())


class Locator:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._text = edition.transcript.text

    def scope(self, reference: str) -> Extent | None:
        """The place with an id, a line number, numbers such as `WBP 1`, or a run such as `3-4`."""
        if found := self._single(reference):
            return found
        if len(reference) > _LONGEST_RUN:
            return None
        ends = _DASH.split(reference.strip()) if _DASH.search(reference) else reference.split()
        if len(ends) < 2:
            return None
        first = self._single(ends[0])
        last = self._single(ends[-1]) or self._single(re.sub(r"\w+$", "", ends[0]) + ends[-1])
        return (first[0], last[1]) if first and last and first[0] <= last[1] else None

    def _single(self, reference: str) -> Extent | None:
        edition = self._edition
        if found := self._numbered.get(_levels(reference)):
            return found[0] if len(set(found)) == 1 else None
        target = edition.target(reference.strip())
        if target is None or not edition.is_in_text(target):
            return None
        lines = (line[2:] for line in self._lines if line.element is target)
        return next(lines, None) if name_of(target) == "lb" else edition.extent(target)

    @cached_property
    def _lines(self) -> list[Stretch]:
        return lines_of(self._edition)

    @cached_property
    def _numbered(self) -> dict[tuple[str, ...], list[Extent]]:
        """Each line and numbered block, under every tail of the numbers that lead down to it."""
        edition, found = self._edition, defaultdict(list)
        lines = {line.element: line for line in self._lines}
        blocks = {
            each: edition.transcript.extent(each)
            for each in edition.transcript.marks
            if each.get("n") and name_of(each) in BLOCKS | {"seg", "s"} and edition.is_in_text(each)
        }
        for element, extent in (blocks | {each: line[2:] for each, line in lines.items()}).items():
            outer = [each for each in element.iterancestors() if each in blocks]
            numbers = [each.get("n", "") for each in (*reversed(outer), element)]
            for first in range(len(numbers)):
                found[_levels(" ".join(numbers[first:]))].append(extent)
        # A bare number is a line's, though a stanza or section may have it too.
        found.update({_levels(line.number): [line[2:]] for line in self._lines})
        return found

    def matches(self, lemma: str, scope: Extent) -> list[Extent]:
        """Where a lemma may stand. It can run over the edge of its line, and skip words with …."""
        found = list(self._occurrences(squeezed(lemma), scope))
        head, *rest = map(squeezed, _ELLIPSIS.split(lemma))
        if not found and head and rest and rest[-1]:
            for start, end in self._occurrences(head, scope):
                tails = self._occurrences(rest[-1], (end, len(self._text)))
                closings = (each[1] for each in tails if each[0] >= end)
                found += [(start, closing) for closing in [next(closings, 0)] if closing]
        found = [each for each in found if self._is_whole(each)] or found
        return [each for each in found if each[0] >= scope[0]] or found

    @cached_property
    def _characters(self) -> tuple[str, list[int]]:
        places = [place for place, each in enumerate(self._text) if not each.isspace()]
        return squeezed(self._text), places

    def _occurrences(self, words: str, scope: Extent) -> Iterator[Extent]:
        if not words:
            return
        text, places = self._characters
        first, last = (bisect_left(places, each) for each in scope)
        # At a point, the lemma is what begins there.
        low = first if first == last else max(0, first - len(words) + 1)
        high = max(last - 1, first) + len(words)
        for _ in range(_MAX_MATCHES):
            if (index := text.find(words, low, high)) < 0:
                return
            yield places[index], places[index + len(words) - 1] + 1
            low = index + 1

    def _is_whole(self, extent: Extent) -> bool:
        pairs = (self._text[max(0, edge - 1) : edge + 1] for edge in extent)
        return not any(len(pair) == 2 and pair.isalpha() and takes_space(*pair) for pair in pairs)


def _levels(reference: str) -> tuple[str, ...]:
    return tuple(filter(None, _LEVELS.split(reference)))
