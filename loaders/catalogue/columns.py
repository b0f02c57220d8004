"""Which of a table's columns is read as what."""

import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import compress
from typing import NamedTuple

from loaders.catalogue import headers as by_header
from loaders.catalogue.fields import (
    NAMED,
    OF_COPIES,
    OF_SOURCE,
    QUALIFIERS,
    TITLES,
    Describes,
    Field,
    Value,
)
from loaders.catalogue.mapping import COMMON, Mapping, Use, profile, profile_names
from loaders.contract import Report
from loaders.errors import InputError
from loaders.tables import Table, header_key

_OF_BOOKS = (Field.CREATOR, Field.IMPRINT, Field.SHELFMARK)


@dataclass(eq=False)
class Column:
    """A column, in one of its uses."""

    index: int
    header: str
    use: Use
    #: Why it is read so, where its header alone does not say.
    reason: str = ""
    qualifiers: list["Column"] = field(default_factory=list)
    #: The column that this one qualifies.
    owner: "Column | None" = None


class _Slot(NamedTuple):
    column: int
    #: All but its text and qualifiers.
    value: Value
    qualifiers: tuple["_Slot", ...]


class RowForm(NamedTuple):
    """Turns the cells of a row into the values of a record."""

    names: tuple[str, ...]
    slots: tuple[_Slot, ...]
    #: What holds for every row, such as the one holder.
    constants: tuple[Value, ...]
    describes: Describes

    def values(self, cells: Sequence[str]) -> list[Value]:
        return [*_values(self.slots, cells), *self.constants]

    def kept(self, cells: Sequence[str]) -> list[tuple[str, str]]:
        return list(compress(zip(self.names, cells, strict=True), cells))


def _values(slots: Iterable[_Slot], cells: Sequence[str]) -> list[Value]:
    values = []
    for index, (of, _, name, role, kind, _, split, bare), qualifiers in slots:
        if cell := cells[index]:
            found = tuple(_values(qualifiers, cells)) if qualifiers else ()
            values.append(Value(of, cell, name, role, kind, found, split, bare))
    return values


class Columns:
    """The columns of a table, by field: each field's in the order of the mapping."""

    def __init__(
        self, headers: Sequence[str], mapping: Mapping, read_as: Iterable[Column] | None = None
    ) -> None:
        """Unless `read_as` says how, they are read by their headers alone."""
        self.headers = headers
        self.mapping = mapping
        #: Headers without their case and width, and told apart where they repeat.
        self.names = _distinct([_plain(header) for header in headers])
        if read_as is None:
            read_as = self._by_headers()
        self.all = [Column(each.index, each.header, each.use, each.reason) for each in read_as]
        self._by_field: defaultdict[Field, list[Column]] = defaultdict(list)
        #: The columns of names and titles, by each key of their headers.
        self._named: defaultdict[str, list[Column]] = defaultdict(list)
        self._named_at: dict[int, Column] = {}
        for column in self.all:
            self._by_field[column.use.field].append(column)
            if column.use.field in NAMED:
                self._named_at.setdefault(column.index, column)
                for key in {
                    *by_header.keys(column.header),
                    by_header.key(self.names[column.index]),
                }:
                    self._named[key].append(column)
        for column in self.all:
            if column.use.field in QUALIFIERS and (owner := self._owner(column)):
                column.owner = owner
                owner.qualifiers.append(column)

    def __getitem__(self, field: Field) -> list[Column]:
        return self._by_field[field]

    @property
    def key(self) -> Column | None:
        """The column that would identify the rows of a new source."""
        fields = (Field.ID, Field.SHELFMARK) if self.are_copies else (Field.ID, Field.CANON_NUMBER)
        return next((column for field in fields for column in self[field]), None)

    @property
    def of_notes(self) -> list[Column]:
        return [*self[Field.NOTE], *self[Field.ABSTRACT]]

    @property
    def name_books(self) -> bool:
        return any(self[field] for field in TITLES)

    @property
    def are_copies(self) -> bool:
        if self.mapping.describes:
            return self.mapping.describes == "copies"
        return not self[Field.CANON_NUMBER] or any(self[field] for field in OF_COPIES)

    @property
    def unattached(self) -> list[Column]:
        """Qualifiers that found no column to qualify, and so are only kept."""
        return [each for each in self.all if each.use.field in QUALIFIERS and not each.owner]

    def form(self, key: int | None, holder: str | None = None) -> RowForm:
        """`key` is the index of the column that identifies the rows."""
        read = (x for x in self.all if x.use.field not in (Field.KEEP, *QUALIFIERS))
        slots = tuple(self._slot(column, key) for column in read)
        constants = (Value(Field.HOLDER, holder, kind=OF_SOURCE),) if holder else ()
        return RowForm(
            tuple(self.names), slots, constants, "copies" if self.are_copies else "works"
        )

    def _slot(self, column: Column, key: int | None) -> _Slot:
        use, of = column.use, column.use.field
        if of is Field.ID and column.index != key and use.kind != "serial":
            of = Field.IDENTIFIER
        kind = self.mapping.work_ids if of is Field.WORK_ID else use.kind
        name = self.names[column.index]
        value = Value(of, "", name, use.role or "", kind or "", (), use.split, use.bare)
        return _Slot(column.index, value, tuple(self._slot(x, key) for x in column.qualifiers))

    def _by_headers(self) -> list[Column]:
        ranked = [
            (rank, (by_header.numbers(name), name), Column(index, header, use))
            for index, (header, name) in enumerate(zip(self.headers, self.names, strict=True))
            for rank, use in by_header.uses(header, self.mapping)
        ]
        return [column for *_, column in sorted(ranked, key=lambda each: each[:2])]

    def _owner(self, qualifier: Column) -> Column | None:
        use = qualifier.use
        # In 書名,よみ,著者,よみ each reading is of the column before it.
        before = None if use.of else self._named_at.get(qualifier.index - 1)
        if before and (use.field is Field.READING or before.use.field is QUALIFIERS[use.field]):
            return before
        of = by_header.key(use.of or QUALIFIERS[use.field])
        owners = self._named[of] or [
            each for field in NAMED if of == by_header.key(field) for each in self[field]
        ]
        # 書名ヨミ reads タイトル too, if the table has no other title.
        fields = {each.field for _, each in by_header.uses(of, self.mapping)}
        if not owners and len(alike := [e for f in NAMED if f in fields for e in self[f]]) == 1:
            owners = alike
        # 著者2 has its reading in 著者2よみ, and that of a missing 書名2 is not 書名1's.
        numbers = by_header.numbers(qualifier.header)
        is_exact = use.of in self.names
        fitting = (x for x in owners if is_exact or numbers in ([], by_header.numbers(x.header)))
        return next(fitting, None)


