"""The vocabulary of dates. Every word here is written as `fold` leaves it."""

import re
import unicodedata
from collections.abc import Iterable

_OLD_AND_NEW = (
    "嵗歳 冶治 佑祐 甯寧 惠恵 肅粛 獻献 廢廃 讓譲 "
    "寶宝 寳宝 靈霊 龜亀 應応 曆暦 厯暦 歷暦 壽寿 齊斉 斎斉 齋斉 觀観 萬万 國国 德徳 悳徳 祿禄 "
    "寬寛 龍竜 黃黄 啟啓 顯顕 總総 廣広 會会 證証 聰聡 豐豊 緖緒 樂楽 靑青 淸清 凞熙 煕熙 熈熙 "
    "兴興 眞真 禮礼 將将 戶戸 亰京 兩両 鐮鎌 晉晋 吳呉 收収 續続 贊賛 秊年 歲歳 晚晩 﨟臘 腊臘 "
    "彌弥 皋皐 驚啓 處処 滿満 舊旧 旹時 壹一 壱一 弌一 貳二 貮二 弐二 弍二 參三 参三 弎三 亖四 "
    "伍五 漆七 柒七 捌八 玖九 拾十 佰百 仟千 卄廿 丗卅 零〇 ○〇 ◯〇 〔[ 〕] 【[ 】] 〜~ "
    "–- —- ‐- ‑- −- ―- ʼ' ’' āa ēe īi ōo ūu âa êe îi ôo ûu "
    "ŌO "
)
_FOLDED = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},
    **{code: ord(unicodedata.normalize("NFC", chr(code))) for code in range(0xF900, 0xFADA)},
    **{ord(space): ord(" ") for space in "\u3000\u00a0"},
    **{ord(pair[0]): ord(pair[1]) for pair in _OLD_AND_NEW.split()},
}
_DIGITS = {
    **{digit: value for value, digit in enumerate("〇一二三四五六七八九")},
    "ニ": 2,
    "肆": 4,
    "陸": 6,
}
_UNITS = {"十": 10, "百": 100, "千": 1000}
_TENS = str.maketrans(
    {"廿": "二十", "念": "二十", "卅": "三十", "卌": "四十", "元": "一", "正": "一"}
)

#: A year of an era, a month or a day.
NUMBER = (
    r"(?:[0-9]{1,2}+(?![0-9])|(?:[二三四五六肆陸]?十|[廿卅卌])有?[一二三四五六七八九肆陸]?+"
    r"|[一二三四五六][〇一二三四五六七八九](?=[年月日)\]]|$)|[一二三四五六七八九肆陸]|ニ(?=[年月]|.年))"
)


def numbered(words: str) -> dict[str, int]:
    """Each word with the number of its group. Slashes part the groups."""
    return {
        word: number for number, line in enumerate(words.split("/"), 1) for word in line.split()
    }


MONTHS = numbered(
    """睦月 孟春 初春 首春 上春 早春 新春 肇春 端月 陬月 孟陬 太簇 大簇 王春 /
    如月 衣更着 仲春 中春 夾鐘 夾鍾 令月 花朝 /
    弥生 季春 晩春 暮春 末春 姑洗 桃月 花月 /
    卯月 孟夏 初夏 首夏 仲呂 中呂 清和月 麦秋 /
    皐月 仲夏 中夏 蕤賓 榴月 蒲月 /
    水無月 季夏 晩夏 暮夏 林鐘 林鍾 荷月 /
    文月 孟秋 初秋 首秋 新秋 早秋 夷則 蘭月 蘭秋 /
    葉月 仲秋 中秋 南呂 桂月 壮月 /
    長月 季秋 晩秋 暮秋 末秋 無射 菊月 玄月 /
    神無月 孟冬 初冬 上冬 応鐘 応鍾 陽月 小春 良月 /
    霜月 仲冬 中冬 黄鐘 黄鍾 暢月 復月 /
    師走 季冬 晩冬 暮冬 末冬 大呂 臘月 極月 蝋月 嘉平月"""
)
SEASONS = {"春": 1, "夏": 4, "秋": 7, "冬": 10}
SOLAR_TERMS = numbered(
    """立春 / 雨水 / 啓蟄 / 春分 / 清明 / 穀雨 / 立夏 / 小満 / 芒種 / 夏至 / 小暑 / 大暑 /
    立秋 / 処暑 / 白露 / 秋分 / 寒露 / 霜降 / 立冬 / 小雪 / 大雪 / 冬至 長至 / 小寒 / 大寒"""
)
FESTIVALS = {
    "元旦": (1, 1), "元日": (1, 1), "歳旦": (1, 1), "人日": (1, 7), "上元": (1, 15), "上巳": (3, 3),
    "端午": (5, 5), "七夕": (7, 7), "中元": (7, 15), "八朔": (8, 1), "重陽": (9, 9), "重九": (9, 9),
}  # fmt: skip

#: The first and last day of the month that each word can mean. -1 is the month's last.
DAYS = {
    **dict.fromkeys(("朔", "朔日", "朔旦"), (1, 1)),
    **dict.fromkeys(("望", "望日"), (15, 15)),
    "既望": (16, 16),
    **dict.fromkeys(("晦", "晦日", "大晦日", "尽日", "末日"), (-1, -1)),
    **dict.fromkeys(("上旬", "初旬", "上浣", "上澣"), (1, 10)),
    **dict.fromkeys(("中旬", "中浣", "中澣"), (11, 20)),
    **dict.fromkeys(("下旬", "下浣", "下澣"), (21, -1)),
    **dict.fromkeys(("吉日", "吉旦", "吉辰", "吉祥日", "大吉日", "穀旦", "良辰", "日"), (1, -1)),
}

