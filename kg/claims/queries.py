"""The claims that a reader asks for."""

from collections.abc import Iterator
from dataclasses import dataclass

from kg.claims import references
from kg.claims.triples import OBJECT, SIDES, SUBJECT, Side, ends, expressions_of
from kg.errors import InvalidError, NotFoundError
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from loaders.claims.relations import RELATIONS, find_relation, name_of_relation
from loaders.claims.statements import FieldError, cited
from ontology.minting import TextRange
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, is_iri, literal


@dataclass(frozen=True)
class Filters:
    """Each reference takes the claims on that work or expression, or on any of those characters."""

    about: str | None = None
    subject: str | None = None
    object: str | None = None
    relation: str | None = None
    unplaced: bool = False


def find_claims(snapshot: Snapshot, selection: JudgementFilter, filters: Filters) -> list[Node]:
    """In the order of their labels, which for Taishō references is that of the text."""
    graph = snapshot.default
    sets = [
        {claim for side in sides for claim in _naming(snapshot, named(snapshot, written), side)}
        for written, sides in (
            (filters.about, SIDES),
            (filters.subject, [SUBJECT]),
            (filters.object, [OBJECT]),
        )
        if written
    ]
    if filters.relation:
        sets.append(set(graph.subjects(tk.relation, _relation(filters.relation))))
    if filters.unplaced:
        sets.append(set(graph.subjects(tk.unplaced, None)))
    candidates = set.intersection(*sets) if sets else graph.subjects(rdf.type, tk.Claim)
    claims = (each for each in candidates if graph.has(each, rdf.type, tk.Claim))
    selected = filter(selection.test(snapshot), claims)
    return sorted(selected, key=lambda each: (graph.value(each, rdfs.label) or "", each))


def named(snapshot: Snapshot, written: str) -> list[Node]:
    """What a reader's reference or URI names."""
    try:
        given = cited(snapshot.minter, written.strip()).node
    except FieldError as error:
        raise InvalidError(str(error)) from None
    if is_iri(given) and not given.startswith(f"<{snapshot.base}id/text/"):
        return [given]
    placed = references.place(snapshot, given)
    if placed.problem:
        raise NotFoundError(f"{placed.problem}. Check the reference, or load its text.")
    return placed.nodes


def _relation(word: str) -> Node:
    reading = find_relation(word)
    if not reading or reading.inverse:
        known = ", ".join(map(name_of_relation, RELATIONS))
        raise InvalidError(
            "No claim has the relation {word!r}. Choose from: {names}.", word=word, names=known
        )
    return reading.relation


def _naming(snapshot: Snapshot, nodes: list[Node], side: Side) -> Iterator[Node]:
    graph = snapshot.default
    for node in nodes:
        yield from graph.subjects(side.placed, node)
        yield from graph.subjects(side.work, node)
        extent = references.extent_of(snapshot, node)
        for claim in graph.subjects(tk.dependsOn, literal(references.key_of(snapshot, node))):
            for end in ends(snapshot, claim, side):
                if _overlap(extent, references.extent_of(snapshot, end)) or (
                    node in expressions_of(snapshot, end)
                ):
                    yield claim


def _overlap(one: TextRange | None, other: TextRange | None) -> bool:
    if not one or not other or one.text != other.text:
        return False
    return one.start < max(other.end, other.start + 1) and other.start < max(one.end, one.start + 1)
