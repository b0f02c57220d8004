"""A Dask cluster as the executor of a load. Its workers share no files with this machine."""

import logging
import pickle
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakSet

from kg.errors import InputError, SiteError, TensekiError
from kg.loading.error_paths import known_as, relocated, relocating
from kg.loading.reuse import code_digest
from kg.loading.tasks import Outcome, Task, TaskRunner
from kg.storage.scratch import scratch_folder
from loaders import registry
from loaders.contract import Document, Report
from loaders.errors import InputWarning

_CONNECT_SECONDS = 10
# How long a load waits once every worker has gone, as a killed one is usually started again.
_DESERTED_SECONDS = 60
_POLL_SECONDS = 1
_MOST_IN_FLIGHT = 64
# A file travels whole in memory, here and in the scheduler.
_MOST_SENT_BYTES = 256 << 20

#: The paths that a file includes, and the includes that cannot be followed.
_Includes = tuple[list[Path], list[InputWarning]]


class _Parcel(NamedTuple):
    """A task, with what a worker needs to lay out its files."""

    release: str
    task: Task
    includes: _Includes
    #: The file and its includes, by their paths from the document's folder.
    files: dict[Path, bytes]


class Cluster:
    """A `Executor` of Dask workers. One that dies costs only time: its tasks go to the others."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._client = _connect(address)
        self._sent: dict[Path, Any] = {}
        self._futures: WeakSet[Any] = WeakSet()
        self._failure = ""
        self._lock = threading.Lock()
        self._stopped = threading.Event()
        try:
            with self._failing_clearly():
                threads = self._client.nthreads()
                self._require_workers_like_us(threads)
        except BaseException:
            self.close()
            raise
        # Twice the threads, so that one task travels while another runs.
        self.size = min(2 * sum(threads.values()), _MOST_IN_FLIGHT)
        threading.Thread(target=self._watch, daemon=True).start()

    def perform(self, task: Task, folder: Path) -> Outcome | None:
        if not (parcel := _parcel(task)):
            return None
        with self._failing_clearly():
            aids = [self._send(path) for path in _aids(task.document)]
            future = self._submit(_perform_parcel, pickle.dumps(parcel), *aids)
            answer = pickle.loads(future.result())
        if isinstance(answer, TensekiError):
            raise answer
        if answer is None:
            return None
        outcome: Outcome = answer[0]
        _lay_out(folder, answer[1])
        return outcome

    def stop(self) -> None:
        with self._lock:
            self._stopped.set()
        # A client that has lost its scheduler has cancelled them itself.
        with suppress(Exception):
            self._client.cancel(list(self._futures))

    def close(self) -> None:
        self._sent.clear()
        # Closed while it tries to reach a lost scheduler again, Dask logs a traceback.
        logger = logging.getLogger("distributed.client")
        was_disabled, logger.disabled = logger.disabled, True
        with suppress(OSError):
            self._client.close(timeout=_CONNECT_SECONDS)
        logger.disabled = was_disabled

    def _require_workers_like_us(self, threads: dict[str, int]) -> None:
        if not threads:
            raise SiteError(
                f"The Dask scheduler at {self._address} has no workers. "
                f"Start some with `dask worker {self._address}`."
            )
        for worker, theirs in self._client.run(_release, on_error="return").items():
            if theirs != _release():
                raise _unlike(worker, theirs if isinstance(theirs, str) else "none", _release())

    def _send(self, path: Path) -> Any:
        """Once for all tasks. Unlike scattered data, a task's result outlives its worker."""
        if path not in self._sent:
            self._sent[path] = self._submit(bytes, path.read_bytes())
        return self._sent[path]

    def _submit(self, *call: Any) -> Any:
        with self._lock:
            if self._stopped.is_set():
                raise OSError("the load has been stopped")
            self._futures.add(future := self._client.submit(*call, pure=False))
        return future

    def _watch(self) -> None:
        """Dask waits for workers for ever, and a timeout on one result cancels others."""
        staffed = time.monotonic()
        with suppress(Exception):
            while not self._stopped.wait(_POLL_SECONDS):
                if self._client.nthreads():
                    staffed = time.monotonic()
                elif time.monotonic() - staffed > _DESERTED_SECONDS:
                    self._failure = f"it has had no worker for {_DESERTED_SECONDS} seconds"
                    self.stop()

    @contextmanager
    def _failing_clearly(self) -> Iterator[None]:
        try:
            yield
        except TensekiError:
            raise
        except Exception as error:
            cause = self._failure or str(error).partition("\n")[0] or repr(error)
            raise SiteError(
                f"The Dask cluster at {self._address} failed: {cause.rstrip('.')}. "
                "Look at its logs, or load without --scheduler."
            ) from error


