"""Manifests and collections of Presentation API 2 and 3, and the `info.json` of an image."""

import re
from collections.abc import Iterator

from loaders.contract import Document, Report
from loaders.iiif.canvases import Canvas, Image, Service, is_unscaled, read_request
from loaders.iiif.documents import (
    Json,
    addresses_in,
    as_iri,
    id_of,
    listed,
    literals,
    names,
    objects,
    string,
    type_of,
    values,
)
from loaders.iiif.image_names import image_name_triples
from loaders.iiif.selectors import source_of, target_shapes
from loaders.iiif.shapes import WHOLE, Shape, Size
from loaders.iiif.statements import DIRECTIONS, manifest_node, manifest_triples, slot_triples
from ontology.minting import child, digest
from ontology.namespaces import dcterms, foaf, rdf, rdfs, tk
from ontology.nodes import Node, Triple, integer, language_of, literal, value_of

_RIGHTS = re.compile(r"(?i)rights|licen[cs]e|terms of use|権利|ライセンス|二次利用|利用条件")
_HOLDER = re.compile(r"(?i)attribution|holding institution|repository|所蔵(者|機関|館)?")
_IMAGE_API = re.compile(r"iiif\.io/api/image/(\d)|ImageService(\d)|iiif/image-api/")


class ManifestReader:
    """States the manifests and collections of one file."""

    def __init__(self, document: Document, report: Report) -> None:
        self._minter, self._source, self._report = document.minter, document.name, report
        self._document = document
        #: Every canvas that has been stated, and every manifest that was read in full.
        self.canvases: dict[Node, Canvas] = {}
        self.manifests: list[Json] = []

    def manifest(self, manifest: Json, node: Node | None = None) -> Iterator[Triple]:
        node = node or manifest_node(self._minter, self._source)
        sequence = next(iter(objects(manifest, "sequences")), {})
        written = objects(sequence, "canvases") or objects(manifest, "items")
        canvases = [
            self._canvas(each, child(node, "canvas", str(n))) for n, each in enumerate(written, 1)
        ]
        if not canvases:
            self._report.warn(None, "a manifest has no canvases", id_of(manifest))
        self.canvases.update((each.node, each) for each in canvases)
        self.manifests.append(manifest)
        url = as_iri(id_of(manifest))
        yield from manifest_triples(
            self._minter,
            self._source,
            literals(manifest.get("label")),
            canvases,
            url=value_of(url) if url else None,
            direction=self._direction(sequence) or self._direction(manifest),
            node=node,
        )
        yield from (x for each in canvases for x in image_name_triples(self._source, each))
        yield from _description(node, manifest)
        yield from ((node, tk.behavior, literal(x)) for x in names(sequence, "viewingHint"))
        yield from self._contents(node, objects(manifest, "structures"))
        yield from self._book(node, manifest)

    def _book(self, node: Node, manifest: Json) -> list[Triple]:
        # The catalogue's readers are slow to import, and annotations need none of them.
        from loaders.iiif.records import book_triples

        entries = [
            (_first(each.get("label")), _in_one_language(each.get("value")))
            for each in objects(manifest, "metadata")
        ]
        label = _first(manifest.get("label"))
        return book_triples(self._document, node, label, entries, id_of(manifest))

    def collection(self, collection: Json, node: Node | None = None) -> Iterator[Triple]:
        node = node or self._minter.local("manifests", self._source)
        yield node, rdf.type, tk.ManifestCollection
        for label in literals(collection.get("label")) or [literal(self._source)]:
            yield node, rdfs.label, label
        if url := as_iri(id_of(collection)):
            yield node, tk.publishedAt, url
        if direction := self._direction(collection):
            yield node, tk.viewingDirection, literal(direction)
        yield from _description(node, collection)
        members = objects(collection, "members") or objects(
            collection, "collections", "manifests", "items"
        )
        for page in [] if members else objects(collection, "first"):
            message = "the collection's members are on other pages, which are not fetched"
            self._report.warn(None, message, id_of(page))
        for order, member in enumerate(members, 1):
            own = child(node, "member", digest(id_of(member) or str(order)))
            held = own
            if type_of(member) == "Manifest" and objects(member, "sequences", "items"):
                yield from self.manifest(member, own)
            elif objects(member, "members", "collections", "manifests", "items"):
                yield from self.collection(member, own)
            elif not (held := as_iri(id_of(member)) or Node("")):
                self._report.warn(None, "a member has no address", f"number {order}")
                continue
            yield from slot_triples(node, order, held, literals(member.get("label")))

    def _direction(self, thing: Json) -> str | None:
        direction = string(thing, "viewingDirection")
        if direction and direction not in DIRECTIONS:
            self._report.warn(None, "a viewing direction is unknown", direction)
        return direction if direction in DIRECTIONS else None

    def _canvas(self, canvas: Json, unnamed: Node) -> Canvas:
        node, size = as_iri(id_of(canvas)), Size.of(canvas.get("width"), canvas.get("height"))
        if not node:
            message = "a canvas has no absolute id, so it is named by its place"
            self._report.warn(None, message, id_of(canvas))
        if not size and "duration" not in canvas:
            self._report.warn(None, "a canvas has no size", id_of(canvas))
        pages = objects(canvas, "items")
        paintings = objects(canvas, "images") + [
            x for page in pages for x in objects(page, "items")
        ]
        images = [image for each in paintings for image in self._images(each, size)]
        return Canvas(node or unnamed, size, tuple(images), tuple(literals(canvas.get("label"))))

    def _images(self, painting: Json, canvas: Size | None) -> Iterator[Image]:
        target = next(iter(objects(painting, "target", "on")), {})
        for body in painted_bodies(painting):
            picture = source_of(body)
            if type_of(picture) not in ("Image", ""):
                continue
            url = as_iri(id_of(picture).partition("#")[0])
            service, stated = _service(picture)
            size = Size.of(picture.get("width"), picture.get("height"))
            if service and not stated and size and not is_unscaled(id_of(picture)):
                size = None
            size = stated or size
            try:
                at, cut = _part(target, canvas), _part(body, size)
            except ValueError as error:
                self._report.warn(
                    None, "an image is left out, as its place is unreadable", str(error)
                )
                continue
            label = next(iter(literals(picture.get("label"))), None)
            if url or service:
                turn = _rotation(body, painting)
                yield Image(url and value_of(url), service, size, at, cut, turn, label)

    def _contents(self, manifest: Node, structures: list[Json]) -> Iterator[Triple]:
        """Version 3 nests its ranges. Version 2 lists them all, and joins them by their ids."""

        def node_of(range_: Json) -> Node:
            return child(manifest, "contents", digest(id_of(range_) or repr(range_)))

        pending = list(structures)
        inner: set[Node] = set()
        stated: dict[Node, None] = {}
        for range_ in pending:
            node, members = node_of(range_), objects(range_, "members", "items")
            below = objects(range_, "ranges") + [x for x in members if type_of(x) == "Range"]
            pending += below
            inner.update(map(node_of, below))
            stated[node] = None
            yield node, rdf.type, tk.CanvasRange
            yield from ((node, rdfs.label, each) for each in literals(range_.get("label")))
            yield from ((node, tk.canvasRange, node_of(each)) for each in below)
            for each in objects(range_, "canvases") + members:
                if (canvas := as_iri(id_of(source_of(each)).partition("#")[0])) in self.canvases:
                    assert canvas
                    yield node, tk.hasCanvas, canvas
        for order, node in enumerate(stated, 1):
            yield node, tk.order, integer(order)
            if node not in inner:
                yield manifest, tk.canvasRange, node


