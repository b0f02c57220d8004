"""Runs a pass over a revision in a process of its own, which gives way to those that serve."""

from collections.abc import Callable, Iterator
from contextlib import closing

from kg.common.formats import Write
from kg.common.workers import Worker, serve
from kg.errors import SiteError
from kg.storage.revision import Revision

Task = Callable[[Revision, Write], None]

_NICENESS = 10


def run_in_worker(task: Task, revision: Revision) -> Iterator[bytes]:
    """What the task writes. Closing the iterator ends the process."""
    with closing(Worker(__name__)) as worker:
        try:
            yield from worker.stream(task, revision.path)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise SiteError(
                "A pass over the site failed ({cause}). Check its disk and memory.", cause=cause
            ) from None


if __name__ == "__main__":
    serve(lambda write, task, path: task(Revision(path), write), niceness=_NICENESS)
