"""Reads a whole cell or phrase as one date."""

import math
import re
from dataclasses import replace
from functools import lru_cache

from loaders.dates.abbreviations import spelt_out
from loaders.dates.days import day_number, gregorian_years
from loaders.dates.eras import eras_by_name
from loaders.dates.grammar import COUNTER, KANJI
from loaders.dates.notations import as_edtf, doubt_of_range
from loaders.dates.phrases import Phrase
from loaders.dates.ranges import envelope, same_time
from loaders.dates.remainder import with_remainder
from loaders.dates.resolution import resolve
from loaders.dates.scanner import scan
from loaders.dates.value import IMPOSSIBLE, PARTLY_READ, UNREAD, Date, DateWarning, Qualifier
from loaders.dates.western import in_kanji, take_western
from loaders.dates.words import NUMBER, fold, number

_LONGEST = 500
_FIRST_FISCAL_YEAR = 1886
_UNKNOWN = re.compile(
    r"不明|不詳|未詳|不記|なし|無し|無刊記|欠|^[\W_]*$"
    r"|unknown|undated|not identified|no date|\b[ns]\. ?[da]\b"
)
_INVISIBLE = re.compile("[\u200b-\u200f\ufeff\ufe00-\ufe0f\U000e0100-\U000e01ef]")
# Brackets round a piece of a date, as in 寛政[3]年, and marks of doubt within one.
_SUPPLIED_PIECE = re.compile(r"\[([^\[\]0-9]{1,4}|[0-9]{1,2}[年月日]?)\]")
_DOUBT = re.compile(
    r"\?|(?<![ぁ-んァ-ヶ])[かカヵ力歟](?![ぁ-んァ-ヶ一-鿿])|推定|probabl|possibl|perhaps"
)
_DOUBT_WITHIN = re.compile(r"\(?[?カヵ]\)?(?=[年月]|[0-9一二三四五六七八九十]+[年月])")
_CIRCA = re.compile(
    r"頃|ごろ|ころ|前後|約|\bca\b|\bca?\.? ?(?=\[?[0-9])(?<!\bc(?=1[89]|20))"
    r"|circa|approx|about|around|\bum\b|\bvers\b"
)
# Years of the Hijra are not converted, and must not pass for Western ones.
_HIJRI = re.compile(
    r"\ba\.? ?h\.? ?[0-9][0-9-]*|(?:[0-9][0-9-]*|\S+[- ]century) ?(?:a\.? ?h|h|hijr[ia])\b\.?"
)
_RUNS_ON = re.compile(f"(?![刊写版板序跋以]){KANJI}")
_SEPARATES = re.compile(r"[-~^,、;/|]|から|より|至|\b(?:to|and|or)\b")
_CORRECTS = re.compile(r"[ .]*(?:\[|\(?i\. ?e\.)[ a-z.,]*")
_NOT_BEFORE = re.compile(r"\b(?:not before|(?<!not )after|post|since|nach|apr[eè]s)\W*(?:ca\W*)?$")
_NOT_AFTER = re.compile(
    r"(?:\b(?:not after|(?<!not )before|ante|until|by|vor|avant)\W*(?:ca\W*)?|^\W*[-~])$"
)
_ONWARDS = re.compile(
    r"[\])?]*(?:以[降後来]|之?後(?![序跋刷印摺修補])|[-~] ?(?:[\])(.]|$)|(?:より|から)$"
    r"| (?:or (?:later|after)|onwards?)\b)"
)
_UP_TO = re.compile(r"[\])?]*(?:以前|より前|まで|迄| or (?:earlier|before)\b)")
_FOR_YEARS = re.compile(f"(?:から|より|[,、 (])*({NUMBER}) ?[ヶケかカ箇]?年間")
_RANGE_SIGN = re.compile(r"[ \[\]?]*(?:[-~]|から|より|至|to)[ \[\]?]*")


