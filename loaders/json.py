"""JSON from untrusted files. No JSON-LD context is ever fetched."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from loaders.contract import InputLimits, require_document_size
from loaders.errors import InputError
from loaders.text_files import marked_encoding, not_unicode, read_unicode

_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")
_BLOCK_CHARACTERS = 1 << 18
_BETWEEN_VALUES = re.compile(r"[\s,\[\]]*")
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_json(path: Path, limits: InputLimits) -> Any:
    """Raises `InputError`."""
    require_document_size(path, limits)
    return parse_json(read_unicode(path), path, limits)


def json_values(path: Path, limits: InputLimits) -> Iterator[tuple[int, Any]]:
    """The objects of a list, or of one list or object after another, each with its line.

    Only one is in memory at a time. Raises `InputError`.
    """
    with path.open("rb") as file:
        encoding = marked_encoding(file.read(4)) or "utf-8"
    text, at, line, depth = "", 0, 1, 0
    with path.open(encoding=encoding, errors="surrogateescape") as stream:
        while True:
            between = _BETWEEN_VALUES.match(text, at)
            assert between
            at, line = between.end(), line + between[0].count("\n")
            depth += between[0].count("[") - between[0].count("]")
            # A value that is wrong looks like one that is not all here yet.
            if not (end := _end_of_value(text, at)):
                is_held = len(text) - at < limits.document_size_mb << 20
                if is_held and (more := stream.read(max(_BLOCK_CHARACTERS, len(text) - at))):
                    text, at = text[at:] + more, 0
                    continue
                if at == len(text) and not depth:
                    return
                end = len(text)
            yield line, _value(text[at:end], line, path, limits)
            at, line = end, line + text.count("\n", at, end)


def _end_of_value(text: str, start: int) -> int:
    try:
        return json.JSONDecoder(strict=False).raw_decode(text, start)[1]
    except (ValueError, RecursionError):
        return 0


def _value(text: str, line: int, path: Path, limits: InputLimits) -> Any:
    if wrong := _UNDECODED.search(text):
        raise not_unicode(path, line + text.count("\n", 0, wrong.start()))
    try:
        return parse_json(text, path, limits)
    except InputError as error:
        raise InputError(path, line + (error.line or 1) - 1, error.cause, error.remedy) from None


def parse_object(text: str, path: Path, limits: InputLimits) -> dict[str, Any]:
    data = parse_json(text, path, limits)
    if not isinstance(data, dict):
        raise InputError(path, 1, "this JSON is no object", "Give each entry under its key.")
    return data


def parse_json(text: str, path: Path, limits: InputLimits) -> Any:
    cause = f"the JSON nests more than {limits.json_depth} deep"
    too_deep = InputError(path, None, cause, "Flatten it, or raise limits.json_depth.")
    try:
        data = json.loads(text, strict=False, parse_float=_number)
        if _HALF_CHARACTER.search(text):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        cause = f"this is not JSON: {error.msg.lower()} at column {error.colno}"
        raise InputError(path, error.lineno, cause, "Mend it, or fetch it again.") from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        cause = "it holds half of a surrogate pair, or a number of thousands of digits"
        raise InputError(path, None, cause, "Mend that value.") from None
    level = [data] if isinstance(data, dict | list) else []
    for _ in range(limits.json_depth):
        inner = (x.values() if isinstance(x, dict) else x for x in level)
        if not (level := [x for values in inner for x in values if isinstance(x, dict | list)]):
            return data
    raise too_deep


def _number(written: str) -> float:
    """JSON has one kind of number, and some programs write 3 as 3.0."""
    value = float(written)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
