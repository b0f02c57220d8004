"""What may follow the head of a phrase: its year, cycle, season, month and day, in that order.

Each step is a pattern and an action. The action notes the match on the phrase, or returns False
where it does not belong there.
"""

import re
from collections.abc import Callable

from loaders.dates import words
from loaders.dates.calendars import BRANCHES, STEMS
from loaders.dates.phrases import Phrase
from loaders.dates.words import NUMBER, any_of, number

KANJI = "[一-鿿々]"
# 戊 and 戌, and 己, 已 and 巳, are often written for one another. Their place tells which is meant.
CYCLE = f"[{STEMS}戌已巳][ ・/]?[{BRANCHES}戊己已]"
_AS_STEM = str.maketrans("戌已巳", "戊己己")
_AS_BRANCH = str.maketrans("戊己已", "戌巳巳")
_MONTH_NAME = any_of(words.MONTHS)
_MONTH = (
    f"(?P<leap>[閏潤壬後])?(?:(?P<n>{NUMBER}|[正元]) ?(?:月|(?=[-~・,、]{NUMBER}月))"
    f"|(?P<name>{_MONTH_NAME})(?:之?月)?)"
)
A_MONTH = f"[閏潤]?(?:(?:{NUMBER}|正)月|{_MONTH_NAME})"
# What a date is the date of. Before one of these, a character such as 中 begins no other word.
ENDS = f"(?!{KANJI})|(?=[序跋刊写寫書自再新発發開改補識記成出板版梓求重増增頃後以迄至初鐫刻撰奥])"
#: After so many years, these make a length of time, as in 15年間 or 300年前.
DURATION = re.compile(
    "年(?:間|余|以上|ほど|程|目|忌|祭|分|賦|季|来|[前後](?![半期後序跋刷印摺修補編篇]))"
)
#: After one of these, a number is no year.
COUNTER = (
    f"(?:丁(?![{BRANCHES}己已])|[冊巻卷頁枚号號番部点通帖軸葉行字人名石両円郎衛種編篇輯集回条條里町間代世"
    "箇ヶヵ個件首句図丈尺寸貫匁文軒戸銭俵疋匹本駄])"
)
# After an era, a number is a year unless it begins a given name or counts volumes.
_NO_YEAR = f"(?: ?[月日]|[郎衛巻卷冊]|丁(?![{BRANCHES}己已]))"
_NAME_WITH_SEASON = "春[水町川亭陽泉斎好朝暁信章満海台山秋]|秋[里成田山葉元月]|夏[目繁蔭]|冬[嶺映]"
_FIRST_OF_SOMETHING = re.compile(f"初(?![頃旬頭]){KANJI}")  # 宝暦三年初刊
PART = any_of(part for part in words.PARTS if not part.isascii())
_GAP = " {0,2}"

Step = tuple[re.Pattern[str], Callable[[Phrase, re.Match[str]], bool | None]]


def take(text: str, phrase: Phrase, steps: tuple[Step, ...]) -> None:
    """Extend the phrase by whichever of the steps come next."""
    for pattern, action in steps:
        match = pattern.match(text, phrase.end)
        if match and action(phrase, match) is not False:
            phrase.end = match.end()


