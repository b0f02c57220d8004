"""SPARQL Update. Its default graph is read whole, and written as the curators' graph."""

import re
import secrets
import shutil
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.error import HTTPError

import pyoxigraph as ox

from kg.accounts import Actor, Role
from kg.common.formats import RDF_FORMATS
from kg.common.http import FAILURES, TooLargeError, chunks, open_url
from kg.curation.changes import Changes, Outcome, apply, curators_graph
from kg.curation.edits import editing
from kg.curation.graphs import Document, read_document
from kg.errors import InvalidError, QueryError, ServiceError, TensekiError
from kg.sparql.evaluation import Query, evaluate, evaluating
from kg.sparql.services import is_allowed
from kg.sparql.update_syntax import VARIABLE, Manage, Modify, parse_update
from kg.sparql.worker import Runner
from kg.storage.draft import clone
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.store import DEFAULT, Store, to_node
from kg.storage.writer import GraphWriter
from kg.workspace import Workspace
from ontology.nodes import Node, Quad, is_blank, is_iri, value_of

_TERM = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|_:\S+')


@dataclass(frozen=True)
class Update:
    text: str
    #: The protocol's `using-graph-uri` and `using-named-graph-uri`.
    using: tuple[Node, ...] = ()
    using_named: tuple[Node, ...] = ()


def run_update(
    site: Workspace, actor: Actor, update: Update, run: Runner
) -> tuple[Change | None, Outcome]:
    """All of its operations as one revision, or none of them."""
    with editing(site, actor, "update") as edit:
        edit.require(Role.CURATOR, "send an update")
        # No revision has this name, so it is pruned even if this process dies.
        scratch = edit.revision.path.with_name(f"{edit.revision.id}.update")
        try:
            outcome = apply(edit, Updater(update, scratch), run)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
    return edit.change, outcome


class Updater:
    def __init__(self, update: Update, scratch: Path) -> None:
        self._update = update
        self._scratch = scratch
        self._store: Store | None = None
        #: The changes that `_store` has.
        self._shown = Outcome()

    def __call__(self, changes: Changes) -> None:
        operations = parse_update(self._update.text, changes.revision.base)
        try:
            for operation in operations:
                if isinstance(operation, Modify):
                    self._modify(changes, operation)
                elif operation.keyword == "LOAD":
                    _load(changes, operation)
                else:
                    _manage(changes, operation)
        finally:
            if self._store:
                self._store.close()

    def _modify(self, changes: Changes, operation: Modify) -> None:
        default = operation.with_graph or DEFAULT
        for *_, graph in (*operation.delete, *operation.insert):
            if not graph.startswith(VARIABLE):
                changes.writable(graph or default)
        delete: set[Quad] = set()
        insert: set[Quad] = set()
        for solution in self._solutions(changes, operation):
            delete.update(_filled(operation.delete, solution, default))
            insert.update(_filled(operation.insert, solution, default))
        _remark_on_what_stays(changes, delete)
        changes.remove(delete)
        changes.add(insert)

    def _solutions(self, changes: Changes, operation: Modify) -> Iterator[dict[str, Node]]:
        if operation.pattern is None:
            yield {}
            return
        snapshot = self._so_far(changes)
        query = Query(operation.pattern, *self._dataset(snapshot, operation))
        answer = evaluate(snapshot, query, changes.settings)
        assert isinstance(answer, ox.QuerySolutions)
        names = [f"{VARIABLE}{each.value}>" for each in answer.variables]
        with evaluating():
            for row in answer:
                yield {n: to_node(x) for n, x in zip(names, row, strict=True) if x is not None}

    def _dataset(
        self, snapshot: Snapshot, operation: Modify
    ) -> tuple[tuple[Node, ...], tuple[Node, ...]]:
        own, given = (operation.using, operation.using_named), self._update
        if given.using or given.using_named:
            if any(own) or operation.with_graph:
                raise QueryError(
                    "The graphs are named both by parameters and by USING or WITH. Use one way."
                )
            return given.using, given.using_named
        if operation.with_graph and not any(own):
            return (operation.with_graph,), tuple(snapshot.store.graph_names())
        return own

    def _so_far(self, changes: Changes) -> Snapshot:
        """What an operation reads: the revision, or a clone with the earlier ones' changes."""
        revision, now, shown = changes.revision, changes.outcome, self._shown
        if not self._store:
            if not now.added and not now.removed:
                return revision
            clone(revision.path / "store", self._scratch)
            self._store = Store(self._scratch, writable=True)
        writer = GraphWriter(self._store, revision.joins_graph)
        writer.remove((now.removed - shown.removed) | (shown.added - now.added))
        writer.add((now.added - shown.added) | (shown.removed - now.removed))
        writer.follow_axioms()
        self._shown = Outcome(set(now.added), set(now.removed))
        return Snapshot(revision.path, revision.header, self._store, revision.files)


