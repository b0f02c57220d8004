"""What a title is made of: its volume mark, the words about its edition, and the rest."""

import re
import unicodedata
from functools import lru_cache

from kg.identity.spelling import spelling_key
from loaders.variants import fold

_NUMBER = "[0-9０-９〇一二三四五六七八九十百廿卅壱弐参拾]+"
_POSITION = "[上中下乾坤]"
_COUNTER = "[巻冊帖号輯]"
_VOLUME = re.compile(
    # After a space or a stop, little is needed to make a volume mark.
    rf"(?:(?:\s*[.．,，/／:：・]\s*|\s+|(?=[(（\[]))[(（\[]?"
    rf"(?P<apart>(?:第|巻[之ノの第]?|vols?\.? ?|v\. ?|volume |part |no\. ?|其[ノの]?)?"
    rf"(?P<bare>{_NUMBER})(?:[-‐~〜～・]巻?{_NUMBER}){{0,3}}(?:{_COUNTER}|[編篇])?(?:[之ノの]?{_POSITION})?"
    rf"|(?:巻[之ノの]?)?{_POSITION}(?:[之ノの]?[巻冊編篇])?|[初前後][編篇]|[全完天地人元亨利貞])[)）\]]?"
    rf"|(?P<joined>巻[之ノの第]?(?:{_NUMBER}|{_POSITION})(?:[之ノの]?{_POSITION})?"
    rf"|第{_NUMBER}(?:{_COUNTER}|[編篇])|{_POSITION}[之ノの]?[巻冊]|[初二三四五六七八九][編篇]|(?<=...)[乾坤]))$",
    re.IGNORECASE,
)
_MAY_END_IN_VOLUME = re.compile(
    f"{_NUMBER}|{_POSITION}|{_COUNTER}|[編篇全完天地人元亨利貞段ん目)）\\]]"
)
_NUMBER_IN_MARK = re.compile(
    f"[0-9]{{1,6}}|{_NUMBER}(?![^巻冊帖号輯編篇之ノの上中下 ])"
    "|[上中下乾坤初前後]|^[天地人元亨利貞]$"
)
_EXTENT = re.compile(f"全?{_NUMBER}巻|全|完")
_BETWEEN_PARTS = re.compile(r"[/／]| : |(?<=[^\x00-\u2fff])[ \u3000]")
_IN_BRACKETS = re.compile("[(（][^()（）]*[)）]")
# The acts of a play were sold one by one.
_ACT = re.compile(r"\s+(?P<apart>.*(?:段|だん|段目))$")
_SUPPLIED = re.compile(r"[\[〔［]([^\[\]〔〕［］]+)[\]〕］]")
_DIGITS = {digit: value for value, digit in enumerate("〇一二三四五六七八九")}
_DIGITS |= {"壱": 1, "弐": 2, "参": 3}
_UNITS = {"十": 10, "拾": 10, "廿": 20, "卅": 30, "百": 100}
_POSITIONS = {"上": 1, "中": 2, "下": 3, "乾": 1, "坤": 2, "初": 1, "前": 1, "後": 2}
_POSITIONS |= {"天": 1, "地": 2, "人": 3, "元": 1, "亨": 2, "利": 3, "貞": 4}
_LONGEST_TITLE = 200


def _words(text: str) -> str:
    return "|".join(sorted(map(spelling_key, text.split()), key=len, reverse=True))


# They tell of an edition, and leave the work what it was.
_EDITION_WORDS = _words("""
    新版 新刊 新刻 新鐫 新鍥 新雕 再版 再刻 再校 再訂 重刻 重刊 重訂 重校 重修 重鐫 翻刻 官版 改正
    改訂 改版 訂正 校正 校訂 校刻 校本 校異 校定 定本 増補 増訂 増修 増字 増益 補訂 刪補 絵入 画入
    ゑ入 平かな 仮名付 頭書 首書 鼇頭 標注 頭注 冠注 訓点 仏説 御製 欽定
""")
_EDITION = re.compile(f"^(?:{_EDITION_WORDS})+(?=...|[一-鿿]{{2}})|(?<=...)(?:写|写本|全|完|校本)$")
_ABBREVIATED = re.compile(_words("先生 禅師 和尚 朝臣 卿 御 之 の 乃 廼"))
_ANTHOLOGY = re.compile("(?<=..)(?:和歌|家|歌)(?=集)")

