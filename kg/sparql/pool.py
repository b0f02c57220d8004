"""Runs strangers' queries in worker processes, and kills those that pass a limit."""

import pickle
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial

import psutil

from kg.errors import BusyError, LimitError, QueryError, TensekiError
from kg.formats import Format, Write
from kg.processes import start_worker
from kg.settings import Settings
from kg.sparql.evaluation import Query, require_within
from kg.sparql.worker import END, Job, Task, answer_query
from kg.storage.revision import Revision

#: Queries that may wait for a worker. The server keeps more threads than this for other routes.
MAX_WAITING = 32

_WATCH_SECONDS = 0.05
# A worker keeps the memory of its largest query, so one that has grown this much is replaced.
_MAX_IDLE_BYTES = 512 << 20


class QueryPool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: list[_Worker] = []
        self._running = threading.Semaphore(settings.limits.queries_at_once)
        self._admitted = threading.Semaphore(settings.limits.queries_at_once + MAX_WAITING)

    def run(self, revision: Revision, query: Query, to: Format, write: Write) -> None:
        """Write the whole answer, or raise. After an error, what was written is void."""
        require_within(query, self._settings.limits)
        self.perform(revision, partial(answer_query, query, to.name), write)

    def perform(self, revision: Revision, task: Task, write: Write) -> None:
        """As `run`, for any work that must keep within the limits of a query."""
        with self._turn():
            worker = self._take_worker()
            try:
                error = worker.run(Job(revision.path, task, self._settings), write)
            except BaseException:
                worker.stop()
                raise
            if worker.memory > _MAX_IDLE_BYTES:
                worker.stop()
            else:
                self._idle.append(worker)
        if error:
            raise error

    def close(self) -> None:
        while self._idle:
            self._idle.pop().stop()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        busy = BusyError("Too many queries are running (limits.queries_at_once). Try again soon.")
        if not self._admitted.acquire(blocking=False):
            raise busy
        try:
            # A little longer than any query ahead can run.
            if not self._running.acquire(timeout=self._settings.limits.query_seconds + 5):
                raise busy
            try:
                yield
            finally:
                self._running.release()
        finally:
            self._admitted.release()

    def _take_worker(self) -> "_Worker":
        with suppress(IndexError):
            while not (worker := self._idle.pop()).is_alive():
                worker.stop()
            return worker
        return _Worker()


class _Worker:
    def __init__(self) -> None:
        #: Resident bytes when last looked at.
        self.memory = 0
        self._process, self._connection = start_worker("kg.sparql.worker", stdin=subprocess.DEVNULL)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._connection.close()

    def run(self, job: Job, write: Write) -> TensekiError | None:
        """Raises if the worker must be stopped. Returns any error that it can outlive."""
        limit_mb = job.settings.limits.result_size_mb
        size = 0
        for message in self._messages(job):
            data = pickle.loads(message[1:]) if message.startswith(END) else message[1:]
            if isinstance(data, TensekiError):
                return data
            size += len(data)
            if size > limit_mb << 20:
                raise LimitError(
                    f"The result is larger than {limit_mb} MB (limits.result_size_mb). "
                    "Ask for it in pages with LIMIT and OFFSET, or download /dump."
                )
            write(data)
        return None

    def _messages(self, job: Job) -> Iterator[bytes]:
        started = watched = time.monotonic()
        message = b""
        try:
            self._connection.send(job)
            while not message.startswith(END):
                if self._connection.poll(_WATCH_SECONDS):
                    yield (message := self._connection.recv_bytes())
                if not message.startswith(END) and time.monotonic() - watched >= _WATCH_SECONDS:
                    watched = time.monotonic()
                    self._watch(job, watched - started)
        except (EOFError, ConnectionError, psutil.NoSuchProcess):
            raise QueryError(
                "The query crashed the process that ran it, which a very long or deep "
                "expression can do. Simplify it."
            ) from None

    def _watch(self, job: Job, seconds: float) -> None:
        limits = job.settings.limits
        if seconds > limits.query_seconds:
            raise LimitError(
                f"The query ran for more than {limits.query_seconds:g} seconds "
                "(limits.query_seconds), and was stopped. Narrow it, or add a LIMIT."
            )
        self.memory = psutil.Process(self._process.pid).memory_info().rss
        if self.memory > limits.query_memory_mb << 20:
            raise LimitError(
                f"The query used more than {limits.query_memory_mb} MB of memory "
                "(limits.query_memory_mb), and was stopped. Sort or group fewer rows."
            )
