"""What the log remembers: a source's earlier canvases, and since when each link has its target."""

import shlex
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from kg.deep_links.canvases import described_in
from kg.storage.draft import Draft
from kg.storage.folder import SiteFolder
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.sources import Source
from kg.storage.statements import mover, read_quads
from kg.storage.store import Graph, Store
from loaders.errors import InputWarning
from loaders.iiif.canvases import Canvas
from loaders.iiif.loader import IIIF_LOADER
from loaders.scans.loader import SCAN_LOADER
from ontology.namespaces import oa, rdf, tk
from ontology.nodes import Node, Quad, value_of

#: A link, and one of its targets.
Aim = tuple[Node, Node]

_MANIFESTS = (IIIF_LOADER.kind, SCAN_LOADER.kind)


class Version(NamedTuple):
    """A source's canvases in order, from one revision on."""

    since: int
    canvases: list[Canvas]
    #: The names of scans, such as `file:1.jpg`, each with its canvas.
    files: dict[str, Node]


def versions_of(snapshot: Snapshot, folder: SiteFolder, name: str) -> list[Version]:
    """The oldest first. Those of a source that has been removed are still there."""
    versions: list[Version] = []
    for change in reversed(list(folder.log())):
        if name in change.sources and (source := change.sources[name].after):
            canvases = canvases_in(snapshot, source)
            if not versions or canvases != versions[-1].canvases:
                versions.append(Version(change.number, canvases, _files_in(snapshot, source)))
    return versions


def canvases_in(snapshot: Snapshot, source: Source) -> list[Canvas]:
    quads = list(_quads(snapshot, source.statement_file))
    nodes = dict.fromkeys(s for s, p, o, _ in quads if o == tk.Canvas and p == rdf.type)
    store = Store()
    store.add(quads if nodes else ())
    graph = Graph(store)
    return [described_in(graph, node, graph) for node in nodes]


def _files_in(snapshot: Snapshot, source: Source) -> dict[str, Node]:
    quads = _quads(snapshot, source.statement_file) if source.kind == SCAN_LOADER.kind else ()
    keys = ((value_of(o), s) for s, p, o, _ in quads if p == tk.canvasKey)
    return {key: canvas for key, canvas in keys if key.startswith("file:")}


def ages_of(
    snapshot: Snapshot, folder: SiteFolder, aims: Collection[Aim], since: int
) -> dict[Aim, int]:
    """The revision in which each link got its target. Those from before `since` are left out."""
    graphs = {quad[3] for link, _ in aims for quad in snapshot.store.quads(link, oa.hasTarget)}
    ages: dict[Aim, int] = {}
    for change in folder.log():
        if change.number < since:
            break
        for aim in _gained(snapshot, change, graphs):
            if aim in aims:
                ages.setdefault(aim, change.number)
    return ages


def _gained(snapshot: Snapshot, change: Change, graphs: set[Node]) -> Iterator[Aim]:
    def aims(key: str) -> set[Aim]:
        return {(s, o) for s, p, o, _ in _quads(snapshot, key) if p == oa.hasTarget}

    if change.patch:
        yield from aims(change.patch.added)
    for name, (before, after) in change.sources.items():
        if after and snapshot.minter.source(name) in graphs:
            yield from aims(after.statement_file) - (
                aims(before.statement_file) if before else set()
            )


def _quads(snapshot: Snapshot, key: str) -> Iterable[Quad]:
    quads = read_quads(snapshot.files.path(key))
    if not snapshot.header.former_bases:
        return quads
    move = mover(snapshot.header.former_bases, snapshot.base)
    return ((move(s), p, move(o), graph) for s, p, o, graph in quads)


def stale_link_warnings(draft: Draft) -> Iterator[InputWarning]:
    """For each manifest that is being replaced while links lie on canvases that it changes."""
    for name, (before, after) in draft.replacements.items():
        if (parent := draft.parent) and before and after and before.kind in _MANIFESTS:
            kept = {(x.node, x.size, x.images) for x in canvases_in(draft, after)}
            changed = (
                x for x in canvases_in(parent, before) if (x.node, x.size, x.images) not in kept
            )
            if any(parent.stated.has(None, tk.onCanvas, each.node) for each in changed):
                command = f"tenseki remap {shlex.quote(name) if ' ' in name else name}"
                message = f"links lie on canvases that have changed; see `{command}`"
                yield InputWarning(after.file, message, 1, ((None, ""),))
