"""A first page to show for each set of images of a thing, with whom to credit for it."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from kg.browse.lookups import objects, subjects
from kg.deep_links.attachments import attached
from kg.deep_links.canvases import canvas_of, sequence_of, slots_of
from kg.deep_links.queries import placed_regions
from kg.storage.revision import Snapshot
from ontology.namespaces import foaf, rdf, rdfs, tk
from ontology.nodes import Node, value_of

_MOST = 12
_WIDTH = 400


class Thumbnail(NamedTuple):
    #: The manifest, canvas or record that it leads to.
    of: Node
    url: str | None
    pages: int
    attribution: list[Node]
    position: int | None = None


def thumbnails_of(snapshot: Snapshot, things: Iterable[Node]) -> list[Thumbnail]:
    found: dict[Node, Thumbnail] = {}
    for thing in things:
        for showing in subjects(snapshot, tk.reproduces, thing, most=_MOST):
            if len(found) < _MOST:
                found |= {each.of: each for each in _shown_by(snapshot, showing)}
        for url in objects(snapshot, thing, foaf.thumbnail, most=1):
            found.setdefault(thing, Thumbnail(thing, value_of(url), 0, []))
    return list(islice(found.values(), _MOST))


def pages_of(snapshot: Snapshot, thing: Node) -> list[Thumbnail]:
    """The first pages of a manifest, or a canvas itself."""
    canvases = [each for each, _ in sequence_of(snapshot, thing)[:_MOST]] or [thing]
    urls = ((each, canvas_of(snapshot, each).image_url(_WIDTH)) for each in canvases)
    return [_page(snapshot, each, url) for each, url in urls if url]


def crops_by(snapshot: Snapshot, link: Node) -> list[Thumbnail]:
    """The pieces of pages that a link names."""
    pictures = []
    for node, shape in placed_regions(snapshot, link)[:_MOST]:
        canvas = canvas_of(snapshot, node)
        url = canvas.image_url(_WIDTH) if shape.percent else canvas.crop_url(shape)
        pictures += [_page(snapshot, node, url)] if url else []
    return pictures


def position_of(snapshot: Snapshot, canvas: Node) -> int | None:
    """What stands for the name of a canvas that has none."""
    slots = slots_of(snapshot, canvas)
    return slots[0].order if slots and not snapshot.default.has(canvas, rdfs.label) else None


def _page(snapshot: Snapshot, canvas: Node, url: str) -> Thumbnail:
    slots = slots_of(snapshot, canvas)
    attribution = objects(snapshot, slots[0].manifest, tk.attribution) if slots else []
    return Thumbnail(canvas, url, 0, attribution, position_of(snapshot, canvas))


def _shown_by(snapshot: Snapshot, showing: Node) -> Iterable[Thumbnail]:
    if snapshot.default.has(showing, rdf.type, tk.Manifest):
        runs = [(showing, [each for each, _ in sequence_of(snapshot, showing)])]
    else:
        runs = [(each.manifest, each.canvases) for each in attached(snapshot, showing)]
    for manifest, canvases in runs:
        url = canvas_of(snapshot, canvases[0]).image_url(_WIDTH) if canvases else None
        yield Thumbnail(manifest, url, len(canvases), objects(snapshot, manifest, tk.attribution))
