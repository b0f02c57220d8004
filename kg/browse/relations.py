"""How a work is tied to others, and when it and they are said to have been made."""

from collections.abc import Iterator
from typing import NamedTuple

from kg.browse.books import Work
from kg.browse.lookups import Years, current, lineage, objects, subjects, years_of
from kg.cache.memory import lagging
from kg.judgements.filter import STANDING, JudgementFilter
from kg.storage.revision import Snapshot
from loaders.claims.relations import ATTRIBUTES, DIRECTED
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, value_of

_BETWEEN_WORKS = (*DIRECTED, tk.relatedTo)
_MOST_TIES = 200
_CLAIMED = """
SELECT ?{end} ?{other} ?relation ?status ?holder (COUNT(*) AS ?n) (MIN(?claim) AS ?first) {{
  ?claim tk:{end}Work ?{end} .
  LATERAL {{ ?claim tk:{other}Work ?{other}; tk:relation ?relation; tk:status ?status .
    OPTIONAL {{ ?claim tk:holder ?holder }} }}
}} GROUP BY ?{end} ?{other} ?relation ?status ?holder
"""


class Support(NamedTuple):
    """The claims of one holder, with one status, for one tie."""

    holder: Node | None
    status: Node
    claims: int
    first: Node


class Relation(NamedTuple):
    subject: Node
    relation: Node
    object: Node
    #: Empty where a source states it outright.
    backing: tuple[Support, ...] = ()

    @property
    def is_settled(self) -> bool:
        return not self.backing or any(each.status == tk.accepted for each in self.backing)

    @property
    def is_directed(self) -> bool:
        return self.relation != tk.relatedTo

    def other_than(self, work: Node) -> Node:
        return self.object if self.subject == work else self.subject


class Ascription(NamedTuple):
    """A date, place or maker, and the claim for it unless a source states it outright."""

    thing: Node
    relation: Node
    value: Node
    claim: Node | None = None
    holder: Node | None = None
    status: Node | None = None
    evidence: Node | None = None


class Dating(NamedTuple):
    ascription: Ascription
    years: Years


def relations_of(snapshot: Snapshot, work: Node, selection: JudgementFilter) -> list[Relation]:
    """The best attested first. One that has no direction has `work` as its object."""
    wanted = {each.node for each in selection.statuses or STANDING}
    claimed = [(tie, [each]) for tie, each in _claimed(snapshot, work) if each.status in wanted]
    stated = [
        *(Relation(work, p, each) for p in _BETWEEN_WORKS for each in objects(snapshot, work, p)),
        *(Relation(each, p, work) for p in _BETWEEN_WORKS for each in subjects(snapshot, p, work)),
    ]
    ties: dict[Relation, list[Support]] = {}
    for tie, backing in (*claimed, *((each, []) for each in stated)):
        if _is_current(snapshot, tie):
            facing = tie if tie.is_directed else Relation(tie.other_than(work), tie.relation, work)
            ties.setdefault(facing, []).extend(backing)
    found = [tie._replace(backing=_pooled(backing)) for tie, backing in ties.items()]
    found.sort(key=lambda tie: (not tie.is_directed, -sum(x.claims for x in tie.backing), tie[:3]))
    return found[:_MOST_TIES]


def _pooled(backing: list[Support]) -> tuple[Support, ...]:
    """A holder may have claimed an undirected tie from each end."""
    pooled: dict[tuple[Node | None, Node], Support] = {}
    for each in backing:
        known = pooled.get(key := (each.holder, each.status))
        pooled[key] = known._replace(claims=known.claims + each.claims) if known else each
    return tuple(pooled.values())


def reissues_of(snapshot: Snapshot, work: Work) -> list[Relation]:
    """What catalogues say that its editions retitle or copy, or are retitled or copied by."""
    ties = []
    for edition in (each.node for each in work.editions):
        pairs = [(edition, each) for each in objects(snapshot, edition, tk.derivedFrom)]
        pairs += [(each, edition) for each in subjects(snapshot, tk.derivedFrom, edition)]
        for later, earlier in pairs:
            retitles = snapshot.default.has(later, tk.retitles, earlier)
            ends = [[each, *lineage(snapshot, each)][-1] for each in (later, earlier)]
            ties.append(Relation(ends[0], tk.retitles if retitles else tk.derivedFrom, ends[1]))
    return [tie for tie in dict.fromkeys(ties) if tie.subject != tie.object]


def _is_current(snapshot: Snapshot, tie: Relation) -> bool:
    """Whether it joins two works, neither of which has been joined to another."""
    return current(snapshot, (tie.subject, tie.object)) == [tie.subject, tie.object]


@lagging(1024)
def _claimed(snapshot: Snapshot, work: Node) -> list[tuple[Relation, Support]]:
    found = []
    for end, other in (("subject", "object"), ("object", "subject")):
        for row in snapshot.store.select(_CLAIMED.format(end=end, other=other), **{end: work}):
            tie = Relation(row["subject"], row["relation"], row["object"])
            backing = Support(
                row.get("holder"), row["status"], int(value_of(row["n"])), row["first"]
            )
            if tie.relation in _BETWEEN_WORKS:
                found.append((tie, backing))
    return sorted(found, key=lambda each: each[1].first)


def ascriptions_of(
    snapshot: Snapshot, thing: Node, selection: JudgementFilter
) -> Iterator[Ascription]:
    """Every date, place and maker that is claimed for it, then the dates that are only stated."""
    graph, is_selected = snapshot.default, selection.test(snapshot)
    claimed = set()
    for claim in subjects(snapshot, tk.subject, thing, most=_MOST_TIES):
        relation = graph.value(claim, tk.relation)
        if relation in ATTRIBUTES and graph.has(claim, rdf.type, tk.Claim) and is_selected(claim):
            about = [graph.value(claim, each) for each in (tk.holder, tk.status, tk.evidence)]
            for value in objects(snapshot, claim, tk.object):
                claimed.add(value)
                yield Ascription(thing, relation, value, claim, *about)
    for date in objects(snapshot, thing, tk.date):
        if date not in claimed or snapshot.asserted.has(thing, tk.date, date):
            yield Ascription(thing, tk.date, date)


def datings(snapshot: Snapshot, ascriptions: list[Ascription]) -> list[Dating]:
    """Those that are dates and can be drawn."""
    dated = ((x, years_of(snapshot, x.value)) for x in ascriptions if x.relation == tk.date)
    return [Dating(each, years) for each, years in dated if years]


def issues_of(snapshot: Snapshot, work: Work) -> list[Dating]:
    """One edition for each year or span in which there are any, the earliest first."""
    issued = [Ascription(each.node, tk.date, x) for each in work.editions for x in each.dates]
    distinct = {x.years: x for x in reversed(datings(snapshot, issued)) if not x.years.is_vague}
    return [distinct[years] for years in sorted(distinct, key=lambda each: each.middle)]
