"""Running text in a file that does not name its encoding."""

import re
from pathlib import Path

from loaders.contract import InputLimits, require_document_size
from loaders.errors import InputError
from loaders.tables import encodings
from loaders.text_files import not_unicode

_LINE_END = re.compile(r"\r\n?|\n")


def read_text(path: Path, limits: InputLimits) -> str:
    """From Unicode or CP932, with each line ended by a line feed. Raises `InputError`."""
    if not require_document_size(path, limits):
        return ""
    data = path.read_bytes()
    try:
        codec, is_guessed = encodings.of_file(path)
    except InputError as error:
        raise not_unicode(path, error.line or 1) from None
    # Big5 and GBK can pass for the other code pages, which would give wrong characters unnoticed.
    if not codec.startswith("utf") and (codec != "cp932" or is_guessed):
        codec = "utf-8"
    try:
        return _LINE_END.sub("\n", data.decode(codec, encodings.errors_for(codec)))
    except UnicodeDecodeError as error:
        before = data[: error.start].decode(codec, errors="replace")
        raise not_unicode(path, len(_LINE_END.findall(before)) + 1) from None
