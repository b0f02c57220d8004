"""MARC-8, decoded with pymarc's tables.

Its own decoder prints a character that it does not know, puts a space in its place and goes on.
"""

import re
from collections.abc import Iterator

from pymarc.marc8_mapping import CODESETS, ODD_MAP

from loaders.records.errors import BadRecordError

_ASCII, _ANSEL, _EACC = b"BE1"
# The mark of a set of several bytes, the mark of G0 or G1, and the set's final character.
_ESCAPE = re.compile(rb"\x1b\$?(?:[(,]|(?P<g1>[)-]))?!?(?P<set>[\x30-\x7e])")
# How MARC-8 holds the characters that it lacks.
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")


def decode(field: bytes) -> str:
    """Raises `BadRecordError`."""
    if field.isascii() and b"\x1b" not in field:
        return _REFERENCE.sub(_referred, field.decode())
    text, marks = [], []
    for character, is_combining in _characters(field):
        if is_combining:
            # A diacritic comes before its letter, and in Unicode after it.
            marks.append(character)
        else:
            text += [*marks, character] if character == "\x1f" else [character, *marks]
            marks = []
    return _REFERENCE.sub(_referred, "".join(text + marks))


def _characters(field: bytes) -> Iterator[tuple[str, bool]]:
    sets, at = [_ASCII, _ANSEL], 0
    while at < len(field):
        byte = field[at]
        if byte == 0x1B and (escape := _ESCAPE.match(field, at)):
            sets[bool(escape["g1"])] = _ASCII if escape["set"] == b"s" else escape["set"][0]
            at = escape.end()
        elif byte == 0x1F:
            # A subfield's code is ASCII, whichever set is in use.
            yield from ((chr(each), False) for each in field[at : at + 2])
            at += 2
        elif byte <= 0x20 and byte != 0x1B:
            yield chr(byte), False
            at += 1
        else:
            # The joiners and the marks of words that are not sorted on belong to no set.
            name = _ANSEL if 0x80 <= byte < 0xA0 else sets[byte >> 7]
            width = 3 if name == _EACC else 1
            yield _character(name, field[at : at + width])
            at += width


def _character(name: int, data: bytes) -> tuple[str, bool]:
    table, code = CODESETS.get(name, {}), int.from_bytes(data)
    # A table has its set as G0 or as G1, and a record may use it as the other.
    if found := table.get(code) or table.get(code ^ int.from_bytes(b"\x80" * len(data))):
        return chr(found[0]), bool(found[1])
    if code in ODD_MAP:
        return chr(ODD_MAP[code]), False
    raise BadRecordError("the bytes {code} are no character of MARC-8", code=data.hex(" "))


def _referred(reference: re.Match[str]) -> str:
    code = int(reference[1], 16)
    return reference[0] if code < 0x20 or 0xD800 <= code < 0xE000 else chr(code)
