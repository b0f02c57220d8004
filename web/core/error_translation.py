"""The library's errors in Japanese. It writes only English, so they are known by their wording."""

import re
import tomllib
from functools import cache
from pathlib import Path

from markupsafe import Markup

from web.core import context

_CATALOGUE = Path(__file__).parents[1] / "translations" / "errors" / "library.toml"
# Longer messages quote long input, and are not worth the search.
_LONGEST = 600
_SENTENCES = re.compile(r"(?<=[.?]) (?=[A-Z/`])")


@cache
def japanese_errors() -> dict[str, str]:
    return tomllib.loads(_CATALOGUE.read_text(encoding="utf-8"))


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    return [
        (re.compile(re.sub(r"\\{(\w+)\\}", r"(?P<\1>.+?)", re.escape(english))), japanese)
        for english, japanese in japanese_errors().items()
    ]


def _in_japanese(sentence: str) -> str | None:
    for pattern, japanese in _patterns():
        if match := pattern.fullmatch(sentence):
            blanks = match.groupdict().items()
            return japanese.format(**{name: japanese_errors().get(x, x) for name, x in blanks})
    return None


def reworded(message: str) -> Markup:
    """In the reader's language, as far as its sentences are known."""
    if context.language() != "ja":
        return Markup.escape(message)
    sentences = _SENTENCES.split(message) if len(message) <= _LONGEST else [message]
    return Markup().join(map(_marked, sentences))


def _marked(sentence: str) -> Markup:
    if japanese := len(sentence) <= _LONGEST and _in_japanese(sentence):
        return Markup.escape(japanese)
    # The web layer's own messages come translated.
    is_english = not re.search("[ぁ-ん]{2}[。：]", sentence)
    return Markup('<span lang="en">{} </span>' if is_english else "{}").format(sentence)
