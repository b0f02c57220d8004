"""Deep links as Web Annotations, out and in."""

from datetime import UTC, datetime
from typing import Any

from kg.deep_links.canvases import canvas_of
from kg.deep_links.serialisation import manifest_of
from kg.deep_links.targets import drawn_regions, given_characters, place_region
from kg.errors import InvalidError
from kg.judgements.status import status_of
from kg.storage.properties import Properties, properties, text_in
from kg.storage.revision import Snapshot
from kg.texts.ranges import read_version
from loaders.iiif.annotations import canvas_regions
from loaders.iiif.bodies import characters_of, read_link
from loaders.iiif.documents import objects, type_of
from loaders.iiif.links import Link, is_in_text
from loaders.iiif.selectors import source_of
from loaders.iiif.shapes import WHOLE, Size
from loaders.iiif.statements import Region
from ontology.minting import TextRange
from ontology.namespaces import PREFIXES, dcterms, oa, rdf, rdfs, tk
from ontology.nodes import Node, language_of, value_of

Json = dict[str, Any]

ANNOTATION_CONTEXT = "http://www.w3.org/ns/anno.jsonld"
#: The standard context, and the few keys that Tenseki adds to it.
CONTEXT = [
    ANNOTATION_CONTEXT,
    {
        "tk": PREFIXES["tk"],
        "siglum": "tk:siglum",
        "status": {"@id": "tk:status", "@type": "@vocab"},
        "unplaced": "tk:unplaced",
        "transcribing": "tk:transcription",
        "Canvas": "tk:Canvas",
        "Manifest": "tk:Manifest",
        "width": "tk:width",
        "height": "tk:height",
        **{name: f"tk:{name}" for name in ("proposed", "accepted", "rejected", "withdrawn")},
    },
]
_QUOTE_CONTEXT = 16


def as_annotation(snapshot: Snapshot, link: Node, address: str | None = None) -> Json:
    """Without a context. A side that has no place now is given as it was made."""
    graph = snapshot.stated
    said = properties(graph, link)
    bodies = [*_characters(snapshot, said), *_other_bodies(snapshot, said)]
    targets = []
    for drawn in drawn_regions(snapshot, link, said).values():
        if isinstance(placed := place_region(snapshot, drawn), Region):
            targets.append(_target(snapshot, placed, canvas_of(snapshot, placed.canvas).size))
        else:
            targets.append(
                _target(
                    snapshot, drawn.region._replace(shape=drawn.region.shape.rounded()), drawn.size
                )
            )
    usual = ["linking" if given_characters(snapshot, said) else "commenting"]
    annotation = {
        "id": address or value_of(link),
        "type": "Annotation",
        "canonical": value_of(link) if address else None,
        "motivation": _one_or_all(list(map(_name, said.get(oa.motivatedBy, ()))) or usual),
        "creator": _one_or_all([_agent(snapshot, each) for each in said.get(tk.holder, ())]),
        "created": _time(text_in(said, dcterms.created)),
        "via": text_in(said, tk.publishedAt),
        "status": str(status_of(snapshot, link)),
        "siglum": text_in(said, tk.siglum),
        "unplaced": list(map(value_of, said.get(tk.unplaced, ()))),
        "body": bodies,
        "target": _one_or_all(targets),
    }
    return {key: value for key, value in annotation.items() if value}


def from_annotation(snapshot: Snapshot, annotation: object) -> Link:
    """Raises `InvalidError` unless it is an annotation on a canvas."""
    if not isinstance(annotation, dict) or type_of(annotation) != "Annotation":
        raise InvalidError('This is no annotation. Send an object with "type": "Annotation".')
    try:
        targets = [
            x for x in objects(annotation, "target", "on") if not characters_of(x, snapshot.minter)
        ]
        if not targets or any(type_of(source_of(x)) not in ("", "Canvas") for x in targets):
            raise ValueError("its targets are not canvases")
        regions = [region for each in targets for region in canvas_regions(each)]
        return read_link(annotation, regions, snapshot.minter)
    except ValueError as error:
        raise InvalidError(f"The annotation cannot be a link: {error}. Correct it.") from None


