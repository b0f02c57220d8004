"""Runs strangers' queries in worker processes, and kills those that pass a limit."""

import pickle
import select
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from kg.common.formats import Write
from kg.common.workers import start_worker, stop_worker
from kg.errors import BusyError, LimitError, QueryError, TensekiError
from kg.settings import Settings
from kg.sparql.worker import DATA, ERROR, Task
from kg.storage.revision import Snapshot

_WATCH_SECONDS = 0.05
# A worker keeps the memory of its largest query, so one that has grown this much is replaced.
_MAX_IDLE_BYTES = 512 << 20


class QueryPool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self._running = threading.Semaphore(settings.limits.queries_at_once)
        self._waiting = threading.Semaphore(settings.limits.queries_waiting)

    def perform(self, revision: Snapshot, task: Task, write: Write) -> None:
        """Write a task's whole result, or raise. After an error, what was written is void."""
        with self._turn():
            worker = self._take_worker(revision)
            try:
                error = worker.perform(revision, task, write)
            except BaseException:
                worker.stop()
                raise
            if worker.memory > _MAX_IDLE_BYTES:
                worker.stop()
            else:
                with self._lock:
                    self._idle.append(worker)
        if error:
            raise error

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().stop()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._running.acquire(blocking=False):
            self._wait()
        try:
            yield
        finally:
            self._running.release()

    def _wait(self) -> None:
        seconds = self._settings.limits.wait_seconds
        if not self._waiting.acquire(blocking=False):
            raise BusyError(
                "Too many queries are running (limits.queries_at_once) and waiting "
                "(limits.queries_waiting). Try again soon."
            )
        try:
            if not self._running.acquire(timeout=seconds):
                raise BusyError(
                    "Too many queries are running (limits.queries_at_once), and none made way in "
                    f"{seconds:g} seconds (limits.wait_seconds). Try again soon."
                )
        finally:
            self._waiting.release()

    def _take_worker(self, revision: Snapshot) -> "_Worker":
        """The last to have had this revision open, or else the one that has been idle longest."""
        with self._lock:
            while self._idle:
                warm = (each for each in reversed(self._idle) if each.revision_id == revision.id)
                self._idle.remove(worker := next(warm, self._idle[0]))
                if worker.is_alive():
                    return worker
                worker.stop()
        return _Worker(self._settings)


class _Worker:
    def __init__(self, settings: Settings) -> None:
        #: Resident bytes when last looked at.
        self.memory = 0
        self.revision_id = ""
        self._limits = settings.limits
        self._process, self._connection = start_worker("kg.sparql.worker")
        self._connection.send(settings)
        # `Connection.poll` makes a selector for each call.
        self._answered = select.poll()
        self._answered.register(self._connection, select.POLLIN)

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        stop_worker(self._process, self._connection)

    def perform(self, revision: Snapshot, task: Task, write: Write) -> TensekiError | None:
        """Raises if the worker must be stopped. Returns any error that it can outlive."""
        self.revision_id = revision.id
        size = 0
        for message in self._messages(pickle.dumps((str(revision.path), task))):
            if message.startswith(ERROR):
                error: TensekiError = pickle.loads(message[1:])
                return error
            size += len(message) - 1
            if size > self._limits.result_size_mb << 20:
                raise LimitError(
                    f"The result is larger than {self._limits.result_size_mb} MB "
                    "(limits.result_size_mb). "
                    "Ask for it in pages with LIMIT and OFFSET, or download /dump."
                )
            write(message[1:])
        return None

    def _messages(self, job: bytes) -> Iterator[bytes]:
        started = watched = time.monotonic()
        try:
            self._connection.send_bytes(job)
            while True:
                if self._answered.poll(_WATCH_SECONDS * 1000):
                    yield (message := self._connection.recv_bytes())
                    if not message.startswith(DATA):
                        return
                if time.monotonic() - watched >= _WATCH_SECONDS:
                    watched = time.monotonic()
                    self._watch(watched - started)
        except (EOFError, ConnectionError):
            raise QueryError(
                "The query crashed the process that ran it, which a very long or deep "
                "expression can do. Simplify it."
            ) from None

    def _watch(self, seconds: float) -> None:
        limits = self._limits
        if seconds > limits.query_seconds:
            raise LimitError(
                f"The query ran for more than {limits.query_seconds:g} seconds "
                "(limits.query_seconds), and was stopped. Narrow it, or add a LIMIT."
            )
        with suppress(psutil.NoSuchProcess):
            self.memory = psutil.Process(self._process.pid).memory_info().rss
        if self.memory > limits.query_memory_mb << 20:
            raise LimitError(
                f"The query used more than {limits.query_memory_mb} MB of memory "
                "(limits.query_memory_mb), and was stopped. Sort or group fewer rows."
            )
