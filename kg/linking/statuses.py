"""Derives the status of each claim and link from its history."""

from collections.abc import Iterator

from kg.judgements.status import KINDS, is_judgement, status_of
from kg.linking.rule import Rule
from kg.storage.revision import Snapshot
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple

_WATCHED = frozenset((tk.status, tk.initialStatus, tk.fingerprint, tk.decides, tk.outcome))


def _notices(triple: Triple) -> bool:
    return triple[2] in KINDS or triple[1] != rdf.type


def _affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    if triple[1] == tk.status and not snapshot.asserted.has(*triple):
        return []
    return snapshot.asserted.objects(triple[0], tk.decides) or [triple[0]]


def _derive(snapshot: Snapshot, subject: Node) -> Iterator[tuple[Node, Node]]:
    if is_judgement(snapshot, subject) and not snapshot.asserted.has(subject, tk.status):
        yield tk.status, status_of(snapshot, subject).node


RULE = Rule({rdf.type, *_WATCHED}, _affected, _derive, _notices)
