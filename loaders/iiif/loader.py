"""Tells IIIF and Web Annotation JSON from other JSON, and which kind of document it is."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from loaders.contract import Document, Loader, Report, Statements
from loaders.errors import InputError
from loaders.iiif.annotations import AnnotationReader
from loaders.iiif.documents import Json, objects, type_of
from loaders.iiif.manifests import ManifestReader, read_service
from loaders.iiif.shapes import Size
from loaders.iiif.statements import service_triples
from loaders.json import read_json
from loaders.text_files import peek
from ontology.nodes import Triple

_TRIPLES_PER_GROUP = 1000
_CONTEXT = re.compile(
    r'"@context"\s*:\s*(?:\[[^\]]{0,2000}?)?"https?://(?:www\.)?'
    r"(?:iiif\.io/api/(?:presentation|image)/|w3\.org/ns/anno\.jsonld|shared-canvas\.org/"
    r"|library\.stanford\.edu/iiif/|codh\.rois\.ac\.jp/iiif/curation/)"
)
_OTHER_JSON_LD = re.compile(r'"@graph"\s*:|"@context"\s*:\s*\[?\s*(?:\{|"https?://schema\.org)')
_TYPE = re.compile(
    r'"@?type"\s*:\s*\[?\s*"(?:sc:(?:Manifest|Collection|Canvas|AnnotationList)|oa:Annotation'
    r'|cr:Curation|Annotation(?:Page|Collection)?|Canvas)"'
)
_PAGES = ("AnnotationList", "AnnotationPage", "AnnotationCollection", "Layer")


def _recognises(path: Path, head: bytes) -> bool:
    text = peek(head).replace("\\/", "/")
    if not text.lstrip().startswith(("{", "[")):
        return False
    return bool(_CONTEXT.search(text) or (_TYPE.search(text) and not _OTHER_JSON_LD.search(text)))


def _read(document: Document, report: Report) -> Iterator[Statements]:
    top = objects({"top": read_json(document.path, document.limits)}, "top")
    manifests = ManifestReader(document, report)
    annotations = AnnotationReader(document, report, manifests.canvases)
    # Some annotation servers export a bare array.
    whole = top[0] if len(top) == 1 else {"type": "AnnotationPage", "items": top}
    triples = _triples(document, whole, manifests, annotations)
    while group := list(islice(triples, _TRIPLES_PER_GROUP)):
        yield Statements(None, group)


def _triples(
    document: Document, top: Json, manifests: ManifestReader, annotations: AnnotationReader
) -> Iterator[Triple]:
    kind = type_of(top)
    if kind == "Manifest":
        yield from manifests.manifest(top)
    elif kind == "Collection":
        yield from manifests.collection(top)
    elif kind == "Curation":
        yield from annotations.curation(top)
    elif kind in _PAGES:
        yield from annotations.page(top)
    elif objects(top, "target", "on"):
        yield from annotations.annotation(top)
    elif service := read_service(top):
        yield from service_triples(service, Size.of(top.get("width"), top.get("height")))
    else:
        cause = f"this is no IIIF document that can be loaded: its type is {kind or 'not given'}"
        remedy = "Load a manifest, a collection, annotations, a curation or an info.json."
        raise InputError(document.path, None, cause, remedy)
    for manifest in manifests.manifests:
        yield from annotations.within(manifest)


IIIF_LOADER = Loader("iiif", _recognises, _read, suffixes=(".json",))
