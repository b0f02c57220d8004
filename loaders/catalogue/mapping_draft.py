"""A mapping for a table, with Tenseki's guesses, for its owner to edit."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from itertools import islice
from pathlib import Path

from loaders.catalogue.columns import Column, Columns, fitting_profile, is_known
from loaders.catalogue.fields import MEANINGS, Field
from loaders.catalogue.mapping import COMMON, Use, profile, read_mapping
from loaders.contract import InputLimits
from loaders.dates import read_date
from loaders.tables import Layout, Table

_ROWS_LOOKED_AT = 1000
_SAMPLES = 3
_SAMPLE_LENGTH = 40

_HOW_TO = """\
# How the columns of {name} are read. Save this beside it as {stem}.mapping.toml,
# or give it to `tenseki load --mapping`.
#
# A column is one of these fields, a list of several, or a table with options:
#   "著者" = {{ as = "creator", split = "、", role = "編" }}
#
{fields}

extends = "{profile}"
describes = "{describes}"  # "copies" or "works"

[file]  # Only for what is not found without it.
{layout}

[columns]
# Where a thing takes one value, as its key or date, the column that stands earlier here wins."""

_LAYOUT = {"encoding": '"cp932"', "separator": '";"', "sheet": '"Sheet1"'}


def draft_mapping(path: Path, layout: Layout, limits: InputLimits | None = None) -> str:
    """TOML that reads a table as it is read with no mapping, and guesses at the other columns."""
    table = Table(path, is_known, layout=layout, limits=limits)
    rows = [row.cells for row in islice(table, _ROWS_LOOKED_AT)]
    fitting = fitting_profile(table.headers)
    columns = Columns(table.headers, fitting or profile(COMMON))
    values = [[row[index] for row in rows] for index in range(len(table.headers))]
    head = _HOW_TO.format(
        name=_one_line(path.name),
        stem=_one_line(path.stem),
        fields="\n".join(f"#   {field:<14} {meaning}" for field, meaning in MEANINGS.items()),
        profile=columns.mapping.path.stem,
        describes="copies" if columns.are_copies else "works",
        layout="\n".join(_layout(layout, table)),
    )
    return "\n".join((head, *_entries(table.headers, columns, values, loads=bool(fitting)))) + "\n"


def _layout(layout: Layout, table: Table) -> Iterator[str]:
    examples = _LAYOUT | {"header_line": table.header_line, "first_line": table.header_line + 1}
    for name, stated in asdict(layout).items():
        key = name.replace("_", "-")
        yield f"{key} = {_toml(stated)}" if stated else f"# {key} = {examples[name]}"


def _entries(
    headers: Sequence[str], columns: Columns, values: list[list[str]], *, loads: bool
) -> Iterator[str]:
    uses: dict[str, list[Column]] = {}
    for column in columns.all:
        uses.setdefault(column.header, []).append(column)
    taken = {column.use.field for column in columns.all}
    for header in dict.fromkeys((*uses, *headers)):
        index = headers.index(header)
        yield f"\n# {_samples(values[index])}"
        if header in uses:
            written = [_use(column.use) for column in uses[header] if column.index == index]
            value = written[0] if len(written) == 1 else f"[{', '.join(written)}]"
            yield f"{_toml(header)} = {value}"
        elif not (guess := _guess(values[index], taken)):
            yield f'{_toml(header)} = "keep"'
        elif loads:
            yield f'{_toml(header)} = "keep"  # perhaps "{guess}"'
        else:
            taken.add(guess)
            yield f'{_toml(header)} = "{guess}"  # a guess from its values'


def _guess(values: list[str], taken: set[Field]) -> Field | None:
    filled = [value for value in values if value]
    distinct = set(filled)

    def mostly(pattern: str) -> bool:
        return sum(bool(re.search(pattern, value)) for value in filled) > 0.6 * len(filled)

    if not filled:
        return None
    if mostly("^https?://"):
        return Field.LINK
    dated = sum(read_date(value).resolved and not mostly(r"^\d{1,3}$") for value in filled[:50])
    if dated > 0.8 * len(filled[:50]) and mostly("^.{2,20}$"):
        return Field.DATE
    if Field.ID not in taken and len(distinct) == len(values) and mostly(r"^[\w./-]*\d[\w./-]*$"):
        return Field.ID
    if mostly("[著編作撰画訳校閲注]$"):
        return Field.CREATOR
    if mostly("。|.{80}"):
        return Field.NOTE
    if Field.TITLE not in taken and len(distinct) > len(values) / 2 and mostly(r"[^\W\d]{2}"):
        return Field.TITLE
    return None


def _samples(values: list[str]) -> str:
    distinct = [value for value in dict.fromkeys(values) if value][:_SAMPLES]
    shown = (v if len(v) <= _SAMPLE_LENGTH else f"{v[:_SAMPLE_LENGTH]}…" for v in distinct)
    return " ¦ ".join(map(_one_line, shown)) or "(empty)"


def _use(use: Use) -> str:
    options = {key: value for key, value in asdict(use).items() if value not in (None, False)}
    field = _toml(options.pop("field"))
    listed = "".join(f", {key} = {_toml(value)}" for key, value in options.items())
    return f"{{ as = {field}{listed} }}" if options else field


def _toml(value: object) -> str:
    """TOML's strings, numbers and truth values are JSON's, except that it also escapes DEL."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _one_line(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def open_catalogue(
    path: Path, mapping_file: Path | None, limits: InputLimits | None = None
) -> tuple[Table, Columns]:
    mapping = read_mapping(mapping_file) if mapping_file else None
    layout = mapping.layout if mapping else None
    table = Table(path, partial(is_known, mapping=mapping), layout=layout, limits=limits)
    fitted = mapping or fitting_profile(table.headers) or profile(COMMON)
    return table, Columns(table.headers, fitted)