#: The share of an era, period or century that each word means.
PARTS = {
    **dict.fromkeys(("初", "初期", "初年", "初頭", "初葉", "初め", "極初期"), (0, 1 / 5)),
    **dict.fromkeys(("前期", "early"), (0, 1 / 3)),
    **dict.fromkeys(("前半", "first half"), (0, 1 / 2)),
    **dict.fromkeys(("中期", "中葉", "中頃", "半ば", "mid", "middle"), (1 / 3, 2 / 3)),
    **dict.fromkeys(("後半", "second half"), (1 / 2, 1)),
    **dict.fromkeys(("後期", "late"), (2 / 3, 1)),
    **dict.fromkeys(("末", "末期", "末年", "末葉"), (4 / 5, 1)),
    **dict.fromkeys(("前中期", "early to mid", "early-mid"), (0, 2 / 3)),
    **dict.fromkeys(("中後期", "mid to late", "mid-late"), (1 / 3, 1)),
    "beginning": (0, 1 / 5),
    "end": (4 / 5, 1),
    "fourth quarter": (3 / 4, 1),
    **{
        f"{nth} quarter": (index / 4, (index + 1) / 4)
        for index, nth in enumerate(("first", "second", "third", "last"))
    },
}

#: The Western years to which each confines an era, as in 昭和戦前.
WAR_YEARS = {"戦前": (1868, 1945), "戦中": (1937, 1945), "戦時": (1937, 1945), "戦後": (1945, 2099)}

#: First and last Western years.
PERIODS = {
    "飛鳥": (592, 710), "奈良": (710, 794), "平安": (794, 1185), "鎌倉": (1185, 1333),
    "南北朝": (1336, 1392), "室町": (1336, 1573), "戦国": (1467, 1590), "安土桃山": (1573, 1603),
    "桃山": (1573, 1603), "江戸": (1603, 1868), "徳川": (1603, 1868), "近世": (1573, 1868),
    "幕末": (1853, 1868), "隋": (581, 618), "唐": (618, 907), "宋": (960, 1279),
    "北宋": (960, 1127),
    "南宋": (1127, 1279), "元": (1271, 1368), "明": (1368, 1644), "清": (1644, 1912),
    "高麗": (918, 1392), "朝鮮": (1392, 1910), "李朝": (1392, 1910),
    "院政": (1086, 1185), "中世": (1185, 1573), "織豊": (1573, 1603), "近代": (1868, 1945),
    "前漢": (-205, 8), "後漢": (25, 220), "六朝": (222, 589), "西晋": (265, 316),
    "東晋": (317, 420), "北魏": (386, 534),
    "戦前": WAR_YEARS["戦前"], "戦中": WAR_YEARS["戦中"],
}  # fmt: skip

_ROMANISED = """天正:tensho 文禄:bunroku 慶長:keicho 元和:genna 寛永:kanei 正保:shoho 慶安:keian
    承応:joo 明暦:meireki 万治:manji 寛文:kanbun:kambun 延宝:enpo:empo 天和:tenna 貞享:jokyo
    元禄:genroku 宝永:hoei 正徳:shotoku 享保:kyoho 元文:genbun:gembun 寛保:kanpo:kampo 延享:enkyo
    寛延:kanen 宝暦:horeki 明和:meiwa 安永:anei 天明:tenmei:temmei 寛政:kansei 享和:kyowa
    文化:bunka 文政:bunsei 天保:tenpo:tempo 弘化:koka 嘉永:kaei 安政:ansei 万延:manen 文久:bunkyu
    元治:genji 慶応:keio 明治:meiji 大正:taisho 昭和:showa 平成:heisei 令和:reiwa 嘉靖:jiajing
    万暦:wanli 崇禎:chongzhen 順治:shunzhi 康熙:kangxi 雍正:yongzheng 乾隆:qianlong 嘉慶:jiaqing
    道光:daoguang 咸豊:xianfeng 同治:tongzhi 光緒:guangxu 宣統:xuantong 民国:minguo
    江戸:edo 室町:muromachi 鎌倉:kamakura 平安:heian"""
#: The later eras, and periods, as Western catalogues write them.
ROMANISED_ERAS = {
    roman: entry[:2] for entry in _ROMANISED.split() for roman in entry.split(":")[1:]
}


def fold(text: str) -> str:
    """`text` with one form of each character. Its length, and so every offset, stays the same."""
    return text.translate(_FOLDED)


def number(numeral: str) -> int:
    """The value of `24`, `廿四`, `二十有四`, `一八五七` or `元`."""
    if numeral.isascii():
        return int(numeral)
    total = digits = 0
    for character in numeral.translate(_TENS):
        if character in _UNITS:
            total, digits = total + (digits or 1) * _UNITS[character], 0
        elif character in _DIGITS:
            digits = digits * 10 + _DIGITS[character]
    return total + digits


def any_of(words: Iterable[str]) -> str:
    """A pattern for the longest of `words`, grouped by first character, which is much faster."""
    endings: dict[str, list[str]] = {}
    for word in sorted(words, key=lambda word: (-len(word), word)):
        endings.setdefault(word[0], []).append(re.escape(word[1:]))
    return "(?:{})".format(
        "|".join(f"{re.escape(first)}(?:{'|'.join(rest)})" for first, rest in endings.items())
    )
