"""Dates as Western catalogues write them, turned into phrases."""

import re
from collections.abc import Callable

from loaders.dates import words
from loaders.dates.phrases import Phrase

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"\b(?P<month>{'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b\.?"
_DAY = r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>[0-9]{3,4})"
_PART = words.any_of(part for part in words.PARTS if part.isascii())
_OF = rf"(?:\b(?P<part>{_PART})(?: of)?(?: the)?[- ])?"
_ORDINALS = words.numbered(
    """first / second / third / fourth / fifth / sixth / seventh / eighth / ninth / tenth /
    eleventh / twelfth / thirteenth / fourteenth / fifteenth / sixteenth / seventeenth /
    eighteenth / nineteenth / twentieth"""
)
_ORDINAL = rf"[0-9]{{1,2}}(?:st|nd|rd|th)|\b{words.any_of(_ORDINALS)}"
_BC = r" ?b\.?c\.?(?:e\.?)?(?![a-z])"
_MAYBE_WESTERN = re.compile("[a-z*?_]|[0-9]{3}|--")
#: A century's parts in a palaeographer's Latin: ineunte, medio, exeunte.
_LATIN_PARTS = {"in": "beginning", "med": "middle", "ex": "end"}
_ROMAN = {"m": 1000, "d": 500, "c": 100, "l": 50, "x": 10, "v": 5, "i": 1}
_ROMANISED_ERA = re.compile(
    r"\b(?:(?P<part>early|mid|late)[- ])?(?P<name>[a-z']{3,9})"
    r"(?: (?P<year>[0-9]{1,2}\b|gannen)(?:[- ]nen)?)?(?![a-z])"
)
_IN_KANJI = {"early": "前期", "mid": "中期", "late": "後期", "gannen": "元"}


def _day(match: re.Match[str], phrase: Phrase) -> None:
    month, day = match["month"], match.groupdict().get("day")
    phrase.years = (int(match["year"]),) * 2
    if month and month.isalpha():
        phrase.month = _MONTHS.index(month) + 1
    elif month and month.isdigit() and int(month):
        phrase.month = int(month)
    if day and day.isdigit() and int(day):
        phrase.days = (int(day),) * 2


def _either_order(match: re.Match[str], phrase: Phrase) -> None:
    """`26/1/1857` or `1/26/1857`. Where both orders are possible, only the year is sure."""
    phrase.years = (int(match["year"]),) * 2
    month, day = sorted((int(match["a"]), int(match["b"])))
    if day > 12 or day == month:
        phrase.month, phrase.days = month, (day, day)
    else:
        phrase.either_order = True


def _unknown_digits(match: re.Match[str], phrase: Phrase) -> None:
    scale = 10 ** len(match["unknown"][: 4 - len(match["known"])])
    phrase.years = (int(match["known"]) * scale, (int(match["known"]) + 1) * scale - 1)


def _decade(match: re.Match[str], phrase: Phrase) -> None:
    first = int(match["year"])
    phrase.years = (first, first + (9 if first % 100 else 99))


def _century(match: re.Match[str], phrase: Phrase) -> None:
    nth = match["nth"]
    last = 100 * (int(nth[:-2]) if nth[0].isdigit() else _ORDINALS.get(nth) or _roman(nth))
    is_bc = re.search(_BC, match.string[match.end() :])
    phrase.years = (1 - last, 100 - last) if is_bc else (last - 99, last)


def _short_range(match: re.Match[str], phrase: Phrase) -> None:
    first, ending = match["year"], match["ending"]
    last = int(first[: -len(ending)] + ending)
    if last <= int(first):
        last += 10 ** len(ending)  # 1895-13
    phrase.years = (int(first), last)


def _before_christ(match: re.Match[str], phrase: Phrase) -> None:
    phrase.years = (1 - int(match["year"]),) * 2


def _roman_year(match: re.Match[str], phrase: Phrase) -> None:
    phrase.years = (_roman(match[0]),) * 2


def _roman(numeral: str) -> int:
    values = [_ROMAN[letter] for letter in numeral if letter in _ROMAN]
    return sum(-a if a < b else a for a, b in zip(values, [*values[1:], 0], strict=True))


