"""What tells one work, agent or place from another, and which things a joined one was."""

from collections.abc import Iterator
from contextlib import suppress
from enum import StrEnum
from itertools import product
from typing import NamedTuple
from urllib.parse import unquote

from kg.browse.lookups import earliest_year, lineage, objects, subjects
from kg.browse.people import authorities_of
from kg.browse.provenance import sources_of
from kg.identity.groups import Group, Member, kind_of
from kg.storage.revision import Snapshot
from ontology.namespaces import dcndl, dcterms, rdfs, skos, tk
from ontology.nodes import Node, iri, is_literal, literal, value_of

_MOST = 6
_LANGUAGES = (None, "ja", "zh", "zh-Hant", "lzh", "ko", "en")


class Field(StrEnum):
    OTHER_NAMES = "other names"
    READINGS = "readings"
    AUTHORS = "authors"
    GENRES = "genres"
    DATES = "dates"
    BIRTH = "birth"
    DEATH = "death"
    DYNASTY = "dynasty"
    IDENTIFIERS = "identifiers"
    HOLDERS = "holders"
    BOOKS = "books"
    AUTHORITIES = "authorities"
    SOURCES = "sources"


#: A few values of each field that has any.
Particulars = dict[Field, list[Node]]


class Original(NamedTuple):
    """A member of a group, as its own sources state it."""

    member: Member
    labels: list[Node]
    sources: list[Node]
    records: list[Node]


def particulars_of(snapshot: Snapshot, head: Node) -> Particulars:
    def of(nodes: list[Node], *predicates: Node) -> list[Node]:
        return [x for each in nodes[:_MOST] for x in objects(snapshot, each, *predicates)]

    expressions = of([head], tk.realisedIn)
    editions = of(expressions, tk.embodiedIn)
    ways = (tk.creator, tk.publisher, tk.place)
    bearers = [x for way in ways for x in subjects(snapshot, way, head, _MOST)]
    for contribution in subjects(snapshot, tk.agent, head, _MOST):
        bearers += subjects(snapshot, tk.contribution, contribution)
    issued = [x for each in bearers for x in of(of([each], tk.realisedIn), tk.embodiedIn)[:1]]
    dates = of([head], tk.date, tk.floruit) + of(editions + issued + bearers, tk.date)
    preferred = set(map(value_of, of([head], skos.prefLabel) or of([head], rdfs.label)[:1]))
    members = snapshot.substitution.members(head)[: 4 * _MOST]
    found = {
        Field.OTHER_NAMES: [
            each
            for each in of([head], rdfs.label, skos.altLabel)
            if value_of(each) not in preferred
        ],
        Field.READINGS: of([head], dcndl.transcription),
        Field.AUTHORS: of([head, *expressions], tk.creator),
        Field.GENRES: of([head], tk.genre),
        Field.IDENTIFIERS: of([head], dcterms.identifier),
        Field.DYNASTY: of([head], tk.dynasty),
        Field.BIRTH: of([head], tk.birth),
        Field.DEATH: of([head], tk.death),
        Field.DATES: sorted(set(dates), key=lambda x: (earliest_year(snapshot, [x]), x)),
        Field.HOLDERS: of(of(editions, tk.exemplifiedBy), tk.heldBy),
        Field.BOOKS: [[each, *lineage(snapshot, each)][-1] for each in bearers],
        Field.AUTHORITIES: [entry for entry, _ in authorities_of(snapshot, head)],
        Field.SOURCES: [source for each in members for source in _sources(snapshot, each)],
    }
    return {field: list(dict.fromkeys(values))[:_MOST] for field, values in found.items() if values}


def stated_members(group: Group) -> list[Member]:
    """Without the URIs that only an earlier release used. No source states those."""
    return [each for each in group.members if each.reason != tk.formerUri]


def original_of(snapshot: Snapshot, member: Member) -> Original:
    graph, node = snapshot.asserted, member.node
    labels = (x for each in (rdfs.label, skos.prefLabel) for x in graph.objects(node, each))
    records = graph.subjects(tk.describes, node)[:_MOST]
    return Original(member, list(filter(is_literal, labels))[:2], _sources(snapshot, node), records)


def things_called(snapshot: Snapshot, text: str) -> list[Node]:
    """The works, agents and places that have this URI, page, path below `id/`, or exact name.

    They are as the sources state them, so several may be members of one group.
    """
    head = snapshot.substitution.head
    if addressed := [x for x in _addresses(snapshot, text.strip()) if kind_of(snapshot, head(x))]:
        return addressed[:1]
    found = {
        subject
        for predicate, language in product((rdfs.label, skos.prefLabel), _LANGUAGES)
        for subject in snapshot.stated.subjects(predicate, literal(text.strip(), language))
    }
    return sorted(each for each in found if kind_of(snapshot, head(each)))


def _addresses(snapshot: Snapshot, text: str) -> Iterator[Node]:
    is_uri = text.startswith(("http://", "https://"))
    address = text if is_uri else f"{snapshot.base}id/{text.removeprefix('id/')}"
    for each in (address, unquote(snapshot.minter.as_minted(address))):
        with suppress(ValueError):
            yield iri(each)


def _sources(snapshot: Snapshot, node: Node) -> list[Node]:
    return sorted(snapshot.minter.source(each.name) for each in sources_of(snapshot, node))
