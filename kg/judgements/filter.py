"""Whose judgement a reader wants to see.

A selection is read against one revision and nothing else, the members of groups included. So under
a release it picks the same judgements for ever.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from kg.errors import InvalidError, NotFoundError
from kg.judgements.status import STATUSES, Status
from kg.storage.revision import Snapshot
from loaders.claims.holders import holder
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, literal

#: What is shown unless statuses are chosen.
STANDING = frozenset((Status.PROPOSED, Status.ACCEPTED))


@dataclass(frozen=True)
class JudgementFilter:
    """The judgements of any of these people and groups that have any of these statuses."""

    people: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    statuses: tuple[Status, ...] = ()

    @classmethod
    def of(
        cls, by: Iterable[str] = (), group: Iterable[str] = (), status: Iterable[str] = ()
    ) -> "JudgementFilter":
        """From what a reader wrote. The status `any` stands for all four."""
        by, group, status = (
            [each] if isinstance(each, str) else each for each in (by, group, status)
        )
        words = {word.strip().lower() for each in status for word in each.split(",")} - {""}
        if unknown := words - {"any", *Status}:
            raise InvalidError(
                "There is no status {name!r}. Choose from: {names}, any.",
                name=min(unknown),
                names=", ".join(Status),
            )
        statuses = tuple(each for each in Status if each in words or "any" in words)
        return cls(_tidy(by), _tidy(group), statuses)

    def __bool__(self) -> bool:
        return bool(self.people or self.groups or self.statuses)

    @property
    def parameters(self) -> dict[str, list[str]]:
        """As in a URL."""
        chosen = {"by": self.people, "group": self.groups, "status": self.statuses}
        return {name: list(map(str, values)) for name, values in chosen.items() if values}

    def holders(self, snapshot: Snapshot) -> frozenset[Node] | None:
        """None if the selection takes everybody's."""
        if not self.people and not self.groups:
            return None
        members = (
            member
            for name in self.groups
            for member in snapshot.asserted.objects(find_group(snapshot, name), tk.member)
        )
        return frozenset((*members, *(find_holder(snapshot, name) for name in self.people)))

    def test(self, snapshot: Snapshot) -> Callable[[Node], bool]:
        """Tells whether a claim or link is selected."""
        holders, statuses = self.holders(snapshot), self.statuses or STANDING
        graph = snapshot.stated

        def is_selected(judgement: Node) -> bool:
            status = graph.value(judgement, tk.status)
            if status not in STATUSES or STATUSES[status] not in statuses:
                return False
            return holders is None or not holders.isdisjoint(graph.objects(judgement, tk.holder))

        return is_selected


def find_holder(snapshot: Snapshot, name: str) -> Node:
    """By URI, account, program or name, as the graph knows them."""
    minter, graph = snapshot.minter, snapshot.asserted
    nodes = [minter.shared("agent", realm, name) for realm in ("user", "program")]
    nodes.append(holder(minter, name).node)
    named = [x for x in graph.subjects(rdfs.label, literal(name)) if graph.has(None, tk.holder, x)]
    holding = (node for node in (*nodes, *named) if graph.has(None, tk.holder, node))
    agents = (node for node in nodes if snapshot.default.has(node, rdf.type, tk.Agent))
    if not (found := next(holding, None) or next(agents, None)):
        raise NotFoundError(
            "The site knows nobody as {name!r}. `tenseki claims holders` and /api/holders list "
            "whose judgements it has.",
            name=name,
        )
    return found


def find_group(snapshot: Snapshot, name: str) -> Node:
    node = snapshot.minter.shared("group", name)
    if not snapshot.asserted.has(node, rdf.type, tk.Group):
        raise NotFoundError(
            "There is no group {name!r}. `tenseki claims holders` and /api/holders list them.",
            name=name,
        )
    return node


def _tidy(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted({name.strip() for name in names} - {""}))
