"""Adding, correcting and reviewing judgements, and who may do which.

Each function takes an `Edit`, so rights and versions are checked under the writer's lock. One edit
may hold any number of judgements, and should touch each once.
"""

import secrets
from collections.abc import Collection, Iterable

from kg.accounts import Role
from kg.curation.edits import Edit
from kg.errors import ForbiddenError, NotFoundError, ReadOnlyError, StaleError
from kg.judgements.status import KINDS, Status, decisions, is_judgement, status_of, version_of
from kg.storage.store import DEFAULT, Graph
from ontology.minting import child
from ontology.namespaces import dcterms, rdf, rdfs, tk, xsd
from ontology.nodes import Node, Triple, is_iri, literal, typed, value_of

# What the site says of a judgement, which no correction changes.
_KEPT = (tk.initialStatus, tk.status, tk.enteredBy, dcterms.created)


def new_key() -> str:
    """For the URI of a judgement that has no key of its own."""
    return secrets.token_hex(8)


def add(
    edit: Edit,
    graph: Node,
    judgement: Node,
    triples: Collection[Triple],
    *,
    status: Status = Status.PROPOSED,
) -> None:
    """State a new judgement. Its holder is the actor, unless a curator's `triples` name one."""
    actor = edit.introduce(edit.actor)
    if status != Status.PROPOSED:
        edit.require(Role.CURATOR, f"add a judgement as {status}")
    stamps = [(tk.initialStatus, status.node), (dcterms.created, typed(edit.time, xsd.dateTime))]
    holders = _holders(edit, judgement, triples, [actor])
    stamps += [(tk.holder, each) for each in holders]
    stamps += [(tk.enteredBy, actor)] if holders != [actor] else []
    edit.add(graph, [*triples, *((judgement, p, o) for p, o in stamps)])


def correct(
    edit: Edit, judgement: Node, triples: Collection[Triple], *, versions: Collection[str] | None
) -> None:
    """Replace what a judgement says. An editor's correction must be reviewed again."""
    require_may_change(edit, judgement, versions)
    graph = _graph_of(edit, judgement)
    held = Graph(edit.revision.store, graph)
    holders = _holders(edit, judgement, triples, held.objects(judgement, tk.holder))
    kept = [each for each in held.triples(judgement) if each[1] in _KEPT]
    kept += [triple for each in holders for triple in held.triples(each)]
    new = {*triples, *kept, *((judgement, tk.holder, each) for each in holders)}
    gone = _with_dependants(held, judgement) - new
    if not gone and all(held.has(*triple) for triple in new):
        return
    edit.remove(graph, gone)
    edit.add(graph, new)
    status = status_of(edit.revision, judgement)
    if not edit.actor.has(Role.CURATOR) and status != Status.WITHDRAWN:
        status = Status.PROPOSED
    _record(edit, judgement, status, "corrected")


def decide(
    edit: Edit,
    judgement: Node,
    status: Status,
    *,
    versions: Collection[str] | None = None,
    note: str = "",
) -> bool:
    """Give a status, and say whether it is new. A holder may withdraw and propose again."""
    require_may_change(edit, judgement, versions)
    before = status_of(edit.revision, judgement)
    if status == before:
        return False
    if status in (Status.ACCEPTED, Status.REJECTED):
        edit.require(Role.CURATOR, "accept or reject a judgement")
    elif before == Status.REJECTED or (status, before) == (Status.PROPOSED, Status.ACCEPTED):
        edit.require(Role.CURATOR, "undo a review")
    _record(edit, judgement, status, note)
    return True


def delete(edit: Edit, judgement: Node, *, versions: Collection[str] | None) -> None:
    """Remove a judgement with its history. Withdrawing it would keep both."""
    require_may_change(edit, judgement, versions)
    graph = _graph_of(edit, judgement)
    edit.remove(graph, _with_dependants(Graph(edit.revision.store, graph), judgement))
    for decision in decisions(edit.revision, judgement):
        edit.removed.update(q for q in edit.revision.store.quads(decision) if q[3] != DEFAULT)


def require_may_change(edit: Edit, judgement: Node, versions: Collection[str] | None) -> None:
    """`versions` are those on which the actor worked. None stands for any."""
    revision = edit.revision
    if not is_judgement(revision, judgement):
        raise NotFoundError(f"There is no claim or link {value_of(judgement)}. Check its URI.")
    own = revision.asserted.has(judgement, tk.holder, edit.actor.node(revision.minter))
    if not own and not edit.actor.has(Role.CURATOR):
        raise ForbiddenError(
            "This is somebody else's judgement, which only a curator may change. "
            "Add one of your own beside it."
        )
    if versions is not None and version_of(revision, judgement) not in versions:
        raise StaleError(
            "Somebody has changed this since you read it, so your change was not made. "
            "Read it again, and send your change with its new ETag."
        )


def _holders(
    edit: Edit, judgement: Node, triples: Iterable[Triple], usual: list[Node]
) -> list[Node]:
    named = sorted({o for s, p, o in triples if (s, p) == (judgement, tk.holder)})
    if named and named != usual:
        edit.require(Role.CURATOR, "give a judgement in somebody else's name")
    return named or usual


def _graph_of(edit: Edit, judgement: Node) -> Node:
    typings = edit.revision.store.quads(judgement, rdf.type)
    graphs = sorted(graph for _, _, kind, graph in typings if kind in KINDS and graph != DEFAULT)
    for graph in graphs:
        edit.revision.require_curated(graph)
    return graphs[0]


def _with_dependants(graph: Graph, judgement: Node) -> set[Triple]:
    """Its triples, and those of the dates, names and parts that nothing else in the graph uses."""
    gone, pending = set(), [judgement]
    for node in pending:
        gone.update(triples := list(graph.triples(node)))
        for _, _, value in triples:
            if (
                is_iri(value)
                and value not in pending
                and graph.has(value)
                and all(user in pending for user, _, _ in graph.triples(o=value))
                and not any(graph.has(value, rdf.type, kind) for kind in KINDS)
            ):
                pending.append(value)
    return gone


def _record(edit: Edit, judgement: Node, status: Status, note: str) -> None:
    revision = edit.revision
    _release_status(edit, judgement)
    number = len(decisions(revision, judgement)) + 1
    while revision.asserted.has(node := child(judgement, "decision", str(number))):
        number += 1
    properties = [
        (rdf.type, tk.Decision),
        (rdfs.label, literal(f"{status} by {edit.actor.label}")),
        (tk.decides, judgement),
        (tk.outcome, status.node),
        (tk.enteredBy, edit.introduce(edit.actor)),
        (dcterms.created, typed(edit.time, xsd.dateTime)),
        *((tk.fingerprint, each) for each in revision.asserted.objects(judgement, tk.fingerprint)),
        *([(rdfs.comment, literal(note))] if note else []),
    ]
    edit.add(revision.minter.graph("decisions"), [(node, p, o) for p, o in properties])


def _release_status(edit: Edit, judgement: Node) -> None:
    """A `tk:status` that was stated outright would overrule every decision."""
    revision = edit.revision
    for quad in revision.store.quads(judgement, tk.status):
        if source := revision.owners().get(quad[3]):
            raise ReadOnlyError(
                f"The file {source.file} fixes this status with tk:status. "
                "Write tk:initialStatus there instead, and load it again."
            )
        if quad[3] not in (DEFAULT, revision.derived_graph):
            edit.added.discard(quad)
            edit.removed.add(quad)
            edit.add(quad[3], [(judgement, tk.initialStatus, quad[2])])
