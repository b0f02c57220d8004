"""The dates that headings give after a name: `1630-1714`, `551-479 B.C.`, `active 15th century`."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from loaders.dates import Date, read_date

_LONGEST = 70
_LONGEST_LIFE = 125

_ERA = r"(?: ?(?:B\.? ?C\.?(?: ?E\.?)?|A\.? ?D\.?|C\.? ?E\.?))"
_BEFORE_CHRIST = re.compile(r"B\.? ?C\.?(?: ?E\.?)?|(?:紀元)?前")
_ONE_YEAR = rf"(?:B\.? ?C\.? ?|(?:紀元)?前)?\d{{1,4}}年?{_ERA}?"
_YEAR = rf"(?:(?:approximately|circa|ca?\.?) ?|約)?{_ONE_YEAR}(?: or {_ONE_YEAR})?(?:\?|頃)?"
_SPAN = re.compile(rf"(?:d\. ?)?(?:({_YEAR})|\?)? ?[-‐–~〜] ?(?:({_YEAR})|\?)?")
_BORN = re.compile(rf"(?:b\.|born) ?({_YEAR})|({_YEAR})生")
_DIED = re.compile(rf"(?:d\.|died) ?({_YEAR})|({_YEAR})[没歿卒]")
_ACTIVE = re.compile(r"(?:active|fl\.?|flourished) (.+)")
_PERIOD = re.compile(r"\d.*(?:cent\b.*|century.*|世紀.*)|.{2,4}(?:時代.{0,2}|[初前中後末]期)")
_MAY_BE_DATED = re.compile(r"\d|時代|[初前中後末]期").search
_BEFORE_LIFE = re.compile(r"[, ]*\(|[,，] ?| ")


class Life(NamedTuple):
    birth: Date | None = None
    death: Date | None = None
    floruit: Date | None = None


@lru_cache(maxsize=1 << 12)
def read_life(wording: str) -> Life | None:
    """None unless all of the wording is read, and gives a life that can have been lived."""
    if len(wording) > _LONGEST:
        return None
    text = unicodedata.normalize("NFKC", wording).strip(" ,;")
    text = re.sub(r"(?<=[\d?-])\.$", "", text)
    if match := _SPAN.fullmatch(text):
        return _span(match[1], match[2])
    if match := _BORN.fullmatch(text):
        return _span(match[1] or match[2], None)
    if match := _DIED.fullmatch(text):
        return _span(None, match[1] or match[2])
    if (match := _ACTIVE.fullmatch(text)) or _PERIOD.fullmatch(text):
        date = read_date(match[1] if match else text)
        return Life(floruit=date) if date.resolved and not date.warnings else None
    return None


def _span(first: str | None, last: str | None) -> Life | None:
    # In 551-479 B.C., the era is that of both.
    is_early = bool(last and _BEFORE_CHRIST.search(last))
    birth, death = _year(first, is_early=is_early), _year(last, is_early=False)
    if not (birth or death) or any(each and not each.resolved for each in (birth, death)):
        return None
    if birth and death and birth.first and death.last:
        years = (death.last - birth.first) / 365
        if not 0 <= years <= _LONGEST_LIFE:
            return None
    return Life(birth, death)


def _year(wording: str | None, *, is_early: bool) -> Date | None:
    if not wording:
        return None
    years = re.findall(r"\d+", wording)
    if is_early or _BEFORE_CHRIST.search(wording):
        text = f"{years[0]} B.C." if len(years) == 1 else f"{years[0]}-{years[1]} B.C."
    else:
        text = " or ".join(year if len(year) > 2 else year.zfill(4) for year in years)
    lead = "ca. " if re.match("app|c|約", wording) or wording.endswith("頃") else ""
    return read_date(lead + text + "?" * wording.endswith("?"))


def without_life(heading: str) -> tuple[str, str]:
    """`Smith, John` and `1701-1770`, whether a comma, a space or parentheses divide them."""
    if _MAY_BE_DATED(heading):
        for gap in _BEFORE_LIFE.finditer(heading, max(1, len(heading) - _LONGEST)):
            life = heading[gap.end() :].rstrip(" .,)")
            # Without a comma, small numbers are more likely those of volumes.
            is_plain = "," in gap[0] or not re.fullmatch(r"\d{0,2}-\d{0,2}", life)
            if is_plain and read_life(life):
                return heading[: gap.start()], life
    return heading, ""
