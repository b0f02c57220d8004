"""What a cell or header says, less the accidents of saving it."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MAX_ROW_CHARACTERS = 4 << 20

#: How a cell begins that a spreadsheet would run, or one that looks like it once guarded.
FORMULA = re.compile(r"'*[=+\-@＝＋－＠]")

_PADDING = " \t\n\r\v\f\xa0\u2003\u2009\u200b\u202f\u3000\ufeff\x1a"
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_UNTIDY = re.compile("[\r\u0300-\u036f\u3099\u309a]")
_SUSPECT = re.compile("['=\u0300-\u036f\u3099\u309a]")
_DECOMPOSED = re.compile(".[\u0300-\u036f\u3099\u309a]+")
_FORMATTED_YEAR = re.compile(r"([12])[,.\s]?(\d{3})(?:\.0+|E\+03)?")
_NOT_IN_KEY = re.compile(r"[\s_\-\u200b\ufeff]+")


class Row(NamedTuple):
    #: The line of the file on which the row begins, or its number in the worksheet.
    line: int
    cells: list[str]


class Formatted(str):
    """A cell of a workbook that shows something other than the value that it stores."""

    stored: str


def formatted(shown: str, stored: str) -> str:
    if shown == stored:
        return shown
    cell = Formatted(shown)
    cell.stored = stored
    return cell


def unformatted(cell: str) -> str:
    """The cell as `Layout(formats=False)` gives it. Older URIs were minted from this."""
    return cell.stored if isinstance(cell, Formatted) else cell


def tidy(cell: str) -> str:
    cell = cell.strip(_PADDING)
    if not cell:
        return cell
    if cell[0] == "'" and FORMULA.match(cell):
        cell = cell[1:]
    elif cell[0] == "=" and (text := _TEXT_FORMULA.fullmatch(cell)):
        cell = text[1]
    if _UNTIDY.search(cell):
        # NFC on the whole cell would also replace compatibility ideographs, which names use.
        cell = _DECOMPOSED.sub(lambda match: unicodedata.normalize("NFC", match[0]), cell)
        cell = cell.replace("\r\n", "\n").replace("\r", "\n")
    return cell


def tidy_line(cells: list[str], line: str) -> list[str]:
    """The cells of one line of text, which most often shows at a glance that they need no more."""
    if _SUSPECT.search(line):
        return [tidy(cell) if cell else cell for cell in cells]
    return [cell.strip(_PADDING) for cell in cells]


def plain_year(cell: str) -> str:
    """The cell, less any format that a spreadsheet gave a year: 1,787 or 1787.0."""
    match = _FORMATTED_YEAR.fullmatch(cell)
    return match[1] + match[2] if match else cell


@lru_cache(maxsize=4096)
def header_key(header: str) -> str:
    """What headers have in common that differ only in case, width, spaces, `_` and `-`."""
    return _NOT_IN_KEY.sub("", unicodedata.normalize("NFKC", header).casefold())
