"""The rows of an Excel workbook, as its cells show them."""

import datetime
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from loaders.errors import InputError
from loaders.tables.cells import Row, tidy

MAX_UNPACKED_MB = 4096

_ESCAPED = re.compile("_x(00[01][0-9A-F])_")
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


def rows(path: Path, sheet_name: str) -> Iterator[Row]:
    """Every row that has anything in it."""
    with _opened(path) as book:
        sheet = book[sheet_name]
        # Some programs state a wrong size, and openpyxl would stop there.
        sheet.reset_dimensions()
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = ["" if cell.value is None else _shown(cell) for cell in row]
            if any(cells):
                yield Row(number, cells)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    # Importing it takes longer than reading most tables.
    import openpyxl

    try:
        with path.open("rb") as file:
            with zipfile.ZipFile(file) as archive:
                size = sum(member.file_size for member in archive.infolist())
            if size > MAX_UNPACKED_MB << 20:
                cause = f"the workbook unpacks to more than {MAX_UNPACKED_MB} MB"
                raise InputError(path, None, cause, "Save the sheet as CSV.")
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            yield book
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
