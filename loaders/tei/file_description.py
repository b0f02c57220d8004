"""What a header says of the file itself, and the order in which its parts are stated."""

import re
from collections.abc import Iterator

from loaders.contract import Statements
from loaders.tei.contents import state_copies
from loaders.tei.edition import Edition
from loaders.tei.header import has_work, in_header
from loaders.tei.languages import language_tag
from loaders.tei.lists import ENTRIES
from loaders.tei.markup import children, enclosing, name_of
from loaders.tei.responsibility import NAMES
from loaders.tei.sources import CITATIONS
from loaders.tei.wording import address, addresses, has_own_words, phrase
from loaders.tei.work_description import state_work
from loaders.tei.works import TextIdentity
from loaders.tei.writer import HeaderWriter, name_of_body
from loaders.xml import Element
from ontology.namespaces import dcterms, foaf, tk
from ontology.nodes import Node

_LICENCE = re.compile(r"creativecommons\.org/|rightsstatements\.org/|opendatacommons\.org/")
_NOTES = {
    "fileDesc/editionStmt/edition": tk.editionStatement,
    "fileDesc/editionStmt/p": tk.fileNote,
    "fileDesc/extent": dcterms.extent,
    "fileDesc/publicationStmt/p": tk.filePublication,
    "fileDesc/seriesStmt": tk.fileNote,
    "fileDesc/notesStmt/note": tk.fileNote,
    "profileDesc/abstract": tk.fileNote,
    "encodingDesc/p": tk.encodingNote,
    "encodingDesc/projectDesc": tk.encodingNote,
    "encodingDesc/samplingDecl": tk.encodingNote,
    "encodingDesc/editorialDecl": tk.encodingNote,
    "encodingDesc/unitDecl/unitDef": tk.encodingNote,
}
_SOURCES = ("p", "ab", *CITATIONS)
_STAFF = ("respStmt", "principal", "funder", "sponsor", "editor", "meeting")


def is_description(edition: Edition) -> bool:
    """Whether there is no text, but only a description of a book, or lists of people or places.

    Links, pages and images hang on a text, even on one with no words yet.
    """
    if has_work(edition) or edition.elements("link", "pb"):
        return False
    if any(each.get("url", "").strip() for each in edition.elements("graphic")):
        return False
    if edition.elements("person", "place", "org"):
        return True
    return bool(edition.elements("msDesc")) and not edition.elements("relation")


def state_description(identity: TextIdentity) -> Iterator[Statements]:
    """For a file with no text. What is said of the file goes on its one record, or its source."""
    edition, writer = identity.edition, HeaderWriter(identity.edition)
    records: list[Node] = []
    yield from state_copies(writer, identity, records)
    if len(records) == 1:
        _state_file(writer, identity, records[0])
        writer.replaces(records[0], edition.text)
    else:
        _state_file(writer, identity, edition.minter.source(edition.file.document.name))
    yield writer.take(next(iter(edition.headers), edition.root))


def state_header(identity: TextIdentity) -> Iterator[Statements]:
    edition, writer = identity.edition, HeaderWriter(identity.edition)
    header = next(iter(edition.headers), edition.root)
    _state_file(writer, identity, edition.text)
    if has_work(edition):
        state_work(writer, identity)
    yield writer.take(header)
    yield from state_copies(writer, identity, [])


def _state_file(writer: HeaderWriter, identity: TextIdentity, file: Node) -> None:
    edition = writer.edition
    of_work = {
        identity.titles.title,
        *identity.titles.readings(),
        *(x.text for x in identity.titles.other_titles()),
    }
    for title in in_header(edition, "fileDesc/titleStmt/title"):
        forms = [title] if has_own_words(title) else children(title, "title") or [title]
        words = (phrase(edition, each) for each in forms)
        writer.text(
            file, tk.fileTitle, *(x for x in words if x not in of_work or not has_work(edition))
        )
        writer.mark(title)
    for credit, element in identity.people.file_makers:
        agent = writer.agent(credit, element)
        writer.add((file, tk.preparedBy, agent))
        if name_of(element) == "author":
            writer.former_name(element, agent)
    writer.mark(*in_header(edition, "fileDesc/titleStmt/author"))
    for holder in (*in_header(edition, "fileDesc/titleStmt"), *in_header(edition, "*/editionStmt")):
        for each in children(holder, *_STAFF):
            writer.text(file, tk.fileCredit, _credit_line(edition, each))
            writer.mark(each)
    for path, predicate in _NOTES.items():
        writer.note(file, predicate, *in_header(edition, path))
    for each in in_header(edition, "fileDesc/notesStmt/relatedItem"):
        writer.note(file, tk.bibliography, *_entries(each))
    for each in in_header(edition, "fileDesc/publicationStmt"):
        _state_publication(writer, each, file)
    for each in edition.elements("listBibl"):
        if enclosing(each, ("msDesc", "sourceDesc", "note", "relatedItem", *ENTRIES)) is None:
            writer.note(file, tk.bibliography, *children(each, *CITATIONS))
    for change in in_header(edition, "revisionDesc//change"):
        when, what = change.get("when", ""), phrase(edition, change, ())
        writer.text(file, tk.revisionNote, f"{when}: {what}" if when and what else what)
        writer.mark(change)
    _state_sources(writer, file)
    _state_classes(writer, file)


