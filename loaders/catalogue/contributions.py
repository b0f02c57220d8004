"""Who made a book and its parts, and what its notes mention, as triples."""

from collections.abc import Iterable
from functools import lru_cache

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.corrections import PERSON, PLACE
from loaders.catalogue.description import Credit, Description, Mention, Part, Relation, Title
from loaders.catalogue.things import Things, reading
from loaders.catalogue.wemi import Wemi
from loaders.dates import Date
from loaders.names import display_name, name_key
from loaders.terms import Entry, Level, Vocabulary
from ontology.minting import child, digest
from ontology.namespaces import dcndl, rdf, rdfs, tk, tkt
from ontology.nodes import Node, Triple, boolean, integer, literal

# Terms of these kinds hold for a whole edition; the rest, of binding and condition, for one copy.
_OF_EDITIONS = (
    *(tkt.manuscript, tkt.printedBook, tkt.edition, tkt.retitledEdition),
    *(tkt.earlyImpression, tkt.laterImpression, tkt.illustrated),
)


class ContributionWriter:
    """States all that either a column or a note may say of one book."""

    def __init__(
        self, book: Description, chain: Wemi, things: Things, vocabulary: Vocabulary
    ) -> None:
        self._book = book
        self._chain = chain
        self._edition = chain.edition
        self._copy = chain.copy
        self._things = things
        self._vocabulary = vocabulary
        self._triples: list[Triple] = []

    def triples(self) -> list[Triple]:
        book, edition = self._book, self._edition
        if self._chain.manifestation:
            for term in book.terms:
                bearer = edition if term.is_a(*_OF_EDITIONS) else self._copy
                self._triples.append((bearer, tk.term, self._things.word(term)))
            for part in book.parts:
                self._part(part)
            for relation in book.relations:
                self._relation(relation)
        self._when_and_where(self._chain.work, book.work_date)
        self._when_and_where(edition, book.date, book.places)
        for title in book.other_titles:
            self._title(edition, title)
        for credit in book.credits:
            self._credit(credit)
        for mention in book.mentions:
            self._mention(mention)
        return self._triples

    def _when_and_where(self, node: Node, date: Date | None, places: Iterable[str] = ()) -> None:
        if date:
            self._triples.append((node, tk.date, self._things.date(date)))
        for place in places:
            self._triples.append((node, tk.place, self._things.place(place, self._book.key)))

    def _title(self, bearer: Node, title: Title) -> None:
        node, triples = child(bearer, "title", digest(title.text, length=8)), self._triples
        triples += ((bearer, tk.hasTitle, node), (node, rdfs.label, literal(title.text)))
        for kind in map(self._things.word, title.kinds) if title.kinds else (tk.Title,):
            triples.append((node, rdf.type, kind))
        self._readings(node, title)

    def _readings(self, node: Node, title: Title) -> None:
        self._triples += [(node, dcndl.transcription, reading(each)) for each in title.readings]

    def _credit(self, credit: Credit) -> None:
        chain = self._chain
        if not credit.roles:
            # The canon's lists name translators and authors alike.
            bearer = chain.expression if self._book.canon_number else chain.work
            self._contribution(bearer, tk.creator, credit, None)
        for role in credit.roles:
            predicate: Node | None = tk.creator
            if role.level is Level.MANIFESTATION:
                bearer, predicate = self._edition, tk.creator if role.is_a(tkt.scribe) else None
            elif role.level is Level.ITEM:
                bearer, predicate = self._copy, None
            else:
                bearer = chain.work if role.level is Level.WORK else chain.expression
            if chain.manifestation and role.is_a(tkt.publisher):
                predicate = tk.publisher
            self._contribution(bearer, predicate, credit, role)

    def _contribution(
        self, bearer: Node, predicate: Node | None, credit: Credit, role: Entry | None
    ) -> None:
        agent, triples = self._things.agent(credit, self._book.key), self._triples
        if predicate:
            triples.append((bearer, predicate, agent))
        if not (role or credit.places or credit.date or credit.doubtful):
            return
        key, label = _key_and_label(agent, credit.name, role.label if role else "")
        node = child(bearer, "by", key)
        triples += (
            (bearer, tk.contribution, node),
            (node, rdf.type, tk.Contribution),
            (node, rdfs.label, label),
            (node, tk.agent, agent),
        )
        if role:
            triples.append((node, tk.role, self._things.word(role)))
        if credit.doubtful:
            triples.append((node, tk.attributed, boolean(True)))
        self._when_and_where(node, credit.date, credit.places)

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
            (node, tk.mentions, self._mentioned(mention)),
        )

    def _mentioned(self, mention: Mention) -> Node:
        if isinstance(mention.meaning, Date):
            return self._things.date(mention.meaning)
        if mention.meaning:
            return self._things.word(mention.meaning)
        if mention.type == PERSON:
            return self._things.agent(Credit(mention.text), self._book.key)
        if mention.type == PLACE:
            return self._things.place(mention.text, self._book.key)
        return self._things.title(mention.text)


@lru_cache(REMEMBERED)
def _key_and_label(agent: Node, name: str, role: str) -> tuple[str, Node]:
    """Those of a contribution."""
    key = digest(agent[:-1].rpartition("/id/agent/")[2], role, length=8)
    return key, literal(f"{display_name(name)} {role}" if role else display_name(name))
