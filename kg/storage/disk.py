"""Writing and locking files so that a crash at any moment leaves them whole."""

import errno
import fcntl
import json
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from kg.errors import BusyError

_POLL_SECONDS = 0.01


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Some network file systems cannot sync a folder.
        if error.errno != errno.EINVAL or not path.is_dir():
            raise
    finally:
        os.close(descriptor)


def sync_tree(folder: Path) -> None:
    for path in folder.rglob("*"):
        # A file with another link came from an earlier revision, which synced it.
        if path.is_dir() or path.stat().st_nlink == 1:
            sync(path)
    sync(folder)
    sync(folder.parent)


@contextmanager
def replacing(path: Path, via: Path | None = None) -> Iterator[IO[bytes]]:
    """A file that takes the place of `path`, all at once, if the block ends well.

    Until then it lies beside `path`, or in the folder `via`. A crash leaves it there.
    """
    temporary = (via or path.parent) / f".{path.name}.{secrets.token_hex(4)}.tmp"
    try:
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(path)
        sync(path.parent)
    finally:
        temporary.unlink(missing_ok=True)


def leftovers(folder: Path) -> list[Path]:
    """What crashes have left of `replacing`, if the caller has the lock on writing here."""
    return list(folder.glob(".*.tmp"))


def write_text(path: Path, text: str, via: Path | None = None) -> None:
    with replacing(path, via) as file:
        file.write(text.encode())


def write_json(path: Path, value: Any, via: Path | None = None) -> None:
    write_text(path, json.dumps(value) + "\n", via)


def read_json(path: Path) -> Any:
    return json.loads(path.read_bytes())


def link(original: Path, copy: Path) -> bool:
    """False across file systems, and on those without hard links, such as exFAT."""
    try:
        os.link(original, copy)
    except OSError:
        return False
    return True


@contextmanager
def exclusive_lock(
    path: Path, on_wait: Callable[[], None] = lambda: None, timeout: float | None = None
) -> Iterator[None]:
    """Hold `path` against other processes and threads. The system frees it if the holder dies."""
    with path.open("ab") as file:
        if not try_lock(file.fileno()):
            on_wait()
            _wait_for_lock(file.fileno(), timeout)
        yield


def _wait_for_lock(descriptor: int, timeout: float | None) -> None:
    if timeout is None:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        return
    deadline = time.monotonic() + timeout
    while not try_lock(descriptor):
        if time.monotonic() >= deadline:
            raise BusyError(
                "Another change is being made, and has not finished in {seconds:g} seconds "
                "(limits.wait_seconds). Try again later.",
                seconds=timeout,
            )
        time.sleep(_POLL_SECONDS)


def try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """Keep `remove_unless_held` from a folder, as any number may at once."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH)
        # Raises if it was removed while this waited.
        folder.stat()
        yield
    finally:
        os.close(descriptor)


@contextmanager
def held_folder(parent: Path, prefix: str, mode: int = 0o777) -> Iterator[Path]:
    """A new folder, which is held during the block and removed after it."""
    with ExitStack() as stack:
        while True:
            path = parent / f"{prefix}{secrets.token_hex(6)}"
            path.mkdir(mode)
            # Somebody may clear it away before it is held.
            with suppress(FileNotFoundError):
                stack.enter_context(holding(path))
                break
        stack.callback(shutil.rmtree, path, ignore_errors=True)
        yield path


def remove_unless_held(folder: Path, first: str | None = None) -> None:
    """Remove a folder that nobody holds, beginning with the file named `first`."""
    try:
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    except (FileNotFoundError, NotADirectoryError):
        return
    try:
        if try_lock(descriptor):
            if first:
                (folder / first).unlink(missing_ok=True)
            shutil.rmtree(folder, ignore_errors=True)
    finally:
        os.close(descriptor)


def names_in(folder: Path) -> set[str]:
    """But for the one that a file system puts at its root."""
    return {path.name for path in folder.iterdir()} - {"lost+found"}


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def empty(folder: Path, *, last: str, keep_folder: bool) -> None:
    """Remove all that a folder holds, ending with the file named `last`."""
    for name in sorted(names_in(folder), key=lambda each: each == last):
        remove(folder / name)
    if not keep_folder:
        folder.rmdir()
