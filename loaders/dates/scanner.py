"""Finds the phrases that may name a time, by their heads: an era, a Western year, 同, a period."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from loaders.dates import words
from loaders.dates.calendars import BRANCHES, STEMS
from loaders.dates.eras import eras_by_name
from loaders.dates.grammar import (
    A_MONTH,
    AFTER_NUMBER,
    CLOSING_STEP,
    COUNTER,
    CYCLE,
    DAY_STEPS,
    DURATION,
    ENDS,
    KANJI,
    PART,
    WAR_STEP,
    YEAR_STEPS,
    take,
)
from loaders.dates.phrases import Phrase
from loaders.dates.words import NUMBER, any_of, number

_WESTERN_YEAR = (
    r"(?<![0-9])(?:[0-9]{3,4}(?![0-9])|[0-9]{1,2}(?=世紀|[-~・][0-9]{1,2}世紀))"
    r"|(?<=紀元前)[0-9]{1,2}(?![0-9])|(?<=西暦)[0-9]{1,2}(?=年)"
    "|[一二][〇一二三四五六七八九]{3}(?=年)|一?千[一二三四五六七八九]?百[一二三四五六七八九十]{0,3}(?=年)"
    "|十?[一二三四五六七八九十](?=世紀)"
)
_REALM_BEFORE = re.compile("(?:.{1,2}[宗祖帝])?[朝代]?[ ・)\\]]?$")
_OPENING = re.compile(r" ?[(\[](?:西暦)?")
_CLOSING = re.compile(r"\??[)\]]")

_COUNTED = re.compile("[0-9]{1,4}|[一二三四五六七八九十廿卅百千]+")
_LONGEST_DURATION = 1100

_DOTTED_END = re.compile(r"[-~・,、]([0-9]{1,2})\.(閏?[0-9]{1,2})(\.[0-9]{1,2})?(?![0-9]| ?cm)")
_RANGE_END = re.compile(
    rf"(?P<sign>[-~・,、])(?:(?P<n>(?>{NUMBER}))(?:日|(?![0-9.年月]|{COUNTER})(?:{ENDS}))|(?P<part>{PART}))"
)


@cache
def _heads() -> re.Pattern[str]:
    """The first characters are listed so that all others are passed over quickly."""
    initials = {name[0] for name in (*eras_by_name(), *words.PERIODS, *words.MONTHS)}
    initials.update(STEMS, BRANCHES, "同仝正閏西皇檀紀千廿卅一二三四五六七八九十")
    return re.compile(
        f"(?=[0-9{''.join(sorted(initials))}])"
        f"(?:(?P<era>{any_of(eras_by_name())})"
        f"|(?P<count>西暦|西紀|皇紀|檀紀|紀元前?)?(?P<western>{_WESTERN_YEAR})(?P<century>世紀|(?<![0-9]{{3}})(?=[-~・][0-9]{{1,2}}世紀))?"
        f"|(?P<same>[同仝])"
        f"|(?={CYCLE}|[{BRANCHES}][ノの之]?(?:[年歳]|{A_MONTH})|{A_MONTH}|{NUMBER}(?:年|{CYCLE}))"
        f"(?<![0-9一二三四五六七八九十百千])"
        f"|(?P<period>{any_of(words.PERIODS)}))"
    )


def scan(text: str) -> Iterator[Phrase]:
    """Whatever in folded `text` might be a date, from left to right."""
    heads, position = _heads(), 0
    while head := heads.search(text, position):
        phrase, next_word = _phrase(text, head), text[head.end() : head.end() + 2]
        if phrase.era and phrase.end == head.end() and next_word not in eras_by_name():
            # In 開元禄二年, the name that begins later is the era. In 宝永正徳, it is not.
            later = heads.match(text, head.start() + 1)
            phrase = _phrase(text, later) if later and later["era"] else phrase
        position = max(phrase.end, head.start() + 1)
        is_phrase = phrase.end > head.start() and not _is_duration(text, phrase)
        following = phrase if is_phrase else None
        while following:
            yield following
            position = max(position, following.end)
            following = _range_end(text, following)


def _is_duration(text: str, phrase: Phrase) -> bool:
    """安永8年から15年間 is fifteen years, but 明治12～15年間 is between two."""
    digits = _COUNTED.match(text, phrase.start)
    if (
        not digits
        or not DURATION.match(text, digits.end())
        or text[phrase.start - 1 : phrase.start] in ("-", "~")
    ):
        return False
    return number(digits[0]) < _LONGEST_DURATION


def _range_end(text: str, previous: Phrase) -> Phrase | None:
    """A bare number, or a word such as 中期, is of the same order as what it follows."""
    is_dotted = "." in text[previous.start : previous.end] and previous.year is not None
    if is_dotted and (dotted := _DOTTED_END.match(text, previous.end)):
        phrase = Phrase(dotted.start(1), dotted.start(1), continues=True)
        if previous.days and not dotted[3] and dotted[2].isdigit():
            # After a day, two numbers are a month and a day: 明治23.5.1-6.30.
            return replace(
                phrase, end=dotted.end(), month=int(dotted[1]), days=(int(dotted[2]),) * 2
            )
        take(text, phrase, YEAR_STEPS + DAY_STEPS)
        return phrase if phrase.year else None
    match = _RANGE_END.match(text, previous.end)
    if not match:
        return None
    phrase = Phrase(match.end("sign"), match.end(), continues=True)
    if match["part"]:
        phrase = replace(phrase, era=previous.era, years=previous.years, western=previous.western)
        phrase.part, phrase.marked = words.PARTS[match["part"]], True
        return phrase if previous.part else None
    value = number(match["n"])
    if previous.western and previous.years and not previous.is_within_year:
        year = previous.years[1] // 100 * 100 + value
        is_range = match["sign"] in "-~" and year > previous.years[1] and value > 12
        return replace(phrase, years=(year, year), western=True) if is_range else None
    if previous.days:
        phrase.days = (value, value) if match[0].endswith("日") else None
    elif previous.month:
        phrase.month = value if previous.month < value <= 12 else None
    elif previous.year is not None and value > previous.year:
        phrase.year = value
    return phrase if phrase.year or phrase.is_within_year else None


def _phrase(text: str, head: re.Match[str], *, nested: bool = False) -> Phrase:
    phrase = Phrase(head.start(), head.end(), era=head["era"] or "", same=bool(head["same"]))
    if head["period"]:
        phrase.years = words.PERIODS[head["period"]]
    elif head["western"]:
        phrase.western, phrase.years = True, _western_years(text, head)
    if phrase.era:
        _take_realm(text, phrase)
    if not head["period"] and head["century"] is None:
        take(text, phrase, AFTER_NUMBER if phrase.western else YEAR_STEPS)
        if not nested and _take_equivalent(text, phrase):
            _take_rest_after_equivalent(text, phrase)
        elif phrase.end < len(text):
            take(text, phrase, DAY_STEPS)
    take(text, phrase, (WAR_STEP, CLOSING_STEP))
    if not nested and not phrase.equivalent and _take_equivalent(text, phrase):
        take(text, phrase, (CLOSING_STEP,))
    phrase.marked = phrase.marked or head["century"] is not None or bool(head["count"])
    return phrase


def _western_years(text: str, head: re.Match[str]) -> tuple[int, int]:
    first = last = number(head["western"])
    if head["century"] is not None:
        first, last = first * 100 - 99, first * 100
    elif text.startswith("年代", head.end()):
        last += 9
    if head["count"] == "紀元前":
        return 1 - last, 1 - first
    if head["count"] == "皇紀" or (head["count"] == "紀元" and first > 2500):
        return first - 660, last - 660
    return (first - 2333, last - 2333) if head["count"] == "檀紀" else (first, last)


def _take_realm(text: str, phrase: Phrase) -> None:
    """The dynasty in 明正徳三年 or 唐太宗貞観三年."""
    before = text[max(0, phrase.start - 9) : phrase.start]
    realms, is_japanese_too = _realms(phrase.era)
    for realm in realms:
        at = before.rfind(realm)
        if at >= 0 and _REALM_BEFORE.match(before, at + len(realm)):
            if before[:at].endswith("大"):
                at -= 1
            elif is_japanese_too and re.search(f"{KANJI}$", before[:at]):
                continue  # The end of a word such as 不明, before a Japanese era.
            phrase.realm = realm
            if before.endswith(realm):
                phrase.start -= len(before) - at
            return


@cache
def _realms(name: str) -> tuple[list[str], bool]:
    """The dynasties that had an era of this name, the longest first, and whether Japan did."""
    eras = eras_by_name()[name]
    realms = {realm for era in eras if era.country != "Japan" for realm in era.realms}
    is_japanese = any(era.country == "Japan" for era in eras)
    return sorted(realms, key=lambda realm: (-len(realm), realm)), is_japanese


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
    take(text, eastern, (YEAR_STEPS if eastern.year is None else AFTER_NUMBER) + DAY_STEPS)
    eastern.end, phrase.end = own_end, eastern.end
