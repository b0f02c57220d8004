"""The one parser of a request's parameters and form fields. A bad value is answered with 400."""

import re
from collections.abc import Iterable, Mapping
from typing import TypeVar

from flask import request

from kg.errors import InvalidError
from ontology.nodes import Node, iri

Word = TypeVar("Word", bound=str)
Fields = Mapping[str, str]

TRUE, _FALSE = ("true", "1", "on", "yes"), ("false", "0", "off", "no", "")


def given(name: str, fields: Fields | None = None) -> str | None:
    """From the URL, unless other `fields` are named. A blank one counts as not given."""
    return (request.args if fields is None else fields).get(name, "").strip() or None


def several(name: str) -> list[str]:
    return list(filter(None, request.args.getlist(name)))


def whole_number(name: str, default: int, most: int = 10**9, *, least: int = 0) -> int:
    written = given(name) or str(default)
    if not written.isdecimal() or len(written) > 12 or not least <= int(written) <= most:
        message = "The parameter {name} must be a whole number from {least} to {most:,}."
        raise InvalidError(message, name=name, least=least, most=most)
    return int(written)


def page_number() -> int:
    return whole_number("page", 1, least=1)


def distance(name: str) -> float | None:
    if given(name) and not request.args.get(name, -1.0, type=float) >= 0:
        raise InvalidError("The parameter {name} must be a number, from 0 up.", name=name)
    return request.args.get(name, type=float)


def year(name: str) -> int | None:
    if (written := given(name)) and not re.fullmatch(r"-?\d{1,7}", written):
        raise InvalidError("The parameter {name} must be a year, such as 1800.", name=name)
    return int(written) if written else None


def flag(name: str) -> bool:
    if (written := (given(name) or "").lower()) not in TRUE + _FALSE:
        raise InvalidError("The parameter {name} must be true or false.", name=name)
    return written in TRUE


def choice(
    name: str, words: Iterable[Word], default: str = "", fields: Fields | None = None
) -> Word:
    known = {str(each): each for each in words}
    if (written := given(name, fields) or default) not in known:
        message = "The parameter {name} must be one of: {words}."
        raise InvalidError(message, name=name, words=", ".join(known))
    return known[written]


def node(written: str | None) -> Node:
    try:
        return iri(written or "")
    except ValueError:
        raise InvalidError("“{text}” is no URI.", text=(written or "")[:200]) from None
