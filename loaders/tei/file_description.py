"""What a header says of the file itself, and of the work that its text gives."""

import re
from collections.abc import Iterator

from loaders.catalogue.wemi import Wemi
from loaders.contract import Statements
from loaders.dates import Date
from loaders.names import name_key
from loaders.tei.copies import state_copies
from loaders.tei.dating import by_attributes
from loaders.tei.edition import Edition
from loaders.tei.header import has_work, in_header
from loaders.tei.languages import language_tag
from loaders.tei.lists import ENTRIES
from loaders.tei.markup import children, enclosing, find_all, name_of
from loaders.tei.responsibility import NAMES
from loaders.tei.sources import CITATIONS, citations, manuscripts, state_editions
from loaders.tei.wording import address, addresses, has_own_words, phrase, wording
from loaders.tei.works import TextIdentity
from loaders.tei.writer import HeaderWriter, name_of_body
from loaders.xml import Element
from ontology.namespaces import dcterms, foaf, skos, tk, tkt
from ontology.nodes import Node, integer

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
}
_SOURCES = ("p", "ab", *CITATIONS)
_STAFF = ("respStmt", "principal", "funder", "sponsor", "editor", "meeting")
_FIRST_ELECTRONIC_YEAR = 1985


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
    """For a file with no text. Its records bear what the header says of the file."""
    edition, writer = identity.edition, HeaderWriter(identity.edition)
    records: list[Node] = []
    yield from state_copies(writer, identity, records)
    subjects = records or [edition.minter.source(edition.file.document.name)]
    for subject in subjects:
        _state_file(writer, identity, subject)
    if records:
        writer.replaces(records[0], edition.text)
    yield writer.take(next(iter(edition.headers), edition.root))


def state_header(identity: TextIdentity) -> Iterator[Statements]:
    edition, writer = identity.edition, HeaderWriter(identity.edition)
    header = next(iter(edition.headers), edition.root)
    _state_file(writer, identity, edition.text)
    if has_work(edition):
        _state_work(writer, identity)
        _state_makers(writer, identity)
    if has_work(edition) and edition.parallel_to is None:
        _state_creation(writer, identity)
        _state_correspondence(writer, identity.chain)
        _state_cited_editions(writer, identity)
    yield writer.take(header)
    yield from state_copies(writer, identity, [])


def _state_file(writer: HeaderWriter, identity: TextIdentity, file: Node) -> None:
    edition = writer.edition
    of_work = {identity.title, *identity.readings(), *(x.text for x in identity.other_titles())}
    for title in in_header(edition, "fileDesc/titleStmt/title"):
        forms = [title] if has_own_words(title) else children(title, "title") or [title]
        words = (phrase(edition, each) for each in forms)
        writer.text(
            file, tk.fileTitle, *(x for x in words if x not in of_work or not has_work(edition))
        )
        writer.mark(title)
    for credit, element in identity.file_makers:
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
        scheme, code = each.get("scheme", ""), phrase(edition, each)
        if code and not scheme.endswith(("/", "#")):
            scheme += ":"
        writer.text(file, tk.classCode, code and f"{scheme}{code}".strip("#:"))
        writer.mark(each)
    used = in_header(edition, "profileDesc/langUsage/language")
    writer.text(file, tk.usesLanguage, *(language_tag(each.get("ident")) for each in used))
    writer.mark(*used)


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


def _state_work(writer: HeaderWriter, identity: TextIdentity) -> None:
    text, (_, work, expression, *_) = identity.edition.text, identity.chain
    writer.thing(work, tk.Work, identity.title)
    writer.thing(expression, tk.Expression, identity.expression_label)
    writer.add((text, tk.textOf, expression), (expression, tk.realises, work))
    writer.readings(work, identity.readings())
    for title in identity.other_titles():
        writer.title(work, title)
    if identity.language != "und":
        writer.text(text, dcterms.language, identity.language)
        writer.text(expression, dcterms.language, identity.language)
    writer.text(text, tk.volumeMark, identity.volume)
    if identity.volume_number is not None:
        writer.add((text, tk.volumeNumber, integer(identity.volume_number)))
    for element in identity.file_titles.elements if identity.file_titles else ():
        writer.add(*((work, skos.exactMatch, each) for each in addresses(element, "ref")))
    for former, current in identity.former_uris():
        writer.replaces(current, former)


