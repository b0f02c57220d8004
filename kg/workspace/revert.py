"""Undoing one change and keeping the later ones."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from kg.common.progress import Progress
from kg.errors import SiteError
from kg.storage.draft import Draft
from kg.storage.folder import SiteFolder
from kg.storage.history import Change, Patch
from kg.storage.sources import same_input
from kg.storage.statements import mover, read_quads
from kg.storage.store import DEFAULT
from kg.workspace import Workspace
from kg.workspace.rebase import rebase_sources, rebased
from ontology.namespaces import rdf, rdfs
from ontology.nodes import Quad


def revert(site: Workspace, number: int, **options: Any) -> Change | None:
    """The options are those of a transaction."""
    change = site.folder.change(number)
    with site.transaction(base=_base_before(site.folder, change), **options) as transaction:
        _undo(transaction.draft, site.folder, change, site.progress)
        return transaction.commit(f"revert {change.number} ({change.summary})")


def _base_before(folder: SiteFolder, change: Change) -> str | None:
    """The base to go back to, if the change was a rebase."""
    if change.number == 1:
        raise SiteError("Revision 1 made the site, and cannot be reverted.")
    base = folder.change(change.number - 1).base
    return base if base != change.base else None


def _undo(draft: Draft, folder: SiteFolder, change: Change, progress: Progress) -> None:
    if _base_before(folder, change):
        rebase_sources(draft, progress)
        return
    was, became = (folder.history.read(change.number - back).joining for back in (1, 0))
    if was != became:
        draft.header = replace(draft.header, joining=was)
    for name, (before, after) in change.sources.items():
        # A source that was only read again, for a new word list, follows that list by itself.
        if before and after and same_input(before, after) and before.aids != after.aids:
            continue
        if not same_input(draft.sources.get(name), after):
            later = next(each.number for each in folder.log() if _changes_input(each, name))
            raise SiteError(
                f"Revision {change.number} cannot be reverted, because revision {later} changed "
                f"the source {name} again. Revert that one first."
            )
        draft.put(name, rebased(draft, before) if before else None)
    if change.patch:
        _undo_patch(draft, change, change.patch)


def _changes_input(change: Change, name: str) -> bool:
    return name in change.sources and not same_input(*change.sources[name])


def _undo_patch(draft: Draft, change: Change, patch: Patch) -> None:
    move = mover([change.base], draft.base)

    def quads(key: str) -> Iterator[Quad]:
        for s, p, o, graph in read_quads(draft.files.path(key)):
            yield move(s), move(p), move(o), move(graph)

    added, removed = set(quads(patch.added)), set(quads(patch.removed))
    added -= _names_in_use(draft, added)
    draft.edit(add=removed, remove=added)
    if (draft.added, draft.removed) != (removed, added):
        raise SiteError(
            f"Revision {change.number} cannot be reverted, because a later one changed the same "
            "statements. Revert that one first."
        )


def _names_in_use(draft: Draft, added: set[Quad]) -> set[Quad]:
    """A writer is introduced by her first change, and her later ones still need the name."""
    people, ignored = draft.minter.graph("people"), (DEFAULT, *draft.own_graphs)
    introduced = {s for s, p, _, graph in added if (p, graph) == (rdf.type, people)}
    named = {
        each
        for each in introduced
        if any(q not in added and q[3] not in ignored for q in draft.store.quads(None, None, each))
    }
    return {quad for quad in added if quad[0] in named and quad[1] in (rdf.type, rdfs.label)}
