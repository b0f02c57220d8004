"""Looking over a site: its last check, and what each revision changed."""

from datetime import UTC, datetime
from itertools import islice
from typing import Any, NamedTuple

from kg.storage import disk
from kg.storage.history import Change
from kg.storage.statements import mover, read_quads
from kg.workspace import Workspace
from ontology.nodes import Triple

_MOST_STATEMENTS = 200


def check_and_keep(site: Workspace, *, language: str, complete: bool | None) -> None:
    from kg.checking.reports import summary

    revision = site.revision()
    number = revision.header.number
    report = site.checker(language=language, complete=complete).check(revision)
    time = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    about = {"revision": number, "time": time, "language": language, "summary": summary(report)}
    (site.path / "cache").mkdir(exist_ok=True)
    disk.write_json(site.path / "cache" / "check.json", about | report.to_json())


def last_check(site: Workspace) -> dict[str, Any] | None:
    """As `tenseki check --json` gives it, with its `revision`, `time`, `language` and `summary`."""
    path = site.path / "cache" / "check.json"
    return disk.read_json(path) if path.exists() else None


class Statements(NamedTuple):
    first: list[Triple]
    are_more: bool


def statements_of(site: Workspace, change: Change) -> tuple[Statements, Statements] | None:
    """What an edit added and what it removed, under the base as it is now."""
    if not change.patch:
        return None
    revision = site.revision()
    move = mover([change.base], revision.base)

    def read(key: str) -> Statements:
        quads = list(islice(read_quads(revision.files.path(key)), _MOST_STATEMENTS + 1))
        triples = [(move(s), move(p), move(o)) for s, p, o, _ in quads]
        return Statements(triples[:_MOST_STATEMENTS], len(triples) > _MOST_STATEMENTS)

    return read(change.patch.added), read(change.patch.removed)


def may_undo(site: Workspace, change: Change) -> bool:
    """A rebase moves the site's address, which is for its operator to do."""
    if change.number == 1 or site.folder.change(change.number - 1).base != change.base:
        return False
    return bool(change.sources or change.patch)
