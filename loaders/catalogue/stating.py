"""A description as triples."""

from collections.abc import Iterable, Iterator, Sequence

from loaders.catalogue.chain import Chain
from loaders.catalogue.corrections import PERSON, PLACE
from loaders.catalogue.description import Credit, Description, Mention, Part, Relation, Title
from loaders.catalogue.things import Things, reading
from loaders.dates import Date
from loaders.names import display_name, name_key
from loaders.terms import Entry, Level, Vocabulary
from ontology.minting import child, digest
from ontology.namespaces import dcndl, dcterms, rdf, rdfs, tk, tkt
from ontology.nodes import Node, Triple, boolean, integer, literal

# Terms of these kinds hold for a whole edition; the rest, of binding and condition, for one copy.
_OF_EDITIONS = (
    *(tkt.manuscript, tkt.printedBook, tkt.edition, tkt.retitledEdition),
    *(tkt.earlyImpression, tkt.laterImpression, tkt.illustrated),
)


class RowStatements:
    def __init__(
        self, book: Description, chain: Chain, things: Things, vocabulary: Vocabulary
    ) -> None:
        self._book = book
        self._chain = chain
        self._things = things
        self._vocabulary = vocabulary
        # In a list of works, the expression bears what an edition would.
        self._edition = chain.manifestation or chain.expression
        self._copy = chain.item or chain.expression

    def triples(self, columns: Sequence[str], cells: Sequence[str]) -> Iterator[Triple]:
        book = self._book
        yield from self._record(columns, cells)
        yield from self._work()
        if self._chain.manifestation:
            yield from self._book_in_hand()
        yield from (
            (self._copy, p, o) for p, o in book.of_copy if self._chain.item or p != tk.shelfmark
        )
        yield from self._when_and_where(self._edition, book.date, book.places)
        for title in book.other_titles:
            yield from self._title(self._edition, title)
        for credit in book.credits:
            yield from self._credit(credit)
        for mention in book.mentions:
            yield from self._mention(mention, self._things.column(columns[mention.column]))

    def _record(self, columns: Sequence[str], cells: Sequence[str]) -> Iterator[Triple]:
        book, record = self._book, self._chain.record
        yield record, rdf.type, tk.Record
        yield record, rdfs.label, self._label(book.volume)
        yield record, dcterms.identifier, literal(book.key)
        yield record, tk.describes, self._copy
        yield record, tk.describes, self._chain.work
        for name, cell in zip(columns, cells, strict=True):
            if cell:
                yield record, self._things.column(name), literal(cell)
        yield from ((record, p, o) for p, o in book.of_record)

    def _work(self) -> Iterator[Triple]:
        book, work, expression = self._book, self._chain.work, self._chain.expression
        yield work, rdf.type, tk.Work
        yield expression, rdf.type, tk.Expression
        yield expression, tk.realises, work
        title = book.uniform_title or book.title
        # A bare list of numbers must not displace the titles that other sources give.
        if title or not book.canon_number:
            label = literal(title.text if title else book.key)
            yield work, rdfs.label, label
            yield expression, rdfs.label, label
        if title and title.reading:
            yield work, dcndl.transcription, reading(title.reading)
        if identifier := book.canon_number or book.work_id:
            yield work, dcterms.identifier, literal(identifier)
        yield from ((work, tk.genre, self._things.word(genre)) for genre in book.genres)
        yield from ((expression, dcterms.language, literal(each)) for each in book.languages)
        yield from self._when_and_where(work, book.work_date, ())

    def _book_in_hand(self) -> Iterator[Triple]:
        book, edition, item, things = self._book, self._edition, self._copy, self._things
        yield edition, rdf.type, tk.Manifestation
        yield edition, rdfs.label, self._label()
        yield edition, tk.embodies, self._chain.expression
        if book.uniform_title and book.title and book.title.reading:
            yield edition, dcndl.transcription, reading(book.title.reading)
        yield item, rdf.type, tk.Item
        yield item, rdfs.label, self._label(book.volume)
        yield item, tk.exemplifies, edition
        yield from (
            (item, tk.heldBy, things.agent(Credit(each), book.key)) for each in book.holders
        )
        yield from ((item, tk.inCollection, things.collection(each)) for each in book.collections)
        for term in book.terms:
            yield edition if term.is_a(*_OF_EDITIONS) else item, tk.term, things.word(term)
        for part in book.parts:
            yield from self._part(part)
        for relation in book.relations:
            yield from self._relation(relation)

    def _label(self, volume: str = "") -> Node:
        title = self._book.title.text if self._book.title else self._book.key
        return literal(title if title.endswith(volume) else f"{title} {volume}")

    def _when_and_where(
        self, node: Node, date: Date | None, places: Iterable[str]
    ) -> Iterator[Triple]:
        if date:
            yield node, tk.date, self._things.date(date)
        yield from ((node, tk.place, self._things.place(each, self._book.key)) for each in places)

    def _title(self, bearer: Node, title: Title) -> Iterator[Triple]:
        node = child(bearer, "title", digest(title.text, length=8))
        yield bearer, tk.hasTitle, node
        yield from ((node, rdf.type, k) for k in map(self._things.word, title.kinds))
        if not title.kinds:
            yield node, rdf.type, tk.Title
        yield node, rdfs.label, literal(title.text)
        if title.reading:
            yield node, dcndl.transcription, reading(title.reading)

    def _credit(self, credit: Credit) -> Iterator[Triple]:
        chain = self._chain
        if not credit.roles:
            # The canon's lists name translators and authors alike.
            bearer = chain.expression if self._book.canon_number else chain.work
            yield from self._contribution(bearer, tk.creator, credit, None)
        for role in credit.roles:
            bearer, predicate = {
                Level.WORK: (chain.work, tk.creator),
                Level.EXPRESSION: (chain.expression, tk.creator),
                Level.MANIFESTATION: (self._edition, tk.creator if role.is_a(tkt.scribe) else None),
                Level.ITEM: (self._copy, None),
            }[role.level]
            if role.is_a(tkt.publisher) and chain.manifestation:
                predicate = tk.publisher
            yield from self._contribution(bearer, predicate, credit, role)

    def _contribution(
        self, bearer: Node, predicate: Node | None, credit: Credit, role: Entry | None
    ) -> Iterator[Triple]:
        agent = self._things.agent(credit, self._book.key)
        if predicate:
            yield bearer, predicate, agent
        if not (role or credit.places or credit.date or credit.doubtful):
            return
        node = child(bearer, "by", digest(_key(agent), role.label if role else "", length=8))
        name = display_name(credit.name)
        yield bearer, tk.contribution, node
        yield node, rdf.type, tk.Contribution
        yield node, rdfs.label, literal(f"{name} {role.label}" if role else name)
        yield node, tk.agent, agent
        if role:
            yield node, tk.role, self._things.word(role)
        if credit.doubtful:
            yield node, tk.attributed, boolean(True)
        yield from self._when_and_where(node, credit.date, credit.places)

    def _part(self, part: Part) -> Iterator[Triple]:
        makers = sorted(name_key(each.name) for each in part.makers)
        marks = makers or [part.date.wording if part.date else "", part.title or ""]
        node = child(self._edition, "part", digest(part.kind.label, *marks, length=8))
        yield self._edition, tk.hasPart, node
        yield node, rdf.type, self._things.word(part.kind)
        whole = self._book.title.text if self._book.title else self._book.key
        yield node, rdfs.label, literal(f"{whole} {part.kind.label}")
        yield from self._when_and_where(node, part.date, filter(None, [part.place]))
        yield from ((node, tk.term, self._things.word(term)) for term in part.terms)
        for maker in part.makers:
            for role in maker.roles or (None,):
                makes = not role or role.level is not Level.ITEM
                yield from self._contribution(node, tk.creator if makes else None, maker, role)
        if part.title:
            kind = self._vocabulary.title_on(part.kind)
            yield from self._title(node, Title(part.title, (kind,) if kind else ()))

    def _relation(self, relation: Relation) -> Iterator[Triple]:
        """The other book is known only by this note, as a title alone identifies nothing."""
        other = child(self._edition, "cited", digest(relation.title, length=8))
        later, earlier = (other, self._edition) if relation.inverse else (self._edition, other)
        yield other, rdf.type, tk.Manifestation
        yield other, rdfs.label, literal(relation.title)
        yield from self._when_and_where(other, relation.date, ())
        yield (
            later,
            tk.retitles if relation.kind.is_a(tkt.retitledEdition) else tk.derivedFrom,
            earlier,
        )
        yield later, tk.term, self._things.word(relation.kind)

    def _mention(self, mention: Mention, column: Node) -> Iterator[Triple]:
        record = self._chain.record
        node = child(
            record, "mention", column[:-1].rpartition("/")[2], f"{mention.start}-{mention.end}"
        )
        yield node, rdf.type, tk.Mention
        yield node, tk.inRecord, record
        yield node, tk.inColumn, column
        yield node, tk.start, integer(mention.start)
        yield node, tk.end, integer(mention.end)
        yield node, tk.content, literal(mention.text)
        yield node, tk.mentions, self._mentioned(mention)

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


def _key(agent: Node) -> str:
    return agent[:-1].rpartition("/id/agent/")[2]
