"""Who made a book and its parts, and what its notes mention, as triples."""

from collections.abc import Iterable
from functools import cache, lru_cache

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.corrections import PERSON, PLACE
from loaders.catalogue.description import Credit, Description, Mention, Part, Relation, Title
from loaders.catalogue.things import Things, reading
from loaders.catalogue.wemi import Wemi
from loaders.dates import Date
from loaders.names import Named, display_name, name_key
from loaders.terms import Entry, Level, Vocabulary
from ontology.minting import child, digest
from ontology.namespaces import dcndl, rdf, rdfs, tk, tkt, xsd
from ontology.nodes import Node, Triple, boolean, integer, literal, typed

# Terms of these kinds hold for a whole edition; the rest, of binding and condition, for one copy.
_OF_EDITIONS = (
    *(tkt.manuscript, tkt.printedBook, tkt.edition, tkt.retitledEdition),
    *(tkt.earlyImpression, tkt.laterImpression, tkt.illustrated),
)
#: The statements that a note can make.
_EXTRACTABLE = frozenset(
    (
        *(tk.creator, tk.publisher, tk.contribution, tk.agent, tk.role, tk.date, tk.place),
        *(tk.term, tk.hasPart, tk.hasTitle, tk.retitles, tk.derivedFrom),
    )
)


def credited_to(chain: Wemi, role: Entry) -> tuple[Node, Node | None]:
    """What one who has a role had a share in, and any property that leads from that to them."""
    if role.level is Level.WORK:
        return chain.work, tk.creator
    if role.level is Level.EXPRESSION:
        return chain.expression, tk.creator
    if role.level is Level.ITEM:
        return chain.copy, None
    if chain.manifestation and role.is_a(tkt.publisher):
        return chain.edition, tk.publisher
    return chain.edition, tk.creator if role.is_a(tkt.scribe) else None


def contribution_triples(
    bearer: Node, agent: Node, name: str, role: Entry | None, *, doubtful: bool = False
) -> Named:
    key, label = _key_and_label(agent, name, role.label if role else "")
    node = child(bearer, "by", key)
    triples = [
        (bearer, tk.contribution, node),
        (node, rdf.type, tk.Contribution),
        (node, rdfs.label, label),
        (node, tk.agent, agent),
    ]
    if role:
        triples.append((node, tk.role, role.node))
    if doubtful:
        triples.append((node, tk.attributed, boolean(True)))
    return Named(node, triples)


def title_triples(bearer: Node, title: Title, kinds: Iterable[Node]) -> list[Triple]:
    node = child(bearer, "title", digest(title.text, length=8))
    return [
        (bearer, tk.hasTitle, node),
        (node, rdfs.label, literal(title.text)),
        *[(node, rdf.type, kind) for kind in tuple(kinds) or (tk.Title,)],
        *[(node, dcndl.transcription, reading(each)) for each in title.readings],
    ]