def _in_one_language(value: object) -> list[str]:
    """The others are translations, not further titles or authors. An Asian script comes first."""
    found = literals(value, separator="||")
    original = min(found, key=lambda each: max(each) < "\u3000", default=None)
    return [value_of(x) for x in found if original and language_of(x) == language_of(original)]


def _first(value: object) -> str:
    return next(iter(_in_one_language(value)), "")


def painted_bodies(painting: Json) -> list[Json]:
    """What an annotation paints. Of a choice, the default comes first."""
    bodies = objects(painting, "body", "resource")
    return [
        each
        for body in bodies
        for each in (objects(body, "default", "item", "items") or [body])
        if id_of(each) != "rdf:nil"
    ]


def read_service(service: Json) -> Service | None:
    """None if it is some other kind of service, such as one for signing in."""
    profiles = [each for each in listed(service.get("profile")) if isinstance(each, str)]
    clues = " ".join(
        (*names(service, "type", "@type"), *map(str, listed(service.get("@context"))), *profiles)
    )
    match, url = (
        _IMAGE_API.search(clues),
        as_iri(id_of(service).removesuffix("/info.json").rstrip("/")),
    )
    level = re.search(r"level([012])", " ".join(profiles))
    if not url or not (match or level):
        return None
    version = int(match[1] or match[2] or 1) if match else 3
    return Service(value_of(url), version, int(level[1]) if level else None)


