"""Finds the table in a file: its sheet or separator, its headers, and its rows."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path

from loaders.contract import InputLimits, Report
from loaders.errors import InputError
from loaders.tables import delimited, encodings, workbook
from loaders.tables.cells import MAX_ROW_CHARACTERS, Row, header_key
from loaders.tables.headers import Known, Top, as_test, find_headers, named
from loaders.tables.sheet_view import sheet_rows, warn_of_hidden_sheets
from loaders.text_files import unreadable

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")

_HEAD_BYTES = 64 * 1024
_TOP_ROWS = 30
_MOST_COLUMNS = 2000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(r'\s*(<[?!\w]|\{|\[\s*[{\["]|@prefix|@base)')
_TO_SHOW = "Unhide it, or put hidden = true in a mapping."
_TOTALS = ("total", "totals", "grand total", "計", "合計", "総計")
_AMOUNT = re.compile(r"[\d,.]+[件冊点]?")
# Under their headers, some exports give each column's property or type.
_SCHEMA_WORD = re.compile(
    r"(dc|dcterms|dcndl|schema|foaf|bibo|rdfs?|skos|xsd):\w+|literal|resource|string|integer"
    r"|https?://(purl\.org/|schema\.org/|xmlns\.com/|www\.w3\.org/|ndl\.go\.jp/dcndl/)\S+|:?-{3,}:?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Layout:
    """What a user may state where it cannot be told from the file."""

    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    first_line: int | None = None
    #: Whether to read the hidden rows, columns and sheets of a workbook too.
    hidden: bool = False
    #: Whether a workbook's cells are as their formats show them, and not as they are stored.
    formats: bool = True


class Table:
    """A CSV, TSV or xlsx file. Iterating reads its rows, each with one trimmed cell a header.

    The headers are the first of the top rows to have most of those that are `known`. Raises
    `InputError` where the file cannot be read.
    """

    def __init__(
        self,
        path: Path,
        known: Known = (),
        report: Report | None = None,
        layout: Layout | None = None,
        limits: InputLimits | None = None,
    ) -> None:
        self.path = path
        self.header_line = 0
        #: How far the rows of a text file have been read, from 0 to 1.
        self.share_read = 0.0
        self._limits = limits or InputLimits()
        self._known = as_test(known)
        self._report = report or Report(path)
        self._layout = layout or Layout()
        try:
            self._encoding, tops = self._survey()
        except OSError as error:
            raise unreadable(path, error) from None
        found = find_headers(tops, self._known, self._layout.header_line)
        if not found:
            self._fail_for_no_headers(tops)
        assert found
        self._top, header = found
        self.header_line = header.line
        self.is_workbook = self._encoding is None
        if any(header.cells[_MOST_COLUMNS:]):
            cause = f"there are more than {_MOST_COLUMNS:,} headers"
            raise InputError(path, header.line, cause, "Give each record a row, not a column.")
        self.headers = named(header.cells)
        self._header_cells = header.cells
        if self._encoding is None:
            self._warn_of_other_sheets(tops)
        elif self._encoding.guessed and not any(
            # Kana would prove nothing: GBK has them where EUC-JP does.
            map(self._known, filter(encodings.KANJI.search, self.headers))
        ):
            raise encodings.uncertain(path)

    def __iter__(self) -> Iterator[Row]:
        width, begun = len(self.headers), False
        for row in self._rows(self._top.choice):
            if row.line <= self.header_line or not (begun or self._begins(row)):
                if row.line != self.header_line:
                    self._report.omit(row.line, "a title or extra header row was ignored")
            elif begun and _is_total(row):
                self._report.omit(row.line, "a row of totals was ignored")
            elif row.cells != self._header_cells:
                begun = True
                yield row if len(row.cells) == width else self._fitted(row)

    def records(self, *required: str) -> Iterator[tuple[int, dict[str, str]]]:
        """Each row's line, and its cells by the `header_key` of their columns."""
        keys = [header_key(header) for header in self.headers]
        if missing := [name for name in required if header_key(name) not in keys]:
            remedy = f"The table needs the headers {', '.join(required)}."
            raise InputError(self.path, self.header_line, f"no column is {missing[0]}", remedy)
        if twice := [key for key, count in Counter(keys).items() if count > 1]:
            cause = f"two columns are {twice[0]}"
            raise InputError(self.path, self.header_line, cause, "Rename or remove one.")
        return ((line, dict(zip(keys, cells, strict=True))) for line, cells in self)

    def _survey(self) -> tuple[encodings.Encoding | None, list[Top]]:
        with self.path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        if head.startswith(_OLD_EXCEL):
            cause = "this is an old Excel workbook, or one with a password"
            raise InputError(self.path, None, cause, "Save it as xlsx or CSV, with no password.")
        if workbook.is_workbook(head):
            return None, _sheet_tops(self.path, self._layout, self._limits)
        stated = self._layout.encoding
        encoding = encodings.stated(self.path, stated) if stated else encodings.of_file(self.path)
        return encoding, _text_tops(self.path, head, encoding.codec, self._layout.separator)

    def _fail_for_no_headers(self, tops: list[Top]) -> None:
        # Reading in earnest tells of a fault that the survey passed over.
        for top in tops[:1]:
            next(self._rows(top.choice), None)
        if self._encoding is None and not self._layout.hidden:
            everything = _sheet_tops(self.path, replace(self._layout, hidden=True), self._limits)
            if find_headers(everything, self._known, self._layout.header_line):
                raise InputError(self.path, None, "the table is hidden", _TO_SHOW)
        line = self._layout.header_line
        cause = "there are no headers here" if line else "the table is empty"
        raise InputError(self.path, line, cause, "A table begins with a row of headers.")

    def _warn_of_other_sheets(self, tops: list[Top]) -> None:
        for top in tops:
            if top is not self._top and top.rows:
                message = "only one sheet was read; name another with sheet in a mapping"
                self._report.omit(None, message, f"{self._top.choice}, not {top.choice}")

    def _rows(self, choice: str) -> Iterator[Row]:
        if self._encoding is None:
            return self._sheet_rows(choice)
        return self._text_rows(choice, self._encoding)

    def _sheet_rows(self, sheet: str) -> Iterator[Row]:
        with workbook.opened(self.path, self._limits) as book:
            layout, merged = self._layout, book.outline(sheet).merged_across
            if not layout.hidden:
                warn_of_hidden_sheets(book, self._report)
            for row in sheet_rows(
                book,
                sheet,
                self._report,
                hidden=layout.hidden,
                formats=layout.formats,
                header_line=self.header_line,
            ):
                if row.line in merged and row.line >= self.header_line:
                    message = "a cell is merged across columns, and is read in only the first"
                    self._report.warn(row.line, message)
                yield row

    def _text_rows(self, separator: str, encoding: encodings.Encoding) -> Iterator[Row]:
        codec, size = encoding.codec, self.path.stat().st_size
        with (
            self.path.open("rb") as raw,
            io.TextIOWrapper(raw, codec, encodings.errors_for(codec), newline="") as file,
        ):
            lines = iter(partial(file.readline, MAX_ROW_CHARACTERS), "")
            try:
                for count, row in enumerate(delimited.rows(self.path, lines, separator), 1):
                    if count % 256 == 0:
                        self.share_read = raw.tell() / size
                    yield row
            except UnicodeError:
                raise encodings.undecodable(self.path, encoding) from None

    def _begins(self, row: Row) -> bool:
        """Whether a row under the headers is data, rather than more headers."""
        if self._layout.first_line:
            return row.line >= self._layout.first_line
        filled = [cell for cell in row.cells if cell]
        wordy = sum(bool(self._known(cell) or _SCHEMA_WORD.fullmatch(cell)) for cell in filled)
        return wordy < 2 or wordy * 2 <= len(filled)

    def _fitted(self, row: Row) -> Row:
        width = len(self.headers)
        if any(row.cells[width:]):
            last = next(cell for cell in reversed(row.cells) if cell)
            cause = f"this row has a cell beyond the {width} headers ({last[:40]})"
            remedy = "Give its column a header, or quote the cell that holds a separator."
            raise InputError(self.path, row.line, cause, remedy)
        if self._encoding and len(row.cells) < width:
            self._report.warn(row.line, "a row has fewer cells than there are headers")
        return Row(row.line, (row.cells + [""] * width)[:width])


