"""Runs strangers' queries in worker processes, and kills those that pass a limit."""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import psutil

from kg.common.formats import Write
from kg.common.workers import Worker, WorkerEndedError
from kg.errors import BusyError, LimitError, QueryError
from kg.settings import Settings
from kg.sparql.worker import Task
from kg.storage.revision import Snapshot

# A worker keeps the memory of its largest query, so one that has grown this much is replaced.
_MAX_IDLE_BYTES = 512 << 20
_ASK_EVERY_SECONDS = 0.5

#: Tells whether the client has hung up, if that can be known.
HasGone = Callable[[], bool] | None


class QueryPool:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self._running = threading.Semaphore(settings.limits.queries_at_once)
        self._waiting = threading.Semaphore(settings.limits.queries_waiting)

    def perform(
        self, revision: Snapshot, task: Task, write: Write, has_gone: HasGone = None
    ) -> None:
        """Write a task's whole result, or raise. After an error, what was written is void."""
        with self._turn():
            worker = self._take_worker(revision)
            try:
                worker.perform(revision, task, write, has_gone)
            finally:
                if worker.is_idle and worker.memory <= _MAX_IDLE_BYTES:
                    with self._lock:
                        self._idle.append(worker)
                else:
                    worker.close()

    def close(self) -> None:
        with self._lock:
            while self._idle:
                self._idle.pop().close()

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
                    "{seconds:g} seconds (limits.wait_seconds). Try again soon.",
                    seconds=seconds,
                )
        finally:
            self._waiting.release()

    def _take_worker(self, revision: Snapshot) -> "_Worker":
        """The last to have had this revision open, or else the one that has been idle longest."""
        with self._lock:
            while self._idle:
                warm = (each for each in reversed(self._idle) if each.revision_id == revision.id)
                self._idle.remove(worker := next(warm, self._idle[0]))
                if worker.process.poll() is None:
                    return worker
                worker.close()
        return _Worker(self._settings)


class _Worker(Worker):
    def __init__(self, settings: Settings) -> None:
        super().__init__("kg.sparql.worker")
        #: Resident bytes when last looked at.
        self.memory = 0
        self.revision_id = ""
        self._limits = settings.limits
        self._settings = pickle.dumps(settings)

    def perform(self, revision: Snapshot, task: Task, write: Write, has_gone: HasGone) -> None:
        is_new, self.revision_id, size = not self.revision_id, revision.id, 0
        due = _ASK_EVERY_SECONDS

        def watch(seconds: float) -> None:
            nonlocal due
            self._require_within_limits(seconds)
            if has_gone and seconds >= due:
                due = seconds + _ASK_EVERY_SECONDS
                if has_gone():
                    raise QueryError("The query was stopped, as its client has gone.")

        try:
            if is_new:
                self.wait_until_ready()
            for data in self.stream(str(revision.path), self._settings, task, watch=watch):
                size += len(data)
                if size > self._limits.result_size_mb << 20:
                    raise LimitError(
                        "The result is larger than {size} MB (limits.result_size_mb). Ask for it "
                        "in pages with LIMIT and OFFSET, or download /dump.",
                        size=self._limits.result_size_mb,
                    )
                write(data)
        except WorkerEndedError:
            raise QueryError(
                "The query crashed the process that ran it, which a very long or deep "
                "expression can do. Simplify it."
            ) from None

    def _require_within_limits(self, seconds: float) -> None:
        limits = self._limits
        if seconds > limits.query_seconds:
            raise LimitError(
                "The query ran for more than {seconds:g} seconds (limits.query_seconds), and was "
                "stopped. Narrow it, or add a LIMIT.",
                seconds=limits.query_seconds,
            )
        with suppress(psutil.NoSuchProcess):
            self.memory = psutil.Process(self.process.pid).memory_info().rss
        if self.memory > limits.query_memory_mb << 20:
            raise LimitError(
                "The query used more than {size} MB of memory (limits.query_memory_mb), and was "
                "stopped. Sort or group fewer rows.",
                size=limits.query_memory_mb,
            )
