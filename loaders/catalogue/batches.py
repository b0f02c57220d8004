"""Divides a table into batches of rows that can be read apart, in any process and any order.

Only this much of a load is serial, so it looks at no cell more closely than it must.
"""

import heapq
import marshal
import weakref
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from tempfile import TemporaryFile
from typing import IO, NamedTuple, TypeVar
from zlib import crc32

from loaders.catalogue.columns import Column, Columns, check_fit, is_known, mapping_for
from loaders.catalogue.corrections import Correction, SourceCorrections
from loaders.catalogue.fields import Field
from loaders.catalogue.keys import Keys
from loaders.catalogue.mapping import Mapping, read_mapping
from loaders.catalogue.punctuation import LONGEST_VALUE, is_nothing
from loaders.contract import Document, Report
from loaders.errors import InputError
from loaders.tables import Row, Table

#: Each batch describes its own agents and dates again, so smaller ones state more in all.
ROWS_IN_BATCH = 4000
#: Each process reads these before its first note.
MOST_NAME_CELLS = 10_000

_SURVEY_SHARE = 0.1
_T = TypeVar("_T")


class Survey(NamedTuple):
    """What every batch needs to know of the whole table."""

    headers: tuple[str, ...]
    #: Cells whose names the notes may repeat, each with its column's place in `name_columns`.
    name_cells: list[tuple[int, str]]


class Batch(NamedTuple):
    #: The key, line and cells of each.
    rows: list[tuple[str, int, list[str]]]
    corrections: list[Correction]


def split(document: Document, report: Report) -> tuple[Survey, Iterator[Batch]]:
    mapping = read_mapping(document.mapping) if document.mapping else None
    layout = mapping.layout if mapping else None
    known = partial(is_known, mapping=mapping)
    table = Table(document.path, known, report, layout, document.limits)
    columns = Columns(table.headers, _fitted(table, mapping, report))
    if not columns.name_books and not columns[Field.CANON_NUMBER] and not mapping:
        report.warn(table.header_line, "no column is known as the title", "see `tenseki mapping`")
    corrections = SourceCorrections(document)
    corrections.expect_use(report)
    names = _NameCells(name_columns(columns) if columns.of_notes else [])
    with ExitStack() as resources:
        # Reading the rows back from here is ten times as quick as parsing them again.
        spool = resources.enter_context(TemporaryFile())
        keys = resources.enter_context(closing(Keys(columns, report)))
        sizes = []
        for rows in _chunks(table):
            keys.note(rows)
            names.note(rows)
            sizes.append(spool.write(marshal.dumps([tuple(row) for row in rows])))
            report.progress(_SURVEY_SHARE * table.share_read)
        kept = resources.pop_all()

    def batches() -> Iterator[Batch]:
        with kept:
            for number, rows in enumerate(_chunks(keys.keyed(_spooled(spool, sizes)))):
                report.progress(_SURVEY_SHARE + (1 - _SURVEY_SHARE) * number / len(sizes))
                yield Batch(rows, corrections.bearing_on(rows, columns.of_notes))

    waiting = batches()
    # A generator that is never started closes nothing.
    weakref.finalize(waiting, kept.close)
    return Survey(table.headers, names.sample()), waiting


def name_columns(columns: Columns) -> list[Column]:
    return [*columns[Field.CREATOR], *columns[Field.IMPRINT]]


def _fitted(table: Table, mapping: Mapping | None, report: Report) -> Mapping:
    if mapping:
        check_fit(table, mapping, report)
    if fitted := mapping_for(table.headers, mapping):
        return fitted
    cause = f"none of the headers is known as a title: {', '.join(table.headers[:12])[:300]}"
    remedy = "Run `tenseki mapping` on the file, and edit the mapping that it writes."
    raise InputError(table.path, table.header_line, cause, remedy)


def _chunks(rows: Iterable[_T]) -> Iterator[list[_T]]:
    rest = iter(rows)
    while chunk := list(islice(rest, ROWS_IN_BATCH)):
        yield chunk


def _spooled(spool: IO[bytes], sizes: list[int]) -> Iterator[tuple[int, list[str]]]:
    spool.seek(0)
    for size in sizes:
        yield from marshal.loads(spool.read(size))


class _NameCells:
    """A sample that owes nothing to the order of the rows: the cells with the least checksums."""

    def __init__(self, columns: list[Column]) -> None:
        self._columns = columns
        self._cells: set[tuple[int, int, str]] = set()
        self._greatest = 1 << 32

    def note(self, rows: list[Row]) -> None:
        for number, column in enumerate(self._columns):
            self._cells.update(
                (checksum, number, cell)
                for cell in {row.cells[column.index] for row in rows}
                if (checksum := crc32(cell.encode())) <= self._greatest
                and len(cell) <= LONGEST_VALUE
                and not is_nothing(cell)
            )
        if len(self._cells) > 2 * MOST_NAME_CELLS:
            least = heapq.nsmallest(MOST_NAME_CELLS, self._cells)
            self._cells, self._greatest = set(least), least[-1][0]

    def sample(self) -> list[tuple[int, str]]:
        return [(number, cell) for _, number, cell in sorted(self._cells)[:MOST_NAME_CELLS]]
