"""CSV for people to open in a spreadsheet."""

import csv
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TextIO

from loaders.tables.cells import FORMULA


def write_csv(file: TextIO, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table in which no cell is a live formula. `Table` reads the same cells back.

    Open a file with `newline=""`, and as `utf-8-sig` so that Excel sees that it is Unicode.
    """
    csv.writer(file).writerows(map(_guarded, row) for row in chain([headers], rows))


def _guarded(cell: object) -> object:
    if isinstance(cell, str) and FORMULA.match(cell.lstrip()):
        return f"'{cell.lstrip()}"
    return cell
