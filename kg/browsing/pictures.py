"""A first page to show for each set of images of a thing, with whom to credit for it."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from kg.browsing.reading import objects, subjects
from kg.deep_links.attachments import attached
from kg.deep_links.canvases import canvas_of, sequence_of, slots_of
from kg.storage.revision import Snapshot
from ontology.namespaces import foaf, rdf, tk
from ontology.nodes import Node, value_of

_MOST = 12
_WIDTH = 400


class Picture(NamedTuple):
    #: The manifest, canvas or record that it leads to.
    of: Node
    url: str | None
    pages: int
    attribution: list[Node]


def pictures_of(snapshot: Snapshot, things: Iterable[Node]) -> list[Picture]:
    found: dict[Node, Picture] = {}
    for thing in things:
        for showing in subjects(snapshot, tk.reproduces, thing, most=_MOST):
            if len(found) < _MOST:
                found |= {each.of: each for each in _shown_by(snapshot, showing)}
        for url in objects(snapshot, thing, foaf.thumbnail, most=1):
            found.setdefault(thing, Picture(thing, value_of(url), 0, []))
    return list(islice(found.values(), _MOST))


def pages_of(snapshot: Snapshot, thing: Node) -> list[Picture]:
    """The first pages of a manifest, or a canvas itself."""
    manifests = [slot.manifest for slot in slots_of(snapshot, thing)]
    canvases = [each for each, _ in sequence_of(snapshot, thing)[:_MOST]] or [thing]
    attribution = objects(snapshot, [*manifests, thing][0], tk.attribution)
    urls = ((each, canvas_of(snapshot, each).image_url(_WIDTH)) for each in canvases)
    return [Picture(each, url, 0, attribution) for each, url in urls if url]


def _shown_by(snapshot: Snapshot, showing: Node) -> Iterable[Picture]:
    if snapshot.default.has(showing, rdf.type, tk.Manifest):
        runs = [(showing, [each for each, _ in sequence_of(snapshot, showing)])]
    else:
        runs = [(each.manifest, each.canvases) for each in attached(snapshot, showing)]
    for manifest, canvases in runs:
        url = canvas_of(snapshot, canvases[0]).image_url(_WIDTH) if canvases else None
        yield Picture(manifest, url, len(canvases), objects(snapshot, manifest, tk.attribution))
