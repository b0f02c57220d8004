"""The punctuation of cells that hold several values."""

import re
from functools import lru_cache

from loaders.names import DITTOS as DITTOS
from loaders.names import is_ditto

#: A longer name or title is taken as it stands: no real one is, and patterns would be slow on it.
LONGEST_VALUE = 500

_TO_ASCII = str.maketrans("（）［］〔〕；，／：？｜＜＞　", "()[][];,/:?|〈〉 ")
_NOTHING = re.compile(
    r"[\[(〔（]?(?:[-－―—‐ー?？*＊]*|な[しシ]|無し?|[^\s:]{0,5}(?:不明|不詳|未詳)"
    r"|佚名|失[訳譯名]|[闕欠缺]名|[無无]名氏|不著撰人|記載なし"
    r"|(?:[가-힣]{1,5} ?)?(?:미상|불명)"
    r"|#?n/a|nan|#[a-z/0]+[!?]|null|unknown|unidentified|anon(?:\.|ymous)?"
    r"|s\. ?[ln]\.?|n\.p\.?|.* not identified)[\])〕）]?",
    re.IGNORECASE,
)
_EAST_ASIAN = re.compile("[々-ヿ㐀-鿿가-힣豈-\ufaff\U00020000-\U0003ffff]")
_SUPPLIED = re.compile(r"\[[^\]]*\]?")
_KANA = re.compile(r"[ぁ-ヿ\s/,]+")


def plain(text: str) -> str:
    """With its full-width punctuation in ASCII."""
    return text.translate(_TO_ASCII)


def split(text: str, separators: str) -> list[str]:
    """The values, none of them empty. A separator within parentheses parts nothing."""
    for separator in separators:
        if separator in text:
            return [value for each in _values(separators).findall(text) if (value := each.strip())]
    return [value] if (value := text.strip()) else []


def is_supplied(name: str, text: str) -> bool:
    """Whether any of a name stands in square brackets in the `plain` text that it is from."""
    if "[" not in text:
        return False
    given = _SUPPLIED.sub(" ", text)
    return any(word not in given for word in re.findall(r"\w+", name))


def is_nothing(text: str) -> bool:
    """Whether it only stands in for a value, as `-` and `[出版者不明]` do."""
    return is_ditto(text) or (len(text) < 50 and bool(_NOTHING.fullmatch(text)))


def is_east_asian(text: str) -> bool:
    return bool(_EAST_ASIAN.search(text))


def is_reading(text: str) -> bool:
    """Whether it is all kana or all romanised."""
    return bool(_KANA.fullmatch(text)) or (not is_east_asian(text) and text[:1].isalpha())


@lru_cache(maxsize=64)
def _values(separators: str) -> re.Pattern[str]:
    other = f"[^{re.escape(separators)}]" if separators else r"[\s\S]"
    return re.compile(rf"(?:[(（〈][^()（）〈〉|\n]{{0,80}}[)）〉]|{other})+")