def _set_cycle(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.cycle:
        return False
    cycle = match["cycle"] or match["branch"]
    phrase.cycle = cycle[:-1][:1].translate(_AS_STEM) + cycle[-1].translate(_AS_BRANCH)
    return True


def _set_year(phrase: Phrase, match: re.Match[str]) -> None:
    phrase.year = number(match["n"])


def _set_counted(phrase: Phrase, match: re.Match[str]) -> bool:
    is_year = phrase.year is not None or phrase.cycle or phrase.same or phrase.western
    # 廿六年癸巳年 has a second 年, but that of 十二年年齢 is another word's.
    may_repeat = match.string.endswith((*BRANCHES, ")", "]"), 0, match.start())
    if not is_year or (phrase.counted and not may_repeat):
        return False
    phrase.counted = True
    return True


def _set_round(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.era == "崇禎":
        phrase.cycle_round = 2 if match["n"] == "再" else number(match["n"] or "1")
    return phrase.era == "崇禎"


def _set_same_month(phrase: Phrase, _: re.Match[str]) -> bool:
    phrase.same_month = phrase.same and phrase.month is None
    return phrase.same_month


def _set_season(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.counted or phrase.cycle or phrase.year is not None:
        phrase.season = words.SEASONS[match["season"]]
    return phrase.season is not None


def _set_month(phrase: Phrase, match: re.Match[str]) -> None:
    month = number(match["n"]) if match["n"] else words.MONTHS[match["name"]]
    phrase.month = -month if match["leap"] else month


def _set_dotted(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.month or (phrase.year is None and not phrase.western):
        return False
    phrase.month = number(match["month"]) * (-1 if match["leap"] else 1)
    if match["day"]:
        phrase.days = (int(match["day"]),) * 2
    return True


def _set_named_day(phrase: Phrase, match: re.Match[str]) -> None:
    if match["term"]:
        phrase.solar_term = words.SOLAR_TERMS[match["term"]]
    else:
        month, day = words.FESTIVALS[match["festival"]]
        phrase.month, phrase.days = phrase.month or month, (day, day)


def _set_day(phrase: Phrase, match: re.Match[str]) -> bool:
    if match["n"]:
        phrase.days = (number(match["n"]),) * 2
    elif phrase.month or phrase.same_month or match["word"][0] in "吉穀大" or phrase.season:
        phrase.days = words.DAYS[match["word"]]
    return phrase.days is not None


def _set_day_cycle(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.month and not match["new_moon"]:
        phrase.day_cycle = match["cycle"]
    return bool(phrase.month)


def _set_war_years(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.era == "昭和" and phrase.year is None and not phrase.cycle:
        phrase.within, phrase.marked = words.WAR_YEARS[match["word"]], True
    return phrase.within is not None


def _set_part(phrase: Phrase, match: re.Match[str]) -> bool:
    is_exact = phrase.year is not None or phrase.is_within_year
    if is_exact and _FIRST_OF_SOMETHING.match(match.string, match.start()):
        return False
    phrase.decade = match[0].startswith("年代")
    if match["part"] and (phrase.decade or not is_exact):
        phrase.part = words.PARTS[match["part"]]
    phrase.marked = phrase.marked or bool(match[0])
    return bool(match[0])


def _step(pattern: str, action: Callable[[Phrase, re.Match[str]], bool | None]) -> Step:
    return re.compile(pattern), action


_CYCLE_STEP = _step(
    rf"{_GAP}(?:[歳竜星太][次在集舎歳])?(?P<open>[(\[])?(?:(?P<cycle>{CYCLE})|(?P<branch>[{BRANCHES}])"
    rf"(?:(?=[ノの之]?(?:[年歳]|{A_MONTH}|[春夏秋冬]|八朔|元旦))|(?!{KANJI})))(?(open)[)\]])",
    _set_cycle,
)
_COUNTED_STEP = _step(
    f"{_GAP}(?:[ノの之]?(?:年頭|[年歳](?![間代次在]))|[載稔祀暦天](?!(?!{A_MONTH}|{CYCLE}){KANJI}))",
    _set_counted,
)
AFTER_NUMBER = (_CYCLE_STEP, _COUNTED_STEP, _CYCLE_STEP, _COUNTED_STEP)
YEAR_STEPS = (
    _step(f"(?:紀元)?後(?P<n>[再二三四五])?(?={CYCLE})", _set_round),
    _CYCLE_STEP,
    _step(
        f"{_GAP}(?:第|の(?=.{{1,3}}年))?(?P<n>(?>[0-9]{{3}}(?=年)|[二三四五]?百[一二三四五六七八九十]{{0,3}}(?=年)|{NUMBER})"
        f"|元(?![旦日])|改元|紀元(?!後))(?!{_NO_YEAR})",
        _set_year,
    ),
    *AFTER_NUMBER,
)
DAY_STEPS = (
    _step(f"{_GAP}[ノ之]?(?!{_NAME_WITH_SEASON}|.[分至])(?P<season>[春夏秋冬])日?", _set_season),
    _step(f"{_GAP}(?:[ノ之]|(?<=[{BRANCHES}])の)?{_MONTH}", _set_month),
    _step("[同仝]?月", _set_same_month),
    _step(
        r"[./](?P<leap>閏)?(?P<month>[0-9]{1,2}|正)(?:[./](?P<day>[0-9]{1,2}))?(?![0-9]|[ ]?cm)",
        _set_dotted,
    ),
    _step(
        f"{_GAP}(?:(?P<term>{any_of(words.SOLAR_TERMS)})|(?P<festival>{any_of(words.FESTIVALS)}))"
        "(?:之?[日節])?",
        _set_named_day,
    ),
    _step(f"(?P<cycle>{CYCLE})(?P<new_moon>朔(?={NUMBER}))?", _set_day_cycle),
    _step(
        f"{_GAP}初?(?P<n>{NUMBER}|念[一二三四五六七八九]?) ?(?:日|(?=[-~]{NUMBER}日))"
        f"|(?P<word>{any_of(word for word in words.DAYS if word[1:])}|[朔望晦日](?:{ENDS}))",
        _set_day,
    ),
)
WAR_STEP = _step(
    rf"(?:時代|期)?[ ・]?(?P<open>\()?(?P<word>{any_of(words.WAR_YEARS)})(?(open)期?\))",
    _set_war_years,
)
CLOSING_STEP = _step(
    rf"(?: ?(?:年間|年中|時代|年代|期|[代朝間](?:(?=[初中前後末])|{ENDS})))?"
    rf"(?:の?(?P<part>{PART})(?![版板刷摺印編篇巻尾丁])|中(?:{ENDS}))?(?:の?(?:頃|ころ)|ごろ|比(?:{ENDS}))?",
    _set_part,
)
