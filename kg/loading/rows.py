"""Tables that the site writes for its curators, and loads like any other file."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from kg.loading import load_into
from kg.progress import Progress
from kg.storage.draft import Draft
from loaders.contract import InputLimits
from loaders.tables import write_csv


def load_rows(
    draft: Draft,
    path: Path,
    headers: Sequence[str],
    rows: Iterable[Sequence[str]],
    limits: InputLimits,
    progress: Progress,
) -> None:
    """Write the table at `path`, and load it in place of the source that its stem names."""
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(file, headers, rows)
    load_into(
        draft, [path], mapping=None, name=path.stem, replace=True, limits=limits, progress=progress
    )
