"""Errors for a request that is turned away before it reaches Flask."""

import json
from wsgiref.types import WSGIEnvironment

from werkzeug.wrappers import Response

#: What every response carries.
HEADERS = {
    # Everything that can be read is public, and `*` lets no cookie be sent.
    "Access-Control-Allow-Origin": "*",
    "Access-Control-Expose-Headers": "Answered-By, ETag, Link, Location, Retry-After",
    "X-Content-Type-Options": "nosniff",
}


def refusal(environ: WSGIEnvironment, status: int, message: str, *, retry_after: int) -> Response:
    headers = HEADERS | {"Retry-After": str(retry_after), "Cache-Control": "no-store"}
    if "/api/" in environ.get("PATH_INFO", ""):
        return Response(json.dumps({"error": message}), status, headers, "application/json")
    return Response(f"{message}\n", status, headers, "text/plain")
