"""A manuscript description, part by part and item by item."""

from collections.abc import Iterator
from functools import cache

from loaders.catalogue.wemi import Wemi
from loaders.contract import Statements
from loaders.dates import Date
from loaders.names import name_key
from loaders.tei.authorship import may_be_one
from loaders.tei.copies import Copy
from loaders.tei.header import in_header
from loaders.tei.languages import language_tag
from loaders.tei.markup import children, find_all, name_of, tokens
from loaders.tei.physical import PhysicalWriter
from loaders.tei.responsibility import NAMES
from loaders.tei.sources import CITATIONS, ITEMS, UNITS, items_of
from loaders.tei.titles import Titles
from loaders.tei.union_catalogue import WORKS, union_catalogue_work
from loaders.tei.wording import addresses, has_own_words, phrase, wording
from loaders.tei.works import TextIdentity
from loaders.tei.writer import HeaderWriter
from loaders.terms import Level
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import dcterms, skos, tk
from ontology.nodes import Node, iri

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
    sources = dict.fromkeys(identity.titles.manuscripts)
    hands = [x for x in in_header(edition, "profileDesc/handNotes") if wording(edition, x)]
    for description in dict.fromkeys((*sources, *edition.elements("msDesc"))):
        is_source = description in sources
        copy = Copy(writer, identity, description, is_source=is_source)
        if edition.parallel_to is None:
            own_hands = hands if is_source and len(sources) == 1 else []
            yield from _ContentsWriter(writer, copy).state(own_hands)
            records += filter(None, [copy.record])
        if is_source and not copy.record:
            writer.add((edition.text, tk.transcribes, copy.item))
        witnesses = (description, *description.iterancestors("{*}witness"))
        if witness := next(filter(None, map(edition.nodes.get, witnesses)), None):
            writer.add((witness, tk.copy, copy.item))
        yield writer.take(description)


