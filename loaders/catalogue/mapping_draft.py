"""A mapping for a table, with Tenseki's guesses, for its owner to edit."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from loaders.catalogue.columns import Column, Columns, fitting_profile, mapping_for
from loaders.catalogue.evidence import perhaps
from loaders.catalogue.fields import MEANINGS, Field
from loaders.catalogue.headers import is_known
from loaders.catalogue.kept_columns import TableReading
from loaders.catalogue.mapping import COMMON, Use, profile, read_mapping
from loaders.catalogue.samples import RowSample
from loaders.contract import InputLimits
from loaders.tables import Layout, Table
from loaders.terms import Vocabulary

#: A load looks at all of them. This many are read in a moment.
_ROWS_LOOKED_AT = 20_000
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
# holder = "..."  # who holds the copies, where no column says

[file]  # Only for what is not found without it.
{layout}

[columns]
# Where a thing takes one value, as its key or date, the column that stands earlier here wins."""

_LAYOUT = {"encoding": '"cp932"', "separator": '";"', "sheet": '"Sheet1"', "hidden": "true"}


def draft_mapping(
    path: Path,
    layout: Layout,
    limits: InputLimits | None = None,
    kept: Mapping[str, Any] | None = None,
) -> str:
    """TOML that reads a table as it is read with no mapping, and guesses at the other columns."""
    table = Table(path, is_known, layout=layout, limits=limits)
    fitting = fitting_profile(table.headers)
    reading = TableReading(table.headers, fitting or profile(COMMON), None, kept)
    sample = _sample(table)
    reading.settle(sample, Vocabulary())
    head = _HOW_TO.format(
        name=_one_line(path.name),
        stem=_one_line(path.stem),
        fields="\n".join(f"#   {field:<14} {meaning}" for field, meaning in MEANINGS.items()),
        profile=reading.columns.mapping.path.stem,
        describes="copies" if reading.columns.are_copies else "works",
        layout="\n".join(_layout(layout, table)),
    )
    return "\n".join((head, *_entries(reading, sample, loads=bool(fitting)))) + "\n"


def open_catalogue(
    path: Path,
    mapping_file: Path | None,
    limits: InputLimits | None = None,
    kept: Mapping[str, Any] | None = None,
    *,
    sampled: bool = True,
) -> tuple[Table, Columns]:
    """The columns as a load reads them. `kept` is the reading of the source, if it is one.

    For the very file that it was made from, that reading says all, and no rows need be `sampled`.
    """
    given = read_mapping(mapping_file) if mapping_file else None
    layout = given.layout if given else None
    table = Table(path, partial(is_known, mapping=given), layout=layout, limits=limits)
    fitted = mapping_for(table.headers, given) or profile(COMMON)
    reading = TableReading(table.headers, fitted, given, kept)
    reading.settle(_sample(table) if sampled else RowSample(), Vocabulary())
    return table, reading.columns


def _sample(table: Table) -> RowSample:
    return RowSample(row.cells for row in islice(table, _ROWS_LOOKED_AT))


def _layout(layout: Layout, table: Table) -> Iterator[str]:
    examples = _LAYOUT | {"header_line": table.header_line, "first_line": table.header_line + 1}
    for name, example in examples.items():
        key, stated = name.replace("_", "-"), getattr(layout, name)
        yield f"{key} = {_toml(stated)}" if stated else f"# {key} = {example}"


def _entries(reading: TableReading, sample: RowSample, *, loads: bool) -> Iterator[str]:
    columns, headers = reading.columns, reading.columns.headers
    uses: dict[str, list[Column]] = {}
    for column in sorted(columns.all, key=lambda each: each.index != reading.key):
        uses.setdefault(column.header, []).append(column)
    has_key = reading.key is not None
    for header in dict.fromkeys((*uses, *headers)):
        index = headers.index(header)
        yield f"\n# {_samples(sample.column(index).filled)}"
        if own := [column for column in uses.get(header, ()) if column.index == index]:
            if any(column in columns.unattached for column in own):
                own = [Column(index, header, Use(Field.KEEP))]
            written = [_use(_beside_key(column, reading.key)) for column in own]
            value = written[0] if len(written) == 1 else f"[{', '.join(written)}]"
            yield f"{_toml(header)} = {value}" + (f"  # {own[0].reason}" if own[0].reason else "")
        elif not (guess := perhaps(sample.column(index), has_key=has_key)):
            yield f'{_toml(header)} = "keep"'
        elif loads:
            yield f'{_toml(header)} = "keep"  # perhaps "{guess}"'
        else:
            has_key |= guess is Field.ID
            yield f'{_toml(header)} = "{guess}"  # a guess from its values'


def _beside_key(column: Column, key: int | None) -> Use:
    """A mapping's `id` is the key, so a column that is not the key must be called otherwise."""
    use = column.use
    if use.field is not Field.ID or column.index == key:
        return use
    return Use(Field.KEEP) if use.kind == "serial" else Use(Field.IDENTIFIER, kind=use.kind)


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
