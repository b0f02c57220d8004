"""Places and addresses, weighed by their shape and by their setting.

Weights are rough log odds: more than 3 makes a candidate.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from loaders.notes import name_shapes
from loaders.notes.context import LONGEST_NAME, RUN, Context, Cues
from loaders.notes.lexicon import LETTER, Sense, listed
from loaders.notes.spans import Candidate, Type

_TURN = "[上下][ルる]町?|[東西南北][へえエ江]?入[ルる]?町?"
_ENDING = re.compile(
    f"[丁町]目|番[地丁町]|街道|神社|温泉|新[田地]|小路|{_TURN}|[東西南北][側角詰]|門前|通[りリ]"
    "|地方|公園"
    "|[国州県府郡市区町村藩宿郷荘領通筋橋堀坂山川峠湖島城寺港駅浦谷角前詰辻]"
)
_SHAPES = name_shapes.Endings(
    (f"..[郡町村藩県宿]|.[^地学大小]区|.[丁町]目|.番[地丁]|..街道|..(?:{_TURN})", 4.2),
    ("(?:[町通橋条筋]|丁目|小路).*(?:[角前詰辻側通筋丁]|通り)", 3.8),
    ("..(?:[国市山川峠湖島城寺港橋]|神社|温泉|新[田地])", 3.05),
    ("..(?:[州府郷荘領通筋堀駅浦]|小路|通り)", 2.6),
    (".[国州郡町村藩橋堀坂山川島寺浦谷田野原沢崎津]", 1.2),
)
_STRANGE = re.compile(
    "[的等費帳簿額税類件項号頁冊枚巻編篇版刷書図題於此其及並并又但者也被候以為不無未非各諸毎第約年"
    "証届願請払納割状報告記録説論時旧同当両全現右左我従自至]"
)
#: What makes a place the beginning of a shop's or a person's name, or of a period's.
_NO_PLACE = re.compile(
    "屋(?!敷)|や[^、]{1,3}衛|[右左]?衛門|兵衛|[太次三四五]?郎|之?助|[守掾椽介家氏堂軒斎亭語]"
    "|時代|[村町郡県藩](?![長役民会])|[城郡]代|代(?![官々])"
).match
# Kyoto's addresses name two streets, often in kana.
_CROSSING = re.compile(f"(?<![{LETTER}])[{LETTER}]{{1,6}}?[通町条][{LETTER}]{{2,9}}?(?:{_TURN})")

_BEFORE = Cues(("本国|生国|於:?|[出版行写]地 ?: ?", 2), ("現在?の?", 0.6), before=True)
_AFTER = Cues(
    (
        "之?住(?![職持民宅所居])|の?出身|在住|[でにの]?生ま?れ|の人(?![々物口])|において|に於|にて",
        2,
    ),
    ("[へに]|から|まで|で", 0.3),
)
_OPENS_IMPRINT = re.compile(r"(?:^|[|;\n,] ?)\[?$").search
_COLON = re.compile(r"\??\]? ?: ?\[?").match
_PERSONAL = re.compile("(?:屋.{2,5}|衛門?|郎|[堂軒閣房舎社館店])$").search


def ends_in(setting: Context, first: int, last: int) -> set[int]:
    """Where in a run a place could end."""
    text = setting.text
    ends, surnames = [], listed("surnames")
    for match in _ENDING.finditer(text, first + 1, last):
        end = match.end()
        # In 代官中村六左衛門, 中村 ends no village.
        leads_name = 1 < last - end < 6 and text[end - 1] in "村川山島橋谷"
        if not (leads_name and text[end - 2 : end] in surnames):
            ends.append(end)
    for start in range(first, last) if setting.places else ():
        # Nor is there a 佐久 in 佐久間.
        if (end := setting.places.get(start, 0)) and text[start : end + 1] not in surnames:
            ends.append(end)
    return {end for end in ends if end == last or (end < last and not _NO_PLACE(text, end))}


def candidates(setting: Context, first: int, last: int, ends: set[int]) -> Iterator[Candidate]:
    text, in_order = setting.text, sorted({*ends, last})
    for start in range(first, last):
        known = setting.places.get(start, start)
        if not (
            start == first or known > start or start in setting.ending or text[start - 1] == "/"
        ):
            continue
        for end in in_order:
            if 0 < end - start <= LONGEST_NAME:
                weight = _weigh(setting, start, end, known - start if known <= end else 0)
                if weight and (start, end) == (first, last):
                    weight += _weigh_whole(setting, start, end)
                elif end - start == 1:
                    weight *= _leads_imprint(setting, end)
                elif 3 < weight < 5 and _opens_longer_name(setting, end, last):
                    weight -= 1.3
                yield from setting.name(start, end, Type.PLACE, weight, first)


def crossings(setting: Context) -> Iterator[Candidate]:
    if "入" in setting.text or "ル" in setting.text:
        for match in _CROSSING.finditer(setting.text):
            yield from setting.name(*match.span(), Type.PLACE, 4.5, match.start())


def is_place(setting: Context, name: str) -> bool:
    return bool(setting.senses.get(name, 0) & Sense.PLACE) or shape(name, 0) > 4


@lru_cache(maxsize=1 << 15)
def shape(name: str, known: int) -> float:
    """`known` is the length of the listed place with which the name begins."""
    rest = name[known:]
    if known and not rest:
        return (
            1
            if len(name) == 1 and name not in "京堺"
            else 3.6
            if name in listed("surnames")
            else 4.2
        )
    if known and _ENDING.fullmatch(rest):
        return 3 if rest in "角前詰辻" else 5.2
    weight = _SHAPES.weigh(name) or 0.1
    steps = len(_ENDING.findall(name, 1))
    if weight > 2:
        weight += 1.2 * bool(known) + 0.5 * min(steps - 1, 3)
    weight -= 2 * len(_STRANGE.findall(rest))
    return weight - 0.9 * max(0, len(rest) - 1 - (weight > 4) - 3 * max(steps, 1))


def _weigh(setting: Context, start: int, end: int, known: int) -> float:
    text = setting.text
    name = text[start:end]
    senses = setting.senses.get(name, 0)
    if (
        "/" in name
        or name[0] in "町村郡県"
        or (not senses & Sense.PLACE and (senses or len(name) == 1))
    ):
        return 0
    weight = shape(name, known)
    # 江戸日本橋, or 北堀江.
    if name[0] in "東西南北上下" and weight > 4 and start + 1 in setting.places:
        weight += 1.2
    for cut in (known, 1 if name[0] in "東西南北上下" else 0):
        if cut and len(name) - cut > 1 and setting.senses.get(name[cut:], 0) & Sense.PLACE:
            weight = max(weight, 4.8)
    return weight + _AFTER.weigh(text, end) + _BEFORE.weigh(text, start) if weight > 0 else -1


def _weigh_whole(setting: Context, start: int, end: int) -> float:
    """The forms of an imprint: 須原屋〈江戸〉, 須原屋 (江戸) and 江戸 : 須原屋."""
    text = setting.text
    before = text[max(0, start - 8) : start].removesuffix("[")
    if before.endswith("〈") and text.startswith(("〉", "]〉"), end):
        return 4.5
    if before.endswith("(") and text.startswith(")", end) and _PERSONAL(before[:-1].rstrip()):
        return 1.9
    colon = _COLON(text, end)
    if colon and _OPENS_IMPRINT(text, max(0, start - 3), start):
        follows = RUN.match(text, colon.end())
        return (
            3.5 if text.startswith((" :", "]"), end) or (follows and _PERSONAL(follows[0])) else 1
        )
    return 0


def _opens_longer_name(setting: Context, end: int, last: int) -> bool:
    """Whether the rest of the run is neither a word nor a person, as in 信濃史料叢書."""
    rest = setting.text[end:last]
    if (
        len(rest) < 3
        or rest[0] in "/住"
        or end in setting.places
        or name_shapes.person(rest[:5]) > 1
    ):
        return False
    words = (each for start in range(end, last) for each in setting.starting.get(start, ()))
    return not any(each.type in (Type.ROLE, Type.DATE) for each in words) and (
        end not in setting.starting or len(rest) > 4
    )


def _leads_imprint(setting: Context, end: int) -> bool:
    """A place of one character is one only before a bookseller or an address: 京寺町."""
    rest = RUN.match(setting.text, end)
    return bool(
        rest and (re.match(".{1,4}(?:屋|衛|郎)", rest[0]) or setting.is_followed_by(end, Type.ROLE))
    )
