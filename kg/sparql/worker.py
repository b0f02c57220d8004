"""The process in which a query runs. Oxigraph cannot stop a query, but this can be killed."""

import pickle
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from kg.common.formats import Write
from kg.common.workers import serve
from kg.errors import TensekiError
from kg.settings import Settings
from kg.storage.revision import Revision

#: Work that may have to be killed, and that writes its result. It must be fit to pickle.
Task = Callable[[Revision, Settings, Write], None]
#: Has a task done on a revision, as `QueryPool.perform` does.
Runner = Callable[[Revision, Task, Write], None]

# Pages come first when queries would take every core.
_NICENESS = 5


@lru_cache(maxsize=1)
def _opened(path: str, settings: bytes) -> tuple[Revision, Settings]:
    return Revision(Path(path)), pickle.loads(settings)


def _perform(write: Write, path: str, settings: bytes, task: Task) -> None:
    task(*_opened(path, settings), write)


if __name__ == "__main__":
    # An open revision cannot be pruned, so a worker with nothing to do lets go of it.
    serve(_perform, errors=TensekiError, niceness=_NICENESS, when_idle=_opened.cache_clear)
