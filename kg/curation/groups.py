"""Adding holders to a group, and taking them out."""

import re
from collections.abc import Iterable

from kg.accounts import Accounts, Role
from kg.curation.edits import Edit
from kg.errors import InvalidError
from kg.judgements.filter import find_group, find_holder
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import literal

_NAME = re.compile(r"\w[\w.-]{0,39}")


def join(edit: Edit, accounts: Accounts, name: str, members: Iterable[str]) -> None:
    """Add accounts or other holders to a group, which is made if it is new."""
    edit.require(Role.CURATOR, "change a group")
    if not _NAME.fullmatch(name):
        raise InvalidError(
            f"{name!r} cannot name a group. Use up to 40 letters, digits and hyphens."
        )
    known, minter = accounts.all(), edit.revision.minter
    nodes = [
        edit.introduce(known[each]) if each in known else find_holder(edit.revision, each)
        for each in members
    ]
    about = [(rdf.type, tk.Group), (rdfs.label, literal(name)), (dcterms.identifier, literal(name))]
    about += [(tk.member, each) for each in nodes]
    edit.add(minter.graph("people"), [(minter.shared("group", name), p, o) for p, o in about])


def leave(edit: Edit, name: str, members: Iterable[str] | None) -> None:
    """Take members out of a group. With None, remove the group."""
    edit.require(Role.CURATOR, "change a group")
    revision = edit.revision
    group, graph = find_group(revision, name), revision.minter.graph("people")
    if members is None:
        edit.removed.update(revision.store.quads(group, graph=graph))
    else:
        edit.remove(graph, [(group, tk.member, find_holder(revision, each)) for each in members])
