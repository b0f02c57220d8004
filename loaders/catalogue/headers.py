"""What a mapping says of a header, in whatever guise the header comes."""

import re
from collections.abc import Iterator
from functools import lru_cache

from loaders.catalogue.fields import NAMED, Field
from loaders.catalogue.mapping import COMMON, Mapping, Use, profile, profile_names
from loaders.tables import header_key
from loaders.variants import fold

_LONGEST_END = 20

_NUMBER = re.compile(r"\(\d+\)|[.#]?\d+")
_SCRIPT = re.compile(
    r"\((漢字|汉字|表記|日本語|中文|原文|한자|한글|한문|ja|jpn?|original)\)$|(?<=名)表記$"
    r"|[@\[](ja|jpn|en|eng|zh|ko)\]?$"
)
_SCHEME = re.compile(r"^(dublincore|dcterms|dcndl|dct|dc|bibo|schema)[:.]")
_TWO_LANGUAGES = re.compile(r"([^!-~]+)[/(]([a-z.]+)\)?|([a-z.]+)[/(]([^!-~]+)\)?")
_QUALIFIED = {
    Field.READING: re.compile(
        r"(.+?)[(・:]?の?(?:よみ(?:がな)?|ヨミ|読み?|かな|カナ|仮名|ふりがな|フリガナ|ローマ字|拼音|독음"
        r"|kana|yomi|reading|romaji|pinyin|romani[sz](?:ed|ation)|transliterat(?:ed|ion))\)?"
    ),
    Field.ALIAS: re.compile(r"(.+?)\(?(?:別称|別名|別号|字号|별칭)\)?"),
    Field.ROLE: re.compile(r"(.+?)\(?(?:役割|역할|role)\)?"),
    Field.AUTHORITY: re.compile(r"(.+?)\(?(?:典拠(?:id)?|viaf|authority|uri)\)?"),
    Field.LIFE_DATES: re.compile(r"(.+?)\(?(?:生没年|生卒年|생몰년|(?<=author)dates)\)?"),
}

#: Headers that say that a column is about something other than the book, whatever it holds.
OF_OTHER_THINGS = re.compile(
    "登録|更新|受入|入力|公開|撮影|調査|寄贈|寄託|購入|期限|担当|作業|デジタル|電子|旧|参考|典拠|出典|関連"
    "|生年|没年|登录|录入|捐|来源|参见|등록|수정|입력|기증|촬영"
    "|added|updat|modif|process|acqui|access|digiti|scan|photo|catalog|donor|fund|sponsor|former"
    "|source|refer|relat|birth|death|born|died|authority|viaf|logo"
)
HINTS_AT_TITLE = re.compile("名|題|题|title|name|label|heading|text|work|book|명|제")
_ASIDE = re.compile(r"\(.*\)$|(?<=..)(?:等名?|など)$|(?<=..[者人])名$")
_OF_CODES = re.compile("id|code|コード|番号|数値|記号|url")
#: A wrong guess at these would make URIs.
_IN_KEYS = (Field.ID, Field.EDITION_ID, Field.WORK_ID, Field.CANON_NUMBER, Field.UNIFORM_TITLE)

#: By header key: its place in a mapping, and its uses.
_Index = dict[str, tuple[int, tuple[Use, ...]]]


def is_known(header: str, mapping: Mapping | None = None) -> bool:
    """Whether the mapping, or else some profile, has a use for the header."""
    mappings = [mapping] if mapping and mapping.reads_columns else map(profile, profile_names())
    return any(uses(header, each) for each in mappings)


def is_named(header: str, mapping: Mapping) -> bool:
    """Whether the mapping itself, and not one that it extends, has the header."""
    return _look_up(header, _index(mapping)) is not None


@lru_cache(maxsize=1 << 14)
def uses(header: str, mapping: Mapping) -> tuple[tuple[tuple[int, int], Use], ...]:
    """Each with its rank: how far up the mappings it was found, and how far down that one."""
    index = _index(mapping)
    if found := _look_up(header, index):
        return tuple(((0, found[0]), use) for use in found[1])
    if mapping.is_profile and (use := as_qualifier(header)):
        _, owners = _look_up(use.of or "", index) or (0, ())
        if any(each.field in NAMED for each in owners):
            return (((0, len(index)), use),)
    if mapping is profile(COMMON) and (found := _by_stem(header, index)):
        return tuple(((0, len(index) + found[0]), use) for use in found[1])
    inherited = uses(header, mapping.extends) if mapping.extends else ()
    return tuple(((depth + 1, place), use) for (depth, place), use in inherited)


def as_qualifier(header: str) -> Use | None:
    """What a header such as 著者よみ says of itself, whether or not 著者 is known."""
    for qualifier, pattern in _QUALIFIED.items():
        if match := pattern.fullmatch(key(header)):
            return Use(qualifier, of=match[1])
    return None


@lru_cache(maxsize=64)
def patterns(header: str) -> list[str]:
    """What a mapping may call a header, the closest first. `*書名` is any that ends so."""
    found = list(dict.fromkeys(keys(header)))
    return found + [
        f"*{each[-n:]}" for each in found for n in range(min(len(each), _LONGEST_END), 0, -1)
    ]


def spellings(name: str) -> list[str]:
    """Those of an entry in a mapping."""
    return [key(each) for each in (name, *name.split("|"))]


def keys(header: str) -> Iterator[str]:
    """The header, then what is left as its script, number, scheme and translation are taken off."""
    yield (rest := key(header))
    for pattern in (_SCRIPT, _NUMBER, _SCHEME):
        yield (rest := pattern.sub("", rest))
    both = _TWO_LANGUAGES.fullmatch(rest)
    if both and not any(pattern.fullmatch(rest) for pattern in _QUALIFIED.values()):
        yield from filter(None, both.groups())


def key(header: str) -> str:
    return fold(header_key(header))


@lru_cache(maxsize=1 << 12)
def numbers(header: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"[0-9]{1,9}", key(header))]


def _by_stem(header: str, index: _Index) -> tuple[int, tuple[Use, ...]] | None:
    """The entry for the 表題 of 表題(内容), the 作者 of 作者等, or the author of Author/Artist."""
    whole = key(header)
    stem = _ASIDE.sub("", whole)
    if (
        as_qualifier(header)
        or OF_OTHER_THINGS.search(whole)
        or _OF_CODES.search(whole[len(stem) :])
    ):
        return None
    inner = whole[len(stem) :].strip("()")
    # In 作成(差出), only what is within the parentheses is known.
    found = [index[x] for x in (stem, *re.split("[/・]", stem), inner) if len(x) > 1 and x in index]
    if not found or any(use.field in _IN_KEYS for use in found[0][1]):
        return None
    alike = [each for each in found if each[1][0].field is found[0][1][0].field]
    # Author/Artist says less than either.
    return min(alike, key=lambda each: bool(each[1][0].role))


def _look_up(header: str, index: _Index) -> tuple[int, tuple[Use, ...]] | None:
    return next((index[each] for each in patterns(header) if each in index), None)


@lru_cache(maxsize=32)
def _index(mapping: Mapping) -> _Index:
    spelt = ((each, used) for name, used in mapping.columns.items() for each in spellings(name))
    return {each: (rank, used) for rank, (each, used) in enumerate(spelt)}
