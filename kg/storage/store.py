"""The one module that opens Oxigraph stores.

Oxigraph's iterators must be used up, or dropped, in the thread that made them.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from kg.storage.bulk import bulk_load, settle
from kg.storage.journal import Journal, Step
from ontology.namespaces import PREFIXES
from ontology.nodes import Node, Quad, Triple, is_iri, is_literal

#: In a quad, the default graph.
DEFAULT = Node("")

Answer = ox.QuerySolutions | ox.QueryBoolean | ox.QueryTriples

# A bulk load writes new files in every index, so a small change goes through a transaction.
_BULK_FROM_QUADS = 20_000
_QUADS_PER_CHUNK = 2_000
_MOST_AT_HAND = 100


def to_term(node: Node) -> Any:
    """The node as a pyoxigraph term."""
    if node == DEFAULT:
        return ox.DefaultGraph()
    if is_iri(node):
        return ox.NamedNode(node[1:-1])
    if node[-1] == '"' and "\\" not in node:
        return ox.Literal(node[1:-1])
    return next(ox.parse(f"<a:s> <a:p> {node} .", ox.RdfFormat.N_TRIPLES)).object


def to_node(term: object) -> Node:
    if isinstance(term, ox.DefaultGraph):
        return DEFAULT
    return Node(f"<<( {term} )>>" if isinstance(term, ox.Triple) else str(term))


class Store:
    """A quad store, spoken to in nodes."""

    def __init__(self, path: Path | None = None, *, writable: bool = False) -> None:
        """Open the store at `path`, or an empty one in memory."""
        self._path = path
        self._journal = Journal(path) if path and writable else None
        steps = self._journal.rewind() if self._journal else []
        self._store = ox.Store(path) if writable or not path else ox.Store.read_only(str(path))
        self._at_hand: dict[Node | None, list[Quad]] = {}
        self._may_be_used: Callable[[Node], bool] = bool
        for step in steps:
            self._take(step)

    @contextmanager
    def keeping_at_hand(self, subject: Node) -> Iterator[None]:
        """Answer about one subject from memory, for a writer that asks much and writes nothing."""
        quads = list(islice(self.quads(subject), _MOST_AT_HAND + 1))
        self._at_hand = {subject: quads} if len(quads) <= _MOST_AT_HAND else {}
        try:
            yield
        finally:
            self._at_hand = {}

    @contextmanager
    def skipping_unused_predicates(self) -> Iterator[None]:
        """Look just once for each predicate that nothing has. Nothing may be written meanwhile."""
        self._may_be_used = cache(lambda p: next(self.terms(p=p), None) is not None)
        try:
            yield
        finally:
            self._may_be_used = bool

    def quads(
        self,
        s: Node | None = None,
        p: Node | None = None,
        o: Node | None = None,
        graph: Node | None = None,
    ) -> Iterator[Quad]:
        """The quads that match. With no `graph`, those of every graph, the default one too."""
        if s and s[0] != "_" and not is_iri(s):
            return
        if p and not self._may_be_used(p):
            return
        # The store alone knows which spellings of a literal are equal.
        if s in self._at_hand and not (o and is_literal(o)):
            for held in self._at_hand[s]:
                if p in (None, held[1]) and o in (None, held[2]) and graph in (None, held[3]):
                    yield held
            return
        for quad in self.terms(s, p, o, graph):
            yield (
                Node(str(quad.subject)),
                Node(str(quad.predicate)),
                to_node(quad.object),
                to_node(quad.graph_name),
            )

    def terms(
        self,
        s: Node | None = None,
        p: Node | None = None,
        o: Node | None = None,
        graph: Node | None = None,
    ) -> Iterator[ox.Quad]:
        """As `quads`, in pyoxigraph's own terms, for its serialisers."""
        pattern = (None if node is None else to_term(node) for node in (s, p, o, graph))
        return self._store.quads_for_pattern(*pattern)

    def graph_names(self) -> list[Node]:
        return [to_node(name) for name in self._store.named_graphs()]

    def query(
        self,
        text: str,
        *,
        base: str | None = None,
        default_graphs: Sequence[Node] | None = None,
        named_graphs: Sequence[Node] | None = None,
        bindings: Mapping[str, Node] | None = None,
    ) -> Answer:
        """Run a trusted query. A user's goes through `kg.sparql`, which guards it."""
        return self._store.query(
            text,
            base_iri=base,
            prefixes=PREFIXES,
            default_graph=None if default_graphs is None else list(map(to_term, default_graphs)),
            named_graphs=None if named_graphs is None else list(map(to_term, named_graphs)),
            substitutions={
                ox.Variable(name): to_term(node) for name, node in (bindings or {}).items()
            },
        )

    def select(self, text: str, /, **bindings: Node) -> list[dict[str, Node]]:
        """The rows of a trusted SELECT. Each variable in `bindings` must be projected."""
        solutions = self.query(text, bindings=bindings)
        assert isinstance(solutions, ox.QuerySolutions)
        names = [variable.value for variable in solutions.variables]
        return [
            {name: to_node(term) for name, term in zip(names, row, strict=True) if term is not None}
            for row in solutions
        ]

    def has_graph(self, graph: Node) -> bool:
        return next(self.terms(graph=graph), None) is not None

    def add(self, quads: Iterable[Quad]) -> None:
        self.load(text.encode() for text in _as_nquads(quads))

    def load(self, chunks: Iterable[bytes]) -> None:
        """Add N-Quads, given in whole lines, in bounded memory."""
        chunks, first, lines = iter(chunks), [], 0
        for chunk in chunks:
            first.append(chunk)
            if (lines := lines + chunk.count(b"\n")) >= _BULK_FROM_QUADS:
                self._load_in_bulk(chain(first, chunks))
                return
        if lines:
            self._take(Step("add", b"".join(first).decode()))

    def _load_in_bulk(self, chunks: Iterable[bytes]) -> None:
        if self._journal:
            self._journal.is_full = True
        bulk_load(self._store, chunks, self._path)

    def remove(self, quads: Iterable[Quad]) -> None:
        for text in _as_nquads(quads):
            self._take(Step("remove", text))

    def drop_if_empty(self, graph: Node) -> None:
        if not self.has_graph(graph):
            self._take(Step("drop", graph))

    def _take(self, step: Step) -> None:
        if step.action == "add":
            self._store.extend(ox.parse(step.text, ox.RdfFormat.N_QUADS))
        elif step.action == "remove":
            for quad in ox.parse(step.text, ox.RdfFormat.N_QUADS):
                self._store.remove(quad)
        else:
            self._store.remove_graph(to_term(Node(step.text)))
        if self._journal:
            self._journal.note(step)

    def compact(self) -> None:
        """Rewrite the whole store, so that each read searches one table."""
        self._store.optimize()

    def save(self) -> None:
        """Close a writable store, and leave it ready to be read and cloned."""
        assert self._journal
        assert self._path
        if self._journal.is_full:
            self._store.flush()
            settle(self._store, self._path)
        self.close()
        self._journal.close()

    def reopen(self) -> None:
        """Read a store that has been saved."""
        self._store = ox.Store.read_only(str(self._path))

    def close(self) -> None:
        # Oxigraph has no `close`: it lets go of its files with the last reference.
        self._store = ox.Store()


