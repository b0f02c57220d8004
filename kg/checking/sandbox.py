"""Where a curator's own shapes and rules run. Only a process of their own can be stopped."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial

from kg.checking.faults import Fault
from kg.checking.scope import Scope
from kg.common.formats import Write
from kg.settings import Settings
from kg.sparql.pool import QueryPool
from kg.storage.draft import Draft
from kg.storage.files import Files
from kg.storage.revision import Revision

#: It must be fit to pickle, and so must its faults.
Job = Callable[[Scope], Iterable[Fault]]
Run = Callable[[Scope, Job], list[Fault]]


def here(scope: Scope, job: Job) -> list[Fault]:
    return list(job(scope))


@contextmanager
def in_worker(settings: Settings) -> Iterator[Run]:
    """Each job has the limits of a query, and raises `QueryError` past them."""

    def run(scope: Scope, job: Job) -> list[Fault]:
        snapshot, received = scope.snapshot, bytearray()
        if isinstance(snapshot, Draft):
            snapshot.share()
        pool.perform(snapshot, partial(_work, job, snapshot.files), received.extend)
        faults: list[Fault] = pickle.loads(received)
        return faults

    with closing(QueryPool(settings)) as pool:
        yield run


def _work(job: Job, files: Files, revision: Revision, _: Settings, write: Write) -> None:
    # A draft's new files are not yet among the site's.
    revision.files = files
    write(pickle.dumps(here(Scope(revision), job)))
