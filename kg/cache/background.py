"""Work that no request waits for, and whether a request has gone without it."""

import logging
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

from kg.storage.revision import Snapshot

#: Below this, any work on the whole site takes a second or two, and is done when it is needed.
LARGE_FROM_STATEMENTS = 500_000
_REST_AFTER_FAILURE_SECONDS = 60

_may_lag = ContextVar("may_lag", default=False)
_has_lagged = ContextVar("has_lagged", default=False)
_log = logging.getLogger(__name__)


def is_large(snapshot: Snapshot) -> bool:
    return snapshot.header.statements >= LARGE_FROM_STATEMENTS


def site_of(snapshot: Snapshot) -> Path:
    return snapshot.path.parents[1]


def begin(*, may_lag: bool) -> None:
    """Begin a request. One for a release or a selection must not be given another's answers."""
    _may_lag.set(may_lag)
    _has_lagged.set(False)


def may_lag() -> bool:
    return _may_lag.get()


def note_lag() -> None:
    _has_lagged.set(True)


def has_lagged() -> bool:
    """Whether the request has been given an earlier answer, or none, so that none may keep it."""
    return _has_lagged.get()


class Lane:
    """Does one piece of work at a time, so that a run of edits queues nothing up."""

    def __init__(self) -> None:
        self._busy = threading.Lock()
        self._resting_until = 0.0

    def offer(self, work: Callable[[], object], patience: float) -> None:
        """Begin the work unless the lane is taken, and wait for it at most so many seconds."""
        if time.monotonic() >= self._resting_until and self._busy.acquire(blocking=False):
            thread = threading.Thread(target=self._do, args=(work,), daemon=True)
            thread.start()
            thread.join(patience)

    def _do(self, work: Callable[[], object]) -> None:
        try:
            work()
        except Exception:
            _log.exception("Work in the background failed, and will be tried again.")
            self._resting_until = time.monotonic() + _REST_AFTER_FAILURE_SECONDS
        finally:
            self._busy.release()
