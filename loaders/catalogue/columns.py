"""Which of a table's columns is read as what."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache

from loaders.catalogue.fields import OF_COPIES, QUALIFIERS, Describes, Field, Value
from loaders.catalogue.mapping import COMMON, Mapping, Use, profile, profile_names
from loaders.contract import Report
from loaders.errors import InputError
from loaders.tables import Table, header_key
from loaders.variants import fold

_LONGEST_END = 20

_NUMBER = re.compile(r"\(\d+\)|[.#]?\d+")
_SCRIPT = re.compile(r"\((漢字|表記|日本語|ja|jpn?)\)$|(?<=名)表記$|[@\[](ja|jpn|en|eng)\]?$")
_SCHEME = re.compile(r"^(dublincore|dcterms|dcndl|dct|dc|bibo|schema)[:.]")
_TWO_LANGUAGES = re.compile(r"([^!-~]+)[/(]([a-z.]+)\)?|([a-z.]+)[/(]([^!-~]+)\)?")
_QUALIFIED = {
    Field.READING: re.compile(
        r"(.+?)[(・:]?の?(?:よみ|ヨミ|読み?|かな|カナ|ふりがな|フリガナ|ローマ字|kana|yomi|reading)\)?"
    ),
    Field.ALIAS: re.compile(r"(.+?)\(?(?:別称|別名|別号)\)?"),
    Field.ROLE: re.compile(r"(.+?)\(?(?:役割|role)\)?"),
    Field.AUTHORITY: re.compile(r"(.+?)\(?(?:典拠(?:id)?|viaf|authority|uri)\)?"),
}
_TITLES = (Field.TITLE, Field.UNIFORM_TITLE, Field.OTHER_TITLE)
_NAMED = (*_TITLES, Field.CREATOR, Field.IMPRINT)
_OF_BOOKS = (Field.CREATOR, Field.IMPRINT, Field.SHELFMARK)

#: By header key: its place in a mapping, and its uses.
_Index = dict[str, tuple[int, tuple[Use, ...]]]


@dataclass(eq=False)
class Column:
    """A column, in one of its uses."""

    index: int
    header: str
    use: Use
    qualifiers: list["Column"] = field(default_factory=list)


class Columns:
    """The columns of a table, by field: each field's in the order of the mapping."""

    def __init__(self, headers: Sequence[str], mapping: Mapping) -> None:
        self.mapping = mapping
        #: Headers without their case and width, and told apart where they repeat.
        self.names = _distinct([_plain(header) for header in headers])
        ranked = [
            (rank, _natural(name), Column(index, header, use))
            for index, (header, name) in enumerate(zip(headers, self.names, strict=True))
            for rank, use in _uses(header, mapping)
        ]
        self.all = [column for *_, column in sorted(ranked, key=lambda each: each[:2])]
        self._by_field: defaultdict[Field, list[Column]] = defaultdict(list)
        for column in self.all:
            self._by_field[column.use.field].append(column)
        #: The columns of names and titles, by each key of their headers.
        self._named: defaultdict[str, list[Column]] = defaultdict(list)
        for column in self.all:
            for key in set(_keys(column.header)) if column.use.field in _NAMED else ():
                self._named[key].append(column)
        #: The headers of qualifiers that found no column to qualify, and so are only kept.
        self.unattached: list[str] = []
        for column in self.all:
            if column.use.field in QUALIFIERS:
                self._attach(column)
        used = {column.index for column in self.all}
        rest = (Column(n, each, Use(Field.KEEP)) for n, each in enumerate(headers) if n not in used)
        self._templates = [self._template(column) for column in (*self.all, *rest)]

    def values(self, cells: Sequence[str]) -> list[Value]:
        """A row as a record has it."""
        return _values(self._templates, cells)

    def _template(self, column: Column) -> "_Template":
        use = column.use
        kind = self.mapping.work_ids if use.field is Field.WORK_ID else use.kind
        name = self.names[column.index]
        empty = Value(use.field, "", name, use.role or "", kind or "", (), use.split, use.bare)
        return column.index, empty, list(map(self._template, column.qualifiers))

    def __getitem__(self, field: Field) -> list[Column]:
        return self._by_field[field]

    @property
    def key(self) -> Column | None:
        """The column that identifies the rows."""
        fields = (Field.ID, Field.SHELFMARK) if self.are_copies else (Field.ID, Field.CANON_NUMBER)
        return next((column for field in fields for column in self[field]), None)

    @property
    def of_notes(self) -> list[Column]:
        return [*self[Field.NOTE], *self[Field.ABSTRACT]]

    @property
    def name_books(self) -> bool:
        return any(self[field] for field in _TITLES)

    @property
    def are_copies(self) -> bool:
        if self.mapping.describes:
            return self.mapping.describes == "copies"
        return not self[Field.CANON_NUMBER] or any(self[field] for field in OF_COPIES)

    @property
    def describes(self) -> Describes:
        return "copies" if self.are_copies else "works"

    def _attach(self, qualifier: Column) -> None:
        use = qualifier.use
        of = _key(use.of or QUALIFIERS[use.field])
        owners = self._named[of] or [
            each for field in _NAMED if of == _key(field) for each in self[field]
        ]
        # 書名ヨミ reads タイトル too, if the table has no other title.
        fields = {each.field for _, each in _uses(of, self.mapping)}
        if not owners and len(alike := [e for f in _NAMED if f in fields for e in self[f]]) == 1:
            owners = alike
        # 著者2 has its reading in 著者2よみ, and that of a missing 書名2 is not 書名1's.
        numbers = _numbers(qualifier.header)
        for owner in owners:
            if _numbers(owner.header) == numbers or not numbers:
                owner.qualifiers.append(qualifier)
                return
        qualifier.use = Use(Field.KEEP)
        self.unattached.append(qualifier.header)


