"""The clash rules. They run in a store, on a default graph that holds its entailments."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import filterfalse
from typing import NamedTuple

from kg.checking.clashes.identities import Identities
from kg.checking.clashes.schema import Schema, Trait
from kg.checking.faults import Case
from kg.checking.owl.model import Expr
from kg.storage.store import DEFAULT, Graph, Store
from ontology.namespaces import owl, rdf
from ontology.nodes import Node, Triple, is_literal, value_of

# The sum of a column must fit the store's integers.
_BITS = 62


class _Kind(NamedTuple):
    """The resources that have one signature."""

    classes: list[Expr]
    specimen: Node
    size: int


class Rules:
    def __init__(self, schema: Schema, store: Store) -> None:
        self._schema = schema
        self._store = store
        self._graph = Graph(store, DEFAULT)
        self._used: dict[tuple[Node, Node | None], bool] = {}

    def cases(self) -> Iterator[Case]:
        yield from self._disjoint_classes()
        yield from self._forbidden_links()
        yield from Identities(self._schema, self._store).cases()

    def specimens(self) -> list[Triple]:
        """For each set of classes that some resource is in, the facts that put one there."""
        resources = (kind.specimen for kind in self._signatures.values())
        return [
            f for each in resources for f in self._schema.memberships(self._graph, each).values()
        ]

    def _is_used(self, predicate: Node, type: Node | None = None) -> bool:
        if (predicate, type) not in self._used:
            self._used[predicate, type] = self._graph.has(None, predicate, type)
        return self._used[predicate, type]

    def _having(self, characteristic: str) -> list[Node]:
        return [each for each in self._schema.having[characteristic] if self._is_used(each)]

    # Classes. A resource's signature is the set of classes that it is put in, as sums of bits.
    # However large the graph, there are few signatures, and each is judged once.

    @cached_property
    def _patterns(self) -> dict[Expr, list[str]]:
        patterns = {
            each: [_pattern(way) for way in ways if self._is_used(way.predicate, way.type)]
            for each, ways in self._schema.traits.items()
        }
        return {each: found for each, found in patterns.items() if found}

    @cached_property
    def _columns(self) -> list[str]:
        return [f"?bits{number}" for number in range(-(-len(self._patterns) // _BITS))]

    def _signing(self) -> str:
        """A query for `?x` and its signature."""
        branches = []
        for position, patterns in enumerate(self._patterns.values()):
            column, bit = divmod(position, _BITS)
            bits = " ".join(
                f"BIND({1 << bit if number == column else 0} AS {name}_)"
                for number, name in enumerate(self._columns)
            )
            branches.append(f"{{ SELECT DISTINCT ?x {{ {_union(patterns)} }} }} {bits}")
        sums = " ".join(f"(SUM({name}_) AS {name})" for name in self._columns)
        return f"{{ SELECT ?x {sums} {{ {_union(branches)} }} GROUP BY ?x }}"

    def _signature(self, row: dict[str, Node]) -> tuple[int, ...]:
        return tuple(int(value_of(row[name[1:]])) for name in self._columns)

    @cached_property
    def _signatures(self) -> dict[tuple[int, ...], _Kind]:
        if not self._patterns:
            return {}
        columns = " ".join(self._columns)
        tally = "(SAMPLE(?x) AS ?one) (COUNT(*) AS ?size)"
        query = f"SELECT {tally} {columns} {{ {self._signing()} }} GROUP BY {columns}"
        found = {}
        for row in self._store.select(query):
            bits, numbered = self._signature(row), enumerate(self._patterns)
            classes = [each for n, each in numbered if bits[n // _BITS] >> n % _BITS & 1]
            found[bits] = _Kind(classes, row["one"], int(value_of(row["size"])))
        return found

    def _having_signatures(self, signatures: set[tuple[int, ...]]) -> list[Node]:
        kinds = [self._signatures[each] for each in signatures]
        # Stray mistakes have a signature each, and need no second pass.
        if all(kind.size == 1 for kind in kinds):
            return [kind.specimen for kind in kinds]
        wanted = " && ".join(
            f"{name} IN ({', '.join({str(bits[number]) for bits in signatures})})"
            for number, name in enumerate(self._columns)
        )
        rows = self._store.select(f"SELECT * {{ {self._signing()} FILTER({wanted}) }}")
        return [row["x"] for row in rows if self._signature(row) in signatures]

    def _disjoint_classes(self) -> Iterator[Case]:
        classes, kinds = self._schema.classes, self._signatures.items()
        faulty = {bits for bits, kind in kinds if not classes.compatible(kind.classes)}
        for resource in filterfalse(is_literal, self._having_signatures(faulty)):
            held = self._schema.memberships(self._graph, resource)
            for conflict in classes.conflicts(tuple(held)):
                yield _in_disjoint_classes(resource, conflict, [held[each] for each in conflict])

    # Properties

    def _forbidden_links(self) -> Iterator[Case]:
        for p in (owl.differentFrom, *self._having("IrreflexiveObjectProperty")):
            for row in self._store.select(f"SELECT ?x {{ ?x {p} ?x }}"):
                yield _link("irreflexive", (row["x"], p, row["x"]))
        for p in self._having("AsymmetricObjectProperty"):
            for row in self._store.select(f"SELECT ?x ?y {{ ?x {p} ?y . ?y {p} ?x }}"):
                x, y = row["x"], row["y"]
                if x == y:
                    yield _link("irreflexive", (x, p, x))
                elif x < y:
                    yield _link("asymmetric", (x, p, y), (y, p, x))
        for p, q in self._schema.disjoint_properties:
            if self._is_used(p) and self._is_used(q):
                for row in self._store.select(f"SELECT ?x ?y {{ ?x {p} ?y ; {q} ?y }}"):
                    x, y = row["x"], row["y"]
                    yield _link("disjoint-properties", (x, p, y), (x, q, y))


def _pattern(trait: Trait) -> str:
    if trait.type and trait.type.startswith("_:"):
        # A query cannot name a blank node, but every type that is one is taken, and then verified.
        return "?x a ?y FILTER(isBlank(?y))"
    if trait.as_object:
        return f"?y {trait.predicate} ?x"
    return f"?x {trait.predicate} {trait.type or '?y'}"


def _union(patterns: Sequence[str]) -> str:
    """Nested by halves, since the store evaluates a long chain by deep recursion."""
    if len(patterns) == 1:
        return patterns[0]
    half = len(patterns) // 2
    return f"{{ {_union(patterns[:half])} }} UNION {{ {_union(patterns[half:])} }}"


def _in_disjoint_classes(resource: Node, classes: Sequence[Expr], facts: list[Triple]) -> Case:
    cause = tuple(classes), tuple(o if p == rdf.type else (p, s == resource) for s, p, o in facts)
    memberships = tuple(zip(classes, facts, strict=True))
    return Case("disjoint-classes", cause, (resource,), tuple(facts), {}, memberships)


def _link(rule: str, *facts: Triple) -> Case:
    s, p, o = facts[0]
    values = {"property": p, "one": s, "other": o, "second": facts[-1][1]}
    return Case(rule, (p, facts[-1][1]), tuple(dict.fromkeys((s, o))), facts, values)
