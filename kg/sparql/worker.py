"""A process that answers one query at a time. Oxigraph cannot stop a query, but this can be killed.

It takes pickled `Job`s, and answers each with any number of `DATA` messages and one `END`.
"""

import pickle
import signal
import sys
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

import pyoxigraph as ox

from kg import formats
from kg.errors import TensekiError
from kg.settings import Settings
from kg.sparql.evaluation import Query, evaluate, write_answer
from kg.storage.revision import Revision

DATA, END = b"D", b"E"

_MESSAGE_BYTES = 256 * 1024
# The pool stops a query at its limit. This much later the worker stops itself, in case the
# server has died.
_GRACE_SECONDS = 2


#: Work that may have to be killed, and that writes its result. It must be fit to pickle.
Task = Callable[[Revision, Settings, formats.Write], None]


@dataclass(frozen=True)
class Job:
    revision: Path
    task: Task
    settings: Settings


def answer_query(
    query: Query, format: str, revision: Revision, settings: Settings, write: formats.Write
) -> None:
    answer = evaluate(revision, query, settings)
    choices = formats.RDF_FORMATS if isinstance(answer, ox.QueryTriples) else formats.TABLE_FORMATS
    write_answer(answer, write, formats.require(format, choices, "The answer"))


def main() -> None:
    # Ctrl-C reaches the whole process group, and the server decides when its workers end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    revision: Revision | None = None
    with Connection(int(sys.argv[1])) as server:
        try:
            while True:
                job: Job = server.recv()
                seconds = job.settings.limits.query_seconds + _GRACE_SECONDS
                signal.setitimer(signal.ITIMER_REAL, seconds)
                if not revision or revision.path != job.revision:
                    revision = Revision(job.revision)
                _answer(server, revision, job)
                signal.setitimer(signal.ITIMER_REAL, 0)
        except (EOFError, ConnectionError):
            return


def _answer(server: Connection, revision: Revision, job: Job) -> None:
    buffer = bytearray(DATA)

    def write(data: bytes) -> None:
        buffer.extend(data)
        if len(buffer) >= _MESSAGE_BYTES:
            server.send_bytes(buffer)
            del buffer[1:]

    outcome: bytes | TensekiError
    try:
        job.task(revision, job.settings, write)
        outcome = bytes(buffer[1:])
    except TensekiError as error:
        outcome = error
    server.send_bytes(END + pickle.dumps(outcome))


if __name__ == "__main__":
    # Through the package, so that `Job` is the class that the pool pickles.
    from kg.sparql import worker

    worker.main()
