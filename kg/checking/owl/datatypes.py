"""What literals mean: whether they are well formed, equal, or within a data range.

The store rewrites `"3"^^xsd:byte` as an integer, so everything here goes by value.
"""

import base64
import calendar
import math
import operator
import re
import struct
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from kg.checking.owl.model import Expr
from ontology.namespaces import owl, rdf, rdfs, xsd
from ontology.nodes import Node, datatype_of, language_of, value_of

INTEGERS: dict[Node, tuple[float, float]] = {
    xsd.integer: (-math.inf, math.inf),
    xsd.nonNegativeInteger: (0, math.inf),
    xsd.positiveInteger: (1, math.inf),
    xsd.nonPositiveInteger: (-math.inf, 0),
    xsd.negativeInteger: (-math.inf, -1),
}
for _name, _bits in (("Long", 64), ("Int", 32), ("Short", 16), ("Byte", 8)):
    INTEGERS[xsd[_name.lower()]] = (-(2 ** (_bits - 1)), 2 ** (_bits - 1) - 1)
    INTEGERS[xsd[f"unsigned{_name}"]] = (0, 2**_bits - 1)

_NAME_START = r"A-Za-z_\u00c0-\U000effff"
_STRINGS = {
    xsd.string: r"(?s).*",
    xsd.normalizedString: r"[^\t\n\r]*",
    xsd.token: r"(?:[^\t\n\r ]+(?: [^\t\n\r ]+)*)?",
    xsd.language: r"[A-Za-z]{1,8}(?:-[A-Za-z0-9]{1,8})*",
    xsd.NMTOKEN: rf"[{_NAME_START}:0-9.\u00b7-]+",
    xsd.Name: rf"[{_NAME_START}:][{_NAME_START}:0-9.\u00b7-]*",
    xsd.NCName: rf"[{_NAME_START}][{_NAME_START}0-9.\u00b7-]*",
}

_DECIMAL = r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)"
_FLOAT = rf"{_DECIMAL}(?:[eE][+-]?[0-9]+)?|[+-]?INF|NaN"
_YEAR = r"(?P<year>-?(?:[1-9][0-9]{4,11}|[0-9]{4}))"
_MONTH = r"(?P<month>0[1-9]|1[0-2])"
_DAY = r"(?P<day>0[1-9]|[12][0-9]|3[01])"
_TIME = r"(?:(?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:\.[0-9]+)?|24:00:00(?:\.0+)?)"
_ZONE = r"(?:Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))"
_YEARS_MONTHS = r"(?:[0-9]+Y)?(?:[0-9]+M)?"
_DAYS_TIME = r"(?:[0-9]+D)?(?:T(?=.)(?:[0-9]+H)?(?:[0-9]+M)?(?:[0-9]+(?:\.[0-9]+)?S)?)?"

# XML Schema has these and OWL 2 has not.
_CALENDAR = {
    xsd.date: rf"{_YEAR}-{_MONTH}-{_DAY}{_ZONE}?",
    xsd.gYear: rf"{_YEAR}{_ZONE}?",
    xsd.gYearMonth: rf"{_YEAR}-{_MONTH}{_ZONE}?",
    xsd.gMonthDay: rf"--{_MONTH}-{_DAY}{_ZONE}?",
    xsd.gMonth: rf"--{_MONTH}{_ZONE}?",
    xsd.gDay: rf"---{_DAY}{_ZONE}?",
    xsd.time: rf"{_TIME}{_ZONE}?",
    xsd.duration: rf"-?P(?=.){_YEARS_MONTHS}{_DAYS_TIME}",
    xsd.yearMonthDuration: rf"-?P(?=.){_YEARS_MONTHS}",
    xsd.dayTimeDuration: rf"-?P(?=.){_DAYS_TIME}",
}
_FORMS = {
    datatype: re.compile(form)
    for datatype, form in {
        **dict.fromkeys(INTEGERS, r"[+-]?[0-9]+"),
        **_STRINGS,
        **_CALENDAR,
        xsd.decimal: _DECIMAL,
        owl.rational: r"[+-]?[0-9]+/0*[1-9][0-9]*",
        owl.real: r"(?!)",
        xsd.float: _FLOAT,
        xsd.double: _FLOAT,
        xsd.boolean: r"true|false|1|0",
        xsd.dateTime: rf"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{_ZONE}?",
        xsd.dateTimeStamp: rf"{_YEAR}-{_MONTH}-{_DAY}T{_TIME}{_ZONE}",
        xsd.hexBinary: r"(?:[0-9A-Fa-f]{2})*",
        xsd.base64Binary: r"[A-Za-z0-9+/=\s]*",
        xsd.anyURI: r"(?s).*",
        rdf.PlainLiteral: r"(?s).*@[A-Za-z0-9-]*",
        rdf.XMLLiteral: r"(?s).*",
    }.items()
}
#: The datatypes whose values are known here.
KNOWN = frozenset((*_FORMS, rdfs.Literal, rdf.langString))
#: The reasoner can only tell their values apart. It takes base64 for hexadecimal.
OPAQUE = frozenset((*_CALENDAR, xsd.base64Binary))

