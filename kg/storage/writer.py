"""Changes named graphs, and keeps the default graph exact as it does."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, islice, takewhile
from pathlib import Path
from threading import Event

from kg.storage.entailment import Entailment, has_axiom
from kg.storage.statements import read_chunks, triples_in
from kg.storage.store import DEFAULT, Graph, Store
from kg.storage.substitution import Substitution
from ontology.namespaces import rdfs, skos
from ontology.nodes import Node, Quad, Triple

#: Is shown, a batch at a time, the triples that come to named graphs or leave them.
Watcher = Callable[[Sequence[Triple]], None]

_QUADS_PER_BATCH = 1000


class GraphWriter:
    """Keeps the default graph the named graphs as they are joined, with their entailments."""

    def __init__(self, store: Store, joins_graph: Node, watcher: Watcher = lambda _: None) -> None:
        self._store = store
        self._joins_graph = joins_graph
        self._joins = Graph(store, joins_graph)
        self._substitution = Substitution(self._joins)
        self._watcher = watcher
        self._stated = Graph(store, without=[DEFAULT])
        self._entailment = Entailment(self._stated)
        self._axioms_changed = False

    def add(self, quads: Iterable[Quad]) -> None:
        self._store.load(self._with_closure(quads))

    @contextmanager
    def storing(self, files: Sequence[Path]) -> Iterator[None]:
        """Add statement files to their own graphs, while the block does work that needs no store.

        The default graph lacks them until `add_facts`.
        """
        has_failed = Event()
        chunks = (chunk for file in files for chunk in read_chunks(file))
        with ThreadPoolExecutor(1) as thread:
            stored = thread.submit(
                self._store.load, takewhile(lambda _: not has_failed.is_set(), chunks)
            )
            try:
                yield
                stored.result()
            except BaseException:
                has_failed.set()
                raise

    def add_facts(self, files: Sequence[Path], on_lines: Callable[[int], None]) -> None:
        """Write what files that have been stored put in the default graph."""

        def facts() -> Iterator[bytes]:
            for file in files:
                for chunk in read_chunks(file):
                    on_lines(chunk.count(b"\n"))
                    yield self._closure(triples_in(chunk))

        self._store.load(facts())

    def remove(self, quads: Iterable[Quad]) -> None:
        for batch in _batches(quads):
            self._store.remove(batch)
            triples = [quad[:3] for quad in batch]
            self._note(triples)
            self._retract(set(self._facts(triples)))
            for graph in {quad[3] for quad in batch}:
                self._store.drop_if_empty(graph)

    def rejoin(
        self,
        gone: Sequence[Triple],
        come: Sequence[Triple],
        written: Graph | None,
        *,
        is_large: bool,
    ) -> None:
        """Change the graph of joins. Before a large load, it is all read into memory.

        `written` holds at least the statements whose facts the default graph has, if it has any.
        """
        near = self._substitution.governed(written, chain(gone, come)) if written else set()
        governed = [each for each in near.difference(gone) if self._stated.has(*each)]
        before = set(self._facts([*governed, *gone]))
        if is_large:
            kept = set(self._joins.triples()).difference(gone)
            self._substitution = Substitution.of(chain(kept, come))
        self._store.remove((*triple, self._joins_graph) for triple in gone)
        self._note(gone)
        quads = ((*triple, self._joins_graph) for triple in come)
        if is_large:
            self.add(quads)
        else:
            self._store.add(quads)
            self._substitution = Substitution(self._joins)
            self._store.load([self._closure(come)])
        after = set(self._facts(governed))
        self._store.add((*triple, DEFAULT) for triple in after - before)
        self._retract(before - after)
        if gone:
            self._store.drop_if_empty(self._joins_graph)

    def follow_axioms(self) -> None:
        """Bring the default graph into line with the axioms as they now stand."""
        if not self._axioms_changed:
            return
        old, new = self._entailment, Entailment(self._stated)
        self._entailment, self._axioms_changed = new, False
        for p, o in new.differences(old):
            self._retract(self._gained(p, o, old, new))
            gained = self._gained(p, o, new, old)
            self._store.add((*triple, DEFAULT) for triple in gained)

    def _gained(
        self, p: Node, o: Node | None, under: Entailment, over: Entailment
    ) -> Iterator[Triple]:
        predicates = (p, skos.prefLabel) if p == rdfs.label else (p,)
        stated = (x for each in predicates for x in self._stated.triples(None, each, o))
        for triple in (x for each in stated for x in self._substitution.apply([each])):
            yield from set(under.consequences(triple)).difference(over.consequences(triple))

    def _with_closure(self, quads: Iterable[Quad]) -> Iterator[bytes]:
        for batch in _batches(quads):
            yield _as_lines(batch)
            yield self._closure([quad[:3] for quad in batch])

    def _closure(self, triples: Sequence[Triple]) -> bytes:
        self._note(triples)
        facts = self._facts(triples)
        # The rows of one work say much the same of it.
        return _as_lines(list(dict.fromkeys(facts)) if self._substitution else facts)

    def _facts(self, triples: Iterable[Triple]) -> list[Triple]:
        """What these put in the default graph."""
        images = self._substitution.apply(triples)
        return images + self._entailment.entailed(images)

    def _note(self, triples: Sequence[Triple]) -> None:
        self._watcher(triples)
        self._axioms_changed |= has_axiom(triples)

    def _retract(self, doubtful: Iterable[Triple]) -> None:
        self._store.remove(
            (*triple, DEFAULT)
            for triple in doubtful
            if not any(self._is_stated(each) for each in self._entailment.premises(triple))
        )

    def _is_stated(self, fact: Triple) -> bool:
        return any(self._substitution.originals(self._stated, fact))


def _batches(quads: Iterable[Quad]) -> Iterator[list[Quad]]:
    quads = iter(quads)
    return iter(lambda: list(islice(quads, _QUADS_PER_BATCH)), [])


def _as_lines(statements: Sequence[Triple] | Sequence[Quad]) -> bytes:
    return " .\n".join([*map(" ".join, statements), ""]).encode()