def _state_sources(writer: HeaderWriter, file: Node) -> None:
    edition = writer.edition
    for path in (
        "fileDesc/sourceDesc",
        "fileDesc/sourceDesc/listBibl",
        "*/sourceDesc/listBibl//listBibl",
    ):
        described = (x for each in in_header(edition, path) for x in children(each, *_SOURCES))
        writer.note(file, dcterms.source, *described, without=("msDesc", "listWit"))


def _state_classes(writer: HeaderWriter, file: Node) -> None:
    edition = writer.edition
    writer.note(file, dcterms.subject, *in_header(edition, "profileDesc/textClass//term"))
    for each in in_header(edition, "profileDesc/textClass/keywords//item"):
        writer.note(file, dcterms.subject, *([] if children(each, "term") else [each]))
    for each in in_header(edition, "profileDesc/textClass/classCode"):
        writer.text(file, tk.classCode, _in_scheme(each, phrase(edition, each)))
        writer.mark(each)
    for keywords in in_header(edition, "profileDesc/textClass/keywords"):
        keys = (
            each.get("key", "").strip().removeprefix("subject_")
            for each in keywords.iter("{*}term")
        )
        writer.text(file, tk.classCode, *(_in_scheme(keywords, each) for each in keys))
    used = in_header(edition, "profileDesc/langUsage/language")
    writer.text(file, tk.usesLanguage, *(language_tag(each.get("ident")) for each in used))
    writer.mark(*used)


def _in_scheme(holder: Element, code: str) -> str:
    scheme = holder.get("scheme", "").lstrip("#")
    joint = "" if not scheme or scheme.endswith(("/", "#")) else ":"
    return code and f"{scheme}{joint}{code}"


def _entries(holder: Element) -> list[Element]:
    lists = [holder, *children(holder, "listBibl")]
    return [entry for each in lists for entry in children(each, *CITATIONS, "ptr", "ref")]


def _credit_line(edition: Edition, element: Element) -> str:
    """Who worked on the file is no part of the history of books, so it stays a line of text."""
    if name_of(element) != "respStmt":
        words = phrase(edition, element, ())
        return words and f"{element.get('role') or name_of(element)}: {words}"
    duties, people, notes = (
        ", ".join(dict.fromkeys(filter(None, (phrase(edition, x, ()) for x in found))))
        for found in (
            children(element, "resp"),
            children(element, *NAMES),
            children(element, "note"),
        )
    )
    line = ": ".join(filter(None, (duties.rstrip(":：. "), people)))
    return f"{line} ({notes})" if notes else line


def _state_publication(writer: HeaderWriter, statement: Element, file: Node) -> None:
    edition = writer.edition
    issuers = children(statement, "publisher", "distributor", "authority")
    details = children(statement, "pubPlace", "date")
    words = [*(name_of_body(edition, x) for x in issuers), *(phrase(edition, x) for x in details)]
    writer.text(file, tk.filePublication, ", ".join(dict.fromkeys(filter(None, words))))
    writer.mark(*issuers, *details)
    for idno in children(statement, "idno"):
        value, kind = phrase(edition, idno), idno.get("type", "")
        if page := address(value):
            # A work's own URI, as the readers of other formats give it, is no page.
            writer.add(*([] if value.startswith(writer.minter.base) else [(file, foaf.page, page)]))
        elif value:
            writer.text(file, tk.fileIdentifier, f"{kind}:{value}" if kind else value)
        writer.mark(idno)
    for availability in children(statement, "availability"):
        writer.text(file, dcterms.rights, edition.words(availability))
        writer.mark(availability)
        named = [x for each in children(availability, "licence") for x in addresses(each, "target")]
        linked = [x for each in availability.iter("{*}ref") for x in addresses(each, "target")]
        for licence in named or filter(_LICENCE.search, linked):
            writer.add((file, dcterms.license, licence))
