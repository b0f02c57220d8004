"""How much a run of characters looks like the name of a person, shop or institution.

Weights are rough log odds. More than 3 is enough with no help from the setting.
"""

import re
from functools import lru_cache

from loaders.notes.lexicon import HIRAGANA, KANJI, KATAKANA, listed

#: How the everyday names of men end: 喜兵衛, 重三郎, 銕之助.
COMMON_NAME = (
    "兵[衛ヱエ]|[右左]?衛門|[右左][エヱ]門|[太次二三四五六七八九十一治市吉][郎良]"
    "|[之の][助介丞允進祐輔烝]|[太大]夫"
)
HONORIFIC = (
    "山人|散人|主人|居士|道人|老人|漁人|漁夫|外史|逸人|逸史|陳人|仙人|野人|隠士|閑人|山樵|女史"
    "|先生|親王"
    "|天皇|上皇|法皇|皇后|法師|上人|聖人|禅師|大師|国師|和尚|僧正|宗匠|大人|朝臣|宿祢|入道"
    "|[氏翁叟卿]"
)
BODY = (
    "文庫|図書館|図書室|博物館|美術館|資料館|史料館|文書館|書店|書局|書院|書房|書屋|書林|書肆"
    "|書舗|書坊"
    "|書楼|書堂|書館|山房|精舎|会社|商店|商会|本店|支店|呉服店|新聞社|出版社|印刷所|活版所|製版所"
    "|研究所|研究室"
    "|編纂所|学問所|奉行所|勘定所|代官所|[区市郡]役所|[町村]役場|書陵部|大学|学校|学部|義塾"
    "|協会|学会|教育会"
    "|保存会|刊行会"
    "|研究会|同好会|銀行"
)
_STUDIO = "堂軒斎亭庵楼閣舎館園房窩洞坊窓廬圃"
_GENERATION = re.compile("(?:[0-9一二三四五六七八九十]+|初)(?:世|代目?)")


class Endings:
    """How a name may end, each way with its weight. The first to fit holds."""

    def __init__(self, *endings: tuple[str, float]) -> None:
        choices = "|".join(f".*?({pattern})" for pattern, _ in endings)
        self._fits = re.compile(choices).fullmatch
        self._weights = [weight for _, weight in endings]

    def weigh(self, name: str) -> float:
        match = self._fits(name)
        return self._weights[(match.lastindex or 0) - 1] if match else 0


_ENDINGS = Endings(
    (f".(?:{COMMON_NAME})尉?", 4.2),
    (f"(?:^[^問部庄小家楽陣茶]|.[^問部陣茶役])[屋舎](?!敷)[{KANJI}/]{{2,5}}", 3.8),
    (f"^[{HIRAGANA}]{{2,7}}屋|^[{HIRAGANA}{KANJI}]{{1,6}}や[{KANJI}]{{2,4}}", 3.8),
    (f"..(?:{BODY})|^御(?:勘定|奉行|代官)所", 4.0),
    (f"..(?:{HONORIFIC})", 3.8),
    (f".[^問部陣庄]屋|..[{_STUDIO}]", 3.3),
    (f"..[{_STUDIO}][{KANJI}/]{{2,6}}", 3.2),
    (f".(?:{COMMON_NAME})[{KANJI}]{{2}}", 3.9),
    (f"^[{KATAKANA}]{{2,}}(?:[・=][{KATAKANA}]{{2,}})+", 2.8),
    (f"^[{HIRAGANA}]{{3,7}}や", 2.6),
    (f".[亭斎庵][{KANJI}]{{2}}|..(?:山人|散人|主人|居士)[{KANJI}]{{2}}", 2.6),
    ("..[守掾椽]|..(?:麿|麻呂|阿弥)|..守..", 2.4),
    (f".[{_STUDIO}屋氏翁]|..[社塾寺院局省家]", 1.5),
    (".[助介輔蔵七八吉平次治六作彦子雄夫丸女尼]", 0.9),
)
# Characters that names hardly have, and those that end common nouns.
_STRANGE = re.compile(
    "[的等費帳簿額税類件項号頁冊枚巻編篇版刷書図題註"
    "注於此及並并但亦者而故被候於以為無未非各諸毎第約計"
    "年証届願請払納給割附付状報告記録説論籍紙欄印写刊著撰訳旧]"
)
_RARE_AT_END = re.compile(
    "[中内外側間用化性式力感点場所地品物料事部係員民様殿宛分頃"
    "末初前後上下本集抄伝歌句詩画絵序跋座連宿郡町県藩入名数御丈金銭同]$|問屋$"
)
_RUNS_ON = re.compile(f"(?:(?:{COMMON_NAME}).[文分宛様殿方持等家外他]|.[御之蔵筆庫]本)$")
_ADDRESS = re.compile("..(?:[町郡通筋]|丁目|[上下入]ル)...")
_SEVERAL_NAMES = re.compile(f"[屋/{_STUDIO}].|{BODY}|[{KATAKANA}]")
_HAS_HIRAGANA = re.compile(f"[{HIRAGANA}]").search
_IS_BODY = re.compile(f"(?:{BODY})$").search
# By the length of what follows the family name.
_AFTER_FAMILY_NAME = (1.5, 2.4, 3.8, 3.1, 2.2, 1.5)
_AFTER_ONE_CHARACTER = (0, 0.6, 1.5, 0.8, 0, 0)


@lru_cache(maxsize=1 << 15)
def person(whole: str) -> float:
    generation = _GENERATION.match(whole)
    name = whole[generation.end() :] if generation else whole
    if len(name) < 2 or (name[0] in "屋館町々ヶー郎" and not _family(name)):
        return -9
    ending = _ENDINGS.weigh(name)
    family = _family(name)
    weight = max(ending, family) + 0.3 * min(ending, family) + 2 * (whole != name)
    if is_body(name):
        return weight - 0.8 * max(0, len(name) - 12) - 0.8 * len(_STRANGE.findall(name[:-3]))
    weight -= len(_STRANGE.findall(name)) * (0.8 if ending >= 3.2 else 1.6)
    weight -= 1.2 * bool(ending < 2 and _RARE_AT_END.search(name))
    weight -= 2.5 * bool(_RUNS_ON.search(name))
    weight -= 3 * bool(_ADDRESS.search(name)) + 0.5 * bool(_HAS_HIRAGANA(name))
    usual = (
        10 if ending > 2.5 and _SEVERAL_NAMES.search(name) else 4 + 2 * (ending > 2) + (ending > 4)
    )
    return weight - 0.8 * max(0, len(name.replace("/", "")) - usual - (family > 3))


def is_body(name: str) -> bool:
    return bool(_IS_BODY(name))


def is_public_body(name: str) -> bool:
    """One whose name takes in that of its town, unlike a bookshop's."""
    return is_body(name) and not re.search("(?:書[林肆房舗坊店]|山房|商店)$", name)


def lacks_given_name(name: str) -> bool:
    """Whether it stops one character after a family or shop name, as 蔦屋吉 does before 蔵."""
    return len(name) > 2 and (name[-2] in "屋や/" or name[:-1] in listed("surnames"))


def _family(name: str) -> float:
    surnames = listed("surnames")
    if name[-1] == "家" and len(name) > 2 and name[:-1] in surnames:
        return 3.3
    for length in (4, 3, 2, 1):
        if len(name) >= length and name[:length] in surnames:
            weights = _AFTER_FAMILY_NAME if length > 1 else _AFTER_ONE_CHARACTER
            return weights[min(len(name.replace("/", "")) - length, 5)]
    return 0
