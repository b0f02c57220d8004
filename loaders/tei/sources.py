"""The books that a `sourceDesc` describes, and the editions among them: `bibl` and its kin."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from loaders.catalogue.description import Credit
from loaders.catalogue.wemi import Wemi
from loaders.names import name_key
from loaders.tei.edition import Edition
from loaders.tei.header import in_header
from loaders.tei.markup import children, name_of
from loaders.tei.responsibility import authorities, is_name
from loaders.tei.titles import Titles, titles_in
from loaders.tei.wording import address, addresses, phrase
from loaders.tei.writer import HeaderWriter, name_of_body
from loaders.terms import Level
from loaders.xml import Element
from ontology.minting import digest
from ontology.namespaces import dcterms, foaf, tk, tkt
from ontology.nodes import Node

CITATIONS = ("bibl", "biblStruct", "biblFull")
ITEMS = ("msItem", "msItemStruct")
UNITS = ("msPart", "msFrag")

_ISSUED = re.compile("[刊写版板]|発行")
# An old imprint, copied whole.
_SENTENCE = re.compile(r"(?i)\W*(?:(?:im)?printed|sold|by|for|chez|apud|typis|gedruckt)\b")


class Cited(NamedTuple):
    """A work as a source's description names it."""

    #: The `msItem`, `bibl` or the like whose children give its title and authors.
    element: Element
    titles: Titles

    @property
    def is_item(self) -> bool:
        return name_of(self.element) in ITEMS


def manuscripts(edition: Edition) -> list[Element]:
    """Those that the text was taken from, or that the file describes."""
    paths = ("msDesc", "listBibl/msDesc", "p/msDesc")
    return [each for path in paths for each in in_header(edition, f"fileDesc/sourceDesc/{path}")]


def citations(edition: Edition) -> list[Element]:
    """The sources that are cited, with those that they in turn were made from."""
    found = []
    for source in in_header(edition, "fileDesc/sourceDesc"):
        for holder in (source, *children(source, "listBibl")):
            for each in children(holder, *CITATIONS):
                found += [each, *children(each, *CITATIONS)]
    return found


def items_of(unit: Element) -> list[Element]:
    """The outermost items of a manuscript, or of one of its parts."""
    return [each for holder in children(unit, "msContents") for each in children(holder, *ITEMS)]


def all_items(unit: Element) -> list[Element]:
    return items_of(unit) + [each for part in children(unit, *UNITS) for each in all_items(part)]


def cited_works(edition: Edition) -> list[Cited]:
    holders = [item for each in manuscripts(edition) for item in all_items(each)]
    for each in citations(edition):
        holders.append(next(iter(children(each, "analytic", "monogr", "titleStmt")), each))
    found = ((each, titles_in(edition, children(each, "title"))) for each in holders)
    return [Cited(element, titles) for element, titles in found if titles]


def state_editions(writer: HeaderWriter, citation: Element, chain: Wemi) -> Iterator[Node]:
    """Each publication that a citation gives an imprint for. Files that cite one share it."""
    edition = writer.edition
    for book in children(citation, "monogr") or [citation]:
        holders = [book, *children(book, "imprint", "titleStmt", "editionStmt", "publicationStmt")]

        def fields(*names: str, holders: list[Element] = holders) -> list[Element]:
            found = (each for holder in holders for each in children(holder, *names))
            return [each for each in found if name_of(each) == "date" or _says(edition, each)]

        named = ((name_of_body(edition, x).strip(" ,:;"), x) for x in fields("publisher"))
        publishers = dict(named)
        places = fields("pubPlace")
        titles = _title_of_book(edition, fields("title"))
        # A date alone may be the work's.
        is_issued = any(_ISSUED.search(phrase(edition, each)) for each in fields("date"))
        if not titles or not (publishers or places or is_issued):
            continue
        dates = writer.dates(fields("date"))
        statements = [phrase(edition, each) for each in fields("edition")]
        volumes = [phrase(edition, x) for x in fields("biblScope") if _is_volume(x)]
        marks = (titles.main.text, *publishers, *(x.wording for x in dates), *statements, *volumes)
        node = writer.minter.shared("manifestation", "cited", digest(*map(name_key, marks)))
        writer.thing(node, tk.Manifestation, titles.main.text)
        writer.add((node, tk.embodies, chain.expression))
        writer.readings(node, titles.main.readings)
        writer.text(node, tk.editionStatement, *statements)
        writer.text(node, tk.volumeMark, *volumes)
        for date in dates:
            writer.date(node, date)
        writer.add(*((node, tk.place, x) for each in places for x in writer.places(each)))
        own = chain._replace(manifestation=node)
        role = writer.names.lexicon.vocabulary[tkt.publisher]
        for name, element in publishers.items():
            if not _SENTENCE.match(name):
                credit = Credit(name, (role,), authority=authorities(edition, element))
                writer.credit(own, credit, element)
        _state_editors(writer, holders, node)
        _state_identifiers(writer, [*fields("idno"), *children(book, "ptr", "ref")], node)
        yield node


def _says(edition: Edition, element: Element) -> bool:
    return is_name(phrase(edition, element))


def _title_of_book(edition: Edition, elements: list[Element]) -> Titles | None:
    """Not that of the article or play within it."""
    outer = [each for each in elements if each.get("level") != "a"]
    return titles_in(edition, outer) or titles_in(edition, elements)


def _is_volume(scope: Element) -> bool:
    return (scope.get("unit") or scope.get("type")) in ("vol", "volume")


def _state_editors(writer: HeaderWriter, holders: list[Element], book: Node) -> None:
    """They prepared this book, which may hold more than the text."""
    for holder in holders:
        for credit, element in writer.names.of(writer.edition, holder):
            for role in credit.roles:
                if role.level is not Level.WORK:
                    writer.contribution(book, writer.agent(credit, element), credit, role)


def _state_identifiers(writer: HeaderWriter, elements: list[Element], book: Node) -> None:
    for element in elements:
        words = phrase(writer.edition, element)
        pages = [*addresses(element, "target"), *filter(None, [address(words)])]
        writer.add(*((book, foaf.page, each) for each in pages))
        if not pages and name_of(element) == "idno":
            writer.text(book, dcterms.identifier, words)