_SPACES = {
    **dict.fromkeys((*INTEGERS, xsd.decimal, owl.rational), owl.real),
    **dict.fromkeys((*_STRINGS, rdf.langString), rdf.PlainLiteral),
    **dict.fromkeys((xsd.yearMonthDuration, xsd.dayTimeDuration), xsd.duration),
    xsd.dateTimeStamp: xsd.dateTime,
}
_BOUNDS: dict[Node, Callable[[Any, Any], bool]] = {
    xsd.minInclusive: operator.ge,
    xsd.minExclusive: operator.gt,
    xsd.maxInclusive: operator.le,
    xsd.maxExclusive: operator.lt,
}
_LENGTHS: dict[Node, Callable[[Any, Any], bool]] = {
    xsd.length: operator.eq,
    xsd.minLength: operator.ge,
    xsd.maxLength: operator.le,
}
FACETS = frozenset((*_BOUNDS, *_LENGTHS, xsd.pattern, rdf.langRange))


class Value(NamedTuple):
    """Values of different spaces are never equal."""

    space: Node
    #: None where two spellings may be one value, and only the reasoner can tell.
    key: Hashable


def space_of(datatype: Node) -> Node:
    return _SPACES.get(datatype, datatype)


def value(literal: Node) -> Value | None:
    """None if the literal is ill-formed. One of an unknown datatype is taken as it is spelt."""
    text, datatype = value_of(literal), datatype_of(literal)
    if datatype is None:
        return Value(rdf.PlainLiteral, (text, language_of(literal) or ""))
    if datatype == xsd.integer and text.isascii() and text.isdecimal() and len(text) < 20:
        # Millions of offsets come this way.
        return Value(owl.real, int(text))
    if datatype not in _FORMS:
        return Value(datatype, text)
    space = space_of(datatype)
    match = _FORMS[datatype].fullmatch(text if space == rdf.PlainLiteral else text.strip(" \t\n\r"))
    if not match or not _day_exists(match.groupdict()):
        return None
    try:
        key = _key(match[0], datatype, space)
    except ValueError:
        return None
    found = Value(space, key)
    return found if datatype not in INTEGERS or _is_of(found, datatype) else None


def _day_exists(parts: dict[str, str]) -> bool:
    if "day" not in parts or "month" not in parts:
        return True
    # Leap years repeat every four centuries, and `calendar` knows no year before 1.
    year = 2000 + int(parts.get("year", 0)) % 400
    return int(parts["day"]) <= calendar.monthrange(year, int(parts["month"]))[1]


def _key(text: str, datatype: Node, space: Node) -> Hashable:
    if space == owl.real:
        return Fraction(text if datatype == owl.rational else Decimal(text))
    if space == rdf.PlainLiteral:
        words, _, language = text.rpartition("@") if datatype == space else (text, "", "")
        return words, language.lower()
    if space in (xsd.float, xsd.double):
        # By its bits: OWL tells 0 from -0, and takes NaN to equal itself.
        return struct.pack("f" if space == xsd.float else "d", float(text))
    if space == xsd.boolean:
        return text in ("true", "1")
    if space == xsd.base64Binary:
        return base64.b64decode("".join(text.split()), validate=True)
    if space == xsd.hexBinary:
        return text.lower()
    return None if space == rdf.XMLLiteral else text


def differ(one: Value, other: Value) -> bool:
    """Whether the values are certainly not the same."""
    return one.space != other.space or (None not in (one.key, other.key) and one != other)


def is_decidable(data_range: Expr) -> bool:
    """Whether `within` can answer for every value."""
    for part in data_range.parts():
        if part.kind == "Datatype" and part.node not in KNOWN:
            return False
        if part.kind == "Literal" and not _has_one_key(value(part.args[0])):
            return False
        if part.kind == "DatatypeRestriction":
            space = space_of(part.args[0].node)
            known = {owl.real: _BOUNDS, rdf.PlainLiteral: _LENGTHS}.get(space, {})
            if any(facet.args[0] not in known for facet in part.args[1]):
                return False
    return True


def _has_one_key(found: Value | None) -> bool:
    """A time's key is its spelling, and the store has respelt those in axioms: `+00:00` as `Z`."""
    return bool(found and found.space not in (*_CALENDAR, xsd.dateTime, rdf.XMLLiteral))


def within(found: Value, data_range: Expr) -> bool:
    """Whether the value lies in a data range that `is_decidable`."""
    first = data_range.args[0]
    match data_range.kind:
        case "Datatype":
            return _is_of(found, first)
        case "DataOneOf":
            return any(found == value(each.node) for each in first)
        case "DataUnionOf":
            return any(within(found, each) for each in first)
        case "DataIntersectionOf":
            return all(within(found, each) for each in first)
        case "DataComplementOf":
            return not within(found, first)
    return within(found, first) and all(_meets(found, *facet.args) for facet in data_range.args[1])


def _is_of(found: Value, datatype: Node) -> bool:
    key: Any = found.key
    if found.space != space_of(datatype):
        return datatype == rdfs.Literal
    if datatype in INTEGERS:
        return bool(key.denominator == 1 and INTEGERS[datatype][0] <= key <= INTEGERS[datatype][1])
    if datatype == xsd.decimal:
        return not pow(10, key.denominator.bit_length(), key.denominator)
    if datatype in _STRINGS:
        return not key[1] and bool(_FORMS[datatype].fullmatch(key[0]))
    if datatype == rdf.langString:
        return bool(key[1])
    if found.space in (xsd.dateTime, xsd.duration):
        return bool(_FORMS[datatype].fullmatch(key))
    return True


def _meets(found: Value, facet: Node, limit: Expr) -> bool:
    key: Any = found.key
    bound = value(limit.args[0])
    if not bound or bound.space != owl.real:
        return True
    if facet in _BOUNDS:
        return _BOUNDS[facet](key, bound.key)
    return _LENGTHS[facet](len(key[0]), bound.key)
