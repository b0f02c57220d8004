"""A process that does one task at a time. Oxigraph cannot stop a query, but this can be killed.

It is sent the pickled settings, and then pairs of a revision's path and a task. It answers each
with any number of `DATA` messages, and one `END` or `ERROR`.
"""

import os
import pickle
import select
import sys
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path

from kg.common.formats import Write
from kg.common.workers import end_with_parent
from kg.errors import TensekiError
from kg.settings import Settings
from kg.storage.revision import Revision

DATA, END, ERROR = b"D", b"E", b"!"

#: Work that may have to be killed, and that writes its result. It must be fit to pickle.
Task = Callable[[Revision, Settings, Write], None]
#: Has a task done on a revision, as `QueryPool.perform` does.
Runner = Callable[[Revision, Task, Write], None]

_MESSAGE_BYTES = 256 * 1024
# An open revision cannot be pruned, so a worker with nothing to do lets go of it.
_IDLE_SECONDS = 120
# Pages come first when queries would take every core.
_NICENESS = 5


def main() -> None:
    end_with_parent()
    os.nice(_NICENESS)
    with Connection(int(sys.argv[1])) as server:
        try:
            _serve(server, server.recv())
        except (EOFError, ConnectionError):
            return


def _serve(server: Connection, settings: Settings) -> None:
    sent = select.poll()
    sent.register(server, select.POLLIN)
    revision: Revision | None = None
    while True:
        if not sent.poll(_IDLE_SECONDS * 1000):
            revision = None
        path, task = server.recv()
        if not revision or str(revision.path) != path:
            revision = Revision(Path(path))
        _perform(task, revision, settings, server)


def _perform(task: Task, revision: Revision, settings: Settings, server: Connection) -> None:
    buffer = bytearray(DATA)

    def write(data: bytes) -> None:
        buffer.extend(data)
        if len(buffer) >= _MESSAGE_BYTES:
            server.send_bytes(buffer)
            del buffer[1:]

    try:
        task(revision, settings, write)
    except TensekiError as error:
        server.send_bytes(ERROR + pickle.dumps(error))
    else:
        server.send_bytes(END + buffer[1:])


if __name__ == "__main__":
    main()
