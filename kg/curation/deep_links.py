"""Links that people and programs add, under the accounts and review of all judgements."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from kg.accounts import Actor
from kg.curation import review
from kg.curation.edits import editing
from kg.deep_links.canvases import canvas_of
from kg.deep_links.targets import Drawn, Unplaced, links_made_on, locate, place_region
from kg.deep_links.web_annotations import Json, as_annotation, from_annotation
from kg.errors import InvalidError, NotFoundError
from kg.judgements.status import Status, status_of
from kg.storage.history import Change
from kg.storage.properties import properties, text_in
from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from kg.texts.ranges import read_version
from kg.workspace import Workspace
from loaders.iiif.canvases import Canvas
from loaders.iiif.documents import as_iri, id_of
from loaders.iiif.links import Characters, Kind, Link, link_triples
from loaders.iiif.shapes import Size
from loaders.iiif.statements import canvas_triples
from ontology.minting import digest
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, Triple, value_of

_MAX_QUOTED_CHARACTERS = 2000


def links_graph(snapshot: Snapshot) -> Node:
    return snapshot.minter.graph("deep-links")


def fixed(snapshot: Snapshot, link: Link) -> Link:
    """The link with its characters and its page's size as they are now, so that it can follow.

    Raises `InvalidError` if it could not be placed.
    """
    sizes = set()
    for region in link.regions:
        if isinstance(placed := place_region(snapshot, Drawn(region, link.drawn_at)), Unplaced):
            raise InvalidError(f"The link cannot be made: {placed}. Check its target.")
        sizes.add(canvas_of(snapshot, region.canvas).size)
    link = replace(link, drawn_at=link.drawn_at or (sizes.pop() if len(sizes) == 1 else None))
    if not link.characters:
        return link
    if isinstance(found := locate(snapshot, link.characters), Unplaced):
        raise InvalidError(f"The link cannot be made: {found}. Check how it names them.")
    if found.start == found.end and link.kind != Kind.ADDITION:
        raise InvalidError("The range is empty, as only an addition's may be. Select characters.")
    words = (read_version(snapshot, found.text, found.version) or "")[found.start : found.end]
    quote = words if len(words) <= _MAX_QUOTED_CHARACTERS else None
    return replace(link, characters=Characters(found.node, words=quote))


def statements(snapshot: Snapshot, node: Node, link: Link) -> list[Triple]:
    """What `kg.curation.review` is given for a new or corrected link."""
    triples = link_triples(snapshot.minter, node, fixed(snapshot, link))
    for canvas in {region.canvas for region in link.regions}:
        triples += canvas_triples(snapshot.minter, "", Canvas(canvas))
    return triples


def propose_links(
    site: Workspace,
    program: Actor,
    links: Iterable[Link],
    summary: str,
    *,
    canvases: Iterable[Canvas] = (),
    manifest: Node | None = None,
) -> Change | None:
    """Store a program's links as proposed, in place of its earlier ones on the same canvases.

    Those that have been reviewed stay as they are. `canvases` describes pages that no manifest
    of the site may hold, and `manifest` is the address of theirs.
    """
    with editing(site, program, summary) as edit:
        revision, minter = edit.revision, edit.revision.minter
        graph, held = links_graph(revision), revision.asserted
        proposed = {_proposal_node(revision, program, each): each for each in links}
        holder = program.node(minter)
        pages = {region.canvas for each in proposed.values() for region in each.regions}
        replaced = {
            earlier
            for page in pages
            for earlier in links_made_on(revision, page)
            if next(revision.store.quads(earlier, tk.holder, holder, graph), None)
            and status_of(revision, earlier) == Status.PROPOSED
            and not (earlier in proposed and _is_unchanged(revision, earlier, proposed[earlier]))
        }
        for earlier in replaced:
            review.delete(edit, earlier, versions=None)
        for node, link in proposed.items():
            if node in replaced or not held.has(node, rdf.type, tk.DeepLink):
                review.add(edit, graph, node, statements(revision, node, link))
        for each in canvases:
            own = Graph(revision.store, graph)
            for subject in (each.node, *own.objects(each.node, tk.image)):
                edit.remove(graph, own.triples(subject))
            edit.add(graph, canvas_triples(minter, f"({program.name})", each))
            edit.add(graph, [(each.node, dcterms.isPartOf, manifest)] if manifest else [])
    return edit.change


def _proposal_node(snapshot: Snapshot, program: Actor, link: Link) -> Node:
    """The same finding gets the same URI, so that its review outlives a second run."""
    regions = (value_of(each.node(snapshot.minter)) for each in link.regions)
    said = (*regions, *map(str, (*(link.characters or ())[:3], link.kind, link.transcription)))
    key = digest(program.name, *(each.replace(snapshot.base, "") for each in said), length=16)
    return snapshot.minter.shared("link", key)


def _is_unchanged(snapshot: Snapshot, node: Node, link: Link) -> bool:
    """In what a proposal's URI leaves out: its siglum, and the size that it was measured on."""
    said, size = properties(snapshot.asserted, node), fixed(snapshot, link).drawn_at
    is_same_size = Size.read(text_in(said, tk.drawnAt) or "") == size
    return is_same_size and text_in(said, tk.siglum) == (link.siglum or None)


def add_link(site: Workspace, actor: Actor, annotation: Json) -> tuple[Snapshot, Node]:
    """Store a Web Annotation as a link. Returns the site as that left it, and the link."""
    with editing(site, actor, "add a link") as edit:
        node = edit.revision.minter.shared("link", review.new_key())
        triples = statements(edit.revision, node, from_annotation(edit.revision, annotation))
        if via := as_iri(id_of(annotation)):
            triples.append((node, tk.publishedAt, via))
        status = read_status(annotation.get("status")) or Status.PROPOSED
        review.add(edit, links_graph(edit.revision), node, triples, status=status)
    return edit.revision, node


def change_link(
    site: Workspace,
    actor: Actor,
    node: Node,
    annotation: Json,
    versions: Collection[str] | None,
) -> Snapshot:
    """Correct what a link says, or else change its status."""
    with editing(site, actor, "correct a link") as edit:
        revision = edit.revision
        require_link(revision, node)
        link, before = from_annotation(revision, annotation), status_of(revision, node)
        status = read_status(annotation.get("status")) or before
        if link == from_annotation(revision, as_annotation(revision, node)):
            edit.summary = f"mark a link as {status}"
            review.decide(edit, node, status, versions=versions)
        else:
            kept = revision.asserted.triples(node, tk.publishedAt)
            review.correct(
                edit, node, [*statements(revision, node, link), *kept], versions=versions
            )
            if status != before:
                raise InvalidError(
                    "This changes both the link and its status. Send one, then the other."
                )
    return edit.revision


def delete_link(
    site: Workspace, actor: Actor, node: Node, versions: Collection[str] | None
) -> None:
    with editing(site, actor, "delete a link") as edit:
        require_link(edit.revision, node)
        review.delete(edit, node, versions=versions)


def require_link(snapshot: Snapshot, node: Node) -> None:
    if not snapshot.asserted.has(node, rdf.type, tk.DeepLink):
        raise NotFoundError(f"There is no link {value_of(node)}. Check its URI.")


def read_status(written: object) -> Status | None:
    if written is not None and written not in tuple(Status):
        raise InvalidError(
            "There is no such status. Choose from: {names}.", names=", ".join(Status)
        )
    return Status(str(written)) if written else None
