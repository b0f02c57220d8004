"""Work that may outlast a request. It runs in a thread, and any worker can tell how it stands."""

import logging
import re
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import IO

from kg.common.progress import Progress
from kg.errors import NotFoundError, TensekiError
from kg.storage import disk
from kg.storage.history import Change
from kg.storage.scratch import cache_folder

Work = Callable[[Progress], Change | None]

KEPT_DAYS = 7

_KEY = re.compile("[a-z0-9]{1,64}")
_PROGRESS_SECONDS = 1
_POLL_SECONDS = 0.05


@dataclass(frozen=True)
class Task:
    key: str
    #: What to say while it runs, and what when it has succeeded.
    title: str
    done: str
    #: Where its result is shown.
    url: str
    #: `running`, `done`, `failed`, or `interrupted` if its process ended first.
    state: str = "running"
    step: str = ""
    share: float = 0
    error: str = ""
    #: The revision that it made, if any.
    revision: int | None = None


class Tasks:
    """A task's runner holds a lock on its folder, which the system frees if the runner dies."""

    def __init__(self, site: Path) -> None:
        self._folder = cache_folder(site / "cache" / "tasks")

    def start(self, task: Task, work: Work, *, again: bool = False) -> None:
        """Begin it, unless it is running; or is done already, and is not wanted `again`."""
        with self._alone():
            known = self._read(task.key)
            if known and (known.state == "running" or (known.state == "done" and not again)):
                return
            (self._folder / task.key).mkdir(exist_ok=True)
            lock = (self._folder / task.key / "lock").open("ab")
            disk.try_lock(lock.fileno())
            self._write(task)
            for key in (each.name for each in expired(self._folder)):
                if not self._is_held(key):
                    shutil.rmtree(self._folder / key)
        # A daemon, so that the server can stop: a change that is cut short changes nothing.
        threading.Thread(target=self._run, args=(task, work, lock), daemon=True).start()

    def find(self, key: str) -> Task | None:
        with self._alone():
            return self._read(key) if _KEY.fullmatch(key) else None

    def wait(self, key: str, seconds: float) -> Task:
        """The task once it has ended, or as it stands after that long."""
        deadline = time.monotonic() + seconds
        while task := self.find(key):
            if task.state != "running" or time.monotonic() >= deadline:
                return task
            time.sleep(_POLL_SECONDS)
        raise NotFoundError("There is no such task now. The history has every change.")

    def running(self) -> list[Task]:
        with self._alone():
            keys = [each.parent.name for each in self._folder.glob("*/lock")]
            found = [self._read(key) for key in keys if self._is_held(key)]
        return [each for each in found if each and each.state == "running"]

    def _run(self, task: Task, work: Work, lock: IO[bytes]) -> None:
        told = time.monotonic()
        told_of = ""

        def progress(step: str, share: float) -> None:
            nonlocal told, told_of
            if step != told_of or time.monotonic() - told > _PROGRESS_SECONDS:
                told, told_of = time.monotonic(), step
                self._write(replace(task, step=step, share=share))

        with lock:
            try:
                change = work(progress)
                ended = replace(task, state="done", revision=change.number if change else None)
            except TensekiError as error:
                ended = replace(task, state="failed", error=str(error))
            except Exception:
                logging.getLogger(__name__).exception("%s failed", task.title)
                ended = replace(task, state="failed")
            with self._alone():
                self._write(ended)
                lock.close()

    def _read(self, key: str) -> Task | None:
        try:
            task = Task(**disk.read_json(self._folder / key / "task.json"))
        except FileNotFoundError:
            return None
        is_orphan = task.state == "running" and not self._is_held(key)
        return replace(task, state="interrupted") if is_orphan else task

    def _write(self, task: Task) -> None:
        disk.write_json(self._folder / task.key / "task.json", asdict(task))

    def _is_held(self, key: str) -> bool:
        with (self._folder / key / "lock").open("ab") as lock:
            return not disk.try_lock(lock.fileno())

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """To test a task's lock is to take it for a moment, which nobody else must see."""
        self._folder.mkdir(parents=True, exist_ok=True)
        with disk.exclusive_lock(self._folder / "lock"):
            yield


def expired(folder: Path) -> list[Path]:
    """The folders in it that have not changed for `KEPT_DAYS`."""
    oldest = time.time() - KEPT_DAYS * 24 * 3600
    return [each for each in folder.iterdir() if each.is_dir() and each.stat().st_mtime < oldest]
