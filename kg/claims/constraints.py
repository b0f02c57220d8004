"""The orders and datings that the claims of a selection give, with what sources state outright."""

import re
from collections.abc import Iterator

from kg.claims.chronology import Chronology, Dating, Order
from kg.claims.references import extent_of
from kg.claims.triples import Statement, expressions_of, statement_of
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from loaders.claims.relations import DIRECTED
from ontology.minting import canon_number
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, value_of

_DAY = re.compile(r"-?[0-9]{4,}-[0-9]{2}-[0-9]{2}")


def chronology_of(snapshot: Snapshot, selection: JudgementFilter) -> Chronology:
    graph, units = snapshot.default, Units(snapshot)
    claims = filter(selection.test(snapshot), graph.subjects(rdf.type, tk.Claim))
    orders: list[Order] = []
    datings: list[Dating] = []
    # Accepted claims first, so that a chain rests on those where it can.
    for claim in sorted(claims, key=lambda each: not graph.has(each, tk.status, tk.accepted)):
        statement = statement_of(snapshot, claim)
        if statement and statement.relation == tk.date:
            datings += _datings(snapshot, units, claim, statement)
        elif statement and statement.relation in DIRECTED:
            later, earlier = units.of(statement.subjects), units.of(statement.objects)
            orders += [Order(one, other, claim) for one in earlier for other in later]
    orders = [*units.orders, *orders]
    # A scholar's dating of a work takes the place of a catalogue's.
    claimed = {each.work for each in datings if each.earliest}
    for unit in sorted({*(x for each in orders for x in each[:2]), *(x.work for x in datings)}):
        stated = _stated_datings(snapshot, units, unit)
        datings += [each for each in stated if not (each.earliest and unit in claimed)]
    return Chronology(orders, datings)


class Units:
    """What is dated: a work, or an expression where that is not the work as it was first made."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.orders: list[Order] = []
        self._snapshot = snapshot
        self._joins = snapshot.substitution
        self._known: dict[Node, Node] = {}

    def of(self, nodes: list[Node]) -> list[Node]:
        expressions = {each for node in nodes for each in expressions_of(self._snapshot, node)}
        return sorted({self._unit(each) for each in sorted(expressions)})

    def _unit(self, node: Node) -> Node:
        if node not in self._known:
            # Not the works that it is joined to, whose other expressions have dates of their own.
            work = self._snapshot.asserted.value(node, tk.realises)
            is_work = work and self.is_original(node, work)
            self._known[node] = self._whole(work if work and is_work else node)
            self.orders += [Order(self._whole(work), self._known[node], None)] if work else []
        return self._known[node]

    def parts(self, unit: Node) -> list[Node]:
        """The URIs under which sources speak of it."""
        return [each for each in self._joins.members(unit) if self._whole(each) == unit] or [unit]

    def _whole(self, node: Node) -> Node:
        """What it is joined to. A canon number keeps a date of its own."""
        is_numbered = canon_number(node[node.rfind("/") + 1 : -1])
        return node if is_numbered else self._joins.head(node)

    def is_original(self, expression: Node, work: Node) -> bool:
        """Whether it has the work's own canon number, or is all that is known of the work."""
        numbered = expression == work.replace("/id/work/", "/id/expression/", 1)
        return numbered or self._snapshot.asserted.subjects(tk.realises, work) == [expression]


def _datings(
    snapshot: Snapshot, units: Units, claim: Node, statement: Statement
) -> Iterator[Dating]:
    graph = snapshot.default
    for date in statement.objects:
        earliest, latest = _days(snapshot, date)
        # A passage's date is not its work's: a preface may be centuries younger.
        for subject in (each for each in statement.subjects if not extent_of(snapshot, each)):
            editions = [subject, *graph.objects(subject, tk.exemplifies)]
            if copied := [each for x in editions for each in graph.objects(x, tk.embodies)]:
                yield from (Dating(each, None, latest, claim) for each in units.of(copied))
            else:
                yield from (Dating(each, earliest, latest, claim) for each in units.of([subject]))


def _stated_datings(snapshot: Snapshot, units: Units, unit: Node) -> Iterator[Dating]:
    """Its own dates; and as upper bounds, those of its later expressions, editions and copies."""
    graph, parts = snapshot.default, units.parts(unit)
    realised = [(each, x) for x in parts for each in snapshot.asserted.subjects(tk.realises, x)]
    expressions = [each for each, _ in realised]
    own = [*parts, *(each for each, work in realised if units.is_original(each, work))]
    editions = [each for x in (unit, *expressions) for each in graph.subjects(tk.embodies, x)]
    copies = [each for x in editions for each in graph.subjects(tk.exemplifies, x)]
    for thing in (*parts, *expressions, *editions, *copies):
        # Not the default graph, where an accepted claim would pass for a source's own word.
        for date in snapshot.asserted.objects(thing, tk.date):
            earliest, latest = _days(snapshot, date)
            yield Dating(unit, earliest if thing in own else None, latest, thing)


def _days(snapshot: Snapshot, date: Node) -> tuple[str | None, str | None]:
    graph = snapshot.default
    return _day(graph.value(date, tk.earliest)), _day(graph.value(date, tk.latest))


def _day(value: Node | None) -> str | None:
    match = _DAY.match(value_of(value)) if value else None
    return match[0] if match else None
