"""Links, crops and manifests as JSON, for the API and the command line alike."""

from typing import Any

from kg.cache.memory import remembered
from kg.deep_links.attachments import attachments_at, attachments_of, fascicles_at, narrower_things
from kg.deep_links.canvases import canvas_of, manifests_named, sequence_of, slots_of
from kg.deep_links.crops import Crop, crops_of
from kg.deep_links.queries import Hit, placed_regions, ranges_named, siglum_of_link
from kg.deep_links.targets import locate
from kg.errors import NotFoundError
from kg.judgements.filter import JudgementFilter
from kg.judgements.status import status_of
from kg.storage.properties import properties, text_in
from kg.storage.revision import Snapshot
from kg.texts import outline_of
from kg.texts.ranges import read_version
from loaders.iiif.documents import as_iri
from loaders.iiif.links import Characters, is_in_text
from loaders.iiif.shapes import WHOLE, Shape
from loaders.iiif.tables import fascicle_key
from ontology.minting import TextRange, canon_number
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, value_of

Json = dict[str, Any]


def _uri(node: Node | None) -> str | None:
    return value_of(node) if node else None


def _texts(nodes: list[Node] | None) -> list[str]:
    return list(map(value_of, nodes or ()))


def range_json(snapshot: Snapshot, at: TextRange) -> Json:
    outline = outline_of(snapshot, at.text)
    return {
        "uri": value_of(at.node),
        "text": value_of(at.text),
        "start": at.start,
        "end": at.end,
        "words": (read_version(snapshot, at.text, at.version) or "")[at.start : at.end],
        "citation": outline.citation(at.start, at.end) if outline else None,
    }


def region_json(snapshot: Snapshot, node: Node, shape: Shape, width: int | None = None) -> Json:
    canvas = canvas_of(snapshot, node)
    service = next((each.service for each in canvas.images if each.service), None)
    is_whole = shape in (WHOLE, canvas.frame)
    return {
        "manifest": _uri(manifest_of(snapshot, node)),
        "canvas": value_of(node),
        "service": service.url if service else None,
        "xywh": shape.xywh,
        "polygon": shape.written_points or None,
        "crop": canvas.image_url(width) if is_whole else canvas.crop_url(shape, width),
        "image": canvas.image_url(),
    }


@remembered(4096)
def manifest_of(snapshot: Snapshot, canvas: Node) -> Node | None:
    """One that the site holds, or else the address of one that a file names."""
    held = (slot.manifest for slot in slots_of(snapshot, canvas))
    return next(held, None) or snapshot.asserted.value(canvas, dcterms.isPartOf)


def link_json(snapshot: Snapshot, hit: Hit, width: int | None = None) -> Json:
    link, graph = hit.link, snapshot.stated
    said = properties(graph, link)
    at = next(map(TextRange.from_node, said.get(tk.range, ())), None)
    kind = text_in(said, tk.linkKind)
    return {
        "uri": value_of(link),
        "label": text_in(said, rdfs.label) or text_in(said, tk.content),
        "kind": kind.rpartition("#")[2] if kind else None,
        "range": range_json(snapshot, at) if at else None,
        "regions": [region_json(snapshot, *each, width) for each in placed_regions(snapshot, link)],
        "transcription": text_in(said, tk.transcription),
        "siglum": siglum_of_link(snapshot, link),
        "status": str(status_of(snapshot, link)),
        "holders": [
            {"uri": value_of(each), "label": _uri(graph.value(each, rdfs.label))}
            for each in said.get(tk.holder, ())
        ],
        "created": text_in(said, dcterms.created),
        "unplaced": _texts(said.get(tk.unplaced)),
        **({} if hit.distance is None else {"distance": round(hit.distance, 1)}),
    }


def crop_json(snapshot: Snapshot, at: TextRange, crop: Crop, width: int | None = None) -> Json:
    return {
        **region_json(snapshot, crop.canvas, crop.shape, width),
        "siglum": crop.siglum,
        "range": range_json(snapshot, at._replace(start=crop.start, end=crop.end)),
        "links": _texts(crop.links),
    }


def all_manifests(snapshot: Snapshot) -> list[Node]:
    return snapshot.asserted.subjects(rdf.type, tk.Manifest)


