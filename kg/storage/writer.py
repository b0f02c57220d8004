"""Changes named graphs, and keeps the default graph exact as it does."""

from collections.abc import Collection, Iterable, Iterator

from kg.storage.entailment import Entailment, is_axiom
from kg.storage.store import DEFAULT, Graph, Store
from ontology.nodes import Node, Quad, Triple


class GraphWriter:
    """After each call, the default graph is the closure of the named graphs under `_entailment`."""

    def __init__(self, store: Store) -> None:
        self.quads_written = 0
        self._store = store
        self._stated = Graph(store, without=[DEFAULT])
        self._entailment = Entailment(self._stated)
        self._axioms_changed = False

    def add(self, quads: Iterable[Quad]) -> None:
        self.quads_written += self._store.add(self._with_consequences(quads))

    def remove(self, quads: Collection[Quad]) -> None:
        self._store.remove(quads)
        self.quads_written += len(quads)
        triples = {quad[:3] for quad in quads}
        self._axioms_changed |= any(map(is_axiom, triples))
        self._retract({each for t in triples for each in self._entailment.consequences(t)})
        for graph in {quad[3] for quad in quads}:
            self._store.drop_if_empty(graph)

    def follow_axioms(self) -> None:
        """Bring the default graph into line with the axioms as they now stand."""
        if not self._axioms_changed:
            return
        old, new = self._entailment, Entailment(self._stated)
        self._entailment, self._axioms_changed = new, False
        for p, o in new.differences(old):
            self._retract(self._gained(p, o, old, new))
            gained = self._gained(p, o, new, old)
            self.quads_written += self._store.add((*triple, DEFAULT) for triple in gained)

    def _gained(
        self, p: Node, o: Node | None, under: Entailment, over: Entailment
    ) -> Iterator[Triple]:
        for triple in self._stated.triples(None, p, o):
            yield from set(under.consequences(triple)).difference(over.consequences(triple))

    def _with_consequences(self, quads: Iterable[Quad]) -> Iterator[Quad]:
        consequences = self._entailment.consequences
        for quad in quads:
            yield quad
            triple = quad[:3]
            if is_axiom(triple):
                self._axioms_changed = True
            for s, p, o in consequences(triple):
                yield s, p, o, DEFAULT

    def _retract(self, doubtful: Iterable[Triple]) -> None:
        self._store.remove(
            (*triple, DEFAULT)
            for triple in doubtful
            if not any(self._stated.has(*each) for each in self._entailment.premises(triple))
        )
