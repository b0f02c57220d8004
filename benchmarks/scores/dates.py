"""The share of dates that resolve to days: `python -m benchmarks.scores.dates CATALOGUE...`.

It counts the cells of the columns that the built-in mapping reads as dates. Cells that only say
that the date is unknown are counted apart.
"""

import sys
from collections import Counter
from pathlib import Path

from loaders.catalogue.columns import Columns, fitting_profile
from loaders.catalogue.fields import Field
from loaders.catalogue.headers import is_known
from loaders.dates import read_date
from loaders.tables import Table


def measure(path: Path) -> None:
    table = Table(path, is_known)
    mapping = fitting_profile(table.headers)
    if not mapping:
        sys.exit(f"{path} fits no built-in mapping.")
    columns = Columns(table.headers, mapping)
    rows = [row.cells for row in table]
    for column in (*columns[Field.DATE], *columns[Field.WORK_DATE]):
        counts: Counter[str] = Counter()
        for date in (read_date(cells[column.index]) for cells in rows if cells[column.index]):
            counts["resolved" if date.resolved else "unread" if date.warnings else "unknown"] += 1
            counts["warned"] += date.resolved and bool(date.warnings)
        if dates := counts["resolved"] + counts["unread"]:
            share = f"{counts['resolved'] / dates:.1%}"
            figures = (counts["unknown"], dates, counts["resolved"], share, counts["warned"])
            print(f"| {path.stem} | {column.header} | {' | '.join(map(str, figures))} |")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    print("| Catalogue | Column | Unknown | Dates | Resolved | Share | Of those, warned |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for name in sys.argv[1:]:
        measure(Path(name))
