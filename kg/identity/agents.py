"""Joins agents by their names, identifiers and lives, and later by the works that they share."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from itertools import combinations, product
from typing import Any, Self

from kg.identity import names
from kg.identity.clusters import Cluster, Clustering
from kg.identity.namesakes import (
    ANOTHER_LIFE,
    LONGEST_LIFE,
    Namesake,
    namesakes_by_generation,
    namesakes_by_life,
    state_namesakes,
)
from kg.identity.rows import (
    Agent,
    AgentGroup,
    Appearance,
    Attribution,
    Authorship,
    Credit,
    Name,
    NamesakeDecision,
    Person,
    PersonGroup,
    Proposal,
    Variant,
    Years,
)
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple

# Reference works differ by this much about one person.
_YEARS_OF_DOUBT = 3
_MOST_PROPOSED = 8


class _People(Cluster):
    def __init__(self, *arguments: Any) -> None:
        self.agents: list[Agent] = []
        self.names: set[str] = set()
        self.may_be: set[str] = set()
        self.appearances: list[Appearance] = []
        self.on_namesakes: list[NamesakeDecision] = []
        super().__init__(*arguments)

    def note(self, row: Any) -> None:
        if isinstance(row, Agent):
            super().note(row)
            self.agents.append(row)
            self.names.update(row.names)
        elif isinstance(row, Appearance):
            self.appearances.append(row)
        elif isinstance(row, NamesakeDecision):
            self.on_namesakes.append(row)
        elif not row.is_certain:
            self.may_be.update(row.headings)

    @property
    def is_described(self) -> bool:
        """Whether a source tells more of it than a name."""
        told = (x.variants or x.is_listed or any(x.life) for x in self.agents)
        return bool(self.identifiers) or any(told)

    @property
    def is_confused(self) -> bool:
        """Whether sources give its id to wholly different names, of which one may be a slip."""
        own = [set(x.names[0]) for x in self.agents if x.identifiers and len(x.names) == 1]
        written = [each for each in own if max(each) > "\u2e80"]
        return any(one.isdisjoint(other) for one, other in combinations(written, 2))

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        own = [each for each in self.agents if each.node == self.head]
        return (
            not any(each.identifiers for each in own),
            not any(each.is_listed for each in own),
            not any(len(each.names) == 1 and names.is_known(each.names[0]) for each in own),
            -max(len(each.variants) for each in own),
            -max((len(names.without_honorific(x)) for each in own for x in each.names), default=0),
            len(self.head),
            self.head,
        )

    def refutes(self, other: Self) -> bool:
        mine, theirs = ({*map(names.generation, each.names)} - {""} for each in (self, other))
        if mine and theirs and mine != theirs:
            return True
        pairs = product(self.agents, other.agents)
        return any(_lives_differ(one.life, two.life, ANOTHER_LIFE) for one, two in pairs)

    def contradicts(self, other: Self) -> bool:
        if super().contradicts(other) or self.refutes(other):
            return True
        return any(_differ(one, two) for one in self.agents for two in other.agents)


def _differ(one: Agent, other: Agent) -> bool:
    if one.is_listed and other.is_listed and one.source == other.source:
        return True
    pairs = ((one, other), (other, one))
    if any(a.life[0] and b.first_credited and b.first_credited < a.life[0] for a, b in pairs):
        return True
    return _lives_differ(one.life, other.life, _YEARS_OF_DOUBT)


def _lives_differ(one: Years, other: Years, doubt: int) -> bool:
    if any(a and b and abs(a - b) > doubt for a, b in zip(one, other, strict=True)):
        return True
    spans = ((one[0], other[1]), (other[0], one[1]))
    return any(born and died and not 0 <= died - born <= LONGEST_LIFE for born, died in spans)


def read_variant_names(rows: list[Name]) -> Iterator[Hashable]:
    """Of one name: whom those who are called by it may be."""
    key = rows[0].key
    bearers = sorted(each for each in rows if each.heading != key)
    if not bearers:
        return
    headings = tuple(sorted({each.heading for each in bearers}))
    # Two entries of one list may have the same heading.
    is_one = len(headings) == 1 and len({each.agent for each in bearers if each.is_listed}) < 2
    is_heading = any(each.is_listed and each.heading == key for each in rows)
    is_telling = not names.is_clan(key) and not names.is_given_name(key)
    # That 芭蕉翁 is 芭蕉 needs no list, and holds whoever 芭蕉 is.
    polite = [each for each in bearers if names.without_honorific(each.heading) == key]
    bearer = min(bearers, key=lambda each: not each.is_listed).agent
    for agent in sorted({each.agent for each in rows if each.heading == key}):
        is_certain = is_one and is_telling and not is_heading and not polite
        yield Variant(agent, headings, bearer, is_certain)
        if is_one and not is_certain and is_telling:
            yield Proposal("agent", agent, bearer, tk.variantName, 0.6 if polite else 0.4, 2)
        elif is_telling and not is_heading and 1 < len(headings) <= 2:
            for each in bearers:
                yield Proposal("agent", agent, each.agent, tk.variantName, 0.3, 2)


def gather_agents(rows: list[Any]) -> Iterator[Hashable]:
    clusters = Clustering.of_rows(_People, Agent, rows)
    if len(rows) > 1:
        clusters.join_by_identifiers()
        clusters.join_formers(rows)
        yield from _join_by_names(clusters)
        for row in sorted(x for x in rows if isinstance(x, Variant) and x.is_certain):
            clusters.join(row.agent, row.bearer, tk.variantName)
    for cluster in clusters:
        # Only one that a curator has joined to another need wait for that one.
        yield from [cluster.as_group(AgentGroup)] if cluster.decisions else _identified(cluster)


def _join_by_names(clusters: Clustering[_People]) -> Iterator[Proposal]:
    bearers = defaultdict(list)
    for cluster in clusters:
        for name in cluster.names:
            bearers[name].append(cluster.head)
    for name, heads in sorted(each for each in bearers.items() if len(each[1]) > 1):
        for one, other in combinations(heads[:_MOST_PROPOSED], 2):
            if _have_one_life(clusters[one], clusters[other]):
                clusters.join(one, other, tk.sameNameAndDates)
        named = clusters.among(heads)
        described = [each for each in named if each.is_described]
        is_one = not any(a.contradicts(b) for a, b in combinations(described[:_MOST_PROPOSED], 2))
        # Many monks have had each name of two characters, and an authority means one of them.
        is_telling = names.is_full(name) or not any(each.identifiers for each in named)
        is_telling &= not any(each.is_confused for each in described)
        joinable = named if is_one and is_telling else [x for x in named if not x.is_described]
        for each in [each.head for each in joinable[1:]]:
            clusters.join(joinable[0].head, each, tk.sameName)
        for a, b in combinations(clusters.among(heads)[:_MOST_PROPOSED], 2):
            if not a.contradicts(b) and not names.is_given_name(name):
                yield Proposal("agent", a.head, b.head, tk.sameName, 0.6 if is_one else 0.3, 2)


def _have_one_life(one: _People, other: _People) -> bool:
    pairs = (zip(a.life, b.life, strict=True) for a in one.agents for b in other.agents)
    return any(mine and mine == theirs for pair in pairs for mine, theirs in pair)


def identify_agents(rows: list[Any]) -> Iterator[Hashable]:
    """Apply the curators' joins, so that works can follow them."""
    clusters = Clustering.of_groups(_People, rows)
    clusters.obey_curators()
    for cluster in clusters:
        yield from _identified(cluster)


