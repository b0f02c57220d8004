"""The forms under which a service may have a name. Services are asked for exact strings."""

import re
import unicodedata

from loaders.authorities.entries import Heading, Kind
from loaders.variants import fold

ADMINISTRATIVE_UNITS = "都府県市区町村郡国藩"

_UNIT = re.compile(f"(?<=..)[{ADMINISTRATIVE_UNITS}]$")
_KANA = re.compile("[ぁ-ゖァ-ヶー ]+")
_HIRAGANA = range(ord("ぁ"), ord("ゖ") + 1)
_OTHER_KANA = {x: x + 0x60 for x in _HIRAGANA} | {x + 0x60: x for x in _HIRAGANA}
_LONGEST_FAMILY_NAME = 4
_GENERATIONS = 5


def is_alphabetic(name: str) -> bool:
    return max(name) < "\u2e80"


def spellings(kind: Kind, heading: Heading) -> list[str]:
    """As written, in modern characters, in the other kana, unaccented, and in the other order."""
    name = heading.name
    found = [name, fold(name)]
    if _KANA.fullmatch(name):
        found.append(name.translate(_OTHER_KANA))
    if is_alphabetic(name):
        letters = unicodedata.normalize("NFD", name)
        found.append("".join(each for each in letters if not unicodedata.combining(each)))
        found += [_inverted(each) for each in found if kind is Kind.AGENT]
    return list(dict.fromkeys(found))


def with_endings(kind: Kind, name: str) -> list[str]:
    """京都府 for 京都, 松本 for 松本市, and a term in either number."""
    if kind is Kind.PLACE and not is_alphabetic(name):
        stem = _UNIT.sub("", name)
        return [name, stem, *(stem + each for each in ADMINISTRATIVE_UNITS)]
    if kind is Kind.TERM and is_alphabetic(name):
        return [name, name.removesuffix("s"), name.removesuffix("es"), f"{name}s", f"{name}es"]
    return [name]


def ndl_forms(kind: Kind, name: str) -> list[str]:
    """A `foaf:name` is undivided and undated, but a variant name reads "family name, given name".

    A name does not show where it divides, nor whether NDL counts generations of it.
    """
    if kind is not Kind.AGENT:
        return with_endings(kind, name)
    if is_alphabetic(name):
        return [name, name.replace(", ", ","), name.replace(", ", "")]
    cuts = range(1, min(len(name), _LONGEST_FAMILY_NAME + 1))
    generations = (f"{gap}{n}世" for n in range(1, _GENERATIONS + 1) for gap in ("", " "))
    return [name, *(f"{name[:at]}, {name[at:]}" for at in cuts), *(name + x for x in generations)]


def _inverted(name: str) -> str:
    family, comma, given = name.partition(", ")
    if comma:
        return f"{given.partition(',')[0]} {family}"
    given, space, family = name.rpartition(" ")
    return f"{family}, {given}" if space else name
