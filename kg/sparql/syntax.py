"""Syntax errors, in words that help."""

import re
import unicodedata

from kg.errors import Message
from kg.sparql.tokens import tokenise

# What a Japanese keyboard or a word processor puts in place of a space, quote or bracket.
_LOOKALIKE = re.compile("[\u00a0\u3000\u2018\u2019\u201c\u201d（）｛｝]")


def describe_syntax_error(error: SyntaxError, text: str) -> str:
    found = re.match(r"error at (\d+):(\d+): (.*)", error.msg, re.DOTALL)
    if not found:
        return f"The query cannot be answered: {error.msg}."
    line, column, expected = int(found[1]), int(found[2]), found[3]
    at = None
    # Oxigraph lists every character class that could come next, which helps nobody.
    cause = expected if len(expected) < 120 else "unexpected text"
    if "Prefix not found" in expected:
        cause = "a prefix is not declared"
    elif "variable that is unbound" in expected:
        cause = "a selected variable is not in GROUP BY"
    elif (at := _lookalike(text)) is not None:
        cause = f"it has the {unicodedata.name(text[at]).lower()}. Type the ASCII one"
    elif text and (keywords := _tried_keywords(cause)):
        reported = sum(len(each) + 1 for each in text.split("\n")[: line - 1]) + column - 1
        at, cause = max(0, reported - max(map(len, keywords))), "unexpected text"
    if at is not None:
        line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    message = "The query is not valid SPARQL at or before line {line}, column {column}: {cause}."
    return Message(message, line=line, column=column, cause=Message(cause))


def _tried_keywords(cause: str) -> list[str]:
    """Oxigraph reads as many characters as a keyword has before it finds that they are not it.

    So it names the longest that it tried, and where that would end, which is often on a later line.
    """
    return re.findall(r"\b[A-Z][A-Z_0-9]+\b", cause) if cause.startswith("expected ") else []


def _lookalike(text: str) -> int | None:
    """The place of the first that is outside strings, IRIs and comments."""
    at = 0
    for token in tokenise(text, comments=True):
        end = token.start if token.kind in ("string", "iri", "comment") else token.end
        if found := _LOOKALIKE.search(text, at, end):
            return found.start()
        at = token.end
    return found.start() if (found := _LOOKALIKE.search(text, at)) else None