def _one_or_all(values: list[Any]) -> Any:
    return values[0] if len(values) == 1 else values


def _name(term: Node) -> str:
    return value_of(term).rpartition("#")[2]


def _time(written: str | None) -> str | None:
    """The model wants a time in UTC, where a file may give a day, or words."""
    try:
        time = datetime.fromisoformat(written or "")
        return (time.astimezone(UTC) if time.tzinfo else time).strftime("%Y-%m-%dT%H:%M:%SZ")
    except (ValueError, OverflowError):
        return None


def _agent(snapshot: Snapshot, holder: Node) -> Json:
    graph = snapshot.asserted
    kind = "Software" if graph.has(holder, rdf.type, tk.Program) else "Person"
    return {
        "id": value_of(holder),
        "type": kind,
        "name": value_of(graph.value(holder, rdfs.label) or holder),
    }


def _characters(snapshot: Snapshot, said: Properties) -> list[Json]:
    given = given_characters(snapshot, said)
    nodes = [*said.get(tk.range, ()), *filter(None, [given and given.node])]
    if not (at := next(filter(None, map(TextRange.from_node, nodes)), None)):
        written = given and (given.reference or value_of(given.node or Node("")))
        return [{"type": "TextualBody", "purpose": "linking", "value": written}] if written else []
    selectors: list[Json] = [{"type": "TextPositionSelector", "start": at.start, "end": at.end}]
    if (text := read_version(snapshot, at.text, at.version)) and at.start < at.end:
        quote = {
            "exact": text[at.start : at.end],
            "prefix": text[max(0, at.start - _QUOTE_CONTEXT) : at.start],
            "suffix": text[at.end : at.end + _QUOTE_CONTEXT],
        }
        selectors.append({"type": "TextQuoteSelector", **quote})
    resource = {"id": value_of(at.node), "type": "SpecificResource", "source": value_of(at.text)}
    return [{**resource, "selector": selectors}]


def _other_bodies(snapshot: Snapshot, said: Properties) -> list[Json]:
    bodies: list[Json] = [
        {"type": "SpecificResource", "purpose": "classifying", "source": value_of(each)}
        for each in said.get(tk.linkKind, ())
    ]
    if transcription := text_in(said, tk.transcription):
        bodies.append({"type": "TextualBody", "purpose": "transcribing", "value": transcription})
    for node in said.get(oa.hasBody, ()):
        body = (
            properties(snapshot.asserted, node) if node.rpartition("/")[0].endswith("/body") else {}
        )
        if rdf.value in body:
            comment = {
                "type": "TextualBody",
                "value": text_in(body, rdf.value),
                "format": text_in(body, dcterms.format),
                "language": language_of(body[rdf.value][0]),
                "purpose": next(map(_name, body.get(oa.hasPurpose, ())), None),
            }
            bodies.append({key: value for key, value in comment.items() if value})
        elif not is_in_text(node, snapshot.minter):
            bodies.append({"id": value_of(node)})
    return bodies


def _target(snapshot: Snapshot, region: Region, size: Size | None) -> Json:
    source: Json = {
        "id": value_of(region.canvas),
        "type": "Canvas",
        **(size._asdict() if size else {}),
    }
    if manifest := manifest_of(snapshot, region.canvas):
        address = snapshot.asserted.value(manifest, tk.publishedAt) or manifest
        source["partOf"] = [{"id": value_of(address), "type": "Manifest"}]
    shape = region.shape
    if shape == WHOLE or (size and shape == (0, 0, *size, (), False)):
        return source
    box = {
        "type": "FragmentSelector",
        "conformsTo": "http://www.w3.org/TR/media-frags/",
        "value": f"xywh={shape.xywh}",
    }
    outline = [{"type": "SvgSelector", "value": shape.svg}] if shape.points else []
    return {"type": "SpecificResource", "source": source, "selector": _one_or_all([*outline, box])}
