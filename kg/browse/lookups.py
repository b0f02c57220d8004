"""Small readings of the default graph that the accounts of things share."""

import re
from collections.abc import Iterable
from itertools import islice
from math import inf
from statistics import fmean
from typing import NamedTuple

from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, tk
from ontology.nodes import Node, is_iri, is_literal, value_of

#: How many links of one property an account follows. The table of statements has the rest.
MOST = 50

_VAGUE_YEARS = 500
_YEAR = re.compile(r"-?[0-9]{1,6}(?![0-9])")
_UPWARDS = (tk.titleOf, tk.partOf, tk.exemplifies, tk.embodies, tk.inText, tk.textOf, tk.realises)


class Credit(NamedTuple):
    agent: Node
    roles: list[Node]
    is_attributed: bool
    #: Whether only a program's reading of a note gives it.
    is_extracted: bool


class Years(NamedTuple):
    """None at an open end."""

    first: int | None
    last: int | None

    @property
    def middle(self) -> float:
        return fmean(year for year in self if year is not None)

    @property
    def is_vague(self) -> bool:
        """Whether it is as good as no date, like a cataloguer's [1---]."""
        if self.first is None or self.last is None:
            return False
        return self.last - self.first >= _VAGUE_YEARS


def objects(snapshot: Snapshot, subject: Node, *predicates: Node, most: int = MOST) -> list[Node]:
    graph = snapshot.default
    found = (sorted(o for _, _, o in islice(graph.triples(subject, p), most)) for p in predicates)
    return list(dict.fromkeys(each for values in found for each in values))


def subjects(snapshot: Snapshot, predicate: Node, value: Node, most: int = MOST) -> list[Node]:
    return sorted(s for s, _, _ in islice(snapshot.default.triples(None, predicate, value), most))


def current(snapshot: Snapshot, nodes: Iterable[Node]) -> list[Node]:
    """Each once, and in place of any that a curator has joined, the one that it is joined to."""
    graph = snapshot.default
    return list(dict.fromkeys(graph.value(each, dcterms.isReplacedBy) or each for each in nodes))


def extracted_values(snapshot: Snapshot, thing: Node) -> set[Node]:
    """Those of its values that a program read in a note."""
    return set(current(snapshot, objects(snapshot, thing, tk.extractedValue, most=4 * MOST)))


def is_only_extracted(snapshot: Snapshot, thing: Node) -> bool:
    """Whether no source states this person or place in a field."""
    return snapshot.default.objects(thing, tk.basis) == [tk.extracted]


def credits(snapshot: Snapshot, *bearers: Node) -> list[Credit]:
    """Who had a share in any of these, each with all their roles."""
    roles: dict[Node, list[Node]] = {}
    attributed, stated = set(), set()
    for bearer in bearers:
        extracted = extracted_values(snapshot, bearer)
        for agent in current(snapshot, objects(snapshot, bearer, tk.creator, tk.publisher)):
            roles.setdefault(agent, [])
            if agent not in extracted:
                stated.add(agent)
        for share in objects(snapshot, bearer, tk.contribution):
            for agent in current(snapshot, objects(snapshot, share, tk.agent)):
                roles.setdefault(agent, []).extend(objects(snapshot, share, tk.role))
                if snapshot.default.has(share, tk.attributed):
                    attributed.add(agent)
                if share not in extracted:
                    stated.add(agent)
    found = [
        Credit(agent, list(dict.fromkeys(held)), agent in attributed, agent not in stated)
        for agent, held in roles.items()
    ]
    # Those with no role go last, where none of another's can be taken for theirs.
    return sorted(found, key=lambda each: not each.roles)


def lineage(snapshot: Snapshot, thing: Node) -> list[Node]:
    """What it lies in, nearest first: for a copy, its edition, expression and work."""
    chain = [thing]
    for predicate in _UPWARDS:
        above = current(snapshot, objects(snapshot, chain[-1], predicate, most=4))
        chain += [each for each in above[:1] if is_iri(each)]
    return chain[1:]


def year_in(value: Node | None) -> int | None:
    """Of an integer or a day."""
    match = _YEAR.match(value_of(value)) if value and is_literal(value) else None
    return int(match[0]) if match else None


def years_of(snapshot: Snapshot, date: Node) -> Years | None:
    graph = snapshot.default
    if (year := year_in(graph.value(date, tk.year))) is not None:
        return Years(year, year)
    first, last = (year_in(graph.value(date, each)) for each in (tk.earliest, tk.latest))
    return None if first is None and last is None else Years(first, last)


def earliest_year(snapshot: Snapshot, dates: Iterable[Node]) -> float:
    """For sorting, with the undated last."""
    spans = filter(None, (years_of(snapshot, each) for each in dates))
    return min((each.middle for each in spans if not each.is_vague), default=inf)
