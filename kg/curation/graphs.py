"""Replacing, extending and removing whole curated graphs, for the Graph Store Protocol."""

from collections.abc import Collection, Sequence
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from kg.accounts import Actor, Role
from kg.common import formats
from kg.curation.changes import Changes, apply, curators_graph
from kg.curation.edits import editing
from kg.errors import InputError, InvalidError, NotFoundError, StaleError
from kg.settings import Settings
from kg.sparql.worker import Runner
from kg.storage.revision import Snapshot
from kg.storage.store import to_node
from kg.workspace import Workspace
from loaders.rdf.parser import parse
from ontology.minting import digest
from ontology.nodes import Node, Quad, value_of


class Document(NamedTuple):
    data: bytes
    media_type: str


class Written(NamedTuple):
    created: bool
    version: str


def exists(snapshot: Snapshot, graph: Node) -> bool:
    """An empty graph is not recorded, but the curators' is always there."""
    held = next(snapshot.store.terms(graph=graph), None) is not None
    return held or graph == curators_graph(snapshot)


def graph_version(snapshot: Snapshot, graph: Node) -> str:
    """A tag for `If-Match`. A curated graph's changes only with its own statements."""
    if graph in snapshot.own_graphs or graph in snapshot.owners():
        return digest(snapshot.id, graph, length=20)
    total = sum(int(digest(str(each), length=32), 16) for each in snapshot.store.terms(graph=graph))
    return digest(str(total), length=20)


def write_graph(
    site: Workspace,
    actor: Actor,
    graph: Node,
    documents: Sequence[Document],
    run: Runner,
    *,
    replace: bool,
    versions: Collection[str] | None = None,
    expected: bool | None = None,
) -> Written:
    """Add documents to a graph, or put them in its place. With none, remove it.

    `expected` says whether the writer takes the graph to exist already.
    """
    verb = "add to" if not replace else "replace" if documents else "delete"
    with editing(site, actor, f"{verb} the graph {value_of(graph)}") as edit:
        edit.require(Role.CURATOR, "write a graph")
        edit.revision.require_curated(graph)
        existed = exists(edit.revision, graph)
        if not existed and not documents:
            raise no_graph(graph)
        changed = versions is not None and graph_version(edit.revision, graph) not in versions
        if changed or expected not in (None, existed):
            raise StaleError(
                "Somebody has changed this graph since you read it, so your change was not made. "
                "Read it again, and send your change with its new ETag."
            )
        apply(edit, partial(_write, graph, documents, replace), run)
    return Written(not existed, graph_version(edit.revision, graph))


def no_graph(graph: Node) -> NotFoundError:
    return NotFoundError(f"There is no graph {graph}. `GRAPH ?g {{}}` in a query lists them.")


def _write(graph: Node, documents: Sequence[Document], replace: bool, changes: Changes) -> None:
    if replace:
        changes.clear(graph)
    for document in documents:
        changes.add(read_document(document, value_of(graph), graph, changes.settings))


def read_document(document: Document, base: str, graph: Node, settings: Settings) -> list[Quad]:
    """Run it in a worker: a hostile document can take any amount of memory."""
    known = formats.named(document.media_type, formats.RDF_FORMATS)
    if not known:
        raise InvalidError(f"{document.media_type} is no format of RDF. Send text/turtle.")
    assert isinstance(known.syntax, ox.RdfFormat)
    stream, limits = BytesIO(document.data), settings.limits.for_input
    options = {"base_iri": base, "without_named_graphs": True, "rename_blank_nodes": True}
    try:
        quads = (quad for _, quad in parse(stream, known.syntax, Path(), limits, **options))
        return [(to_node(x.subject), to_node(x.predicate), to_node(x.object), graph) for x in quads]
    except InputError as error:
        where = f" at line {error.line}" if error.line else ""
        raise InvalidError(
            f"The {document.media_type} cannot be read{where}: {error.cause}. {error.remedy}"
        ) from None
    except (OSError, ValueError) as error:
        cause = str(error).rstrip(".")[:500]
        raise InvalidError(f"The {document.media_type} cannot be read: {cause}.") from None
