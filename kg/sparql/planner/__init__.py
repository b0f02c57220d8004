"""The query planner, which rewrites a query so that Oxigraph joins its patterns in a quick order.

A plan is kept by the query's shape and its rounded estimates, so other constants can use it too.
"""

from collections.abc import Collection
from functools import lru_cache, partial

from kg.sparql.planner.estimates import Estimate, estimate
from kg.sparql.planner.patterns import Select, Triple
from kg.sparql.planner.plans import Plan
from kg.sparql.planner.search import Planner
from kg.sparql.planner.shapes import Shape
from kg.storage.revision import Snapshot
from kg.storage.store import Store

# The search takes time that grows with the fourth power of this.
_MOST_PATTERNS = 60


def plan_query(snapshot: Snapshot, text: str, bound: Collection[str] = ()) -> Plan | None:
    """A query with the same answer, or None if this one is best left as it is.

    `bound` names the variables that will be given values. The guard on `SERVICE` must have passed
    the text.
    """
    if not (shape := Shape.of(text)) or not (triples := _movable(shape.outline, shape.select)):
        return None
    node = partial(shape.node, base=snapshot.base)
    estimates = tuple(estimate(snapshot, each, node) for each in triples)
    plan = _plan(shape.select, estimates, frozenset(f"?{name}" for name in bound))
    return plan and plan._replace(text=shape.filled(plan.text))


@lru_cache(maxsize=256)
def _movable(outline: str, select: Select) -> list[Triple]:
    parts = list(select.group.parts())
    if not 2 <= len(parts) <= _MOST_PATTERNS:
        return []
    try:
        # A query that Oxigraph refuses must not be put right by being rewritten.
        Store().query(outline, base="http://localhost/")
    except (SyntaxError, RuntimeError):
        return []
    return list(select.group.triples())


@lru_cache(maxsize=256)
def _plan(select: Select, estimates: tuple[Estimate, ...], bound: frozenset[str]) -> Plan | None:
    planner = Planner(dict(zip(select.group.triples(), estimates, strict=True)))
    outer = Plan(certain=bound, possible=bound, domains=dict.fromkeys(bound, 1)) if bound else None
    return planner.query(select, outer)
