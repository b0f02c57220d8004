"""Annotations, singly or in lists, pages and curations. Those on a canvas become deep links."""

import json
import re
from collections.abc import Container, Iterator
from dataclasses import replace

from loaders.contract import Document, Report
from loaders.iiif.bodies import bodies_of, characters_of, read_comment, read_link
from loaders.iiif.canvases import Canvas
from loaders.iiif.documents import (
    Json,
    as_iri,
    id_of,
    literals,
    names,
    objects,
    plain_text,
    string,
    type_of,
)
from loaders.iiif.links import (
    Characters,
    Kind,
    Link,
    LinkWriter,
    comment_triples,
    motivation,
    read_status,
    shortened,
)
from loaders.iiif.manifests import field_triples, painted_bodies
from loaders.iiif.selectors import source_of, target_shapes
from loaders.iiif.statements import Region
from ontology.minting import child, digest
from ontology.namespaces import dcterms, oa, rdf, rdfs, tk
from ontology.nodes import Node, Triple, integer, literal, value_of

_LOOKS_LIKE_A_CANVAS = re.compile(r"(?i)canvas|iiif")
_LOOKS_LIKE_AN_IMAGE = re.compile(r"(?i)\.(jpe?g|png|tiff?|gif|webp|jp2)$|/manifest(\.json)?$")
_CLASSES = frozenset(
    "Choice CssSelector DataPositionSelector FragmentSelector RangeSelector SpecificResource "  # noqa: SIM905
    "SvgSelector TextPositionSelector TextQuoteSelector XPathSelector".split()
)
_PARTS = {
    oa.hasSource: ("source", "full"),
    oa.hasSelector: ("selector",),
    oa.refinedBy: ("refinedBy",),
    oa.hasStartSelector: ("startSelector",),
    oa.hasEndSelector: ("endSelector",),
    dcterms.hasPart: ("default", "item", "items"),
}
_VALUES = {
    "value": rdf.value,
    "region": rdf.value,
    "exact": oa.exact,
    "prefix": oa.prefix,
    "suffix": oa.suffix,
    "start": oa.start,
    "end": oa.end,
    "conformsTo": dcterms.conformsTo,
}


def canvas_regions(target: Json) -> list[Region]:
    """The regions that a target marks. Raises `ValueError`."""
    address = id_of(source_of(target))
    if not (canvas := as_iri(re.sub(r"#(xywh|t)=.*", "", address))):
        raise ValueError(f"the target {address!r} is no absolute URI")
    return [Region(canvas, shape.rounded()) for shape in target_shapes(target)]


def holders_of(annotation: Json) -> list[str]:
    holders = (annotation, *bodies_of(annotation))
    agents = (
        objects(x, "creator", "annotatedBy", "oa:annotatedBy", "dcterms:creator") for x in holders
    )
    written = (
        string(x, "name", "nickname", "label") or id_of(x) for x in next(filter(None, agents), [])
    )
    return list(filter(None, written))


