"""A curator's decisions on what is one thing. Each is one revision, which `revert` undoes.

They are statements in a curated graph, so they outlast any reload. The `options` of each function
are those of a transaction, and `seen`: the `version_of` each tuple of things that the curator was
shown. If one has changed since, `StaleError` is raised and nothing is decided.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from kg.browse.particulars import stated_members
from kg.curation.queues import stale
from kg.errors import InvalidError, NotFoundError, SiteError
from kg.identity.groups import CLASSES, Group, Member, group_of
from kg.identity.queue import Proposal, open_proposals
from kg.identity.update import match
from kg.linked_data.descriptions import label
from kg.storage.draft import Draft
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.statements import mover, read_quads
from kg.storage.store import Graph
from kg.storage.substitution import Substitution
from kg.workspace import Workspace
from kg.workspace.revert import revert
from loaders.authorities.proposals import PairDecision
from ontology.minting import digest
from ontology.namespaces import rdf, skos, tk
from ontology.nodes import Node, Triple, boolean, literal, value_of

_TRUE = boolean(True)
_LONGEST_NAME = 500
_GRAPH = "join-decisions"


class Preview(NamedTuple):
    """What turning joining on would do."""

    #: The largest first.
    groups: list[Group]
    proposals: list[Proposal]
    #: The names that would be separated into several people.
    shared_names: list[Node]

    @property
    def absorbed(self) -> Counter[str | None]:
        """How many fewer things of each kind there would be."""
        return Counter(each.kind for each in self.groups for _ in each.members[1:])


def merge(site: Workspace, node: Node, into: Node, **options: Any) -> Change | None:
    """Make one of two groups. The head of `into` stands for it."""
    with _deciding(site, options) as edit:
        one, other = edit.pair(node, into)
        if one.head != other.head:
            edit.withdraw(tk.distinctFrom, one, other)
            edit.withdraw(tk.preferredName, one)
            edit.added.append((one.head, tk.joinedTo, other.head))
            edit.summary = f"merge {edit.name(one)} into {edit.name(other)}"
    return edit.change


def keep_apart(site: Workspace, node: Node, other: Node, **options: Any) -> Change | None:
    """Say that two groups are different, which takes their proposal off the queue."""
    return decide(site, [PairDecision(node, other, are_same=False)], **options)


def decide(site: Workspace, decisions: Sequence[PairDecision], **options: Any) -> Change | None:
    """Accept or reject proposals: all of them or none."""
    with _deciding(site, options) as edit:
        for node, other, are_same in decisions:
            one, two = edit.pair(node, other)
            if one.head == two.head:
                if are_same:
                    continue
                raise InvalidError("These are joined. Separate one of them from the group instead.")
            if are_same:
                edit.withdraw(tk.distinctFrom, one, two)
            edit.added += PairDecision(one.head, two.head, are_same).triples
            wording = "merge {} and {}" if are_same else "keep {} apart from {}"
            edit.summary = wording.format(edit.name(one), edit.name(two))
        if len(decisions) > 1:
            edit.summary = f"decide on joins ({len(decisions):,})"
    return edit.change


def separate(site: Workspace, members: Collection[Node], **options: Any) -> Change | None:
    """Take some members out of their group. Together they become one other thing."""
    with _deciding(site, options) as edit:
        leaving = sorted(set(members))
        if not leaving:
            raise InvalidError("There is nothing to separate. Name a member of a group.")
        group = edit.group(leaving[0])
        nodes = [each.node for each in group.members]
        staying = [each.node for each in stated_members(group) if each.node not in leaving]
        if not staying or not set(leaving) <= set(nodes):
            raise InvalidError("Name some of the members of one group, but not all of them.")
        for join in (x for each in nodes for x in edit.draft.asserted.triples(each, tk.joinedTo)):
            if (join[0] in leaving) != (join[2] in leaving):
                edit.require_own(join)
                edit.removed.append(join)
        edit.added += [(each, tk.standsAlone, _TRUE) for each in leaving]
        edit.added += [(each, tk.joinedTo, leaving[0]) for each in leaving[1:]]
        edit.added.append((leaving[0], tk.distinctFrom, staying[0]))
        edit.summary = f"separate {len(leaving)} from {edit.name(group)}"
    return edit.change


def rename(site: Workspace, node: Node, name: str, **options: Any) -> Change | None:
    """Choose a group's preferred label. Its URI and its other labels stay."""
    if not 0 < len(name := " ".join(name.split())) <= _LONGEST_NAME:
        raise InvalidError("A name has from 1 to {most} characters.", most=_LONGEST_NAME)
    with _deciding(site, options) as edit:
        group = edit.group(node)
        edit.withdraw(tk.preferredName, group)
        edit.added.append((group.head, tk.preferredName, literal(name)))
        edit.summary = f"rename {edit.name(group)} to {name}"
    return edit.change


