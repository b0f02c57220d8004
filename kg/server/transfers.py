"""Bodies on their way in and out of Granian."""

import threading
from collections.abc import Iterable
from functools import partial
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from kg.server.timeouts import Stalls, WatchedBody

# Up to this size a response is handed over whole, which is quicker and frees its thread.
_WHOLE_BYTES = 1 << 20


class Transfers:
    def __init__(self, application: WSGIApplication, client_seconds: float) -> None:
        self._application = application
        self._client_seconds = client_seconds
        self._stalls: Stalls | None = None
        self._starting = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        stalls = self._stalls or self._start(environ)
        environ["wsgi.input"] = sent = WatchedBody(environ, stalls)
        environ["tenseki.has_gone"] = partial(stalls.has_gone, sent)
        if "CONTENT_LENGTH" in environ:
            # Granian ends a body that was broken off as it ends a whole one. So have it counted.
            del environ["wsgi.input_terminated"]
        is_small = False

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            nonlocal is_small
            is_small = any(x == "Content-Length" and int(y) <= _WHOLE_BYTES for x, y in headers)
            return start_response(status, headers, *error)

        body = self._application(environ, start)
        if not is_small:
            return body
        try:
            return list(body)
        finally:
            if hasattr(body, "close"):
                body.close()

    def _start(self, environ: WSGIEnvironment) -> Stalls:
        """At the first request, as Granian opens its socket after it has loaded the application."""
        with self._starting:
            self._stalls = self._stalls or Stalls(self._client_seconds, int(environ["SERVER_PORT"]))
        return self._stalls
