"""A worksheet as its cataloguer sees it, without the rows and columns that are hidden."""

from collections.abc import Iterator

from loaders.contract import Report
from loaders.tables.cells import Row
from loaders.tables.workbook import Fault, Workbook

_TO_INCLUDE = "was left out; to include it, unhide it or put hidden = true in a mapping"


def warn_of_hidden_sheets(book: Workbook, report: Report) -> None:
    for name in book.hidden_sheet_names:
        report.omit(None, f"a hidden sheet {_TO_INCLUDE}", name)


def sheet_rows(
    book: Workbook, sheet: str, report: Report, *, hidden: bool, formats: bool, header_line: int = 0
) -> Iterator[Row]:
    """Rows that only a filter hides are kept: a filter is a way of looking, not of withdrawing.

    What is hidden may be private, so a warning gives its place and never its content.
    """
    outline = book.outline(sheet)
    rows, columns = (set(), set()) if hidden else (outline.hidden_rows, outline.hidden_columns)
    headers: list[str] = []
    filled: set[int] = set()
    filtered = 0

    def on_fault(number: int, fault: Fault) -> None:
        if fault.column not in columns:
            detail = f"{_column_name(headers, fault.column)}: {fault.detail}"
            report.omit(number, fault.message, "" if number in rows else detail)

    for row in book.shown_rows(sheet, on_fault) if formats else book.rows(sheet):
        if row.line in rows:
            if not outline.is_filtered_out(*row):
                report.omit(row.line, f"a hidden row {_TO_INCLUDE}")
                continue
            filtered += 1
        if row.line == header_line:
            headers = row.cells
        if not columns:
            yield row
            continue
        filled.update(index for index, cell in enumerate(row.cells) if cell and index in columns)
        if any(cells := [cell for index, cell in enumerate(row.cells) if index not in columns]):
            yield Row(row.line, cells)
    for index in sorted(filled):
        report.omit(None, f"a hidden column {_TO_INCLUDE}", _column_name(headers, index))
    if filtered:
        report.warn(
            None, "a filter is on, and the rows that it hides were loaded too", f"{filtered:,}"
        )


def _column_name(headers: list[str], index: int) -> str:
    return "".join(headers[index : index + 1]) or f"column {index + 1}"
