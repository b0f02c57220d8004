"""The quads that a write would add and remove, worked out before anything is changed."""

import pickle
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial

from kg.common.formats import Write
from kg.curation.edits import Edit
from kg.settings import Settings
from kg.sparql.worker import Runner
from kg.storage.revision import Revision, Snapshot
from kg.storage.store import as_stored
from ontology.nodes import Node, Quad


def curators_graph(snapshot: Snapshot) -> Node:
    """Where a write goes that names no graph."""
    return snapshot.minter.graph("curated")


@dataclass
class Outcome:
    added: set[Quad] = field(default_factory=set)
    removed: set[Quad] = field(default_factory=set)
    #: What the writer should be told.
    remarks: set[str] = field(default_factory=set)


class Changes:
    """A revision's curated graphs, with the changes so far."""

    def __init__(self, revision: Revision, settings: Settings) -> None:
        self.revision = revision
        self.settings = settings
        self.outcome = Outcome()
        self._checked: set[Node] = set()

    def writable(self, graph: Node) -> Node:
        graph = graph or curators_graph(self.revision)
        if graph not in self._checked:
            self.revision.require_curated(graph)
            self._checked.add(graph)
        return graph

    def graphs(self) -> set[Node]:
        return {*self.revision.curated_graphs(), *(quad[3] for quad in self.outcome.added)}

    def quads(self, graph: Node) -> set[Quad]:
        graph = graph or curators_graph(self.revision)
        added = {quad for quad in self.outcome.added if quad[3] == graph}
        return (set(self.revision.store.quads(graph=graph)) - self.outcome.removed) | added

    def add(self, quads: Iterable[Quad]) -> None:
        for quad in self._as_stored(quads):
            self.outcome.removed.discard(quad)
            if not self._is_stored(quad):
                self.outcome.added.add(quad)

    def remove(self, quads: Iterable[Quad]) -> None:
        for quad in self._as_stored(quads):
            self.outcome.added.discard(quad)
            if self._is_stored(quad):
                self.outcome.removed.add(quad)

    def clear(self, graph: Node) -> None:
        self.remove(self.quads(self.writable(graph)))

    def _is_stored(self, quad: Quad) -> bool:
        return next(self.revision.store.terms(*quad), None) is not None

    def _as_stored(self, quads: Iterable[Quad]) -> Iterator[Quad]:
        """Oxigraph rewrites numbers and dates, so two spellings may be one quad."""
        return as_stored((s, p, o, self.writable(graph)) for s, p, o, graph in quads)


def apply(edit: Edit, work: Callable[[Changes], None], run: Runner) -> Outcome:
    """Have a worker do `work` within the limits of a query, and put its changes into `edit`."""
    received = bytearray()
    run(edit.revision, partial(_work_out, work), received.extend)
    outcome: Outcome = pickle.loads(received)
    edit.added |= outcome.added
    edit.removed |= outcome.removed
    edit.summary += f" (+{len(outcome.added):,} -{len(outcome.removed):,})"
    return outcome


def _work_out(
    work: Callable[[Changes], None], revision: Revision, settings: Settings, write: Write
) -> None:
    changes = Changes(revision, settings)
    work(changes)
    write(pickle.dumps(changes.outcome))
