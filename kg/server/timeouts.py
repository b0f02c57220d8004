"""Finds the clients that have stalled or gone, for whom Granian would wait or work for ever.

Granian gives no hold on a connection, so this asks Linux about the process's sockets. On other
systems it does nothing.
"""

import socket
import struct
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from wsgiref.types import WSGIEnvironment

import psutil

from kg.errors import TensekiError

# Of `struct tcp_info`, the milliseconds since data was last sent and last received.
_SILENCES = struct.Struct("44xI4xI")
_LOOKS_PER_LIMIT = 4
_ESTABLISHED = 1
# The system counts in ticks; and a request may wait a little before the application sees it.
_TICK_MILLISECONDS, _QUEUED_MILLISECONDS = 50, 5000


class StalledError(TensekiError):
    """A client stopped sending its request."""


class Stalls:
    """Make it once the server listens."""

    def __init__(self, seconds: float, port: int) -> None:
        self.seconds = seconds
        #: The bodies that are being read, and since when.
        self.awaited: dict[WatchedBody, float] = {}
        self._milliseconds = min(ceil(seconds * 1000), 2**31 - 1)
        self._port = port
        if sys.platform == "linux":
            self._limit_sending()
            threading.Thread(target=self._limit_receiving, daemon=True).start()

    def _limit_sending(self) -> None:
        """A connection inherits this from the socket that accepts it."""
        for _, each in self._sockets():
            with suppress(OSError):
                each.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, self._milliseconds)

    def _limit_receiving(self) -> None:
        while True:
            time.sleep(self.seconds / _LOOKS_PER_LIMIT)
            due, awaited = time.monotonic() - self.seconds, self.awaited.copy()
            if peers := {body.peer for body, since in awaited.items() if since < due}:
                for body in awaited:
                    body.may_be_cut |= body.peer in peers
                self._end_silent(peers)

    def _end_silent(self, peers: set[str]) -> None:
        """WSGI does not tell a client's port, so this takes every silent one of its address."""
        for peer, each in self._sockets():
            with suppress(OSError):
                state = each.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _SILENCES.size)
                if peer in peers and min(_SILENCES.unpack(state)) >= self._milliseconds:
                    each.shutdown(socket.SHUT_RD)

    def has_gone(self, body: "WatchedBody") -> bool:
        """Whether no connection of the client's address can be the one that awaits this answer."""
        # The system's list of connections can skip one while others come and go.
        return sys.platform == "linux" and not any(self._may_await(body) for _ in range(3))

    def _may_await(self, body: "WatchedBody") -> bool:
        for each in (found for peer, found in self._sockets() if peer == body.peer):
            age, quiet = ((time.monotonic() - x) * 1000 for x in (body.began, body.last_read))
            with suppress(OSError):
                state = each.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, _SILENCES.size)
                sent, received = _SILENCES.unpack(state)
                is_unanswered = max(quiet, received) <= sent + _TICK_MILLISECONDS
                is_as_recent = received <= age + _QUEUED_MILLISECONDS
                if state[0] == _ESTABLISHED and is_unanswered and is_as_recent:
                    return True
        return False

    def _sockets(self) -> Iterator[tuple[str, socket.socket]]:
        """Those of the server's port, each after its client's address. Any may close meanwhile."""
        for found in psutil.Process().net_connections("tcp"):
            if found.laddr and found.laddr.port == self._port:
                with suppress(OSError), socket.fromfd(found.fd, found.family, found.type) as copy:
                    yield found.raddr.ip if found.raddr else "", copy


class WatchedBody:
    """A request's `wsgi.input`, which raises `StalledError` rather than wait for ever."""

    __slots__ = ("_has_length", "_stalls", "_stream", "began", "last_read", "may_be_cut", "peer")

    def __init__(self, environ: WSGIEnvironment, stalls: Stalls) -> None:
        self.peer: str = environ["REMOTE_ADDR"]
        # To read may send "100 Continue", which is not the answer.
        self.began = self.last_read = time.monotonic()
        #: A client's silence may have begun before the reading did, and so be ended sooner.
        self.may_be_cut = False
        self._has_length = bool(environ.get("CONTENT_LENGTH"))
        self._stream = environ["wsgi.input"]
        self._stalls = stalls

    def read(self, size: int) -> bytes:
        awaited, seconds = self._stalls.awaited, self._stalls.seconds
        awaited[self] = since = time.monotonic()
        try:
            data: bytes = self._stream.read(size)
        finally:
            del awaited[self]
            self.last_read = time.monotonic()
        is_late = time.monotonic() - since > seconds or (self.may_be_cut and self._has_length)
        if len(data) < size and is_late:
            raise StalledError(
                f"The request stalled for {seconds:g} seconds (limits.client_seconds). "
                "Send it again."
            )
        return data
