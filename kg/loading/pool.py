"""Worker processes on this machine, which perform tasks."""

import os
import sys
import threading
from pathlib import Path

import psutil

from kg.common.workers import Worker, WorkerEndedError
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
    """An `Executor` with a process for each thread that calls it, started when first needed."""

    def __init__(self, count: int) -> None:
        self.size = count
        self._own = threading.local()
        self._started: list[Worker] = []
        self._lock = threading.Lock()
        self._stopped = False

    def perform(self, task: Task, folder: Path) -> Outcome:
        worker = self._worker()
        try:
            outcome: Outcome = worker.call(task, folder)
        except WorkerEndedError:
            raise SiteError(
                "The process that read {file} ended with status {status}. "
                "If memory ran out, load with fewer --workers.",
                file=task.document.path,
                status=worker.process.wait(),
            ) from None
        return outcome

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
        for worker in self._started:
            worker.process.kill()

    def close(self) -> None:
        for worker in self._started:
            worker.close()

    def _worker(self) -> Worker:
        with self._lock:
            if self._stopped:
                raise SiteError("The load has been stopped.")
            if not hasattr(self._own, "worker"):
                self._own.worker = Worker("kg.loading.worker")
                self._started.append(self._own.worker)
        worker: Worker = self._own.worker
        return worker