def _service(picture: Json) -> tuple[Service | None, Size | None]:
    for each in objects(picture, "service"):
        if service := read_service(each):
            return service, Size.of(each.get("width"), each.get("height"))
    request = read_request(id_of(picture))
    return (request[0] if request and request[1] == WHOLE else None), None


def _part(thing: Json, size: Size | None) -> Shape | None:
    shape = target_shapes(thing)[0].box.in_pixels(size)
    is_all = shape.percent or (size and shape == Shape(0, 0, *size))
    return None if is_all else shape.rounded()


def _rotation(body: Json, painting: Json) -> int:
    written = [str(each.get("rotation", "")) for each in objects(body, "selector")]
    if style := string(body, "styleClass", "style"):
        css = " ".join(string(each, "value", "chars") for each in objects(painting, "stylesheet"))
        written += re.findall(rf"\.{re.escape(style)}\s*\{{[^}}]*rotate\((-?\d+)deg", css)
    return next((int(each) % 360 for each in written if re.fullmatch(r"-?\d{1,3}", each)), 0)


def _description(node: Node, thing: Json) -> Iterator[Triple]:
    for each in literals([thing.get("description"), thing.get("summary")]):
        yield node, dcterms.description, each
    yield from ((node, tk.behavior, literal(x)) for x in names(thing, "viewingHint", "behavior"))
    pages = {foaf.page: ("related", "homepage"), foaf.thumbnail: ("thumbnail",)}
    for predicate, keys in pages.items():
        yield from (
            (node, predicate, url) for x in objects(thing, *keys) if (url := as_iri(id_of(x)))
        )
    yield from field_triples(node, thing)
    yield from _credit(node, thing)


def _credit(node: Node, thing: Json) -> Iterator[Triple]:
    """Where the proper keys are blank, some libraries give these among the metadata."""

    def fields(label: re.Pattern[str], *, whole: bool) -> list[object]:
        test = label.fullmatch if whole else label.search
        entries = objects(thing, "metadata")
        return [x.get("value") for x in entries if any(test(t) for t, _ in values(x.get("label")))]

    required = [each.get("value") for each in objects(thing, "requiredStatement")]
    credits = literals([thing.get("attribution"), *required])
    credits = credits or literals([each.get("label") for each in objects(thing, "provider")])
    for each in credits or literals(fields(_HOLDER, whole=True)):
        yield node, tk.attribution, each
    stated = list(filter(None, map(id_of, objects(thing, "license", "rights"))))
    for text, language in values(stated or fields(_RIGHTS, whole=False)):
        addresses = addresses_in(text)
        yield from ((node, dcterms.license, url) for url in map(as_iri, addresses) if url)
        for each in literals({"@value": text, "@language": language}):
            if value_of(each) not in addresses:
                yield node, dcterms.rights, each


def field_triples(node: Node, thing: Json) -> Iterator[Triple]:
    for order, entry in enumerate(objects(thing, "metadata"), 1):
        # The National Diet Library joins several values with two bars.
        if found := literals(entry.get("value"), separator="||"):
            field = child(node, "field", str(order))
            yield node, tk.field, field
            yield field, rdf.type, tk.Field
            yield field, tk.order, integer(order)
            for label in literals(entry.get("label")) or [literal(f"[{order}]")]:
                yield field, rdfs.label, label
            yield from ((field, tk.fieldValue, each) for each in found)
