"""What a header says of the work that its text gives, and of the edition that it follows."""

from loaders.catalogue.wemi import Wemi
from loaders.dates import Date
from loaders.names import name_key
from loaders.tei.dates import by_attributes
from loaders.tei.edition import Edition
from loaders.tei.header import in_header
from loaders.tei.markup import children, find_all, name_of
from loaders.tei.responsibility import NAMES
from loaders.tei.sources import citations, state_editions
from loaders.tei.wording import addresses, has_own_words, phrase, wording
from loaders.tei.works import TextIdentity
from loaders.tei.writer import HeaderWriter
from ontology.namespaces import dcterms, skos, tk, tkt
from ontology.nodes import integer

_FIRST_ELECTRONIC_YEAR = 1985


def state_work(writer: HeaderWriter, identity: TextIdentity) -> None:
    _state_titles(writer, identity)
    _state_makers(writer, identity)
    if identity.edition.parallel_to is None:
        _state_creation(writer, identity)
        _state_correspondence(writer, identity.chain)
        _state_cited_editions(writer, identity)


def _state_titles(writer: HeaderWriter, identity: TextIdentity) -> None:
    text, (_, work, expression, *_) = identity.edition.text, identity.chain
    writer.thing(work, tk.Work, identity.titles.title)
    writer.thing(expression, tk.Expression, identity.expression_label)
    writer.add((text, tk.textOf, expression), (expression, tk.realises, work))
    writer.readings(work, identity.titles.readings())
    for title in identity.titles.other_titles():
        writer.title(work, title)
    if identity.language != "und":
        writer.text(text, dcterms.language, identity.language)
        writer.text(expression, dcterms.language, identity.language)
    writer.text(text, tk.volumeMark, identity.titles.volume)
    if identity.titles.volume_number is not None:
        writer.add((text, tk.volumeNumber, integer(identity.titles.volume_number)))
    for element in identity.titles.file_titles.elements if identity.titles.file_titles else ():
        writer.add(*((work, skos.exactMatch, each) for each in addresses(element, "ref")))
    for former, current in identity.former_uris():
        writer.replaces(current, former)


def _state_makers(writer: HeaderWriter, identity: TextIdentity) -> None:
    edition = identity.edition
    writer.text(edition.text, tk.responsibility, *map(edition.words, identity.people.bylines))
    makers = (
        *identity.people.named_in_bylines,
        *identity.people.authors,
        *identity.people.translators,
        *identity.people.team_translators,
    )
    elements = [element for _, element in makers]
    stated = [] if identity.people.bylines else in_header(edition, "fileDesc/titleStmt/author")
    for credit, element in makers:
        agent = writer.credit(identity.chain, credit, element)
        if element in stated and elements.count(element) == 1:
            writer.former_name(element, agent)
    # A canon number names one expression, whoever edits a file of it.
    is_theirs = not identity.canon_number and edition.parallel_to is None
    for credit, element in identity.people.file_makers if is_theirs else ():
        for role in credit.roles if name_of(element) == "editor" else ():
            agent = writer.agent(credit, element)
            writer.contribution(identity.chain.expression, agent, credit, role)


def _state_creation(writer: HeaderWriter, identity: TextIdentity) -> None:
    """Projects use `creation` for the work, for the copy and for the file."""
    edition, chain = identity.edition, identity.chain
    sources = identity.titles.manuscripts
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
        if len(cited) == 1 or any(
            each.startswith(name_key(identity.titles.title)) for each in titles
        ):
            for book in state_editions(writer, citation, identity.chain):
                writer.add((edition.text, tk.sourceEdition, book))
