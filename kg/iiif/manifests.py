"""The site's manifests in Presentation API 3: its own scans, and libraries' with its links."""

import re
from collections.abc import Iterable
from typing import Any

from kg.deep_links.canvases import canvas_of, sequence_of
from kg.deep_links.queries import Question, find_links, links_on
from kg.deep_links.serialisation import all_manifests
from kg.deep_links.web_annotations import as_annotation
from kg.errors import NotFoundError
from kg.iiif.image_requests import largest
from kg.iiif.page_text import Piece, in_lines, pieces_on
from kg.iiif.urls import View, as_uri
from kg.storage.properties import Properties, number_in, properties, text_in
from loaders.iiif.canvases import Canvas, Image, Service
from loaders.iiif.shapes import Size
from ontology.minting import digest
from ontology.namespaces import dcterms, foaf, rdfs, tk
from ontology.nodes import Node, language_of, literal, value_of

Json = dict[str, Any]

CONTEXT = "http://iiif.io/api/presentation/3/context.json"

_THUMBNAIL_WIDTH = 200
_STANDARD_RIGHTS = re.compile(
    r"https?://(?:www\.)?(creativecommons\.org/(?:licenses|publicdomain)/.+|rightsstatements\.org/vocab/.+)"
)
_BEHAVIORS = ("individuals", "paged", "continuous", "unordered")


def collection(view: View, title: str) -> Json:
    """Every manifest of the site."""
    graph = view.snapshot.asserted
    items = [
        {
            "id": view.url("manifest", each),
            "type": "Manifest",
            "label": _language_map(graph.objects(each, rdfs.label)),
        }
        for each in sorted(all_manifests(view.snapshot))
        if each.startswith(view.prefix, 1)
    ]
    head = {"@context": CONTEXT, "id": view.url(""), "type": "Collection"}
    return {**head, "label": {"none": [title]}, "items": items}


def manifest(view: View, node: Node, max_area: int) -> Json:
    said = properties(view.snapshot.asserted, node)
    pages = enumerate(sequence_of(view.snapshot, node), 1)
    canvases = [
        _canvas(view, node, order, canvas, labels, max_area)
        for order, (each, labels) in pages
        if (canvas := canvas_of(view.snapshot, each)).size
    ]
    is_linked = any("annotations" in each for each in canvases)
    behaviors = [x for x in map(value_of, said.get(tk.behavior, ())) if x in _BEHAVIORS]
    homepages = [
        ("Record in this site", node),
        *(("Home page", x) for x in said.get(foaf.page, ())),
    ]
    return _present(
        {
            "@context": CONTEXT,
            "id": view.url("manifest", node),
            "type": "Manifest",
            "label": _language_map(said.get(rdfs.label, ())),
            "summary": _language_map(said.get(dcterms.description, ())),
            **_credit_and_metadata(view, said),
            "viewingDirection": text_in(said, tk.viewingDirection),
            "behavior": behaviors[:1],
            "thumbnail": next((each.get("thumbnail") for each in canvases), None),
            "homepage": [
                {
                    "id": as_uri(value_of(page)),
                    "type": "Text",
                    "format": "text/html",
                    "label": {"en": [name]},
                }
                for name, page in homepages
                if page.startswith("<http")
            ],
            "service": _search_services(view, node) if is_linked else None,
            "structures": _ranges(view, node, [each["id"] for each in canvases], {node}),
        }
    ) | {"items": canvases}


def transcription(view: View, node: Node, order: int) -> Json:
    """The words of one canvas, a line at a time."""
    canvas = _canvas_at(view, node, order)
    lines = in_lines(pieces_on(view.snapshot, canvas, view.selection))
    items = [words_annotation(view, node, canvas, each) for each in lines]
    return _annotation_page(view.url("transcription", node, order), items)


def links(view: View, node: Node, order: int) -> Json:
    """The deep links of one canvas."""
    question = Question(canvas=value_of(_canvas_at(view, node, order)), selection=view.selection)
    found = (as_annotation(view.snapshot, x.link) for x in find_links(view.snapshot, question))
    return _annotation_page(view.url("links", node, order), [_for_viewers(x) for x in found])


def words_annotation(view: View, node: Node, canvas: Node, piece: Piece) -> Json:
    target = f"{as_uri(value_of(canvas))}#xywh={piece.shape.xywh}"
    key = digest(target.removeprefix(view.snapshot.base), piece.words)
    return {
        "id": f"{view.url('manifest', node)}#words-{key}",
        "type": "Annotation",
        # Unless it is told otherwise, Mirador lists only comments.
        "motivation": ["supplementing", "commenting"],
        "body": {"type": "TextualBody", "format": "text/plain", "value": piece.words},
        "target": target,
    }


def _canvas_at(view: View, node: Node, order: int) -> Node:
    sequence = sequence_of(view.snapshot, node)
    if not 1 <= order <= len(sequence):
        raise NotFoundError(f"The manifest has {len(sequence):,} canvases. Choose one of them.")
    return canvas_of(view.snapshot, sequence[order - 1][0]).node


def _annotation_page(url: str, items: list[Json]) -> Json:
    return {"@context": CONTEXT, "id": url, "type": "AnnotationPage", "items": items}


def _for_viewers(annotation: Any) -> Any:
    """With URIs for IRIs, and a type for every body."""
    if isinstance(annotation, list):
        return list(map(_for_viewers, annotation))
    if not isinstance(annotation, dict):
        return annotation
    return {"type": "Text"} | {
        key: as_uri(value)
        if key in ("id", "source") and isinstance(value, str)
        else _for_viewers(value)
        for key, value in annotation.items()
    }


