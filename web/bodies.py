"""The body of a request, within a limit."""

import json
from typing import Any

from flask import request
from werkzeug.exceptions import BadRequest, RequestEntityTooLarge, UnsupportedMediaType

from web import context


def read_body(most: int, too_long: str) -> bytes:
    body = bytearray()
    if (request.content_length or 0) <= most:
        while len(body) <= most and (chunk := request.stream.read(most + 1 - len(body))):
            body += chunk
    if max(request.content_length or 0, len(body)) > most:
        raise RequestEntityTooLarge(too_long)
    return bytes(body)


def written_body() -> bytes:
    limit_mb = context.site().settings.limits.write_size_mb
    return read_body(
        limit_mb << 20,
        f"The request is larger than {limit_mb} MB (limits.write_size_mb). "
        "Send it in parts, or use `tenseki load`.",
    )


def json_object() -> dict[str, Any]:
    if not request.is_json:
        raise UnsupportedMediaType("Send JSON, with Content-Type: application/json.")
    try:
        value = json.loads(written_body())
        # JSON can spell half of a surrogate pair, which no store can hold.
        json.dumps(value, ensure_ascii=False).encode()
    except (ValueError, RecursionError) as error:
        raise BadRequest(f"The JSON cannot be read: {error}.") from None
    if not isinstance(value, dict):
        raise BadRequest("The JSON is no object. Send {...}.")
    return value
