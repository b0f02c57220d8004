"""ISBD punctuation, which separates the elements of a description and is no part of them."""

import re
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from loaders.catalogue.fields import Field, Value
from loaders.records.scripts import is_latin

_MARKS = " \u3000/:;,=+／：；，＝、،؛"
_ABBREVIATION = re.compile(
    r"(?:\.\.|(?<![^\s.\-\[(])[^\W\d\u2e80-\U0003ffff][\u0300-\u036f]?"
    r"|\b(?:[Ee]ds?|etc|al|Inc|Co|Corp|Ltd|Bros|Jr|Sr|St|Dept|cent|comp|tr|ill|vols?|pp))\.$"
)
_BEFORE_ELEMENT = re.compile(r"\s([:：=＝])\s")
# Rules for Chinese and Japanese old books put the number of fascicles where a subtitle would be.
_FASCICLES = re.compile(r"\[?(?:[存殘残]?[\d〇一二三四五六七八九十廿百千]+|不分)\s?[巻卷]")
_COPYRIGHT = re.compile(r"\bc(?=(?:18|19|20)\d\d)")
_KINDS = {":": "副書名", "=": "別書名"}


def trimmed(text: str) -> str:
    """Without the mark that ends it, and with any bracket closed that spans several elements."""
    text = text.strip().rstrip(_MARKS)
    if text.endswith((".", "．")) and not _ABBREVIATION.search(text[-8:]):
        text = text[:-1].rstrip(_MARKS)
    if "[" in text or "]" in text:
        unclosed = text.count("[") - text.count("]")
        return "[" * -unclosed + text + "]" * unclosed
    return text


def date(text: str) -> str:
    """In a catalogue record `c1999` is a year of copyright, and circa is `ca.`"""
    return _COPYRIGHT.sub("©", trimmed(text))


def responsibility(statement: str) -> str:
    """Without its parallel in another language. Its commas separate names, as none is inverted."""
    statement = statement.partition(" = ")[0]
    return statement if is_latin(statement) else statement.replace(", ", "、")


def titles(field: Field, statement: str, readings: Sequence[str] = ()) -> Iterator[Value]:
    """The title proper of `title : subtitle = parallel title`, and then the others."""
    proper, *others = _elements(statement)
    # A reading may leave out the later elements.
    read = zip_longest(*(_elements(each) for each in readings))
    yield Value(field, proper[1], qualifiers=_readings(proper, next(read, ())))
    for mark, text in others:
        qualifiers = _readings((mark, text), next(read, ()))
        if _FASCICLES.match(text):
            yield Value(Field.EXTENT, text)
        elif text:
            yield Value(Field.OTHER_TITLE, text, kind=_KINDS[mark], qualifiers=qualifiers)


def _elements(statement: str) -> list[tuple[str, str]]:
    """Each with the mark that stands before it."""
    first, *rest = _BEFORE_ELEMENT.split(statement)
    if not rest:
        return [("", first)]
    marks = (":" if mark in ":：" else "=" for mark in rest[::2])
    return [("", trimmed(first)), *zip(marks, map(trimmed, rest[1::2]), strict=True)]


def _readings(
    element: tuple[str, str], readings: Sequence[tuple[str, str] | None]
) -> tuple[Value, ...]:
    return tuple(
        Value(Field.READING, each[1])
        for each in readings
        if each and each[0] == element[0] and each[1] not in ("", element[1])
    )
