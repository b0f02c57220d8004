"""Adds what a row's notes mention and state to its description."""

import re
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

from loaders import notes
from loaders.catalogue.corrections import NONE, Correction, Corrections
from loaders.catalogue.description import (
    MOST_COMPARED,
    Credit,
    Description,
    Mention,
    Part,
    Relation,
    Title,
)
from loaders.catalogue.fields import Field, Fields, Value
from loaders.catalogue.lexicon import Lexicon
from loaders.contract import Report
from loaders.dates import Date
from loaders.names import name_key
from loaders.notes import LIKELY, Span, Type
from loaders.terms import Entry, Kind, Level
from ontology.namespaces import tkt

# Short notes recur, such as 虫損あり.
_NOTES_REMEMBERED = 1 << 12
_LONGEST_REMEMBERED = 100

_KINDS = {Type.PART: Kind.PART, Type.ROLE: Kind.ROLE, Type.TERM: Kind.TERM}


class NoteReader:
    def __init__(self, lexicon: Lexicon, people: Iterable[str]) -> None:
        """`people` are the names in the table's columns, which notes repeat."""
        self._lexicon = lexicon
        self._people = people
        self._reading = lru_cache(_NOTES_REMEMBERED)(self._read)

    @cached_property
    def _extractor(self) -> notes.Extractor:
        return notes.Extractor(self._lexicon.vocabulary, people=self._people)

    def annotate(
        self,
        book: Description,
        line: int | None,
        fields: Fields,
        corrections: Corrections,
        report: Report,
    ) -> None:
        for value in fields[Field.NOTE] + fields[Field.ABSTRACT]:
            read = self._reading if len(value.text) <= _LONGEST_REMEMBERED else self._read
            mentions, note = read(value, corrections.of_spans(book.key, value.column, value.text))
            book.mentions += mentions
            for mention in mentions:
                if isinstance(mention.meaning, Date):
                    for warning in mention.meaning.warnings:
                        report.warn(line, *warning)
            if note and any(note):
                book.stated = book.stated or _copy(book)
                _add_note(book, note)

    def _read(
        self, value: Value, corrections: Sequence[Correction]
    ) -> tuple[list[Mention], notes.Note | None]:
        cell = value.text
        # A column of colophons is read as a note that begins 奥書: would be.
        text = f"{value.kind}:{cell}" if value.kind else cell
        lead = len(text) - len(cell)
        spans: Sequence[Span] = self._extractor.spans(text)
        for correction in corrections:
            spans = self._corrected(text, spans, correction)
        spans = [self._completed(span) for span in spans]
        states = spans and value.field is Field.NOTE
        note = self._extractor.structure(text, spans) if states else None
        # To fill a place in a formula is evidence too.
        used = set(note.names()) if note else ()
        mentions = [
            Mention(
                value.column,
                span.start - lead,
                span.end - lead,
                span.text,
                span.type,
                span.date or span.term,
                max(span.confidence, LIKELY) if span in used else span.confidence,
                is_doubtful=span.confidence < LIKELY and span not in used,
            )
            for span in spans
            if span.start >= lead
        ]
        return mentions, note

    def _corrected(self, text: str, spans: Sequence[Span], correction: Correction) -> list[Span]:
        """The correction's words replace any span that they overlap."""
        kept: list[Span] = []
        waiting = deque(spans)
        last_date = None
        for match in re.finditer(re.escape(correction.text), text):
            start, end = match.span()
            while waiting and waiting[0].end <= start:
                kept.append(waiting.popleft())
                last_date = kept[-1].date or last_date
            # Saying which 春水 is meant must not cut the name out of 為永春水.
            is_within = waiting and waiting[0].start <= start and end <= waiting[0].end
            if correction.identity and is_within and waiting[0].text != correction.text:
                continue
            while waiting and waiting[0].start < end:
                waiting.popleft()
            if correction.type != NONE:
                type_ = Type(correction.type)
                waiting.appendleft(self._extractor.span(text, start, end, type_, after=last_date))
        return [*kept, *waiting]

    def _completed(self, span: Span) -> Span:
        # Notes are full of days and months with no year, which are no fault.
        if span.date and not (span.date.resolved or span.date.eras):
            return span._replace(date=span.date._replace(warnings=()))
        if span.type in _KINDS and not span.term:
            return span._replace(term=self._lexicon.entry(_KINDS[span.type], span.text))
        return span


def _copy(book: Description) -> Description:
    """With lists of its own for all that a note may add to."""
    return replace(
        book,
        credits=[*book.credits],
        terms=[*book.terms],
        other_titles=[*book.other_titles],
        parts=[*book.parts],
        relations=[*book.relations],
    )


def _add_note(book: Description, note: notes.Note) -> None:
    book.terms += note.terms
    for title in note.titles:
        book.other_titles.append(Title(title.name.text, (title.kind,) if title.kind else ()))
    for each in note.relations:
        book.relations.append(Relation(each.kind, each.title.text, _date(each.date), each.inverse))
    for part in note.parts:
        makers = tuple(_credit(each, None, (), None) for each in part.makers)
        place, name = (span.text if span else None for span in (part.place, part.title))
        book.add_part(Part(part.kind, makers, _date(part.date), place, name, part.terms))
    for event in note.events:
        _add_event(book, event)


def _add_event(book: Description, event: notes.Event) -> None:
    """A column's date and place stand; a note's are the book's only where it has none."""
    role, date = event.role, _date(event.date)
    places = tuple(each.text for each in event.places)
    for maker in event.makers:
        credit = book.as_credited(_credit(maker, role, places, date))
        if credit and not _repeats(credit, book.credits):
            book.credits.append(credit)
    if role and role.is_a(tkt.publisher, tkt.scribe):
        book.date = book.date or date
        book.places = book.places or places
    elif role and role.level is Level.WORK:
        book.work_date = book.work_date or date


def _repeats(credit: Credit, known: Sequence[Credit]) -> bool:
    """Whether it says less than the fields do: "owner", of one who is there a former owner."""
    if credit.date or credit.places:
        return False
    name = name_key(credit.name)
    roles = [r for each in known[:MOST_COMPARED] if name_key(each.name) == name for r in each.roles]
    return bool(roles) and all(any(each.is_a(role.node) for each in roles) for role in credit.roles)


def _credit(
    maker: notes.Maker, role: Entry | None, places: tuple[str, ...], date: Date | None
) -> Credit:
    return Credit(
        maker.name.text,
        tuple(maker.roles) or ((role,) if role else ()),
        # Of several places, none is known to be this maker's.
        places=(maker.place.text,) if maker.place else places if len(places) == 1 else (),
        date=date,
    )


def _date(span: Span | None) -> Date | None:
    return span.date if span and span.date and span.date.resolved else None
