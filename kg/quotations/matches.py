"""Finds what two texts share: exact seeds, grown over small changes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

from kg.quotations.evidence import PARAGRAPH, Evidence, Match

# A seed with more places than this is made longer, which keeps the work linear.
_MAX_PLACES = 6
_SEED_MULTIPLES = (1, 2, 4, 8)
# What any change costs, and what it costs more if it is as long as a seed.
_CHANGE_BITS = 7
_CHANGED_SEED_BITS = 8

#: Its bits, and where it ends in each text.
_Run = tuple[float, int, int]


def matches(evidence: Evidence) -> Iterator[Match]:
    """Every passage that holds a seed, in the order of the seeds in the quoting text."""
    other = evidence.other
    tables = list(_seed_tables(evidence.source, evidence.seed))
    # How far each diagonal has been matched already.
    reached: dict[int, int] = {}
    furthest = 0
    for at in range(len(other)):
        for length, table in tables:
            places = table.get(other[at : at + length], [])
            if len(places) <= _MAX_PLACES:
                break
        else:
            # A refrain. Any of its first places will do, unless a longer match holds it.
            places = places[:_MAX_PLACES] if at >= furthest else []
        for place in places:
            if reached.get(at - place, 0) <= at:
                match = grown(evidence, place, at, reached)
                furthest = max(furthest, match.other_end)
                yield match


def _seed_tables(source: str, seed: int) -> Iterator[tuple[int, dict[str, list[int]]]]:
    offsets: Iterable[int] = range(len(source))
    for length in (seed * multiple for multiple in _SEED_MULTIPLES):
        table = defaultdict(list)
        for at in offsets:
            if at + length <= len(source):
                table[source[at : at + length]].append(at)
        yield length, table
        offsets = [at for places in table.values() if len(places) > _MAX_PLACES for at in places]


def grown(evidence: Evidence, start: int, other_start: int, reached: dict[int, int]) -> Match:
    """The match around a point, which goes on past a change if what follows outweighs it."""
    ends, bits = [], 0.0
    for step in (-1, 1):
        run: _Run | None = _run(evidence, start, other_start, step)
        while run:
            gain, here, there = run
            bits += gain
            if step > 0:
                reached[there - here] = there
            run = _past_a_change(evidence, here, there, step)
            # Going back into an earlier match would measure it again for each seed that follows.
            if run and step < 0 and reached.get(run[2] - run[1], 0) > run[2]:
                break
        ends.append((here, there))
    (start, other_start), (end, other_end) = ends
    return evidence.framed(Match(start, end, other_start, other_end, bits))


def _run(evidence: Evidence, here: int, there: int, step: int) -> _Run:
    """The exact run that leads on from a point, or back."""
    source, other = evidence.source, evidence.other
    length, back = 0, step < 0
    most = min(here, there) if back else min(len(source) - here, len(other) - there)
    while (
        length < most and source[here + step * length - back] == other[there + step * length - back]
    ):
        length += 1
    bits = evidence.bits(here - back * length, there - back * length, length)
    return bits, here + step * length, there + step * length


def _past_a_change(evidence: Evidence, here: int, there: int, step: int) -> _Run | None:
    source, other = evidence.source, evidence.other
    for cost, ours, theirs, least in _changes(evidence.seed):
        at, other_at, back = here + step * ours, there + step * theirs, least * (step < 0)
        words = source[at - back : at - back + least]
        if (
            min(at, other_at) < back
            or len(words) < least
            or not other.startswith(words, other_at - back)
        ):
            continue
        # Words added where a paragraph ends are a heading, such as "the sutra says".
        skipped = evidence.breaks[min(there, other_at) : max(there, other_at) + 1]
        bits, end, other_end = _run(evidence, at, other_at, step)
        if bits > cost and (theirs <= ours or PARAGRAPH not in skipped):
            return bits - cost, end, other_end
    return None


@cache
def _changes(seed: int) -> list[tuple[float, int, int, int]]:
    """Each change's cost, its letters in each text, and how many must agree after it."""
    changes = []
    for ours, theirs in product(range(seed), repeat=2):
        size = max(ours, theirs) + abs(ours - theirs) / 2
        least = seed // 4 if ours == theirs else seed // 2
        if size:
            changes.append(
                (_CHANGE_BITS + _CHANGED_SEED_BITS * (size - 1) / seed, ours, theirs, least)
            )
    return sorted(changes)