def _identified(cluster: _People) -> Iterator[Hashable]:
    yield cluster.as_group(PersonGroup)
    is_void = bool(cluster.decided(tk.notAnAgent))
    variants = tuple(sorted({x for each in cluster.agents for x in each.variants}))
    if cluster.reasons or variants or cluster.may_be or is_void:
        head, known = Node("") if is_void else cluster.head, tuple(sorted(cluster.names))
        for member in (cluster.head, *cluster.reasons):
            yield Person(member, head, known, variants, tuple(sorted(cluster.may_be)))


def credit_works(rows: list[Any]) -> Iterator[Hashable]:
    """Tell the works of one agent whom it stands for."""
    for person in (row for row in rows if isinstance(row, Person)):
        for work in {row.work for row in rows if isinstance(row, Authorship)}:
            yield Credit(work, person)


def state_agents(rows: list[Any]) -> Iterator[Hashable]:
    """A short name is joined to the one person whose works it is found on.

    If it may be several people's, it is read as hers on those works alone.
    """
    clusters = Clustering.of_groups(_People, rows)
    attributed = defaultdict(list)
    for row in rows:
        if isinstance(row, Attribution) and row.agent in clusters and row.person in clusters:
            attributed[row.agent].append(row)
    partial: set[Triple] = set()
    namesakes: list[Namesake] = []
    for head, found in sorted(attributed.items()):
        short, people = clusters[head], clusters.among(each.person for each in found)
        is_shared = any(names.is_clan(x) or names.is_given_name(x) for x in short.names)
        if len(people) == 1 and not is_shared and _can_only_be(short, people[0]):
            clusters.join(head, people[0].head, tk.sharedWork)
        elif not short.is_described or short.may_be:
            partial.update(_attributions(clusters, found))
    for cluster in clusters:
        if cluster.decided(tk.notAnAgent):
            yield from ((x, rdf.type, tk.FalseName) for x in (cluster.head, *cluster.reasons))
            continue
        stated = [label for agent in cluster.agents for label in agent.labels]
        own = [x for agent in cluster.agents if agent.node == cluster.head for x in agent.labels]
        labels = Counter(own or stated)
        taken = {bearer for agent, _, bearer in partial if cluster.has(agent)}
        rest = [each for each in cluster.appearances if each.subject not in taken]
        name = cluster.name(labels)
        if name and rest and (several := _namesakes(cluster, name, rest)):
            namesakes += several
            labels.clear()
        yield from cluster.statements(labels, stated)
    said: set[Triple] = set()
    if namesakes:
        decisions = {each for cluster in clusters for each in cluster.on_namesakes}
        heads = {x: each.head for each in clusters for x in (each.head, *each.reasons)}
        said.update(state_namesakes(namesakes, decisions, heads))
    apart = [(clusters[agent].head, clusters[person].head, x) for agent, person, x in partial]
    said.update((agent, tk.namesake, person) for agent, person, _ in apart if agent != person)
    said.update((person, tk.meantIn, bearer) for agent, person, bearer in apart if agent != person)
    yield from said


def _namesakes(cluster: _People, name: Node, appearances: list[Appearance]) -> list[Namesake]:
    """None for a name that an authority or a curator holds to be one person's."""
    if cluster.identifiers or cluster.decisions:
        return []
    if not cluster.is_described:
        return namesakes_by_generation(cluster.head, name, appearances)
    return namesakes_by_life(cluster.head, name, (each for each in appearances if each.life))


def _can_only_be(short: _People, person: _People) -> bool:
    """A family name alone, or a name without its generation, may be another's on another book."""
    if any(each.is_listed for each in short.agents) or not short.may_be <= person.names:
        return False
    pairs = [(names.without_honorific(a), b) for a in short.names for b in person.names]
    if any(names.is_short_for(a, b) for a, b in pairs):
        return any(b.endswith(a) for a, b in pairs)
    return not any(map(names.is_common_family_name, short.names))


def _attributions(clusters: Clustering[_People], found: Iterable[Attribution]) -> Iterator[Triple]:
    for agent, person, bearers in found:
        if not clusters[agent].is_kept_from(clusters[person]):
            yield from ((agent, person, bearer) for bearer in bearers)
