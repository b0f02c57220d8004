"""The books of a person or a place, and where either is named."""

from typing import NamedTuple

from kg.browse.lookups import (
    credits,
    current,
    earliest_year,
    extracted_values,
    lineage,
    objects,
    subjects,
)
from kg.cache.memory import lagging
from kg.storage.revision import Snapshot
from kg.texts import outline_of, range_of
from ontology.namespaces import owl, rdf, skos, tk
from ontology.nodes import Node, value_of

_MOST_BOOKS = 50
_MOST_MENTIONS = 20
_AUTHORITIES = (owl.sameAs, skos.exactMatch, skos.closeMatch, skos.broadMatch)
_ROLES = """
SELECT ?agent ?role (COUNT(*) AS ?n) { ?share tk:agent ?agent LATERAL { ?share tk:role ?role } }
GROUP BY ?agent ?role ORDER BY DESC(?n) ?role
"""


class Share(NamedTuple):
    work: Node
    #: The roles, or for the maker of a part that has none, the kind of part.
    roles: list[Node]
    dates: list[Node]
    places: list[Node]
    #: Whether only a program's reading of a note gives it.
    is_extracted: bool


class Person(NamedTuple):
    roles: list[tuple[Node, int]]
    shares: list[Share]


class Mention(NamedTuple):
    #: The record, or else the range in a text.
    where: Node
    text: Node | None = None
    citation: str | None = None
    #: Whether the words may be no name at all.
    is_doubtful: bool = False


def person_of(snapshot: Snapshot, agent: Node) -> Person:
    roles: dict[Node, list[Node]] = {}
    for contribution in subjects(snapshot, tk.agent, agent, most=_MOST_BOOKS):
        for bearer in subjects(snapshot, tk.contribution, contribution):
            roles.setdefault(bearer, []).extend(objects(snapshot, contribution, tk.role))
    for predicate in (tk.creator, tk.publisher):
        if len(roles) < _MOST_BOOKS:
            made = subjects(snapshot, predicate, agent, most=_MOST_BOOKS)
            roles |= {bearer: [] for bearer in made if bearer not in roles}
    shares = [
        _share(snapshot, bearer, held, is_extracted=_is_extracted(snapshot, bearer, agent))
        for bearer, held in list(roles.items())[:_MOST_BOOKS]
    ]
    return Person(_roles(snapshot, agent), _merged(snapshot, shares))


def made_at(snapshot: Snapshot, place: Node) -> list[Share]:
    found = subjects(snapshot, tk.place, place, most=_MOST_BOOKS)
    shares = [
        _share(snapshot, bearer, [], is_extracted=place in extracted_values(snapshot, each))
        for each in found
        for bearer in subjects(snapshot, tk.contribution, each) or [each]
    ]
    return _merged(snapshot, shares)


def authorities_of(snapshot: Snapshot, thing: Node) -> list[tuple[Node, Node]]:
    """Each entry in another register, with how closely it matches."""
    return [(each, p) for p in _AUTHORITIES for each in objects(snapshot, thing, p)]


def mentions_of(snapshot: Snapshot, thing: Node) -> list[Mention]:
    found: dict[Node, Mention] = {}
    for predicate in (tk.mentions, tk.possiblyMentions):
        for each in subjects(snapshot, predicate, thing, most=_MOST_MENTIONS):
            mention = _naming(snapshot, each)._replace(is_doubtful=predicate != tk.mentions)
            found.setdefault(mention.where, mention)
    return list(found.values())[:_MOST_MENTIONS]


def _is_extracted(snapshot: Snapshot, bearer: Node, agent: Node) -> bool:
    if not snapshot.default.has(bearer, tk.extractedValue):
        return False
    return any(each.is_extracted for each in credits(snapshot, bearer) if each.agent == agent)


def _naming(snapshot: Snapshot, mention: Node) -> Mention:
    if (at := range_of(snapshot, mention)) and (outline := outline_of(snapshot, at.text)):
        return Mention(at.node, at.text, outline.citation(at.start, at.end))
    return Mention(snapshot.default.value(mention, tk.inRecord) or mention)


@lagging(1024)
def _roles(snapshot: Snapshot, agent: Node) -> list[tuple[Node, int]]:
    rows = snapshot.store.select(_ROLES, agent=agent)
    return [(row["role"], int(value_of(row["n"]))) for row in rows]


def _share(snapshot: Snapshot, bearer: Node, roles: list[Node], *, is_extracted: bool) -> Share:
    chain = [*current(snapshot, [bearer]), *lineage(snapshot, bearer)]
    if snapshot.default.has(bearer, rdf.type, tk.Part):
        roles = [*snapshot.asserted.objects(bearer, rdf.type), *roles]
    expressions = [bearer, *objects(snapshot, bearer, tk.realisedIn, most=3)]
    editions = [x for each in expressions for x in objects(snapshot, each, tk.embodiedIn, most=3)]
    near = [*chain[:2], *editions]
    dates = next(filter(None, (objects(snapshot, each, tk.date) for each in near)), [])
    places = next(filter(None, (objects(snapshot, each, tk.place) for each in near)), [])
    return Share(chain[-1], roles, dates, current(snapshot, places), is_extracted)


def _merged(snapshot: Snapshot, shares: list[Share]) -> list[Share]:
    """One for each work, the earliest first."""
    by_work: dict[Node, list[Share]] = {}
    for share in shares:
        by_work.setdefault(share.work, []).append(share)
    merged = [
        Share(
            work,
            list(dict.fromkeys(x for each in group for x in each.roles)),
            list(dict.fromkeys(x for each in group for x in each.dates)),
            list(dict.fromkeys(x for each in group for x in each.places)),
            all(each.is_extracted for each in group),
        )
        for work, group in by_work.items()
    ]
    return sorted(merged, key=lambda each: (earliest_year(snapshot, each.dates), each.work))
