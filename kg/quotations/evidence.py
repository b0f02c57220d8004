"""How unlikely it is, in bits, that two texts share a passage by chance."""

from array import array
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import ceil, log2, sqrt
from typing import NamedTuple

# What a seed must hold, by the frequencies of its letters: 4 ideographs, or 8 Latin letters.
_SEED_BITS = 33
_SEED_LENGTHS = range(4, 13)
# How many times a context must recur before it counts for as much as the shorter one.
_TRUST = (8, 3, 2)
# What even the commonest formula is worth, for a seed's length of it.
_LEAST_SEED_BITS = 4

# How Chinese and Japanese announce a quotation, in folded letters, and what that tells.
_CUES = ("云", "経曰", "論曰", "経言", "いはく", "曰く", "云く")
_CUE_BITS = 10

#: Between two letters: nothing, punctuation or a space, or the end of a paragraph or verse.
NO_BREAK, CLAUSE, PARAGRAPH = range(3)


class Match(NamedTuple):
    """Letters of the quoted text, and those of the quoting one that are the same or nearly."""

    start: int
    end: int
    other_start: int
    other_end: int
    bits: float


class Evidence:
    """Weighs each letter by how well the rest of its own text foretells it.

    So a stock phrase, which a text repeats, is worth little, in any language and with no list.
    """

    def __init__(self, source: str, other: str, breaks: Sequence[int]) -> None:
        self.source, self.other = source, other
        #: What stands before each letter of the quoting text, and at its end.
        self.breaks = breaks
        total = len(source) + len(other)
        shares = {letter: n / total for letter, n in (Counter(source) + Counter(other)).items()}
        entropy = -sum(share * log2(share) for share in shares.values())
        #: The length of the shortest shared run that is looked for everywhere.
        self.seed = min(_SEED_LENGTHS, key=lambda length: abs(length * entropy - _SEED_BITS))
        self._sums = [
            array("d", accumulate(self._surprisals(text, shares), initial=0))
            for text in (source, other)
        ]

    def bits(self, start: int, other_start: int, length: int) -> float:
        """For a run that is the same in both texts."""
        ours, theirs = self._sums
        # The geometric mean, which is low if either text finds the words common.
        return sqrt(
            (ours[start + length] - ours[start])
            * (theirs[other_start + length] - theirs[other_start])
        )

    def framed(self, match: Match) -> Match:
        """Worth more if it follows "it says", and more again if it then ends with a clause."""
        if not self.other.endswith(_CUES, 0, match.other_start):
            return match
        closes = self.breaks[match.other_end] != NO_BREAK
        return match._replace(bits=match.bits + _CUE_BITS * (1 + closes))

    def _surprisals(self, text: str, shares: dict[str, float]) -> Iterator[float]:
        # Figures are the editor's numbers and references, and no evidence.
        chances = [1 if "0" <= letter <= "9" else shares[letter] for letter in text]
        for quarters, trust in enumerate(_TRUST, 1):
            context = ceil(self.seed * quarters / 4)
            contexts, grams = _counts(text, context), _counts(text, context + 1)
            # Each count is less one: the place itself is no evidence that its words are common.
            chances[context:] = [
                (gram - 1 + trust * chance) / (before - 1 + trust)
                for gram, before, chance in zip(grams, contexts, chances[context:], strict=False)
            ]
        least = _LEAST_SEED_BITS / self.seed
        return (max(least, -log2(chance)) for chance in chances)


def _counts(text: str, length: int) -> list[int]:
    """How often the run of this length at each offset occurs in the text."""
    offsets = range(len(text) - length + 1)
    counts = Counter(text[at : at + length] for at in offsets)
    return [counts[text[at : at + length]] for at in offsets]
