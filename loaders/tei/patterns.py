"""The regular expressions that a file itself supplies, in `prefixDef` and in `match()`."""

from itertools import islice
from typing import NamedTuple

# Far more than any sound pattern takes. One that backtracks without end is given up.
_SECONDS = 1
_LONGEST = 500
# XML Schema's classes for the first and later characters of a name.
_NAME_CLASSES = {r"\i": r"[\p{L}_:]", r"\c": r"[\w.:\-]"}


class Found(NamedTuple):
    start: int
    end: int
    #: The whole match, and then each group.
    groups: tuple[str, ...]


class Pattern:
    """Raises `ValueError` for a pattern that is malformed, or that takes too long to match."""

    def __init__(self, written: str) -> None:
        import regex  # Unlike `re`, it has \p{L} and a time limit. Few files need it.

        self.written = written
        if len(written) > _LONGEST or regex.search(r"\{\d{4}|\}\)+\{", written):
            raise ValueError(written)  # Counted repeats are unrolled when it is compiled.
        try:
            source = regex.sub(r"\\.", lambda x: _NAME_CLASSES.get(x[0], x[0]), written)
            self._compiled = regex.compile(source, regex.DOTALL)
        except regex.error:
            raise ValueError(written) from None

    def whole(self, text: str) -> Found | None:
        try:
            match = self._compiled.fullmatch(text, timeout=_SECONDS)
        except TimeoutError:
            raise ValueError(self.written) from None
        return Found(*match.span(), (match[0], *match.groups(""))) if match else None

    def occurrence(self, text: str, number: int) -> Found | None:
        """Counting from 1."""
        matches = self._compiled.finditer(text, timeout=_SECONDS)
        try:
            match = next(islice(matches, number - 1, None), None)
        except TimeoutError:
            raise ValueError(self.written) from None
        return Found(*match.span(), (match[0],)) if match else None