def read_date(text: str, *, after: Date | None = None, hint: str | None = None) -> Date:
    """What `text` says as a date. It never raises: see `Date.resolved` and `Date.warnings`.

    `after` is the date that 同年 or a year without an era refers to. `hint` is a country, a
    language tag or a dynasty, and decides between eras of one name; or it is `EDTF`.

    >>> date = read_date("安政四年閏五月")
    >>> date.year, date.earliest, date.latest
    (1857, '1857-06-22', '1857-07-20')
    """
    date = _read(text, None, hint)
    # Most dates need no context, and the cache serves them far better without it.
    return _read(text, after, hint) if after and not date.eras and _may_refer(date) else date


def _may_refer(date: Date) -> bool:
    return not date.resolved or date.wording.startswith(("同", "仝"))


@lru_cache(maxsize=1 << 14)
def _read(text: str, after: Date | None, hint: str | None) -> Date:
    wording = " ".join(text.split())
    if len(wording) > _LONGEST:
        return Date(wording, warnings=(DateWarning(UNREAD, f"over {_LONGEST} characters"),))
    if edtf := as_edtf(wording, hint):
        return edtf
    marked = in_kanji(spelt_out(fold(_INVISIBLE.sub("", wording))).lower())
    plain = _DOUBT_WITHIN.sub("", _SUPPLIED_PIECE.sub(r"\1", marked))
    plain = _HIJRI.sub("", plain) if "h" in plain else plain
    phrases = _phrases(plain)
    date = _combine(plain, phrases, wording, after, hint) if phrases else Date(wording)
    if date.resolved:
        date = date._replace(qualifiers=_qualifiers(marked, plain, phrases[0]))
        return doubt_of_range(date, hint)
    if date.warnings or _UNKNOWN.search(marked):
        return date
    return date._replace(warnings=(DateWarning(UNREAD, wording),))


def _phrases(text: str) -> list[Phrase]:
    phrases, rest = take_western(text)
    phrases += (phrase for phrase in scan(rest) if _is_meant(rest, phrase))
    phrases.sort(key=lambda phrase: phrase.start)
    # Beside a year, a bare 江戸 is a place and 文化 a word, unless a bracket or dash ties it in.
    if any(phrase.western or phrase.year for phrase in phrases):
        return [each for each in phrases if not _is_bare(each) or _is_tied(text, each)]
    return phrases


def _is_bare(phrase: Phrase) -> bool:
    return not (
        phrase.western
        or phrase.marked
        or phrase.year is not None
        or phrase.cycle
        or phrase.is_within_year
        or phrase.equivalent
        or phrase.same
    )


def _is_tied(text: str, phrase: Phrase) -> bool:
    around = text[: phrase.start][-1:] + text[phrase.end :][:1]
    return "-" in around or "~" in around or bool(phrase.era and around in ("()", "[]"))


def _is_meant(text: str, phrase: Phrase) -> bool:
    if phrase.western:
        assert phrase.years
        is_code = text[: phrase.start][-1:].isdigit() or re.match(
            rf"{COUNTER}| ?[cm]m", text[phrase.end :]
        )
        return phrase.years[0] < 2100 and (phrase.counted or phrase.marked or not is_code)
    is_dynasty = phrase.years and phrase.end - phrase.start < 3
    return _is_a_word(text, phrase) if _is_bare(phrase) or is_dynasty else True


def _is_a_word(text: str, phrase: Phrase) -> bool:
    """A name with no year must stand on its own, or beside another such, as in 幕末明治."""
    before, rest, eras = text[: phrase.start], text[phrase.end :], eras_by_name()
    if phrase.era and not any(era.is_well_known for era in eras[phrase.era]):
        return not before and not rest
    if phrase.marked:
        return not before.endswith("不")
    follows_name = before[-2:] in eras or before.endswith("幕末")
    is_inside = re.fullmatch(KANJI, before[-1:]) and not follows_name
    return not is_inside and (not _RUNS_ON.match(rest) or rest[:2] in eras)


