"""Reads the cells of a row into a description."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from operator import attrgetter

from loaders.catalogue.columns import Column, Columns
from loaders.catalogue.credits import CreditReader
from loaders.catalogue.description import Credit, Description, Part, Title
from loaders.catalogue.fields import Field
from loaders.catalogue.imprints import ImprintReader, read_places
from loaders.catalogue.keys import plain_id
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.punctuation import DITTOS, is_east_asian, is_nothing, is_reading, split
from loaders.contract import Report
from loaders.dates import Date, read_date, reconcile
from loaders.tables import Row
from loaders.terms import Entry, Kind, Level
from ontology.minting import canon_number
from ontology.namespaces import dcterms, foaf, tk, tkt
from ontology.nodes import Node, iri, literal

_REMEMBERED_CELLS = 1 << 14

_substance = attrgetter("first", "last", "warnings")

_TAISHO_NUMBER = re.compile(r"(?:T\.?|No\.?)? ?(\d{1,4})([A-Za-z]?)")
# Other canons' numbers look too much like any catalogue's own ids.
_SURELY_CANON = re.compile(r"T\d{4}[A-Za-z]?|[A-Z]{1,2}\d+n.+")
_DOI = re.compile(r"(?:doi:)?(10\.\d{4,}/\S+)")
_ON_TITLE = re.compile(r" ?[(（]([^()（）]+)[)）]$|[,，] ?([^,，]+)$")
_LIST_NUMBER = re.compile(r"^[0-9０-９]{1,2}[.．] ?(?=[^\x00-\x7f])")
_FORMATTED_YEAR = re.compile(r"([12])[,.\s]?(\d{3})(?:\.0+|E\+03)?")
_DATED_PART = re.compile("自?[序跋]|奥書|識語")
_OF_TEXTS = (Level.WORK, Level.EXPRESSION)
_PART_WRITERS = (tkt.writerOfPreface, tkt.writerOfPostscript)
_LANGUAGE_LEAD = re.compile(r"^(?:text )?in ", re.IGNORECASE)


class RowReader:
    def __init__(self, columns: Columns, lexicon: Lexicon, report: Report) -> None:
        self._columns = columns
        self._lexicon = lexicon
        self._vocabulary = lexicon.vocabulary
        self._report = report
        self._credits = CreditReader(lexicon)
        self._read_credits = lru_cache(_REMEMBERED_CELLS)(self._credits.read)
        self._read_imprint = lru_cache(_REMEMBERED_CELLS)(
            ImprintReader(lexicon, self._credits).read
        )

    def read(self, key: str, row: Row) -> Description:
        book, cells = Description(key), row.cells
        if not DITTOS.isdisjoint(cells):
            self._report.warn(row.line, "a ditto is kept, but not read", "write the value out")
        self._identify(book, row)
        self._entitle(book, cells)
        self._classify(book, cells)
        self._credit(book, cells)
        self._publish(book, row)
        self._locate(book, cells)
        return book

    def names(self, cells: Sequence[str]) -> Iterator[str]:
        """Those of the row's creators and publishers."""
        for column, cell in self._filled(Field.CREATOR, cells):
            credits = self._read_credits(cell, column.use.split, bare=column.use.bare)
            yield from (credit.name for credit in credits)
        for column, cell in self._filled(Field.IMPRINT, cells):
            yield from (each.name for each in self._read_imprint(cell, column.use.split).credits)

    def _filled(self, field: Field, cells: Sequence[str]) -> list[tuple[Column, str]]:
        return [
            (column, cell)
            for column in self._columns[field]
            if (cell := cells[column.index]) and not is_nothing(cell)
        ]

    def _first(self, field: Field, cells: Sequence[str]) -> str:
        return next((cell for _, cell in self._filled(field, cells)), "")

    def _values(self, field: Field, cells: Sequence[str], east_asian: str = "") -> Iterator[str]:
        """The values of all the field's cells. More marks may part those of East Asian text."""
        for column, cell in self._filled(field, cells):
            usual = "|;\n" + (f"｜；{east_asian}" if is_east_asian(cell) else "")
            separators = usual if column.use.split is None else column.use.split
            yield from (each for each in split(cell, separators) if not is_nothing(each))

    def _identify(self, book: Description, row: Row) -> None:
        book.edition_id = plain_id(self._first(Field.EDITION_ID, row.cells))
        book.work_id = plain_id(self._first(Field.WORK_ID, row.cells))
        if stated := plain_id(self._first(Field.CANON_NUMBER, row.cells)):
            short = _TAISHO_NUMBER.fullmatch(stated)
            book.canon_number = canon_number(f"T{short[1]:0>4}{short[2]}" if short else stated)
            if not book.canon_number:
                self._report.warn(row.line, "this is no canon number such as T0251", stated)
        elif _SURELY_CANON.fullmatch(book.work_id):
            book.canon_number = canon_number(book.work_id)

    def _entitle(self, book: Description, cells: Sequence[str]) -> None:
        titles = self._titles(Field.TITLE, cells)
        uniform = self._titles(Field.UNIFORM_TITLE, cells)
        others = self._titles(Field.OTHER_TITLE, cells)
        # Several uniform titles are those of several works, and name none of them alone.
        book.uniform_title = uniform[0] if len(uniform) == 1 else None
        book.title = next(iter(titles + uniform + others), None)
        book.volume = self._first(Field.VOLUME, cells)
        named = {each.text for each in (book.title, book.uniform_title) if each}
        book.other_titles = [t for t in titles + uniform + others if t.kinds or t.text not in named]

    def _titles(self, field: Field, cells: Sequence[str]) -> list[Title]:
        titles = []
        for column, cell in self._filled(field, cells):
            usual = "|｜\n，" if field is Field.OTHER_TITLE else "|"
            separators = usual if column.use.split is None else column.use.split
            texts = split(cell, separators)
            readings = _parallel(column, Field.READING, cells, len(texts), separators)
            kinds = _parallel(column, Field.TITLE_KIND, cells, len(texts), separators)
            for text, reading, kind in zip(texts, readings, kinds, strict=True):
                title = self._title(" ".join(text.split()))
                stated = self._title_kinds(kind)
                if column.use.kind:
                    stated += (self._lexicon.entry(Kind.TITLE, column.use.kind),)
                titles.append(Title(title.text, title.kinds + stated, reading or title.reading))
        return titles

    def _title(self, text: str) -> Title:
        """NIJL adds its reading and where it stands: 歳時記(さいじき),外・内."""
        kinds = _ON_TITLE.search(text) if is_east_asian(text) else None
        if not kinds or not kinds.start() or not (found := self._title_kinds(kinds[1] or kinds[2])):
            return Title(text)
        title = Title(_LIST_NUMBER.sub("", text[: kinds.start()]), found)
        while (last := _ON_TITLE.search(title.text)) and last.start() and is_reading(last[1] or ""):
            title = Title(title.text[: last.start()], found, last[1])
        return title

    def _title_kinds(self, text: str) -> tuple[Entry, ...]:
        found = [self._vocabulary.find(Kind.TITLE, word) for word in split(text, "・,，、 ")]
        return tuple(filter(None, found)) if all(found) else ()

    def _classify(self, book: Description, cells: Sequence[str]) -> None:
        find = self._vocabulary.find
        for word in self._values(Field.TERM, cells, "、，,・　 "):
            # Columns cut 写本, 刊本 and 中本 to their first character.
            if term := find(Kind.TERM, f"{word}本") or find(Kind.TERM, word):
                book.terms.append(term)
        genres = self._values(Field.GENRE, cells, "、，,/／　 ")
        book.genres = [self._lexicon.entry(Kind.GENRE, word) for word in genres]
        languages = self._values(Field.LANGUAGE, cells, "、，,")
        book.languages = [_LANGUAGE_LEAD.sub("", each) for each in languages]
        subjects = self._values(Field.SUBJECT, cells, "、，,")
        book.of_record += ((dcterms.subject, literal(each)) for each in subjects)

    def _credit(self, book: Description, cells: Sequence[str]) -> None:
        byline = self._first(Field.BYLINE, cells)
        seen: set[str] = set()
        for column, cell in self._filled(Field.CREATOR, cells):
            found = self._read_credits(cell, column.use.split, bare=column.use.bare)
            for credit in self._qualified(found, column, cells):
                # A table may give its names twice, with and without their ids.
                if credit.name in seen and not credit.roles and not column.use.role:
                    continue
                roles = credit.roles or self._roles_in(byline, credit.name)
                if not roles and column.use.role:
                    roles = (self._lexicon.entry(Kind.ROLE, column.use.role),)
                self._add_credit(book, credit._replace(roles=roles))
            seen.update(each.name for each in found)
        authors = (each for level in _OF_TEXTS for each in book.credits if each.level is level)
        book.author = next(authors, None)

    def _add_credit(self, book: Description, credit: Credit) -> None:
        """Who wrote a preface or an epigraph is that part's maker, not the book's."""
        others = []
        for role in credit.roles:
            names_part = role.node in _PART_WRITERS or not self._lexicon.is_listed(role)
            part = self._vocabulary.find(Kind.PART, role.label) if names_part else None
            if part and self._columns.are_copies:
                book.add_part(Part(part, (credit._replace(roles=()),)))
            else:
                others.append(role)
        if others or not credit.roles:
            book.credits.append(credit._replace(roles=tuple(others)))

    def _qualified(
        self, credits: list[Credit], column: Column, cells: Sequence[str]
    ) -> list[Credit]:
        if not column.qualifiers:
            return credits
        readings, roles, authorities = (
            _parallel(column, field, cells, len(credits), "|;；\n")
            for field in (Field.READING, Field.ROLE, Field.AUTHORITY)
        )
        aliases = _parallel(column, Field.ALIAS, cells, len(credits), "|")
        return [
            credit._replace(
                readings=(*credit.readings, *filter(None, [reading])),
                roles=credit.roles or self._credits.roles(role),
                authority=credit.authority or authority or None,
                aliases=(*credit.aliases, *split(alias, "|;，、")),
            )
            for credit, reading, role, authority, alias in zip(
                credits, readings, roles, authorities, aliases, strict=True
            )
        ]

    def _roles_in(self, byline: str, name: str) -> tuple[Entry, ...]:
        """The role that ends the name's phrase: 唐 般若共利言等譯."""
        _, found, rest = byline.partition(name)
        phrase = re.split(r"\s", rest)[0] if found else ""
        for clause in re.split("[．・]", phrase):
            for start in range(max(0, len(clause) - 3), len(clause)):
                role = self._vocabulary.find(Kind.ROLE, clause[start:])
                if role and role.level in _OF_TEXTS:
                    return (role,)
        return ()

    def _publish(self, book: Description, row: Row) -> None:
        cells = row.cells
        for column, cell in self._filled(Field.PLACE, cells):
            book.places += read_places(cell, column.use.split)
        sole_place = tuple(book.places) if len(book.places) == 1 else ()
        is_manuscript = any(term.is_a(tkt.manuscript) for term in book.terms)
        usual = self._vocabulary[tkt.scribe if is_manuscript else tkt.publisher]
        dates = [cell for _, cell in self._filled(Field.DATE, cells)]
        for column, cell in self._filled(Field.IMPRINT, cells):
            imprint = self._read_imprint(cell, column.use.split)
            role = self._lexicon.entry(Kind.ROLE, column.use.role) if column.use.role else usual
            book.credits += (
                each._replace(roles=each.roles or (role,), places=each.places or sole_place)
                for each in self._qualified(list(imprint.credits), column, cells)
            )
            book.places += imprint.places
            dates += filter(None, [imprint.date])
        book.date = self._date(dates, row.line)
        book.work_date = self._date([self._first(Field.WORK_DATE, cells)], row.line)
        for word in _DATED_PART.findall(book.date.wording) if book.date else ():
            book.add_part(Part(self._lexicon.entry(Kind.PART, word), date=book.date))

    def _date(self, wordings: list[str], line: int) -> Date | None:
        """The first that names an era, checked against the first Western one; else the first."""
        dates = [read_date(_as_year(wording)) for wording in wordings if wording]
        resolved = [date for date in dates if date.resolved]
        eastern = next((date for date in resolved if date.eras), None)
        western = next((date for date in resolved if not date.eras), None)
        date = eastern or western or next((date for date in dates if date.warnings), None)
        if eastern and western and not re.search(r"\d{4}", eastern.wording):
            both = reconcile(eastern, western)
            # Where the Western year adds nothing, the book's own wording is left as it is.
            date = eastern if _substance(both) == _substance(eastern) else both
        unread = (each for each in dates[:1] if not each.resolved and each is not date)
        for each in (*unread, *filter(None, [date])):
            for warning in each.warnings:
                self._report.warn(line, *warning)
        return date

    def _locate(self, book: Description, cells: Sequence[str]) -> None:
        book.holders = list(self._values(Field.HOLDER, cells))
        book.collections = list(self._values(Field.COLLECTION, cells))
        if shelfmark := self._first(Field.SHELFMARK, cells):
            book.of_copy.append((tk.shelfmark, literal(shelfmark)))
        book.of_copy += ((dcterms.extent, literal(c)) for _, c in self._filled(Field.EXTENT, cells))
        for field, predicate in ((Field.LINK, foaf.page), (Field.THUMBNAIL, foaf.thumbnail)):
            links = (
                _link(word)
                for _, cell in self._filled(field, cells)
                for word in split(cell, "| \n")
            )
            book.of_record += ((predicate, link) for link in links if link)
        for _, cell in self._filled(Field.RIGHTS, cells):
            link = _link(cell)
            book.of_record.append(
                (dcterms.license, link) if link else (dcterms.rights, literal(cell))
            )


def _parallel(
    column: Column, field: Field, cells: Sequence[str], count: int, separators: str
) -> list[str]:
    """A qualifying cell's values, if there is one for each of the column's `count`."""
    qualifier = column.qualifiers.get(field)
    cell = cells[qualifier.index] if qualifier else ""
    if not qualifier or is_nothing(cell):
        return [""] * count
    marks = re.escape(qualifier.use.split or separators or "|")
    values = [cell] if count == 1 else [each.strip() for each in re.split(f"[{marks}]", cell)]
    return values if len(values) == count else [""] * count


def _as_year(cell: str) -> str:
    """A year that a spreadsheet has formatted as a number, such as 1,787 or 1787.0."""
    match = _FORMATTED_YEAR.fullmatch(cell)
    return match[1] + match[2] if match else cell


def _link(text: str) -> Node | None:
    url = f"https://doi.org/{doi[1]}" if (doi := _DOI.fullmatch(text)) else text
    with suppress(ValueError):
        return iri(url) if url.startswith(("http://", "https://")) else None
    return None
