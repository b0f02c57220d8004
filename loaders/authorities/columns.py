"""The headers of a table of names, and how its cells hold identifiers."""

import unicodedata
from collections.abc import Mapping

from loaders.tables import header_key


def keys(headers: str) -> tuple[str, ...]:
    return tuple(map(header_key, headers.split()))


# `body`, `body_kana` and `geolod_id` are those of GeoNLP's gazetteers.
NAMES = keys(
    "fullname name label label_ja heading body 名称 名前 氏名 姓名 人名 人物名 標目 label_en"
)
READINGS = keys("reading yomi kana transcription body_kana 読み よみ ヨミ 読み方 ふりがな フリガナ")
VARIANTS = keys(
    """variants variant variant_names alt_label alias aliases other_names alternative_names
    body_variants 別名 別称 異名 別号 号 字 通称 本名 諱 法名 筆名"""
)
BORN = keys("born birth birth_year birth_date date_of_birth 生年 生年月日")
DIED = keys("died death death_year death_date date_of_death 没年 歿年 卒年 没年月日")
#: With what turns a bare id in that column into a URI.
IDENTIFIERS = {
    "uri": "",
    "url": "",
    "wikidata": "wd:",
    "viaf": "viaf:",
    "ndl": "ndl:",
    "aat": "http://vocab.getty.edu/aat/",
    "dbpedia": "",
    header_key("geolod_id"): "https://geolod.ex.nii.ac.jp/resource/",
}


def values(cells: Mapping[str, str], columns: tuple[str, ...]) -> tuple[str, ...]:
    found = (value.strip() for key in columns for value in cells.get(key, "").split("|"))
    return tuple(dict.fromkeys(filter(None, found)))


def with_prefix(prefix: str, identifier: str) -> str:
    """A bare id gets the prefix of its column, and a URI stays as it is."""
    plain = as_typed(identifier)
    return prefix + plain if plain.isalnum() else identifier


def as_typed(number: str) -> str:
    """Without the width, or the decimal point, that a program gave it."""
    return unicodedata.normalize("NFKC", number).removesuffix(".0")
