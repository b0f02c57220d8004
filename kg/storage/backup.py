"""Backups and replicas. Writers need not wait for a copy, as nothing that it reads ever changes.

Every copy is made as a replica, and has no pointer until all else has come. So one that is cut
short is never taken for a site, and a server can read a replica while it is brought up to date.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kg.common.progress import Progress
from kg.errors import DamageError, SiteError
from kg.storage import disk
from kg.storage.damage import REPLICA, damaged, explaining_full_disk
from kg.storage.files import Files
from kg.storage.folder import SiteFolder
from kg.storage.inventory import INVENTORY, Fixity, read_inventory, require_whole
from kg.storage.pointers import number_of

_COPIED_APART = {"CURRENT", "FORMAT", REPLICA, "files", "log", "released", "releases", "revisions"}
_NOT_COPIED = shutil.ignore_patterns("cache", "lock", ".*.tmp")
_MARK = "This site is a replica, and refuses changes. `tenseki promote` makes it an original.\n"


def back_up(site: SiteFolder, path: Path, progress: Progress) -> None:
    """Copy to a new or empty folder, sharing no file with the original."""
    with _receiving(site, path, may_update=False) as copy:
        _Copier(site, copy, progress, may_link=False).copy()
        _unmark(copy)


def replicate(site: SiteFolder, path: Path, progress: Progress) -> int:
    """Make a replica, or send one what is new. Returns the number of its revision."""
    with _receiving(site, path, may_update=True) as copy:
        return _Copier(site, copy, progress, may_link=True).copy()


def promote(replica: SiteFolder) -> int:
    """Make a replica an original, at the revision that it serves. Returns that one's number."""
    if not replica.is_replica:
        raise SiteError("This site is no replica, and takes changes already.")
    with disk.exclusive_lock(replica.lock):
        revision = replica.current()
        number = revision.header.number
        # What has come of a copy that was cut short.
        replica.pointer.switch(revision.id)
        for name, id in replica.releases().items():
            if number_of(id) > number:
                replica.released.pointer(name).path.unlink()
        for later in range(number + 1, replica.history.last_number() + 1):
            replica.history.path(later).unlink(missing_ok=True)
        entries = map(replica.history.read, range(1, number + 1))
        listed = {key for entry in entries for key in entry.kept}
        for path in replica.files.glob("*/*"):
            if path.name not in listed:
                path.unlink()
        replica.released.prune()
        replica.prune(keep={revision.path})
        disk.sync(replica.history.folder)
        disk.sync_tree(replica.files)
        _unmark(replica)
    return number


def _unmark(copy: SiteFolder) -> None:
    (copy.path / REPLICA).unlink()
    disk.sync(copy.path)


@contextmanager
def _receiving(site: SiteFolder, path: Path, *, may_update: bool) -> Iterator[SiteFolder]:
    site.require_site()
    copy, existed = SiteFolder(path), path.exists()
    _require_fit(site, copy, may_update)
    path.mkdir(parents=True, exist_ok=True)
    with explaining_full_disk("the copy was not made"), disk.exclusive_lock(copy.lock):
        # It may have been promoted, or filled, while this waited.
        _require_fit(site, copy, may_update)
        try:
            if not copy.exists():
                (path / REPLICA).write_text(_MARK)
                for name in disk.names_in(path) - {REPLICA, copy.lock.name}:
                    disk.remove(path / name)
            copy.make_folders()
            copy.write_format(site.format)
            yield copy
        finally:
            if not copy.exists():
                disk.empty(path, last=REPLICA, keep_folder=existed)


def _require_fit(site: SiteFolder, copy: SiteFolder, may_update: bool) -> None:
    if copy.path.resolve().is_relative_to(site.path.resolve()):
        raise SiteError(f"{copy.path} is inside the site. Copy it to a folder elsewhere.")
    if copy.is_vacant() or (copy.is_replica and not copy.exists()):
        return
    if not may_update:
        raise SiteError(
            f"{copy.path} is not empty. Back up to a new or empty folder, "
            "or keep one copy up to date with `tenseki replicate`."
        )
    if not copy.is_replica:
        raise SiteError(
            f"{copy.path} is not empty, and is no replica, so nothing in it is overwritten. "
            "Choose a new or empty folder."
        )
    # If it has lost its format file, it gets another.
    with suppress(DamageError):
        copy.require_site()
    id = copy.pointer.read()
    if not site.history.has(number_of(id)) or site.history.read(number_of(id)).revision != id:
        raise SiteError(
            f"The replica in {copy.path} is at a revision that this site never had: it is of "
            "another site, or is newer. Promote it if it is to be kept, or choose a new folder."
        )