def manifest_json(snapshot: Snapshot, manifest: Node) -> Json:
    said = properties(snapshot.asserted, manifest)
    return {
        "uri": value_of(manifest),
        "label": text_in(said, rdfs.label),
        "published_at": text_in(said, tk.publishedAt),
        "direction": text_in(said, tk.viewingDirection) or "left-to-right",
        "attribution": _texts(said.get(tk.attribution)),
        "licence": _texts(said.get(dcterms.license)),
        "rights": _texts(said.get(dcterms.rights)),
        "size": len(said.get(tk.slot, ())),
    }


def canvas_json(snapshot: Snapshot, node: Node) -> Json:
    canvas = canvas_of(snapshot, node)
    service = next((each.service for each in canvas.images if each.service), None)
    return {
        "uri": value_of(node),
        "label": next(map(value_of, canvas.labels), None),
        "width": canvas.size and canvas.size.width,
        "height": canvas.size and canvas.size.height,
        "service": service.url if service else None,
        "image": canvas.image_url(),
    }


def registered_json(snapshot: Snapshot, name: str) -> list[Json]:
    """The manifests of that name, each with its canvases; or a collection with its members."""
    collection = snapshot.minter.local("manifests", name)
    if snapshot.asserted.has(collection, rdf.type, tk.ManifestCollection):
        members = [
            {
                "uri": value_of(member),
                "label": next(iter(labels), None),
                "held": _texts(manifests_named(snapshot, value_of(member))),
            }
            for member, labels in sequence_of(snapshot, collection)
        ]
        return [{**manifest_json(snapshot, collection), "members": members}]
    if not (manifests := manifests_named(snapshot, name)):
        raise NotFoundError(f"There is no manifest {name!r}. `tenseki manifests` lists them.")
    return [
        {
            **manifest_json(snapshot, each),
            "canvases": [canvas_json(snapshot, node) for node, _ in sequence_of(snapshot, each)],
        }
        for each in manifests
    ]


def attachment_json(snapshot: Snapshot, attachment: Node) -> list[Json]:
    """One for each manifest that it covers a part of."""
    said = properties(snapshot.stated, attachment)
    covered = set(said.get(tk.hasCanvas, ()))
    return [
        {
            "uri": value_of(attachment),
            "manifest": manifest_json(snapshot, manifest),
            "siglum": text_in(said, tk.siglum),
            "fascicle": text_in(said, tk.fascicle),
            "reproduces": _texts(said.get(tk.reproduces)),
            "canvases": [
                {**canvas_json(snapshot, node), "position": position}
                for position, (node, _) in enumerate(sequence_of(snapshot, manifest), 1)
                if node in covered
            ],
        }
        for manifest in said.get(tk.attaches, ())
    ]


def images_json(
    snapshot: Snapshot,
    of: str,
    selection: JudgementFilter,
    *,
    fascicle: str | None = None,
    quote: str | None = None,
    width: int | None = None,
) -> Json:
    """Which images there are of a work, a copy, a fascicle, a line or a few characters."""
    attachments, ranges = _sought(snapshot, of, fascicle, quote)
    return {
        "attached": [
            x for each in dict.fromkeys(attachments) for x in attachment_json(snapshot, each)
        ],
        "crops": [
            crop_json(snapshot, at, x, width)
            for at in ranges
            for x in crops_of(snapshot, at, selection)
        ],
    }


def _sought(
    snapshot: Snapshot, of: str, fascicle: str | None, quote: str | None
) -> tuple[list[Node], list[TextRange]]:
    """The attachments, and the ranges to be cropped: none for a whole work."""
    graph = snapshot.default
    thing = as_iri(of) if "://" in of else snapshot.minter.shared("work", canon_number(of) or of)
    is_book = thing and (graph.has(thing, rdf.type) or graph.has(None, tk.reproduces, thing))
    if thing and is_book and not quote and not is_in_text(thing, snapshot.minter):
        attachments = attachments_of(snapshot, thing, fascicle)
        texts = (
            locate(snapshot, Characters(x)) for x in narrower_things(snapshot, thing) if fascicle
        )
        ranges = [each for each in texts if isinstance(each, TextRange)]
    else:
        ranges = ranges_named(snapshot, of, quote)
        attachments = [
            x
            for at in ranges
            for x in (
                attachments_of(snapshot, at.text, fascicle)
                if fascicle
                else attachments_at(snapshot, at)
            )
        ]
    if fascicle:
        parts = (fascicles_at(snapshot, at).get(fascicle_key(fascicle)) for at in ranges)
        ranges = list(filter(None, parts))
    return attachments, ranges
