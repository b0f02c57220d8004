"""What openpyxl does not tell of a sheet that it reads a row at a time."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from html import unescape
from typing import IO, NamedTuple

_CHUNK_BYTES = 1 << 20
_MOST_COLUMNS = 1 << 14

_FAILED_FORMULA = re.compile(rb"[/:]f>(?:<(?:\w+:)?v(?: ?/>|></|>#NAME)|</(?:\w+:)?c>)")
_TAG = re.compile(rb"<(?:\w+:)?(row|col|mergeCell|sheetPr)(\s[^<>]*)?>")
_ATTRIBUTE = re.compile(rb"""\s(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,7})(?::\$?([A-Z]{1,3})\$?(\d{1,7}))?")
_FILTER_TAG = re.compile(
    rb"<(/?)(?:\w+:)?(autoFilter|customSheetViews|\w*[fF]ilter\w*|top10|dateGroupItem)(\s[^<>]*)?>"
)
_TRUE = ("1", "true")


class Range(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends are included."""

    left: int
    top: int
    right: int
    bottom: int


@dataclass
class Filter:
    """An AutoFilter, whose first row holds its headers."""

    cells: Range
    #: The values that pass, by column. None for a test that only the spreadsheet can make.
    passing: dict[int, set[str] | None] = field(default_factory=dict)

    def may_hide(self, number: int, cells: list[str]) -> bool:
        return self.cells.top < number <= self.cells.bottom and any(
            values is None or "".join(cells[index : index + 1]).casefold() not in values
            for index, values in self.passing.items()
        )


@dataclass
class Outline:
    has_failed_formulas: bool = False
    #: By the row on which cells merged downwards begin: the index of their column, and their end.
    merged_down: dict[int, dict[int, int]] = field(default_factory=dict)
    #: The rows on which a cell begins that covers several columns. It is in only the first.
    merged_across: set[int] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    filters: list[Filter] = field(default_factory=list)
    #: Set by an advanced filter too, which leaves no other trace.
    is_filtered: bool = False

    def is_filtered_out(self, number: int, cells: list[str]) -> bool:
        """Whether a filter explains that a row is hidden. A row that passes was hidden by hand."""
        if active := [each for each in self.filters if each.passing]:
            return any(each.may_hide(number, cells) for each in active)
        return self.is_filtered


def read_outline(xml: IO[bytes], check_held: Callable[[int], None]) -> Outline:
    outline, number, text = Outline(), 0, b""
    for text in _whole_rows(xml, check_held):
        if b"f>" in text and _FAILED_FORMULA.search(text):
            outline.has_failed_formulas = True
        for tag, written in _TAG.findall(text):
            found = _attributes(written)
            is_hidden = found.get("hidden") in _TRUE or "0" in (found.get("ht"), found.get("width"))
            if tag == b"row":
                number = int(float(found.get("r", number + 1)))
                outline.hidden_rows.update([number] * is_hidden)
            elif tag == b"col" and is_hidden:
                last = min(int(found.get("max", found["min"])), _MOST_COLUMNS)
                outline.hidden_columns.update(range(max(int(found["min"]) - 1, 0), last))
            elif tag == b"sheetPr":
                outline.is_filtered = found.get("filterMode") in _TRUE
            elif tag == b"mergeCell" and (cells := _range(found.get("ref", ""))):
                if cells.top != cells.bottom:
                    outline.merged_down.setdefault(cells.top, {})[cells.left] = cells.bottom
                if cells.left != cells.right:
                    outline.merged_across.add(cells.top)
    outline.filters = read_filters(text)
    return outline


def read_filters(xml: bytes) -> list[Filter]:
    """Those of a table, or of what follows a sheet's rows."""
    filters: list[Filter] = []
    column, is_in_view = 0, False
    for closing, tag, written in _FILTER_TAG.findall(xml):
        found = _attributes(written)
        if tag == b"customSheetViews":
            is_in_view = not closing
        if closing or is_in_view:
            continue
        if tag == b"autoFilter":
            filters += [Filter(cells)] if (cells := _range(found.get("ref", ""))) else []
        elif not filters:
            continue
        elif tag == b"filterColumn":
            column = filters[-1].cells.left + int(found.get("colId", 0))
        elif tag == b"filters":
            filters[-1].passing[column] = {""} if found.get("blank") in _TRUE else set()
        elif tag == b"filter" and (values := filters[-1].passing.get(column)) is not None:
            values.add(found.get("val", "").strip().casefold())
        else:
            filters[-1].passing[column] = None
    return filters


def _whole_rows(xml: IO[bytes], check_held: Callable[[int], None]) -> Iterator[bytes]:
    """The sheet in pieces that end with a row, and last all that follows the rows."""
    begun: list[bytes] = []
    while chunk := xml.read(_CHUNK_BYTES):
        if (end := chunk.rfind(b"row>")) >= 0:
            yield b"".join((*begun, chunk[: end + 4]))
            begun, chunk = [], chunk[end + 4 :]
        begun.append(chunk)
        check_held(sum(map(len, begun)))
    yield b"".join(begun)


def _attributes(written: bytes) -> dict[str, str]:
    found: Iterable[tuple[bytes, bytes, bytes]] = _ATTRIBUTE.findall(written)
    return {name.decode(): unescape((one or other).decode()) for name, one, other in found}


def _range(reference: str) -> Range | None:
    if not (match := _RANGE.fullmatch(reference)):
        return None
    left, top, right, bottom = match.groups()
    return Range(_column_index(left), int(top), _column_index(right or left), int(bottom or top))


def _column_index(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1