def _connect(address: str) -> Any:
    try:
        import dask.config
        from distributed import Client
    except ImportError:
        raise SiteError(
            "Loading on a cluster needs Dask. Install it with `pip install distributed`."
        ) from None
    # Files are sent in tasks on purpose.
    dask.config.set({"distributed.admin.large-graph-warning-threshold": 2 * _MOST_SENT_BYTES})
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, RuntimeError, TypeError, ValueError) as error:
        raise SiteError(
            f"No Dask scheduler answers at {address!r}: {error}. "
            "Give the address that `dask scheduler` prints, such as tcp://10.0.0.5:8786."
        ) from None


def _release() -> str:
    return f"{version('tenseki')} (code {code_digest()})"


def _unlike(worker: str, theirs: str, ours: str) -> SiteError:
    return SiteError(
        f"The Dask worker {worker} has another Tenseki: {theirs}, where this is {ours}. "
        "Install the same Tenseki, on the same Python, everywhere."
    )


def _parcel(task: Task) -> _Parcel | None:
    """None for what is quicker read here: scans, of which only the headers matter, and giants."""
    document = task.document
    if task.part:
        return _Parcel(_release(), task, ([], []), {})
    if document.members or document.path.stat().st_size > _MOST_SENT_BYTES:
        return None
    includes = _includes(task.kind, document)
    paths = (document.path, *includes[0])
    files = {path.relative_to(document.folder): path.read_bytes() for path in paths}
    return _Parcel(_release(), task, includes, files)


def _includes(kind: str, document: Document) -> _Includes:
    report = Report(document.path)
    if follow := registry.all_loaders()[kind].follow_includes:
        # Reading the file will raise it again, in its turn among the file's other faults.
        with suppress(InputError):
            follow(document, report)
    return report.includes, report.warnings


def _aids(document: Document) -> list[Path]:
    aids = [path for paths in document.aids.values() for path in paths]
    return [document.mapping, *aids] if document.mapping else aids


def _lay_out(folder: Path, files: dict[Path, bytes]) -> None:
    for path, content in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)


# The rest runs on the cluster.

_own = threading.local()


def _perform_parcel(pickled: bytes, *aids: bytes) -> bytes:
    from distributed import get_worker

    parcel: _Parcel = pickle.loads(pickled)
    try:
        # It may have joined after the load began.
        if parcel.release != _release():
            raise _unlike(get_worker().address, _release(), parcel.release)
        with scratch_folder() as scratch:
            return pickle.dumps(_perform_in(scratch, parcel, aids))
    except TensekiError as error:
        return pickle.dumps(error)


def _perform_in(
    scratch: Path, parcel: _Parcel, aids: tuple[bytes, ...]
) -> tuple[Outcome, dict[Path, bytes]] | None:
    task, original = parcel.task, parcel.task.document
    copies = {path: scratch / str(n) / path.name for n, path in enumerate(_aids(original))}
    _lay_out(scratch, {copies[path]: x for path, x in zip(_aids(original), aids, strict=True)})
    _lay_out(folder := scratch / "in", parcel.files)
    places = {copy: path for path, copy in copies.items()} | {folder: original.folder}
    document = replace(
        original,
        mapping=original.mapping and copies[original.mapping],
        aids={kind: [copies[path] for path in paths] for kind, paths in original.aids.items()},
    )

    def as_known(paths: list[Path], warnings: list[InputWarning]) -> _Includes:
        known = [Path(known_as(str(path), places)) for path in paths]
        return known, [relocated(each, places) for each in warnings]

    if not task.part:
        path = folder / original.path.relative_to(original.folder)
        document = replace(document, path=path, folder=folder)
        # An include by an absolute path, or through a link, would not be found in the copy.
        if any(parcel.includes) and as_known(*_includes(task.kind, document)) != parcel.includes:
            return None
    if not hasattr(_own, "performer"):
        _own.performer = TaskRunner()
    with relocating(places):
        outcome = _own.performer.perform(replace(task, document=document), out := scratch / "out")
    includes, warnings = as_known(outcome.includes, outcome.warnings)
    written = {
        path.relative_to(out): path.read_bytes() for path in out.rglob("*") if path.is_file()
    }
    return outcome._replace(includes=includes, warnings=warnings), written
