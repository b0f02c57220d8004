"""Links that people and programs add, under the accounts and review of all judgements."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from kg.accounts import Actor
from kg.curation import review
from kg.curation.editing import editing
from kg.curation.errors import InvalidError
from kg.curation.judgements import Status, status_of
from kg.deep_links.canvases import canvas_of
from kg.deep_links.placing import Drawn, Unplaced, locate, place_region
from kg.ranges import read_version
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.store import Graph
from loaders.iiif.canvases import Canvas
from loaders.iiif.links import Characters, Kind, Link, link_triples
from loaders.iiif.statements import canvas_triples
from ontology.minting import digest
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, Triple, value_of

if TYPE_CHECKING:
    from kg.site import Site

_MAX_QUOTED_CHARACTERS = 2000


def links_graph(snapshot: Snapshot) -> Node:
    return snapshot.minter.graph("links")


def fixed(snapshot: Snapshot, link: Link) -> Link:
    """The link with its characters and its page's size as they are now, so that it can follow.

    Raises `InvalidError` if it could not be placed.
    """
    sizes = set()
    for region in link.regions:
        if isinstance(placed := place_region(snapshot, Drawn(region, link.drawn_at)), Unplaced):
            raise InvalidError(f"The link cannot be made: {placed}. Give canvas coordinates.")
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
    site: "Site",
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
        for canvas in {region.canvas for each in proposed.values() for region in each.regions}:
            for earlier in _links_made_on(revision, canvas) - proposed.keys():
                is_open = status_of(revision, earlier) == Status.PROPOSED
                if is_open and next(revision.store.quads(earlier, tk.holder, holder, graph), None):
                    review.delete(edit, earlier, versions=None)
        for node, link in proposed.items():
            if not held.has(node, rdf.type, tk.DeepLink):
                review.add(edit, graph, node, statements(revision, node, link))
        for each in canvases:
            own = Graph(revision.store, graph)
            for subject in (each.node, *own.objects(each.node, tk.image)):
                edit.remove(graph, own.triples(subject))
            edit.add(graph, canvas_triples(minter, f"({program.name})", each))
            edit.add(graph, [(each.node, dcterms.isPartOf, manifest)] if manifest else [])
    return edit.change


def _links_made_on(snapshot: Snapshot, canvas: Node) -> set[Node]:
    graph = snapshot.stated
    regions = graph.subjects(tk.onCanvas, canvas_of(snapshot, canvas).node)
    return {link for region in regions for link in graph.subjects(tk.region, region)}


def _proposal_node(snapshot: Snapshot, program: Actor, link: Link) -> Node:
    """The same finding gets the same URI, so that its review outlives a second run."""
    regions = (value_of(each.node(snapshot.minter)) for each in link.regions)
    said = (*regions, *map(str, (*(link.characters or ())[:3], link.kind, link.transcription)))
    key = digest(program.name, *(each.replace(snapshot.base, "") for each in said), length=16)
    return snapshot.minter.shared("link", key)
