"""Which copy a manuscript description is of: its holder, its numbers and its URIs."""

import re

from loaders import names
from loaders.catalogue.things import Naming
from loaders.catalogue.wemi import Wemi
from loaders.tei import former_uris
from loaders.tei.header import has_work
from loaders.tei.markup import children, find_all, id_of, name_of
from loaders.tei.responsibility import authorities, is_name
from loaders.tei.sources import ITEMS, UNITS, all_items
from loaders.tei.titles import Titles, titles_in
from loaders.tei.wording import address, addresses, phrase
from loaders.tei.works import TextIdentity
from loaders.tei.writer import HeaderWriter, name_of_body
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import dcterms, skos, tk
from ontology.nodes import Node

_SHELFMARK = re.compile("(?i)shelf|call|class|請求|函架|架蔵")
_DATABASE = re.compile(
    r"(?i)デジタル|検索|データベース|\bdigital\b|\bonline\b|data ?base|[A-Z]base$"
)
_PLACES = ("settlement", "district", "region", "country", "placeName", "geogName", "bloc")


class Copy:
    """The book that one `msDesc` describes."""

    def __init__(
        self, writer: HeaderWriter, identity: TextIdentity, description: Element, *, is_source: bool
    ) -> None:
        self._writer = writer
        self._edition = edition = writer.edition
        self.identity = identity
        self.description = description
        self.is_witness = next(description.iterancestors("{*}witness"), None) is not None
        #: Whether it is a copy of the work that the file's text gives.
        self.holds_text = has_work(edition) and (is_source or self.is_witness)
        self.key = self.key_of(description)
        # Files that give one holder and shelfmark describe one copy.
        holder, shelfmark = former_uris.holder_and_shelfmark(edition, description)
        if holder and shelfmark:
            keys = ("shelved", names.name_key(holder), shelfmark)
            self.item = edition.minter.shared("item", *keys)
            self.manifestation = edition.minter.shared("manifestation", *keys)
        else:
            self.item = child(edition.file.node(description), "item")
            self.manifestation = self._local("manifestation", self.key)
        self._former_holder = holder
        self.record = None if has_work(edition) else self._local("record", self.key)
        items = all_items(description)
        is_simple = len(items) == 1 and not children(description, *UNITS)
        #: The only item, which is then the book itself and no part of it.
        self.whole = items[0] if is_simple and not children(items[0], *ITEMS) else None

    def _local(self, kind: str, *keys: str) -> Node:
        return self._edition.minter.local(kind, self._edition.file.document.name, *keys)

    def key_of(self, element: Element) -> str:
        """Its id, or else its place in the nearest element with one."""
        if (id_ := id_of(element)) and self._edition.file.ids[id_] is element:
            return id_
        root = self._edition.file.node(self._edition.file.root)
        steps = self._edition.file.node(element)[len(root) : -1].split("/")
        usual = ("teiHeader.1", "fileDesc.1", "sourceDesc.1", "msContents.1")
        return "-".join(each for each in steps if each not in usual) or "1"

    def identify(self) -> str:
        """State the item, its edition and its record. Returns the name of the book."""
        writer, item = self._writer, self.item
        holder = self._holder()
        shelfmark = self.state_numbers(self.description, item)
        known_as = self._fields("msName")
        heads = children(self.description, "head")
        shelved = f"{holder} {shelfmark}".strip() or self.identity.titles.title
        titles = self.titles(self.whole) if self.whole is not None else None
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
        writer.thing(self.manifestation, tk.Manifestation, name)
        writer.add((item, tk.exemplifies, self.manifestation))
        if self.record:
            writer.thing(self.record, tk.Record, name)
            writer.add((self.record, tk.describes, item))
            own_id = id_of(self.description) or id_of(self._edition.root)
            writer.text(self.record, dcterms.identifier, own_id or shelfmark)
        return name

    def _phrase(self, element: Element) -> str:
        return phrase(self._edition, element)

    def _fields(self, path: str) -> list[Element]:
        return find_all(self.description, f"msIdentifier/{path}")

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

    def state_numbers(self, unit: Element, bearer: Node) -> str:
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
                writer.links(bearer, [page])
            elif not shelfmark and (idno in main or bearer != self.item):
                shelfmark = value
            else:
                writer.text(bearer, dcterms.identifier, value)
        writer.links(bearer, addresses(unit, "facs"))
        writer.mark(*main, *others)
        return shelfmark

    def chain_of_book(self, name: str) -> Wemi:
        """The work is the text's, or the only item's; a book with neither is a work of its own."""
        identity, cited = self.identity, self.identity.titles.cited
        items = all_items(self.description)
        titled = [each for each in items if self.titles(each)]
        is_its_item = cited is not None and cited.element in items
        if self.holds_text and (is_its_item or not titled or len(items) > 1 or self.is_witness):
            chain = self.with_copy(identity.chain)
            # A translation is in no manuscript that its header describes, nor a text in every one.
            is_one = len(identity.titles.manuscripts) == 1 or is_its_item or self.is_witness
            if not identity.differs_from_source and (is_one or not self._fields("msName")):
                self._writer.add((self.manifestation, tk.embodies, chain.expression))
            return chain
        chain = self.local_chain(self.key)
        if self.whole is not None and self.whole in titled:
            return chain
        if not titled and self.record:
            self.state_work(chain, name)
            return chain
        return self.local_chain(self.key_of(titled[0])) if titled else chain

    def with_copy(self, chain: Wemi) -> Wemi:
        return chain._replace(manifestation=self.manifestation, item=self.item)

    def local_chain(self, key: str) -> Wemi:
        work, expression = self._local("work", key), self._local("expression", key)
        return Wemi(
            self.record or self._edition.text, work, expression, self.manifestation, self.item
        )

    def state_work(self, chain: Wemi, title: str) -> None:
        writer = self._writer
        writer.thing(chain.work, tk.Work, title)
        writer.thing(chain.expression, tk.Expression, title)
        writer.add(
            (chain.expression, tk.realises, chain.work),
            (self.manifestation, tk.embodies, chain.expression),
        )
        if self.record:
            writer.add((self.record, tk.describes, chain.work))

    def titles(self, item: Element) -> Titles | None:
        return titles_in(self._edition, children(item, "title"))
