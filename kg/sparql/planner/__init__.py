"""The query planner, which rewrites a query so that Oxigraph joins its patterns in a quick order.

A query's shape is its text without its IRIs and strings. Plans are kept by shape and estimates.
"""

import re
from collections.abc import Collection
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from kg.sparql.planner.cursor import UnplannableError
from kg.sparql.planner.estimates import Estimate, estimate
from kg.sparql.planner.parser import parse
from kg.sparql.planner.patterns import Select, Triple
from kg.sparql.planner.plans import Plan
from kg.sparql.planner.search import Planner
from kg.sparql.tokens import tokenise
from kg.storage.revision import Snapshot
from kg.storage.store import Store
from ontology.namespaces import PREFIXES, rdf
from ontology.nodes import Node

# The search takes time that grows with the fourth power of this.
MOST_TRIPLES = 40
_LONGEST_QUERY = 100_000
_BLANK = re.compile(r'<(\d+)>|"(\d+)"')
_PREFIX = re.compile(r"(?i)PREFIX\s*([\w.-]*):\s*<(\d+)>")


class _Shape(NamedTuple):
    select: Select
    triples: list[Triple]
    #: For each declared prefix, which of the constants is its namespace.
    prefixes: dict[str, int]


def plan_query(snapshot: Snapshot, text: str, bound: Collection[str] = ()) -> str | None:
    """A query with the same answer, or None if this one is best left as it is.

    `bound` names the variables that will be given values. No `SERVICE` may be in the text
    that the settings do not allow.
    """
    if len(text) > _LONGEST_QUERY:
        return None
    outline, constants = _split(text)
    if not (shape := _shape(outline)):
        return None

    def filled(part: str) -> str:
        return _BLANK.sub(lambda blank: constants[int(blank[1] or blank[2])], part)

    def resolve(term: str) -> Node:
        prefix, colon, local = term.partition(":")
        if not colon or term[0] in '<"':
            return rdf.type if term == "a" else Node(filled(term))
        declared = shape.prefixes.get(prefix)
        namespace = PREFIXES.get(prefix) if declared is None else constants[declared][1:-1]
        return Node(f"<{namespace}{local}>".replace("\\", ""))

    estimates = tuple(estimate(snapshot, each, resolve) for each in shape.triples)
    planned = _planned(outline, estimates, frozenset(f"?{name}" for name in bound))
    return planned and filled(planned)


def _split(text: str) -> tuple[str, list[str]]:
    """The text with a numbered blank for each IRI and string, and without comments."""
    pieces, constants, end = [], [], 0
    for token in tokenise(text, comments=True):
        if token.kind in ("iri", "string", "comment"):
            blank = {"iri": "<{}>", "string": '"{}"', "comment": ""}[token.kind]
            pieces += [text[end : token.start], blank.format(len(constants))]
            constants.append(token.text)
            end = token.end
    return "".join(pieces) + text[end:], constants


@lru_cache(maxsize=256)
def _shape(outline: str) -> _Shape | None:
    with suppress(UnplannableError, RecursionError, SyntaxError, RuntimeError):
        select = parse(outline)
        triples = list(select.group.triples())
        is_simple = len(select.group.elements) + len(select.group.filters) < 2 and len(triples) < 2
        if triples and len(triples) <= MOST_TRIPLES and not is_simple:
            # A query that Oxigraph refuses must not be put right by being rewritten.
            Store().query(outline, base="http://localhost/")
            return _Shape(select, triples, {name: int(n) for name, n in _PREFIX.findall(outline)})
    return None


@lru_cache(maxsize=256)
def _planned(outline: str, estimates: tuple[Estimate, ...], bound: frozenset[str]) -> str | None:
    shape = _shape(outline)
    assert shape
    planner = Planner(dict(zip(shape.triples, estimates, strict=True)))
    outer = Plan(certain=bound, possible=bound, domains=dict.fromkeys(bound, 1)) if bound else None
    plan = planner.query(shape.select, outer)
    return plan.text if plan else None
