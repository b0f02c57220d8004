"""Separates the people who share a name, and so a URI."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from kg.identity.rows import Appearance, Decision
from ontology.minting import child, digest
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, is_literal, literal, value_of

# A son took his father's name, so even in one archive a name lasts about a working life.
_WORKING_LIFE = 40
#: Reference works may differ about one person's dates, but not by this much.
ANOTHER_LIFE = 20
LONGEST_LIFE = 110


class Namesake(NamedTuple):
    node: Node
    #: The URI and the label that she shares with the others.
    agent: Node
    name: Node
    #: With a year or a title.
    label: Node
    subjects: set[Node]
    #: Her own dates, each after its predicate.
    life: frozenset[tuple[Node, Node]] = frozenset()


def shared_name_of(node: Node) -> Node:
    """The URI that a namesake's lies under. Any other is left as it is."""
    above, found, _ = node.rpartition("/namesake/")
    return Node(f"{above}>") if found else node


def namesakes_by_generation(
    agent: Node, name: Node, appearances: Iterable[Appearance]
) -> list[Namesake]:
    """One for each source and generation, and each undated book. Nothing if there is only one."""
    people: dict[tuple[str, str], list[Appearance]] = {}
    first = None
    for each in sorted(appearances, key=lambda each: (each.source, each.year, each)):
        is_later = not first or not first.year or each.year - first.year > _WORKING_LIFE
        if not first or is_later or each.source != first.source:
            first = each
        people.setdefault((each.source, str(first.year or each.book)), []).append(each)
    return [
        Namesake(
            child(agent, "namesake", digest(*key, length=8)),
            agent,
            name,
            literal(f"{value_of(name)}（{found[0].year or value_of(Node(found[0].book))}）"),
            {each.subject for each in found},
        )
        for key, found in people.items()
        if len(people) > 1
    ]


def namesakes_by_life(agent: Node, name: Node, appearances: Iterable[Appearance]) -> list[Namesake]:
    """One for each life that sources give the name. Nothing if there is only one."""
    people: list[list[Appearance]] = []
    for each in sorted(appearances, key=lambda each: (each.life[0][2], each)):
        if not people or _is_another_life(people[-1][0], each):
            people.append([])
        people[-1].append(each)
    namesakes = []
    for found in people if len(people) > 1 else ():
        years = {predicate: str(year) for predicate, _, year in found[0].life}
        span = "-".join(years.get(each, "") for each in (tk.birth, tk.death))
        node, label = child(agent, "namesake", span), literal(f"{value_of(name)}（{span}）")
        life = frozenset((predicate, date) for each in found for predicate, date, _ in each.life)
        namesakes.append(Namesake(node, agent, name, label, {x.subject for x in found}, life))
    return namesakes


def _is_another_life(one: Appearance, other: Appearance) -> bool:
    return any(
        abs(mine - theirs) > (ANOTHER_LIFE if event == its_event else LONGEST_LIFE)
        for event, _, mine in one.life
        for its_event, _, theirs in other.life
    )


def state_namesakes(
    namesakes: list[Namesake], decisions: Iterable[Decision], heads: Mapping[Node, Node]
) -> Iterator[Triple]:
    """As curators have merged or named them. `heads` has the other agents that this may concern."""
    meant = {each.node: each.node for each in namesakes}
    said = {}
    for _, subject, predicate, value in sorted(decisions):
        said[subject, predicate] = value
        if predicate == tk.joinedTo:
            # An agent that has a name of her own stands for both, whichever way they were merged.
            one, other = (meant.get(each) or heads.get(each) for each in (subject, value))
            one, other = (one, other) if one in meant else (other, one)
            if one in meant and other:
                meant = {node: other if head == one else head for node, head in meant.items()}
    for node, agent, name, label, subjects, life in namesakes:
        yield from ((agent, rdf.type, tk.SharedName), (agent, tk.namesake, meant[node]))
        yield from ((meant[node], tk.meantIn, each) for each in subjects)
        yield from ((node, predicate, date) for predicate, date in life)
        if meant[node] != node:
            yield node, dcterms.isReplacedBy, meant[node]
            yield node, tk.joinReason, tk.curatorsDecision
        elif (node, tk.notAnAgent) in said:
            yield node, rdf.type, tk.FalseName
        else:
            chosen = said.get((node, tk.preferredName), label)
            label = chosen if is_literal(chosen) else label
            yield from ((node, rdf.type, tk.Agent), (node, skos.prefLabel, label))
            yield from ((node, rdfs.label, label), (node, rdfs.label, name))
