"""Mappings: TOML files that say how a table's columns are read. The built-in profiles are such."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from loaders.catalogue.fields import Field
from loaders.errors import InputError
from loaders.tables import Layout, header_key
from loaders.text_files import parse_toml, read_unicode

COMMON = "common"

_PROFILES = Path(__file__).with_name("profiles")

_DESCRIBED = ("copies", "works")
_TOP: dict[str, type] = {
    "extends": str,
    "describes": str,
    "work-ids": str,
    "holder": str,
    "recognised-by": list,
    "file": dict,
    "columns": dict,
}
_FILE = {
    "encoding": str,
    "separator": str,
    "sheet": str,
    "header-line": int,
    "first-line": int,
    "hidden": bool,
}
_USE = {"as": str, "split": str, "role": str, "kind": str, "of": str, "bare": bool}
_TYPE_REMEDIES = {
    str: "It must be text in quotes.",
    int: "It must be a number.",
    bool: "It must be true or false.",
    list: "It must be a list.",
    dict: "It must be a table.",
}


@dataclass(frozen=True)
class Use:
    """One way in which a column is read."""

    field: Field
    #: Each of these characters separates values, in place of the field's usual ones.
    split: str | None = None
    #: The role of names that state none.
    role: str | None = None
    #: As `Value.kind`.
    kind: str | None = None
    #: The header or field of the column that this one qualifies.
    of: str | None = None
    #: Whether the names never have a role run on to them.
    bare: bool = False


@dataclass(frozen=True, eq=False)
class Mapping:
    path: Path
    extends: "Mapping | None" = None
    #: "copies" or "works".
    describes: str | None = None
    #: The scheme of the work ids, if other tables have the same ones.
    work_ids: str | None = None
    #: Who holds the copies that name no holder.
    holder: str | None = None
    #: A profile fits a table that has all the headers of one of these.
    recognised_by: tuple[tuple[str, ...], ...] = ()
    layout: Layout = field(default_factory=Layout)
    #: By header, or headers separated by `|`. Of two columns for one value, the earlier here wins.
    columns: dict[str, tuple[Use, ...]] = field(default_factory=dict)

    @property
    def reads_columns(self) -> bool:
        """One that only names an encoding, say, leaves the columns to whichever profile fits."""
        return bool(self.extends or self.columns)

    @cached_property
    def is_profile(self) -> bool:
        return self.path.is_relative_to(_PROFILES)

    @property
    def is_general(self) -> bool:
        """Whether it leaves the columns that it does not name to the common profile."""
        if self.is_profile:
            return self is profile(COMMON)
        return bool(self.extends and self.extends.is_general)

    @cached_property
    def as_released(self) -> "Mapping":
        """With the common profile of version 0.1 in place of today's."""
        if self is profile(COMMON):
            return profile(f"released/{COMMON}")
        return replace(self, extends=self.extends.as_released) if self.extends else self


@cache
def profile_names() -> list[str]:
    return sorted(path.stem for path in _PROFILES.glob("*.toml"))


@cache
def profile(name: str) -> Mapping:
    return read_mapping(_PROFILES / f"{name}.toml")


def read_mapping(path: Path) -> Mapping:
    return _Reader(path).mapping()


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._text = read_unicode(path)

    def mapping(self) -> Mapping:
        remedy = 'Quote both sides, and name each header once: "書名" = "title".'
        data = self._checked(parse_toml(self._path, self._text, remedy), _TOP)
        parent = Mapping(self._path)
        if "extends" in data:
            parent = profile(self._one_of(data["extends"], profile_names(), "profile"))
        if "describes" in data:
            data["describes"] = self._one_of(data["describes"], _DESCRIBED, "value of `describes`")
        return Mapping(
            self._path,
            extends=parent if "extends" in data else None,
            describes=data.get("describes", parent.describes),
            work_ids=data.get("work-ids", parent.work_ids),
            holder=data.get("holder", "").strip() or None,
            recognised_by=tuple(tuple(str(each).split()) for each in data.get("recognised-by", ())),
            layout=self._layout(self._checked(data.get("file", {}), _FILE)),
            columns={key: self._uses(key, each) for key, each in data.get("columns", {}).items()},
        )

    def _layout(self, file: dict[str, Any]) -> Layout:
        if len(file.get("separator", ",")) != 1 or file.get("separator", ",") in '"\0\r\n ':
            cause = "this cannot separate cells"
            raise self._error("separator", cause, r'Give one such as "\t".')
        for key in ("header-line", "first-line"):
            if file.get(key, 1) < 1:
                raise self._error(
                    key, "{word} cannot be {value}", "Lines count from 1.", value=file[key]
                )
        return Layout(**{key.replace("-", "_"): value for key, value in file.items()})

    def _uses(self, header: str, value: object) -> tuple[Use, ...]:
        uses = []
        for each in value if isinstance(value, list) else [value]:
            use = self._checked(each if isinstance(each, dict) else {"as": each}, _USE, header)
            if "as" not in use:
                remedy = 'Add its field, such as as = "creator".'
                raise self._error(header, "{word} is not said to be anything", remedy)
            uses.append(Use(Field(self._one_of(use.pop("as"), tuple(Field), "field")), **use))
        return tuple(uses)

    def _checked(
        self, table: dict[str, Any], types: dict[str, type], near: str = ""
    ) -> dict[str, Any]:
        checked = {}
        for written, value in table.items():
            key, where = self._one_of(written, types, "key"), near or written
            if key in checked:
                raise self._error(where, "{key} is given twice", "Remove one.", key=key)
            if type(value) is not types[key]:
                cause, remedy = "{word} cannot be {value}", _TYPE_REMEDIES[types[key]]
                raise self._error(where, cause, remedy, value=f"{value!r:.80}")
            checked[key] = value
        return checked

    def _one_of(self, word: str, allowed: Collection[str], what: str) -> str:
        """The word as it is listed, in whatever case or width it is written."""
        for each in allowed:
            if header_key(each) == header_key(word):
                return each
        near = get_close_matches(word[:100], allowed, n=1)
        remedy = "Did you mean {choices}?" if near else "Use one of: {choices}."
        cause = "{word} is no {what} of a mapping"
        raise self._error(word, cause, remedy, what=what, choices=", ".join(near or allowed))

    def _error(self, word: str, cause: str, remedy: str, **arguments: object) -> InputError:
        """`tomllib` keeps no positions, so the line is the first to have the word."""
        found = re.search(rf"^[^#\n]*(?<![\w-]){re.escape(word)}(?![\w-])", self._text, re.M)
        line = self._text.count("\n", 0, found.start()) + 1 if found else None
        return InputError(self._path, line, cause, remedy, word=word, **arguments)
