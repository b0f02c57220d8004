"""Gaiji: characters that a file names with `g`, and what they map to."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from unicodedata import category

from loaders.contract import (
    Document,
    InputLimits,
    Loader,
    Report,
    Statements,
    require_document_size,
)
from loaders.errors import InputError
from loaders.json import parse_object
from loaders.tei.flow import normalise
from loaders.tei.markup import children, id_of, name_of
from loaders.text_files import peek, read_unicode
from loaders.xml import Element

#: The printer's mark for a character that is not to hand.
GETA = "〓"

_CODE_POINTS = re.compile(r"(?:(?:U\+|0x)[0-9A-Fa-f]{4,6}\s*)+")
_CBETA_ID = re.compile(r"CB(\d{5})")
_CBETA_PRIVATE_USE = 0xF0000
_TABLE = re.compile(r'\s*\{\s*"(?:CB\d{5}|(?:SD|RJ)-[0-9A-F]{4})"\s*:\s*\{')
# The names that files and CBETA's table give each property, the best first.
_UNICODE = ("unicode", "unicode-char", "uni_char", "ivs", "ucs", "exact")
_STANDARD = (
    *("normal_unicode", "norm_uni_char", "normalized form", "normal", "norm_big5_char"),
    *("standard", "standardized", "normalized", "modern"),
)
_COMPOSITION = ("composition", "zzs", "ids")
_ROMANISED = ("romanized form in unicode transcription", "romanized")


@dataclass(frozen=True)
class Glyph:
    id: str
    #: Its mappings and properties, by their names in lower case.
    properties: Mapping[str, str]

    def _first(self, names: Iterable[str]) -> str:
        return next(filter(None, map(self.properties.get, names)), "")

    @property
    def unicode(self) -> str:
        return self._first(_UNICODE)

    @property
    def standard_form(self) -> str:
        return self._first(_STANDARD)

    @property
    def composition(self) -> str:
        return self._first(_COMPOSITION)

    @property
    def romanisation(self) -> str:
        return self._first(_ROMANISED)

    @property
    def private_use(self) -> str:
        numbered = _CBETA_ID.fullmatch(self.id)
        implied = chr(_CBETA_PRIVATE_USE + int(numbered[1])) if numbered else ""
        return self.properties.get("pua", implied)


class Glyphs:
    """The declarations of one file, with the site's tables for what it leaves out."""

    def __init__(self, root: Element, tables: Iterable[Path], limits: InputLimits) -> None:
        self._limits = limits
        self._tables = tables
        self._declared = {
            id_: dict(_properties(each))
            for each in root.iter("{*}char", "{*}glyph")
            if (id_ := id_of(each))
        }

    @cached_property
    def _listed(self) -> list[dict[str, dict[str, str]]]:
        return [_table(path, self._limits) for path in self._tables]

    def named_by(self, element: Element) -> Glyph | None:
        id_ = element.get("ref", "").strip().rpartition("#")[2]
        if not id_:
            return None
        listed = next((table[id_] for table in self._listed if id_ in table), {})
        return Glyph(id_, listed | self._declared.get(id_, {}))

    def characters(self, element: Element) -> str:
        """What stands in the base text for a `g`: Unicode if there is any."""
        own, glyph = normalise("".join(map(str, element.itertext()))), self.named_by(element)
        if not glyph or (own and category(own[0]) != "Co"):
            return own or GETA
        return glyph.unicode or own or glyph.private_use or glyph.standard_form or GETA


def _properties(declaration: Element) -> Iterator[tuple[str, str]]:
    for each in declaration:
        name, value = each.get("type") or each.get("name"), each.get("value") or each.text
        if name_of(each) == "charProp":
            name = "".join(part.text or "" for part in children(each, "localName", "unicodeName"))
            value = "".join(part.text or "" for part in children(each, "value"))
        elif name_of(each) == "mapping":
            name = name or "standard"
        if name_of(each) and name and value and value.strip():
            yield name.strip().lower(), _characters(value.strip())


def _characters(value: str) -> str:
    """Characters that are given as themselves, or as `U+249B2`."""
    if not _CODE_POINTS.fullmatch(value):
        return value
    codes = [int(each, 16) for each in re.split(r"\s*(?:U\+|0x)", value)[1:]]
    return "".join(chr(each) for each in codes if each <= 0x10FFFF and each >> 11 != 0x1B)


def _table(path: Path, limits: InputLimits) -> dict[str, dict[str, str]]:
    require_document_size(path, limits)
    # Each edition has the table at another path, so only a fault may bring the path with it.
    try:
        return _parsed_table(read_unicode(path), limits)
    except InputError as error:
        raise InputError(path, error.line, error.cause, error.remedy) from None


@lru_cache(maxsize=2)
def _parsed_table(text: str, limits: InputLimits) -> dict[str, dict[str, str]]:
    return {
        id_: {
            name: _characters(f"U+{value}" if re.fullmatch("[0-9A-F]{4,6}", value) else value)
            for name, value in entry.items()
            if isinstance(value, str)
        }
        for id_, entry in parse_object(text, Path(), limits).items()
        if isinstance(entry, dict)
    }


def _read_table(document: Document, report: Report) -> Iterator[Statements]:
    """A table states nothing itself: the texts that use a glyph describe it."""
    _table(document.path, document.limits)
    yield from ()


TABLE_LOADER = Loader("gaiji", lambda path, head: bool(_TABLE.match(peek(head))), _read_table)
