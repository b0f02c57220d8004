"""Finds the entities in a note."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, partial
from operator import attrgetter

from loaders.dates import Date, read_date
from loaders.notes import evidence, repeated_names
from loaders.notes.candidates import choose
from loaders.notes.lexicon import LETTER, Lexicon, plain
from loaders.notes.note import Note
from loaders.notes.spans import Candidate, Span, Type
from loaders.notes.structure import read_structure
from loaders.terms import Entry, Kind, Vocabulary

_KINDS = {Type.PART: (Kind.PART, Kind.TITLE), Type.ROLE: (Kind.ROLE,), Type.TERM: (Kind.TERM,)}
_QUALIFIER = re.compile(f"以[前降後]|[刊写序跋版板]?(?:[?？]|[かカ](?![{LETTER}]))|")
# The work on a sentence grows faster than its length, so one that never ends is cut.
_SENTENCE = re.compile(r"[^。|\n]{1,600}(?=[。|\n]|$)|[^。|\n]{1,600}[ 、,]|[^。|\n]{600}")


class Extractor:
    """Reads notes with the word lists, and with the names that a catalogue's other columns give."""

    def __init__(self, vocabulary: Vocabulary, *, people: Iterable[str] = ()) -> None:
        self._vocabulary = vocabulary
        self._lexicon = Lexicon(vocabulary, people)
        # Catalogues repeat their sentences thousands of times.
        self._choose = lru_cache(maxsize=1 << 13)(partial(choose, self._lexicon))
        self._term = lru_cache(maxsize=1 << 14)(self._find_term)

    def spans(self, text: str) -> tuple[Span, ...]:
        """In order, and never overlapping."""
        folded = plain(text)
        chosen: list[Candidate] = []
        for sentence in _SENTENCE.finditer(folded):
            found = self._choose(sentence[0])
            if at := sentence.start():
                found = [Candidate(each.start + at, each.end + at, each.type, 0) for each in found]
            chosen += found
        if echoing := list(repeated_names.candidates(folded, chosen, self._lexicon.senses)):
            chosen = sorted(chosen + echoing, key=attrgetter("start"))
        spans: list[Span] = []
        last_date = None
        confidences = evidence.confidences(folded, chosen, self._lexicon.senses)
        for each, confidence in zip(chosen, confidences, strict=True):
            if each.type:
                span = self.span(text, each.start, each.end, each.type, after=last_date)
                spans.append(Span(*span[:-1], confidence))
                last_date = span.date or last_date
        return tuple(spans)

    def span(
        self, text: str, start: int, end: int, type_: Type, *, after: Date | None = None
    ) -> Span:
        """A span as a curator gives it. `after` is the date to which a 同年 in it refers."""
        words = text[start:end]
        if type_ is Type.DATE:
            date = read_date(_qualified(text, start, end), after=after)
            return Span(start, end, type_, words, date=date)
        return Span(start, end, type_, words, self._term(type_, words) if type_ in _KINDS else None)

    def structure(self, text: str, spans: Sequence[Span] | None = None) -> Note:
        """What the note says, read from `spans` if they are given."""
        found = self.spans(text) if spans is None else sorted(spans, key=lambda span: span.start)
        return read_structure(plain(text), found, self._vocabulary)

    def _find_term(self, type_: Type, words: str) -> Entry | None:
        """The longest listed word within `words`: 見返し, for 原見返し."""
        if type_ is Type.ROLE and (entry := self._vocabulary.find(Kind.ROLE, f"{words} by")):
            return entry
        for length in range(min(len(words), 30), max(len(words) - 6, 0), -1):
            for start in range(len(words) - length + 1):
                for kind in _KINDS[type_]:
                    if entry := self._vocabulary.find(kind, words[start : start + length]):
                        return entry
        return None


def _qualified(text: str, start: int, end: int) -> str:
    """A date's words with the marks of doubt around them, which are no part of its span."""
    qualifier = _QUALIFIER.match(text, end)
    end = qualifier.end() if qualifier else end
    if start and text[start - 1] + text[end : end + 1] in ("[]", "［］", "〔〕"):
        return text[start - 1 : end + 1]
    return text[start:end]