def _combine(
    text: str, phrases: list[Phrase], wording: str, after: Date | None, hint: str | None
) -> Date:
    """The time that all the phrases cover, with the two reckonings checked against each other."""
    eastern: list[Date] = []
    western: list[Date] = []
    read: list[Phrase] = []
    equated = is_reversed = False
    for previous, phrase in zip([None, *phrases], phrases, strict=False):
        gap = text[previous.end : phrase.start] if previous else ""
        if previous and previous.western != phrase.western:
            equated = equated or not _SEPARATES.search(gap) or "(" in gap
        elif previous and phrase.western and _CORRECTS.fullmatch(gap):
            western.pop()  # 1215 [1800]
        date = _with_equivalent(text, phrase, wording, after, hint)
        if date.resolved or date.warnings:
            if after and read and read[-1] is previous and _RANGE_SIGN.fullmatch(gap):
                is_reversed = is_reversed or (after.first or 0) > (date.last or math.inf)
            whole = _opened(
                _fiscal(date) if text.startswith("度", phrase.end) else date, text, phrase, phrases
            )
            if date.year is not None and (years := _FOR_YEARS.match(text, phrase.end)):
                whole, phrase = _lasting(date, number(years[1])), replace(phrase, end=years.end())
            (western if phrase.western else eastern).append(whole)
            read.append(phrase)
            after = date
    if is_reversed:
        warning = DateWarning(IMPOSSIBLE, f"{wording}: it ends before it begins")
        return Date(wording, warnings=(warning,))
    if equated and eastern and western:
        date = same_time(envelope(eastern), envelope(western))
    else:
        date = envelope(eastern + western) if eastern or western else Date(wording)
    date = date._replace(wording=wording)
    return with_remainder(date, text, read) if date.resolved else date


def _fiscal(date: Date) -> Date:
    """Japan's 年度 has begun in April since 1886."""
    if date.unit != "year" or date.year is None or date.year < _FIRST_FISCAL_YEAR:
        return date
    first, last = day_number(date.year, 4, 1), day_number(date.year + 1, 3, 31)
    return date._replace(first=first, last=last, unit=None)


def _lasting(start: Date, years: int) -> Date:
    """To the end of the last year that the duration can reach."""
    assert start.year is not None
    last = gregorian_years(start.year, start.year + years).last
    return start._replace(year=None, last=last, unit=None)


def _with_equivalent(
    text: str, phrase: Phrase, wording: str, after: Date | None, hint: str | None
) -> Date:
    if not phrase.equivalent:
        return resolve(phrase, wording, after, hint)
    eastern, western = sorted((phrase, phrase.equivalent), key=lambda each: each.western)
    date = resolve(eastern, wording, after, hint)
    # A word before a year is an era that is not known, as in 安致4年(1857).
    has_era = eastern.year and re.fullmatch(KANJI, text[: eastern.start][-1:])
    if (has_era or eastern.is_within_year) and not date.resolved and not date.warnings:
        date = date._replace(
            warnings=(DateWarning(PARTLY_READ, f"{wording}: only the Western year"),)
        )
    return same_time(date, resolve(western, wording, None, None))


def _opened(date: Date, text: str, phrase: Phrase, phrases: list[Phrase]) -> Date:
    """`date` without the end that 以降, "before" or a trailing dash takes away."""
    before = text[: phrase.start]
    is_range_end = phrase is not phrases[0] and phrases[0].western == phrase.western
    if _NOT_BEFORE.search(before) or _ONWARDS.match(text, phrase.end):
        return date._replace(year=None, last=None, unit=None)
    if not is_range_end and (_NOT_AFTER.search(before) or _UP_TO.match(text, phrase.end)):
        return date._replace(year=None, first=None, unit=None)
    return date


def _qualifiers(marked: str, plain: str, first: Phrase) -> frozenset[Qualifier]:
    before, own = plain[: first.start], plain[first.start : first.end]
    found = {
        Qualifier.DOUBTFUL: _DOUBT.search(marked.replace("??", "")) or _DOUBT_WITHIN.search(marked),
        Qualifier.APPROXIMATE: _CIRCA.search(marked),
        Qualifier.SUPPLIED: before.count("[") > before.count("]")
        or "]" in plain.partition("[")[0]  # MARC opened the bracket in an earlier subfield.
        or any(piece in own for piece in _SUPPLIED_PIECE.findall(marked)),
    }
    return frozenset(qualifier for qualifier, present in found.items() if present)