#: A column's index, its value but for the text, and its qualifiers.
_Template = tuple[int, Value, list["_Template"]]


def _values(templates: list[_Template], cells: Sequence[str]) -> list[Value]:
    values = []
    for index, (of, _, name, role, kind, _, split, bare), qualifiers in templates:
        if cell := cells[index]:
            found = tuple(_values(qualifiers, cells)) if qualifiers else ()
            values.append(Value(of, cell, name, role, kind, found, split, bare))
    return values


def is_known(header: str, mapping: Mapping | None = None) -> bool:
    """Whether the mapping, or else some profile, has a use for the header."""
    mappings = [mapping] if mapping and mapping.reads_columns else map(profile, profile_names())
    return any(_uses(header, each) for each in mappings)


def fitting_profile(headers: Sequence[str]) -> Mapping | None:
    """The profile made for such a table, or the common one if the headers are a catalogue's."""
    keys = set(map(_key, headers))
    for each in map(profile, profile_names()):
        if any(keys.issuperset(map(_key, needed)) for needed in each.recognised_by):
            return each
    columns = Columns(headers, profile(COMMON))
    fields = {column.use.field for column in columns.all} - {Field.KEEP}
    is_bookish = len(fields) > 3 and not fields.isdisjoint(_OF_BOOKS)
    fits = columns.name_books or is_bookish or Field.CANON_NUMBER in fields
    return columns.mapping if fits else None


def mapping_for(headers: Sequence[str], given: Mapping | None) -> Mapping | None:
    """What a table is read by: the user's mapping, or else the profile that fits."""
    if given and given.reads_columns:
        return given
    fitting = fitting_profile(headers)
    if not (given and fitting):
        return fitting
    describes, work_ids = given.describes or fitting.describes, given.work_ids or fitting.work_ids
    return replace(given, extends=fitting, describes=describes, work_ids=work_ids)


def check_fit(table: Table, mapping: Mapping, report: Report) -> None:
    """Tell of what a user's mapping names and the table lacks."""
    present = {key for header in table.headers for key in _patterns(header)}
    absent = [name for name in mapping.columns if present.isdisjoint(_spellings(name))]
    for name in absent:
        is_key = any(use.field == Field.ID for use in mapping.columns[name])
        if is_key or (len(absent) == len(mapping.columns) and not mapping.extends):
            near = get_close_matches(name[:100], table.headers, n=1)
            cause = f"the mapping names the column {name}, which is not here"
            listed = f"The headers are: {', '.join(table.headers[:30])}."
            remedy = f"Did you mean {near[0]}?" if near else listed
            raise InputError(table.path, table.header_line, cause, remedy)
        report.warn(table.header_line, "the mapping names a column that is not here", name)
    for header in Columns(table.headers, mapping).unattached:
        if _look_up(header, _index(mapping)):
            message = "a column is only kept, as `of` names no column of names or titles"
            report.warn(table.header_line, message, header)


@lru_cache(maxsize=1 << 14)
def _uses(header: str, mapping: Mapping) -> tuple[tuple[tuple[int, int], Use], ...]:
    """Each with its rank: how far up the mappings it was found, and how far down that one."""
    index = _index(mapping)
    if found := _look_up(header, index):
        return tuple(((0, found[0]), use) for use in found[1])
    if mapping.is_profile and (use := _as_qualifier(header, index)):
        return (((0, len(index)), use),)
    inherited = _uses(header, mapping.extends) if mapping.extends else ()
    return tuple(((depth + 1, place), use) for (depth, place), use in inherited)


def _look_up(header: str, index: _Index) -> tuple[int, tuple[Use, ...]] | None:
    return next((index[key] for key in _patterns(header) if key in index), None)


@lru_cache(maxsize=64)
def _patterns(header: str) -> list[str]:
    """What a mapping may call a header, the closest first. `*書名` is any that ends so."""
    keys = list(dict.fromkeys(_keys(header)))
    return keys + [
        f"*{key[-n:]}" for key in keys for n in range(min(len(key), _LONGEST_END), 0, -1)
    ]


def _as_qualifier(header: str, index: _Index) -> Use | None:
    for qualifier, pattern in _QUALIFIED.items():
        if match := pattern.fullmatch(_key(header)):
            _, uses = _look_up(match[1], index) or (0, ())
            if any(use.field in _NAMED for use in uses):
                return Use(qualifier, of=match[1])
    return None


@lru_cache(maxsize=32)
def _index(mapping: Mapping) -> _Index:
    spelt = ((key, uses) for name, uses in mapping.columns.items() for key in _spellings(name))
    return {key: (rank, uses) for rank, (key, uses) in enumerate(spelt)}


def _spellings(name: str) -> list[str]:
    return [_key(each) for each in (name, *name.split("|"))]


def _keys(header: str) -> Iterator[str]:
    """The header, then what is left as its script, number, scheme and translation are taken off."""
    yield (key := _key(header))
    for pattern in (_SCRIPT, _NUMBER, _SCHEME):
        yield (key := pattern.sub("", key))
    both = _TWO_LANGUAGES.fullmatch(key)
    if both and not any(pattern.fullmatch(key) for pattern in _QUALIFIED.values()):
        yield from filter(None, both.groups())


def _key(header: str) -> str:
    return fold(header_key(header))


@lru_cache(maxsize=1 << 12)
def _numbers(header: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"[0-9]{1,9}", _key(header))]


def _natural(name: str) -> tuple[list[int], str]:
    return _numbers(name), name


def _plain(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def _distinct(names: list[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[key := header_key(name)] += 1
        distinct.append(name if seen[key] == 1 else f"{name} #{seen[key]}")
    return distinct