_FORMS: list[tuple[re.Pattern[str], Callable[[re.Match[str], Phrase], None]]] = [
    (re.compile(rf"(?<![0-9])(?:{pattern})(?![0-9])"), action)
    for pattern, action in (
        (
            r"(?P<year>[0-9]{4})-(?P<month>[0-9]{1,2})-(?P<day>[0-9]{1,2})(?:[t ][0-9:.]{5,}\S*)?",
            _day,
        ),
        (r"(?P<year>[0-9]{4})-(?P<month>0[1-9]|1[0-2])", _day),
        (r"^(?P<year>[0-9]{4})(?P<month>[01][0-9]|\*\*)(?P<day>[0-3][0-9]|\*\*)?$", _day),
        (r"^(?P<year>[0-9]{4})(?P<month>)\.0$", _day),
        (
            r"(?<![0-9][./])(?P<a>[0-9]{1,2})[./-](?P<b>[0-9]{1,2})[./-](?P<year>[0-9]{4})",
            _either_order,
        ),
        (r"^(?P<month>0?[1-9]|1[0-2])[./-](?P<year>[0-9]{4})$", _day),
        (rf"{_DAY}[ -](?:of )?{_MONTH},?[ -]{_YEAR}", _day),
        (rf"{_MONTH}[ -](?:{_DAY},? )?{_YEAR}", _day),
        (rf"{_YEAR},? {_MONTH}(?: {_DAY})?", _day),
        (rf"(?P<nth>{_ORDINAL})[- ]c(?:entury|ent\.|\.)[,(] ?\(?(?P<part>{_PART})\b", _century),
        (rf"{_OF}(?P<nth>{_ORDINAL})(?=.*\bc(?:ent|\b))", _century),
        (r"\b(?:s|saec|sec)\.? ?(?P<nth>[xvi]{1,5}?) ?(?P<part>in|med|ex)\b", _century),
        (r"\b(?:s|saec|sec)\.? ?(?P<nth>[xvi]{1,5})\b", _century),
        (r"(?<=\0[/-])(?P<nth>[xvi]{1,5})\b", _century),  # s. XIV/XV
        (rf"{_OF}(?P<year>[0-9]{{3}}0)'?s\b", _decade),
        (rf"(?P<year>[0-9]{{1,4}})(?=(?:-[0-9]{{1,4}})?{_BC})", _before_christ),
        (r"(?P<known>[0-9]{1,2})(?P<unknown>-{2,3}|[ux_]{2,3}\b|\?\?|\*{2,})", _unknown_digits),
        (r"(?P<known>1[0-9]{2}|20[0-9])(?P<unknown>-(?! ?\[?[0-9])|[ux_]\b|\*+)", _unknown_digits),
        (r"(?P<year>[0-9]{4})[-~](?P<ending>[0-9]{1,2})(?![./][0-9]|月)", _short_range),
        (r"(?P<year>[0-9]{4})/(?P<ending>1[3-9]|[2-9][0-9])(?![./][0-9])", _short_range),
        (r"^\W*m[. ]*[dc][dclxvi. ]{1,24}\W*$", _roman_year),
    )
]


def take_western(text: str) -> tuple[list[Phrase], str]:
    """The Western forms in folded, lower-case `text`, and the text with those blanked out."""
    phrases: list[Phrase] = []
    if not _MAYBE_WESTERN.search(text):
        return phrases, text
    for pattern, action in _FORMS:
        for match in pattern.finditer(text):
            phrase = Phrase(match.start(), match.end(), western=True)
            action(match, phrase)
            part = match.groupdict().get("part") or ""
            phrase.part = words.PARTS.get(_LATIN_PARTS.get(part, part))
            phrases.append(phrase)
            text = text[: phrase.start] + "\0" * len(match[0]) + text[phrase.end :]
    return phrases, text


def in_kanji(text: str) -> str:
    """`text` with `tenpo 2` as `天保2`."""

    def replace(match: re.Match[str]) -> str:
        name, rest = match["name"].replace("'", ""), match["year"] or match["part"] or ""
        era = words.ROMANISED_ERAS.get(name)
        return era + _IN_KANJI.get(rest, rest) if era else match[0]

    return _ROMANISED_ERA.sub(replace, text)