def as_stored(quads: Iterable[Quad]) -> Iterator[Quad]:
    """The quads as Oxigraph gives them back: it rewrites numbers and dates."""
    scratch = Store()
    scratch.add(quads)
    return scratch.quads()


def _as_nquads(quads: Iterable[Quad]) -> Iterator[str]:
    lines = (f"{s} {p} {o} {graph} .\n" for s, p, o, graph in quads)
    while text := "".join(islice(lines, _QUADS_PER_CHUNK)):
        yield text


class Graph:
    """Triples of a store: those of one graph, or of all but some."""

    def __init__(
        self, store: Store, name: Node | None = None, *, without: Iterable[Node] = ()
    ) -> None:
        self._store = store
        self._name = name
        self._without = frozenset(without)

    def triples(
        self, s: Node | None = None, p: Node | None = None, o: Node | None = None
    ) -> Iterator[Triple]:
        """The triples that match; of several graphs, once for each that holds them."""
        quads = self._store.quads(s, p, o, self._name)
        return (quad[:3] for quad in quads if quad[3] not in self._without)

    def has(self, s: Node | None = None, p: Node | None = None, o: Node | None = None) -> bool:
        return next(self.triples(s, p, o), None) is not None

    def objects(self, s: Node, p: Node) -> list[Node]:
        """The distinct values, sorted, so that no result depends on the order of loading."""
        return sorted({o for _, _, o in self.triples(s, p, None)})

    def subjects(self, p: Node, o: Node | None) -> list[Node]:
        return sorted({s for s, _, _ in self.triples(None, p, o)})

    def value(self, s: Node, p: Node) -> Node | None:
        """The first of `objects`."""
        return min((o for _, _, o in self.triples(s, p, None)), default=None)