def not_a_person(site: Workspace, node: Node, **options: Any) -> Change | None:
    """Take a false agent out of the default graph. Sources' graphs still have it."""
    with _deciding(site, options) as edit:
        if (group := edit.group(node)).kind != "agent":
            raise InvalidError("Only an agent can be marked as not a person.")
        edit.added += [(each.node, tk.notAnAgent, _TRUE) for each in group.members]
        edit.summary = f"{edit.name(group)} is not a person"
    return edit.change


def undo(site: Workspace, **options: Any) -> Change | None:
    """Revert the last decision that still stands. A table's are undone by loading it again."""
    revision = site.revision()
    graph = revision.minter.graph(_GRAPH)
    held = Graph(revision.store, graph)
    for change in site.folder.log() if held.has() else ():
        if change.patch and not change.summary.startswith("revert "):
            move = mover([change.base], revision.base)
            added = read_quads(revision.files.path(change.patch.added))
            if any(move(g) == graph and held.has(move(s), p, move(o)) for s, p, o, g in added):
                return revert(site, change.number, **options)
    raise NotFoundError("There is no decision on joins to undo.")


def version_of(snapshot: Snapshot, *things: Node) -> str:
    """It changes with their members and names, and when one is held apart from another."""
    substitution = snapshot.substitution
    groups = [sorted(substitution.members(substitution.head(each))) for each in things]
    members = [each for group in groups for each in group]
    names = (x for each in things for x in snapshot.default.objects(each, skos.prefLabel))
    apart = (x for each in members for x in snapshot.asserted.objects(each, tk.distinctFrom))
    return digest(*map(" ".join, groups), *names, *sorted(set(apart) & set(members)))


def require_joining(snapshot: Snapshot) -> None:
    if not snapshot.header.joining:
        raise SiteError("This site does not join yet. `tenseki joins` shows how to start.")


def preview(site: Workspace) -> Preview:
    """It changes nothing, and takes about as long as joining would."""
    revision = site.revision()
    result = match(revision)
    _, triples = result.net(tuple)
    substitution = Substitution.of(triples)
    reasons = {s: o for s, p, o in triples if p == tk.joinReason}
    groups = [
        Group(head, kind, [Member(each, reasons.get(each)) for each in substitution.members(head)])
        for head in sorted(set(map(substitution.head, reasons)))
        for kind, class_ in CLASSES.items()
        if revision.asserted.has(head, rdf.type, class_)
    ]
    groups.sort(key=lambda each: -len(each.members))
    shared = sorted(s for s, _, o in triples if o == tk.SharedName)
    return Preview(groups, open_proposals(result.net(Proposal)[1], substitution), shared)


def turn_on(site: Workspace, **options: Any) -> Change | None:
    """From now on the site joins, and has format 2. Reverting this revision turns it off."""
    with site.transaction(**options) as transaction:
        transaction.draft.header = replace(transaction.draft.header, joining=True)
        return transaction.commit("turn joining on")


@dataclass
class _Edit:
    draft: Draft
    summary: str = ""
    added: list[Triple] = field(default_factory=list)
    removed: list[Triple] = field(default_factory=list)
    change: Change | None = None

    @property
    def graph(self) -> Node:
        return self.draft.minter.graph(_GRAPH)

    def group(self, node: Node) -> Group:
        group = group_of(self.draft, node)
        if not group.kind:
            raise NotFoundError("There is no work, agent or place {uri}.", uri=value_of(node))
        return group

    def pair(self, node: Node, other: Node) -> tuple[Group, Group]:
        one, two = self.group(node), self.group(other)
        if one.kind != two.kind:
            raise InvalidError("These are of different kinds. Name two works, agents or places.")
        return one, two

    def name(self, group: Group) -> str:
        assert self.draft.parent
        return value_of(label(self.draft.parent, group.head, "ja"))

    def withdraw(self, predicate: Node, *groups: Group) -> None:
        """Earlier decisions about one group, or between two."""
        nodes = {member.node for group in groups for member in group.members}
        held = Graph(self.draft.store, self.graph)
        found: Iterable[Triple] = (x for each in nodes for x in held.triples(each, predicate))
        self.removed += [each for each in found if len(groups) == 1 or each[2] in nodes]

    def require_own(self, decision: Triple) -> None:
        for *_, graph in self.draft.store.quads(*decision):
            if source := self.draft.owners().get(graph):
                raise InvalidError(
                    "The join table {file} joins these. Delete its row, and load it again.",
                    file=source.file,
                )


@contextmanager
def _deciding(site: Workspace, options: dict[str, Any]) -> Iterator[_Edit]:
    seen: Mapping[tuple[Node, ...], str] = options.pop("seen", {})
    with site.transaction(**options) as transaction:
        require_joining(transaction.draft)
        if any(version_of(transaction.draft, *each) != seen[each] for each in seen):
            raise stale()
        yield (edit := _Edit(transaction.draft))
        added, removed = ([(*x, edit.graph) for x in each] for each in (edit.added, edit.removed))
        transaction.draft.edit(added, removed)
        edit.change = transaction.commit(edit.summary)
