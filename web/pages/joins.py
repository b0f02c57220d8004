"""What the page of a work, agent or place says of its joins."""

from typing import NamedTuple

from kg.browse.particulars import Original, original_of, stated_members
from kg.identity.groups import group_of, namesakes
from ontology.namespaces import rdf, tk
from ontology.nodes import Node
from web.core import context

_MOST_MEMBERS = 50


class JoinSummary(NamedTuple):
    kind: str | None
    size: int
    #: The first of its members.
    originals: list[Original]
    #: Whether a program made any of the joins.
    is_automatic: bool
    namesakes: list[Node]
    is_withdrawn: bool


def joins_of(thing: Node) -> JoinSummary:
    revision = context.revision()
    group = group_of(revision, thing)
    members = stated_members(group) if group.kind else []
    shown = members[:_MOST_MEMBERS] if len(members) > 1 else []
    return JoinSummary(
        group.kind,
        len(members),
        [original_of(revision, each) for each in shown],
        any(each.reason and not each.by_curator for each in members),
        namesakes(revision, thing),
        revision.default.has(thing, rdf.type, tk.FalseName),
    )
