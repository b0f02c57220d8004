"""What the form of a name tells: its generation, and whether it is enough to know someone by."""

import re
from functools import lru_cache

from kg.identity.spelling import spelling_key

_GENERATION = re.compile("(?<=..)[初一二三四五六七八九十]{1,2}(?:世|代目?)$")
_HONORIFIC = re.compile(
    "(?<=..)(?:翁|先生|大人|法師|上人|禅師|和尚|大師|老人|主人|居士)$|^釈(?=..$)"
)
# The names that heads of households went by, one generation after another and in every village.
_GIVEN_NAME = re.compile(
    "(?:.?[太次二三四五六七八九十治]郎|.)(?:兵衛|[左右]衛門|[之ノの][助丞介進]|太夫)"
    "|.?[太次二三四五六七八九十治]郎"
)
# Endings that names in religion and pen names have too.
_WEAK_ENDING = re.compile(".[助吉蔵七八平六作]")
_COMMON_FIRST = frozenset(spelling_key("喜清善長半藤源平伊佐勘忠利治久宗惣庄彦孫弥与市嘉吉茂文新"))
_CLANS = frozenset(
    map(spelling_key, ["源", "平", "藤", "橘", "藤原", "菅原", "大江", "清原", "中原"])
)


@lru_cache(1 << 16)
def person_key(name: str) -> str:
    return spelling_key(name)


def without_generation(key: str) -> str:
    return _GENERATION.sub("", key)


def generation(key: str) -> str:
    found = _GENERATION.search(key)
    return re.sub("世|代目?", "", found[0]).replace("初", "一") if found else ""


def without_honorific(key: str) -> str:
    return _HONORIFIC.sub("", key)


def is_given_name(key: str) -> bool:
    """Such as 太郎兵衛 or 喜助, with no family or house name."""
    if _WEAK_ENDING.fullmatch(key):
        return key[0] in _COMMON_FIRST and key[1] != "蔵"
    return bool(_GIVEN_NAME.fullmatch(key))


def is_clan(key: str) -> bool:
    return key in _CLANS


def is_full(key: str) -> bool:
    """Whether two who have this name are likely to be one."""
    return len(key) >= (8 if key.isascii() else 3) and not is_given_name(key)


def is_short_for(short: str, full: str) -> bool:
    """芭蕉 for 松尾芭蕉, and 為永春水 for 為永春水二世. Not one generation for another."""
    if generation(short) and generation(short) != generation(full):
        return False
    bare, whole = without_honorific(without_generation(short)), without_generation(full)
    is_part = whole.endswith(bare) or whole.startswith(bare)
    return is_part and len(bare) > (3 if bare.isascii() else 1) and short != full
