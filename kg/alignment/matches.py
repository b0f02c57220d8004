"""Which letters of a copy are which letters of an edition.

Phrases that stand once in each are chained, and what lies between them is compared closely. A
stretch counts only if chance could not explain it, so a copy of another text matches nothing.
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise

#: A letter's place in the copy, and in the edition.
Pair = tuple[int, int]

# The lengths of anchors, each tried between those before it.
_ANCHORS = (12, 6, 3)
# Products of two lengths: below the first, no more anchors are sought; above the second, nothing.
_SMALL, _LARGE = 10_000, 4_000_000
# A longer difference ends a stretch,
_MAX_GAP = 8
# and each letter of a shorter one takes this from the evidence for it.
_GAP_BITS = 3
_MARGIN_BITS = 6
# Each finds more of the leaves that are out of order.
_MAX_ROUNDS = 64
_TAKEN_IN_COPY, _TAKEN_IN_EDITION = "\0", "\1"


def match(copy: str, edition: str) -> list[Pair]:
    """The pairs of equal letters, in the copy's order. No letter is in two."""
    bits = {x: math.log2(len(edition) / count) for x, count in Counter(edition).items()}
    enough = math.log2(1 + len(copy) * len(edition)) + _MARGIN_BITS
    ours, theirs = list(copy), list(edition)
    found: list[Pair] = []
    for round_ in range(_MAX_ROUNDS):
        a, b, before = "".join(ours), "".join(theirs), len(found)
        pairs = _between(a, b, range(len(a)), range(len(b)), _ANCHORS)
        for stretch in _stretches(list(pairs)):
            skipped = sum(max(c - i, d - j) - 1 for (i, j), (c, d) in pairwise(stretch))
            # Out of order, a stock phrase is likelier than a misplaced leaf, so it takes more.
            needed = enough * (3 if round_ else 1)
            if sum(bits[copy[i]] for i, _ in stretch) - _GAP_BITS * skipped >= needed:
                found += stretch
                (i, j), (c, d) = stretch[0], stretch[-1]
                ours[i : c + 1] = _TAKEN_IN_COPY * (c + 1 - i)
                theirs[j : d + 1] = _TAKEN_IN_EDITION * (d + 1 - j)
        if len(found) == before:
            break
    return sorted(found)


def _between(
    a: str, b: str, ours: range, theirs: range, lengths: tuple[int, ...]
) -> Iterator[Pair]:
    size = len(ours) * len(theirs)
    if size <= _SMALL or not lengths:
        if 0 < size <= _LARGE:
            parts = a[ours.start : ours.stop], b[theirs.start : theirs.stop]
            for i, j, count in SequenceMatcher(None, *parts, autojunk=False).get_matching_blocks():
                yield from ((ours[i + n], theirs[j + n]) for n in range(count))
        return
    length, i, j = lengths[0], ours.start, theirs.start
    anchors = _chain(_anchors(a, b, ours, theirs, length))
    for c, d in anchors:
        if c < i or d < j:
            continue
        # Before the first anchor, only what is near it can belong to the same passage.
        reach = d - 2 * (c - i) - _MAX_GAP if (i, j) == (0, 0) else j
        yield from _between(a, b, range(i, c), range(max(j, reach), d), lengths[1:])
        i, j = c, d
        while i < ours.stop and j < theirs.stop and a[i] == b[j] and i < c + length:
            yield i, j
            i, j = i + 1, j + 1
    is_last = anchors and (ours.stop, theirs.stop) == (len(a), len(b))
    reach = j + 2 * (ours.stop - i) + _MAX_GAP if is_last else theirs.stop
    yield from _between(a, b, range(i, ours.stop), range(j, min(theirs.stop, reach)), lengths[1:])


def _anchors(a: str, b: str, ours: range, theirs: range, length: int) -> list[Pair]:
    """Where each phrase of this length stands that stands once on both sides."""
    here: dict[str, int | None] = {}
    for i in range(ours.start, ours.stop - length + 1):
        phrase = a[i : i + length]
        here[phrase] = None if phrase in here else i
    there: dict[str, int | None] = {}
    for j in range(theirs.start, theirs.stop - length + 1):
        if (phrase := b[j : j + length]) in here:
            there[phrase] = None if phrase in there else j
    places = ((here[phrase], place) for phrase, place in there.items())
    return sorted((x, y) for x, y in places if x is not None and y is not None)


def _chain(anchors: list[Pair]) -> list[Pair]:
    """The most of them that are in order on both sides, by patience sorting."""
    ends: list[int] = []
    piles = []
    for _, j in anchors:
        piles.append(pile := bisect_left(ends, j))
        ends[pile : pile + 1] = [j]
    chain: list[Pair] = []
    for anchor, pile in zip(reversed(anchors), reversed(piles), strict=True):
        if pile == len(ends) - 1 - len(chain):
            chain.append(anchor)
    return chain[::-1]


def _stretches(pairs: list[Pair]) -> Iterator[list[Pair]]:
    first = 0
    for place, ((i, j), (c, d)) in enumerate(pairwise(pairs), 1):
        if max(c - i, d - j) > _MAX_GAP + 1:
            yield pairs[first:place]
            first = place
    yield pairs[first:]
