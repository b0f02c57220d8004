"""How much a run of characters looks like a name, whatever stands around it.

Weights are rough log odds. About 3 is enough with no help from the setting.
"""

import re
from functools import lru_cache

from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, listed

_NUMERAL = "0-9一二三四五六七八九十壱弐参"
_GENERATION = re.compile(f"^(?:[{_NUMERAL}]+|初)(?:世|代目?)")
_STUDIO = "堂軒斎亭庵楼閣舎館園房窩洞坊窓廬圃"
_COMMON_NAME = (
    "兵衛|[右左]?衛門|[右左][エヱ]門|[太次二三四五六七八九十一治市吉]郎"
    "|[之ノの][助介丞允進祐輔烝]|[太大]夫"
    "|[平源藤勘喜弥伊佐与半善忠新]?[右左]?衛"
)
_HONORIFIC = (
    "山人|散人|主人|居士|道人|老人|漁人|漁夫|外史|逸人|逸史|陳人|仙人|野人|隠士|閑人|山樵|女史"
    "|先生|親王|天皇|上皇|法皇"
    "|皇后|法師|上人|聖人|禅師|大師|国師|和尚|僧正|大徳|宗匠|大人|朝臣|宿祢|入道|[氏翁叟卿]"
)
_BODY = (
    "文庫|図書館|図書室|博物館|美術館|資料館|史料館|文書館|書店|書局|書院|書房|書屋|書林|書肆"
    "|書舗|書坊|書楼|書堂|書館|山房|精舎"
    "|会社|商店|商会|本店|支店|新聞社|出版社|印刷所|活版所|製版所|研究所|研究室|編纂所|学問所"
    "|奉行所|勘定所|代官所|区役所|市役所|郡役所"
    "|大学|学校|学部|義塾|協会|学会|教育会|保存会|刊行会|研究会|組合|銀行"
)
_PERSON_ENDINGS = (
    (re.compile(f".(?:{_COMMON_NAME})(?:尉|[{KANJI}]{{2}})?$"), 4.2),
    (re.compile(f"(?:^[^問部庄小家楽陣]|.[^問部])[屋舎][{KANJI}/]{{2,5}}$"), 4.0),
    (re.compile(f"^[{HIRAGANA}{KANJI}]{{1,6}}や[{KANJI}]{{2,5}}$"), 1.5),
    (re.compile(f"..(?:{_BODY})$"), 4.0),
    (re.compile(f"..(?:{_HONORIFIC})$"), 3.8),
    (re.compile(f".[^問部]屋$|..[{_STUDIO}]$"), 3.3),
    (re.compile(f"..[{_STUDIO}][{KANJI}/]{{2,6}}$"), 3.2),
    (re.compile(f".[亭斎庵][{KANJI}]{{2}}$"), 2.6),
    (re.compile(f"^[{KATAKANA}]{{2,}}(?:[・=][{KATAKANA}]{{2,}})+$"), 2.5),
    (re.compile("..[守掾]$|..(?:麿|麻呂|阿弥)$|..守..$"), 2.4),
    (re.compile(f".[{_STUDIO}屋氏翁]$|..[社塾寺院局省家]$"), 1.5),
    (re.compile(".[助介輔蔵七八吉平次治六作彦子雄夫丸女尼]$"), 0.8),
)
# Characters that names hardly have, and those that end common nouns.
_NEVER_IN_NAME = re.compile(
    "[的等費帳簿額税類件項條号頁冊枚丁巻編篇版刷書図題註注於"
    "此其及並并又但亦者也而故被候於以為不無未非各諸毎第約計些"
    "年月日証届願請払納給割附付状報告記録説論典籍紙欄印写刊著撰訳]"
)
_RARE_AT_END = re.compile(
    "[中内外側間用化性式法力感点場所地品物料事部係員人民"
    "様殿宛方分頃末初前後上下本集抄伝歌句詩画絵作序跋]$"
)
_HAS_HIRAGANA = re.compile(f"[{HIRAGANA}]").search

#: What may end a place's name.
PLACE_ENDING = re.compile(
    "丁目|番地|街道|神社|温泉|新田|小路|[上下][ルる]|[東西南北]入ル?|[東西南北][側角詰]|門前"
    "|通り|地方"
    "|[国州県府郡市区町村藩宿郷荘領通筋橋堀坂山川峠湖島城寺港駅浦谷角前詰辻]"
)
_ADMINISTRATIVE = re.compile(
    "(?:..[郡町村藩県区宿]|.丁目|.番地|..街道|..[上下][ルる]|..[東西南北]入ル?)$"
)
_FEATURE = re.compile(
    "..(?:[国州府市郷荘領通筋橋堀山川峠湖島城寺港駅浦]|神社|温泉|新田|小路|通り)$"
)
_STREET = re.compile("(?:[町通橋条筋]|丁目|小路).*(?:[角前詰辻側通筋丁]|通り)$")
_NEVER_IN_PLACE = re.compile(
    "[的等費帳簿額税類件項号頁冊枚巻編篇版刷書図題於此其及並并又但者也"
    "被候以為不無未非各諸毎第約年証届願請払納割状報告記録説論旧同当両全]"
)


@lru_cache(maxsize=1 << 16)
def person(name: str) -> float:
    whole, name = name, _GENERATION.sub("", name)
    if len(name) < 2:
        return -4 if whole == name else -9
    ending = next((weight for pattern, weight in _PERSON_ENDINGS if pattern.search(name)), 0)
    family = _family(name)
    weight = max(ending, family) + 0.3 * min(ending, family) + 2 * (whole != name)
    if "/" in name:
        weight = max(weight, 3.5) + 1
    strange = len(_NEVER_IN_NAME.findall(name))
    weight -= strange * (0.6 if ending >= 3.2 else 1.6)
    if ending < 2 and _RARE_AT_END.search(name):
        weight -= 1.2
    if _HAS_HIRAGANA(name):
        weight -= 0.5
    usual = (
        9 if ending >= 3.2 and re.search(f"[屋/{_STUDIO}].|{_BODY}", name) else 4 + 2 * (ending > 2)
    )
    return weight - 0.8 * max(0, len(name.replace("/", "")) - usual - (family > 3))


def _family(name: str) -> float:
    surnames = listed("surnames")
    for length in (4, 3, 2):
        if name[:length] in surnames and len(name) >= length:
            return (1.5, 2.4, 3.8, 3.3, 2.2, 1.5)[min(len(name) - length, 5)]
    return (0.6, 1.5, 0.8)[len(name) - 2] if name[0] in surnames and len(name) <= 4 else 0


@lru_cache(maxsize=1 << 16)
def place(name: str, known_start: int) -> float:
    """`known_start` is the length of the longest known place with which the name begins."""
    rest = name[known_start:]
    if known_start and not rest:
        return 4.2 if name not in listed("surnames") else 3.6
    if known_start and PLACE_ENDING.fullmatch(rest):
        return 3 if rest in "角前詰辻通" else 5.2
    if _ADMINISTRATIVE.search(name):
        weight = 4.2
    elif _STREET.search(name):
        weight = 3.6
    elif _FEATURE.search(name):
        weight = 3.0
    else:
        weight = 1.2 if PLACE_ENDING.match(name, len(name) - 1) else 0
    steps = len(PLACE_ENDING.findall(rest))
    weight += (1.2 if weight >= 3 else 0.5) * bool(known_start)
    weight -= 2 * len(_NEVER_IN_PLACE.findall(rest))
    return weight - 0.9 * max(0, len(rest) - 1 - 3 * max(steps, 1))
