"""The one way in which a site changes: draft, build, check, publish."""

import getpass
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kg.common.progress import Progress
from kg.linking.pins import pin_ranges
from kg.loading import LoadReport, load_into, refresh_dependents
from kg.loading.built_in_ontology import refresh_ontology
from kg.storage.draft import Draft
from kg.storage.history import Change
from kg.store_builder import build
from loaders.contract import InputLimits
from loaders.tables import write_csv

if TYPE_CHECKING:
    from kg.checking.checker import Checker

_NAMES_IN_SUMMARY = 3


@dataclass(frozen=True)
class Transaction:
    """One change, made while the writer's lock is held. `Workspace.transaction` gives it."""

    draft: Draft
    limits: InputLimits
    progress: Progress
    #: None for the operator, whom the log names by login.
    author: str | None = None
    checker: "Checker | None" = None

    def load(self, paths: Sequence[Path], **options: Any) -> LoadReport:
        return load_into(self.draft, paths, limits=self.limits, progress=self.progress, **options)

    def load_rows(self, path: Path, headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Write a table at `path`, and load it in place of the source that its stem names."""
        with path.open("w", encoding="utf-8", newline="") as file:
            write_csv(file, headers, rows)
        self.load([path], mapping=None, name=path.stem, replace=True)

    def commit(self, summary: str, *, from_scratch: bool = False) -> Change | None:
        """Make the draft the current revision. None, and no revision, if it changes nothing."""
        draft = self.draft
        refresh_dependents(draft, self.limits, self.progress)
        if draft.is_empty and not from_scratch:
            return None
        refresh_ontology(draft)
        pin_ranges(draft)
        build(draft, self.progress, from_scratch=from_scratch)
        if self.checker:
            from kg.checking.gate import ErrorGate

            ErrorGate(self.checker)(draft)
        return draft.publish(self.author or _login_name(), summary)


def names_for_log(names: Sequence[str]) -> str:
    shown, more = ", ".join(names[:_NAMES_IN_SUMMARY]), len(names) - _NAMES_IN_SUMMARY
    return f"{shown} and {more:,} more" if more > 0 else shown


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
