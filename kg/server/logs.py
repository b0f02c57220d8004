"""What the server writes to standard error: a line for each request, and its own faults.

No query string, header or body is ever written, as any of them may hold a secret.
"""

import atexit
import logging
import os
import re
import select
import threading
import time
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from kg.accounts.hashes import without_tokens

_FLUSH_SECONDS = 0.2
# If nobody reads the log, older lines than these are dropped, and the server goes on.
_KEPT_LINES = 50_000
_PATH_CHARACTERS = 1000
_STDERR = 2
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029]")


class _Indenting(logging.Formatter):
    """Only a record's first line starts at the margin, so no text in it can pose as another."""

    def format(self, record: logging.LogRecord) -> str:
        text = _UNPRINTABLE.sub("\ufffd", without_tokens(super().format(record)))
        return text.replace("\n", "\n    ")


LOGGING = {
    "formatters": {"faults": {"()": _Indenting, "fmt": "[%(levelname)s] %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "faults"}},
    "loggers": {},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}


class RequestLog:
    """The Common Log Format, and the seconds until the response began.

    A request only notes its facts. Another thread words and writes them, many at a time.
    """

    def __init__(self, application: WSGIApplication) -> None:
        self._application = application
        self._entries: deque[tuple[Any, ...]] = deque(maxlen=_KEPT_LINES)
        self._stopping = threading.Event()
        self._writer = threading.Thread(target=self._keep_writing, daemon=True)
        self._writer.start()
        atexit.register(self._stop)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began, method, path = time.time(), environ["REQUEST_METHOD"], environ["PATH_INFO"]

        def start(status: str, headers: list[tuple[str, str]], *error: Any) -> Any:
            # By now the application has found out whose request it is.
            who = environ["REMOTE_ADDR"], environ.get("REMOTE_USER", "-")
            what = method[:20], path[:_PATH_CHARACTERS], environ["SERVER_PROTOCOL"]
            size = next((value for name, value in headers if name == "Content-Length"), "-")
            self._entries.append((*who, began, *what, status[:3], size, time.time() - began))
            return start_response(status, headers, *error)

        return self._application(environ, start)

    def _keep_writing(self) -> None:
        while not self._stopping.wait(_FLUSH_SECONDS):
            self._write()
        self._write()

    def _write(self) -> None:
        lines = bytearray()
        with suppress(OSError):
            for _ in range(len(self._entries)):
                line = _line(*self._entries.popleft())
                # A longer write could be cut into by another worker's.
                if len(lines) + len(line) > select.PIPE_BUF:
                    os.write(_STDERR, lines)
                    lines.clear()
                lines += line
            if lines:
                os.write(_STDERR, lines)

    def _stop(self) -> None:
        self._stopping.set()
        self._writer.join(1)


def _line(
    address: str,
    account: str,
    began: float,
    method: str,
    path: str,
    protocol: str,
    status: str,
    size: str,
    seconds: float,
) -> bytes:
    when = time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(began))
    # WSGI gives a path as its bytes read as Latin-1.
    shown = quote(without_tokens(path), safe="/:,!@", encoding="latin-1")
    request = f"{method} {shown} {protocol}"
    return f'{address} - {account} [{when}] "{request}" {status} {size} {seconds:.3f}\n'.encode()
