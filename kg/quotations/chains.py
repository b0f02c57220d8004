"""Matches that follow one another in both texts, as the lemmas of a running commentary do.

A match must be worth more bits than it takes to say where it stands. Anywhere in two long texts,
that takes many. Just after the last lemma it takes few.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import log2
from typing import NamedTuple

from kg.quotations.evidence import Evidence, Match

#: What a match must have to spare. Texts of one genre share more than either alone foretells.
MARGIN_BITS = 20
#: What a lemma must have to spare for not going on just where the last one ended.
LEAP_BITS = 8
# In seeds: how much of the quoted text a chain may leave out or repeat from one lemma to the next.
_MAX_LEFT_OUT, _MAX_REPEATED = 6, 1
# How many of the matches that end at one place are kept for others to follow.
_RIVALS = 3


class _Link(NamedTuple):
    """The best chain that ends in a match."""

    score: float
    length: int
    previous: Match | None


def chains(evidence: Evidence, found: Sequence[Match]) -> Iterator[Sequence[Match]]:
    """The chains that are worth their place, the best first. A match alone is a chain of one."""
    opening = log2(max(1, len(evidence.source) * len(evidence.other))) + MARGIN_BITS
    links = _links(found, evidence.seed, opening)
    used: set[Match] = set()
    for last in sorted(links, key=lambda match: links[match].score, reverse=True):
        chain: list[Match] = []
        match: Match | None = last
        while match and match not in used:
            chain.append(match)
            match = links[match].previous
        used.update(chain)
        chain.reverse()
        # Weighed again, as one that branches from a better chain must stand by itself.
        steps = sum(_step_bits(*pair, length) for length, pair in enumerate(pairwise(chain), 1))
        if sum(each.bits for each in chain) > opening + steps:
            yield chain
        else:
            yield from ([each] for each in chain if each.bits > opening)


def _links(found: Sequence[Match], seed: int, opening: float) -> dict[Match, _Link]:
    links: dict[Match, _Link] = {}
    ending_at: dict[int, list[Match]] = defaultdict(list)
    for match in found:
        best = _Link(match.bits - opening, 1, None)
        for end in range(
            match.start - _MAX_LEFT_OUT * seed, match.start + _MAX_REPEATED * seed + 1
        ):
            for rival in ending_at.get(end, ()):
                if precedes(rival, match):
                    score, length, _ = links[rival]
                    score += match.bits - _step_bits(rival, match, length)
                    best = _Link(score, length + 1, rival) if score > best.score else best
        links[match] = best
        # The best are kept with the newest, as a comment repeats its lemma's last words.
        held = sorted(ending_at[match.end], key=lambda each: links[each].score)
        ending_at[match.end] = [*held[1 - _RIVALS :], match]
    return links


def doubt_bits(lemmas: int) -> float:
    """The margin for one more lemma after so many. Two formulas in a row are no commentary."""
    return 1 + MARGIN_BITS / lemmas


def _step_bits(one: Match, two: Match, lemmas: int) -> float:
    """What it takes to say where a lemma stands, given the one before."""
    left_out, comment = two.start - one.end, abs(two.other_start - one.other_end)
    repeated = max(0, -left_out) * two.bits / (two.end - two.start)
    leap = log2(left_out) + LEAP_BITS if left_out > 0 else 0
    return log2(comment + 1) + repeated + leap + doubt_bits(lemmas)


def in_order(match: Match) -> tuple[int, Match]:
    return match.other_start, match


def precedes(one: Match, two: Match) -> bool:
    """In both texts. They may overlap a little, as a comment may begin like the next lemma."""
    return (
        one.start + one.end <= 2 * two.start
        and 2 * one.end <= two.start + two.end
        and one.other_start + one.other_end <= 2 * two.other_start
        and 2 * one.other_end <= two.other_start + two.other_end
    )


def heaviest_in_order(found: Sequence[Match]) -> list[Match]:
    """The matches with the most bits in all that have one order in both texts."""
    # The best chains so far, each ending further on in the quoted text than the last, and heavier.
    middles: list[int] = []
    chains: list[tuple[float, Match]] = []
    previous: dict[Match, Match | None] = {}
    for match in sorted(found, key=in_order):
        place = bisect_right(middles, 2 * match.start)
        while place and not precedes(chains[place - 1][1], match):
            place -= 1
        weight, previous[match] = chains[place - 1] if place else (0, None)
        weight += match.bits
        first = last = bisect_left(middles, match.start + match.end)
        if not first or chains[first - 1][0] < weight:
            while last < len(chains) and chains[last][0] <= weight:
                last += 1
            middles[first:last], chains[first:last] = [match.start + match.end], [(weight, match)]
    chain, link = [], max(chains)[1] if chains else None
    while link:
        chain.append(link)
        link = previous[link]
    return chain[::-1]