# What anybody's notes, poems or papers may be called.
_FORMS = _words("""
    覚 覚書 記 記録 雑記 雑録 雑書 雑集 雑抄 雑纂 日記 日録 日誌 紀行 道中記 随筆 漫録 筆記 手控
    備忘 備忘録 聞書 抜書 抄 抄録 抄出 書抜 留 留書 控 草稿 稿 遺稿 詠草 詩稿 詩草 文稿 集 和歌 歌
    歌集 和歌集 家集 歌書 歌合 句集 発句 発句集 発句帳 句帳 俳諧 俳書 連歌 連歌集 聯句 和漢聯句
    漢和聯句 詩 詩集 詩文 文集 詩文集 漢詩 狂歌 懐紙 短冊 色紙 歳旦 歳旦帖 春興 御会 当座 独吟 百韻
    千句 歌仙 系図 系譜 家譜 年譜 由緒書 縁起 略縁起 過去帳 目録 書目 蔵書目録 次第 作法 口伝 口訣
    秘伝 秘書 伝書 法語 語録 謡本 謡曲 番付 暦 絵図 地図 図 古地図 画帖 絵巻 写真 絵葉書 絵はがき
    書状 書簡 書翰 消息 手紙 尺牘 書付 文書 古文書 証文 断簡 切 経 写経 算書 算法 算術 医書 薬方
    無題 不明 未詳 書名なし 題名なし タイトルなし 欠題 逸題 失題 序 跋 表紙 付録 上 中 下
    untitled unknown title notitle letter letters poems poetry notes notebook miscellany fragment
    fragments manuscript map maps album diary sermons prayers prayerbook bookofhours psalter
    breviary missal bible document documents papers text test sample manifest
""")
_GENERIC = re.compile(
    f"(?:詠|御|[〇一二三四五六七八九十百千]+[首番句吟]|賦.{{1,2}}(?=連歌)|{_FORMS}){{1,3}}"
)
# Each of these is made once, for an occasion, so two with one title are two.
_DOCUMENT_ENDINGS = _words("""
    願 願書 届 届書 証文 一札 請書 手形 書状 書付 覚 事 候 帳 簿 控 留 触 達 廻状
    訴状 済口 口上書 絵図 地図 全図 写真 葉書 はがき 断簡 短冊 懐紙 免状 割付 皆済目録 綴
    日延書 口書 詫書 受書 約定書 議定書 証書 始末書 調書 明細書 通知書
""")
_DOCUMENT = re.compile(
    f"(?:{_DOCUMENT_ENDINGS})[類写]?[〇一二三四五六七八九十a-z]*$|^(?:乍恐|差上申|差出申|一札)"
    "|[一二三四五六七八九十][通枚]|鑑札|印鑑|一括|引札|雛形$"
)
_REUSED = re.compile(f"(?:{_words('往来 塵劫記 節用集 武鑑 暦 細見 番付 用文章 重宝記')})$")
# Added to a title, they make that of a sequel, a commentary or a digest.
_SEQUEL = re.compile(
    f"(?:{_words('続 後 前 新 拾遺 補遺 外 別 再 又 偽 擬 非 反 難 弁 駁 評 釈 注')})$"
)
_ABOUT = re.compile(
    _words("抄 注 解 釈 考 評 疏 義 弁 論 続 後 遺 補 余 外 別 付 略 聞書 系図 年立 目録 索引")
)
_FORM = re.compile(f"(?:{_words('集 記 書 録 帖 巻 物語 草紙 草子 双紙 和歌 歌 伝 図 絵 譜 稿')})")


