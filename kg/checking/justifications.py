"""Finds a set of axioms that is enough for a fault, and from which none can be taken."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from kg.checking.owl.model import Axiom
from ontology.nodes import Node


def minimal(
    candidates: Sequence[Axiom],
    fails: Callable[[list[Axiom]], bool],
    near: Sequence[Node] = (),
) -> list[Axiom] | None:
    """None if all the candidates together do not fail. What fails must go on failing with more.

    The shortest failing prefix ends in an axiom that is needed, and what follows it is not. With
    the candidates ordered by their distance from what is needed so far, the prefixes stay short,
    so that few questions are asked about more than a handful of axioms.
    """
    needed: list[Axiom] = []
    rest = list(candidates)
    terms = {axiom: axiom.expr.nodes() for axiom in rest}
    while not (needed and fails(needed)):
        rest = _by_distance(rest, terms, [*near, *(t for axiom in needed for t in terms[axiom])])
        length = _shortest_failing(needed, rest, fails)
        if length is None:
            return None
        needed.append(rest[length - 1])
        del rest[length - 1 :]
    return needed


def _shortest_failing(
    needed: list[Axiom], rest: list[Axiom], fails: Callable[[list[Axiom]], bool]
) -> int | None:
    passing, failing = 0, min(4, len(rest))
    while not fails(needed + rest[:failing]):
        if failing == len(rest):
            return None
        passing, failing = failing, min(4 * failing, len(rest))
    while failing - passing > 1:
        middle = (passing + failing) // 2
        if fails(needed + rest[:middle]):
            failing = middle
        else:
            passing = middle
    return failing


def _by_distance(
    axioms: list[Axiom], terms: dict[Axiom, list[Node]], start: list[Node]
) -> list[Axiom]:
    """Those that share a term with `start`, then those that share one with these, and so on."""
    uses: defaultdict[Node, list[Axiom]] = defaultdict(list)
    for axiom in axioms:
        for term in terms[axiom]:
            uses[term].append(axiom)
    ordered: dict[Axiom, None] = {}
    frontier = start
    while frontier:
        # A term in few axioms says more than one that is everywhere.
        frontier.sort(key=lambda term: len(uses.get(term, ())))
        reached = [each for term in frontier for each in uses.pop(term, ()) if each not in ordered]
        ordered.update(dict.fromkeys(reached))
        frontier = [term for axiom in reached for term in terms[axiom]]
    return list(ordered | dict.fromkeys(axioms))
