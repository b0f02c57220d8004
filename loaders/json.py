"""JSON from untrusted files. No JSON-LD context is ever fetched."""

import json
import re
from pathlib import Path
from typing import Any

from loaders.contract import InputLimits, require_document_size
from loaders.errors import InputError
from loaders.text_files import read_unicode

_HALF_CHARACTER = re.compile(r"\\u[dD][89a-fA-F]")


def read_json(path: Path, limits: InputLimits) -> Any:
    """Raises `InputError`."""
    require_document_size(path, limits)
    return parse_json(read_unicode(path), path, limits)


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
