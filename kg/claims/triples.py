"""What a claim states once it is placed, and the plain triples that would follow from it."""

from collections.abc import Iterator
from typing import NamedTuple

from kg.claims.references import extent_of
from kg.storage.revision import Snapshot
from kg.texts import ranges
from loaders.claims.relations import ATTRIBUTES, RELATIONS
from ontology.minting import TextRange
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple, is_iri


class Side(NamedTuple):
    given: Node
    placed: Node
    work: Node


SUBJECT = Side(tk.givenSubject, tk.subject, tk.subjectWork)
OBJECT = Side(tk.givenObject, tk.object, tk.objectWork)
SIDES = (SUBJECT, OBJECT)


class Statement(NamedTuple):
    subjects: list[Node]
    relation: Node
    objects: list[Node]


def is_claim(snapshot: Snapshot, node: Node) -> bool:
    return snapshot.asserted.has(node, rdf.type, tk.Claim)


def is_outdated(snapshot: Snapshot, node: Node) -> bool:
    cited = TextRange.from_node(node)
    return cited is not None and cited.version != ranges.current_version(snapshot, cited.text)


def ends(snapshot: Snapshot, claim: Node, side: Side) -> list[Node]:
    """RDF may state `tk:subject` outright, and so leave a range of an older version beside it."""
    values = snapshot.stated.objects(claim, side.placed)
    return [each for each in values if is_iri(each) and not is_outdated(snapshot, each)]


def statement_of(snapshot: Snapshot, claim: Node) -> Statement | None:
    """None if it is not placed, or only supports or disputes."""
    relation = snapshot.asserted.value(claim, tk.relation)
    if not relation or relation not in RELATIONS or snapshot.stated.has(claim, tk.unplaced):
        return None
    return Statement(ends(snapshot, claim, SUBJECT), relation, ends(snapshot, claim, OBJECT))


def plain_triples(snapshot: Snapshot, claim: Node) -> Iterator[Triple]:
    """What holds if the claim does: its own triple, and the same between the works."""
    if not (statement := statement_of(snapshot, claim)):
        return
    subjects, relation, objects = statement
    if relation in ATTRIBUTES:
        # A passage's date or author is not its work's, and the properties are not for passages.
        subjects = [each for each in subjects if not extent_of(snapshot, each)]
    yield from ((s, relation, o) for s in subjects for o in objects)
    later, earlier = (set(snapshot.stated.objects(claim, side.work)) for side in SIDES)
    # Two expressions of one work make no relation of that work to itself.
    yield from ((s, relation, o) for s in later - earlier for o in earlier - later)


def expressions_of(snapshot: Snapshot, node: Node) -> list[Node]:
    """Those that a range lies in; anything else is taken to be one itself."""
    extent = extent_of(snapshot, node)
    return snapshot.asserted.objects(extent.text, tk.textOf) if extent else [node]
