"""Runs a pass over a revision in a process of its own, which gives way to those that serve."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection

from kg.common.formats import Write
from kg.common.workers import end_with_parent, start_worker, stop_worker
from kg.errors import SiteError
from kg.storage.revision import Revision

Task = Callable[[Revision, Write], None]

_NICENESS = 10


def run_in_worker(task: Task, revision: Revision) -> Iterator[bytes]:
    """What the task writes. Closing the iterator ends the process."""
    process, connection = start_worker(__name__)
    try:
        connection.send((task, revision.path))
        while isinstance(sent := connection.recv(), bytes):
            yield sent
    except (EOFError, ConnectionError):
        sent = "its process ended"
    finally:
        stop_worker(process, connection)
    if sent is not None:
        raise SiteError(f"A pass over the site failed ({sent}). Check its disk and memory.")


def _serve(connection: Connection) -> None:
    end_with_parent()
    os.nice(_NICENESS)
    task, path = connection.recv()
    try:
        task(Revision(path), lambda piece: connection.send(bytes(piece)))
    except Exception as error:
        connection.send(f"{type(error).__name__}: {error}")
    else:
        connection.send(None)


if __name__ == "__main__":
    with suppress(EOFError, ConnectionError):
        _serve(Connection(int(sys.argv[1])))
