"""Short and foreign ways to write a date, spelt out as the grammar knows them."""

import re
from collections.abc import Callable

from loaders.dates.grammar import COUNTER, KANJI
from loaders.dates.words import NUMBER, any_of

_MODERN_ERAS = {"M": "明治", "T": "大正", "S": "昭和", "H": "平成", "R": "令和"}
_BY_INITIAL = {
    **_MODERN_ERAS,
    **{letter.lower(): era for letter, era in _MODERN_ERAS.items()},
    **{era[0]: era for era in _MODERN_ERAS.values()},
}
_DYNASTIES = {"tang": "唐", "song": "宋", "yuan": "元", "ming": "明", "qing": "清"}
_THIRDS = {"": "代", "early": "前期", "mid": "中期", "late": "後期"}
_LIGATURES = str.maketrans(dict(zip("㍾㍽㍼㍻㋿", _MODERN_ERAS.values(), strict=True)))
_HANGUL = {
    "년": "年", "년대": "年代", "년간": "年間", "월": "月", "일": "日", "윤": "閏", "세기": "世紀",
    "시대": "時代", "조선": "朝鮮", "고려": "高麗", "초": "初", "초기": "初期", "전기": "前期",
    "중기": "中期", "중엽": "中葉", "후기": "後期", "말": "末", "말기": "末期", "전반": "前半",
    "후반": "後半", "경": "頃", "이전": "以前", "이후": "以後", "미상": "未詳", "추정": "推定",
}  # fmt: skip
# A dynasty does not number its years, so 明23 is Meiji. But 明15世紀 is the Ming, and 大3冊 a size.
_YEAR = (
    f"(?:{NUMBER}|元(?!(?![年刊写序]){KANJI}))"
    f"(?![0-9〇一二三四五六七八九十百千]| ?(?:世紀|[月日]|[cm]m|×)|{COUNTER})"
)
# 至 ends a range only after a date. Elsewhere 至大 is an era of the Yuan.
_AFTER_A_WORD = f"(?:(?<!{KANJI})|(?<=[年月日刊写序跋版自])|(?<=[0-9年月日]至)|(?<=[0-9年月日].至))"

_REWRITINGS: list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]] = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (
            rf"{_AFTER_A_WORD}(?!明元(?!年))([明大昭平令])[. ]?(?={_YEAR})",
            lambda match: _BY_INITIAL[match[1]],
        ),
        (
            # In lower case, s.15 is a century and t.2 a volume.
            rf"(?<![A-Za-z])(?<![A-Za-z]\.)(?<!A\. )"
            rf"(?:([MTSHR])\.?(?=[0-9元]{{1,2}}(?![A-Za-z]))(?={_YEAR})"
            r"|([mtshr])(?=[0-9]{1,2}(?:年|[./][0-9])))",
            lambda match: _BY_INITIAL[match[1] or match[2]],
        ),
        (
            r"(明治|大正|昭和|平成|令和)([0-9]{1,2})-([0-9]{1,2})-([0-9]{1,2})(?![0-9])",
            r"\1\2.\3.\4",
        ),
        # MARC gives the era's year with the Western one: 乾隆癸亥 [8年, 1743].
        (rf"(?<={KANJI}) ?\[({NUMBER}|元)年?, ?(?=[0-9]{{3,4}})", r"\1年["),
        (
            r"(?i)(?:公元|西暦|(?<![一-鿿]))前(?=[0-9]{1,4}(?![0-9])(?:年(?!間)|世紀|[-~頃?)\]]|$))",
            "紀元前",
        ),
        (r"(?i)\bb\.?c\.?(?:e\.?)? ?([0-9]{1,4}(?:-[0-9]{1,4})?)(?![0-9])", r"\1 BC"),
        (r"(?i)\b(?:a\.?d|c\.?e)\.? ?([0-9]{1,2})\b(?![.-]?[0-9])", r"西暦\1年"),
        (r"(?i)(?<![0-9.-])([0-9]{1,2}) ?(?:a\.?d|c\.?e)\b\.?(?! ?[0-9])", r"西暦\1年"),
        ("公元(?=[0-9])", "西暦"),
        (f" ?({any_of(_HANGUL)})", lambda match: _HANGUL[match[1]]),
        # The first end of a range, as prose gives it: 明治3年7 of 明治3年7～8月.
        (r"(年(?:\([0-9]+\))?(?:[1-9]|1[0-2]))$", r"\1月"),
        (r"(月[0-9]{1,2})$", r"\1日"),
        (
            rf"(?i)^(?:(early|mid|late)[- ])?({'|'.join(_DYNASTIES)}) (?:dynasty|period)\.?$",
            lambda match: _DYNASTIES[match[2].lower()] + _THIRDS[(match[1] or "").lower()],
        ),
        (
            r"(紀元前([0-9]{1,4})(?:年|世紀)?[-~])(?=([0-9]{1,4}))",
            lambda match: match[1] + "紀元前" * (int(match[3]) < int(match[2])),
        ),
        # MARC's year for a serial that has not ended.
        ("[-/]9999$", "-"),
    )
]


def spelt_out(folded: str) -> str:
    """`H3.4.1` as `平成3.4.1`, and the like. The case of letters matters."""
    text = folded.translate(_LIGATURES)
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    return text
