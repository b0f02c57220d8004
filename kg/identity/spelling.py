"""Keys under which the spellings of a title, a name or a reading come together."""

import re
import unicodedata

from loaders.variants import fold

# Characters that scribes and cataloguers write for one another. Some are different words, so they
# cannot be in `loaders.variants`, which URIs and the search of texts depend on.
_INTERCHANGED = """
歌哥謌 抄鈔 注註 遊游 劫刧刦刼 医毉 断㫁 画畵 弁辨辯辧 辺邉 祓秡 決决 莱萊 啓啟 録錄 蘇蘓
準凖准 座坐 和倭 島嶋嶌 野埜 付附 草艸 峰峯 雁鴈鳫 勢㔟 郷𣩃鄕 磯礒 涼凉 略畧 編篇 図圖啚
国圀囶 州洲 台臺 舟船舩 碁棋棊 鑑鑒 書㫪 杯盃 村邨 窓窗牕 跡蹟迹 詠咏 韻韵 談譚 話噺咄 板版
算筭 考攷 群羣 庵菴 斎齋 竜龍 灯燈 剣劔劒釼 花華 世卋 年秊 秘祕 裏裡 余餘 曽曾 巌岩 鉄銕 淵渕
柳桺栁 風凬 刊刋 韻匀 双雙 俳誹
松枩 秋穐龝 海𣴴 珍珎 宝寳 疏䟽 讃賛 綫線 集輯 叙敍 状狀 増增 徳德 黒黑 説說 虚虛
絵繪 栞𣑭 往徃 来來 伝傳 霊灵 礼禮 弥彌 仮假 体躰 鶏雞 蘆芦 籠篭 罰罸 富冨 崎﨑嵜 高髙 吉𠮷
"""
_KATAKANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_SMALL_KANA = str.maketrans("ぁぃぅぇぉっゃゅょゎゕゖゐゑを", "あいうえおつやゆよわかかいえお")
# Old books seldom mark voicing, and じ and ぢ, ず and づ sound alike.
_VOICED = {
    code: ord(unicodedata.normalize("NFD", chr(code))[0]) for code in range(ord("ぁ"), ord("ゖ"))
}
_NUMERALS = str.maketrans("0123456789壱弐参", "〇一二三四五六七八九一二三")

_MARKS = re.compile(r"[^\w□〓〳〴〵]|[_ー\u0300-\u036f\U000e0100-\U000e01ef]")
_REPEATED = re.compile(r"(.)(.)(?:[ゝゞヽヾ々]{2}|[〳〴]〵)|(.)[ゝゞヽヾ々〻]")
_KANA_ONLY = re.compile("[ぁ-ゖ]+")
_SYLLABLE = re.compile(r"([kstnhmyrw]?)(y?)([aiueo])|(n)|([kstp])")
_SYLLABIC_N = re.compile("n['’ʼ]")
_HEPBURN = re.compile(r"sh|ch|ts|[jfgzdbpv]|m(?=[bmp])")
_UNVOICED = {"sh": "sy", "ch": "ty", "ts": "t", "j": "sy", "m": "n"} | dict(
    zip("fgzdbpv", "hksthhh", strict=True)
)
_GOJUON = "あいうえお かきくけこ さしすせそ たちつてと なにぬねの はひふへほ まみむめも やいゆえよ"
_ROWS = dict(zip(["", *"kstnhmyrw"], [*_GOJUON.split(), "らりるれろ", "わいうえお"], strict=True))
_LONG_VOWEL = re.compile("(?<=[おこそとのほもよろ])[うお]+|(?<=[うくすつぬふむゆる])う+")


def _table() -> dict[int, int]:
    table = {ord(fold(x)): ord(fold(family[0])) for family in _INTERCHANGED.split() for x in family}
    table |= _NUMERALS
    for code in (*_KATAKANA, *_VOICED):
        kana = _KATAKANA.get(code, code)
        kana = _VOICED.get(kana, kana)
        table[code] = _SMALL_KANA.get(kana, kana)
    return table


_TABLE = _table()
_ALIKE_IN_SOUND = str.maketrans("ぢづヂヅ", "じずじず")


def spelling_key(text: str) -> str:
    """Without punctuation, voicing, accents or case, and with one form of each character."""
    plain = _MARKS.sub("", unicodedata.normalize("NFKD", text).casefold())
    # Decomposition has taken hangul apart, and only marks were meant.
    plain = fold(unicodedata.normalize("NFC", plain)).translate(_TABLE)
    return _REPEATED.sub(_written_out, plain)


def is_kana(key: str) -> bool:
    return bool(_KANA_ONLY.fullmatch(key))


def reading_key(reading: str) -> str:
    """The same for kana and for romanisations, however those spell long vowels."""
    key = spelling_key(_SYLLABIC_N.sub("ん", reading.translate(_ALIKE_IN_SOUND)))
    if key.replace("ん", "").isascii():
        key = _SYLLABLE.sub(_as_kana, _HEPBURN.sub(lambda match: _UNVOICED[match[0]], key))
    return _LONG_VOWEL.sub("", key)


def _written_out(match: re.Match[str]) -> str:
    return match[3] * 2 if match[3] else (match[1] + match[2]) * 2


def _as_kana(match: re.Match[str]) -> str:
    consonant, glide, vowel, nasal, doubled = match.groups()
    if nasal or doubled:
        return "ん" if nasal else "つ"
    column = "aiueo".index(vowel)
    if glide and consonant and vowel != "i":
        return _ROWS[consonant][1] + _ROWS["y"][column]
    return _ROWS[consonant or glide][column]