@lru_cache(1 << 16)
def without_volume(title: str, given: str = "") -> tuple[str, str]:
    """The title of the whole, and the volume mark: 湖月抄 and 3, for `湖月抄. [3]`."""
    rest, marks = title.strip(" ./"), []
    if given and len(whole := _without_end(rest, given)) > 1:
        rest = whole
    while len(rest) <= _LONGEST_TITLE and (found := _volume_mark(fold(rest))):
        # A year tells one almanac or register from the next.
        if len(found.groupdict().get("bare") or "") > 3:
            break
        mark = rest[slice(*found.span("apart" if found["apart"] else "joined"))]
        marks += [] if _EXTENT.fullmatch(fold(mark)) else [mark]
        rest = rest[: found.start()].rstrip(" .")
    if supplied := _SUPPLIED.fullmatch(rest):
        rest = supplied[1]
    return rest or title, " ".join(reversed(marks))


def _without_end(title: str, end: str) -> str:
    is_end = spelling_key(title[-len(end) :]) == spelling_key(end)
    return title[: -len(end)].rstrip() if is_end and title[: -len(end)][-1:].isspace() else title


def _volume_mark(title: str) -> re.Match[str] | None:
    if not _MAY_END_IN_VOLUME.search(title, len(title) - 1):
        return None
    return _VOLUME.search(title, 2) or _ACT.search(title, 2)


def volume_order(mark: str) -> tuple[int, ...]:
    """(3, 1) for 巻三之上. Empty for a volume that has only a name."""
    plain = unicodedata.normalize("NFKC", fold(mark))
    found = _NUMBER_IN_MARK.findall(plain)
    is_named = not re.match(r"[0-9第巻其(\[]|[a-zA-Z. ]+[0-9]|.{1,3}[巻冊編篇帖]|.{1,2}$", plain)
    return () if is_named else tuple(_POSITIONS.get(each) or _number(each) for each in found)


def _number(text: str) -> int:
    total = digits = 0
    for each in text[:8]:
        if each in _UNITS:
            total, digits = total + (digits or 1) * _UNITS[each], 0
        else:
            digits = digits * 10 + (_DIGITS[each] if each in _DIGITS else int(each))
    return total + digits


def title_keys(title: str) -> tuple[str, tuple[str, ...]]:
    """Its key, and those of any parts that slashes or spaces set off, such as a 角書.

    What is in brackets is no part: it is often a series, which many different titles share.
    """
    pieces = _BETWEEN_PARTS.split(_IN_BRACKETS.sub("", title))
    key = spelling_key(title)
    if pieces == [title]:
        return key, ()
    return key, tuple(part for part in map(spelling_key, pieces) if part not in ("", key))


@lru_cache(1 << 16)
def core(key: str) -> str:
    """Without the words that one edition has and the next has not: 増補, 絵入, 御, 先生."""
    plain = _ANTHOLOGY.sub("", _ABBREVIATED.sub("", _EDITION.sub("", key)))
    return plain if len(plain) > 1 else key


@lru_cache(1 << 16)
def is_generic(key: str) -> bool:
    return key.isdecimal() or (len(key) < 3 and key.isascii()) or bool(_GENERIC.fullmatch(key))


def is_reused(key: str) -> bool:
    """Whether publishers brought out rival books under such a title, or a new one each year."""
    return bool(_REUSED.search(key))


def is_document(key: str) -> bool:
    return bool(_DOCUMENT.search(key))


def marks_another_work(before: str, after: str) -> bool:
    """Given what stands around a title within a longer one."""
    return bool(_SEQUEL.search(before) or _ABOUT.search(after))


def is_form(word: str) -> bool:
    """Such as 集 or 物語, which a title may have or lack."""
    return bool(_FORM.fullmatch(word))
