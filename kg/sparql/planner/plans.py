"""A plan is SPARQL that leaves Oxigraph no choice, with what it is likely to cost and give.

Oxigraph runs `A LATERAL { B }` as a look-up of B for each row of A. It joins two subqueries by
reading each once, into a hash table.
"""

from collections.abc import Mapping
from math import prod
from typing import NamedTuple

from kg.sparql.planner.patterns import NONE, Filter, Variables

# Microseconds, as measured on a compacted store. Only their ratios matter.
LOOKUP = 5.0
ROW = 0.5
HASHED_ROW = 0.4
TEST = 0.3
STRING_TEST = 4.0


class Plan(NamedTuple):
    #: The inside of a group.
    text: str = ""
    cost: float = 0
    rows: float = 1
    certain: Variables = NONE
    possible: Variables = NONE
    #: For each variable that is likely to be bound, among how many values its own are found.
    domains: Mapping[str, float] = {}
    #: The filters of its group that it has applied.
    applied: frozenset[Filter] = frozenset()

    def one_row(self) -> "Plan":
        """What a look-up begins with."""
        return Plan("", 0, 1, self.certain, self.possible, self.domains)

    def as_subquery(self, projection: str = "*") -> str:
        return f"{{ SELECT {projection} {{ {self.text} }} }}"

    def filtered(self, condition: str, cost_of_row: float, selectivity: float) -> "Plan":
        text, cost = f"{{ {self.text} FILTER {condition} }}", self.cost + self.rows * cost_of_row
        return self._replace(text=text, cost=cost, rows=self.rows * selectivity)


def look_up(left: Plan, each: Plan) -> Plan:
    """`each` is the plan for one row of `left`."""
    text = f"{left.text} LATERAL {{ {each.text} }}" if left.text else each.text
    cost, rows = left.cost + left.rows * each.cost, left.rows * each.rows
    return each._replace(text=text, cost=cost, rows=rows, applied=left.applied)


def hash_join(left: Plan, right: Plan) -> Plan:
    if not left.text:
        return right
    rows = left.rows * matches(left, right)
    # Without a key that both sides certainly bind, every pair is compared.
    pairs = rows if left.certain & right.certain else left.rows * right.rows
    return Plan(
        f"{left.as_subquery()} {right.as_subquery()}",
        left.cost + right.cost + (left.rows + right.rows + pairs) * HASHED_ROW,
        rows,
        left.certain | right.certain,
        left.possible | right.possible,
        narrowed(left.domains, right.domains),
        left.applied | right.applied,
    )


def matches(left: Plan, right: Plan) -> float:
    """How many rows of `right` go with one of `left`, if the smaller domain lies in the larger."""
    shared = left.domains.keys() & right.domains.keys()
    sizes = sorted((max(left.domains[x], right.domains[x]) for x in shared), reverse=True)
    # Two shared variables are seldom independent, so each further one counts for less.
    return right.rows / prod(size ** (0.5**place) for place, size in enumerate(sizes))


def narrowed(one: Mapping[str, float], other: Mapping[str, float]) -> dict[str, float]:
    return {**one, **{name: min(size, one.get(name, size)) for name, size in other.items()}}
