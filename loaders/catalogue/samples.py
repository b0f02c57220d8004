"""A sample of a table's rows, and what the cells of a column look like."""

import heapq
import re
from collections.abc import Callable, Iterable, Sequence
from zlib import crc32

from loaders.catalogue.punctuation import is_nothing

#: Enough to see a column that one row in a hundred fills.
ROWS_IN_SAMPLE = 500

_MOST = 0.75
#: Patterns are tried on no more of a cell than this.
_LONGEST_CELL = 300


class RowSample:
    """It owes nothing to the order of rows or columns: it holds the rows of least checksum."""

    def __init__(self, rows: Iterable[Sequence[str]] = ()) -> None:
        self._heap: list[tuple[int, Sequence[str]]] = []
        for cells in rows:
            self.note(cells)

    def note(self, cells: Sequence[str]) -> None:
        entry = -crc32("".join(sorted(filter(None, cells))).encode()), cells
        if len(self._heap) < ROWS_IN_SAMPLE:
            heapq.heappush(self._heap, entry)
        elif entry[0] > self._heap[0][0]:
            heapq.heapreplace(self._heap, entry)

    def column(self, index: int) -> "Cells":
        return Cells([cells[index][:_LONGEST_CELL] for _, cells in sorted(self._heap)])


class Cells:
    """Those of one column in the sample."""

    def __init__(self, cells: Sequence[str]) -> None:
        #: Row by row, with "" where a cell says nothing.
        self.rows = ["" if not cell or is_nothing(cell) else cell for cell in cells]
        self.filled = list(filter(None, self.rows))

    @property
    def fullness(self) -> float:
        return len(self.filled) / len(self.rows) if self.rows else 0

    @property
    def variety(self) -> float:
        """1 if no two cells are alike."""
        return len(set(self.filled)) / len(self.filled) if self.filled else 0

    def mostly(self, test: re.Pattern[str] | Callable[[str], object], share: float = _MOST) -> bool:
        """A pattern may match anywhere in a cell. Nothing is true of an empty column."""
        passes = test.search if isinstance(test, re.Pattern) else test
        allowed = len(self.filled) * (1 - share)
        for cell in self.filled:
            if not passes(cell) and (allowed := allowed - 1) < 0:
                return False
        return bool(self.filled)
