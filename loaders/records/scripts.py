"""Which of the parallel forms of a title or name is the original, and which are its readings.

The characters decide. Records often lack a code for the script, or have a wrong one.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from loaders.catalogue.fields import Field, Value

_HAN = "々-〇㐀-鿿\uf900-\ufaff\U00020000-\U0003ffff"
_IDEOGRAPH = re.compile(f"[{_HAN}]")
_NOT_LATIN = re.compile(r"[^\W\d\x00-\u036f\u1e00-\u2bff\ufe20-\ufe2f\uff01-\uff5e]")
_HANGUL = re.compile("[가-힣]")
_CJK = f"[{_HAN}、-〕ぁ-ヿ]"
_WORD_DIVIDER = re.compile(f"(?<={_CJK})[ \u3000]+(?={_CJK})(?![一二三四五六七八九十百]+[巻卷])")
# Normalising would replace these, and a name such as 神田 with U+FA19 is spelt so on purpose.
_COMPATIBILITY_IDEOGRAPH = re.compile("([\uf900-\ufaff\U0002f800-\U0002fa1f])")


def composed(text: str) -> str:
    """In NFC, except that every ideograph stays as it is."""
    if unicodedata.is_normalized("NFC", text):
        return text
    pieces = _COMPATIBILITY_IDEOGRAPH.split(text)
    pieces[::2] = [unicodedata.normalize("NFC", each) for each in pieces[::2]]
    return "".join(pieces)


def is_latin(text: str) -> bool:
    return text.isascii() or not _NOT_LATIN.search(text)


def has_ideographs(text: str) -> bool:
    return bool(_IDEOGRAPH.search(text))


def original(forms: Sequence[str]) -> int:
    """The place of the first form with ideographs, else of the first not in Latin script."""
    ranks = [2 if is_latin(each) else 0 if has_ideographs(each) else 1 for each in forms]
    return ranks.index(min(ranks))


def undivided(text: str) -> str:
    """Without the spaces that American cataloguers put between words. Korean has its own."""
    return text.replace("\u3000", " ") if _HANGUL.search(text) else _WORD_DIVIDER.sub("", text)


def readings(text: str, forms: Iterable[str]) -> tuple[Value, ...]:
    """The other forms of a text, as its qualifiers. One with ideographs is another spelling."""
    return tuple(
        Value(Field.ALIAS if has_ideographs(each) else Field.READING, each)
        for each in dict.fromkeys(forms)
        if each and each != text
    )
