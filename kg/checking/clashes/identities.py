"""Where there may be only one: functional properties, and several names for one thing."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import combinations

from kg.checking.clashes.schema import Schema
from kg.checking.faults import Case
from kg.checking.owl import datatypes
from kg.checking.owl.model import Expr
from kg.storage.store import DEFAULT, Graph, Store
from ontology.namespaces import owl
from ontology.nodes import Node, Triple, is_literal

#: Not a clash: OWL takes two things on a functional property to be one.
MERGED = "two-for-one"


class Identities:
    def __init__(self, schema: Schema, store: Store) -> None:
        self._schema = schema
        self._store = store
        self._graph = Graph(store, DEFAULT)
        self._having = schema.having

    def cases(self) -> Iterator[Case]:
        yield from self._several_values()
        yield from self._several_names()

    def _with_several(self, pattern: str) -> list[Node]:
        query = f"SELECT ?x {{ {pattern} }} GROUP BY ?x HAVING(COUNT(*) > 1)"
        return [row["x"] for row in self._store.select(query)]

    def _several_values(self) -> Iterator[Case]:
        for p in self._having["FunctionalDataProperty"]:
            for x in self._with_several(f"?x {p} ?y"):
                if pair := _unequal(self._graph.triples(x, p)):
                    values = {"property": p, "one": pair[0][2], "other": pair[1][2]}
                    yield Case("functional", p, (x,), pair, values)

    def _several_names(self) -> Iterator[Case]:
        # Each reason to take names for one thing is judged alone, and then the harmless ones
        # together. Otherwise one wrong link would spoil all that it is chained to.
        sound = []
        for names, links in self._equations():
            if cases := list(self._as_one(names, links)):
                yield from cases
            else:
                sound.append((names, links))
        for names, links in _joined(sound):
            yield from self._as_one(names, links)
        said_to_be_one = _joined((each for each in sound if each[1][0][1] == owl.sameAs), least=1)
        first_names = {name: names[0] for names, _ in said_to_be_one for name in names}
        for names, links in sound:
            if len({first_names.get(name, name) for name in names}) > 1:
                values = {"property": links[0][1], "one": names[0], "other": names[1]}
                yield Case(MERGED, links[0][1], tuple(names), tuple(links[:2]), values)

    def _equations(self) -> Iterator[tuple[list[Node], list[Triple]]]:
        """Names that must be of one thing, and why."""
        for s, p, o in self._graph.triples(None, owl.sameAs):
            if s != o and not is_literal(o):
                yield [s, o], [(s, p, o)]
        for p in self._having["FunctionalObjectProperty"]:
            for x in self._with_several(f"?x {p} ?y"):
                names = [each for each in self._graph.objects(x, p) if not is_literal(each)]
                if len(names) > 1:
                    yield names, [(x, p, name) for name in names]
        for p in self._having["InverseFunctionalObjectProperty"]:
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
        for p in sorted({p for _, p, _ in outgoing} & {*self._having["FunctionalDataProperty"]}):
            pair = _unequal(each for each in outgoing if each[1] == p)
            if pair and pair[0][0] != pair[1][0]:
                yield case(p, pair[0][0], pair[1][0], *pair)
        yield from self._classes_as_one(names, case)

    def _classes_as_one(self, names: Sequence[Node], case: Callable[..., Case]) -> Iterator[Case]:
        held: dict[Expr, tuple[Node, Triple]] = {}
        for name in names:
            for each, fact in self._schema.memberships(self._graph, name).items():
                held.setdefault(each, (name, fact))
        for classes in self._schema.classes.conflicts(tuple(held)):
            owners = sorted({held[each][0] for each in classes})
            if len(owners) > 1:
                yield case(classes, *owners[:2], *(held[each][1] for each in classes))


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