class ContributionWriter:
    """States all that either a field or a note may say of one book."""

    def __init__(
        self, book: Description, chain: Wemi, things: Things, vocabulary: Vocabulary
    ) -> None:
        self._book = book
        self._chain = chain
        self._edition = chain.edition
        self._things = things
        self._vocabulary = vocabulary
        self._triples: list[Triple] = []
        #: That of any name that is met for the first time.
        self._basis = tk.stated
        self._named: dict[Credit | str, Node] = {}

    def triples(self) -> list[Triple]:
        book = self._book
        self._describe(book.stated or book)
        self._basis = tk.extracted
        if book.stated:
            # What the book has only with its notes is what they gave.
            stated, self._triples = {(s, o) for s, _, o in self._triples}, []
            self._describe(book)
            self._triples += [
                (s, tk.extractedValue, o)
                for s, p, o in self._triples
                if p in _EXTRACTABLE and (s, o) not in stated
            ]
        for mention in book.mentions:
            self._mention(mention)
        return self._triples

    def _describe(self, book: Description) -> None:
        chain, edition = self._chain, self._edition
        if chain.manifestation:
            for term in book.terms:
                bearer = edition if term.is_a(*_OF_EDITIONS) else chain.copy
                self._triples.append((bearer, tk.term, self._things.word(term)))
            for part in book.parts:
                self._part(part)
            for relation in book.relations:
                self._relation(relation)
        self._when_and_where(chain.work, book.work_date)
        self._when_and_where(edition, book.date, book.places)
        for place, mark in book.place_marks:
            self._triples.append((edition, mark, self._place(place)))
        for title in book.other_titles:
            self._title(edition, title)
        for credit in book.credits:
            self._credit(credit)

    def _agent(self, credit: Credit) -> Node:
        if credit not in self._named:
            self._named[credit] = self._things.agent(credit, self._book.key, self._basis)
        return self._named[credit]

    def _place(self, name: str) -> Node:
        if name not in self._named:
            key, abroad = self._book.key, self._book.is_continental
            self._named[name] = self._things.place(name, key, self._basis, abroad=abroad)
        return self._named[name]

    def _when_and_where(self, node: Node, date: Date | None, places: Iterable[str] = ()) -> None:
        if date:
            self._triples.append((node, tk.date, self._things.date(date)))
        for place in places:
            self._triples.append((node, tk.place, self._place(place)))

    def _title(self, bearer: Node, title: Title) -> None:
        self._triples += title_triples(bearer, title, map(self._things.word, title.kinds))

    def _credit(self, credit: Credit) -> None:
        chain = self._chain
        if not credit.roles:
            # The canon's lists name translators and authors alike.
            bearer = chain.expression if self._book.canon_number else chain.work
            self._contribution(bearer, tk.creator, credit, None)
        for role in credit.roles:
            # Who wrote out a book that was not printed is its scribe.
            copies = role.node == tkt.calligrapher and not self._book.is_printed
            done = self._vocabulary[tkt.scribe] if copies else role
            self._contribution(*credited_to(chain, done), credit, done)

    def _contribution(
        self, bearer: Node, predicate: Node | None, credit: Credit, role: Entry | None
    ) -> None:
        agent, triples = self._agent(credit), self._triples
        if predicate:
            triples.append((bearer, predicate, agent))
        if credit.life and not credit.authority:
            name = credit.name.removesuffix(credit.life).rstrip(", ")
            triples.append((bearer, tk.creditedAs, literal(f"{name}, {credit.life}")))
        if credit.supplied:
            triples.append((bearer, tk.suppliedValue, agent))
        if role or credit.places or credit.date or credit.doubtful:
            share = contribution_triples(bearer, agent, credit.name, role, doubtful=credit.doubtful)
            triples += share.triples
            if role:
                self._things.word(role)
            self._when_and_where(share.node, credit.date, credit.places)

    def _part(self, part: Part) -> None:
        makers = sorted(name_key(each.name) for each in part.makers)
        marks = makers or [part.date.wording if part.date else "", part.title or ""]
        node = child(self._edition, "part", digest(part.kind.label, *marks, length=8))
        self._triples += (
            (self._edition, tk.hasPart, node),
            (node, rdf.type, self._things.word(part.kind)),
            (node, rdfs.label, literal(f"{self._book.name} {part.kind.label}")),
            *[(node, tk.term, self._things.word(term)) for term in part.terms],
        )
        self._when_and_where(node, part.date, [part.place] if part.place else ())
        for maker in part.makers:
            for role in maker.roles or (None,):
                makes = not role or role.level is not Level.ITEM
                self._contribution(node, tk.creator if makes else None, maker, role)
        if part.title:
            kind = self._vocabulary.title_on(part.kind)
            self._title(node, Title(part.title, (kind,) if kind else ()))

    def _relation(self, relation: Relation) -> None:
        """The other book is known only by this note, as a title alone identifies nothing."""
        other = child(self._edition, "cited", digest(relation.title, length=8))
        later, earlier = (other, self._edition) if relation.inverse else (self._edition, other)
        predicate = tk.retitles if relation.kind.is_a(tkt.retitledEdition) else tk.derivedFrom
        self._triples += (
            (other, rdf.type, tk.Manifestation),
            (other, rdfs.label, literal(relation.title)),
            (later, predicate, earlier),
            (later, tk.term, self._things.word(relation.kind)),
        )
        self._when_and_where(other, relation.date)

    def _mention(self, mention: Mention) -> None:
        record, column = self._chain.record, self._things.column(mention.column)
        name = column[:-1].rpartition("/")[2]
        node = child(record, "mention", name, f"{mention.start}-{mention.end}")
        self._triples += (
            (node, rdf.type, tk.Mention),
            (node, tk.inRecord, record),
            (node, tk.inColumn, column),
            (node, tk.start, integer(mention.start)),
            (node, tk.end, integer(mention.end)),
            (node, tk.content, literal(mention.text)),
            (node, tk.confidence, _decimal(mention.confidence)),
            (node, *self._mentioned(mention)),
        )

    def _mentioned(self, mention: Mention) -> tuple[Node, Node]:
        book, things = self._book, self._things
        if isinstance(mention.meaning, Date):
            return tk.mentions, things.date(mention.meaning)
        if mention.meaning:
            return tk.mentions, things.word(mention.meaning)
        if mention.type not in (PERSON, PLACE):
            return tk.mentions, things.title(mention.text)
        credit = book.as_credited(Credit(mention.text)) if mention.type == PERSON else None
        if mention.is_doubtful or (mention.type == PERSON and not credit):
            return tk.possiblyMentions, things.candidate(mention.type, mention.text)
        return tk.mentions, self._agent(credit) if credit else self._place(mention.text)


@cache
def _decimal(number: float) -> Node:
    return typed(f"{number:g}", xsd.decimal)


@lru_cache(REMEMBERED)
def _key_and_label(agent: Node, name: str, role: str) -> tuple[str, Node]:
    """Those of a contribution."""
    key = digest(agent[:-1].rpartition("/id/agent/")[2], role, length=8)
    return key, literal(f"{display_name(name)} {role}" if role else display_name(name))
