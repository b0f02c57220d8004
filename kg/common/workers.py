"""Worker processes, for work that can be stopped only by killing it.

A worker takes one request at a time. It answers with any number of `_DATA` messages, and then one
`_END` or `_ERROR`.
"""

import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

_DATA, _END, _ERROR = b"D", b"E", b"!"
_MESSAGE_BYTES = 256 * 1024
_WATCH_SECONDS = 0.05
_IDLE_SECONDS = 120

#: Is told every moment how many seconds a request has taken, and raises to give up on it.
Watch = Callable[[float], object]


class WorkerEndedError(Exception):
    """The process crashed, or was killed."""


class Worker:
    """Runs a module that calls `serve`. A forked one would keep a server's socket open."""

    def __init__(self, module: str, *arguments: str, **streams: Any) -> None:
        # It must import this very package, however this process found it.
        paths = (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH"))
        ours, theirs = socket.socketpair()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", module, str(theirs.fileno()), *arguments],
                stdin=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))},
                **streams,
            )
        #: Whether it has finished its last answer, and so can take another request.
        self.is_idle = True
        self._connection = Connection(ours.detach())
        # `Connection.poll` makes a selector for each call.
        self._answered = select.poll()
        self._answered.register(self._connection, select.POLLIN)

    def stream(self, *request: object, watch: Watch | None = None) -> Iterator[bytes]:
        """What the worker writes. An error that it sends back is raised here."""
        started = watched = time.monotonic()
        self.is_idle = False
        try:
            self._connection.send(request)
            while True:
                if self._answered.poll(_WATCH_SECONDS * 1000):
                    if not (message := self._connection.recv_bytes()).startswith(_DATA):
                        break
                    yield message[1:]
                if watch and time.monotonic() - watched >= _WATCH_SECONDS:
                    watch((watched := time.monotonic()) - started)
        except (EOFError, OSError):
            raise WorkerEndedError("its process ended") from None
        self.is_idle = True
        if message.startswith(_ERROR):
            raise pickle.loads(message[1:])
        yield message[1:]

    def wait_until_ready(self) -> None:
        """So that a limit of time need not count the start of the process."""
        list(self.stream())

    def call(self, *request: object, watch: Watch | None = None) -> Any:
        """The one object that the worker writes as a pickle."""
        return pickle.loads(b"".join(self.stream(*request, watch=watch)))

    def close(self) -> None:
        with self.process, self._connection:
            self.process.kill()


def serve(
    handle: Callable[..., object],
    *,
    errors: type[Exception] = Exception,
    niceness: int = 0,
    when_idle: Callable[[], object] | None = None,
) -> None:
    """Call `handle(write, *request)` for each request. Any error but `errors` ends the process."""
    # Ctrl-C reaches the whole process group, and the parent decides when its workers end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    os.nice(niceness)
    buffer, asked = bytearray(_DATA), select.poll()

    def write(data: bytes) -> None:
        buffer.extend(data)
        if len(buffer) >= _MESSAGE_BYTES:
            parent.send_bytes(buffer)
            del buffer[1:]

    with Connection(int(sys.argv[1])) as parent, suppress(EOFError, ConnectionError):
        asked.register(parent, select.POLLIN)
        while True:
            if when_idle and not asked.poll(_IDLE_SECONDS * 1000):
                when_idle()
            request = parent.recv()
            try:
                if request:
                    handle(write, *request)
                parent.send_bytes(_END + buffer[1:])
            except errors as error:
                parent.send_bytes(_ERROR + _pickled(error))
            del buffer[1:], request


def _pickled(error: Exception) -> bytes:
    trace = traceback.format_exc()
    try:
        sent = pickle.loads(pickle.dumps(error))
        sent.add_note(f"In the worker:\n{trace}")
    except Exception:
        sent = RuntimeError(trace)
    return pickle.dumps(sent)


def _end_with_parent() -> None:
    """Standard input closes however the parent ends."""
    os.read(0, 1)
    os._exit(1)
