"""Reads the values of a record into a description."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.catalogue.cells import REMEMBERED, divided, first, qualifying
from loaders.catalogue.dates import read_dating
from loaders.catalogue.description import Description, Part
from loaders.catalogue.fields import Describes, Field, Fields, Value
from loaders.catalogue.keys import plain_id
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.makers import MakerReader
from loaders.catalogue.punctuation import split
from loaders.catalogue.titles import TitleReader
from loaders.contract import Report
from loaders.terms import Entry, Kind
from ontology.minting import canon_number
from ontology.namespaces import dcterms, foaf, tk, tkt
from ontology.nodes import Node, iri, literal

_TAISHO_NUMBER = re.compile(r"(?:T\.?|No\.?)? ?(\d{1,4})([A-Za-z]?)")
# Other canons' numbers look too much like any catalogue's own ids.
_SURELY_CANON = re.compile(r"T\d{4}[A-Za-z]?|[A-Z]{1,2}\d+n.+")
_DOI = re.compile(r"(?:doi:)?(10\.\d{4,}/\S+)")
_LANGUAGE_LEAD = re.compile(r"^(?:text )?in ", re.IGNORECASE)

#: Predicates and their objects.
_Facts = tuple[tuple[Node, Node], ...]


class _Identifiers(NamedTuple):
    edition: str
    work: str
    canon_number: str | None
    #: What stands for a canon number, and is none.
    unread: str


class _Classes(NamedTuple):
    terms: tuple[Entry, ...]
    is_manuscript: bool
    genres: tuple[Entry, ...]
    languages: tuple[str, ...]


class RowReader:
    def __init__(self, lexicon: Lexicon, makers: MakerReader) -> None:
        self._lexicon = lexicon
        self._makers = makers
        self._titles = TitleReader(lexicon)
        self._classes = lru_cache(REMEMBERED)(self._classify)

    def read(
        self, key: str, line: int | None, fields: Fields, describes: Describes, report: Report
    ) -> Description:
        identifiers = _identify(fields)
        if identifiers.unread:
            report.warn(line, "this is no canon number such as T0251", identifiers.unread)
        classes = self._classes(fields[Field.TERM], fields[Field.GENRE], fields[Field.LANGUAGE])
        makers = self._makers
        creators = makers.creators(
            fields[Field.CREATOR], fields[Field.BYLINE], describes != "works"
        )
        issuer = tkt.scribe if classes.is_manuscript else tkt.publisher
        issue = makers.issue(fields[Field.PLACE], fields[Field.IMPRINT], issuer)
        dating = read_dating(*[each.text for each in fields[Field.DATE]], *issue.dates)
        composition = read_dating(first(fields[Field.WORK_DATE]))
        for warning in dating.warnings + composition.warnings:
            report.warn(line, *warning)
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
            terms=list(classes.terms),
            genres=classes.genres,
            languages=classes.languages,
            holders=_names(fields[Field.HOLDER]),
            collections=_names(fields[Field.COLLECTION]),
            shelfmark=first(fields[Field.SHELFMARK]),
            other_copies=_other_copies(fields[Field.OTHER_COPY]),
            of_record=_subjects(fields[Field.SUBJECT])
            + _links(foaf.page, fields[Field.LINK])
            + _links(foaf.thumbnail, fields[Field.THUMBNAIL])
            + _rights(fields[Field.RIGHTS])
            + _other_identifiers(fields[Field.IDENTIFIER]),
            of_edition=_as_written(tk.editionStatement, fields[Field.EDITION]),
            of_copy=_as_written(dcterms.extent, fields[Field.EXTENT])
            + _as_written(tk.volumeMark, fields[Field.VOLUME][:1])
            + _links(tk.manifestAddress, fields[Field.MANIFEST]),
        )
        self._titles.entitle(book, fields)
        for part in creators.parts:
            book.add_part(part)
        for word in dating.parts:
            book.add_part(Part(self._lexicon.entry(Kind.PART, word), date=dating.date))
        return book

    def _classify(
        self, words: Sequence[Value], genres: Sequence[Value], languages: Sequence[Value]
    ) -> _Classes:
        find = self._lexicon.vocabulary.find
        terms = tuple(
            term
            for word in divided(words, "、，,・　 ")
            # Columns cut 写本, 刊本 and 中本 to their first character.
            if (term := find(Kind.TERM, f"{word}本") or find(Kind.TERM, word))
        )
        return _Classes(
            terms,
            any(term.is_a(tkt.manuscript) for term in terms),
            tuple(self._lexicon.entry(Kind.GENRE, word) for word in divided(genres, "、，,/／　 ")),
            tuple(_LANGUAGE_LEAD.sub("", each) for each in divided(languages, "、，,")),
        )


def _identify(fields: Fields) -> _Identifiers:
    edition = plain_id(first(fields[Field.EDITION_ID]))
    work = plain_id(first(fields[Field.WORK_ID]))
    if stated := plain_id(first(fields[Field.CANON_NUMBER])):
        short = _TAISHO_NUMBER.fullmatch(stated)
        number = canon_number(f"T{short[1]:0>4}{short[2]}" if short else stated)
    else:
        number = canon_number(work) if work and _SURELY_CANON.fullmatch(work) else None
    return _Identifiers(edition, work, number, "" if number else stated)


@lru_cache(REMEMBERED)
def _names(values: Sequence[Value]) -> tuple[str, ...]:
    return tuple(divided(values))


def _other_copies(values: Sequence[Value]) -> tuple[tuple[str, str], ...]:
    return tuple(
        (holder, shelfmark)
        for value in values
        for holder in divided([value], "、，")
        for shelfmark in qualifying(value, Field.SHELFMARK) or ("",)
    )


def _other_identifiers(values: Sequence[Value]) -> _Facts:
    return tuple(
        (tk.otherIdentifier, literal(f"{value.kind}:{each}" if value.kind else each))
        for value in values
        for each in map(plain_id, divided([value]))
    )


@lru_cache(REMEMBERED)
def _subjects(values: Sequence[Value]) -> _Facts:
    return tuple((dcterms.subject, literal(each)) for each in divided(values, "、，,"))


def _as_written(predicate: Node, values: Sequence[Value]) -> _Facts:
    return tuple([(predicate, literal(each.text)) for each in values]) if values else ()


@lru_cache(REMEMBERED)
def _rights(values: Sequence[Value]) -> _Facts:
    return tuple(
        (dcterms.license, link) if (link := _link(text)) else (dcterms.rights, literal(text))
        for text in (each.text for each in values)
    )


def _links(predicate: Node, values: Sequence[Value]) -> _Facts:
    links = [_link(word) for value in values for word in split(value.text, "| \n")]
    return tuple([(predicate, link) for link in links if link]) if links else ()


def _link(text: str) -> Node | None:
    url = f"https://doi.org/{doi[1]}" if (doi := _DOI.fullmatch(text)) else text
    try:
        return iri(url) if url.startswith(("http://", "https://")) else None
    except ValueError:
        return None
