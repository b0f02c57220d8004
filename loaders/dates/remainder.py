"""What is left of a date's wording once its phrases are read, and whether that matters."""

import re
from collections.abc import Sequence

from loaders.dates.grammar import COUNTER, CYCLE
from loaders.dates.phrases import Phrase
from loaders.dates.value import PARTLY_READ, Date, DateWarning
from loaders.dates.words import NUMBER

_READ = "\0"
# Words that the reader heeds elsewhere, or that say what the date is the date of.
_KNOWN_WORDS = frozenset(
    """a about ad after and ante après approx approximately around avant b bc bce before between bis
    by c ca ce cent centuries century circa colophon copied copy copyright d date dated dates e
    dynasty earlier edition era et from i id impression in is issued later ming nach nen nian not of
    on onward onwards or p perhaps period possibly post postscript preface printed printing probably
    published qing reign reprint reprinted since that the to um until vers vor written year years
    """.split()  # noqa: SIM905
)
_WORD = re.compile(r"[a-zà-öø-ɏα-ωа-я]+|[가-힣]+")
_COUNT = re.compile(
    rf"(?:[0-9.×]+|{NUMBER}) ?(?:{COUNTER}|[版刷訂刻]|[cm]m\b)|[0-9]+(?::[0-9]{{2}})+"
)
_OF_TIME = re.compile(
    rf"[^\0\W0-9]{{0,2}}(?:[0-9][0-9.]*[年月日]?|(?:{NUMBER}|[元正])[年月日]|{CYCLE})"
    "|(?<=\0)(?:[〇一二三四五六七八九十廿卅]+(?![一-鿿])|(?:の|よりも)?[前後](?<!前後)(?![一-鿿]))|[閏旬]|[旧陰]暦|旧(?=\0)"
)
_RANGE_SIGN = "(?:[-~/]|から|より|至|to|and|or)"
_OTHER_CALENDAR = re.compile(
    r"sam[vw]at|\b[sś]aka\b|vikram|anno mundi|\b(?:a\.? ?m|b\.? ?e|v\.? ?s|n\.? ?s)\.? ?\0"
    "|仏[暦紀滅]|佛[暦紀滅]"
)


def with_remainder(date: Date, text: str, phrases: Sequence[Phrase]) -> Date:
    """`date` with a warning if part of `text` is unread, and no days if that may change them.

    `phrases` are those that gave the date. A name or an action beside it is no part of a date.
    """
    rest = text
    for phrase in phrases:
        rest = f"{rest[: phrase.start]}{_READ * (phrase.end - phrase.start)}{rest[phrase.end :]}"
    if not rest.strip(f"{_READ}[]()?.,-~ 刊写序跋"):
        return date
    rest = _COUNT.sub(" ", rest)
    numbers = [match[0] for match in _OF_TIME.finditer(rest)]
    words = [word for word in _WORD.findall(rest) if word not in _KNOWN_WORDS]
    other = _OTHER_CALENDAR.search(rest)
    if not (unread := numbers + words or ([other[0].strip(_READ)] if other else [])):
        return date
    detail = f"{date.wording}: not {', '.join(dict.fromkeys(unread))}"
    warnings = (*date.warnings, DateWarning(PARTLY_READ, detail))
    has_year = any(each.western or each.year or each.cycle or each.equivalent for each in phrases)
    is_range_end = any(_is_range_end(rest, each) for each in numbers)
    if other or is_range_end or (numbers and not has_year):
        return Date(date.wording, warnings=warnings)
    return date._replace(warnings=warnings)


def _is_range_end(rest: str, unread: str) -> bool:
    joint, escaped = rf"[ \[\]?]*{_RANGE_SIGN}[ \[\]?]*", re.escape(unread)
    return bool(re.search(f"\0{joint}{escaped}|{escaped}{joint}\0", rest))
