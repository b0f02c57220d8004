"""Finds the words that a claim cites, within the passage that it names."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache

from kg.texts.folding import SKIPPED, SPACE, Folding, installed_variants

_ELLIPSIS = re.compile(r"…+|⋯+|\.{3,}")


def find_words(text: str, start: int, end: int, words: str) -> list[tuple[int, int]]:
    """The first two places within `text[start:end]`, whatever the punctuation and variants.

    `色不異空…空即是色` runs from its first words to the nearest place where its last ones stand.
    """
    folded = _folded(text) if (start, end) == (0, len(text)) else _fold(text[start:end])
    pieces = [_pattern(piece) for piece in _ELLIPSIS.split(words)]
    if not all(pieces):
        return []
    patterns = list(map(re.compile, pieces))
    places = _places(folded, patterns)
    return [(start + a, start + b) for a, b in filter(None, (next(places, None) for _ in "12"))]


def _places(folded: str, patterns: list[re.Pattern[str]]) -> Iterator[tuple[int, int]]:
    position = 0
    while first := patterns[0].search(folded, position):
        end = first.end()
        for pattern in patterns[1:]:
            if not (later := pattern.search(folded, end)):
                return
            end = later.end()
        yield first.start(), end
        position = first.start() + 1


def _pattern(words: str) -> str:
    return f"{SKIPPED}*+".join(map(re.escape, _fold(words).replace(SKIPPED, "")))


def _fold(text: str) -> str:
    return _folding().aligned(text).replace(SPACE, SKIPPED)


_folded = lru_cache(maxsize=8)(_fold)


@cache
def _folding() -> Folding:
    return Folding(installed_variants())
