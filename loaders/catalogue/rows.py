"""Reads the values of a record into a description."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED, UNPAIRED, divided, first, qualifying, unpaired
from loaders.catalogue.classes import Classifier
from loaders.catalogue.dates import read_dating
from loaders.catalogue.description import Description, Part
from loaders.catalogue.fields import OF_SOURCE, Describes, Field, Fields, Value
from loaders.catalogue.keys import plain_id
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.makers import MakerReader
from loaders.catalogue.punctuation import split
from loaders.catalogue.titles import TitleReader
from loaders.contract import Report
from loaders.terms import Kind
from ontology.minting import Minter, canon_number
from ontology.namespaces import dcterms, foaf, tk, tkt
from ontology.nodes import Node, Triple, iri, literal

_TAISHO_NUMBER = re.compile(r"(?:T\.?|No\.?)? ?(\d{1,4})([A-Za-z]?)")
# Other canons' numbers look too much like any catalogue's own ids.
_SURELY_CANON = re.compile(r"T\d{4}[A-Za-z]?|[A-Z]{1,2}\d+n.+")
_DOI = re.compile(r"(?:doi:)?(10\.\d{4,}/\S+)")
_LANGUAGE_LEAD = re.compile(r"^(?:text )?in ", re.IGNORECASE)
_FORMAT = re.compile(r"(?<![^,，、 ;])(?:特大|[大半中小横])(?:紙?本)?$")
_MUNICIPALITY = re.compile(".+?[市町村](?![市町村])")
_IN_COLLECTION = re.compile(r"Forms part of:? (?:the )?((?:[^.,|]|(?<= [A-Z])\.){5,120})")
_FORMER_SHELFMARK = re.compile(
    r"(?:Former shelfmark: (?:[^|]*, )?|(?:Formerly|Previously)(?: called)? (?=[A-Z]))"
    r"([^|,;]{0,40}\d[^|,; ]*?)\.?(?=$|[|;]|(?<=\.) )"
)
_EXTENT_LEAD = re.compile(r"^Extent: ")

#: Predicates and their objects.
_Facts = tuple[tuple[Node, Node], ...]


class _Identifiers(NamedTuple):
    edition: str
    work: str
    canon_number: str | None
    #: What stands for a canon number, and is none.
    unread: str


class RowReader:
    def __init__(self, lexicon: Lexicon, makers: MakerReader, minter: Minter) -> None:
        self._lexicon = lexicon
        self._makers = makers
        self._titles = TitleReader(lexicon)
        self._classes = lru_cache(REMEMBERED)(Classifier(lexicon, minter).classify)

    def read(
        self, key: str, line: int | None, fields: Fields, describes: Describes, report: Report
    ) -> tuple[Description, list[Triple]]:
        """With what leads from a genre's earlier URI to its present one."""
        identifiers = _identify(
            fields[Field.EDITION_ID], fields[Field.WORK_ID], fields[Field.CANON_NUMBER]
        )
        if identifiers.unread:
            report.warn(line, "this is no canon number such as T0251", identifiers.unread)
        editions = fields[Field.EDITION]
        classes = self._classes(
            fields[Field.TERM] + _formats(fields[Field.EXTENT]),
            fields[Field.GENRE],
            fields[Field.DOCUMENT_TYPE],
            editions,
        )
        makers = self._makers
        creators = makers.creators(
            fields[Field.CREATOR], fields[Field.BYLINE], describes != "works"
        )
        issuer = tkt.scribe if classes.is_manuscript else tkt.publisher
        imprints = fields[Field.IMPRINT]
        issue = makers.issue(fields[Field.PLACE], imprints, issuer)
        issued = tuple([Value(Field.DATE, x, kind=imprints[0].kind) for x in issue.dates])
        dating = read_dating(fields[Field.DATE], fields[Field.DATE_PART], issued, editions)
        composition = read_dating(fields[Field.WORK_DATE][:1])
        for warning in dating.warnings + composition.warnings + creators.warnings + issue.warnings:
            report.warn(line, *warning)
        for value in fields[Field.CREATOR]:
            if value.qualifiers and unpaired(value):
                report.omit(line, UNPAIRED, value.text)
        book = Description(
            key,
            describes,
            volume=first(fields[Field.VOLUME]),
            edition_id=identifiers.edition,
            work_id=identifiers.work,
            work_id_scheme=fields[Field.WORK_ID][0].kind if identifiers.work else "",
            canon_number=identifiers.canon_number,
            author=creators.author,
            credits=[*creators.credits, *issue.credits],
            places=issue.places,
            date=dating.date,
            work_date=composition.date,
            terms=[*classes.terms, *issue.terms],
            place_marks=issue.place_marks,
            genres=classes.genres,
            languages=_languages(fields[Field.LANGUAGE]),
            holders=_holders(fields[Field.HOLDER]),
            collections=_names(fields[Field.COLLECTION])
            + classes.collections
            + _collections_in(fields[Field.NOTE]),
            shelfmark=first(fields[Field.SHELFMARK]),
            other_copies=_other_copies(fields[Field.OTHER_COPY]),
            of_record=_of_record(fields, classes.subjects, line, report),
            of_edition=_literals(tk.editionStatement, [each.text for each in editions]),
            of_copy=_of_copy(fields, classes.extents, line, report),
        )
        self._titles.entitle(book, fields, line, report)
        for part in creators.parts:
            book.add_part(part)
        for word in dating.parts:
            book.add_part(Part(self._lexicon.entry(Kind.PART, word), date=dating.date))
        return book, [(former, dcterms.isReplacedBy, genre) for former, genre in classes.moved]


