"""The rows of an Excel workbook, as its cells show them."""

import datetime
import posixpath
import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple

from loaders.contract import InputLimits
from loaders.errors import InputError
from loaders.tables import number_formats
from loaders.tables.cells import MAX_ROW_CHARACTERS, Row, formatted, tidy
from loaders.tables.worksheet import Outline, read_filters, read_outline

_LAST_ROW = 1 << 20
#: 31 December 9999.
_LAST_DAY = 2_958_465
_CHUNK_BYTES = 1 << 20
_HEAD_BYTES = 4096

_ESCAPED = re.compile("_x(00[01][0-9A-F])_")
_TABLE_PART = re.compile(rb"""Target=["']([^"']*tables/[^"']*)""")
# Strict Open XML is the usual kind under other namespaces, which openpyxl does not know.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument|drawingml)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"
# What openpyxl lets through from a damaged file. XML errors are kinds of `SyntaxError`.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ArithmeticError, AttributeError, LookupError, SyntaxError, TypeError, ValueError),
)


class Fault(NamedTuple):
    """A cell that gives no value."""

    column: int
    message: str
    detail: str


def is_workbook(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04")


@contextmanager
def opened(path: Path, limits: InputLimits) -> Iterator["Workbook"]:
    try:
        with ExitStack() as stack:
            book = Workbook(path, stack.enter_context(path.open("rb")), limits)
            if book.is_strict:
                book.write_transitional(copy := stack.enter_context(tempfile.TemporaryFile()))
                book = Workbook(path, copy, limits)
            yield book
    except _DAMAGE as error:
        cause = f"this is no xlsx workbook, or a damaged one ({str(error)[:200]})"
        raise InputError(path, None, cause, "Save it again, as xlsx or CSV.") from None


class Workbook:
    def __init__(self, path: Path, file: IO[bytes], limits: InputLimits) -> None:
        self._path = path
        self._file = file
        self._archive = archive = zipfile.ZipFile(file)
        self._limits = limits
        self._outlines: dict[str, Outline] = {}
        # `zipfile` gives no more of a member than its stated size.
        self._check_unpacked(sum(member.file_size for member in archive.infolist()))
        self._check_held(
            sum(
                member.file_size
                for member in archive.infolist()
                if member.filename.endswith((".xml", ".rels"))
                and not re.search("/(?:worksheets|pivotCache)/|calcChain", member.filename)
            )
        )

    @property
    def is_strict(self) -> bool:
        names = (x for x in self._archive.namelist() if x.endswith("workbook.xml"))
        if not (name := next(names, None)):
            return False
        with self._archive.open(name) as xml:
            return bool(_STRICT.search(xml.read(_HEAD_BYTES)))

    def write_transitional(self, file: IO[bytes]) -> None:
        with zipfile.ZipFile(file, "w") as copy:
            for name in dict.fromkeys(self._archive.namelist()):
                with self._archive.open(name) as old, copy.open(name, "w", force_zip64=True) as new:
                    # A sheet declares its namespaces at its top, and the other parts are small.
                    is_sheet = "/worksheets/sheet" in name
                    new.write(
                        _STRICT.sub(
                            _TRANSITIONAL,
                            old.read(
                                _CHUNK_BYTES if is_sheet else self._limits.document_size_mb << 20
                            ),
                        )
                    )
                    shutil.copyfileobj(old, new)

    @property
    def sheet_names(self) -> list[str]:
        """Those that are not hidden."""
        return [sheet.title for sheet in self._values.worksheets if sheet.sheet_state == "visible"]

    @property
    def hidden_sheet_names(self) -> list[str]:
        return [sheet.title for sheet in self._values.worksheets if sheet.sheet_state != "visible"]

    def rows(self, sheet: str, *, formulas: bool = False) -> Iterator[Row]:
        """Every row with anything in it, hidden or not, by the values that its cells store.

        A cell merged downwards is in each of its rows. A formula gives its text if it has no
        value, or if asked.
        """
        pairs = self._cells(sheet, formulas=formulas)
        return self._rows(sheet, ([_stored(*pair) for pair in row] for row in pairs))

    def shown_rows(self, sheet: str, on_fault: Callable[[int, Fault], None]) -> Iterator[Row]:
        """The same rows as their formats show them. A formula that failed gives an empty cell."""
        epoch = self._values.epoch

        def shown(number: int, index: int, cell: Any, formula: Any) -> str:
            stored = _stored(cell, formula)
            if cell.data_type == "e" and cell.value:
                on_fault(number, Fault(index, "a cell shows an error", stored))
            elif cell.value is not None:
                return formatted(_shown(cell, stored, epoch), stored)
            # A formula whose saved value is empty text has the type "str".
            elif stored and cell.data_type != "str":
                message = "a formula has no saved value; open the file in Excel and save it again"
                on_fault(number, Fault(index, message, stored))
            return formatted("", stored)

        rows = enumerate(self._cells(sheet), 1)
        return self._rows(
            sheet, ([shown(n, index, *pair) for index, pair in enumerate(row)] for n, row in rows)
        )

    def outline(self, sheet: str) -> Outline:
        if sheet not in self._outlines:
            member = self._values[sheet]._worksheet_path
            with self._archive.open(member) as xml:
                self._outlines[sheet] = outline = read_outline(xml, self._check_held)
            for table in self._tables_of(member) if outline.hidden_rows else ():
                outline.filters += read_filters(self._archive.read(table))
        return self._outlines[sheet]

    def _tables_of(self, member: str) -> Iterator[str]:
        folder, name = posixpath.split(member)
        if (relations := f"{folder}/_rels/{name}.rels") in self._archive.namelist():
            self._check_held(self._archive.getinfo(relations).file_size)
            for target in _TABLE_PART.findall(self._archive.read(relations)):
                path = posixpath.normpath(posixpath.join(folder, target.decode())).lstrip("/")
                if path in self._archive.namelist():
                    self._check_held(self._archive.getinfo(path).file_size)
                    yield path

    def _cells(self, sheet: str, *, formulas: bool = False) -> Iterator[list[tuple[Any, Any]]]:
        """Each cell, and the same with its formula where that may be needed."""
        rows = _sheet_rows(self._formulas if formulas else self._values, sheet)
        # The two cannot be had in one reading, so the second is made only where it is needed.
        if formulas or not self.outline(sheet).has_failed_formulas:
            return ([(cell, None) for cell in row] for row in rows)
        both = zip(rows, _sheet_rows(self._formulas, sheet), strict=True)
        return (list(zip(*pair, strict=True)) for pair in both)

    def _rows(self, sheet: str, found: Iterator[list[str]]) -> Iterator[Row]:
        merged_down = self.outline(sheet).merged_down
        merged: dict[int, tuple[int, str]] = {}
        total = 0
        for number, cells in enumerate(found, 1):
            if number > _LAST_ROW:
                raise ValueError(f"a sheet has no more than {_LAST_ROW:,} rows")
            if not any(cells):
                continue
            merged = {index: each for index, each in merged.items() if each[0] >= number}
            for index, (_, text) in merged.items():
                cells += [""] * (index + 1 - len(cells))
                cells[index] = text
            for index, last in merged_down.get(number, {}).items():
                if index < len(cells):
                    merged[index] = last, cells[index]
            if (size := sum(map(len, cells))) >= MAX_ROW_CHARACTERS:
                cause = f"this row is longer than {MAX_ROW_CHARACTERS:,} characters"
                raise InputError(self._path, number, cause, "Shorten its cells.")
            # One stored string can fill any number of cells.
            self._check_unpacked(total := total + size + len(cells))
            yield Row(number, cells)

    @cached_property
    def _values(self) -> Any:
        return self._load(data_only=True)

    @cached_property
    def _formulas(self) -> Any:
        return self._load(data_only=False)

    def _load(self, *, data_only: bool) -> Any:
        # Importing it takes longer than reading most tables.
        import openpyxl

        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(
                self._file, read_only=True, data_only=data_only, keep_links=False
            )

    def _check_unpacked(self, size: int) -> None:
        if size > (most := self._limits.unpacked_size_mb) << 20:
            cause = f"the workbook unpacks to more than {most} MB"
            remedy = "Save the sheet as CSV, or raise limits.unpacked_size_mb."
            raise InputError(self._path, None, cause, remedy)

    def _check_held(self, size: int) -> None:
        if size > (most := self._limits.document_size_mb) << 20:
            cause = f"more than {most} MB of the workbook would have to be read at once"
            remedy = "Save the sheet as CSV, or raise limits.document_size_mb."
            raise InputError(self._path, None, cause, remedy)


def _sheet_rows(book: Any, name: str) -> Iterator[tuple[Any, ...]]:
    sheet = book[name]
    # Some programs state a wrong size, and openpyxl would stop there.
    sheet.reset_dimensions()
    yield from sheet.iter_rows()


def _stored(cell: Any, formula: Any) -> str:
    match cell.value:
        case None | "" | "#NAME?" if formula:
            return _stored(formula, None)
        case None:
            return ""
        case str(text):
            return tidy(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), text))
        case bool(truth):
            return "true" if truth else "false"
        case int(number) | float(number):
            # A format of zeros is how a sheet keeps those that lead an identifier.
            zeros = cell.number_format or ""
            width = 0 if zeros.strip("0") or number % 1 else len(zeros)
            return number_formats.plain_number(number).zfill(width)
        case datetime.datetime() as moment:
            return moment.isoformat(" ").removesuffix(" 00:00:00")
        case other:
            return str(getattr(other, "text", other))


def _shown(cell: Any, stored: str, epoch: datetime.datetime) -> str:
    code = number_formats.EAST_ASIAN_FORMATS.get(cell.style_array.numFmtId) or cell.number_format
    if not code or code == "General":
        return stored
    match cell.value:
        case str():
            return tidy(number_formats.shown_text(stored, code))
        case bool():
            return stored
        case int(number) | float(number) if not number_formats.is_date_format(code):
            return tidy(number_formats.shown_number(number, code))
        case int(number) | float(number) if 0 <= number <= _LAST_DAY:
            from openpyxl.utils.datetime import from_excel

            moment = from_excel(number, epoch)
        case moment:
            pass
    if isinstance(moment, datetime.time):
        moment = datetime.datetime.combine(epoch, moment)
    elif type(moment) is datetime.date:
        moment = datetime.datetime.combine(moment, datetime.time())
    is_date = isinstance(moment, datetime.datetime) and number_formats.is_date_format(code)
    return tidy(number_formats.shown_date(moment, code)) if is_date else stored
