"""Which canvas of a new manifest is which of the old."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from loaders.iiif.canvases import Canvas, address_key
from ontology.nodes import value_of

#: What a match can rest on, in the order in which they are tried.
CLUES = ("image", "id", "label", "name", "position")


class Match(NamedTuple):
    canvas: Canvas
    clue: str


def _image(canvas: Canvas) -> str:
    address = next((x.service.url if x.service else x.url for x in canvas.images), None)
    return address_key(address, "\0") if address else ""


def _id(canvas: Canvas) -> str:
    return address_key(value_of(canvas.node), "\0")


def _label(canvas: Canvas) -> str:
    return next((value_of(each).strip() for each in canvas.labels), "")


def _name(canvas: Canvas) -> str:
    """The last part of the image's address, which often outlives a move to another server."""
    return re.sub(r"\.\w{2,4}$", "", _image(canvas).rpartition("/")[2])


_KEYS: dict[str, Callable[[Canvas], str]] = {
    "image": _image,
    "id": _id,
    "label": _label,
    "name": _name,
}


def match_canvases(
    old: Sequence[Canvas],
    new: Sequence[Canvas],
    given: Mapping[int, int],
    clues: Sequence[str] | None = None,
) -> dict[int, Match]:
    """By the old canvas's index. Without `clues`, only what leaves little doubt is matched."""
    found = {one: (other, "given") for one, other in given.items()}
    for clue in clues or CLUES:
        pairs = (
            _by_position(found, len(old), len(new), is_asked=bool(clues))
            if clue == "position"
            else _by_key(old, new, clue, is_asked=bool(clues))
        )
        taken = {other for other, _ in found.values()}
        found |= {a: (b, clue) for a, b in pairs.items() if a not in found and b not in taken}
    return {one: Match(new[other], clue) for one, (other, clue) in found.items()}


def _by_key(
    old: Sequence[Canvas], new: Sequence[Canvas], clue: str, *, is_asked: bool
) -> dict[int, int]:
    before, after = ([_KEYS[clue](each) for each in side] for side in (old, new))
    places = _unique(after)
    pairs = {index: places[key] for key, index in _unique(before).items() if key in places}
    if is_asked:
        return pairs
    # Names that only count the pages say nothing once a page has come or gone.
    if clue != "image" and len(old) != len(new) and _counts(before) and _counts(after):
        return {}
    if clue == "id":
        labels = _by_key(old, new, "label", is_asked=False)
        return {a: b for a, b in pairs.items() if labels.get(a, b) == b}
    return pairs


def _unique(keys: list[str]) -> dict[str, int]:
    counts = Counter(keys)
    return {key: index for index, key in enumerate(keys) if key and counts[key] == 1}


def _counts(keys: list[str]) -> bool:
    """Whether the keys end in numbers that go up by one from the start."""
    numbers = [re.search(r"(\d{1,9})\D*$", key) for key in keys]
    values = [int(each[1]) for each in numbers if each]
    return len(values) == len(keys) and values in (list(range(n, n + len(keys))) for n in (0, 1))


def _by_position(
    found: Mapping[int, tuple[int, str]], old: int, new: int, *, is_asked: bool
) -> dict[int, int]:
    """Between two matches, or the ends, that are as many canvases apart in both."""
    anchors = [(-1, -1), *sorted((one, other) for one, (other, _) in found.items()), (old, new)]
    return {
        a + step: b + step
        for (a, b), (next_a, next_b) in pairwise(anchors)
        if next_a - a == next_b - b or is_asked
        for step in range(1, min(next_a - a, next_b - b))
    }
