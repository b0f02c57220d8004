"""Dates in running text, where most numbers and many era names are no dates."""

import re

from loaders.dates.calendars import is_in_cycle
from loaders.dates.eras import eras_by_name
from loaders.dates.grammar import COUNTER, KANJI
from loaders.dates.phrases import Phrase
from loaders.dates.scanner import scan
from loaders.dates.words import NUMBER, PERIODS, fold

_KANJI = re.compile(KANJI)
_JOINS = re.compile(r" ?(?:[-~・,、]|から|より) ?")
_ISSUED = re.compile("[刊版板写寫序跋]|以[前降後来]|改正|[再新重][版板刻刊]")
_IN_CODE_BEFORE = re.compile(
    r"(?:[A-Za-z#_/=第約万]|[0-9][.,:]|[A-Za-z]-|(?<![0-9])[0-9]{1,3}-|No\. ?|番号:? ?"
    r"|A\.?H\.? )$"
)
_IN_CODE_AFTER = re.compile(
    rf"[A-Za-z_×]| ?[cm]m| A\.?H\b|[,:][0-9]{{3}}(?![0-9])|(?!文[化政久禄明]){COUNTER}"
)


def find_dates(text: str) -> list[tuple[int, int]]:
    """The start and end of each date, in code points. A range is two dates.

    >>> find_dates("文久２年（1862）刊、同3秊癸亥序")
    [(0, 10), (12, 17)]
    """
    folded = fold(text)
    phrases = list(scan(folded))
    spans: list[tuple[int, int]] = []
    for index, phrase in enumerate(phrases):
        follows = bool(spans and _JOINS.fullmatch(folded, spans[-1][1], phrase.start))
        following = phrases[index + 1] if index + 1 < len(phrases) else None
        leads = bool(
            following and following.era and _JOINS.fullmatch(folded, phrase.end, following.start)
        )
        if index and _run_together(phrases[index - 1], phrase):
            start = phrases[index - 1].start
            if spans and spans[-1][1] > start:
                start = spans.pop()[0]
            spans.append((start, phrase.end))
        elif _is_date(folded, phrase, follows=follows, leads=leads):
            # The name of a dynasty is found by looking back, and may be in the date before.
            spans.append((max(phrase.start, spans[-1][1] if spans else 0), phrase.end))
    return spans


def _run_together(one: Phrase, other: Phrase) -> bool:
    """Whether they name one stretch of time, as 宝永正徳 or 幕末明治 does."""
    if one.end != other.start or not other.era or other.year is not None or other.cycle:
        return False
    if one.era and one.end - one.start == len(one.era):
        ends = [era.year_one for era in eras_by_name()[one.era] if era.country == "Japan"]
    else:
        ends = [one.years[1]] if one.years == PERIODS["幕末"] else []
    return any(0 <= era.year_one - end < 50 for era in eras_by_name()[other.era] for end in ends)


def _is_date(text: str, phrase: Phrase, *, follows: bool, leads: bool) -> bool:
    if phrase.continues:
        return follows
    if phrase.equivalent and (phrase.era or phrase.western or phrase.year or phrase.cycle):
        return True
    if phrase.western:
        return _is_western_date(text, phrase)
    if phrase.era:
        return _is_era_date(text, phrase, in_range=follows or leads)
    if phrase.years:
        return _is_period(text, phrase)
    if phrase.same:
        is_year = phrase.year is not None and _stands_apart(text, phrase)
        return phrase.counted or bool(phrase.cycle) or phrase.is_within_year or is_year
    if phrase.cycle:
        # Not the spice 丁子, nor the book 甲子夜話.
        is_alone = phrase.end - phrase.start == 2 and not phrase.counted
        return not is_alone or (is_in_cycle(phrase.cycle) and _stands_apart(text, phrase))
    if phrase.year is not None:
        return follows or phrase.is_within_year
    # A month's name alone is as often a word or part of a name.
    return phrase.month is not None and (
        bool(phrase.days)
        or bool(re.match(f"閏?(?:{NUMBER}|正)月", text[phrase.start : phrase.end]))
    )


def _is_western_date(text: str, phrase: Phrase) -> bool:
    assert phrase.years
    wording, year = text[phrase.start : phrase.end], phrase.years[0]
    if year >= 2100:
        return False
    if "紀" in wording or wording.startswith("西暦"):
        return True
    if "年" in wording:
        is_duration = "間" in wording or text.startswith(tuple("前忌祭余程来"), phrase.end)
        return year >= (1100 if is_duration else 500)
    return (
        year >= 1000
        and not _IN_CODE_BEFORE.search(text[max(0, phrase.start - 6) : phrase.start])
        and not _IN_CODE_AFTER.match(text, phrase.end)
    )


def _stands_apart(text: str, phrase: Phrase) -> bool:
    """Whether no word runs on from it, other than one for what happened then."""
    return not _KANJI.match(text, phrase.end) or bool(_ISSUED.match(text, phrase.end))


def _is_era_date(text: str, phrase: Phrase, *, in_range: bool) -> bool:
    eras = eras_by_name()[phrase.era]
    if phrase.counted or phrase.cycle:
        return True
    if not any(era.is_well_known for era in eras):
        return text[phrase.end - 1] in "0123456789" and _stands_apart(text, phrase)
    japanese = [era for era in eras if era.country == "Japan"]
    if phrase.year is not None:
        # 大同二郎 is a man, but 天保十二 a year.
        return (
            text[phrase.end - 1].isascii()
            or phrase.is_within_year
            or _stands_apart(text, phrase)
            or bool(japanese and japanese[0].year_one > 1550)
        )
    if phrase.marked or phrase.is_within_year:
        return True
    is_bracketed = text[phrase.start - 1 : phrase.start] + text[phrase.end : phrase.end + 1] == "[]"
    return bool(japanese) and (in_range or is_bracketed or bool(_ISSUED.match(text, phrase.end)))


def _is_period(text: str, phrase: Phrase) -> bool:
    wording = text[phrase.start : phrase.end]
    if wording.startswith("幕末"):
        return True
    if re.match("[隋唐宋元明清]", wording):
        # One character is too often part of another word.
        return (
            phrase.marked
            and wording[1] not in "中間比"
            and not (phrase.start and _KANJI.match(text, phrase.start - 1))
        )
    return "時代" in wording or (phrase.marked and not wording.endswith(("中", "間", "朝", "代")))
