"""A number or date as a spreadsheet's format shows it (ECMA-376, part 1, 18.8.30 and 18.8.31)."""

import datetime
import operator
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

#: Formats that a workbook names only by number, as Japanese Excel shows them. openpyxl has none.
EAST_ASIAN_FORMATS = {
    **dict.fromkeys((27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58), "yyyy-mm-dd"),
    32: 'h"時"mm"分"',
    33: 'h"時"mm"分"ss"秒"',
    **dict.fromkeys((34, 52, 55), 'yyyy"年"m"月"'),
    **dict.fromkeys((35, 53, 56), 'm"月"d"日"'),
}

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|[\\!](?P<escaped>.)|_(?P<gap>.)|\*.|\[\$(?P<currency>[^\]-]*)[^\]]*\]'
    r"|\[(?P<sign>[<>]=?|<>|=)(?P<bound>-?[0-9]+(?:\.[0-9]+)?)\]|\[[^\]]*\]"
    r"|(?P<code>general|g/標準|e[+-]|am/pm|a/p|y+|m+|d+|h+|s+|g+|e+|a{3,4}|[0#?.,%/@;])|(?P<plain>.)",
    re.IGNORECASE | re.DOTALL,
)
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_ERAS = (
    (datetime.date(2019, 5, 1), ("R", "令", "令和")),
    (datetime.date(1989, 1, 8), ("H", "平", "平成")),
    (datetime.date(1926, 12, 25), ("S", "昭", "昭和")),
    (datetime.date(1912, 7, 30), ("T", "大", "大正")),
    (datetime.date(1868, 1, 1), ("M", "明", "明治")),
)
# The `calendar` module's names would depend on the locale.
_MONTHS = (
    "January", "February", "March", "April", "May", "June",
    "July", "August", "September", "October", "November", "December",
)  # fmt: skip
_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_DIGITS = ("0", "#", "?")
_GENERAL = ("general", "g/標準", "@")
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)


class _Token(NamedTuple):
    #: In lower case. Empty for text that is shown as it is.
    code: str
    text: str


class _Section(NamedTuple):
    tokens: list[_Token]
    condition: list[tuple[str, float]]

    @property
    def codes(self) -> list[str]:
        return [token.code for token in self.tokens]


@lru_cache(maxsize=256)
def _sections(format_code: str) -> list[_Section]:
    sections = [_Section([], [])]
    for match in _TOKEN.finditer(format_code):
        code = (match["code"] or "").lower()
        if code == ";":
            sections.append(_Section([], []))
        elif match["sign"]:
            sections[-1].condition.append((match["sign"], float(match["bound"])))
        elif match["gap"]:
            sections[-1].tokens.append(_Token("", " "))
        elif text := "".join(
            filter(None, match.group("quoted", "escaped", "currency", "plain", "code"))
        ):
            sections[-1].tokens.append(_Token(code, text))
    return sections


@lru_cache(maxsize=256)
def is_date_format(format_code: str) -> bool:
    return any(re.fullmatch("[ymdhsge]+", code) for code in _sections(format_code)[0].codes)


def plain_number(number: float) -> str:
    return str(int(number)) if number % 1 == 0 else f"{number:.15g}"


def shown_text(text: str, format_code: str) -> str:
    sections = _sections(format_code)
    if len(sections) < 4 and "@" not in sections[-1].codes:
        return text
    return "".join(text if code == "@" else shown for code, shown in sections[-1].tokens)


def shown_number(number: float, format_code: str) -> str:
    section, sign = _section_for(number, _sections(format_code))
    tokens, codes, size = section.tokens, section.codes, abs(number)
    if any(code in _GENERAL for code in codes):
        return sign + "".join(plain_number(size) if code in _GENERAL else x for code, x in tokens)
    if "e+" in codes or "e-" in codes:
        # An identifier that Excel shows as 9.78E+12 is of no use without its digits.
        return plain_number(number)
    if "/" in codes and "?" in codes:
        return sign + _fraction(size, tokens)
    return sign + _decimal(size, tokens) if tokens else ""


def _section_for(number: float, sections: list[_Section]) -> tuple[_Section, str]:
    """The section, and a minus if it does not show the sign itself."""
    sign = "-" * (number < 0)
    sections = [each for each in sections[:3] if "@" not in each.codes] or sections[:1]
    if any(each.condition for each in sections):
        for section in sections:
            if all(_COMPARISONS[how](number, bound) for how, bound in section.condition):
                return section, sign
        return _sections("General")[0], sign
    if number < 0 and len(sections) > 1:
        return sections[1], ""
    return sections[2 if number == 0 and len(sections) > 2 else 0], sign


