"""Reads each column as a whole: by its values and its neighbours, as well as by its header."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import cache

from loaders.catalogue import headers
from loaders.catalogue.classes import listed_genres, listed_term
from loaders.catalogue.columns import Column, Columns
from loaders.catalogue.dynasties import are_bylines
from loaders.catalogue.fields import NAMED, TITLES, Field
from loaders.catalogue.makers import BYLINES
from loaders.catalogue.mapping import Use
from loaders.catalogue.punctuation import is_east_asian
from loaders.catalogue.samples import Cells, RowSample
from loaders.catalogue.titles import is_number, is_reading_of
from loaders.dates import column_hint, find_dates, read_date
from loaders.terms import Vocabulary

_URL = re.compile(r"^https?://")
_MANIFEST = re.compile(r"^https?://\S*manifest", re.IGNORECASE)
_IMAGE = re.compile(r"^https?://\S*\.(?:jpe?g|png|gif|webp)(?:\?|$)", re.IGNORECASE)
_LICENCE = re.compile(r"^https?://(?:creativecommons|rightsstatements)\.org/")
_CODE = re.compile(r"^(?:[A-Za-z]{1,4}[ .\-_]{0,2})?\d[\da-zA-Z.\-_/:() ]{0,4}(?:[\d.\-_/:]*)$")
_MARK = re.compile(r"^(?:[\W\d_]+|[〇有無可否済]|あり|yes|no|y|n|true|false)$", re.IGNORECASE)
_SMALL_NUMBER = re.compile(r"^(?:[1-6]?\d|元|[一二三四五六七八九十廿]{1,3})年?$")
_NO_NUMBER = re.compile(r"^[^\d元一二三四五六七八九十]{2,4}$|^元.$|^.元$")
_NO_COUNT = re.compile(r"^[^\d一二三四五六七八九十]{1,4}$")
_TIMESTAMP = re.compile(r"^(?:199\d|20\d\d)(?:[-/.年]\d\d?[-/.月]\d\d?|[01]\d[0-3]\d$)")
_COUNT_OF_VOLUMES = re.compile(
    r"^全?[\d一二三四五六七八九十]+ ?(?:[冊册帖軸函책]|v\.|vols\b|volumes)"
)
_WITH_ROLE = re.compile(r"..(?:[著編撰訳譯画畫輯纂]|[/／ 　][作校注註述])[\])）]?$")
_PROSE = re.compile(r"。|.{120}")
_WORDS = re.compile(r"[^\W\d_]")
_IDEOGRAPH = re.compile("[㐀-鿿]")
_PHONETIC = re.compile(r"^[^㐀-鿿]*[ぁ-ヿｦ-ﾟ가-힣][^㐀-鿿]*$")
_INSTITUTION = re.compile(
    "[図圖图]書?书?[館馆]|博物[館馆院]|(?:資料|史料|文書|郷土|美術|記念|歴史|文学)館|[檔档]案[館馆]"
    "|(?:大学|大學|研究所|教育委員会)$|도서관|박물관|기록관|연구원|대학교|규장각|장서각"
    r"|\b(?:Librar(?:y|ies)|Museum|Archives?|University|College|Institute|Biblioth[eè]\w+)\b"
)

_OF_MAKERS = re.compile(
    "発行|出版|刊|編|编|作|著|所属|宛|差出|발행|publish|author|affil|creat|issu"
)
_HINTS_AT_PERSON = re.compile("者|人|氏|author|person|자")
_HINTS_AT_DATE = re.compile("年|暦|曆|date|year|년|연도")
_HINTS_AT_READING = re.compile("読|よみ|ヨミ|かな|カナ|音|roman|latin|translit|한글|^column")
_UNIT = re.compile(r"\((cm|mm|[冊丁枚点頁巻])\)$")

#: A column of these may be the title, where no other is: archives call a document's title 件名.
_MAY_BE_TITLES = (Field.SUBJECT, Field.ABSTRACT, Field.NOTE, Field.CONTENTS)
_OF_WORDS = (*NAMED, Field.HOLDER, Field.COLLECTION, Field.PLACE, Field.SERIES, Field.WHOLE)


def weigh(
    columns: Columns, sample: RowSample, settled: Collection[int], vocabulary: Vocabulary
) -> Columns:
    """The columns as their values show them to be. Those that are `settled` stay as they are."""
    return _Evidence(columns, sample, settled, vocabulary).columns()


def perhaps(cells: Cells, *, has_key: bool) -> Field | None:
    """What a column that is only kept might be, on less evidence than a load acts on."""
    if cells.mostly(_URL):
        return Field.LINK
    if cells.mostly(_is_date):
        return Field.DATE
    if not has_key and cells.fullness == cells.variety == 1 and cells.mostly(_CODE):
        return Field.ID
    if cells.mostly(re.compile("[著編作撰画訳校閲注]$"), 0.6):
        return Field.CREATOR
    return Field.NOTE if cells.mostly(_PROSE, 0.6) else None


class _Evidence:
    def __init__(
        self, columns: Columns, sample: RowSample, settled: Collection[int], vocabulary: Vocabulary
    ) -> None:
        self._headers = columns.headers
        self._names = columns.names
        self._mapping = columns.mapping
        self._all = list(columns.all)
        self._cells = cache(sample.column)
        self._settled = settled
        self._vocabulary = vocabulary

    def columns(self) -> Columns:
        for column in list(self._all):
            if column.index not in self._settled and (found := self._contradiction(column)):
                self._read(column.index, *found)
        self._divided_dates()
        self._transcribed_columns()
        self._translated_titles()
        # A library's own profile names every column that is worth reading.
        if self._mapping.is_general:
            for index in self._unknown():
                if found := self._recognised(index):
                    self._read(index, *found)
            self._title()
            self._readings()
        for column in self._all:
            self._calendar(column)
            self._bylines(column)
            self._unit(column)
        return Columns(self._headers, self._mapping, self._all)

    def _read(self, index: int, use: Use, reason: str) -> None:
        """After the columns that their headers name, so that those win."""
        self._all = [each for each in self._all if each.index != index]
        self._all.append(Column(index, self._headers[index], use, reason))

    def _of(self, *fields: Field) -> list[Column]:
        """Those that hold something."""
        found = (each for each in self._all if each.use.field in fields)
        return [each for each in found if self._cells(each.index).filled]

    def _unknown(self) -> list[int]:
        known = {*self._settled, *(each.index for each in self._all)}
        free = (n for n in range(len(self._names)) if n not in known and self._cells(n).filled)
        return sorted(free, key=self._names.__getitem__)

    def _contradiction(self, column: Column) -> tuple[Use, str] | None:
        """What a column is, if its values are not what its header says."""
        field, cells = column.use.field, self._cells(column.index)
        if field in TITLES and cells.mostly(is_number):
            return Use(Field.KEEP), "its values are numbers"
        if field in TITLES and cells.mostly(_CODE) and cells.variety == 1:
            return Use(Field.IDENTIFIER), "its values are codes"
        if field in _OF_WORDS and cells.mostly(_MARK):
            return Use(Field.KEEP), "its values are numbers or marks"
        if field in (*_OF_WORDS, Field.DOCUMENT_TYPE, Field.GENRE) and cells.mostly(_URL):
            return Use(Field.KEEP), "its values are web addresses"
        if field is Field.LINK and cells.mostly(_MANIFEST):
            return Use(Field.MANIFEST), "its values are addresses of manifests"
        if field is Field.VOLUME and cells.mostly(_COUNT_OF_VOLUMES):
            return Use(Field.EXTENT), "its values count volumes"
        is_form = headers.key(column.header) == "形態" and cells.mostly(_NO_COUNT)
        if field is Field.EXTENT and (is_form or cells.mostly(self._is_term)):
            return Use(Field.TERM), "its values are words of bibliography"
        if field is Field.DATE and cells.mostly(_TIMESTAMP, 1):
            others = (self._cells(x.index) for x in self._of(Field.DATE) if x is not column)
            if any(not each.mostly(_TIMESTAMP, 0.01) and each.mostly(_is_old) for each in others):
                return Use(Field.KEEP), "its recent days are those of the record, not of the book"
        return None

    def _divided_dates(self) -> None:
        """Lists of documents give 文化, 3, 5 and 12 a column each."""
        dates = [each for each in self._of(Field.DATE) if each.index not in self._settled]
        has_parts = any(each.use.kind in ("era", "month") for each in self._of(Field.DATE_PART))
        for column in self._of(Field.DATE_PART):
            is_free = column.index not in self._settled and column.use.kind == "era"
            if is_free and not self._cells(column.index).mostly(_NO_NUMBER):
                self._read(column.index, Use(Field.DATE_PART, kind="year"), "it has era and year")
        for column in dates:
            if self._cells(column.index).mostly(_SMALL_NUMBER):
                eras = [x for x in dates if self._cells(x.index).mostly(_NO_NUMBER)]
                for era in (x for x in eras if abs(x.index - column.index) == 1 and not has_parts):
                    self._read(era.index, Use(Field.DATE_PART, kind="era"), "its values are eras")
                    has_parts = True
                if has_parts:
                    use = Use(Field.DATE_PART, kind="year")
                    self._read(column.index, use, "its values are years of an era")
            elif has_parts and headers.key(column.header) in ("年", "和暦"):
                self._read(
                    column.index, Use(Field.DATE_PART, kind="year"), "months stand beside it"
                )

    def _transcribed_columns(self) -> None:
        """Of two columns of titles or names, one may spell out the other in kana or hangul."""
        for field in (Field.TITLE, Field.CREATOR):
            for column in self._of(field):
                if column.index in self._settled or not self._cells(column.index).mostly(_PHONETIC):
                    continue
                owners = (x for x in self._of(field) if x is not column and x.use == column.use)
                if owner := next((x for x in owners if self._reads(column.index, x.index)), None):
                    self._read_as_reading(column.index, owner)

    def _translated_titles(self) -> None:
        """The title in the book's own script is the title, whichever column comes first."""
        titles = [each for each in self._of(Field.TITLE) if each.index not in self._settled]
        if any(self._cells(each.index).mostly(_IDEOGRAPH) for each in titles):
            for column in titles:
                if not self._cells(column.index).mostly(is_east_asian, 0.25):
                    self._read(column.index, Use(Field.OTHER_TITLE), "it is in Latin letters")

    def _unit(self, column: Column) -> None:
        unit = _UNIT.search(headers.key(column.header))
        if unit and column.use.field is Field.EXTENT and column.index not in self._settled:
            column.use = replace(column.use, kind=unit[1])

    def _recognised(self, index: int) -> tuple[Use, str] | None:
        """What a column with an unknown header is, if its values leave little doubt."""
        cells, header = self._cells(index), headers.key(self._headers[index])
        if cells.mostly(_MANIFEST):
            return Use(Field.MANIFEST), "its values are addresses of manifests"
        if headers.OF_OTHER_THINGS.search(header) or headers.as_qualifier(header):
            return None
        is_date = _is_date if _HINTS_AT_DATE.search(header) else _is_era_date
        if not self._of(Field.DATE) and cells.mostly(is_date) and not cells.mostly(_TIMESTAMP):
            return Use(Field.DATE), "its values are dates"
        varied = cells.variety > 0.5 or len(cells.filled) == 1
        tests: list[tuple[Field, Callable[[str], object] | re.Pattern[str], object, str]] = [
            (Field.RIGHTS, _LICENCE, True, "its values are licences"),
            (Field.THUMBNAIL, _IMAGE, varied, "its values are addresses of images"),
            (Field.LINK, _URL, varied, "its values are web addresses"),
            (
                Field.HOLDER,
                _is_institution,
                not _OF_MAKERS.search(header),
                "its values are names of institutions",
            ),
            (Field.CREATOR, _WITH_ROLE, _HINTS_AT_PERSON.search(header), "its names have roles"),
        ]
        for field, test, applies, reason in tests:
            if applies and not self._of(field) and cells.mostly(test):
                return Use(field), reason
        # 日記 and 絵図 are titles too.
        if self._of(*TITLES):
            if cells.mostly(lambda cell: listed_genres(self._vocabulary, cell)):
                return Use(Field.DOCUMENT_TYPE), "its values are genres"
            if cells.mostly(self._is_term) and cells.mostly(is_east_asian):
                return Use(Field.TERM), "its values are words of bibliography"
        return None

    def _title(self) -> None:
        if self._of(*TITLES, Field.CANON_NUMBER):
            return
        doubtful = [x.index for x in self._of(*_MAY_BE_TITLES) if x.index not in self._settled]
        merits = {n: self._merit_as_title(n) for n in self._unknown()}
        merits |= {n: self._merit_as_title(n) - 0.5 for n in doubtful if self._is_heading(n)}
        best = max(merits, key=merits.__getitem__, default=None)
        if best is not None and merits[best] > 0.75:
            self._read(best, Use(Field.TITLE), "its values look most like titles")

    def _is_heading(self, index: int) -> bool:
        return headers.key(self._headers[index]) in ("件名", "内容", "contents", "description")

    def _merit_as_title(self, index: int) -> float:
        cells, header = self._cells(index), headers.key(self._headers[index])
        unfit = (_URL, _CODE, _PROSE, _WITH_ROLE, _is_date, _is_institution)
        if not cells.mostly(_WORDS) or any(cells.mostly(each, 0.5) for each in unfit):
            return 0
        if headers.OF_OTHER_THINGS.search(header) or _HINTS_AT_PERSON.search(header):
            return 0
        is_hinted = bool(headers.HINTS_AT_TITLE.search(header))
        return 1.5 * cells.fullness * cells.variety + is_hinted - cells.mostly(_PHONETIC) / 4

    def _readings(self) -> None:
        owners = {each.index: each for each in reversed(self._of(*NAMED))}
        by_key = {headers.key(each.header): each for each in owners.values()}
        for index in self._unknown():
            header = headers.key(self._headers[index])
            if use := headers.as_qualifier(header):
                if owner := by_key.get(use.of or ""):
                    self._read(
                        index, replace(use, of=self._names[owner.index]), "its header says so"
                    )
                continue
            is_hinted = _HINTS_AT_READING.search(header)
            if not (is_hinted or self._cells(index).mostly(_PHONETIC)):
                continue
            neighbours = (owners[n] for n in (index - 1, index + 1) if n in owners)
            if owner := next((x for x in neighbours if self._reads(index, x.index)), None):
                self._read_as_reading(index, owner)

    def _read_as_reading(self, index: int, owner: Column) -> None:
        use = Use(Field.READING, of=self._names[owner.index])
        self._read(index, use, "its values spell out those of that column")

    def _reads(self, reading: int, text: int) -> bool:
        """Whether, row by row, one column could be the reading of the other."""
        cells = self._cells(reading)
        pairs = [x for x in zip(cells.rows, self._cells(text).rows, strict=True) if x[0]]
        fitting = sum(is_reading_of(*pair) for pair in pairs if _IDEOGRAPH.search(pair[1]))
        distinct = len({text for _, text in pairs})
        return fitting >= 0.7 * len(pairs) and len(set(cells.filled)) >= 0.7 * distinct

    def _calendar(self, column: Column) -> None:
        use = column.use
        if use.field in (Field.DATE, Field.WORK_DATE, Field.IMPRINT) and not use.kind:
            cells = self._cells(column.index).filled
            if use.field is Field.IMPRINT:
                cells = [cell[start:end] for cell in cells for start, end in find_dates(cell)]
            column.use = replace(
                use, kind="Japan" if "和暦" in column.header else column_hint(cells)
            )

    def _bylines(self, column: Column) -> None:
        """唐一行撰 begins with a dynasty only in a column where most names do."""
        is_open = column.use.field in (Field.CREATOR, Field.BYLINE) and not column.use.kind
        if is_open and are_bylines(set(self._cells(column.index).filled)):
            column.use = replace(column.use, kind=BYLINES)

    def _is_term(self, cell: str) -> bool:
        return listed_term(self._vocabulary, cell) is not None


def _is_date(cell: str) -> bool:
    return (
        2 < len(cell) < 40
        and not re.fullmatch(r"\d{3}|[3-9]\d{3}", cell)
        and read_date(cell).resolved
    )


def _is_era_date(cell: str) -> bool:
    return _is_date(cell) and bool(read_date(cell).eras) and not _NO_NUMBER.match(cell)


def _is_old(cell: str) -> bool:
    return _is_date(cell) and (read_date(cell).latest or "9") < "1950"


def _is_institution(cell: str) -> bool:
    return len(cell) < 80 and not _PROSE.search(cell) and bool(_INSTITUTION.search(cell))
