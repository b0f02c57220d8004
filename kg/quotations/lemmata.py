"""Decides which matches are quotations, and fills the gaps between a commentary's lemmas."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from math import log2

from kg.quotations.chains import (
    LEAP_BITS,
    MARGIN_BITS,
    chains,
    doubt_bits,
    heaviest_in_order,
    in_order,
    precedes,
)
from kg.quotations.evidence import Evidence, Match
from kg.quotations.matches import grown, matches

# What it tells that a lemma begins or ends at a clause; twice this at a paragraph.
_BREAK_BITS = 2
# In seeds: the longest comment past which a lemma shorter than a seed is looked for.
_MAX_COMMENT = 1000
_MAX_TRIES = 50


class Placer:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence = evidence
        self._matches = sorted(set(matches(evidence)), key=in_order)
        self._starts = [match.other_start for match in self._matches]
        self._taken = bytearray(len(evidence.other))
        # For each quotation, how many lemmas in a row vouch for it.
        self._support: dict[Match, int] = {}

    def quotations(self) -> list[tuple[Match, int]]:
        """Each with its support, in the order of the quoting text. A passage has one origin."""
        for chain in chains(self._evidence, self._matches):
            for match in chain:
                self._take(match, len(chain))
        lemmas = self._filled(heaviest_in_order(list(self._support)))
        supports = [
            max(len(row), self._support.pop(each)) for row in self._rows(lemmas) for each in row
        ]
        for number in range(1, len(lemmas)):
            lemmas[number - 1 : number + 1] = self._mended(lemmas[number - 1], lemmas[number])
        found = [*zip(lemmas, supports, strict=True), *self._support.items()]
        return sorted(found, key=lambda each: in_order(each[0]))

    def _rows(self, lemmas: list[Match]) -> list[list[Match]]:
        """Parted wherever more than a few letters of the quoted text are left out."""
        rows: list[list[Match]] = []
        for lemma in lemmas:
            if not rows or lemma.start - rows[-1][-1].end > self._evidence.seed:
                rows.append([])
            rows[-1].append(lemma)
        return rows

    def _take(self, match: Match, support: int) -> bool:
        start, end = match.other_start, match.other_end
        is_free = 2 * self._taken.count(1, start, end) < end - start
        if is_free:
            self._taken[start:end] = b"\1" * (end - start)
            self._support[match] = support
        return is_free

    def _filled(self, lemmas: list[Match]) -> list[Match]:
        end, other_end = len(self._evidence.source), len(self._evidence.other)
        edges = [Match(0, 0, 0, 0, 0), *lemmas, Match(end, end, other_end, other_end, 0)]
        gaps = list(pairwise(edges)) if lemmas else []
        while gaps:
            before, after = gaps.pop()
            if found := self._between(before, after):
                gaps += pairwise([before, *found, after])
                lemmas += found
        return sorted(lemmas, key=in_order)

    def _between(self, before: Match, after: Match) -> list[Match]:
        """Takes the matches that are worth a place between two lemmas."""
        room, other_room = after.start - before.end, after.other_start - before.other_end
        if room <= 0 or other_room <= 0:
            return []
        if short := max(self._short_lemmas(before, after), default=None):
            _, match, support = short
            if self._take(match, support + 1):
                return [match]
        first = bisect_left(self._starts, before.other_end)
        price = log2(room * other_room) + MARGIN_BITS
        fitting = [
            match
            for match in self._matches[first : bisect_right(self._starts, after.other_start)]
            if match.bits > price and precedes(before, match) and precedes(match, after)
        ]
        return [match for match in heaviest_in_order(fitting) if self._take(match, 1)]

    def _short_lemmas(self, before: Match, after: Match) -> Iterator[tuple[float, Match, int]]:
        """What goes on from one lemma or leads up to the next: its spare bits and its support."""
        evidence = self._evidence
        size, longest = evidence.seed // 2, _MAX_COMMENT * evidence.seed
        low, high = before.other_end, after.other_start
        for lemma, start, corner in ((before, before.end, low), (after, after.start - size, high)):
            if lemma not in self._support or after.start - before.end < size:
                continue
            places = self._places(
                start, size, max(low, corner - longest), min(high, corner + longest)
            )
            for at in sorted(places, key=lambda at: abs(at - corner))[:_MAX_TRIES]:
                match = grown(evidence, start, at, {})
                if not precedes(before, match) or not precedes(match, after) or self._taken[at]:
                    continue
                comment = min(abs(match.other_start - corner), abs(match.other_end - corner))
                # It counts against a lemma if it is not set off as its neighbour is.
                breaks = 2 * self._breaks(match) - self._breaks(lemma)
                support, price = self._support[lemma], log2(comment + 1)
                if match.start > before.end or match.end < after.start:
                    price += LEAP_BITS
                else:
                    support = max(self._support.get(each, 0) for each in (before, after))
                if (spare := match.bits + _BREAK_BITS * breaks - price - doubt_bits(support)) > 0:
                    yield spare, match, support

    def _breaks(self, match: Match) -> int:
        return self._evidence.breaks[match.other_start] + self._evidence.breaks[match.other_end]

    def _places(self, start: int, size: int, low: int, high: int) -> Iterator[int]:
        words, other = self._evidence.source[start : start + size], self._evidence.other
        at = other.find(words, low, high)
        while at >= 0:
            yield at
            at = other.find(words, at + 1, high)

    def _mended(self, one: Match, two: Match) -> tuple[Match, Match]:
        """Lemmas that all but meet, made to meet where the commentary's punctuation parts them.

        So a lemma gains a last letter that differs, and loses one that its comment begins with.
        """
        breaks, choices = self._evidence.breaks, []
        low, high = sorted((one.end, two.start))
        for cut in range(low, high + 1) if 0 < high - low < self._evidence.seed else ():
            end, start = one.other_end + cut - one.end, two.other_start + cut - two.start
            if one.start < cut < two.end and one.other_start < end <= start < two.other_end:
                choices.append((breaks[end] * breaks[start], cut, end, start))
        strength, cut, end, start = max(choices, default=(0, 0, 0, 0))
        if not strength:
            return one, two
        return one._replace(end=cut, other_end=end), two._replace(start=cut, other_start=start)