def fitting_profile(headers: Sequence[str], *, released: bool = False) -> Mapping | None:
    """The profile made for such a table, or the common one if the headers are a catalogue's."""
    keys = set(map(by_header.key, headers))
    for each in map(profile, profile_names()):
        if any(keys.issuperset(map(by_header.key, needed)) for needed in each.recognised_by):
            return each.as_released if released else each
    columns = Columns(headers, profile(COMMON).as_released if released else profile(COMMON))
    fields = {each.use.field for each in columns.all if each not in columns.unattached}
    known = {each.header for each in columns.all}
    may_be_titled = not released and any(
        by_header.HINTS_AT_TITLE.search(by_header.key(each)) for each in set(headers) - known
    )
    enough = len(fields - {Field.KEEP}) > (1 if may_be_titled else 3)
    is_bookish = enough and not fields.isdisjoint(_OF_BOOKS)
    fits = columns.name_books or is_bookish or Field.CANON_NUMBER in fields
    return columns.mapping if fits else None


def mapping_for(
    headers: Sequence[str], given: Mapping | None, *, released: bool = False
) -> Mapping | None:
    """What a table is read by: the user's mapping, or else the profile that fits."""
    if given and given.reads_columns:
        return given.as_released if released else given
    fitting = fitting_profile(headers, released=released)
    if not (given and fitting):
        return fitting
    describes, work_ids = given.describes or fitting.describes, given.work_ids or fitting.work_ids
    return replace(given, extends=fitting, describes=describes, work_ids=work_ids)


def check_fit(table: Table, mapping: Mapping, report: Report) -> None:
    """Tell of what a user's mapping names and the table lacks."""
    present = {key for header in table.headers for key in by_header.patterns(header)}
    absent = [name for name in mapping.columns if present.isdisjoint(by_header.spellings(name))]
    for name in absent:
        is_key = any(use.field == Field.ID for use in mapping.columns[name])
        if is_key or (len(absent) == len(mapping.columns) and not mapping.extends):
            near = get_close_matches(name[:100], table.headers, n=1)
            raise InputError(
                table.path,
                table.header_line,
                "the mapping names the column {name}, which is not here",
                "Did you mean {near}?" if near else "The headers are: {near}.",
                name=name,
                near=near[0] if near else ", ".join(table.headers[:30]),
            )
        report.warn(table.header_line, "the mapping names a column that is not here", name)
    for column in Columns(table.headers, mapping).unattached:
        if by_header.is_named(column.header, mapping):
            message = "a column is only kept, as `of` names no column of names or titles"
            report.warn(table.header_line, message, column.header)


def _plain(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[key := header_key(name)] += 1
        distinct.append(name if seen[key] == 1 else f"{name} #{seen[key]}")
    return distinct