def _canvas(
    view: View, node: Node, order: int, canvas: Canvas, labels: list[str], max_area: int
) -> Json:
    assert canvas.size
    uri, own = as_uri(value_of(canvas.node)), f"{view.url('manifest', node)}#canvas-{order}"
    # Images that cover one place are a choice between them.
    places: dict[str, list[Json]] = {}
    for image in canvas.images:
        target = f"{uri}#xywh={image.painted_at.xywh}" if image.painted_at else uri
        places.setdefault(target, []).append(_image(view, image, max_area))
    paintings = [
        {
            "id": f"{own}-image-{number}",
            "type": "Annotation",
            "motivation": "painting",
            "body": bodies[0] if len(bodies) == 1 else {"type": "Choice", "items": bodies},
            "target": target,
        }
        for number, (target, bodies) in enumerate(places.items(), 1)
    ]
    is_linked = next(links_on(view.snapshot, canvas.node), None) is not None
    small = canvas.image_url(_THUMBNAIL_WIDTH)
    return _present(
        {
            "id": uri,
            "type": "Canvas",
            "label": _language_map(canvas.labels or map(literal, labels)),
            **canvas.size._asdict(),
            "thumbnail": [{"id": view.service(small), "type": "Image"}] if small else None,
            "items": [{"id": f"{own}-images", "type": "AnnotationPage", "items": paintings}],
            "annotations": [
                {"id": view.url(route, node, order), "type": "AnnotationPage"}
                for route in ("transcription", "links")
                if is_linked
            ],
        }
    )


def _image(view: View, image: Image, max_area: int) -> Json:
    body: Json = {"type": "Image", "label": _language_map(filter(None, [image.label]))}
    service, size = image.service, image.size
    if service and (image.cut_from or image.rotation) and service.level != 0:
        region = image.cut_from.xywh if image.cut_from else "full"
        return _present({"id": as_uri(service.request(region, None, image.rotation)), **body})
    if service and service.url.startswith(f"{view.snapshot.base}iiif/"):
        size = size and largest(size, max_area)
    url = image.url or (service.request() if service else "")
    return _present(
        {
            "id": view.service(url),
            **body,
            "format": "image/jpeg" if url.endswith(".jpg") else None,
            **(size._asdict() if size else {}),
            "service": [_service(view, service, image.size)] if service else None,
        }
    )


def _service(view: View, service: Service, size: Size | None) -> Json:
    level, version = f"level{1 if service.level is None else service.level}", service.version
    if version >= 3:
        named = {"id": view.service(service.url), "type": "ImageService3", "profile": level}
    else:
        profile = f"http://iiif.io/api/image/{version}/{level}.json"
        named = {"@id": as_uri(service.url), "@type": f"ImageService{version}", "profile": profile}
    return named | (size._asdict() if size else {})


def _search_services(view: View, node: Node) -> list[Json]:
    """Version 1 first: it is the one that most viewers know."""
    first = {
        "@context": "http://iiif.io/api/search/1/context.json",
        "@id": View(view.snapshot, view.root).url("search/1", node),
        "@type": "SearchService1",
        "profile": "http://iiif.io/api/search/1/search",
    }
    second = {"id": View(view.snapshot, view.root).url("search/2", node), "type": "SearchService2"}
    return [first, second]


def _credit_and_metadata(view: View, said: Properties) -> Json:
    fields = [properties(view.snapshot.asserted, each) for each in said.get(tk.field, ())]
    fields.sort(key=lambda each: number_in(each, tk.order) or 0)
    metadata = [_entry(x.get(rdfs.label, ()), x.get(tk.fieldValue, ())) for x in fields]
    licences = list(map(value_of, said.get(dcterms.license, ())))
    standard = next(filter(None, map(_STANDARD_RIGHTS.fullmatch, licences)), None)
    # `rights` may name only Creative Commons or RightsStatements.org. Other terms must show too.
    terms = [literal(each) for each in licences if not standard or each != standard[0]]
    credit = [*said.get(tk.attribution, ()), *said.get(dcterms.rights, ()), *terms]
    heading = [literal("Attribution", "en"), literal("帰属", "ja")]
    return {
        "metadata": metadata,
        "rights": as_uri(f"http://{standard[1]}") if standard else None,
        "requiredStatement": _entry(heading, credit) if credit else None,
    }


def _ranges(view: View, holder: Node, canvases: list[str], seen: set[Node]) -> list[Json]:
    graph = view.snapshot.asserted
    entries = {each: properties(graph, each) for each in graph.objects(holder, tk.canvasRange)}
    found = []
    for node, said in sorted(entries.items(), key=lambda x: number_in(x[1], tk.order) or 0):
        if node in seen:
            continue
        seen.add(node)
        held = {as_uri(value_of(each)) for each in said.get(tk.hasCanvas, ())}
        items = [{"id": each, "type": "Canvas"} for each in canvases if each in held]
        if items := items + _ranges(view, node, canvases, seen):
            head = {"id": as_uri(value_of(node)), "type": "Range"}
            found.append(
                _present({**head, "label": _language_map(said.get(rdfs.label, ())), "items": items})
            )
    return found


def _entry(labels: Iterable[Node], values: Iterable[Node]) -> Json:
    return {"label": _language_map(labels), "value": _language_map(values)}


def _language_map(literals: Iterable[Node]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for each in literals:
        # IIIF's schema allows no digits in a language tag.
        language = re.sub(r"-[^-]*\d.*", "", language_of(each) or "none")
        found.setdefault(language, []).append(value_of(each))
    return found


def _present(thing: Json) -> Json:
    return {key: value for key, value in thing.items() if value}
