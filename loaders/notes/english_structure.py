"""What a note in English says of its book.

Such notes are prose about owners, pictures and other books, so only set phrases are read.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from loaders.notes.note import Event, Maker, Part, Title
from loaders.notes.spans import LIKELY, Span, Type
from loaders.terms import Entry, Kind, Level, Vocabulary
from ontology.namespaces import tkt

_LONGEST_DESCRIPTOR = 5
#: Wherever a note speaks of one of these, the copy has it.
_MARKS = (tkt.bookplate, tkt.annotation, tkt.foliation, tkt.wormed, tkt.waterDamage, tkt.rebound)
_OF_COPIES = (Level.MANIFESTATION, Level.ITEM)

_BREAK = re.compile(r"「[^「」]{0,300}」|([|\n;])|(?<![A-Z])(?<!\b[A-Z][a-z])(\.) (?=[A-Z])")
_LABEL = re.compile(r" *([A-Z][a-z]+(?: [a-z]+)?): ")
_OF_OTHER_BOOKS = ("Related resource", "Bibliography", "Reference", "References", "Cited in")
_DOUBT = re.compile(
    r"\b(?:no|not|without|lack\w*|missing|probabl[ey]|possibly|perhaps|may|might|likely"
    r"|[Pp]robably|[Pp]ossibly|Perhaps|No|Lack\w*|said to|thought to)\b"
)
# In "a letter written by", the maker is not the book's.
_OF_THE_BOOK = re.compile(
    r"(?:(?:[A-Z][a-z]+: )*|.*(?:, | and ))"
    r"(?:(?:Th(?:e|is) )?(?:[Mm]anuscript|[Cc]odex|[Bb]ook|[Vv]olume|[Cc]opy|[Tt]ext) (?:was )?)?"
)
_IS_MANUSCRIPT = re.compile(r"\b(?:Mss?\.|MS\b|[Mm]anuscript|[Cc]odex|Origin:|Script:|Hands?:)")
_TO_PLACE = re.compile(",? (?:in|at) ")
_TO_DATE = re.compile(r"(?:, [A-Z][a-z]+)?,? (?:(?:in|on) )?")
_DATED = re.compile(",? (?:is )?dated ")


def facts(
    text: str, spans: Sequence[Span], vocabulary: Vocabulary
) -> Iterator[Event | Part | Title | Entry]:
    """`text` is in the form that `plain` gives."""
    is_manuscript = bool(_IS_MANUSCRIPT.search(text))
    for start, end, label, within in _sentences(text, spans):
        if label in _OF_OTHER_BOOKS:
            continue
        doubt = _DOUBT.search(text, start, end)
        is_descriptor = not label and text.count(" ", start, end) < _LONGEST_DESCRIPTOR
        for index, span in enumerate(within):
            following = within[index + 1 : index + 5]
            if not (term := span.term) or (doubt and doubt.start() < span.start):
                continue
            if span.type is Type.TERM and (is_descriptor or term.node in _MARKS):
                yield term
            elif span.type is Type.PART:
                yield from _part(text, span, term, following)
            elif span.type is Type.ROLE and (
                term.level in _OF_COPIES
                or _OF_THE_BOOK.fullmatch(text[start : span.start].lstrip())
            ):
                copies = is_manuscript and span.text.lower() == "written by"
                yield from _event(text, vocabulary[tkt.scribe] if copies else term, span, following)


def _sentences(text: str, spans: Sequence[Span]) -> Iterator[tuple[int, int, str, Sequence[Span]]]:
    """Each with the label in force, such as `Provenance`. What is quoted is left out."""
    starts = [span.start for span in spans]
    start, label = 0, ""
    within: list[Span] = []
    at = 0
    for match in (*_BREAK.finditer(text), None):
        end = match.start() if match else len(text)
        within += spans[bisect_left(starts, at) : bisect_left(starts, end)]
        at = match.end() if match else end
        if match and not match.lastindex:
            within += [
                each for each in spans[bisect_left(starts, end) :][:1] if _is_title(each, at)
            ]
            continue
        if labelled := _LABEL.match(text, start, end):
            label = labelled[1]
        yield start, end, label, within
        start, within = at, []
        label = "" if match and match[1] in ("|", "\n") else label


def _is_title(span: Span, before: int) -> bool:
    return span.type is Type.TITLE and span.start < before


def _part(text: str, span: Span, kind: Entry, following: Sequence[Span]) -> Iterator[Part | Title]:
    after = following[0] if following else None
    if kind.kind is Kind.TITLE:
        yield from [Title(kind, after)] if after and after.type is Type.TITLE else []
    else:
        is_dated = after and after.date and _DATED.fullmatch(text, span.end, after.start)
        yield Part(kind, date=after if is_dated else None)


def _event(text: str, role: Entry, phrase: Span, following: Sequence[Span]) -> Iterator[Event]:
    name, *rest = following or (phrase,)
    if name.type is not Type.PERSON or name.start > phrase.end + len(" the "):
        return
    if name.confidence < LIKELY or text.startswith(" (?)", name.end):
        return
    place = date = None
    end = name.end
    for span in rest:
        if span.type is Type.PLACE and not place and _TO_PLACE.fullmatch(text, end, span.start):
            place = span
        elif span.date and not date and _TO_DATE.fullmatch(text, end, span.start):
            date = span
        else:
            break
        end = span.end
    # After a name and a comma, a span of years is that of a life.
    if date and text[name.end : date.start] == ", " and text.startswith("-", date.start + 4):
        date = None
    yield Event(role, (Maker(name, (role,)),), (place,) if place else (), date)
