"""Reads all that a site keeps, to see that it is as it was written."""

import errno
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

from kg.common.progress import Progress
from kg.errors import DamageError, TensekiError
from kg.storage import disk
from kg.storage.folder import SiteFolder
from kg.storage.inventory import require_whole
from kg.storage.pointers import number_of, open_whole

_MOST_SHOWN = 10


def verify(folder: SiteFolder, progress: Progress) -> None:
    """Raise a `DamageError` that names what is wrong, if anything is."""
    # The history first: `rebuild`, which mends the rest, needs it.
    _report(chain(_faults_of_history(folder, progress), _faults_of_revisions(folder, progress)))


def verify_history(folder: SiteFolder, progress: Progress) -> None:
    """The same for only the log and the kept files, which nothing can make again."""
    _report(_faults_of_history(folder, progress))


def blame_damage(error: BaseException, site: Path, progress: Progress) -> None:
    """If damage to the site could explain an error, look for some, and raise that instead.

    A spoilt file shows itself in any number of ways, from gzip's errors to a panic in Tantivy.
    """
    if _may_be_damage(error, site) and (folder := SiteFolder(site)).exists():
        verify(folder, progress)


def _may_be_damage(error: BaseException, site: Path) -> bool:
    if isinstance(error, OSError) and error.errno:
        return error.errno == errno.ENOENT and str(error.filename).startswith(f"{site}/")
    return not isinstance(error, TensekiError | KeyboardInterrupt | SystemExit)


def _report(errors: Iterable[DamageError]) -> None:
    if found := list(dict.fromkeys(map(str, errors))):
        more = len(found) - _MOST_SHOWN
        rest = [f"{more:,} more files are missing or damaged."] if more > 0 else []
        raise DamageError("\n".join(found[:_MOST_SHOWN] + rest))


def _faults_of_history(folder: SiteFolder, progress: Progress) -> Iterator[DamageError]:
    try:
        last = number_of(folder.pointer.read())
    except DamageError:
        last = folder.history.last_number()
    for number in range(1, last + 1):
        progress("Verifying the history", number / last)
        try:
            yield from folder.faults_of_kept_files(number, thorough=True)
        except DamageError as error:
            yield error


def _faults_of_revisions(folder: SiteFolder, progress: Progress) -> Iterator[DamageError]:
    pointers = [folder.pointer, *map(folder.released.pointer, folder.released.names())]
    for done, pointer in enumerate(pointers):
        progress("Verifying the stores", done / len(pointers))
        try:
            pointer.follow(_read_through)
        except DamageError as error:
            yield error


def _read_through(revision: Path) -> None:
    """One fault is enough: the remedy for any is to make or copy the revision again."""
    with disk.holding(revision):
        require_whole(revision, thorough=True)
        open_whole(revision)