def _state_makers(writer: HeaderWriter, identity: TextIdentity) -> None:
    edition = identity.edition
    writer.text(edition.text, tk.responsibility, *map(edition.words, identity.bylines))
    makers = (*identity.authors, *identity.translators, *identity.team_translators)
    elements = [element for _, element in makers]
    stated = in_header(edition, "fileDesc/titleStmt/author")
    for credit, element in makers:
        agent = writer.credit(identity.chain, credit, element)
        if element in stated and elements.count(element) == 1:
            writer.former_name(element, agent)
    # A canon number names one expression, whoever edits a file of it.
    for credit, element in () if identity.canon_number else identity.file_makers:
        for role in credit.roles if name_of(element) == "editor" else ():
            agent = writer.agent(credit, element)
            writer.contribution(identity.chain.expression, agent, credit, role)


def _state_creation(writer: HeaderWriter, identity: TextIdentity) -> None:
    """Projects use `creation` for the work, for the copy and for the file."""
    edition, chain = identity.edition, identity.chain
    sources = manuscripts(edition)
    is_told_apart = any(find_all(x, "history") or find_all(x, "msContents") for x in sources)
    # If nothing else dates the one manuscript, all that is sure is when this wording existed.
    bearer = chain.expression if len(sources) == 1 and not is_told_apart else chain.work
    for creation in in_header(edition, "profileDesc/creation"):
        elements = children(creation, "date", "origDate")
        dates = writer.dates(elements) or list(filter(None, [by_attributes(edition, creation)]))
        if any(_is_of_file(edition, each) for each in dates):
            writer.note(edition.text, tk.fileNote, creation)
            continue
        for date in dates:
            writer.date(bearer, date)
        for each in children(creation, "placeName", "origPlace", "settlement"):
            writer.add(*((bearer, tk.place, place) for place in writer.places(each)))
        rest = (wording(edition, each) for each in creation if each not in edition.file.stated)
        if has_own_words(creation) or any(rest):
            writer.note(bearer, tk.originNote, creation)


def _is_of_file(edition: Edition, date: Date) -> bool:
    """Whether it is the year in which the file was published."""
    published = in_header(edition, "fileDesc/publicationStmt/date")
    years = " ".join(f"{each.get('when', '')} {phrase(edition, each)}" for each in published)
    return bool(date.year and date.year >= _FIRST_ELECTRONIC_YEAR and str(date.year) in years)


def _state_correspondence(writer: HeaderWriter, chain: Wemi) -> None:
    edition, vocabulary = writer.edition, writer.names.lexicon.vocabulary
    roles = {"sent": tkt.sender, "received": tkt.addressee}
    for action in in_header(edition, "profileDesc/correspDesc/correspAction"):
        if not (role := roles.get(action.get("type", ""))):
            continue
        for element in children(action, *NAMES):
            for credit in writer.names.credits(edition, element):
                agent = writer.agent(credit, element)
                writer.contribution(chain.work, agent, credit, vocabulary[role])
                writer.add(*([(chain.work, tk.creator, agent)] if role == tkt.sender else []))
            writer.mark(element)
        if role == tkt.sender:
            for date in writer.dates(children(action, "date")):
                writer.date(chain.work, date)
            for each in children(action, "placeName", "settlement"):
                writer.add(*((chain.work, tk.place, place) for place in writer.places(each)))


def _state_cited_editions(writer: HeaderWriter, identity: TextIdentity) -> None:
    """Of several books that are cited, only those with the work's title are known to hold it."""
    edition, cited = identity.edition, citations(identity.edition)
    if identity.differs_from_source:
        return
    for citation in cited:
        titles = [name_key(phrase(edition, each)) for each in citation.iter("{*}title")]
        if len(cited) == 1 or any(each.startswith(name_key(identity.title)) for each in titles):
            for book in state_editions(writer, citation, identity.chain):
                writer.add((edition.text, tk.sourceEdition, book))
