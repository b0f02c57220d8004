"""The languages that a cataloguer's statement names: `Text in Latin and French`."""

import re
from functools import lru_cache

from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.punctuation import is_east_asian

#: MARC's codes for "undetermined", "several" and "no text".
_NO_LANGUAGE = ("und", "mul", "zxx")
_CODE = re.compile(r"[a-z]{2,3}(?:-\w+)*")
_ASIDE = re.compile(r"\([^()]*\)|\"[^\"]*\"")
# What follows these is about an original, a script, or something else.
_END = re.compile(r"(?<!fol)\. |translated from|, (?:\w+ script|without)| katakana| hiragana")
_NAME = r"[A-Z][\w'’ʻ-]+(?: [A-Z][\w'’ʻ-]+)*"
_LISTED = re.compile(rf"(?:^|(?<=\bin )|(?<=\band )|(?<=\bsome )|(?<=, )|(?<=/ ))({_NAME})")
_LEAD = re.compile(r"^(?:(?:the )?texts?|chiefly|mainly|mostly|written|in|is|\s)+\b", re.IGNORECASE)


@lru_cache(REMEMBERED)
def languages_in(statement: str) -> tuple[str, ...]:
    """A code, or a statement in an East Asian language, is taken as it is."""
    if is_east_asian(statement) or _CODE.fullmatch(statement):
        return () if statement in _NO_LANGUAGE else (statement,)
    text = _LEAD.sub("", _END.split(_ASIDE.sub("", statement), maxsplit=1)[0]).strip()
    if text.islower() and " " not in text:
        return (text,)
    return tuple(dict.fromkeys(_LISTED.findall(text)))