def _decimal(size: float, tokens: list[_Token]) -> str:
    codes = [token.code for token in tokens]
    places = [index for index, code in enumerate(codes) if code in _DIGITS]
    if not places:
        return "".join(token.text for token in tokens)
    point = codes.index(".") if "." in codes else len(codes)
    whole, fractional = [n for n in places if n < point], [n for n in places if n > point]
    commas = [n for n, code in enumerate(codes) if code == "," and n > places[0]]
    scale = 2 * codes.count("%") - 3 * sum(n > places[-1] for n in commas)
    value = _EXACT.quantize(
        Decimal(plain_number(size)).scaleb(scale, _EXACT), Decimal(1).scaleb(-len(fractional))
    )
    integer, _, decimals = f"{value:f}".partition(".")
    integer, decimals = integer.lstrip("0"), decimals.rstrip("0")

    shown = ["" if n in commas else token.text for n, token in enumerate(tokens)]
    for count, n in enumerate(fractional):
        shown[n] = decimals[count : count + 1] or "0" * (codes[n] == "0")
    # Digits fill their places from the right, and the first place takes all that are left.
    for count, n in enumerate(reversed(whole), 1):
        start = 0 if n == whole[0] else max(len(integer) - count, 0)
        shown[n] = integer[start : max(len(integer) - count + 1, 0)] or "0" * (codes[n] == "0")
    if not whole:
        shown[point] = f"{integer}."
    elif any(n < whole[-1] for n in commas):
        digits = "".join(shown[n] for n in whole)
        for n in whole:
            shown[n] = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", digits) if n == whole[-1] else ""
    return "".join(shown)


def _fraction(size: float, tokens: list[_Token]) -> str:
    before, _, after = "".join(token.text for token in tokens).partition("/")
    whole = int(size) if re.search(r"[0#?] +[0#?]", before) else 0
    if fixed := re.match("[1-9][0-9]*", after):
        above, below = round((size - whole) * int(fixed[0])), int(fixed[0])
    else:
        most = 10 ** max(after.count("?"), 1) - 1
        above, below = Fraction(size - whole).limit_denominator(most).as_integer_ratio()
    return f"{whole or ''} {above}/{below}".strip() if above else str(whole)


def shown_date(moment: datetime.datetime, format_code: str) -> str:
    """A whole date is given in ISO 8601, since 3/4/12 can be read in three ways."""
    tokens = _sections(format_code)[0].tokens
    codes = _with_minutes([token.code for token in tokens])
    units = {code[0] for code in codes if re.fullmatch("y+|e+|m+|dd?|h+", code)}
    has_year = not units.isdisjoint("ye")
    if has_year and "d" in units:
        return (
            moment.isoformat(" ").removesuffix(" 00:00:00") if "h" in units else str(moment.date())
        )
    if "yy" in codes or "y" in codes:
        return f"{moment.year}-{moment.month:02}" if "m" in units else str(moment.year)
    is_twelve_hour = "am/pm" in codes or "a/p" in codes
    return "".join(
        _part(moment, code, is_twelve_hour=is_twelve_hour) or token.text
        for code, token in zip(codes, tokens, strict=True)
    )


def _with_minutes(codes: list[str]) -> list[str]:
    """With `n` for each `m` that follows hours or leads seconds."""
    units = [(n, code[0]) for n, code in enumerate(codes) if re.fullmatch("[ymdhs]+", code)]
    marked = list(codes)
    for at, (n, unit) in enumerate(units):
        neighbours = units[at - 1][1] if at else "", units[at + 1][1] if units[at + 1 :] else ""
        if unit == "m" and (neighbours[0] == "h" or neighbours[1] == "s"):
            marked[n] = "n" * len(codes[n])
    return marked


def _part(moment: datetime.datetime, code: str, *, is_twelve_hour: bool) -> str:
    start, names = next((each for each in _ERAS if moment.date() >= each[0]), _ERAS[-1])
    numbers = {
        "y": moment.year,
        "e": moment.year - start.year + 1,
        "m": moment.month,
        "d": moment.day,
        "h": (moment.hour % 12 or 12) if is_twelve_hour else moment.hour,
        "n": moment.minute,
        "s": moment.second,
    }
    match code[:1], len(code):
        case "a", _ if "/" in code:
            return "AM" if moment.hour < 12 else "PM"
        case "a", length:
            return "月火水木金土日"[moment.weekday()] + "曜日" * (length > 3)
        case "g", length:
            return names[min(length, 3) - 1]
        case "m", length if length > 2:
            return _MONTHS[moment.month - 1][: 3 if length == 3 else None]
        case "d", length if length > 2:
            return _WEEKDAYS[moment.weekday()][: 3 if length == 3 else None]
        case unit, length if unit in numbers:
            return str(numbers[unit]).zfill(min(length, 2))
    return ""
