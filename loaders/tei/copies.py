"""A manuscript description: the copy, its parts, and the works that they contain."""

import re
from collections.abc import Iterator

from loaders import names
from loaders.catalogue.things import Naming
from loaders.catalogue.wemi import Wemi
from loaders.contract import Statements
from loaders.dates import Date
from loaders.tei import former_uris
from loaders.tei.header import has_work, in_header
from loaders.tei.languages import language_tag
from loaders.tei.markup import children, find_all, id_of, name_of, tokens
from loaders.tei.physical import PhysicalWriter
from loaders.tei.responsibility import authorities, is_name
from loaders.tei.sources import CITATIONS, ITEMS, UNITS, all_items, items_of, manuscripts
from loaders.tei.titles import Titles, titles_in
from loaders.tei.union_catalogue import WORKS, union_catalogue_work
from loaders.tei.wording import address, addresses, has_own_words, phrase, wording
from loaders.tei.works import TextIdentity, may_be_one
from loaders.tei.writer import HeaderWriter, name_of_body
from loaders.terms import Level
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import dcterms, foaf, skos, tk
from ontology.nodes import Node, iri

_SHELFMARK = re.compile("(?i)shelf|call|class|請求|函架|架蔵")
_DATABASE = re.compile(
    r"(?i)デジタル|検索|データベース|\bdigital\b|\bonline\b|data ?base|[A-Z]base$"
)
_PLACES = ("settlement", "district", "region", "country", "placeName", "geogName", "bloc")
_OF_ITEMS = {
    "locus": tk.locus,
    "locusGrp": tk.locus,
    "rubric": tk.rubric,
    "incipit": tk.incipit,
    "explicit": tk.explicit,
    "finalRubric": tk.finalRubric,
    "colophon": tk.colophon,
    "filiation": tk.filiation,
    "decoNote": tk.decoration,
    **dict.fromkeys(("note", "p", "quote", "summary"), dcterms.description),
    **dict.fromkeys(CITATIONS, tk.bibliography),
}
_LONGEST_LABEL = 60


def state_copies(
    writer: HeaderWriter, identity: TextIdentity, records: list[Node]
) -> Iterator[Statements]:
    """Adds to `records` those that it makes, as it does where there is no text."""
    edition = writer.edition
    sources = manuscripts(edition)
    for description in dict.fromkeys((*sources, *edition.elements("msDesc"))):
        copy = _CopyWriter(writer, identity, description, is_source=description in sources)
        if edition.parallel_to is None:
            yield from copy.state(is_only_source=sources == [description])
            records += filter(None, [copy.record])
        elif description in sources:
            yield edition.at(description, [(edition.text, tk.transcribes, copy.item)])