class _Copier:
    def __init__(
        self, site: SiteFolder, copy: SiteFolder, progress: Progress, *, may_link: bool
    ) -> None:
        self._site = site
        self._copy = copy
        self._progress = progress
        self._may_link = may_link
        #: Files of the copy's revisions, which later ones may share.
        self._arrived: dict[tuple[str, Fixity], Path] = {}

    def copy(self) -> int:
        site, copy = self._site, self._copy
        self._prune()
        try:
            for inventory in copy.path.glob(f"re*/*/{INVENTORY}"):
                self._note(inventory.parent)
            # The releases first, so that none is newer than the current revision.
            releases = {
                name: site.released.pointer(name).follow(self._revision)
                for name in site.released.names()
            }
            current = site.pointer.follow(self._revision)
            self._history(number_of(current))
            self._mirror(site.path, copy.path)
            for name, id in releases.items():
                self._mirror_pointer(name, id)
            copy.pointer.switch(current)
        finally:
            self._prune()
        return number_of(current)

    def _mirror_pointer(self, name: str, id: str) -> None:
        pointer = self._copy.released.pointer(name)
        with suppress(DamageError):
            if pointer.read() == id:
                return
        pointer.switch(id)

    def _prune(self) -> None:
        """The last revision stays too, as a reader on another machine may hold no lock on it."""
        copy = self._copy
        if copy.exists():
            copy.prune(keep={copy.revisions / copy.pointer.read(), *copy.earlier_revisions()[:1]})
            with suppress(DamageError):
                copy.released.prune()

    def _note(self, revision: Path) -> None:
        with suppress(DamageError):
            self._arrived |= {each: revision / each[0] for each in read_inventory(revision).items()}

    def _revision(self, original: Path) -> str:
        copy = self._copy.path / original.relative_to(self._site.path)
        with suppress(DamageError):
            require_whole(copy)
            return original.name
        is_repair = (copy / INVENTORY).exists()
        with disk.holding(original):
            inventory = read_inventory(original)
            for done, (name, fixity) in enumerate(inventory.items()):
                self._progress("Copying the store", done / len(inventory))
                if is_repair and not fixity.fault(copy / name, read=True):
                    continue
                (copy / name).parent.mkdir(parents=True, exist_ok=True)
                (copy / name).unlink(missing_ok=True)
                twin = self._arrived.get((name, fixity))
                sound_twin = twin if twin and not fixity.fault(twin, read=is_repair) else None
                if not (sound_twin and disk.link(sound_twin, copy / name)):
                    self._send(original / name, copy / name, fixity)
        disk.sync_tree(copy)
        disk.write_json(copy / INVENTORY, inventory)
        self._note(copy)
        return original.name

    def _history(self, last: int) -> None:
        originals, copies = Files(self._site.files), Files(self._copy.files)
        for number in range(1, last + 1):
            self._progress("Copying the history", number / last)
            kept = self._site.history.read(number).kept
            lacking = [key for key, fixity in kept.items() if fixity.fault(copies.path(key))]
            for key in lacking:
                copies.path(key).parent.mkdir(exist_ok=True)
                self._send(originals.path(key), copies.path(key), kept[key])
            self._update(self._site.history.path(number), self._copy.history.path(number))
        for folder in (*self._copy.files.iterdir(), self._copy.files):
            disk.sync(folder)

    def _send(self, original: Path, copy: Path, fixity: Fixity) -> None:
        """Copy a file that never changes, unless it is damaged."""
        if fault := fixity.fault(original):
            raise damaged(self._site.path, original, fault)
        copy.unlink(missing_ok=True)
        if self._may_link and disk.link(original, copy):
            return
        with original.open("rb") as source, disk.replacing(copy, via=self._copy.path) as file:
            if Fixity.copying(source, file.write) != fixity:
                raise damaged(self._site.path, original, "is damaged")

    def _mirror(self, original: Path, copy: Path) -> None:
        """The settings, accounts, rules, and whatever else the operator keeps in the site."""
        names = disk.names_in(original)
        is_top = original == self._site.path
        wanted = names - _NOT_COPIED(original, list(names)) - (_COPIED_APART if is_top else set())
        for name in wanted:
            if (original / name).is_dir():
                (copy / name).mkdir((original / name).stat().st_mode | 0o700, exist_ok=True)
                self._mirror(original / name, copy / name)
            elif (original / name).is_file():
                self._update(original / name, copy / name)
        present = {"accounts", "rules"} if is_top else disk.names_in(copy)
        for name in present - wanted:
            disk.remove(copy / name)

    def _update(self, original: Path, copy: Path) -> None:
        if copy.exists() and Fixity.of(copy) == Fixity.of(original):
            return
        with original.open("rb") as source, disk.replacing(copy, via=self._copy.path) as file:
            # Some file systems have no modes.
            with suppress(PermissionError):
                os.fchmod(file.fileno(), os.fstat(source.fileno()).st_mode)
            shutil.copyfileobj(source, file)