class _ContentsWriter:
    def __init__(self, writer: HeaderWriter, copy: Copy) -> None:
        self._writer = writer
        self._edition = writer.edition
        self._copy = copy
        # Asked of one `msContents` for each of its items, which may be thousands.
        self._text_languages = cache(lambda holder: children(holder, "textLang"))

    def state(self, hands: list[Element]) -> Iterator[Statements]:
        chain = self._copy.chain_of_book(self._copy.identify())
        return self._unit(self._copy.description, chain, None, hands)

    def _unit(
        self, unit: Element, chain: Wemi, part: Node | None, hands: list[Element]
    ) -> Iterator[Statements]:
        writer, bearer = self._writer, part or self._copy.item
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
            yield from self._item(
                item, chain, part or self._copy.manifestation, dates, is_outer=True
            )
        for number, each in enumerate(children(unit, *UNITS), 1):
            node = child(self._copy.manifestation, "part", self._copy.key_of(each))
            name = self._copy.state_numbers(each, node)
            known_as = [*find_all(each, "msIdentifier/msName"), *children(each, "head")]
            writer.note(node, dcterms.description, *known_as)
            writer.thing(node, tk.CodicologicalUnit, name or each.get("n") or f"part {number}")
            writer.add((part or self._copy.manifestation, tk.hasPart, node))
            yield from self._unit(each, chain, node, [])

    def _languages(self, bearer: Node, holder: Element) -> None:
        for each in children(holder, "textLang"):
            codes = (each.get("mainLang"), *tokens(each.get("otherLangs")))
            tags = list(filter(None, map(language_tag, codes)))
            self._writer.text(bearer, tk.usesLanguage, *tags)
            self._writer.note(bearer, tk.languageNote, each)

    def _item(
        self, item: Element, outer: Wemi, holder: Node, dates: list[Date], *, is_outer: bool
    ) -> Iterator[Statements]:
        writer, titles = self._writer, self._copy.titles(item)
        own = self._chain_of(item, titles, is_outer=is_outer)
        chain = own or outer
        part = None if item is self._copy.whole else self._part(item, holder, titles, dates)
        if part and own:
            writer.add((part, tk.contains, own.expression))
        elif part and titles:
            writer.readings(part, titles.main.readings)
            for title in titles.others:
                writer.title(part, title)
        self._credit(item, chain, part, has_work=own is not None)
        self._notes(item, part or self._copy.item)
        for each in children(item, "colophon", "note"):
            PhysicalWriter(writer, chain, part).state_roles(each)
        yield writer.take(item)
        for each in children(item, *ITEMS):
            yield from self._item(
                each, chain, part or holder, dates, is_outer=is_outer and not titles
            )

    def _chain_of(self, item: Element, titles: Titles | None, *, is_outer: bool) -> Wemi | None:
        """A titled item is a work, unless it is within one and has no author of its own."""
        copy = self._copy
        cited = copy.identity.titles.cited
        is_cited = cited is not None and cited.element is item
        if copy.holds_text and (is_cited or (copy.is_witness and item is copy.whole)):
            return copy.with_copy(copy.identity.chain)
        if not titles or not (is_outer or children(item, "author")):
            return None
        chain = copy.local_chain(copy.key if item is copy.whole else copy.key_of(item))
        if is_cited and copy.identity.titles.file_title.work:
            # The header of an edition, kept in a file of its own.
            chain = chain._replace(work=copy.identity.shared_work or chain.work)
        copy.state_work(chain, titles.of_work)
        self._describe_work(item, chain, titles)
        return chain

    def _credit(self, item: Element, chain: Wemi, part: Node | None, *, has_work: bool) -> None:
        writer, copy = self._writer, self._copy
        is_text = copy.holds_text and chain.work == copy.identity.chain.work
        credited = [x.credit.name for x in copy.identity.people.authors] if is_text else []
        # The makers of the only item are the book's, even if it has no title.
        has_work |= not part and (copy.holds_text or copy.record is not None)
        for credit, element in writer.names.of(self._edition, item):
            if not part and any(may_be_one(credit.name, each) for each in credited):
                continue
            is_of_text = credit.level in (Level.WORK, Level.EXPRESSION)
            if has_work or not is_of_text:
                writer.credit(chain, credit, element, part)
            if is_of_text and part:
                agent = writer.agent(credit, element)
                writer.add((part, tk.creator, agent))
                for role in () if has_work else credit.roles:
                    writer.contribution(part, agent, credit, role)

    def _part(self, item: Element, holder: Node, titles: Titles | None, dates: list[Date]) -> Node:
        node = child(self._copy.manifestation, "part", self._copy.key_of(item))
        openings = (
            phrase(self._edition, each) for each in children(item, "rubric", "incipit", "p", "note")
        )
        label = titles.main.text if titles else next(filter(None, openings), "")
        if not titles and len(label) > _LONGEST_LABEL:
            label = f"{label[:_LONGEST_LABEL]}…"
        self._writer.thing(node, tk.Content, label or f"item {item.get('n', '')}".strip())
        self._writer.add((holder, tk.hasPart, node))
        self._writer.text(node, tk.numbering, item.get("n", "").strip())
        for date in dates:
            self._writer.date(node, date)
        return node

    def _describe_work(self, item: Element, chain: Wemi, titles: Titles) -> None:
        writer = self._writer
        writer.readings(chain.work, titles.main.readings)
        for title in titles.others:
            writer.title(chain.work, title)
        for each in titles.elements:
            writer.add(*((chain.work, skos.exactMatch, x) for x in addresses(each, "ref")))
        holders = (item, *item.iterancestors("{*}msItem", "{*}msContents"))
        # In a book of several languages, the main one need not be that of each item.
        stated = (
            each.get("mainLang")
            for holder in holders
            for each in self._text_languages(holder)
            if holder is item or item is self._copy.whole or not each.get("otherLangs")
        )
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
                writer.text(bearer, tk.creditAsWritten, *self._worded_otherwise(each))
                writer.mark(each)

    def _worded_otherwise(self, field: Element) -> Iterator[str]:
        """The names that say more than the agents made of them: 江戸、須原屋茂兵衛等."""
        if name_of(field) == "title":
            return
        credits = self._writer.names.credits(self._edition, field)
        kept = {name_key(x) for each in credits for x in (each.name, *each.readings, *each.aliases)}
        for name in children(field, *NAMES) or [field]:
            if (words := phrase(self._edition, name)) and name_key(words) not in kept:
                yield words

    def _remarks(self, field: Element) -> Iterator[str]:
        """The notes within a name or title, each after what it is about."""
        notes = list(filter(None, (wording(self._edition, x) for x in field.iter("{*}note"))))
        if notes and name_of(field) != "title":
            about = ", ".join(x.name for x in self._writer.names.credits(self._edition, field))
            notes = [f"{about}: {each}" if about else each for each in notes]
        yield from notes
