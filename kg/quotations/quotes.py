"""From sources to the ranges of their quotations."""

import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import accumulate, pairwise
from unicodedata import category

from kg.errors import QueryError
from kg.quotations.evidence import CLAUSE, NO_BREAK, PARAGRAPH, Evidence
from kg.quotations.lemmata import Placer
from kg.search.index import in_reading_order
from kg.storage.revision import Snapshot
from kg.storage.sources import Source
from kg.texts.folding import SKIPPED, SPACE, SPACED_LETTER, Folding, installed_folding, with_marks
from kg.texts.ranges import base_texts
from ontology.minting import TextRange, text_version
from ontology.nodes import Node, iri, value_of

_LETTER = re.compile(f"[^{SKIPPED}{SPACE}]")
_WORD = re.compile(f"{SPACED_LETTER}+")
_CLOSING = ("Po", "Pe", "Pf")
# Longer than any change that a match may go past.
_FENCE = 16
_LONGEST_WORD = 40
# A quotation is sure with so many bits, or with fewer as one of so many lemmas in a row.
_SURE_BITS, _SURE_LEMMA_BITS, _LEMMAS_IN_A_ROW = 200, 20, 5

#: Base texts by their nodes, in reading order.
Texts = Mapping[Node, str]


@dataclass(frozen=True)
class Quote:
    """A passage of one text that another quotes."""

    #: The URIs of the two ranges.
    quoted: str
    quoting: str
    #: The words of each.
    text: str
    quoting_text: str
    #: In bits, how unlikely these words are to be shared by chance. A stock phrase scores low.
    score: float
    #: `high`, `medium` or `low`.
    certainty: str


def ranges_of(quote: Quote) -> tuple[TextRange, TextRange]:
    """The quoted range and the quoting one."""
    quoted, quoting = filter(
        None, map(TextRange.from_node, map(iri, (quote.quoted, quote.quoting)))
    )
    return quoted, quoting


class Letters:
    """Texts as one string of folded letters, and the way back from it."""

    def __init__(self, texts: Texts, folding: Folding, fence: str) -> None:
        """`fence` parts the texts. It must be no letter, nor the other side's fence."""
        self._texts = [(node, text_version(text), text) for node, text in texts.items()]
        self._starts = list(accumulate((len(text) + _FENCE for text in texts.values()), initial=0))
        self._folded = (fence * _FENCE).join(folding.aligned(text) for text in texts.values())
        self._written = (fence * _FENCE).join(texts.values())
        self._offsets = array("q", (each.start() for each in _LETTER.finditer(self._folded)))
        self.string = self._folded.replace(SKIPPED, "").replace(SPACE, "")

    def breaks(self) -> bytes:
        """What stands before each letter, and at the end."""
        between = (self._written[a + 1 : b] for a, b in pairwise(self._offsets))
        kinds = (PARAGRAPH if "\n" in each else CLAUSE if each else NO_BREAK for each in between)
        return bytes([PARAGRAPH, *kinds, PARAGRAPH])

    def range(self, first: int, last: int) -> tuple[TextRange, str]:
        """The range from one letter up to another, in whole words with their closing marks."""
        start, end = self._offsets[first], self._offsets[last - 1] + 1
        if (edges := (self._word_edge(start), self._word_edge(end)))[0] < edges[1]:
            start, end = edges
        while self._folded[start] in (SKIPPED, SPACE):
            start += 1
        while self._folded[end - 1] in (SKIPPED, SPACE):
            end -= 1
        number = bisect_right(self._starts, start) - 1
        node, version, text = self._texts[number]
        start, end = start - self._starts[number], with_marks(text, end - self._starts[number])
        while end < len(text) and category(text[end]) in _CLOSING:
            end += 1
        return TextRange(node, version, start, end), text[start:end]

    def _word_edge(self, at: int) -> int:
        """The nearer end of the word that an offset lies in. Words may begin alike by chance."""
        ahead = _WORD.match(self._folded, at, at + _LONGEST_WORD)
        behind = _WORD.match(self._folded[max(0, at - _LONGEST_WORD) : at][::-1])
        if not ahead or not behind:
            return at
        return at - len(behind[0]) if len(behind[0]) < len(ahead[0]) else ahead.end()


def find_quotes(snapshot: Snapshot, source: str, other: str) -> list[Quote]:
    """Where `other` quotes `source`. Each is a source's name, or a pattern for several."""
    return list(quotes_between(*texts_to_compare(snapshot, source, other)))


def texts_to_compare(snapshot: Snapshot, source: str, other: str) -> tuple[Texts, Texts]:
    quoted, quoting = _sources(snapshot, source), _sources(snapshot, other)
    if both := [each.name for each in quoted if each in quoting]:
        raise QueryError(f"{both[0]} is on both sides. Name the quoted source, then another.")
    return _texts(snapshot, quoted), _texts(snapshot, quoting)


def quotes_between(quoted: Texts, quoting: Texts) -> Iterator[Quote]:
    folding = installed_folding()
    source, other = Letters(quoted, folding, "("), Letters(quoting, folding, ")")
    evidence = Evidence(source.string, other.string, other.breaks())
    for match, support in Placer(evidence).quotations():
        ours, words = source.range(match.start, match.end)
        theirs, other_words = other.range(match.other_start, match.other_end)
        score, certainty = round(match.bits, 1), _certainty(match.bits, support)
        yield Quote(
            value_of(ours.node), value_of(theirs.node), words, other_words, score, certainty
        )


def _certainty(bits: float, support: int) -> str:
    if support >= _LEMMAS_IN_A_ROW:
        return "high" if bits >= _SURE_LEMMA_BITS else "medium"
    return "high" if bits >= _SURE_BITS else "medium" if bits >= _SURE_BITS / 2 else "low"


def _sources(snapshot: Snapshot, pattern: str) -> list[Source]:
    names = [name for name in snapshot.sources if fnmatchcase(name, pattern)]
    if pattern in snapshot.sources or not names:
        names = [pattern]
    return [snapshot.source(name) for name in sorted(names, key=in_reading_order)]


def _texts(snapshot: Snapshot, sources: Sequence[Source]) -> Texts:
    texts = {text: words for x in sources for text, words in base_texts(snapshot, x) if words}
    if not texts:
        raise QueryError(f"{sources[0].name} holds no text. Name an edition, such as a TEI file.")
    return texts
