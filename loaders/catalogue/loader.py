"""The catalogue loader: a record for each row of a table."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue.batches import SURVEY_SHARE, Batch, in_batches
from loaders.catalogue.columns import Columns, RowForm, check_fit, fitting_profile, mapping_for
from loaders.catalogue.fields import OF_NAMES, Field, Value
from loaders.catalogue.headers import is_known
from loaders.catalogue.kept_columns import AS_RELEASED, TableReading
from loaders.catalogue.keys import Keys
from loaders.catalogue.mapping import Mapping, read_mapping
from loaders.catalogue.records import Record, RecordReader
from loaders.catalogue.samples import RowSample
from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.tables import Layout, Table, header_key, peek_headers, unformatted
from loaders.terms import Vocabulary
from ontology.minting import digest

_Cells = list[str]

#: With one of these, rows may share a work or an edition, whose key other fields help to make.
_SHARING = (Field.EDITION_ID, Field.WORK_ID, Field.CANON_NUMBER, Field.UNIFORM_TITLE)
_IN_KEYS = (*_SHARING, Field.TITLE, Field.CREATOR, Field.BYLINE, Field.LANGUAGE)


class Survey(NamedTuple):
    """What every batch needs to know of the whole table."""

    form: RowForm
    #: As version 0.1 read the rows, if it would have read them at all.
    released: RowForm | None
    #: Whether that gives any row's work or edition another key.
    keys_differ: bool
    #: Creators and imprints whose names the notes may repeat.
    name_cells: list[Value]


@dataclass(frozen=True)
class TableBatch(Batch[_Cells]):
    #: The key that version 0.1 gave each row, where it may have been another.
    released_keys: list[str] | None = None


def recognises(path: Path, head: bytes) -> bool:
    headers = peek_headers(path, head, is_known)
    return len(headers) > 1 and fitting_profile(headers) is not None


def split(document: Document, report: Report) -> tuple[Survey, Iterator[Batch[_Cells]]]:
    mapping = read_mapping(document.mapping) if document.mapping else None
    layout = mapping.layout if mapping else Layout()
    if document.reading == AS_RELEASED:
        layout = replace(layout, hidden=True, formats=False)
    table = Table(
        document.path, partial(is_known, mapping=mapping), report, layout, document.limits
    )
    reading = TableReading(
        table.headers, _fitted(table, mapping, report), mapping, document.reading
    )
    sample, released = RowSample(), _ReleasedKeys(reading, table)
    keys = _keys(reading.columns, reading.key, reading.unformatted_keys, report)

    def rows() -> Iterator[tuple[int, _Cells]]:
        for count, (line, cells) in enumerate(table):
            if count % 1000 == 0:
                report.progress(SURVEY_SHARE * table.share_read)
            sample.note(cells)
            released.note(line, cells)
            yield line, cells

    def notes(cells: _Cells) -> list[str]:
        return [cells[column.index] for column in of_notes]

    names, batches = in_batches(
        document, report, rows(), keys, partial(_names, reading.columns), notes
    )
    reading.settle(sample, Vocabulary.of(document))
    reading.account(report)
    report.reading = reading.as_json()
    columns = reading.columns
    of_notes = columns.of_notes
    if not columns.name_books and not columns[Field.CANON_NUMBER] and not mapping:
        report.warn(table.header_line, "no column is known as the title", "see `tenseki mapping`")
    for column in (each for each in columns[Field.TITLE] if each.reason):
        message = "no header is known as the title, so one was chosen by its values"
        report.warn(table.header_line, message, column.header)
    survey = Survey(
        columns.form(reading.key, reading.holder),
        reading.released.form(None) if reading.released else None,
        bool(reading.released and _keys_differ(columns, reading.released)),
        names,
    )
    return survey, released.added_to(batches)


class BatchReader:
    def __init__(self, document: Document, survey: Survey) -> None:
        self._survey = survey
        self._reader = RecordReader(document, survey.name_cells)

    def __call__(self, batch: Batch[_Cells], report: Report) -> Iterator[Statements]:
        return self._reader.read_all(self._records(batch), batch.corrections, report)

    def _records(self, batch: Batch[_Cells]) -> Iterator[Record]:
        form, released, keys_differ, _ = self._survey
        released_keys = batch.released_keys if isinstance(batch, TableBatch) else None
        for number, (key, line, cells) in enumerate(batch.rows):
            former = None
            if released and (keys_differ or released_keys):
                former_key = released_keys[number] if released_keys else key
                stored = list(map(unformatted, cells))
                if keys_differ or former_key != key or stored != cells:
                    former = Record(former_key, line, released.values(stored), released.describes)
            yield Record(key, line, form.values(cells), form.describes, former, form.kept(cells))


class _ReleasedKeys:
    """The keys that version 0.1 gave the rows, if it had another column or another text of it."""

    def __init__(self, reading: TableReading, table: Table) -> None:
        self._keys = None
        if released := reading.released:
            key = released.key.index if released.key else None
            if key != reading.key or table.is_workbook:
                self._keys = _keys(released, key, True, Report(table.path))

    def note(self, line: int, cells: _Cells) -> None:
        if self._keys:
            self._keys.note([(line, cells)])

    def added_to(self, batches: Iterator[Batch[_Cells]]) -> Iterator[Batch[_Cells]]:
        return self._with_keys(self._keys, batches) if self._keys else batches

    def _with_keys(
        self, keys: Keys[_Cells], batches: Iterator[Batch[_Cells]]
    ) -> Iterator[Batch[_Cells]]:
        with closing(keys):
            for batch in batches:
                found = [keys.key(line, cells) for _, line, cells in batch.rows]
                yield TableBatch(batch.rows, batch.corrections, found)


def _fitted(table: Table, mapping: Mapping | None, report: Report) -> Mapping:
    if mapping:
        check_fit(table, mapping, report)
    if fitted := mapping_for(table.headers, mapping):
        return fitted
    raise InputError(
        table.path,
        table.header_line,
        "none of the headers is known as a title: {headers}",
        "Run `tenseki mapping` on the file, and edit the mapping that it writes.",
        headers=", ".join(table.headers[:12])[:300],
    )


def _keys(columns: Columns, key: int | None, as_stored: bool, report: Report) -> Keys[_Cells]:
    order = sorted((header_key(name), index) for index, name in enumerate(columns.names))

    def stated(cells: _Cells) -> str:
        return "" if key is None else unformatted(cells[key]) if as_stored else cells[key]

    def content(cells: _Cells) -> str:
        """Formatting a cell moves no URI."""
        stored = ((name, unformatted(cells[index])) for name, index in order)
        return digest(*[f"{name}={text}" for name, text in stored if text])

    return Keys(None if key is None else columns.headers[key], stated, content, report)


def _keys_differ(columns: Columns, released: Columns) -> bool:
    def in_keys(each: Columns) -> object:
        if not any(each[field] for field in _SHARING):
            return each.are_copies
        return each.are_copies, [[(x.index, x.use.role) for x in each[f]] for f in _IN_KEYS]

    return in_keys(columns) != in_keys(released)


def _names(columns: Columns, rows: Sequence[_Cells]) -> Iterator[Value]:
    for column in columns.all if columns.of_notes else ():
        if (use := column.use).field in OF_NAMES:
            for cell in {cells[column.index] for cells in rows}:
                yield Value(use.field, cell, split=use.split, bare=use.bare)
