"""The body of a request, within the limits."""

import json
from typing import Any, NoReturn

from flask import request
from werkzeug.exceptions import (
    BadRequest,
    LengthRequired,
    RequestEntityTooLarge,
    UnsupportedMediaType,
)

from kg.errors import Message
from web.core import context

_PIECE_BYTES = 64 * 1024


def read_body(most: int, too_long: str) -> bytes:
    if (request.content_length or 0) > most:
        raise RequestEntityTooLarge(too_long)
    request.max_content_length = most + _PIECE_BYTES
    body = bytearray()
    while piece := request.stream.read(_PIECE_BYTES):
        body += piece
        if len(body) > most:
            raise RequestEntityTooLarge(too_long)
    return bytes(body)


def limit_form(most: int, too_long: str) -> None:
    """Call it before `request.form` is read."""
    _require_length()
    if (request.content_length or 0) > most:
        raise RequestEntityTooLarge(too_long)
    request.max_content_length = request.max_form_memory_size = most


def written_body() -> bytes:
    _require_length()
    return _within_write_size()


def _require_length() -> None:
    """Granian does not tell when a body in chunks was broken off, and half a graph may parse."""
    if "Transfer-Encoding" in request.headers:
        raise LengthRequired("Send Content-Length, so that a write that is cut short is not made.")


def _within_write_size() -> bytes:
    limit_mb = context.site().settings.limits.write_size_mb
    return read_body(
        limit_mb << 20,
        f"The request is larger than {limit_mb} MB (limits.write_size_mb). "
        "Send it in parts, or use `tenseki load`.",
    )


def json_object() -> dict[str, Any]:
    if not request.is_json:
        raise UnsupportedMediaType("Send JSON, with Content-Type: application/json.")
    most = context.site().settings.limits.json_depth
    too_deep = BadRequest(
        Message("The JSON nests more than {most} deep (limits.json_depth). Flatten it.", most=most)
    )
    try:
        value = json.loads(_within_write_size(), parse_constant=_no_number)
        # JSON can spell half of a surrogate pair, which no store can hold.
        json.dumps(value, ensure_ascii=False).encode()
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise BadRequest(f"The JSON cannot be read: {error}.") from None
    if not isinstance(value, dict):
        raise BadRequest("The JSON is no object. Send {...}.")
    if _is_deeper(value, most):
        raise too_deep
    return value


def _no_number(written: str) -> NoReturn:
    raise ValueError(f"{written} is no number")


def _is_deeper(value: Any, levels: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return levels == 0 or any(_is_deeper(each, levels - 1) for each in inner)
