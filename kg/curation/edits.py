"""Edits: changes to the curated graphs, made by a person or a program."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from kg.accounts import OPERATOR, Actor, Role
from kg.errors import ForbiddenError
from kg.storage.draft import Draft
from kg.storage.history import Change
from kg.storage.revision import Revision
from kg.workspace import Workspace
from ontology.namespaces import rdfs
from ontology.nodes import Node, Quad, Triple


class Edit:
    """Changes to curated graphs, gathered while no one else can write."""

    def __init__(self, draft: Draft, actor: Actor, summary: str) -> None:
        assert draft.parent
        self.actor = actor
        #: The line for the log.
        self.summary = summary
        #: The site as it stands. Once the edit is published, the site as it left it.
        self.revision: Revision = draft.parent
        #: Set once the edit is published, unless it changed nothing.
        self.change: Change | None = None
        self.time = draft.header.time
        self.added: set[Quad] = set()
        self.removed: set[Quad] = set()

    def add(self, graph: Node, triples: Iterable[Triple]) -> None:
        self.added.update((*triple, graph) for triple in triples)

    def remove(self, graph: Node, triples: Iterable[Triple]) -> None:
        """Removals are made before additions, in whatever order they are asked for."""
        self.removed.update((*triple, graph) for triple in triples)

    def require(self, role: Role, action: str) -> None:
        if not self.actor.has(role):
            raise ForbiddenError(f"Only a {role} may {action}. Ask one to do it.")

    def introduce(self, actor: Actor) -> Node:
        """Say who an actor is, under the name that she has now."""
        minter = self.revision.minter
        graph, node = minter.graph("people"), actor.node(minter)
        self.removed.update(self.revision.store.quads(node, rdfs.label, graph=graph))
        self.add(graph, actor.triples(minter))
        return node


@contextmanager
def editing(site: Workspace, actor: Actor, summary: str) -> Iterator[Edit]:
    """Publish what the block gathers as one revision by `actor`, unless it brings a new error."""
    author = None if actor == OPERATOR else actor.name if actor.realm == "user" else actor.label
    # A program's own findings are many, and well formed: checking them would double the time.
    checker = None if actor.realm == "program" else site.checker()
    with site.transaction(author=author, checker=checker) as transaction:
        edit = Edit(transaction.draft, actor, summary)
        yield edit
        transaction.draft.edit(edit.added, edit.removed)
        edit.change = transaction.commit(edit.summary)
        edit.revision = site.revision()
