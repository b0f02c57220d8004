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

_BREAK = re.compile(
    r"「[^「」]{0,300}」|([|\n;])|(?<![A-Z])(?<!\b[A-Z][a-z])(?<!Mrs|Rev)(\.) (?=[A-Z])"
)
_LABEL = re.compile(r" *([A-Z][a-z]+(?: [a-z]+)?): ")
_OF_OTHER_BOOKS = ("Related resource", "Bibliography", "Reference", "References", "Cited in")
_DOUBT = re.compile(
    r"\b(?:no|not|without|lack\w*|missing|probabl[ey]|possibly|perhaps|may|might|likely"
    r"|[Pp]robably|[Pp]ossibly|Perhaps|No|Lack\w*"
    r"|[Pp]resum\w+|[Aa]pparently|believed|said to|thought to)\b"
)
# In "a letter written by", the maker is not the book's.
_OF_THE_BOOK = re.compile(
    r"(?:(?:[A-Z][a-z]+: )*|.{0,200} and )"
    r"(?:(?:Th(?:e|is) )?(?:[Mm]anuscript|[Cc]odex|[Bb]ook|[Vv]olume|[Cc]opy|[Tt]ext) (?:was )?)?"
)
_IS_MANUSCRIPT = re.compile(r"\b(?:Mss?\.|MS\b|[Mm]anuscript|[Cc]odex|Origin:|Script:|Hands?:)")
_TO_NAME = re.compile("(?::| [^;]{1,80} by)? (?:the )?")
_TO_PLACE = re.compile(",? (?:in|at) ")
_TO_DATE = re.compile(r"(?:, [A-Z][a-z]+)?,? (?:(?:in|on) )?")
# A gift or a purchase may be dated after other words: from Sotheby's in 1948.
_TO_LATER_DATE = re.compile(
    r"(?:(?!ed |who|which| and )[^;「]){0,90} "
    r"(?:in|on) (?:(?:\d\d? )?[A-Z][a-z]+,? )?"
)
_WRITTEN = re.compile(
    r" ?(?:[A-Z][a-z]+: )?(?:Written|Copied)(?: in(?: the)?(?: [A-Z][\w-]+,?)+)? (?:in |on )?"
)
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
        date = next((span for span in within if span.date), None)
        if date and is_manuscript and _WRITTEN.fullmatch(text, start, date.start):
            yield Event(vocabulary[tkt.scribe], date=date)
        for index, span in enumerate(within):
            following = within[index + 1 : index + 9]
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
                copies = is_manuscript and span.text.lower().startswith("written")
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
    elif not text.startswith(" cop", span.end):
        is_dated = after and after.date and _DATED.fullmatch(text, span.end, after.start)
        yield Part(kind, date=after if is_dated else None)


def _event(text: str, role: Entry, phrase: Span, following: Sequence[Span]) -> Iterator[Event]:
    at = next((n for n, each in enumerate(following) if each.type is Type.PERSON), None)
    if at is None or not _TO_NAME.fullmatch(text, phrase.end, following[at].start):
        return
    names, rest = [following[at]], following[at + 1 :]
    if rest and rest[0].type is Type.PERSON and text[names[0].end : rest[0].start] == " and ":
        names, rest = [*names, rest[0]], rest[1:]
    # Between a verb and its "by", as in "written in Rome in 1462 by".
    given = [each for each in following[:at] if text.endswith(("in ", "on ", "at "), 0, each.start)]
    end = names[-1].end
    for span in rest:
        gap = _TO_PLACE if span.type is Type.PLACE else _TO_DATE
        if not gap.fullmatch(text, end, span.start):
            break
        # After a name and a comma, a span of years is that of a life.
        if not (text[end : span.start] == ", " and text.startswith("-", span.start + 4)):
            given.append(span)
        end = span.end
    if role.is_a(tkt.donor, tkt.purchaser):
        given += [x for x in rest if x.date and _TO_LATER_DATE.fullmatch(text, end, x.start)]
    makers = tuple(
        Maker(name, (role,))
        for name in names
        if name.confidence >= LIKELY and not text.startswith(" (?)", name.end)
    )
    if makers:
        places = tuple(each for each in given if each.type is Type.PLACE)[:1]
        yield Event(role, makers, places, next((each for each in given if each.date), None))
