"""The catalogue loader: a record for each row of a table."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue.batches import SURVEY_SHARE, Batch, in_batches
from loaders.catalogue.columns import Columns, check_fit, fitting_profile, is_known, mapping_for
from loaders.catalogue.fields import OF_NAMES, Field, Value
from loaders.catalogue.keys import Keys
from loaders.catalogue.mapping import Mapping, read_mapping
from loaders.catalogue.records import Record, RecordReader
from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.tables import Table, header_key, peek_headers
from ontology.minting import digest

_Cells = list[str]


class Survey(NamedTuple):
    """What every batch needs to know of the whole table."""

    headers: tuple[str, ...]
    #: Creators and imprints whose names the notes may repeat.
    name_cells: list[Value]


def recognises(path: Path, head: bytes) -> bool:
    headers = peek_headers(path, head, is_known)
    return len(headers) > 1 and fitting_profile(headers) is not None


def split(document: Document, report: Report) -> tuple[Survey, Iterator[Batch[_Cells]]]:
    mapping = read_mapping(document.mapping) if document.mapping else None
    layout = mapping.layout if mapping else None
    known = partial(is_known, mapping=mapping)
    table = Table(document.path, known, report, layout, document.limits)
    columns = Columns(table.headers, _fitted(table, mapping, report))
    if not columns.name_books and not columns[Field.CANON_NUMBER] and not mapping:
        report.warn(table.header_line, "no column is known as the title", "see `tenseki mapping`")
    names, batches = in_batches(
        document,
        report,
        _rows(table, report),
        _keys(columns, report),
        partial(_names, columns),
        lambda cells: [cells[column.index] for column in columns.of_notes],
    )
    return Survey(table.headers, names), batches


class BatchReader:
    def __init__(self, document: Document, survey: Survey) -> None:
        path = document.mapping
        mapping = mapping_for(survey.headers, read_mapping(path) if path else None)
        assert mapping
        self._columns = Columns(survey.headers, mapping)
        self._reader = RecordReader(document, survey.name_cells)

    def __call__(self, batch: Batch[_Cells], report: Report) -> Iterator[Statements]:
        values, describes = self._columns.values, self._columns.describes
        records = (Record(key, line, values(cells), describes) for key, line, cells in batch.rows)
        return self._reader.read_all(records, batch.corrections, report)


def _fitted(table: Table, mapping: Mapping | None, report: Report) -> Mapping:
    if mapping:
        check_fit(table, mapping, report)
    if fitted := mapping_for(table.headers, mapping):
        return fitted
    cause = f"none of the headers is known as a title: {', '.join(table.headers[:12])[:300]}"
    remedy = "Run `tenseki mapping` on the file, and edit the mapping that it writes."
    raise InputError(table.path, table.header_line, cause, remedy)


def _rows(table: Table, report: Report) -> Iterator[tuple[int, _Cells]]:
    for count, (line, cells) in enumerate(table):
        if count % 1000 == 0:
            report.progress(SURVEY_SHARE * table.share_read)
        yield line, cells


def _keys(columns: Columns, report: Report) -> Keys[_Cells]:
    key = columns.key
    order = sorted((header_key(name), index) for index, name in enumerate(columns.names))

    def stated(cells: _Cells) -> str:
        return cells[key.index] if key else ""

    def content(cells: _Cells) -> str:
        return digest(*[f"{name}={cells[index]}" for name, index in order if cells[index]])

    return Keys(key.header if key else None, stated, content, report)


def _names(columns: Columns, rows: Sequence[_Cells]) -> Iterator[Value]:
    for column in columns.all if columns.of_notes else ():
        if (use := column.use).field in OF_NAMES:
            for cell in {cells[column.index] for cells in rows}:
                yield Value(use.field, cell, split=use.split, bare=use.bare)