class AnnotationReader:
    """States the annotations of one file."""

    def __init__(self, document: Document, report: Report, canvases: Container[Node] = ()) -> None:
        self._minter, self._report, self._canvases = document.minter, report, canvases
        self._images: set[str] = set()
        self._writer = LinkWriter(document.minter, document.name)

    def page(self, page: Json) -> Iterator[Triple]:
        """A list, a page, or a collection or layer of those. Other pages are not fetched."""
        for each in objects(page, "resources", "items"):
            if objects(each, "target", "on"):
                yield from self.annotation(each)
            else:
                self._report.warn(None, "an annotation has no target, and is left out", id_of(each))
        for other in objects(page, "first", "next", "otherContent"):
            if objects(other, "resources", "items"):
                yield from self.page(other)
            else:
                self._report.warn(
                    None, "a page is held elsewhere, and is not fetched", id_of(other)
                )

    def within(self, manifest: Json) -> Iterator[Triple]:
        """The annotations that a manifest holds itself, beside those that paint its images."""
        sequence = next(iter(objects(manifest, "sequences")), {})
        canvases = objects(sequence, "canvases") or objects(manifest, "items")
        paintings = [x for c in canvases for p in objects(c, "items") for x in objects(p, "items")]
        images = [each for painting in paintings for each in painted_bodies(painting)]
        self._images.update(id_of(x) for each in images for x in (each, *objects(each, "service")))
        for holder in (manifest, *canvases, *images):
            for page in objects(holder, "annotations", "otherContent"):
                address = as_iri(id_of(page))
                if objects(page, "resources", "items"):
                    yield from self.page(page)
                elif address and (node := as_iri(id_of(holder))) and node in self._canvases:
                    yield node, rdfs.seeAlso, address

    def annotation(self, annotation: Json) -> Iterator[Triple]:
        own = id_of(annotation)
        has_own_key = bool(own) and not own.startswith("_:")
        node = self._writer.node(
            digest(own if has_own_key else json.dumps(annotation, sort_keys=True))
        )
        if address := as_iri(own):
            yield node, tk.publishedAt, address
        created = next(filter(None, map(_created, (annotation, *bodies_of(annotation)))), "")
        try:
            link, status = self._link(annotation), read_status(string(annotation, "status"))
        except ValueError as error:
            message = "an annotation cannot be read as a link, and is kept as a plain one"
            self._report.warn(None, message, f"{own}: {error}".lstrip(": "))
            link = None
        if not link:
            yield from _plain(node, annotation)
            yield from self._writer.provenance(
                node, holders_of(annotation), created, dcterms.creator
            )
            return
        yield from self._writer.link(
            node, link, holders=holders_of(annotation), created=created, status=status
        )
        for target in objects(annotation, "target", "on"):
            if self._is_canvas(target, annotation):
                canvas = Canvas(canvas_regions(target)[0].canvas)
                yield from self._writer.canvas(canvas, _manifest_of(target))
            elif not characters_of(target, self._minter):
                yield from _resource(node, oa.hasTarget, target)

    def _link(self, annotation: Json) -> Link | None:
        targets = [x for x in objects(annotation, "target", "on") if self._is_canvas(x, annotation)]
        regions = [region for each in targets for region in canvas_regions(each)]
        return read_link(annotation, regions, self._minter) if regions else None

    def _is_canvas(self, target: Json, annotation: Json) -> bool:
        """Most files do not say, so the target's address and company must."""
        source = source_of(target)
        address = id_of(source).partition("#")[0]
        if characters_of(target, self._minter):
            return False
        if type_of(source) not in ("", "SpecificResource"):
            return type_of(source) == "Canvas"
        if as_iri(address) in self._canvases or _manifest_of(target):
            return True
        if address in self._images or "ImageApiSelector" in map(
            type_of, objects(target, "selector")
        ):
            return False
        if _LOOKS_LIKE_AN_IMAGE.search(address) and "canvas" not in address.lower():
            return False
        return (
            "on" in annotation
            or bool(_LOOKS_LIKE_A_CANVAS.search(address))
            or not {"supplementing", "painting"}.isdisjoint(names(annotation, "motivation"))
            or any(characters_of(body, self._minter) for body in bodies_of(annotation))
        )

    def curation(self, curation: Json) -> Iterator[Triple]:
        """Each member is a region, although it is typed as a canvas."""
        for selection in objects(curation, "selections"):
            for member in objects(selection, "members", "canvases"):
                try:
                    link = self._member(member)
                except ValueError as error:
                    self._report.warn(None, "a member cannot be read, and is left out", str(error))
                    continue
                node = self._writer.node(digest(id_of(member)))
                yield from self._writer.canvas(
                    Canvas(link.regions[0].canvas), _manifest_of(selection)
                )
                yield from self._writer.link(node, link)
                yield from field_triples(node, member)
                yield from (
                    (node, dcterms.description, x) for x in literals(member.get("description"))
                )

    def _member(self, member: Json) -> Link:
        fields = {
            value_of(label).casefold(): value_of(value)
            for entry in objects(member, "metadata")
            for label in literals(entry.get("label"))
            for value in literals(entry.get("value"))[:1]
        }
        link = Link(
            canvas_regions(member),
            kind=Kind.named(fields.get("kind", "")),
            transcription=fields.get("transcription") or fields.get("翻刻"),
            siglum=fields.get("siglum"),
            label=next(map(value_of, literals(member.get("label"))), None),
        )
        if not (written := fields.get("reference")):
            return link
        characters = Characters.named(written, self._minter)._replace(words=fields.get("quote"))
        return replace(link, characters=characters)


def _created(thing: Json) -> str:
    keys = ("created", "dcterms:created", "http://purl.org/dc/terms/created")
    return string(thing, *keys, "annotatedAt", "oa:annotatedAt")


def _manifest_of(target: Json) -> Node | None:
    wholes = objects(target, "within", "partOf") + objects(source_of(target), "within", "partOf")
    return next((as_iri(id_of(x)) for x in wholes if type_of(x) in ("Manifest", "")), None)


def _plain(node: Node, annotation: Json) -> Iterator[Triple]:
    comments = filter(None, map(read_comment, bodies_of(annotation)))
    label = next((plain_text(each.text) for each in comments), "") or id_of(annotation)
    yield node, rdf.type, oa.Annotation
    yield node, rdfs.label, literal(shortened(label or "annotation"))
    for each in filter(None, map(motivation, names(annotation, "motivation"))):
        yield node, oa.motivatedBy, each
    for body in bodies_of(annotation):
        yield from _resource(node, oa.hasBody, body)
    for target in objects(annotation, "target", "on"):
        yield from _resource(node, oa.hasTarget, target)


def _resource(owner: Node, predicate: Node, resource: Json) -> Iterator[Triple]:
    """A body, target or selector. One that is only an address stays that address."""
    parts = [(p, each) for p, keys in _PARTS.items() for each in objects(resource, *keys)]
    given = [(p, resource[key]) for key, p in _VALUES.items() if resource.get(key) is not None]
    comment = read_comment(resource) if predicate != oa.hasSelector else None
    if not (parts or given or comment) and (address := as_iri(id_of(resource))):
        yield owner, predicate, address
        return
    node = child(owner, digest(predicate, json.dumps(resource, sort_keys=True), length=8))
    yield owner, predicate, node
    kind = type_of(resource) or ("SpecificResource" if parts else "")
    if comment and kind not in _CLASSES:
        yield from comment_triples(node, comment)
        return
    if kind in _CLASSES:
        yield node, rdf.type, oa[kind]
    elif not parts and not given:
        # Such as GeoJSON, which is kept as it was written.
        yield node, rdf.value, literal(json.dumps(resource, ensure_ascii=False))
    for p, value in given:
        yield node, p, integer(value) if type(value) is int else literal(str(value))
    for p, part in parts:
        yield from _resource(node, p, part)
