"""A description as triples."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import compress, repeat

from loaders.catalogue.cells import REMEMBERED, Cells
from loaders.catalogue.corrections import PERSON, PLACE
from loaders.catalogue.description import Credit, Description, Mention, Part, Relation, Title
from loaders.catalogue.things import Things, reading
from loaders.catalogue.wemi import Wemi
from loaders.dates import Date
from loaders.names import display_name, name_key
from loaders.terms import Entry, Level, Vocabulary
from ontology.minting import child, digest
from ontology.namespaces import dcndl, dcterms, rdf, rdfs, tk, tkt
from ontology.nodes import Node, Triple, boolean, integer, literal, literals

# Terms of these kinds hold for a whole edition; the rest, of binding and condition, for one copy.
_OF_EDITIONS = (
    *(tkt.manuscript, tkt.printedBook, tkt.edition, tkt.retitledEdition),
    *(tkt.earlyImpression, tkt.laterImpression, tkt.illustrated),
)


class RowWriter:
    """States the rows of one batch, and nothing twice."""

    _book: Description
    _chain: Wemi
    #: In a list of works, the expression bears what an edition and a copy would.
    _edition: Node
    _copy: Node

    def __init__(self, columns: Sequence[str], things: Things, vocabulary: Vocabulary) -> None:
        self._columns = columns
        self._things = things
        self._vocabulary = vocabulary
        self._stated: set[Triple] = set()
        self._works: set[object] = set()
        self._triples: list[Triple] = []

    def triples(self, book: Description, chain: Wemi, cells: Cells) -> list[Triple]:
        self._book, self._chain, self._triples = book, chain, []
        self._edition = chain.manifestation or chain.expression
        self._copy = chain.item or chain.expression
        label = self._label(book.volume)
        own = self._record(label, cells)
        self._work()
        if chain.item:
            own += self._book_in_hand(label)
        for predicate, value in book.of_record:
            self._triples.append((chain.record, predicate, value))
        for predicate, value in book.of_copy:
            self._triples.append((self._copy, predicate, value))
        self._when_and_where(self._edition, book.date, book.places)
        for title in book.other_titles:
            self._title(self._edition, title)
        for credit in book.credits:
            self._credit(credit)
        for mention in book.mentions:
            self._mention(mention)
        shared = dict.fromkeys(self._things.take_triples() + self._triples)
        stated = self._stated
        new = [triple for triple in shared if triple not in stated]
        stated.update(new)
        return own + new

    def _record(self, label: Node, cells: Cells) -> list[Triple]:
        """What no other row can state."""
        record = self._chain.record
        columns = map(self._things.column, compress(self._columns, cells))
        return [
            (record, rdf.type, tk.Record),
            (record, rdfs.label, label),
            (record, dcterms.identifier, literal(self._book.key)),
            (record, tk.describes, self._copy),
            (record, tk.describes, self._chain.work),
            *zip(repeat(record), columns, literals(list(filter(None, cells)))),
        ]

    def _work(self) -> None:
        book, work, expression = self._book, self._chain.work, self._chain.expression
        title = book.uniform_title or book.title
        # A bare list of numbers must not displace the titles that other sources give.
        name = title.text if title else "" if book.canon_number else book.key
        identifier = book.canon_number or book.work_id
        key = (expression, name, title, identifier, book.genres, book.languages, book.work_date)
        if key in self._works:
            return
        self._works.add(key)
        triples = self._triples
        triples += (
            (work, rdf.type, tk.Work),
            (expression, rdf.type, tk.Expression),
            (expression, tk.realises, work),
        )
        if name:
            label = literal(name)
            triples += ((work, rdfs.label, label), (expression, rdfs.label, label))
        if title and title.reading:
            triples.append((work, dcndl.transcription, reading(title.reading)))
        if identifier:
            triples.append((work, dcterms.identifier, literal(identifier)))
        for genre in book.genres:
            triples.append((work, tk.genre, self._things.word(genre)))
        for language in book.languages:
            triples.append((expression, dcterms.language, literal(language)))
        self._when_and_where(work, book.work_date)

    def _book_in_hand(self, label: Node) -> list[Triple]:
        """Returns what no other row can state."""
        book, edition, item, things = self._book, self._edition, self._copy, self._things
        triples = self._triples
        triples += (
            (edition, rdf.type, tk.Manifestation),
            (edition, rdfs.label, self._label() if book.volume else label),
            (edition, tk.embodies, self._chain.expression),
        )
        if book.uniform_title and book.title and book.title.reading:
            triples.append((edition, dcndl.transcription, reading(book.title.reading)))
        for holder in book.holders:
            triples.append((item, tk.heldBy, things.agent(Credit(holder), book.key)))
        for collection in book.collections:
            triples.append((item, tk.inCollection, things.collection(collection)))
        for term in book.terms:
            bearer = edition if term.is_a(*_OF_EDITIONS) else item
            triples.append((bearer, tk.term, things.word(term)))
        for part in book.parts:
            self._part(part)
        for relation in book.relations:
            self._relation(relation)
        own = [
            (item, rdf.type, tk.Item),
            (item, rdfs.label, label),
            (item, tk.exemplifies, edition),
        ]
        if book.shelfmark:
            own.append((item, tk.shelfmark, literal(book.shelfmark)))
        return own

    def _label(self, volume: str = "") -> Node:
        title = self._book.name
        return literal(title if title.endswith(volume) else f"{title} {volume}")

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
        if title.reading:
            triples.append((node, dcndl.transcription, reading(title.reading)))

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
        record, column = self._chain.record, self._things.column(self._columns[mention.column])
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
