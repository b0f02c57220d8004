"""An open site as the library, the commands and the server hold it, and the way to change it."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from kg.common.progress import Progress, silent
from kg.settings import Settings, read_settings
from kg.storage.folder import SiteFolder
from kg.storage.revision import Revision

# Imported where they are used, so that a query starts without the loaders or the reasoner.
if TYPE_CHECKING:
    from kg.checking.checker import Checker
    from kg.workspace.transaction import Transaction


class Workspace:
    def __init__(self, folder: SiteFolder, progress: Progress = silent) -> None:
        self.folder = folder
        self.path = folder.path
        self.progress = progress

    @classmethod
    def open(cls, path: str | os.PathLike[str], progress: Progress = silent) -> Self:
        folder = SiteFolder(Path(path).absolute())
        folder.require_site()
        folder.clear_leftovers()
        return cls(folder, progress)

    def for_task(self, progress: Progress) -> Workspace:
        """A copy for work that holds no request, and so may wait for the lock without end."""
        workspace = Workspace(SiteFolder(self.path), progress)
        workspace.settings = self.settings
        return workspace

    @cached_property
    def settings(self) -> Settings:
        return read_settings(self.folder.settings)

    def revision(self, release: str | None = None) -> Revision:
        """The current revision, or a release's."""
        return self.folder.release(release) if release else self.folder.current()

    def checker(self, *, limited: bool = True, **options: Any) -> Checker:
        """If `limited`, no curator's shape or rule can hold it up, as a server needs."""
        from kg.checking.checker import Checker

        rules = self.path / "rules"
        return Checker(self.settings, rules, progress=self.progress, limited=limited, **options)

    @contextmanager
    def transaction(
        self, *, author: str | None = None, checker: Checker | None = None, base: str | None = None
    ) -> Iterator[Transaction]:
        """Be the only writer, with a draft that is thrown away unless it is committed.

        With a `checker`, a commit that would bring a new error raises `CheckError`.
        """
        from kg.storage.draft import Draft
        from kg.workspace.transaction import Transaction

        with (
            self.folder.writing(self.progress),
            closing(Draft(self.folder, base or self.revision().base)) as draft,
        ):
            yield Transaction(draft, self.settings.limits.for_input, self.progress, author, checker)
