"""Finds the phrases that name a time, and takes each apart. Nothing here knows a calendar.

A phrase is a head (an era, a Western year, 同, a period) and then whichever of the year, cycle,
season, month and day follow, in that order.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache

from loaders.dates import words
from loaders.dates.calendars import BRANCHES, STEMS
from loaders.dates.eras import eras_by_name
from loaders.dates.words import NUMBER, any_of, number


@dataclass(slots=True)
class Phrase:
    start: int
    end: int
    #: The first and last Western year, if the phrase is Western or names a period.
    years: tuple[int, int] | None = None
    western: bool = False
    era: str = ""
    realm: str = ""
    #: Whether it begins with 同.
    same: bool = False
    year: int | None = None
    #: Whether 年 or a word like it stands after the year.
    counted: bool = False
    #: A stem and a branch, or a branch alone.
    cycle: str = ""
    season: int | None = None
    #: Negative for a leap month.
    month: int | None = None
    days: tuple[int, int] | None = None
    day_cycle: str = ""
    solar_term: int | None = None
    #: The share of the era or period that is meant.
    part: tuple[float, float] | None = None
    #: Whether 年間, 期, 頃 or the like marks a bare name as a time.
    marked: bool = False
    #: The same time in the other reckoning, in brackets.
    equivalent: "Phrase | None" = None

    @property
    def is_within_year(self) -> bool:
        return bool(self.season or self.days) or (self.month, self.solar_term) != (None, None)


_KANJI = "[一-鿿々]"
# 戊 and 戌, and 己, 已 and 巳, are often written for one another. Their place tells which is meant.
_CYCLE = f"[{STEMS}戌已巳][ ・/]?[{BRANCHES}戊己已]"
_AS_STEM = str.maketrans("戌已巳", "戊己己")
_AS_BRANCH = str.maketrans("戊己已", "戌巳巳")
_MONTH_NAME = any_of(words.MONTHS)
_MONTH = f"(?P<leap>[閏潤壬後])?(?:(?P<n>{NUMBER}|[正元]) ?月|(?P<name>{_MONTH_NAME})(?:之?月)?)"
_A_MONTH = f"[閏潤]?(?:(?:{NUMBER}|正)月|{_MONTH_NAME})"
# What a date is the date of. After one of these, a character such as 春 begins no name.
_ENDS = f"(?!{_KANJI})|(?=[序跋刊写寫書自再新発發開改補識記成出板版梓求重増增頃後以迄至初鐫刻撰奥])"
#: After one of these, a number is no year.
COUNTER = (
    "[丁冊巻卷頁枚号號番部点通帖軸葉行字人名石両円郎衛種編篇輯集回条條里町間代世"
    "箇ヶヵ個件首句図丈尺寸貫匁文俵軒戸]"
)
_PART = any_of(part for part in words.PARTS if not part.isascii())
_GAP = " {0,2}"
_WESTERN_YEAR = (
    r"(?<![0-9])(?:[0-9]{3,4}(?![0-9])|[0-9]{1,2}(?=世紀))"
    "|[一二][〇一二三四五六七八九]{3}(?=年)|一?千[一二三四五六七八九]?百[一二三四五六七八九十]{0,3}(?=年)"
    "|十?[一二三四五六七八九十](?=世紀)"
)
_REALM_BEFORE = re.compile("(?:.{1,2}[宗祖帝])?[朝代]?[ ・)\\]]?$")
_OPENING = re.compile(r" ?[(\[](?:西暦)?")
_CLOSING = re.compile(r"\??[)\]]")

_Step = tuple[re.Pattern[str], Callable[[Phrase, re.Match[str]], bool | None]]


def _set_cycle(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.cycle:
        return False
    cycle = match["cycle"] or match["branch"]
    phrase.cycle = cycle[:-1][:1].translate(_AS_STEM) + cycle[-1].translate(_AS_BRANCH)
    return True


def _set_year(phrase: Phrase, match: re.Match[str]) -> None:
    phrase.year = number(match["n"])


def _set_counted(phrase: Phrase, _: re.Match[str]) -> bool:
    if phrase.year is None and not (phrase.cycle or phrase.same or phrase.western):
        return False
    phrase.counted = True
    return True


def _set_season(phrase: Phrase, match: re.Match[str]) -> None:
    phrase.season = words.SEASONS[match["season"]]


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
    elif phrase.month or match["word"][0] in "吉穀大" or phrase.season:
        phrase.days = words.DAYS[match["word"]]
    return phrase.days is not None


def _set_day_cycle(phrase: Phrase, match: re.Match[str]) -> bool:
    if phrase.month and not match["new_moon"]:
        phrase.day_cycle = match["cycle"]
    return bool(phrase.month)


def _set_part(phrase: Phrase, match: re.Match[str]) -> bool:
    if match["part"] and phrase.year is None and not phrase.is_within_year:
        phrase.part = words.PARTS[match["part"]]
    phrase.marked = phrase.marked or bool(match[0])
    return bool(match[0])


def _step(pattern: str, action: Callable[[Phrase, re.Match[str]], bool | None]) -> _Step:
    return re.compile(pattern), action


_CYCLE_STEP = _step(
    rf"{_GAP}(?:[歳竜星太][次在集舎歳])?(?P<open>[(\[])?(?:(?P<cycle>{_CYCLE})|(?P<branch>[{BRANCHES}])"
    rf"(?:(?=[ノの之]?(?:[年歳]|{_A_MONTH}|[春夏秋冬]))|(?!{_KANJI})))(?(open)[)\]])",
    _set_cycle,
)
_COUNTED_STEP = _step(
    f"{_GAP}(?:[ノの之]?[年歳](?![間代次在])|[載稔祀暦天](?!(?!{_A_MONTH}|{_CYCLE}){_KANJI}))",
    _set_counted,
)
_YEAR_STEPS = (
    _CYCLE_STEP,
    _step(
        f"{_GAP}第?(?P<n>(?>{NUMBER}|[0-9]{{3}}(?=年))|元(?![旦日])|改元|紀元)(?! ?[月日]|{COUNTER})",
        _set_year,
    ),
    _CYCLE_STEP,
    _COUNTED_STEP,
    _CYCLE_STEP,
    _COUNTED_STEP,
)
_DAY_STEPS = (
    _step(
        f"{_GAP}[ノの之]?(?P<season>[春夏秋冬])(?![分至])(?:日|(?={_A_MONTH})|{_ENDS})", _set_season
    ),
    _step(f"{_GAP}[ノの之]?{_MONTH}", _set_month),
    _step(
        r"[./](?P<leap>閏)?(?P<month>[0-9]{1,2}|正)(?:[./](?P<day>[0-9]{1,2}))?(?![0-9]|[ ]?cm)",
        _set_dotted,
    ),
    _step(
        f"{_GAP}(?:(?P<term>{any_of(words.SOLAR_TERMS)})|(?P<festival>{any_of(words.FESTIVALS)}))"
        "(?:之?[日節])?",
        _set_named_day,
    ),
    _step(f"(?P<cycle>{_CYCLE})(?P<new_moon>朔(?={NUMBER}))?", _set_day_cycle),
    _step(
        f"{_GAP}初?(?P<n>{NUMBER}|念[一二三四五六七八九]?) ?[日烏]"
        f"|(?P<word>{any_of(word for word in words.DAYS if word[1:])}|[朔望晦日](?:{_ENDS}))",
        _set_day,
    ),
)
_CLOSING_STEP = _step(
    rf"(?: ?(?:年間|年中|時代|年代|期|[代朝間](?:(?=[初中前後末])|{_ENDS})))?"
    rf"(?:の?(?P<part>{_PART})(?![版板刷摺印編篇巻尾丁])|中(?:{_ENDS}))?(?:頃|ごろ|ころ|比(?:{_ENDS}))?",
    _set_part,
)


@cache
def _heads() -> re.Pattern[str]:
    names = [*eras_by_name(), *words.PERIODS, *words.MONTHS]
    initials = {name[0] for name in names} | {
        *f"{STEMS}{BRANCHES}同仝正閏西皇紀千廿卅一二三四五六七八九十"
    }
    return re.compile(
        f"(?=[0-9{''.join(sorted(initials))}])"
        f"(?:(?P<era>{any_of(eras_by_name())})"
        f"|(?P<count>西暦|西紀|皇紀|紀元前?)?(?P<western>{_WESTERN_YEAR})(?P<century>世紀)?"
        f"|(?P<same>[同仝])"
        f"|(?={_CYCLE}|[{BRANCHES}][ノの之]?(?:[年歳]|{_A_MONTH})|{_A_MONTH}|{NUMBER}(?:年|{_CYCLE}))"
        f"(?<![0-9一二三四五六七八九十百千])"
        f"|(?P<period>{any_of(words.PERIODS)}))"
    )


def scan(text: str) -> Iterator[Phrase]:
    """Whatever in folded `text` might be a date, from left to right."""
    heads, position = _heads(), 0
    while head := heads.search(text, position):
        phrase = _phrase(text, head)
        if phrase.era and phrase.end == head.end() and heads.match(text, head.start() + 1):
            # In 大明治三年 or 開元禄二年, the name that begins later is the era.
            later = heads.match(text, head.start() + 1)
            if later and later["era"]:
                phrase = _phrase(text, later)
        if phrase.end > head.start():
            yield phrase
        position = max(phrase.end, head.start() + 1)


def _phrase(text: str, head: re.Match[str], *, nested: bool = False) -> Phrase:
    phrase = Phrase(head.start(), head.end(), era=head["era"] or "", same=bool(head["same"]))
    if head["period"]:
        phrase.years = words.PERIODS[head["period"]]
    elif head["western"]:
        phrase.western, phrase.years = True, _western_years(text, head)
    if phrase.era:
        _take_realm(text, phrase)
    if not head["period"] and not head["century"]:
        _take(text, phrase, _YEAR_STEPS[2:] if phrase.western else _YEAR_STEPS)
        if not nested and _take_equivalent(text, phrase):
            _take_rest_after_equivalent(text, phrase)
        else:
            _take(text, phrase, _DAY_STEPS)
    _take(text, phrase, (_CLOSING_STEP,))
    if not nested and not phrase.equivalent and _take_equivalent(text, phrase):
        _take(text, phrase, (_CLOSING_STEP,))
    phrase.marked = phrase.marked or bool(head["century"] or head["count"])
    return phrase


def _western_years(text: str, head: re.Match[str]) -> tuple[int, int]:
    first = last = number(head["western"])
    if head["century"]:
        first, last = first * 100 - 99, first * 100
    elif text.startswith("年代", head.end()):
        last += 9
    if head["count"] == "紀元前":
        return 1 - last, 1 - first
    if head["count"] == "皇紀" or (head["count"] == "紀元" and first > 2500):
        return first - 660, last - 660
    return first, last


def _take(text: str, phrase: Phrase, steps: tuple[_Step, ...]) -> None:
    for pattern, action in steps:
        match = pattern.match(text, phrase.end)
        if match and action(phrase, match) is not False:
            phrase.end = match.end()


def _take_realm(text: str, phrase: Phrase) -> None:
    """The dynasty in 明正徳三年 or 唐太宗貞観三年."""
    before = text[max(0, phrase.start - 9) : phrase.start]
    foreign = [era for era in eras_by_name()[phrase.era] if era.country != "Japan"]
    for realm in sorted({name for era in foreign for name in era.realms}, key=len, reverse=True):
        at = before.rfind(realm)
        if at >= 0 and _REALM_BEFORE.match(before, at + len(realm)):
            if before[:at].endswith("大"):
                at -= 1
            elif re.search(f"{_KANJI}$", before[:at]) and len(foreign) < len(
                eras_by_name()[phrase.era]
            ):
                continue  # The end of a word such as 不明, before a Japanese era.
            phrase.realm = realm
            if before.endswith(realm):
                phrase.start -= len(before) - at
            return


def _take_equivalent(text: str, phrase: Phrase) -> bool:
    opening = _OPENING.match(text, phrase.end)
    head = opening and _heads().match(text, opening.end())
    if not head or not head["era" if phrase.western else "western"]:
        return False
    other = _phrase(text, head, nested=True)
    closing = _CLOSING.match(text, other.end)
    if closing:
        phrase.equivalent, phrase.end = other, closing.end()
    return bool(closing)


def _take_rest_after_equivalent(text: str, phrase: Phrase) -> None:
    """In 1650[慶安3]年3月, the month is one of the era's year."""
    assert phrase.equivalent
    eastern = phrase.equivalent if phrase.western else phrase
    own_end, eastern.end = eastern.end, phrase.end
    _take(text, eastern, _YEAR_STEPS[3:] + _DAY_STEPS)
    eastern.end, phrase.end = own_end, eastern.end
