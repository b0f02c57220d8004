"""Reads the cells of a row into a description."""

import re
from functools import partial
from typing import NamedTuple

from loaders.catalogue.cells import Cells, filled, first, remembering, values
from loaders.catalogue.columns import Column, Columns
from loaders.catalogue.dates import read_dating
from loaders.catalogue.description import Description, Part
from loaders.catalogue.fields import Field
from loaders.catalogue.keys import plain_id
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.makers import MakerReader
from loaders.catalogue.punctuation import DITTOS, split
from loaders.catalogue.titles import TitleReader
from loaders.contract import Report
from loaders.terms import Entry, Kind
from ontology.minting import canon_number
from ontology.namespaces import dcterms, foaf, tkt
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
    def __init__(self, columns: Columns, lexicon: Lexicon, makers: MakerReader) -> None:
        self._columns = columns
        self._lexicon = lexicon
        self._makers = makers
        self._titles = TitleReader(columns, lexicon)
        self._volume = columns[Field.VOLUME]
        self._shelfmark = columns[Field.SHELFMARK]
        self._dates = columns[Field.DATE]
        self._work_dates = columns[Field.WORK_DATE]
        self._links = [
            *((foaf.page, column) for column in columns[Field.LINK]),
            *((foaf.thumbnail, column) for column in columns[Field.THUMBNAIL]),
        ]
        self._identifiers = remembering(
            self._identify,
            *(columns[each] for each in (Field.EDITION_ID, Field.WORK_ID, Field.CANON_NUMBER)),
        )
        self._classes = remembering(
            self._classify, columns[Field.TERM], columns[Field.GENRE], columns[Field.LANGUAGE]
        )
        self._holders, self._collections = (
            remembering(partial(_names, columns[field]), columns[field])
            for field in (Field.HOLDER, Field.COLLECTION)
        )
        self._subjects, self._extent, self._rights = (
            remembering(partial(read, columns[field]), columns[field])
            for field, read in (
                (Field.SUBJECT, _subjects),
                (Field.EXTENT, _extent),
                (Field.RIGHTS, _rights),
            )
        )

    def read(self, key: str, line: int, cells: Cells, report: Report) -> Description:
        if not DITTOS.isdisjoint(cells):
            report.warn(line, "a ditto is kept, but not read", "write the value out")
        identifiers, classes = self._identifiers(cells), self._classes(cells)
        if identifiers.unread:
            report.warn(line, "this is no canon number such as T0251", identifiers.unread)
        makers = self._makers
        creators = makers.creators(cells)
        issue = makers.copying(cells) if classes.is_manuscript else makers.publication(cells)
        dating = read_dating(*[cell for _, cell in filled(self._dates, cells)], *issue.dates)
        composition = read_dating(first(self._work_dates, cells))
        for warning in dating.warnings + composition.warnings:
            report.warn(line, *warning)
        book = Description(
            key,
            volume=first(self._volume, cells),
            edition_id=identifiers.edition,
            work_id=identifiers.work,
            canon_number=identifiers.canon_number,
            author=creators.author,
            credits=[*creators.credits, *issue.credits],
            places=issue.places,
            date=dating.date,
            work_date=composition.date,
            terms=list(classes.terms),
            genres=classes.genres,
            languages=classes.languages,
            holders=self._holders(cells),
            collections=self._collections(cells),
            shelfmark=first(self._shelfmark, cells),
            of_record=self._subjects(cells) + self._linked(cells) + self._rights(cells),
            of_copy=self._extent(cells),
        )
        self._titles.entitle(book, cells)
        for part in creators.parts:
            book.add_part(part)
        for word in dating.parts:
            book.add_part(Part(self._lexicon.entry(Kind.PART, word), date=dating.date))
        return book

    def _identify(self, cells: Cells) -> _Identifiers:
        edition, work, stated = (
            plain_id(first(self._columns[field], cells))
            for field in (Field.EDITION_ID, Field.WORK_ID, Field.CANON_NUMBER)
        )
        if stated:
            short = _TAISHO_NUMBER.fullmatch(stated)
            number = canon_number(f"T{short[1]:0>4}{short[2]}" if short else stated)
        else:
            number = canon_number(work) if _SURELY_CANON.fullmatch(work) else None
        return _Identifiers(edition, work, number, "" if number else stated)

    def _classify(self, cells: Cells) -> _Classes:
        columns, find = self._columns, self._lexicon.vocabulary.find
        terms = tuple(
            term
            for word in values(columns[Field.TERM], cells, "、，,・　 ")
            # Columns cut 写本, 刊本 and 中本 to their first character.
            if (term := find(Kind.TERM, f"{word}本") or find(Kind.TERM, word))
        )
        genres = values(columns[Field.GENRE], cells, "、，,/／　 ")
        languages = values(columns[Field.LANGUAGE], cells, "、，,")
        return _Classes(
            terms,
            any(term.is_a(tkt.manuscript) for term in terms),
            tuple(self._lexicon.entry(Kind.GENRE, word) for word in genres),
            tuple(_LANGUAGE_LEAD.sub("", each) for each in languages),
        )

    def _linked(self, cells: Cells) -> _Facts:
        links = [
            (predicate, link)
            for predicate, column in self._links
            for word in split(cells[column.index], "| \n")
            if (link := _link(word))
        ]
        return tuple(links)


def _names(columns: list[Column], cells: Cells) -> tuple[str, ...]:
    return tuple(values(columns, cells))


def _subjects(columns: list[Column], cells: Cells) -> _Facts:
    return tuple((dcterms.subject, literal(each)) for each in values(columns, cells, "、，,"))


def _extent(columns: list[Column], cells: Cells) -> _Facts:
    return tuple((dcterms.extent, literal(cell)) for _, cell in filled(columns, cells))


def _rights(columns: list[Column], cells: Cells) -> _Facts:
    return tuple(
        (dcterms.license, link) if (link := _link(cell)) else (dcterms.rights, literal(cell))
        for _, cell in filled(columns, cells)
    )


def _link(text: str) -> Node | None:
    url = f"https://doi.org/{doi[1]}" if (doi := _DOI.fullmatch(text)) else text
    try:
        return iri(url) if url.startswith(("http://", "https://")) else None
    except ValueError:
        return None