def _of_record(fields: Fields, subjects: Sequence[str], line: int | None, report: Report) -> _Facts:
    facts = _literals(dcterms.subject, subjects) if subjects else ()
    if values := fields[Field.SUBJECT]:
        facts += _subjects(values)
    if values := fields[Field.LINK]:
        facts += _links(foaf.page, values, line, report)
    if values := fields[Field.THUMBNAIL]:
        facts += _links(foaf.thumbnail, values, line, report)
    if values := fields[Field.RIGHTS]:
        facts += _rights(values)
    if values := fields[Field.IDENTIFIER]:
        facts += _literals(tk.otherIdentifier, _other_identifiers(values))
    if len(values := fields[Field.SHELFMARK]) > 1:
        facts += _literals(tk.otherIdentifier, [x.text for x in values if x.text != values[0].text])
    for note in fields[Field.NOTE]:
        if "Former" in note.text or "Previously" in note.text:
            marks = _FORMER_SHELFMARK.findall(note.text)
            facts += _literals(tk.otherIdentifier, [f"former-shelfmark:{x}" for x in marks])
    return facts


def _of_copy(fields: Fields, extents: Sequence[str], line: int | None, report: Report) -> _Facts:
    facts = _literals(dcterms.extent, extents) if extents else ()
    if values := fields[Field.EXTENT]:
        facts += _literals(dcterms.extent, map(_extent, values))
    if values := fields[Field.VOLUME]:
        facts += ((tk.volumeMark, literal(values[0].text)),)
    if values := fields[Field.MANIFEST]:
        facts += _links(tk.manifestAddress, values, line, report)
    return facts


@lru_cache(REMEMBERED)
def _identify(
    editions: Sequence[Value], works: Sequence[Value], numbers: Sequence[Value]
) -> _Identifiers:
    edition = plain_id(first(editions))
    work = plain_id(first(works))
    if stated := plain_id(first(numbers)):
        short = _TAISHO_NUMBER.fullmatch(stated)
        number = canon_number(f"T{short[1]:0>4}{short[2]}" if short else stated)
    else:
        number = canon_number(work) if work and _SURELY_CANON.fullmatch(work) else None
    return _Identifiers(edition, work, number, "" if number else stated)


@lru_cache(REMEMBERED)
def _names(values: Sequence[Value]) -> tuple[str, ...]:
    return tuple(divided(values))


@lru_cache(REMEMBERED)
def _holders(values: Sequence[Value]) -> tuple[str, ...]:
    """The holder given for a whole source holds the copies that name none."""
    own = [each for each in values if each.kind != OF_SOURCE]
    return tuple(divided(own or values))


@lru_cache(REMEMBERED)
def _languages(values: Sequence[Value]) -> tuple[str, ...]:
    return tuple(_LANGUAGE_LEAD.sub("", each) for each in divided(values, "、，,"))


def _collections_in(notes: Sequence[Value]) -> tuple[str, ...]:
    """MARC's formula for a collection."""
    return tuple([name for each in notes for name in _IN_COLLECTION.findall(each.text)])


@lru_cache(REMEMBERED)
def _other_copies(values: Sequence[Value]) -> tuple[tuple[str, str], ...]:
    return tuple(
        (holder, shelfmark)
        for value in values
        for holder in divided([value], "、，")
        for shelfmark in qualifying(value, Field.SHELFMARK) or ("",)
    )


def _other_identifiers(values: Sequence[Value]) -> list[str]:
    return [f"{x.kind}:{plain_id(x.text)}" if x.kind else plain_id(x.text) for x in values]


@lru_cache(REMEMBERED)
def _subjects(values: Sequence[Value]) -> _Facts:
    subjects: list[str] = []
    for value in values:
        for text in divided([value], "、，,"):
            towns = _MUNICIPALITY.findall(text) if value.kind == "municipalities" else []
            subjects += towns if "".join(towns) == text else [text]
    return _literals(dcterms.subject, subjects)


@lru_cache(REMEMBERED)
def _formats(extents: Sequence[Value]) -> tuple[Value, ...]:
    """The 半 of `22.6×15.5cm,半` is the format 半紙本."""
    return tuple(Value(Field.TERM, found[0]) for x in extents if (found := _FORMAT.search(x.text)))


def _extent(value: Value) -> str:
    """A bare number takes its unit from its column."""
    text = value.text
    return text + value.kind if text.replace(".", "", 1).isdecimal() else _EXTENT_LEAD.sub("", text)


def _literals(predicate: Node, texts: Iterable[str]) -> _Facts:
    return tuple([(predicate, literal(each)) for each in texts]) if texts else ()


@lru_cache(REMEMBERED)
def _rights(values: Sequence[Value]) -> _Facts:
    return tuple(
        (dcterms.license, link) if (link := _link(text)) else (dcterms.rights, literal(text))
        for text in (each.text for each in values)
    )


def _links(predicate: Node, values: Sequence[Value], line: int | None, report: Report) -> _Facts:
    facts = []
    for value in values:
        links = [link for word in split(value.text, "| \n") if (link := _link(word))]
        facts += [(predicate, link) for link in links]
        if not links:
            report.omit(line, "a link is no web address or DOI", value.text)
    return tuple(facts)


def _link(text: str) -> Node | None:
    url = f"https://doi.org/{doi[1]}" if (doi := _DOI.fullmatch(text)) else text
    try:
        return iri(url) if url.startswith(("http://", "https://")) else None
    except ValueError:
        return None
