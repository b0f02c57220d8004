"""Revisions that are kept for ever under a name.

Each is cloned by hard links into a folder apart, so that no change has to look at any of them.
"""

import re
import shutil
from collections.abc import Iterable
from pathlib import Path

from kg.errors import NotFoundError, SiteError
from kg.storage import disk, statements
from kg.storage.gzip_members import write_member
from kg.storage.inventory import read_inventory, seal
from kg.storage.pointers import Pointer, open_whole, remove_unless_read
from kg.storage.revision import Revision

#: A release's derived graph and joins, as a statement file: a later Tenseki might derive others.
DERIVED = "derived.gz"

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._-]{0,63}")
_MOST_OPEN = 4


class Releases:
    def __init__(self, site: Path) -> None:
        self.pointers = site / "releases"
        self.revisions = site / "released"
        self._site = site
        self._open: dict[str, Revision] = {}

    def names(self) -> list[str]:
        return sorted(path.name for path in self.pointers.glob("*") if _NAME.fullmatch(path.name))

    def ids(self) -> dict[str, str]:
        return {name: self.pointer(name).read() for name in self.names()}

    def pointer(self, name: str) -> Pointer:
        return Pointer(self.pointers / name, self.revisions)

    def open(self, name: str) -> Revision:
        pointer = self.pointer(name)
        if not _NAME.fullmatch(name) or not pointer.path.exists():
            raise NotFoundError(
                "There is no release {name!r}. `tenseki log` lists them.", name=name
            )
        revision = self._open.get(name)
        if not revision or revision.id != pointer.read():
            revision = pointer.follow(open_whole)
            self._open = dict([*self._open.items(), (name, revision)][-_MOST_OPEN:])
        return revision

    def require_new(self, name: str) -> None:
        if not _NAME.fullmatch(name):
            raise SiteError(
                f"{name!r} cannot name a release, as the name goes in URLs. "
                "Use up to 64 ASCII letters, digits, dots and hyphens, such as 2026-12."
            )
        if self.pointer(name).path.exists():
            raise SiteError(f"The release {name} exists, and never changes. Use a new name.")

    def keep(self, revision: Revision, names: Iterable[str]) -> None:
        """Give a sealed revision these names. Only the writer may."""
        # If this is killed, the file has the next writer prune.
        unfinished = self._site / ".release.tmp"
        unfinished.touch()
        try:
            self.prune()
            # An archive or a copy may have dropped it while it was empty.
            self.pointers.mkdir(exist_ok=True)
            if not (self.revisions / revision.id).exists():
                _clone(revision, self.revisions / revision.id)
            for name in names:
                self.pointer(name).switch(revision.id)
        finally:
            self.prune()
            unfinished.unlink()

    def prune(self) -> None:
        named = set(self.ids().values())
        for path in self.revisions.glob("*"):
            if path.name not in named:
                remove_unless_read(path)


def _clone(revision: Revision, copy: Path) -> None:
    for name in read_inventory(revision.path):
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        if not disk.link(revision.path / name, copy / name):
            shutil.copyfile(revision.path / name, copy / name)
    graphs = (revision.derived_graph, revision.joins_graph)
    derived = statements.as_groups(x for each in graphs for x in revision.store.quads(graph=each))
    with (copy / DERIVED).open("wb") as file:
        write_member(file, map(str.encode, statements.serialise(derived, revision.derived_graph)))
    seal(copy, revision.path)
