"""Choosing a format by `Accept`."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from flask import request
from werkzeug.exceptions import NotAcceptable
from werkzeug.http import parse_list_header, parse_options_header

from kg.common.formats import Format

_HTML = ("text/html", "application/xhtml+xml")


class Choice(NamedTuple):
    format: Format
    media_type: str


def choose(formats: Sequence[Format]) -> Choice:
    """The format that the client likes best. Raises 406 if it takes none."""
    if not (best := _best(_accept(), *formats)):
        offered = ", ".join(each.media_types[0] for each in formats)
        raise NotAcceptable(f"No type in Accept can be given. This is offered as: {offered}.")
    return best


def accepts(format: Format) -> bool:
    return _best(_accept(), format) is not None


def asks_for(formats: Sequence[Format]) -> bool:
    """Whether the client names one of `formats`, and does not merely take anything."""
    best = _best(accept := _accept(), *formats)
    return best is not None and _liking(accept, best.media_type)[1] == 2


def prefers_html(formats: Sequence[Format]) -> bool:
    """Whether the client names HTML and likes none of `formats` better. `*/*` gets data."""
    accept = _accept()
    quality, exactness = max(_liking(accept, each) for each in _HTML)
    if exactness < 2 or quality == 0:
        return False
    best = _best(accept, *formats)
    return not best or quality >= _liking(accept, best.media_type)[0]


def _accept() -> str:
    return request.headers.get("Accept", "").strip() or "*/*"


@lru_cache(maxsize=256)
def _best(accept: str, *formats: Format) -> Choice | None:
    # Every proper media type before any alias, since `max` keeps the first of equals.
    choices = [Choice(each, each.media_types[0]) for each in formats]
    choices += [Choice(each, alias) for each in formats for alias in each.media_types[1:]]
    best = max(choices, key=lambda choice: _liking(accept, choice.media_type), default=None)
    return best if best and _liking(accept, best.media_type)[0] > 0 else None


def _liking(accept: str, media_type: str) -> tuple[float, int]:
    """The quality of the most exact range that matches, and how exact it is."""
    patterns = {media_type: 2, f"{media_type.partition('/')[0]}/*": 1, "*/*": 0, "*": 0}
    matches = [(patterns[each], quality) for each, quality in _ranges(accept) if each in patterns]
    exactness, quality = max(matches, default=(0, 0.0))
    return quality, exactness


@lru_cache(maxsize=256)
def _ranges(accept: str) -> list[tuple[str, float]]:
    """Werkzeug's own reading refuses JSON-LD's `profile`, and the `q=.2` that Java sends."""
    ranges = []
    for written in parse_list_header(accept):
        pattern, parameters = parse_options_header(written)
        quality = re.fullmatch(r"[01]?\.[0-9]+|[01]\.?", parameters.get("q", "1"))
        ranges.append((pattern.lower(), float(quality[0]) if quality else 1.0))
    return ranges
