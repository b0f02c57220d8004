"""Text files as editors save them."""

import codecs
import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from loaders.errors import InputError

# UTF-32 comes first, as its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_STRING_OR_ODD_SPACE = re.compile(
    r"""(#.*|"{3}(?s:.*?)(?:"{3}|$)|"(?:\\.|[^"\\\n])*"?|'[^'\n]*'?)|[\xa0\u3000]"""
)


def marked_encoding(head: bytes) -> str | None:
    """The Unicode encoding that a file's first bytes show, by a mark or by their zero bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and b"\0\0" not in head[:4]:
        if head[1] == head[3] == 0:
            return "utf-16-le"
        if head[0] == head[2] == 0:
            return "utf-16-be"
    return None


def peek(head: bytes) -> str:
    """A file's first bytes as text, near enough to recognise its kind."""
    return head.decode(marked_encoding(head) or "utf-8", errors="replace")


def read_unicode(path: Path) -> str:
    """A small file in a format that must be Unicode, such as TOML, SPARQL or JSON."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    encoding = marked_encoding(data) or "utf-8"
    try:
        return data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, errors="replace").count("\n") + 1
        raise not_unicode(path, line) from None


def parse_toml(
    path: Path, text: str, remedy: str = "Correct the TOML; text goes in quotes."
) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    try:
        # A Japanese keyboard types wide spaces, and a web page has unbreakable ones.
        return tomllib.loads(_STRING_OR_ODD_SPACE.sub(lambda match: match[1] or " ", text))
    except (ValueError, RecursionError) as error:
        line = re.search(r"at line (\d+)", str(error))
        cause = f"this is not TOML: {str(error).partition(' (at ')[0]}"
        raise InputError(path, int(line[1]) if line else None, cause, remedy) from None


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(path, None, error.strerror or str(error), "Check the path and its rights.")


def not_unicode(path: Path, line: int) -> InputError:
    return InputError(path, line, "these bytes are not UTF-8", "Save the file as UTF-8.")
