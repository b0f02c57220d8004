"""What claims and deep links share: a holder, a status with its history, and a version.

A judgement states the status that it began with. Each later decision is a thing of its own in a
curated graph, so it outlives the reloading of a file, and `tk:status` is derived from them all.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from ontology.minting import digest
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, Triple, value_of

KINDS = (tk.Claim, tk.DeepLink)


class Status(StrEnum):
    PROPOSED = "proposed"
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    WITHDRAWN = "withdrawn"

    @property
    def node(self) -> Node:
        return tk[self]


STATUSES = {status.node: status for status in Status}


class Step(NamedTuple):
    """One entry in a judgement's history."""

    status: Status
    by: Node | None
    time: str | None
    note: str | None = None


def is_judgement(snapshot: Snapshot, node: Node) -> bool:
    return any(kind in KINDS for kind in snapshot.asserted.objects(node, rdf.type))


def status_of(snapshot: Snapshot, judgement: Node) -> Status:
    """It reads only what is asserted, so linking rules can use it."""
    stated = snapshot.asserted.value(judgement, tk.status)
    return STATUSES[stated] if stated in STATUSES else history(snapshot, judgement)[-1].status


def history(snapshot: Snapshot, judgement: Node) -> list[Step]:
    """How it began, then each decision. Those on what its file used to say are left out."""
    graph = snapshot.asserted
    first = graph.value(judgement, tk.initialStatus) or graph.value(judgement, tk.status)
    by = graph.value(judgement, tk.enteredBy) or graph.value(judgement, tk.holder)
    began = STATUSES.get(first or tk.proposed, Status.PROPOSED)
    steps = [Step(began, by, text_of(graph, judgement, dcterms.created))]
    for each in decisions(snapshot, judgement):
        outcome = graph.value(each, tk.outcome)
        applies = graph.value(each, tk.fingerprint) == graph.value(judgement, tk.fingerprint)
        if applies and outcome in STATUSES:
            time, note = (text_of(graph, each, p) for p in (dcterms.created, rdfs.comment))
            steps.append(Step(STATUSES[outcome], graph.value(each, tk.enteredBy), time, note))
    return steps


def decisions(snapshot: Snapshot, judgement: Node) -> list[Node]:
    """The oldest first: their URIs end in their numbers."""
    return sorted(snapshot.asserted.subjects(tk.decides, judgement), key=lambda x: (len(x), x))


def version_of(snapshot: Snapshot, judgement: Node) -> str:
    """A tag that changes whenever the judgement is edited or reviewed, for `If-Match`."""
    stated = {" ".join(triple) for triple in own_triples(snapshot.asserted, judgement)}
    parts = (*stated, *decisions(snapshot, judgement))
    return digest(*sorted(part.replace(snapshot.base, "") for part in parts), length=20)


def own_triples(graph: Graph, judgement: Node) -> Iterator[Triple]:
    """What is said of it, and of its parts: the things minted below its URI."""
    pending, below = [judgement], f"{judgement[:-1]}/"
    for node in pending:
        for triple in graph.triples(node):
            yield triple
            if triple[2].startswith(below) and triple[2] not in pending:
                pending.append(triple[2])


def text_of(graph: Graph, subject: Node, predicate: Node) -> str | None:
    value = graph.value(subject, predicate)
    return value_of(value) if value else None
