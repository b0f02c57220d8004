"""The claims and links that await a curator, and decisions on many at once."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from enum import StrEnum

from kg.accounts import Actor, program
from kg.curation import review
from kg.curation.edits import editing
from kg.errors import StaleError
from kg.judgements.status import Status, version_of
from kg.linked_data import descriptions
from kg.sparql.values import values
from kg.storage.history import Change
from kg.storage.revision import Revision, Snapshot
from kg.workspace import Workspace
from ontology.nodes import Node, value_of

_NAME_LENGTH = 100


class Kind(StrEnum):
    LINKS = "links"
    CLAIMS = "claims"
    QUOTATIONS = "quotations"


# What belongs in each queue, and what it is ordered by.
_PATTERNS = {
    Kind.LINKS: (
        "?it a tk:DeepLink .",
        "OPTIONAL { ?it tk:linkedText ?first } OPTIONAL { ?it tk:start ?second }",
    ),
    Kind.CLAIMS: (
        "?it a tk:Claim . FILTER NOT EXISTS { ?it tk:holder ?finder }",
        "OPTIONAL { ?it rdfs:label ?first }",
    ),
    Kind.QUOTATIONS: ("?it a tk:Claim ; tk:holder ?finder .", "OPTIONAL { ?it rdfs:label ?first }"),
}


@dataclass(frozen=True)
class Queue:
    kind: Kind
    status: Status = Status.PROPOSED
    holder: Node | None = None

    def query(self, snapshot: Snapshot) -> str:
        where = f"{self._where(snapshot)}\n  {_PATTERNS[self.kind][1]}"
        return f"SELECT DISTINCT ?it {{\n  {where}\n}} ORDER BY ?first ?second ?it"

    def members(self, snapshot: Snapshot) -> list[Node]:
        """In the order of the texts."""
        return [row["it"] for row in snapshot.store.select(self.query(snapshot))]

    def size(self, snapshot: Snapshot) -> int:
        query = f"SELECT (COUNT(DISTINCT ?it) AS ?n) {{ {self._where(snapshot)} }}"
        return sum(int(value_of(row["n"])) for row in snapshot.store.select(query))

    def holders(self, snapshot: Snapshot) -> dict[Node, int]:
        """How many each holds, whichever holder is chosen."""
        where = f"{Queue(self.kind, self.status)._where(snapshot)} ?it tk:holder ?holder"
        query = f"SELECT ?holder (COUNT(?it) AS ?n) {{ {where} }} GROUP BY ?holder ORDER BY ?holder"
        return {row["holder"]: int(value_of(row["n"])) for row in snapshot.store.select(query)}

    def _where(self, snapshot: Snapshot) -> str:
        given = {"status": self.status.node, "finder": program("quotes").node(snapshot.minter)}
        lines = ["?it tk:status ?status .", _PATTERNS[self.kind][0]]
        if self.holder:
            given["holder"] = self.holder
            lines.append("?it tk:holder ?holder .")
        return "\n  ".join([values(list(given), [list(given.values())]), *lines])


def decide(
    site: Workspace, actor: Actor, versions: Mapping[Node, str], status: Status, note: str
) -> Change | None:
    """For all of them or for none: each must still be in the version that the curator saw."""
    with editing(site, actor, "") as edit:
        edit.summary = _summary(edit.revision, versions, status)
        for judgement, version in versions.items():
            if version_of(edit.revision, judgement) != version:
                raise stale()
            review.decide(edit, judgement, status, note=note)
    return edit.change


def decide_all(
    site: Workspace, actor: Actor, queue: Queue, revision: str, status: Status, note: str
) -> Change | None:
    """A whole queue, as it stood in the revision with that id."""
    with editing(site, actor, "") as edit:
        if edit.revision.id != revision:
            raise stale()
        members = queue.members(edit.revision)
        for judgement in members:
            review.decide(edit, judgement, status, note=note)
        edit.summary = _summary(edit.revision, members, status)
    return edit.change


def _summary(revision: Revision, judgements: Collection[Node], status: Status) -> str:
    if len(judgements) != 1:
        return f"mark {len(judgements):,} as {status}"
    name = value_of(descriptions.label(revision, min(judgements), "en"))
    return f"mark {' '.join(name.split())[:_NAME_LENGTH]} as {status}"


def stale() -> StaleError:
    return StaleError(
        "Something here has changed since you saw it, so nothing was decided. Look at it again."
    )
