"""Canvases and manifests as a site holds them. All of it is read from what is asserted."""

from collections.abc import Iterator
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.errors import NotFoundError
from kg.storage.properties import Properties, number_in, properties, text_in
from kg.storage.revision import Snapshot
from kg.storage.store import DEFAULT, Graph
from loaders.iiif.canvases import Canvas, Image, Service, address_key
from loaders.iiif.documents import as_iri
from loaders.iiif.shapes import Size, read_xywh
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, literal, value_of


class Slot(NamedTuple):
    """A canvas's place in one manifest."""

    manifest: Node
    order: int


@remembered(4096)
def canvas_of(snapshot: Snapshot, named: Node) -> Canvas:
    """The canvas that an IRI stands for: a manifest's, if one has it under any of its addresses."""
    node = named if _is_registered(snapshot, named) else _alias(snapshot, named) or named
    store, skipped = snapshot.store, (DEFAULT, snapshot.derived_graph)
    graphs = sorted({q[3] for q in store.quads(node, rdf.type, tk.Canvas) if q[3] not in skipped})
    # A manifest knows its canvases better than an edition or a table that mentions them.
    accounts = sorted(
        (Graph(store, each) for each in graphs), key=lambda x: not x.has(None, tk.hasCanvas, node)
    )
    described = [described_in(graph, node, snapshot.asserted) for graph in accounts]
    return next((x for x in described if x.size or x.images), Canvas(node))


def namesakes(snapshot: Snapshot, canvas: Node) -> set[Node]:
    """The canvas, and those that share an address with it."""
    graph = snapshot.asserted
    keys = graph.objects(canvas, tk.canvasKey)
    return {canvas, *(each for key in keys for each in graph.subjects(tk.canvasKey, key))}


def _is_registered(snapshot: Snapshot, canvas: Node) -> bool:
    return snapshot.asserted.has(None, tk.hasCanvas, canvas)


def _alias(snapshot: Snapshot, named: Node) -> Node | None:
    graph = snapshot.asserted
    own = literal(address_key(value_of(named), snapshot.base))
    for key in (own, *graph.objects(named, tk.canvasKey)):
        found = [x for x in graph.subjects(tk.canvasKey, key) if _is_registered(snapshot, x)]
        # An image that several canvases show, such as a placeholder, names none of them.
        if len({address_key(value_of(each), snapshot.base) for each in found}) == 1:
            return found[0]
    return None


def described_in(graph: Graph, node: Node, services: Graph) -> Canvas:
    """A canvas as one graph has it, with what `services` knows of its images' services."""
    said = properties(graph, node)
    images = [properties(graph, each) for each in said.get(tk.image, ())]
    images.sort(key=lambda image: number_in(image, tk.order) or 0)
    pictures = tuple(_image(graph, each, services) for each in images)
    return Canvas(node, _size(said), pictures, tuple(said.get(rdfs.label, ())))


def _image(graph: Graph, said: Properties, services: Graph) -> Image:
    service, size = None, _size(said)
    for node in said.get(tk.imageService, ())[:1]:
        own, known = properties(graph, node), properties(services, node)
        # An info.json gives a size, and is the service's own word.
        about = known if _size(known) else own
        version, level = number_in(about, tk.apiVersion), number_in(about, tk.complianceLevel)
        service, size = Service(value_of(node), version or 2, level), _size(known) or size
    at, cut = (text_in(said, each) for each in (tk.paintedAt, tk.cutFrom))
    return Image(
        text_in(said, tk.imageFile),
        service,
        size,
        read_xywh(at) if at else None,
        read_xywh(cut) if cut else None,
        number_in(said, tk.rotation) or 0,
    )


def _size(said: Properties) -> Size | None:
    return Size.of(text_in(said, tk.width), text_in(said, tk.height))


def find_canvas(snapshot: Snapshot, address: str) -> Canvas:
    """By its IRI in any spelling, or by its image's. Raises `NotFoundError`."""
    node, key = as_iri(address), literal(address_key(address, snapshot.base))
    known = [node] if node and snapshot.asserted.has(node, rdf.type, tk.Canvas) else []
    if not (found := known or snapshot.asserted.subjects(tk.canvasKey, key)):
        raise NotFoundError(f"The site knows no canvas {address}. Load its manifest.")
    return canvas_of(snapshot, found[0])


def slots_of(snapshot: Snapshot, canvas: Node) -> list[Slot]:
    graph = snapshot.asserted
    return [
        Slot(manifest, number_in(properties(graph, slot), tk.order) or 0)
        for slot in graph.subjects(tk.holds, canvas)
        for manifest in graph.subjects(tk.slot, slot)
    ]


def sequence_of(snapshot: Snapshot, manifest: Node) -> list[tuple[Node, list[str]]]:
    """A manifest's canvases, or a collection's members, in order and with their labels."""
    graph = snapshot.asserted
    slots = [properties(graph, each) for each in graph.objects(manifest, tk.slot)]
    slots.sort(key=lambda slot: number_in(slot, tk.order) or 0)
    return [
        (slot[tk.holds][0], list(map(value_of, slot.get(rdfs.label, ()))))
        for slot in slots
        if tk.holds in slot
    ]


def manifests_named(snapshot: Snapshot, name: str) -> list[Node]:
    """By a source's name, an address of the publisher's, or a URI of the site's."""
    graph, key = snapshot.asserted, address_key(name, snapshot.base) if "://" in name else name
    own = as_iri(snapshot.base + key)
    if own and graph.has(own, rdf.type, tk.Manifest):
        return [own]
    return graph.subjects(tk.manifestKey, literal(key))


def contents_of(snapshot: Snapshot, holder: Node) -> Iterator[Node]:
    """The entries of a manifest's table of contents, at every level."""
    pending = [holder]
    for each in pending:
        pending += [x for x in snapshot.asserted.objects(each, tk.canvasRange) if x not in pending]
    return iter(pending[1:])
