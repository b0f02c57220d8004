"""A description as triples."""

import re
from collections.abc import Collection
from functools import lru_cache

from loaders.catalogue.contributions import ContributionWriter
from loaders.catalogue.description import Credit, Description, Title, Whole
from loaders.catalogue.languages import languages_in
from loaders.catalogue.things import Things, reading
from loaders.catalogue.wemi import Wemi, WemiMinter
from loaders.names import name_key
from loaders.terms import Vocabulary
from ontology.minting import child, digest
from ontology.namespaces import dcndl, dcterms, rdf, rdfs, tk
from ontology.nodes import Node, Triple, boolean, literal, literals

_AFTER_HOLDER = re.compile(
    r"(?<=..)[ 　]?(?:デジタル(?:アーカイブ|コレクション|ライブラリー?)|所蔵(?:資料)?"
    r"|(?<=[館部寺社学庫])[蔵藏])$"
    r"| Digital (?:Archives?|Collections?)$"
)

#: The name of each column, and its text.
_Cells = Collection[tuple[str, str]]


class RowWriter:
    """States the rows of one batch, and nothing twice."""

    _book: Description
    _chain: Wemi

    def __init__(self, things: Things, minter: WemiMinter, vocabulary: Vocabulary) -> None:
        self._things = things
        self._minter = minter
        self._vocabulary = vocabulary
        self._stated: set[Triple] = set()
        self._works: set[object] = set()
        self._triples: list[Triple] = []

    def triples(
        self, book: Description, chain: Wemi, cells: _Cells, moved: list[Triple]
    ) -> list[Triple]:
        """`moved` leads from earlier URIs to the present ones."""
        self._book, self._chain, self._triples = book, chain, moved
        label = self._label(book.volume)
        own = self._record(label, cells)
        self._work()
        if chain.manifestation:
            self._edition(chain.manifestation, label)
        if chain.item:
            own += self._item(chain.item, label, book.holders, book.shelfmark)
            for collection in map(self._things.collection, book.collections):
                self._triples.append((chain.item, tk.inCollection, collection))
        for bearer, facts in (
            (chain.record, book.of_record),
            (chain.edition, book.of_edition),
            (chain.copy, book.of_copy),
        ):
            for predicate, value in facts:
                self._triples.append((bearer, predicate, value))
        for whole in book.wholes:
            self._within(whole)
        self._triples += ContributionWriter(book, chain, self._things, self._vocabulary).triples()
        shared = dict.fromkeys(self._things.take_triples() + self._triples)
        stated = self._stated
        new = [triple for triple in shared if triple not in stated]
        stated.update(new)
        return own + new

    def _record(self, label: Node, cells: _Cells) -> list[Triple]:
        """What no other row can state."""
        record, column = self._chain.record, self._things.column
        texts = literals([text for _, text in cells])
        return [
            (record, rdf.type, tk.Record),
            (record, rdfs.label, label),
            (record, dcterms.identifier, literal(self._book.key)),
            (record, tk.describes, self._chain.copy),
            (record, tk.describes, self._chain.work),
            *[(record, column(name), text) for (name, _), text in zip(cells, texts, strict=True)],
        ]

    def _work(self) -> None:
        book, work, expression = self._book, self._chain.work, self._chain.expression
        title = book.uniform_title or book.title
        # A bare list of numbers must not displace the titles that other sources give.
        name = title.text if title else "" if book.canon_number else book.name
        identifier = book.canon_number or book.work_id
        key = (expression, name, title, identifier, book.genres, book.languages)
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
        if title:
            self._readings(work, title)
        elif name:
            triples.append((work, tk.untitled, boolean(True)))
        if identifier:
            triples.append((work, dcterms.identifier, literal(identifier)))
        for genre in book.genres:
            triples.append((work, tk.genre, self._things.word(genre)))
        for languages in map(languages_in, book.languages):
            triples += [(expression, dcterms.language, literal(each)) for each in languages]

    def _edition(self, edition: Node, label: Node) -> None:
        book, triples = self._book, self._triples
        triples += (
            (edition, rdf.type, tk.Manifestation),
            (edition, rdfs.label, self._label() if book.volume else label),
            (edition, tk.embodies, self._chain.expression),
        )
        if book.uniform_title and book.title:
            self._readings(edition, book.title)
        for title in book.contents:
            part = child(edition, "content", digest(title.text, length=8))
            triples += (
                (edition, tk.hasPart, part),
                (part, rdf.type, tk.Content),
                (part, rdfs.label, literal(title.text)),
            )
            self._readings(part, title)
        for holder, shelfmark in book.other_copies:
            item = child(edition, "copy", digest(name_key(holder), shelfmark, length=8))
            triples += self._item(item, label, (holder,), shelfmark)

    def _item(
        self, item: Node, label: Node, holders: tuple[str, ...], shelfmark: str
    ) -> list[Triple]:
        """Returns what no other row can state."""
        for holder in holders:
            agent = self._things.agent(_holder(holder), self._book.key)
            self._triples.append((item, tk.heldBy, agent))
        own = [
            (item, rdf.type, tk.Item),
            (item, rdfs.label, label),
            (item, tk.exemplifies, self._chain.edition),
        ]
        if shelfmark:
            own.append((item, tk.shelfmark, literal(shelfmark)))
        return own

    def _within(self, whole: Whole) -> None:
        node, edition = self._minter.whole(whole), self._chain.edition
        self._triples += (
            (edition, tk.inSeries if whole.is_series else tk.inWhole, node),
            (node, rdf.type, tk.Series if whole.is_series else tk.Whole),
            (node, rdfs.label, literal(whole.title.text)),
        )
        self._readings(node, whole.title)
        if whole.number:
            self._triples.append((edition, tk.numbering, literal(whole.number)))

    def _readings(self, node: Node, title: Title) -> None:
        for each in title.readings:
            self._triples.append((node, dcndl.transcription, reading(each)))

    def _label(self, volume: str = "") -> Node:
        title = self._book.name
        return literal(title if title.endswith(volume) else f"{title} {volume}")


@lru_cache(1 << 10)
def _holder(written: str) -> Credit:
    """書陵部蔵 says who holds it, and a library's digital archive is named after the library."""
    name = _AFTER_HOLDER.sub("", written)
    return Credit(name, former=() if name == written else (written,))