def peek_headers(path: Path, head: bytes, known: Known = ()) -> tuple[str, ...]:
    """The headers of a file that begins with `head`; none if it is no table. Never raises."""
    try:
        status = path.stat()
        tops = _peek(path, head, (status.st_mtime_ns, status.st_size))
    except (InputError, OSError):
        return ()
    found = find_headers(tops, as_test(known), None)
    return named(found[1].cells[:_MOST_COLUMNS]) if found else ()


def has_columns(path: Path, head: bytes, *names: str) -> bool:
    """Whether the file is a table with all these headers, in any case or width."""
    found = set(map(header_key, peek_headers(path, head, names)))
    return found.issuperset(map(header_key, names))


@lru_cache(maxsize=1)
def _peek(path: Path, head: bytes, _version: tuple[int, int]) -> list[Top]:
    """Kept, because each loader of tables asks about a file in turn."""
    if workbook.is_workbook(head):
        return _sheet_tops(path, Layout(), InputLimits())
    codec = encodings.of_head(head).codec
    if path.suffix.lower() not in SUFFIXES and (
        path.suffix.lower() == ".md" or _MARKUP.match(head.decode(codec, "replace"))
    ):
        return []
    return _text_tops(path, head, codec, None)


def _sheet_tops(path: Path, layout: Layout, limits: InputLimits) -> list[Top]:
    with workbook.opened(path, limits) as book:
        wanted, names = layout.sheet, book.sheet_names
        # A table that is read as it was before must not move to a sheet that was never a choice.
        if layout.hidden and (wanted or layout.formats):
            names += book.hidden_sheet_names
        if wanted and wanted in book.hidden_sheet_names and wanted not in names:
            raise InputError(path, None, "the sheet {name} is hidden", _TO_SHOW, name=wanted)
        if wanted and wanted not in names:
            cause, remedy = "no sheet is {name}", "There are: {names}."
            raise InputError(path, None, cause, remedy, name=wanted, names=", ".join(names))
        rows = partial(
            sheet_rows, book, report=Report(path), hidden=layout.hidden, formats=layout.formats
        )
        return [Top(x, list(islice(rows(x), _TOP_ROWS))) for x in ([wanted] if wanted else names)]


def _text_tops(path: Path, head: bytes, codec: str, separator: str | None) -> list[Top]:
    try:
        text = head.decode(codec, encodings.errors_for(codec))
    except UnicodeError:
        text = head.decode(codec, "replace")
    tops = []
    for choice in separator or delimited.declared_separator(text) or delimited.SEPARATORS:
        tops.append(top := Top(choice, []))
        # The head may end within a row, and a wrong separator makes nonsense of quotes.
        with suppress(InputError):
            for row in islice(delimited.rows(path, io.StringIO(text, ""), choice), _TOP_ROWS):
                top.rows.append(row)
    return tops


def _is_total(row: Row) -> bool:
    filled = filter(None, row.cells)
    if next(filled).casefold() not in _TOTALS:
        return False
    amounts = list(filled)
    return bool(amounts) and all(map(_AMOUNT.fullmatch, amounts))
