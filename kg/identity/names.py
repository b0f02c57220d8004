"""What the form of a name tells: its generation, and whether it is enough to know someone by."""

import re
from functools import cache, lru_cache
from pathlib import Path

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
_BODY = re.compile("..[県郡府市町村].|[会社局所部館校課]$")
_COMMON_FIRST = frozenset(spelling_key("喜清善長半藤源平伊佐勘忠利治久宗惣庄彦孫弥与市嘉吉茂文新"))
_CLANS = frozenset(
    map(spelling_key, ["源", "平", "藤", "橘", "藤原", "菅原", "大江", "清原", "中原"])
)
_FAMILY_NAMES = """
    佐藤 鈴木 高橋 田中 伊藤 渡辺 山本 中村 小林 加藤 吉田 山田 佐々木 山口 松本 井上 木村 斎藤
    清水 山崎 池田 橋本 阿部 石川 前田 藤田 岡田 後藤 長谷川 村上 近藤 松平 徳川 度会 荒木田 賀茂
"""
_COMMON_FAMILY_NAMES = frozenset(map(spelling_key, _FAMILY_NAMES.split()))


@lru_cache(1 << 16)
def person_key(name: str) -> str:
    return spelling_key(name)


def usual_name(key: str) -> str:
    """The key of the name by which a well-known author is best known, or else `key`."""
    return _known_names().get(key, key)


def is_known(key: str) -> bool:
    return key in _known_names()


@cache
def _known_names() -> dict[str, str]:
    lines = Path(__file__).with_name("known_names.txt").read_text(encoding="utf-8").splitlines()
    people = ([*map(person_key, line.split())] for line in lines if not line.startswith("#"))
    return {name: names[0] for names in people for name in names}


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
    return key in _CLANS or key.endswith("氏")


def is_common_family_name(key: str) -> bool:
    return len(key) < 2 or key in _COMMON_FAMILY_NAMES


def is_full(key: str) -> bool:
    """Whether two who have this name are likely to be one."""
    return len(key) >= (8 if key.isascii() else 3) and not is_given_name(key)


def is_short_for(short: str, full: str) -> bool:
    """芭蕉 for 松尾芭蕉, and 為永春水 for 為永春水二世. Not one generation for another."""
    if generation(short) and generation(short) != generation(full):
        return False
    bare, whole = without_honorific(without_generation(short)), without_generation(full)
    is_part = whole.endswith(bare) or (whole.startswith(bare) and not _BODY.search(whole))
    return is_part and len(bare) > (3 if bare.isascii() else 1) and short != full
