"""Finds the entities in a note."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from loaders.dates import Date, find_dates, read_date
from loaders.notes import bibliographic, echoes, english, people, places, slots, titles
from loaders.notes.clauses import MARKER
from loaders.notes.lattice import heaviest
from loaders.notes.lexicon import LETTER, Lexicon, Sense, plain
from loaders.notes.setting import RUN, Setting
from loaders.notes.spans import Candidate, Span, Type
from loaders.notes.structure import Note, read_structure
from loaders.terms import Entry, Kind, Vocabulary

_BIBLIOGRAPHIC = Sense.PART | Sense.ROLE | Sense.TERM
_KINDS = {Type.PART: (Kind.PART, Kind.TITLE), Type.ROLE: (Kind.ROLE,), Type.TERM: (Kind.TERM,)}
_QUALIFIER = re.compile(f"以[前降後]|[?？]|[かカ](?![{LETTER}])|")
_LONGEST_CACHED = 200


class Extractor:
    """Reads notes with the word lists, and with the names that a catalogue's other columns give."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        *,
        people: Iterable[str] = (),
        places: Iterable[str] = (),
        titles: Iterable[str] = (),
    ) -> None:
        self._vocabulary = vocabulary
        self._lexicon = Lexicon(vocabulary, people, places, titles)
        # Catalogues repeat their short notes thousands of times.
        self._cached = lru_cache(maxsize=1 << 14)(self._spans)
        self._term = lru_cache(maxsize=1 << 14)(self._find_term)

    def spans(self, text: str) -> tuple[Span, ...]:
        """In order, and never overlapping."""
        return self._cached(text) if len(text) <= _LONGEST_CACHED else self._spans(text)

    def span(
        self, text: str, start: int, end: int, type_: str, *, after: Date | None = None
    ) -> Span:
        """A span as a curator gives it. `after` is the date to which a 同年 in it refers."""
        words, kind = text[start:end], Type(type_)
        if kind is Type.DATE:
            date = read_date(_qualified(text, start, end), after=after)
            return Span(start, end, kind, words, date=date)
        return Span(start, end, kind, words, self._term(kind, words) if kind in _KINDS else None)

    def structure(self, text: str, spans: Sequence[Span] | None = None) -> Note:
        """What the note says, read from `spans` if they are given."""
        found = self.spans(text) if spans is None else sorted(spans, key=lambda span: span.start)
        return read_structure(plain(text), found, self._vocabulary)

    def _spans(self, text: str) -> tuple[Span, ...]:
        folded = plain(text)
        dates = [
            Candidate(*span, Type.DATE, 2.2 * (span[1] - span[0]))
            for span in find_dates(text)
            if not folded.startswith("屋", span[1])
        ]
        chosen = heaviest(self._candidates(folded, dates))
        chosen += echoes.candidates(folded, chosen, self._lexicon.senses)
        spans: list[Span] = []
        last_date = None
        for start, end, type_, *_ in sorted(chosen, key=lambda each: each.start):
            if type_:
                spans.append(self.span(text, start, end, type_, after=last_date))
                last_date = spans[-1].date or last_date
        return tuple(spans)

    def _candidates(self, text: str, dates: list[Candidate]) -> Iterator[Candidate]:
        found = [*dates, *(Candidate(*mark.span(), None, 20) for mark in MARKER.finditer(text))]
        names = []
        for start, end, senses in self._lexicon.find(text):
            length = end - start
            if senses & (Sense.ORDINARY | Sense.OFFICE):
                found.append(Candidate(start, end, None, 0.5 * length + 0.25 * length**2))
            elif senses & _BIBLIOGRAPHIC:
                found += bibliographic.candidates(text, start, end, senses)
            if senses & Sense.WORK:
                yield Candidate(start, end, Type.TITLE, 0.7 * length)
            if senses & (Sense.PERSON | Sense.PLACE):
                names.append((start, end, senses))
        yield from found
        setting = Setting(text, self._lexicon.senses, found, names)
        for run in RUN.finditer(text):
            place_ends = places.ends_in(setting, *run.span())
            yield from places.candidates(setting, *run.span(), place_ends)
            yield from people.candidates(setting, *run.span(), place_ends)
        yield from places.crossings(setting)
        yield from people.beyond_runs(setting)
        yield from slots.candidates(setting)
        yield from titles.candidates(setting)
        yield from english.candidates(text, self._lexicon.senses)

    def _find_term(self, type_: Type, words: str) -> Entry | None:
        """The longest listed word within `words`: 見返し, for 原見返し."""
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