class _CopyWriter:
    def __init__(
        self, writer: HeaderWriter, identity: TextIdentity, description: Element, *, is_source: bool
    ) -> None:
        self._writer = writer
        self._edition = edition = writer.edition
        self._identity = identity
        self._description = description
        self._is_source = is_source
        self._is_witness = next(description.iterancestors("{*}witness"), None) is not None
        #: Whether it is a copy of the work that the file's text gives.
        self._holds_text = has_work(edition) and (is_source or self._is_witness)
        self._key = self._key_of(description)
        # Files that give one holder and shelfmark describe one copy.
        holder, shelfmark = former_uris.holder_and_shelfmark(edition, description)
        if holder and shelfmark:
            keys = ("shelved", names.name_key(holder), shelfmark)
            self.item = edition.minter.shared("item", *keys)
            self._manifestation = edition.minter.shared("manifestation", *keys)
        else:
            self.item = child(edition.file.node(description), "item")
            self._manifestation = self._local("manifestation", self._key)
        self._former_holder = holder
        self.record = None if has_work(edition) else self._local("record", self._key)
        items = all_items(description)
        is_simple = len(items) == 1 and not children(description, *UNITS)
        #: The only item, which is then the book itself and no part of it.
        self._whole = items[0] if is_simple and not children(items[0], *ITEMS) else None

    def state(self, *, is_only_source: bool) -> Iterator[Statements]:
        writer, edition, description = self._writer, self._edition, self._description
        name = self._identify()
        chain = self._chain_of_book(name)
        hands = in_header(edition, "profileDesc/handNotes") if is_only_source else []
        yield from self._unit(description, chain, None, [x for x in hands if wording(edition, x)])
        if self._is_source and not self.record:
            writer.add((edition.text, tk.transcribes, self.item))
        witnesses = (description, *description.iterancestors("{*}witness"))
        if witness := next(filter(None, map(edition.nodes.get, witnesses)), None):
            writer.add((witness, tk.copy, self.item))
        yield writer.take(description)

    def _local(self, kind: str, *keys: str) -> Node:
        return self._edition.minter.local(kind, self._edition.file.document.name, *keys)

    def _key_of(self, element: Element) -> str:
        """Its id, or else its place in the nearest element with one."""
        if (id_ := id_of(element)) and self._edition.file.ids[id_] is element:
            return id_
        root = self._edition.file.node(self._edition.file.root)
        steps = self._edition.file.node(element)[len(root) : -1].split("/")
        usual = ("teiHeader.1", "fileDesc.1", "sourceDesc.1", "msContents.1")
        return "-".join(each for each in steps if each not in usual) or "1"

    # The copy

    def _identify(self) -> str:
        """State the item, its edition and its record. Returns the name of the book."""
        writer, item = self._writer, self.item
        holder = self._holder()
        shelfmark = self._numbers(self._description, item)
        known_as = self._fields("msName")
        heads = children(self._description, "head")
        shelved = f"{holder} {shelfmark}".strip() or self._identity.title
        titles = self._titles(self._whole) if self._whole is not None else None
        own = next(filter(None, (phrase(self._edition, x) for x in known_as)), "")
        head = next((x for each in heads for x in children(each, "title")), None)
        name = titles.main.text if titles else own or (head is not None and self._phrase(head))
        name = name or shelved
        writer.thing(item, tk.Item, own or (name if self.record else shelved))
        writer.text(item, skos.altLabel, *{self._phrase(each) for each in known_as} - {own})
        writer.text(item, tk.shelfmark, shelfmark)
        writer.note(item, dcterms.description, *heads)
        places = [
            self._phrase(each)
            for name_ in _PLACES
            for each in (*self._fields(name_), *self._fields(f"*/{name_}"))
        ]
        writer.text(item, tk.location, ", ".join(dict.fromkeys(filter(None, places))))
        naming = Naming(writer.minter, writer.names.lexicon)
        for each in filter(is_name, map(self._phrase, self._fields("collection"))):
            node, triples = naming.by_name("collection", tk.Collection, each)
            writer.add((item, tk.inCollection, node), *triples)
        writer.mark(
            *(x for name_ in ("msName", "collection", *_PLACES) for x in self._fields(name_))
        )
        writer.thing(self._manifestation, tk.Manifestation, name)
        writer.add((item, tk.exemplifies, self._manifestation))
        if self.record:
            writer.thing(self.record, tk.Record, name)
            writer.add((self.record, tk.describes, item))
            own_id = id_of(self._description) or id_of(self._edition.root)
            writer.text(self.record, dcterms.identifier, own_id or shelfmark)
        return name

    def _phrase(self, element: Element) -> str:
        return phrase(self._edition, element)

    def _fields(self, path: str) -> list[Element]:
        return find_all(self._description, f"msIdentifier/{path}")

    def _holder(self) -> str:
        """The repository, unless that is the name of a database; else the institution."""
        writer = self._writer
        elements = (*self._fields("repository"), *self._fields("institution"))
        named = [(x, each) for each in elements if is_name(x := name_of_body(self._edition, each))]
        name, element = next((each for each in named if not _DATABASE.search(each[0])), ("", None))
        for other, each in named:
            predicate = tk.institution if name_of(each) == "institution" else tk.location
            writer.text(self.item, predicate, other if other != name else "")
        writer.mark(*elements)
        if element is not None:
            ids = authorities(self._edition, element)
            node, triples = names.agent(writer.minter, name, ids)
            writer.add((self.item, tk.heldBy, node), *triples)
            if element is named[0][1] and self._former_holder:
                writer.replaces(node, names.agent(writer.minter, self._former_holder).node)
        return name

    def _numbers(self, unit: Element, bearer: Node) -> str:
        """State a unit's web addresses and other numbers. Returns its shelfmark."""
        writer, shelfmark = self._writer, ""
        main = find_all(unit, "msIdentifier/idno")
        main.sort(key=lambda each: not _SHELFMARK.search(each.get("type", "")))
        others = find_all(unit, "msIdentifier/altIdentifier/idno") + find_all(
            unit, "altIdentifier/idno"
        )
        for idno in main + others:
            value = self._phrase(idno)
            if page := address(value):
                writer.add((bearer, foaf.page, page))
            elif not shelfmark and (idno in main or bearer != self.item):
                shelfmark = value
            else:
                writer.text(bearer, dcterms.identifier, value)
        writer.add(*((bearer, foaf.page, each) for each in addresses(unit, "facs")))
        writer.mark(*main, *others)
        return shelfmark

    def _chain_of_book(self, name: str) -> Wemi:
        """The work is the text's, or the only item's; a book with neither is a work of its own."""
        identity, cited = self._identity, self._identity.cited
        items = all_items(self._description)
        titled = [each for each in items if self._titles(each)]
        is_its_item = cited is not None and cited.element in items
        if self._holds_text and (is_its_item or not titled or len(items) > 1 or self._is_witness):
            chain = self._with_copy(identity.chain)
            # A translation is in no manuscript that its header describes, nor a text in every one.
            is_one = len(manuscripts(self._edition)) == 1 or is_its_item or self._is_witness
            if not identity.differs_from_source and (is_one or not self._fields("msName")):
                self._writer.add((self._manifestation, tk.embodies, chain.expression))
            return chain
        chain = self._local_chain(self._key)
        if self._whole is not None and self._whole in titled:
            return chain
        if not titled and self.record:
            self._work(chain, name)
            return chain
        return self._local_chain(self._key_of(titled[0])) if titled else chain

    def _with_copy(self, chain: Wemi) -> Wemi:
        return chain._replace(manifestation=self._manifestation, item=self.item)

    def _local_chain(self, key: str) -> Wemi:
        work, expression = self._local("work", key), self._local("expression", key)
        return Wemi(
            self.record or self._edition.text, work, expression, self._manifestation, self.item
        )

    def _work(self, chain: Wemi, title: str) -> None:
        writer = self._writer
        writer.thing(chain.work, tk.Work, title)
        writer.thing(chain.expression, tk.Expression, title)
        writer.add(
            (chain.expression, tk.realises, chain.work),
            (self._manifestation, tk.embodies, chain.expression),
        )
        if self.record:
            writer.add((self.record, tk.describes, chain.work))

    # Its parts

    def _unit(
        self, unit: Element, chain: Wemi, part: Node | None, hands: list[Element]
    ) -> Iterator[Statements]:
        writer, bearer = self._writer, part or self.item
        PhysicalWriter(writer, chain, part).state(unit, hands)
        writer.note(bearer, dcterms.description, *children(unit, "p", "ab"))
        for contents in children(unit, "msContents"):
            if has_own_words(contents):
                writer.note(bearer, dcterms.description, contents, without=ITEMS)
            else:
                writer.note(
                    bearer, dcterms.description, *children(contents, "summary", "p", "note")
                )
            self._languages(bearer, contents)
        yield writer.take(unit)
        dates = writer.dates(find_all(unit, "history/origin//origDate")) if part else []
        for item in items_of(unit):
            yield from self._item(item, chain, part or self._manifestation, dates, is_outer=True)
        for number, each in enumerate(children(unit, *UNITS), 1):
            node = child(self._manifestation, "part", self._key_of(each))
            name = self._numbers(each, node)
            known_as = [*find_all(each, "msIdentifier/msName"), *children(each, "head")]
            writer.note(node, dcterms.description, *known_as)
            writer.thing(node, tk.CodicologicalUnit, name or each.get("n") or f"part {number}")
            writer.add((part or self._manifestation, tk.hasPart, node))
            yield from self._unit(each, chain, node, [])

    def _languages(self, bearer: Node, holder: Element) -> None:
        for each in children(holder, "textLang"):
            codes = (each.get("mainLang"), *tokens(each.get("otherLangs")))
            tags = list(filter(None, map(language_tag, codes)))
            self._writer.text(bearer, tk.usesLanguage, *tags)
            self._writer.note(bearer, tk.languageNote, each)

    def _titles(self, item: Element) -> Titles | None:
        return titles_in(self._edition, children(item, "title"))

    def _item(
        self, item: Element, outer: Wemi, holder: Node, dates: list[Date], *, is_outer: bool
    ) -> Iterator[Statements]:
        """A titled item is a work, unless it is within one and has no author of its own."""
        writer, edition, titles = self._writer, self._edition, self._titles(item)
        responsible = list(writer.names.of(edition, item))
        cited = self._identity.cited
        is_text = self._holds_text and (
            (cited is not None and cited.element is item)
            or (self._is_witness and item is self._whole)
        )
        is_work = titles is not None and (is_outer or bool(children(item, "author")))
        chain = outer
        if is_text:
            chain = self._with_copy(self._identity.chain)
        elif titles and is_work:
            chain = self._local_chain(self._key if item is self._whole else self._key_of(item))
            if self.record and cited and cited.element is item and self._identity.file_title.work:
                # The header of an edition, kept in a file of its own.
                chain = chain._replace(work=self._identity.shared_work or chain.work)
            self._work(chain, titles.of_work)
            self._state_work(item, chain, titles)
        part = None if item is self._whole else self._part(item, holder, titles, dates)
        if part and (is_text or is_work):
            writer.add((part, tk.contains, chain.expression))
        for title in titles.others if titles and part and not is_work else ():
            writer.title(part or chain.work, title)
        for credit, element in responsible:
            if is_text and any(
                may_be_one(credit.name, x.credit.name) for x in self._identity.authors
            ):
                continue
            is_of_text = credit.level in (Level.WORK, Level.EXPRESSION)
            if is_text or is_work or not is_of_text or (not part and self._holds_or_records):
                writer.credit(chain, credit, element, part)
            if is_of_text and part:
                agent = writer.agent(credit, element)
                writer.add((part, tk.creator, agent))
                for role in () if is_text or is_work else credit.roles:
                    writer.contribution(part, agent, credit, role)
        self._notes(item, part or self.item)
        yield writer.take(item)
        for each in children(item, *ITEMS):
            assert part
            yield from self._item(each, chain, part, dates, is_outer=is_outer and not titles)

    @property
    def _holds_or_records(self) -> bool:
        """Whether the book as a whole has a work that has been stated."""
        return self._holds_text or self.record is not None

    def _part(self, item: Element, holder: Node, titles: Titles | None, dates: list[Date]) -> Node:
        node = child(self._manifestation, "part", self._key_of(item))
        openings = (self._phrase(each) for each in children(item, "rubric", "incipit", "p", "note"))
        label = titles.main.text if titles else next(filter(None, openings), "")
        if not titles and len(label) > _LONGEST_LABEL:
            label = f"{label[:_LONGEST_LABEL]}…"
        self._writer.thing(node, tk.Content, label or f"item {item.get('n', '')}".strip())
        self._writer.add((holder, tk.hasPart, node))
        self._writer.text(node, tk.numbering, item.get("n", "").strip())
        for date in dates:
            self._writer.date(node, date)
        return node

    def _state_work(self, item: Element, chain: Wemi, titles: Titles) -> None:
        writer = self._writer
        writer.readings(chain.work, titles.main.readings)
        for title in titles.others:
            writer.title(chain.work, title)
        for each in titles.elements:
            writer.add(*((chain.work, skos.exactMatch, x) for x in addresses(each, "ref")))
        holders = (item, *item.iterancestors("{*}msItem", "{*}msContents"))
        stated = (x.get("mainLang") for each in holders for x in children(each, "textLang"))
        language = next(filter(None, map(language_tag, stated)), "")
        writer.text(chain.expression, dcterms.language, language)
        if number := union_catalogue_work(self._edition, item, titles.of_work):
            writer.text(chain.work, dcterms.identifier, number)
            writer.add((chain.work, skos.exactMatch, iri(f"{WORKS}{number}")))

    def _notes(self, item: Element, bearer: Node) -> None:
        writer = self._writer
        self._languages(bearer, item)
        for each in item:
            if predicate := _OF_ITEMS.get(name_of(each)):
                writer.note(bearer, predicate, each)
            elif name_of(each) == "listBibl":
                writer.note(bearer, tk.bibliography, *children(each, *CITATIONS))
            elif name_of(each) in ("author", "docAuthor", "editor", "respStmt", "title"):
                writer.text(bearer, dcterms.description, *self._remarks(each))
                writer.mark(each)

    def _remarks(self, field: Element) -> Iterator[str]:
        """The notes within a name or title, each after what it is about."""
        notes = list(filter(None, (wording(self._edition, x) for x in field.iter("{*}note"))))
        if notes and name_of(field) != "title":
            about = ", ".join(x.name for x in self._writer.names.credits(self._edition, field))
            notes = [f"{about}: {each}" if about else each for each in notes]
        yield from notes
