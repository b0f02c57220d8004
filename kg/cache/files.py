"""Files that are made from a revision and kept in the site's `cache/`, the few used last."""

import os
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from kg.cache import background
from kg.cache.worker import run_in_worker
from kg.common.formats import Write
from kg.storage import disk
from kg.storage.revision import Revision
from kg.storage.scratch import cache_folder
from kg.storage.store import Store

#: Writes a revision's file. It is given that of an earlier revision, if there is one to start from.
Writer = Callable[[Revision, Path, Path | None], None]

_KEPT = 6
# Time enough to find that a file is there already. Whoever can have no earlier one waits longer.
_PATIENCE_SECONDS = {True: 0.05, False: 1.0}


class KeptFiles:
    """A file is named by what it rests on, and serves every revision that has the same."""

    def __init__(
        self,
        name: str,
        *,
        family: Callable[[Revision], str],
        key: Callable[[Revision], str],
        write: Writer,
    ) -> None:
        """Only a file of the same `family` can stand in for another. That must be quick to tell."""
        self._name = name
        self._family = family
        self._key = key
        self._write = write
        self._found: WeakKeyDictionary[Store, Path] = WeakKeyDictionary()
        self._lanes: dict[tuple[Path, bool], background.Lane] = defaultdict(background.Lane)

    def of(self, revision: Revision) -> Path | None:
        """Its file. While a large site's is being made, that of an earlier revision, or None."""
        may_lag = background.may_lag()
        if not _used(self._found.get(revision.store)):
            prepare = partial(self._prepare, revision, is_latest=may_lag)
            if background.is_large(revision):
                lane = self._lanes[background.site_of(revision), may_lag]
                lane.offer(prepare, _PATIENCE_SECONDS[may_lag])
            else:
                prepare()
        if (path := self._found.get(revision.store)) and path.exists():
            return path
        background.note_lag()
        return self._latest(revision) if may_lag else None

    def _latest(self, revision: Revision) -> Path | None:
        """That of the last current revision to have had one."""
        pointer = self._folder(revision) / "latest"
        with suppress(FileNotFoundError):
            name = pointer.read_text()
            if name.startswith(f"{self._family(revision)}-"):
                return _used(pointer.with_name(name))
        return None

    def _folder(self, revision: Revision) -> Path:
        return cache_folder(background.site_of(revision) / "cache" / self._name)

    def _prepare(self, revision: Revision, *, is_latest: bool) -> None:
        path = self._folder(revision) / f"{self._family(revision)}-{self._key(revision)}"
        if not _used(path):
            # Held against the server's other workers, which would all make the same.
            with disk.exclusive_lock(path.with_name("lock")):
                if not path.exists():
                    self._make(revision, path)
        self._found[revision.store] = path
        if is_latest and self._latest(revision) != path:
            with suppress(OSError):
                disk.write_text(path.with_name("latest"), path.name)

    def _make(self, revision: Revision, path: Path) -> None:
        earlier, draft = self._latest(revision), path.with_name("draft")
        by_use = sorted(path.parent.glob("[!.]*-*"), key=lambda each: each.stat().st_mtime)
        for each in (draft, *by_use[: 1 - _KEPT], *disk.leftovers(path.parent)):
            each.unlink(missing_ok=True)
        try:
            if background.is_large(revision):
                list(run_in_worker(partial(_as_task, self._write, draft, earlier), revision))
            else:
                self._write(revision, draft, earlier)
            disk.sync(draft)
            draft.rename(path)
        finally:
            draft.unlink(missing_ok=True)


def _as_task(write: Writer, path: Path, earlier: Path | None, revision: Revision, _: Write) -> None:
    write(revision, path, earlier)


def _used(path: Path | None) -> Path | None:
    """The path, if its file is there. That is then the last to be pruned."""
    if not path or not path.exists():
        return None
    # It may be another user's.
    with suppress(OSError):
        os.utime(path)
    return path
