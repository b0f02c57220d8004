"""Worker processes on this machine, which perform tasks."""

import os
import subprocess
import sys
import threading
from multiprocessing.connection import Connection
from pathlib import Path

import psutil

from kg.common.workers import start_worker, stop_worker
from kg.errors import SiteError
from kg.loading.tasks import Outcome, Task

# More would only wait for the one process that splits a catalogue.
_MOST_WORKERS = 16
# Twice what a worker takes on a catalogue.
_BYTES_FOR_EACH = 400 << 20


def usual_count() -> int:
    """One for each core that this process may use, as far as memory allows."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return min(cores, _MOST_WORKERS, psutil.virtual_memory().available // _BYTES_FOR_EACH)


class Pool:
    """A `Executor` with a process for each thread that calls it, started when first needed."""

    def __init__(self, count: int) -> None:
        self.size = count
        self._own = threading.local()
        self._started: list[tuple[subprocess.Popen[bytes], Connection]] = []
        self._lock = threading.Lock()
        self._stopped = False

    def perform(self, task: Task, folder: Path) -> Outcome:
        process, connection = self._worker()
        try:
            connection.send((task, folder))
            answer: Outcome | Exception = connection.recv()
        except (EOFError, OSError):
            raise SiteError(
                f"The process that read {task.document.path} ended with status {process.wait()}. "
                "If memory ran out, load with fewer --workers."
            ) from None
        if isinstance(answer, Exception):
            raise answer
        return answer

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
        for process, _ in self._started:
            process.kill()

    def close(self) -> None:
        for worker in self._started:
            stop_worker(*worker)

    def _worker(self) -> tuple["subprocess.Popen[bytes]", Connection]:
        with self._lock:
            if self._stopped:
                raise SiteError("The load has been stopped.")
            if not hasattr(self._own, "worker"):
                self._own.worker = start_worker("kg.loading.worker")
                self._started.append(self._own.worker)
        worker: tuple[subprocess.Popen[bytes], Connection] = self._own.worker
        return worker
