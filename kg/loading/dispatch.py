"""Hands tasks to whoever performs them, and gives back their outcomes in the order asked."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Protocol

from kg.loading.tasks import Outcome, Task, TaskRunner

#: Takes a task's outcome, in its turn.
Then = Callable[[Outcome], None]


class Executor(Protocol):
    """Other processes, here or on a cluster."""

    @property
    def size(self) -> int:
        """How many threads are to call `perform` at once."""

    def perform(self, task: Task, folder: Path) -> Outcome | None:
        """As `Performer.perform`. None if only this process can."""

    def stop(self) -> None:
        """Make every call of `perform` end soon."""

    def close(self) -> None:
        """Let go of everything, once no call is left."""


class Dispatcher:
    """With any executor, outcomes and errors come as if each step were taken in turn."""

    def __init__(self, executor: Executor | None, threads: ThreadPoolExecutor | None) -> None:
        self._executor = executor
        self._threads = threads
        self._performer = TaskRunner()
        self._running: set[Future[Outcome | None]] = set()
        self._waiting: deque[tuple[Future[Outcome | None] | None, Callable[[], None]]] = deque()

    def perform(
        self, task: Task, folder: Path, then: Then, on_progress: Callable[[float], None] | None
    ) -> None:
        """Begin the task. Waits while the executor has enough to do, which bounds memory."""
        here = partial(self._performer.perform, task, folder, on_progress)
        if not self._executor or not self._threads:
            then(here())
            return
        future = self._threads.submit(self._executor.perform, task, folder)
        self._running.add(future)
        self._waiting.append((future, lambda: then(future.result() or here())))
        # One more than the executor can take, so that none waits while the next part is split off.
        if len(self._running) > self._executor.size:
            self._running = wait(self._running, return_when=FIRST_COMPLETED).not_done
        self._take(block=False)

    def afterwards(self, step: Callable[[], None]) -> None:
        """Take the step when all that was asked before has been done."""
        self._waiting.append((None, step))
        self._take(block=False)

    def finish(self) -> None:
        self._take(block=True)

    def _take(self, *, block: bool) -> None:
        while self._waiting and (block or not (next_ := self._waiting[0][0]) or next_.done()):
            try:
                self._waiting.popleft()[1]()
            except BaseException:
                self._waiting.clear()
                raise


@contextmanager
def dispatching(executor: Executor | None) -> Iterator[Dispatcher]:
    """At the end of the block everything has been done, and the executor is gone."""
    threads = ThreadPoolExecutor(executor.size, "conversion") if executor else None
    dispatcher = Dispatcher(executor, threads)
    try:
        try:
            yield dispatcher
        except Exception:
            # A fault in what was asked before this one comes first.
            dispatcher.finish()
            raise
        dispatcher.finish()
    finally:
        if executor and threads:
            executor.stop()
            threads.shutdown(cancel_futures=True)
            executor.close()
