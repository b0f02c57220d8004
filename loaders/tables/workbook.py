"""The rows of an Excel workbook, as its cells show them."""

import datetime
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from loaders.errors import InputError
from loaders.tables.cells import Row, tidy

MAX_UNPACKED_MB = 4096

_ESCAPED = re.compile("_x(00[01][0-9A-F])_")
_FAILED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>|</c>|<v>#NAME)")
# What openpyxl lets through from a damaged file. XML errors are kinds of `SyntaxError`.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError),
    *(LookupError, SyntaxError, TypeError, ValueError),
)


def is_workbook(head: bytes) -> bool:
    return head.startswith(b"PK\x03\x04")


def sheet_names(path: Path) -> list[str]:
    """Those that are not hidden."""
    with _opened(path) as book:
        return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]


def rows(path: Path, sheet_name: str, *, formulas: bool = False) -> Iterator[Row]:
    """Every row with anything in it. A formula gives its text if it has no value, or if asked."""
    found = _cells(path, sheet_name, formulas)
    # The two cannot be had in one reading, so the second is made only where it is needed.
    if not formulas and _has_failed_formulas(path):
        found = (
            [text if value in ("", "#NAME?") else value for value, text in zip(*both, strict=True)]
            for both in zip(found, _cells(path, sheet_name, True), strict=True)
        )
    return (Row(number, cells) for number, cells in enumerate(found, 1) if any(cells))


def _cells(path: Path, sheet_name: str, formulas: bool) -> Iterator[list[str]]:
    with _opened(path, formulas=formulas) as book:
        sheet = book[sheet_name]
        # Some programs state a wrong size, and openpyxl would stop there.
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield ["" if cell.value is None else _shown(cell) for cell in row]


def _has_failed_formulas(path: Path) -> bool:
    with _archive(path) as (_, archive):
        for name in archive.namelist():
            if "/worksheets/" in name:
                with archive.open(name) as sheet:
                    text = b""
                    while chunk := sheet.read(1 << 20):
                        if _FAILED_FORMULA.search(text := text[-20:] + chunk):
                            return True
    return False


@contextmanager
def _opened(path: Path, *, formulas: bool = False) -> Iterator[Any]:
    # Importing it takes longer than reading most tables.
    import openpyxl

    with _archive(path) as (file, _):
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=not formulas)
        yield book


@contextmanager
def _archive(path: Path) -> Iterator[tuple[BinaryIO, zipfile.ZipFile]]:
    try:
        with path.open("rb") as file, zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MB << 20:
                cause = f"the workbook unpacks to more than {MAX_UNPACKED_MB} MB"
                raise InputError(path, None, cause, "Save the sheet as CSV.")
            yield file, archive
    except _DAMAGE as error:
        cause = f"this is no xlsx workbook, or a damaged one ({error})"
        raise InputError(path, None, cause, "Save it again, as xlsx or CSV.") from None


def _shown(cell: Any) -> str:
    match cell.value:
        case str(text):
            return tidy(_ESCAPED.sub(lambda match: chr(int(match[1], 16)), text))
        case bool(truth):
            return "true" if truth else "false"
        case int(number) | float(number) if number % 1 == 0:
            # A format of zeros is how a sheet keeps those that lead an identifier.
            zeros = cell.number_format or ""
            return str(int(number)).zfill(0 if zeros.strip("0") else len(zeros))
        case float(number):
            return f"{number:.15g}"
        case datetime.datetime() as moment:
            return moment.isoformat(" ").removesuffix(" 00:00:00")
        case other:
            return str(other)