def _filled(template: list[Quad], solution: Mapping[str, Node], default: Node) -> Iterator[Quad]:
    """With new blank nodes, and without the quads that an unbound or unfit value spoils."""
    blanks: dict[str, str] = {}

    def term(match: re.Match[str]) -> str:
        if match[0].startswith("_:"):
            return blanks.setdefault(match[0], f"_:b{secrets.token_hex(12)}")
        return solution.get(match[0], match[0])

    for quad in template:
        s, p, o, graph = (Node(_TERM.sub(term, node)) for node in quad)
        graph = graph or default
        fits = (is_iri(s) or is_blank(s)) and is_iri(p) and (not graph or is_iri(graph))
        if fits and not any(VARIABLE in node for node in (s, p, o, graph)):
            yield s, p, o, graph


def _remark_on_what_stays(changes: Changes, delete: set[Quad]) -> None:
    revision = changes.revision
    owners, curated = revision.owners(), curators_graph(revision)
    for s, p, o, _ in (quad for quad in delete if quad[3] == DEFAULT):
        for *_, graph in revision.store.quads(s, p, o):
            if source := owners.get(graph):
                changes.outcome.remarks.add(
                    f"What the loaded file {source.file} states was not deleted: "
                    "that is changed by reloading it."
                )
            elif graph not in (DEFAULT, curated, *revision.own_graphs):
                changes.outcome.remarks.add(
                    f"What {graph} holds was not deleted: name that graph with GRAPH or WITH."
                )


def _manage(changes: Changes, operation: Manage) -> None:
    keyword, curated = operation.keyword, curators_graph(changes.revision)
    if operation.target in ("ALL", "NAMED"):
        for graph in changes.graphs() - ({curated} if operation.target == "NAMED" else set()):
            changes.clear(graph)
        return
    target, source = changes.writable(Node(operation.target)), operation.source or curated
    if keyword in ("CLEAR", "DROP"):
        changes.clear(target)
    elif keyword == "CREATE":
        # An empty graph is not recorded, so there is nothing to make.
        if changes.quads(target) and not operation.silent:
            raise InvalidError(f"The graph {target} exists. Leave out CREATE, or add SILENT.")
    elif source != target:
        _transfer(changes, operation, source, target)


def _transfer(changes: Changes, operation: Manage, source: Node, target: Node) -> None:
    quads = changes.quads(source)
    if not quads and operation.source != DEFAULT:
        if operation.silent:
            return
        raise InvalidError(f"There is no graph {source}. Check its name, or add SILENT.")
    if operation.keyword == "MOVE":
        changes.clear(source)
    if operation.keyword != "ADD":
        changes.clear(target)
    changes.add((s, p, o, target) for s, p, o, _ in quads)


def _load(changes: Changes, operation: Manage) -> None:
    url, target = value_of(operation.source), changes.writable(Node(operation.target))
    if not is_allowed(url, changes.settings.service_hosts):
        raise QueryError(
            f"LOAD may not fetch <{url}>. Send the data to /graphs, or have the site's operator "
            "list its host under service_hosts in the settings."
        )
    try:
        document = _fetched(url, changes.settings.limits.write_size_mb)
        quads = read_document(document, url, target, changes.settings)
    except TensekiError:
        if not operation.silent:
            raise
    else:
        changes.add(quads)


def _fetched(url: str, limit_mb: int) -> Document:
    """No redirect is followed, so no host is reached but the one that was checked."""
    accept = ", ".join(each.media_types[0] for each in RDF_FORMATS)
    try:
        with open_url(url, None, accept=accept, other_hosts=None) as response:
            data = b"".join(chunks(response, limit_mb))
    except TooLargeError:
        raise QueryError(
            f"<{url}> is larger than {limit_mb} MB (limits.write_size_mb). Use `tenseki load`."
        ) from None
    except HTTPError as error:
        error.close()
        answer = f"answered {error.code}"
    except FAILURES as error:
        raise ServiceError(f"<{url}> cannot be loaded ({error}). Check the URL.") from None
    else:
        if response.status == 200 and not response.length:
            return Document(data, response.headers.get_content_type())
        answer = "was cut short" if response.status == 200 else f"answered {response.status}"
    raise ServiceError(f"<{url}> {answer}. Check the URL; redirects are not followed.")
