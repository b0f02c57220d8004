"""What a note says, read from its entities: who made which part, when, and of which book."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from loaders.notes.clauses import Clause, clauses
from loaders.notes.makers import Maker, makers_in
from loaders.notes.spans import Span, Type
from loaders.terms import Entry, Kind, Level, Vocabulary
from ontology.namespaces import tkt


@dataclass(frozen=True)
class Event:
    """The writing, issuing, copying or owning of the book itself. `role.level` says of what."""

    role: Entry | None
    makers: tuple[Maker, ...] = ()
    places: tuple[Span, ...] = ()
    date: Span | None = None


@dataclass(frozen=True)
class Title:
    kind: Entry | None
    name: Span


@dataclass(frozen=True)
class Part:
    kind: Entry
    makers: tuple[Maker, ...] = ()
    date: Span | None = None
    place: Span | None = None
    #: Its kind is `Vocabulary.title_on(kind)`.
    title: Span | None = None
    terms: tuple[Entry, ...] = ()


@dataclass(frozen=True)
class Relation:
    """This book is a `kind` (a retitled edition, say) of the book called `title`."""

    kind: Entry
    title: Span
    #: The other book's.
    date: Span | None = None
    #: Whether it is the other book that is a `kind` of this one.
    inverse: bool = False


@dataclass(frozen=True)
class Note:
    events: tuple[Event, ...] = ()
    parts: tuple[Part, ...] = ()
    #: Of the book. A title that a part bears is on the part.
    titles: tuple[Title, ...] = ()
    relations: tuple[Relation, ...] = ()
    terms: tuple[Entry, ...] = ()


_DERIVED = (
    *(tkt.retitledEdition, tkt.laterEdition, tkt.laterImpression, tkt.revisedEdition),
    *(tkt.enlargedEdition, tkt.alteredEdition, tkt.abridgement, tkt.sequel, tkt.facsimile),
    *(tkt.variantEdition, tkt.sameBlocks, tkt.transcript, tkt.tracedCopy, tkt.offprint),
    *(tkt.boundTogether, tkt.printedTogether),
)
_WRITTEN_PARTS = (tkt.Preface, tkt.Postscript, tkt.Colophon, tkt.Inscription, tkt.Epigraph)
_ROLES_OF_MARKERS = {"版": tkt.publisher, "写": tkt.scribe, "伝": tkt.formerOwner}
_PARTS_OF_MARKERS = {"奥": tkt.Colophon}

_OF = re.compile(r"[」』]?(?:\([^()]*\)|[^「『。]{0,6}?)(?:[のノをヲとト]|より) ?")
_NAMED = re.compile(r"(に|ニ|は|として|して|し|され)?、? ?:? ?[「『]?")
_DENIED = re.compile("[はもがをハ]?(?:な[しいく]|ナシ|無|を?欠|ではな|に(?:は)?あらず)")
_AS_SOURCE = re.compile(r"\)|等?(?:によ|に拠|より|から)")
_BEARS = re.compile(r"(?:\([^()]*\))?等?(?:の(?:書名|題名?|タイトル))? ?[:はに]?は?、? ?[「『\[]?")
_TAKEN_FROM = re.compile("[」』]は")
_TITLE_LABEL = re.compile(r"(\w{0,4}?(?:書名|タイトル)|別名|一名) ?[:は] ?[「『\[]?$")


def read_structure(text: str, spans: Sequence[Span], vocabulary: Vocabulary) -> Note:
    reader = _Reader(text, vocabulary)
    for clause in clauses(text, spans):
        reader.read(clause)
    return Note(
        tuple(reader.events),
        tuple(reader.parts),
        tuple(reader.titles),
        tuple(reader.relations),
        tuple(dict.fromkeys(reader.terms)),
    )


@dataclass
class _Reader:
    text: str
    vocabulary: Vocabulary
    events: list[Event] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    titles: list[Title] = field(default_factory=list)
    relations: list[Relation] = field(default_factory=list)
    terms: list[Entry] = field(default_factory=list)

    def read(self, clause: Clause) -> None:
        spans = [span for span in clause.spans if not self._is_denied(span)]
        if relation := self._relation(spans):
            # Its dates and names are those of the other book.
            self.relations.append(relation)
            self.terms += [] if relation.inverse else [relation.kind]
            return
        spans = self._take_titles(spans)
        types = {span.type for span in spans}
        if not clause.is_prose:
            self._read_formula(clause, spans)
        elif Type.TITLE not in types and types & {Type.PERSON, Type.DATE}:
            # Prose speaks of other books too, and a term in it may describe any of them.
            self._read_formula(clause, [span for span in spans if span.type is not Type.TERM])

    def _is_denied(self, span: Span) -> bool:
        return span.type in (Type.PART, Type.TERM) and bool(_DENIED.match(self.text, span.end))

    def _relation(self, spans: Sequence[Span]) -> Relation | None:
        dates = [span for span in spans if span.type is Type.DATE]
        for term in spans:
            if not term.term or not any(map(term.term.is_a, _DERIVED)):
                continue
            for title in (span for span in spans if span.type is Type.TITLE):
                own = [
                    date
                    for date in dates
                    if (date.start < term.start) == (title.start < term.start)
                ]
                date = min(own, key=lambda date: abs(date.start - title.start), default=None)
                if title.end <= term.start and _OF.fullmatch(self.text, title.end, term.start):
                    return Relation(term.term, title, date)
                if term.end <= title.start and _NAMED.fullmatch(self.text, term.end, title.start):
                    mutual = term.term.node in (tkt.boundTogether, tkt.printedTogether)
                    return Relation(term.term, title, date, inverse=not mutual)
        return None

    def _take_titles(self, spans: Sequence[Span]) -> list[Span]:
        """Notes the titles that are said to be this book's, and returns the other spans."""
        taken: set[Span] = set()
        bearer = previous = None
        for span in spans:
            if span.type is Type.TITLE:
                if not (
                    previous
                    and re.fullmatch("[」』, 、・「『]*", self.text[previous.end : span.start])
                ):
                    bearer = self._bearer(span, spans)
                previous = span
                if bearer and bearer.term and bearer.term.kind is Kind.PART:
                    self.parts.append(Part(bearer.term, title=span))
                elif bearer:
                    self.titles.append(Title(bearer.term, span))
                elif label := _TITLE_LABEL.search(self.text, max(0, span.start - 12), span.start):
                    self.titles.append(Title(self.vocabulary.find(Kind.TITLE, label[1]), span))
                taken.update([bearer] if bearer else [])
        return [span for span in spans if span not in taken]

    def _bearer(self, title: Span, spans: Sequence[Span]) -> Span | None:
        for part in (span for span in spans if span.type is Type.PART):
            if part.end <= title.start and _BEARS.fullmatch(self.text, part.end, title.start):
                return part
            if _TAKEN_FROM.fullmatch(self.text, title.end, part.start):
                return part
        return None

    def _read_formula(self, clause: Clause, spans: Sequence[Span]) -> None:
        """The terse style of catalogues, in which all that a clause names belongs together."""
        terms = [span.term for span in spans if span.type is Type.TERM and span.term]
        parts = [span for span in spans if span.term and span.term.kind is Kind.PART]
        subjects = [part for part in parts if not _AS_SOURCE.match(self.text, part.end)]
        imprint = any(part.term and part.term.is_a(tkt.PrintersColophon) for part in parts)
        makers = makers_in(self.text, spans)
        date = next((span for span in spans if span.type is Type.DATE), None)
        places = tuple(span for span in spans if span.type is Type.PLACE)
        role = self._role(clause, spans, imprint=imprint)
        kinds = [part.term for part in subjects if part.term]
        if not kinds and clause.marker in _PARTS_OF_MARKERS:
            kinds = [self.vocabulary[_PARTS_OF_MARKERS[clause.marker]]]
        written = [kind for kind in kinds if any(map(kind.is_a, _WRITTEN_PARTS))]
        # The publisher named on a cover issued the book, and not just its cover.
        issued = role and role.level in (Level.MANIFESTATION, Level.ITEM) and not written
        for kind in kinds:
            if kind in written or (len(kinds) == 1 and not issued):
                own = tuple(maker for maker in makers if not _is_publisher(maker))
                part = Part(kind, own, date, next(iter(places), None))
            else:
                part = Part(kind, date=date if kind.is_a(tkt.PrintersColophon) else None)
            self.parts.append(replace(part, terms=tuple(terms)) if len(kinds) == 1 else part)
        if len(kinds) != 1 or imprint:
            self.terms += terms
        if issued or not kinds:
            self.events += _events(makers, role, places, date)
        else:
            # In 某編, 序 the writer of the preface also made the book.
            last = subjects[-1].start if subjects else 0
            listed = [each for each in makers if _is_publisher(each) or each.name.end < last]
            self.events += _events(listed, None, (), None)

    def _role(self, clause: Clause, spans: Sequence[Span], *, imprint: bool) -> Entry | None:
        """That of the clause's date and places, and of those who have none of their own."""
        roles = [span.term for span in spans if span.type is Type.ROLE and span.term]
        if roles:
            return next((role for role in roles if role.level is Level.MANIFESTATION), roles[0])
        terms = [span.term for span in spans if span.type is Type.TERM and span.term]
        if any(term.is_a(tkt.seal) and not term.is_a(tkt.publishersSeal) for term in terms):
            return self.vocabulary[tkt.formerOwner]
        if node := _ROLES_OF_MARKERS.get(clause.marker):
            return self.vocabulary[node]
        if any(term.is_a(tkt.originalEdition) for term in terms):
            return None
        reissued = any(
            term.is_a(tkt.laterEdition) or term.is_a(tkt.laterImpression) for term in terms
        )
        return self.vocabulary[tkt.publisher] if imprint or reissued or clause.is_imprint else None


def _events(
    makers: Sequence[Maker], role: Entry | None, places: tuple[Span, ...], date: Span | None
) -> Iterator[Event]:
    by_role: dict[Entry, list[Maker]] = {role: []} if role and (date or places) else {}
    for maker in makers:
        if roles := maker.roles or ((role,) if role else ()):
            by_role.setdefault(roles[0], []).append(replace(maker, roles=roles))
    for each, group in by_role.items():
        yield Event(each, tuple(group), *((places, date) if each == role else ()))


def _is_publisher(maker: Maker) -> bool:
    return any(role.is_a(tkt.publisher) for role in maker.roles)
