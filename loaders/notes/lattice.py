"""Chooses among overlapping candidates."""

from collections.abc import Iterable
from operator import itemgetter
from typing import NamedTuple

from loaders.notes.spans import Candidate, Type

# A shop and its keeper are one name, and a town and its street one address.
_NEVER_TWICE = (Type.PERSON, Type.PLACE)


class _Path(NamedTuple):
    weight: float
    last: Candidate | None
    rest: "_Path | None"


def heaviest(candidates: Iterable[Candidate]) -> list[Candidate]:
    """The candidates, in order and not overlapping, whose weights have the greatest sum."""
    # `best` ends before the position reached; the paths in `ending` end at or after it.
    best = _Path(0, None, None)
    ending: dict[int, list[_Path]] = {}
    reached = 0
    for candidate in sorted(candidates, key=itemgetter(0, 1)):
        if candidate.start > reached:
            reached = candidate.start
            for end in [end for end in ending if end < reached]:
                best = max(best, *ending.pop(end), key=itemgetter(0))
        before, weight = None if candidate.after else best, best.weight - candidate.loose
        for path in ending.get(reached, ()):
            if (not before or path.weight > weight) and _may_follow(path, candidate):
                before, weight = path, path.weight
        if before:
            path = _Path(weight + candidate.weight, candidate, before)
            ending.setdefault(candidate.end, []).append(path)
    step: _Path | None = max(
        (best, *(path for paths in ending.values() for path in paths)), key=itemgetter(0)
    )
    chosen = []
    while step and step.last:
        chosen.append(step.last)
        step = step.rest
    return chosen[::-1]


def _may_follow(path: _Path, candidate: Candidate) -> bool:
    assert path.last
    if candidate.after:
        return path.last.type in candidate.after
    return path.last.type is not candidate.type or candidate.type not in _NEVER_TWICE
