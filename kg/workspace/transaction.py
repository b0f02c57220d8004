"""The one way in which a site changes: lock, draft, build, publish."""

import getpass
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from kg.common.progress import Progress, silent
from kg.linking.pins import pin_links, pin_references
from kg.loading.built_in_ontology import refresh_ontology
from kg.storage.draft import Draft
from kg.storage.folder import SiteFolder
from kg.storage.history import Change
from kg.store_builder import build

#: Looks at a built draft, and raises to keep it from being published.
Gate = Callable[[Draft], None]

_NAMES_IN_SUMMARY = 3


@contextmanager
def drafting(
    folder: SiteFolder, progress: Progress = silent, *, base: str | None = None
) -> Iterator[Draft]:
    """Be the only writer, with a draft that is thrown away unless it is given to `publish`."""
    with folder.writing(progress):
        draft = Draft(folder, base or folder.current().base)
        try:
            yield draft
        finally:
            draft.close()


def publish(
    draft: Draft,
    summary: str,
    *,
    author: str | None = None,
    gate: Gate | None = None,
    progress: Progress = silent,
    from_scratch: bool = False,
) -> Change | None:
    """Make the draft the current revision. None, and no revision, if it changes nothing."""
    if draft.is_empty and not from_scratch:
        return None
    refresh_ontology(draft)
    pin_references(draft)
    pin_links(draft)
    build(draft, progress, from_scratch=from_scratch)
    if gate:
        gate(draft)
    return draft.publish(author or _login_name(), summary)


def names_for_log(names: Sequence[str]) -> str:
    """Names for a line of the log."""
    shown, more = ", ".join(names[:_NAMES_IN_SUMMARY]), len(names) - _NAMES_IN_SUMMARY
    return f"{shown} and {more:,} more" if more > 0 else shown


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
