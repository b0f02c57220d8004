"""What a note says, read from its entities: who made which part, when, and of which book."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from loaders.notes.clauses import Clause, clauses
from loaders.notes.makers import Maker, makers_in
from loaders.notes.spans import Span, Type
from loaders.terms import Entry, Kind, Level, Vocabulary
from ontology.namespaces import tkt
from ontology.nodes import Node


@dataclass(frozen=True)
class Event:
    """The writing, issuing, copying or owning of the book itself. `role.level` says of what."""

    role: Entry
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
_IMPLIED_ROLES = (
    ((tkt.PrintersColophon, tkt.publishersSeal), tkt.publisher),
    ((tkt.edition, tkt.laterImpression, tkt.earlyImpression), tkt.publisher),
    ((tkt.ownersSeal, tkt.redSeal, tkt.bookplate), tkt.formerOwner),
    ((tkt.autograph,), tkt.scribe),
)
#: Beside these, a date or a publisher is that of the book from which this one was made.
_OF_ANOTHER_BOOK = (tkt.exemplar, tkt.original, tkt.originalEdition, tkt.facsimile, tkt.transcript)

_OF = re.compile(r"[」』]?(?:\([^()]*\)|[^「『。]{0,6}?)(?:[のをとに]|より) ?")
_NAMED = re.compile(r"(?:に|は|として|して|し|され)?、? ?:? ?[「『]?")
_DENIED = re.compile("[はもがを]?(?:な[しいく]|無し?(?!\\w)|を?欠|ではな|に(?:は)?あらず)")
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
        spans = self._take_titles(spans, clause.marker)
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
            if not term.term or not _is_any(term.term, _DERIVED):
                continue
            for title in (span for span in spans if span.type is Type.TITLE):
                own = [
                    date
                    for date in dates
                    if (date.start < term.start) == (title.start < term.start)
                ]
                date = min(own, key=lambda date: abs(date.start - title.start), default=None)
                if title.end <= term.start and _OF.fullmatch(self.text, title.end, term.start):
                    renamed = (
                        term.term.is_a(tkt.retitledEdition) and self.text[term.start - 1] in "とに"
                    )
                    return Relation(term.term, title, date, inverse=renamed)
                if term.end <= title.start and _NAMED.fullmatch(self.text, term.end, title.start):
                    mutual = term.term.node in (tkt.boundTogether, tkt.printedTogether)
                    return Relation(term.term, title, date, inverse=not mutual)
        return None

    def _take_titles(self, spans: Sequence[Span], marker: str) -> list[Span]:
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
                elif marker == "叢":
                    self.titles.append(Title(self.vocabulary[tkt.SeriesTitle], span))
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
        makers = makers_in(self.text, spans)
        date = next((span for span in spans if span.type is Type.DATE), None)
        places = tuple(span for span in spans if span.type is Type.PLACE)
        kinds = self._parts(clause, spans, dated=bool(date))
        role = self._role(clause, spans, kinds)
        written = [kind for kind in kinds if _is_any(kind, _WRITTEN_PARTS)]
        # A publisher named on a cover issued the whole book, though a painter made only the cover.
        is_issued = role and role.level in (Level.MANIFESTATION, Level.ITEM)
        made = written or ([] if is_issued else kinds[:1])
        of_book = [maker for maker in makers if not made or self._made_book(clause, maker, spans)]
        own = [maker for maker in makers if maker not in of_book]
        if made and not own and not clause.is_imprint:
            # In 某編, 序 the compiler also wrote the preface.
            own = [replace(maker, roles=()) for maker in of_book if not _is_publisher(maker)]
        for kind in kinds:
            part = Part(kind, terms=tuple(terms) if len(kinds) == 1 and not is_issued else ())
            if kind in made:
                place = places[0] if places and not clause.is_imprint else None
                part = replace(part, makers=tuple(own), date=date, place=place)
            elif kind.is_a(tkt.PrintersColophon):
                part = replace(part, date=date)
            self.parts.append(part)
        if len(kinds) != 1 or is_issued:
            self.terms += terms
        if not any(_is_any(term, _OF_ANOTHER_BOOK) for term in terms):
            # In 明和7 (序) 刊 the date is the book's as well as its preface's.
            is_shared = not made or (
                is_issued and any(span.type is Type.ROLE for span in spans[-1:])
            )
            places = places if not made or clause.is_imprint else ()
            self.events += _events(of_book, role, places, date if is_shared else None)

    def _parts(self, clause: Clause, spans: Sequence[Span], *, dated: bool) -> list[Entry]:
        """Without those that are only cited, as in 書名は序による."""
        kinds = [
            span.term
            for span in spans
            if span.term and span.term.kind is Kind.PART
            if not _AS_SOURCE.match(self.text, span.end) or (dated and self.text[span.end] == ")")
        ]
        if not kinds and clause.marker == "奥":
            return [self.vocabulary[tkt.Colophon]]
        return list(dict.fromkeys(kinds))

    def _made_book(self, clause: Clause, maker: Maker, spans: Sequence[Span]) -> bool:
        """Whether someone named beside a part had a share in the book itself."""
        part = next((span for span in spans if span.type is Type.PART), None)
        is_before = bool(part and maker.name.end < part.start)
        return clause.is_imprint or _is_publisher(maker) or (is_before and bool(maker.roles))

    def _role(self, clause: Clause, spans: Sequence[Span], parts: Sequence[Entry]) -> Entry | None:
        """That of the clause's date and places, and of those who have none of their own."""
        if roles := [span.term for span in spans if span.type is Type.ROLE and span.term]:
            issuing = [role for role in roles if role.level is Level.MANIFESTATION]
            return min(issuing, key=lambda role: role.node != tkt.publisher, default=roles[0])
        words = [*parts, *(span.term for span in spans if span.type is Type.TERM and span.term)]
        implied = (role for kinds, role in _IMPLIED_ROLES for word in words if _is_any(word, kinds))
        default = tkt.publisher if clause.is_imprint else _ROLES_OF_MARKERS.get(clause.marker)
        is_sealed = any(word.node == tkt.seal for word in words)
        node = next(implied, tkt.formerOwner if is_sealed else default)
        return self.vocabulary[node] if node else None


def _events(
    makers: Sequence[Maker], role: Entry | None, places: tuple[Span, ...], date: Span | None
) -> Iterator[Event]:
    groups: dict[Entry, list[Maker]] = {role: []} if role and (date or places) else {}
    for maker in makers:
        if roles := maker.roles or ((role,) if role else ()):
            shares = role and role.is_a(tkt.publisher) and roles[0].is_a(tkt.publisher)
            group = role if role and shares else roles[0]
            groups.setdefault(group, []).append(replace(maker, roles=roles))
    for each, members in groups.items():
        is_main = each == role
        yield Event(each, tuple(members), places if is_main else (), date if is_main else None)


def _is_publisher(maker: Maker) -> bool:
    return any(role.is_a(tkt.publisher) for role in maker.roles)


def _is_any(entry: Entry, nodes: Sequence[Node]) -> bool:
    return any(map(entry.is_a, nodes))
