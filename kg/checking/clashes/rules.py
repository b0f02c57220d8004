"""The clash rules. They run in a store, on a default graph that holds its entailments."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from kg.checking.clashes.schema import Schema, Trait
from kg.checking.faults import Case
from kg.checking.owl import datatypes
from kg.checking.owl.model import Expr
from kg.storage.store import DEFAULT, Graph, Store
from ontology.namespaces import owl, rdf
from ontology.nodes import Node, Triple, is_literal, value_of

#: Not a clash: OWL takes two things on a functional property to be one.
MERGED = "two-for-one"

# The sum of a column must fit the store's integers.
_BITS = 62


class Rules:
    def __init__(self, schema: Schema, store: Store) -> None:
        self._schema = schema
        self._store = store
        self._graph = Graph(store, DEFAULT)
        self._used: dict[tuple[Node, Node | None], bool] = {}

    def cases(self) -> Iterator[Case]:
        yield from self._disjoint_classes()
        yield from self._forbidden_links()
        yield from self._several_values()
        yield from self._identities()

    def specimens(self) -> list[Triple]:
        """For each set of classes that some resource is in, the facts that put one there."""
        return [
            fact
            for resource, classes in self._signatures.values()
            for each in classes
            if (fact := self._schema.fact(self._graph, resource, each))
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
    def _signatures(self) -> dict[tuple[int, ...], tuple[Node, list[Expr]]]:
        """Each signature, with one resource that has it, and its classes."""
        if not self._patterns:
            return {}
        columns = " ".join(self._columns)
        query = f"SELECT (SAMPLE(?x) AS ?one) {columns} {{ {self._signing()} }} GROUP BY {columns}"
        found = {}
        for row in self._store.select(query):
            bits = self._signature(row)
            classes = enumerate(self._patterns)
            found[bits] = row["one"], [c for n, c in classes if bits[n // _BITS] >> n % _BITS & 1]
        return found

    def _disjoint_classes(self) -> Iterator[Case]:
        conflicts = {
            bits: self._schema.classes.conflicts(classes)
            for bits, (_, classes) in self._signatures.items()
            if not self._schema.classes.compatible(classes)
        }
        if not conflicts:
            return
        wanted = " && ".join(
            f"{name} IN ({', '.join({str(bits[number]) for bits in conflicts})})"
            for number, name in enumerate(self._columns)
        )
        for row in self._store.select(f"SELECT * {{ {self._signing()} FILTER({wanted}) }}"):
            resource = row["x"]
            for classes in conflicts.get(self._signature(row), ()):
                facts = [self._schema.fact(self._graph, resource, each) for each in classes]
                if all(facts) and not is_literal(resource):
                    yield _in_disjoint_classes(resource, classes, list(filter(None, facts)))

    # Properties

    def _forbidden_links(self) -> Iterator[Case]:
        for p in self._having("IrreflexiveObjectProperty"):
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

    def _with_several(self, pattern: str) -> list[Node]:
        query = f"SELECT ?x {{ {pattern} }} GROUP BY ?x HAVING(COUNT(*) > 1)"
        return [row["x"] for row in self._store.select(query)]

    def _several_values(self) -> Iterator[Case]:
        for p in self._having("FunctionalDataProperty"):
            for x in self._with_several(f"?x {p} ?y"):
                if pair := _unequal(self._graph.triples(x, p)):
                    values = {"property": p, "one": pair[0][2], "other": pair[1][2]}
                    yield Case("functional", p, (x,), pair, values)

    # Identity

    def _identities(self) -> Iterator[Case]:
        for x in (row["x"] for row in self._store.select("SELECT ?x { ?x owl:differentFrom ?x }")):
            yield _link("irreflexive", (x, owl.differentFrom, x))
        # Each reason to take names for one thing is judged alone, and then the harmless ones
        # together. Otherwise one wrong link would spoil all that it is chained to.
        sound, equated = [], []
        for names, links in self._equations():
            if cases := list(self._as_one(names, links)):
                yield from cases
            else:
                sound.append((names, links))
                equated += [names] if links[0][1] == owl.sameAs else []
        for names, links in _joined(sound):
            yield from self._as_one(names, links)
        known = {
            name: names for names, _ in _joined(((n, []) for n in equated), 1) for name in names
        }
        for names, links in sound:
            if not set(names) <= set(known.get(names[0], ())):
                values = {"property": links[0][1], "one": names[0], "other": names[1]}
                yield Case(MERGED, links[0][1], tuple(names), tuple(links[:2]), values)

    def _equations(self) -> Iterator[tuple[list[Node], list[Triple]]]:
        """Names that must be of one thing, and why."""
        for s, p, o in self._graph.triples(None, owl.sameAs):
            if s != o and not is_literal(o):
                yield [s, o], [(s, p, o)]
        for p in self._having("FunctionalObjectProperty"):
            for x in self._with_several(f"?x {p} ?y"):
                names = [each for each in self._graph.objects(x, p) if not is_literal(each)]
                if len(names) > 1:
                    yield names, [(x, p, name) for name in names]
        for p in self._having("InverseFunctionalObjectProperty"):
            for x in self._with_several(f"?y {p} ?x"):
                if not is_literal(x):
                    names = self._graph.subjects(p, x)
                    yield names, [(name, p, x) for name in names]

    def _as_one(self, names: Sequence[Node], links: Sequence[Triple]) -> Iterator[Case]:
        """What forbids these names to be of one thing."""

        def case(why: object, one: Node, other: Node, *facts: Triple) -> Case:
            cause = frozenset(link[1] for link in links), why
            values = {"one": min(one, other), "other": max(one, other)}
            # With a functional property, the fault lies with what has the several values.
            subjects = {s for s, p, _ in links if p != owl.sameAs}
            resources = (*sorted(subjects - {one, other}), *values.values())
            return Case("not-the-same", cause, resources, (*links, *facts), values)

        graph, members = self._graph, set(names)
        outgoing = [triple for name in names for triple in graph.triples(name)]
        for s, p, o in outgoing:
            if p == owl.differentFrom and o in members and s != o:
                yield case(p, s, o, (s, p, o))
                return
        for group in self._schema.different:
            if len(shared := sorted(group & members)) > 1:
                yield case(group, shared[0], shared[1])
                return
        for p in self._having("FunctionalDataProperty"):
            pair = _unequal(each for each in outgoing if each[1] == p)
            if pair and pair[0][0] != pair[1][0]:
                yield case(p, pair[0][0], pair[1][0], *pair)
        yield from self._classes_as_one(names, case)

    def _classes_as_one(self, names: Sequence[Node], case: Callable[..., Case]) -> Iterator[Case]:
        held: dict[Expr, tuple[Node, Triple]] = {}
        for each in self._patterns:
            for name in names:
                if fact := self._schema.fact(self._graph, name, each):
                    held[each] = name, fact
                    break
        for classes in self._schema.classes.conflicts(list(held)):
            owners = sorted({held[each][0] for each in classes})
            if len(owners) > 1:
                yield case(classes, *owners[:2], *(held[each][1] for each in classes))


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


def _unequal(triples: Iterable[Triple]) -> tuple[Triple, Triple] | None:
    """Two whose literals are certainly different values."""
    values = [(t, v) for t in sorted(triples) if is_literal(t[2]) and (v := datatypes.value(t[2]))]
    pairs = combinations(values, 2)
    return next(((s, t) for (s, one), (t, other) in pairs if datatypes.differ(one, other)), None)


def _joined(
    equations: Iterable[tuple[Collection[Node], list[Triple]]], least: int = 2
) -> Iterator[tuple[list[Node], list[Triple]]]:
    """The equations that share names, taken together, where there are at least `least`."""
    listed = list(equations)
    by_name = defaultdict(list)
    for number, (names, _) in enumerate(listed):
        for name in names:
            by_name[name].append(number)
    unseen = set(range(len(listed)))
    for first in range(len(listed)):
        group = [first] if first in unseen else []
        unseen.discard(first)
        for number in group:
            reached = {n for name in listed[number][0] for n in by_name.pop(name, ())} & unseen
            unseen -= reached
            group.extend(sorted(reached))
        if len(group) >= least:
            names = sorted({name for number in group for name in listed[number][0]})
            yield names, [link for number in group for link in listed[number][1]]
