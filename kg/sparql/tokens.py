"""Splits SPARQL well enough to tell syntax from the text in strings, IRIs and comments."""

import re
from collections.abc import Iterator
from typing import NamedTuple

_TEXT = r"""
      (?P<comment> \#[^\r\n]* )
    | (?P<string> \"\"\"(?:[^"\\]++|\\.|"(?!""))*+(?:\"\"\")?
                | '''(?:[^'\\]++|\\.|'(?!''))*+(?:''')?
                | "(?:[^"\\\r\n]++|\\.)*+"? | '(?:[^'\\\r\n]++|\\.)*+'? )
    | (?P<iri> <[^<>"{}|^`\x00-\x20]*+> )
"""
#: Finds those three alone, which is much quicker. A name may hold an escaped quote.
TEXT = re.compile(rf"{_TEXT} | \\.", re.VERBOSE | re.DOTALL)
_TOKEN = re.compile(
    _TEXT
    + r"""
    | (?P<variable> [?$]\w+ )
    | (?P<word> [\w:](?:[\w:%-]|\\.|\.(?=[\w:%-]))*+ )
    | (?P<open> [{(\[] | << )
    | (?P<close> [})\]] | >> )
    | (?P<other> \S )
    """,
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str
    text: str
    start: int
    end: int

    def is_keyword(self, keyword: str) -> bool:
        return self.kind == "word" and self.text.upper() == keyword


def tokenise(query: str, *, comments: bool = False) -> Iterator[Token]:
    for match in _TOKEN.finditer(query):
        if comments or match.lastgroup != "comment":
            yield Token(match.lastgroup or "", match[0], *match.span())
