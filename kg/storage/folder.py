"""A site's folder: which revision is current, and how a writer publishes the next.

A change costs the same here however long the log is, and however many files and releases are kept.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kg.common.progress import Progress, silent
from kg.errors import BusyError, DamageError, NotFoundError, ReadOnlyError, SiteError
from kg.storage import disk
from kg.storage.damage import REPLICA, damaged, explaining_full_disk
from kg.storage.files import Files
from kg.storage.history import Change, Entry, Log
from kg.storage.inventory import INVENTORY, Fixity, require_whole, seal
from kg.storage.pointers import REVISION_ID, Pointer, number_of, open_whole, remove_unless_read
from kg.storage.releases import Releases
from kg.storage.revision import Revision, Snapshot
from kg.storage.scratch import clear_abandoned

#: Raise it with any change that an earlier Tenseki would misread, or could spoil by writing.
#: A site of format 1 keeps it until joining is turned on.
FORMAT = 2


class SiteFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.settings = path / "tenseki.toml"
        self.files = path / "files"
        self.revisions = path / "revisions"
        self.pointer = Pointer(path / "CURRENT", self.revisions)
        self.history = Log(path)
        self.released = Releases(path)
        self.lock = path / "lock"
        #: How many seconds a writer waits for its turn before `BusyError`. None is for ever.
        self.lock_timeout: float | None = None
        self._format = path / "FORMAT"
        self._current: Revision | None = None

    def exists(self) -> bool:
        """A site that has lost its pointer is still one, and must not be made anew."""
        return self.pointer.path.exists() or (
            self.history.last_number() > 1 and not self.is_replica
        )

    def is_vacant(self) -> bool:
        if not self.path.is_dir():
            return not self.path.exists()
        return disk.names_in(self.path) <= {self.lock.name}

    @property
    def is_replica(self) -> bool:
        return (self.path / REPLICA).exists()

    @property
    def is_writable(self) -> bool:
        return not self.is_replica and os.access(self.path, os.W_OK)

    def require_writable(self) -> None:
        """Call it before any change that is no revision, such as one to the accounts."""
        if self.is_replica:
            raise ReadOnlyError(
                "This site is a replica, and the next copy would overwrite the change. "
                "Make it on the original, or end the copying with `tenseki promote`."
            )
        if not self.is_writable:
            raise ReadOnlyError(
                "The site's folder is read-only here. Make the change where it can be written."
            )

    def require_site(self) -> None:
        if not self.exists():
            self._refuse_unfinished_copy()
            raise SiteError(
                f"There is no site in {self.path}. "
                "Name one with --site, or make one with `tenseki init` or `tenseki load`."
            )
        self._require_format()

    @property
    def format(self) -> int:
        return int(self._format.read_bytes())

    def write_format(self, number: int) -> None:
        if self._format.read_bytes().strip() != b"%d" % number:
            disk.write_text(self._format, f"{number}\n", via=self.path)

    def _has_format(self) -> bool:
        return self._format.is_file() and self._format.stat().st_size > 0

    def _require_format(self) -> None:
        if not self._has_format():
            raise damaged(self.path, self._format, "is missing or empty")
        if not (found := self._format.read_bytes().strip()).isdigit():
            raise damaged(self.path, self._format, "is damaged")
        if not 1 <= int(found) <= FORMAT:
            raise SiteError(
                f"The site has format {int(found)}, and this Tenseki reads format {FORMAT}. "
                "Upgrade Tenseki."
            )

    def _refuse_unfinished_copy(self) -> None:
        if self.is_replica and not self.exists():
            raise SiteError(
                f"{self.path} holds a copy that was not finished, and is no site. Copy it again."
            )

    def lay_out(self) -> None:
        """Make an empty site's folders. One whose making was cut short is taken over."""
        self._refuse_unfinished_copy()
        if self.exists() or self._has_format():
            self._require_format()
        elif not self.is_vacant() and not self._format.exists():
            raise SiteError(f"{self.path} holds something else. Choose a new or empty folder.")
        if not self.exists():
            self.make_folders()

    def make_folders(self) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        if not self._has_format():
            self._format.write_text(f"{FORMAT}\n")
        releases = (self.released.pointers, self.released.revisions)
        for folder in (self.files, self.revisions, self.history.folder, *releases):
            folder.mkdir(exist_ok=True)
        disk.sync(self._format)
        disk.sync(self.path)
        with suppress(PermissionError):
            disk.sync(self.path.parent)

    def discard_if_unused(self, *, keep_folder: bool) -> None:
        """Take back the making of a site, unless somebody has changed it since."""
        with disk.exclusive_lock(self.lock):
            if not self.history.has(2):
                # In this order, a crash leaves what `lay_out` takes over.
                self.pointer.path.unlink(missing_ok=True)
                disk.empty(self.path, last=self._format.name, keep_folder=keep_folder)

    def current(self) -> Revision:
        """The newest revision. This follows the pointer, so ask once for each piece of work.

        While the newest is not whole, as in the middle of a copy, it is the last that was.
        """
        revision = self._current
        try:
            if not revision or revision.id != self.pointer.read():
                revision = self._current = self.pointer.follow(self._open)
        except DamageError:
            if not revision:
                revision = self._current = self._last_whole()
            if not revision:
                raise
        return revision

    def _open(self, path: Path) -> Revision:
        if self.is_replica:
            number, held = number_of(path.name), self._current
            for each in range(held.header.number + 1 if held else number, number + 1):
                if fault := next(self.faults_of_kept_files(each), None):
                    raise fault
        return open_whole(path)

    def _last_whole(self) -> Revision | None:
        for path in self.earlier_revisions() if self.is_replica else ():
            with suppress(FileNotFoundError, DamageError):
                return self._open(path)
        return None

    def earlier_revisions(self) -> list[Path]:
        """Those before the current one that are still here, the newest first."""
        number = number_of(self.pointer.read())
        paths = (each.parent for each in self.revisions.glob(f"*/{INVENTORY}"))
        found = {number_of(path.name): path for path in paths if REVISION_ID.fullmatch(path.name)}
        return [found[each] for each in sorted(found, reverse=True) if each < number]

    def faults_of_kept_files(self, number: int, *, thorough: bool = False) -> Iterator[DamageError]:
        """Of those that came with one revision."""
        files = Files(self.files)
        for key, fixity in self.history.read(number).kept.items():
            if fault := fixity.fault(files.path(key), read=thorough):
                yield damaged(self.path, files.path(key), fault)

    def releases(self) -> dict[str, str]:
        """The id of each release's revision, by name."""
        return self.released.ids()

    def release(self, name: str) -> Revision:
        return self.released.open(name)

    def name_release(self, name: str) -> Revision:
        with self.writing():
            self.released.require_new(name)
            revision = self.current()
            self.released.keep(revision, [name])
        return revision

    def change(self, number: int) -> Change:
        if not 1 <= number <= self.current().header.number:
            raise NotFoundError(
                "There is no revision {number}. `tenseki log` lists them.", number=number
            )
        return self.history.read(number).change

    def log(self) -> Iterator[Change]:
        """Every change, the newest first."""
        numbers = range(self.current().header.number, 0, -1)
        return (self.history.read(number).change for number in numbers)

    @contextmanager
    def writing(self, progress: Progress = silent) -> Iterator[None]:
        """Be the only writer of a site whose `current` revision is whole, and is the newest."""
        with self.locked(progress):
            if self.exists():
                path = self.current_path()
                if self._current and self._current.path == path:
                    require_whole(path)
                else:
                    self._current = open_whole(path)
            yield

    @contextmanager
    def locked(self, progress: Progress = silent) -> Iterator[None]:
        """Be the only writer. Whatever no revision needs is cleared before and after."""
        self.require_writable()
        waiting = "Waiting for another change to finish"
        with (
            explaining_full_disk("the change was not made"),
            disk.exclusive_lock(self.lock, lambda: progress(waiting, 0), self.lock_timeout),
        ):
            # A newer Tenseki may have changed the site since this one opened it.
            self._require_format()
            clear_abandoned()
            self._tidy()
            try:
                yield
            finally:
                self._tidy()

    def clear_leftovers(self) -> None:
        """Clear what killed processes have left. A writer at work does so itself."""
        clear_abandoned()
        # Made here, the lock might belong to another user than the site's.
        if self.is_writable and self.lock.exists():
            with suppress(BusyError, OSError), disk.exclusive_lock(self.lock, timeout=0):
                self._require_format()
                self._tidy()

    def current_path(self) -> Path:
        """Where the pointer leads, for the writer, who must not build on a stale one."""
        path = self.revisions / self.pointer.read()
        if not path.is_dir():
            raise damaged(self.path, path, "is missing")
        if self.history.has(number_of(path.name) + 2):
            raise damaged(self.path, self.pointer.path, "is older than its log")
        return path

    def publish(self, draft: Snapshot, change: Change) -> None:
        """Make a finished draft the current revision. Nothing counts until the last step."""
        kept = {path.name: Fixity.of(path) for path in draft.files.staged()}
        ontology = draft.header.ontology_version, draft.header.ontology_file
        if draft.header.joining:
            self.write_format(FORMAT)
        # Before the files that it lists, so that after a crash they can be taken out again.
        self.history.write(Entry(change, draft.id, *ontology, kept, draft.header.joining))
        draft.files.publish()
        seal(draft.path, self._current.path if self._current else None)
        self.pointer.switch(draft.id)
        self._current = None

    def _tidy(self) -> None:
        # Where the pointer cannot be trusted, anything may yet be needed.
        with suppress(DamageError):
            current = self.current_path() if self.exists() else None
            self.prune(keep={current})
            if self.history.has(unpublished := number_of(current.name) + 1 if current else 1):
                self._forget(unpublished)

    def prune(self, keep: set[Path | None]) -> None:
        """Remove the other revisions that nobody is reading, and what crashes have left."""
        if others := set(self.revisions.iterdir()) - keep:
            # A writer may have been killed before its switch of the pointer was durable.
            disk.sync(self.path)
            for path in others:
                remove_unless_read(path)
        if leftovers := disk.leftovers(self.path):
            with suppress(DamageError):
                self.released.prune()
            for path in leftovers:
                path.unlink()

    def _forget(self, number: int) -> None:
        """Take out the log's entry and the kept files of a revision that never became current."""
        paths = list(map(Files(self.files).path, self.history.read(number).kept))
        for path in paths:
            path.unlink(missing_ok=True)
        # Or a file could outlive its entry, be used by a later change, and be listed by none.
        for folder in filter(Path.exists, {path.parent for path in paths}):
            disk.sync(folder)
        self.history.path(number).unlink()
        disk.sync(self.history.folder)
