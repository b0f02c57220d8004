"""Reads what a note says from its entities: its titles, and how its book relates to others."""

import re
from collections.abc import Iterator, Sequence

from loaders.notes import english_structure
from loaders.notes.clauses import Clause, clauses
from loaders.notes.lexicon import LETTER
from loaders.notes.note import Event, Note, Part, Relation, Title
from loaders.notes.production import Production
from loaders.notes.spans import LIKELY, PLAUSIBLE, Span, Type
from loaders.terms import Entry, Kind, Vocabulary
from ontology.namespaces import tkt

_MUTUAL = (tkt.boundTogether, tkt.printedTogether, tkt.variantEdition, tkt.sameBlocks)
_DERIVED = (
    *(tkt.retitledEdition, tkt.laterEdition, tkt.laterImpression, tkt.revisedEdition),
    *(tkt.enlargedEdition, tkt.alteredEdition, tkt.abridgement, tkt.sequel, tkt.facsimile),
    *(tkt.transcript, tkt.tracedCopy, tkt.offprint),
)
_NAMES = (Type.PERSON, Type.PLACE)

# Between a title and a term, and between a term and a title.
_TITLE_TO_TERM = re.compile(r"[」』]?(?:\([^()]*\)|[^「『]{0,6}?)(?:[のをとに]|より) ?").fullmatch
_TERM_TO_TITLE = re.compile("(?:に|は|として|して|し|され)?、? ?:? ?[「『]?").fullmatch
_DENIED = re.compile(r"[はもがを]?(?:な[しいく]|無し?(?!\w)|欠|ではな|には?あらず)").match
_NAMES_ITS_TITLE = re.compile(
    r"(?: ?\([^()]*\))?等?の(?:書名|題名?|タイトル) ?[:は]、? ?[「『\[]?"
).fullmatch
_BEARS = re.compile(r"(?: ?\([^()]*\))? ?[:はに]?は?、? ?[「『\[]?").fullmatch
_TAKEN_FROM = re.compile("[」』][はと]").fullmatch
_NEXT_TITLE = re.compile("[」』, 、・「『]*").fullmatch
_TITLE_LABEL = re.compile(r"(\w{0,4}?(?:書名|タイトル)|別名|一名) ?[:は]? ?[「『\[]?$").search
_LATIN = re.compile("[a-z]").findall
_JAPANESE = re.compile(f"[{LETTER}]").findall


def read_structure(text: str, spans: Sequence[Span], vocabulary: Vocabulary) -> Note:
    """`text` is in the form that `plain` gives."""
    if len(_LATIN(text)) > 4 * len(_JAPANESE(text)):
        facts: list[object] = [*english_structure.facts(text, spans, vocabulary)]
    else:
        facts = [fact for each in clauses(text, spans) for fact in _facts(text, each, vocabulary)]
    return Note(
        tuple(fact for fact in facts if isinstance(fact, Event)),
        tuple(fact for fact in facts if isinstance(fact, Part)),
        tuple(fact for fact in facts if isinstance(fact, Title)),
        tuple(fact for fact in facts if isinstance(fact, Relation)),
        tuple(dict.fromkeys(fact for fact in facts if isinstance(fact, Entry))),
    )


def _facts(
    text: str, clause: Clause, vocabulary: Vocabulary
) -> Iterator[Event | Part | Title | Relation | Entry]:
    spans = [span for span in clause.spans if not (span.term and _DENIED(text, span.end))]
    if relation := _relation(text, spans):
        # The clause's dates and names are those of the other book.
        yield relation
        yield from () if relation.inverse else (relation.kind,)
        return
    titles = [span for span in spans if span.type is Type.TITLE]
    bearers: list[Span | None] = []
    for previous, title in zip((None, *titles), titles, strict=False):
        is_listed = previous and _NEXT_TITLE(text, previous.end, title.start)
        bearers.append(bearers[-1] if is_listed else _bearer(text, title, spans, vocabulary))
        yield from _title(text, title, bearers[-1], clause.marker, vocabulary)
    # A guess makes no statement.
    least = LIKELY if clause.is_prose else PLAUSIBLE
    rest = [span for span in spans if span not in bearers]
    guesses = [span for span in rest if span.type in _NAMES and span.confidence < least]
    rest = [span for span in rest if span not in guesses and not _is_role_of(span, guesses)]
    if rest and not (clause.is_prose and titles):
        yield from Production(text, clause, rest, vocabulary).facts()


def _is_role_of(span: Span, guesses: Sequence[Span]) -> bool:
    """If 難波橋上退 is nobody, the 蔵 after it is no role."""
    is_short = span.type is Type.ROLE and len(span.text) == 1
    return is_short and any(each.end == span.start for each in guesses if each.type is Type.PERSON)


def _relation(text: str, spans: Sequence[Span]) -> Relation | None:
    for span in spans:
        if not (kind := span.term) or not kind.is_a(*_DERIVED, *_MUTUAL):
            continue
        for title in (each for each in spans if each.type is Type.TITLE):
            if title.end <= span.start and _TITLE_TO_TERM(text, title.end, span.start):
                # 「某」と改題 gives the new title, and 「某」の改題 the old.
                inverse = kind.is_a(tkt.retitledEdition) and text[span.start - 1] in "とに"
            elif span.end <= title.start and _TERM_TO_TITLE(text, span.end, title.start):
                inverse = not kind.is_a(*_MUTUAL)
            else:
                continue
            return Relation(kind, title, _date_of(title, span, spans), inverse)
    return None


def _date_of(title: Span, term: Span, spans: Sequence[Span]) -> Span | None:
    """The nearest that is on the title's side of the term."""
    dates = [
        span
        for span in spans
        if span.type is Type.DATE and (span.start < term.start) == (title.start < term.start)
    ]
    return min(dates, key=lambda date: abs(date.start - title.start), default=None)


def _bearer(text: str, title: Span, spans: Sequence[Span], vocabulary: Vocabulary) -> Span | None:
    """The part on which a title is said to stand, or the word for its kind."""
    for span in spans:
        if not (span.type is Type.PART and span.term):
            continue
        if span.end <= title.start and _NAMES_ITS_TITLE(text, span.end, title.start):
            return span
        # What a table of contents has are the titles of chapters.
        may_bear = span.term.kind is Kind.TITLE or (
            vocabulary.title_on(span.term) and not span.term.is_a(tkt.TableOfContents)
        )
        if may_bear and (
            _BEARS(text, span.end, title.start) or _TAKEN_FROM(text, title.end, span.start)
        ):
            return span
    return None


def _title(
    text: str, title: Span, bearer: Span | None, marker: str, vocabulary: Vocabulary
) -> Iterator[Part | Title]:
    """Nothing, where the title is not said to be this book's."""
    if bearer and bearer.term:
        is_part = bearer.term.kind is Kind.PART
        yield Part(bearer.term, title=title) if is_part else Title(bearer.term, title)
    elif label := _TITLE_LABEL(text, max(0, title.start - 12), title.start):
        # 本体の書名 is that of the album in which a sheet lies.
        if not label[1].endswith("本体の書名"):
            yield Title(vocabulary.find(Kind.TITLE, label[1]), title)
    elif marker == "叢":
        yield Title(vocabulary[tkt.SeriesTitle], title)
