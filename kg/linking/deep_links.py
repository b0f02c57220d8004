"""Derives where each deep link lies now, and which canvases each attachment covers."""

import re
from collections.abc import Iterable, Iterator

from kg.deep_links.attachments import attached
from kg.deep_links.canvases import namesakes
from kg.deep_links.targets import (
    Unplaced,
    given_characters,
    links_made_on,
    place_characters,
    regions_of,
    words_at,
)
from kg.linking.rule import Rule
from kg.storage.properties import properties
from kg.storage.revision import Snapshot
from kg.texts import NAMING_TEXTS, dependents
from loaders.iiif.documents import as_iri
from loaders.iiif.links import text_source_key
from loaders.iiif.statements import Region, region_properties
from ontology.minting import TextRange
from ontology.namespaces import oa, rdf, rdfs, tk
from ontology.nodes import Node, Triple, integer, literal, value_of

_OF_A_LINK = frozenset(
    (oa.hasBody, oa.hasTarget, oa.prefix, oa.suffix, tk.textReference, tk.givenOffsets, tk.drawnAt)
)
_OF_A_MOVE = frozenset((tk.movedTo, tk.transform, tk.sizeBefore, tk.sizeAfter))
_OF_A_CANVAS = frozenset((tk.canvasKey, tk.hasCanvas, tk.width, tk.height, tk.image))
_OF_A_REGION = frozenset((tk.onCanvas, tk.polygon))
_WATCHED = _OF_A_LINK | _OF_A_MOVE | _OF_A_CANVAS | _OF_A_REGION | NAMING_TEXTS
_WATCHED |= {tk.moves, tk.movesTarget, tk.pinnedFor, tk.version}
_WATCHED |= {tk.content, tk.linkKind, rdf.type}
_OF_AN_ATTACHMENT = frozenset((tk.namesManifest, tk.firstCanvas, tk.lastCanvas))
_OF_A_MANIFEST = frozenset((tk.holds, tk.hasCanvas, rdfs.label))
_PART_OF_MANIFEST = re.compile(r"/(?:slot|contents)/[0-9a-f]+>$")


def _notices(triple: Triple) -> bool:
    subject, predicate, value = triple
    if predicate == rdf.type:
        return value == tk.DeepLink
    if predicate == tk.content:
        return "/id/link/" in subject
    # A rectangle is read from its IRI, so what is said of it changes nothing.
    return "#xywh=" not in subject


def _affected(snapshot: Snapshot, triple: Triple) -> Iterable[Node]:
    subject, predicate, value = triple
    graph = snapshot.asserted
    if predicate in _OF_A_CANVAS:
        return [
            link
            for each in _canvases_affected(snapshot, triple)
            for link in links_made_on(snapshot, each)
        ]
    if predicate in _OF_A_REGION:
        return graph.subjects(oa.hasTarget, subject)
    if predicate in _OF_A_MOVE:
        return graph.objects(subject, tk.moves)
    if predicate == tk.movesTarget:
        return graph.subjects(oa.hasTarget, value)
    if predicate == tk.moves:
        return [value]
    if predicate == tk.pinnedFor:
        return filter(None, [as_iri(snapshot.base + value_of(value).partition(" ")[0])])
    if predicate in (tk.version, tk.outline, tk.textKey):
        by_uri = graph.subjects(tk.needsText, literal(text_source_key(subject)))
        return (
            snapshot.stated.subjects(tk.linkedText, subject) + by_uri + dependents(snapshot, triple)
        )
    return [subject] if predicate != tk.needsText else []


def _canvases_affected(snapshot: Snapshot, triple: Triple) -> set[Node]:
    subject, predicate, value = triple
    graph = snapshot.asserted
    # A size may be a canvas's, its image's, or its image's service's.
    images = [subject, *graph.subjects(tk.imageService, subject)]
    canvases = [value if predicate == tk.hasCanvas else subject]
    canvases += [canvas for each in images for canvas in graph.subjects(tk.image, each)]
    canvases += graph.subjects(tk.canvasKey, value) if predicate == tk.canvasKey else []
    return {each for canvas in canvases for each in namesakes(snapshot, canvas)}


def _place(snapshot: Snapshot, link: Node) -> Iterator[tuple[Node, Node]]:
    if not snapshot.asserted.has(link, rdf.type, tk.DeepLink):
        return
    said = properties(snapshot.asserted, link)
    given = given_characters(snapshot, said)
    characters = [place_characters(snapshot, link, given)] if given else []
    for each in (*characters, *regions_of(snapshot, link, said)):
        if isinstance(each, Unplaced):
            yield tk.unplaced, literal(each)
        elif isinstance(each, TextRange):
            yield tk.range, each.node
            yield tk.start, integer(each.start)
            yield tk.end, integer(each.end)
            if tk.linkedText not in said:
                yield tk.linkedText, each.text
            # A query could cut them from the base text, but would read all of it for each link.
            if any(kind != tk.alignment for kind in said.get(tk.linkKind, ())):
                yield tk.linkedWords, literal(words_at(snapshot, each))
        else:
            yield tk.region, each.node(snapshot.minter)


def _regions_affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    """Only one that is, or should be, derived: nearly all links lie where they were made."""
    link, _, region = triple
    store, derived = snapshot.store, snapshot.derived_graph
    if snapshot.asserted.has(link, oa.hasTarget, region):
        return []
    is_used = next(store.quads(link, tk.region, region, derived), None)
    return [region] if is_used or next(store.quads(region, graph=derived), None) else []


def _describe_region(snapshot: Snapshot, node: Node) -> Iterable[tuple[Node, Node]]:
    """A region to which a link has moved, and which no source need describe."""
    if "#xywh=" not in node and "/id/region/" not in node:
        return ()
    for link in snapshot.stated.subjects(tk.region, node):
        if not snapshot.asserted.has(link, oa.hasTarget, node):
            for each in regions_of(snapshot, link):
                if isinstance(each, Region) and each.node(snapshot.minter) == node:
                    return region_properties(each)
    return ()


def _bears_on_attachments(triple: Triple) -> bool:
    subject, predicate, _ = triple
    return (
        predicate not in _OF_A_MANIFEST or "/id/manifest/" in subject or "/id/manifests/" in subject
    )


def _attachments_affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    subject, predicate, value = triple
    graph = snapshot.asserted
    if predicate in _OF_AN_ATTACHMENT:
        return [subject]
    if not graph.has(None, tk.namesManifest):
        return []
    manifest = Node(_PART_OF_MANIFEST.sub(">", subject))
    keys = [literal(value_of(manifest).removeprefix(snapshot.base))]
    keys += [value] if predicate == tk.manifestKey else graph.objects(manifest, tk.manifestKey)
    return [each for key in keys for each in graph.subjects(tk.namesManifest, key)]


def _attach(snapshot: Snapshot, attachment: Node) -> Iterator[tuple[Node, Node]]:
    if snapshot.asserted.has(attachment, tk.namesManifest):
        for manifest, canvases in attached(snapshot, attachment):
            yield tk.attaches, manifest
            yield from ((tk.hasCanvas, each) for each in canvases)


RULES = (
    Rule(_WATCHED, _affected, _place, _notices),
    Rule((tk.region, oa.hasTarget), _regions_affected, _describe_region),
    Rule(
        {tk.manifestKey, *_OF_A_MANIFEST, *_OF_AN_ATTACHMENT},
        _attachments_affected,
        _attach,
        _bears_on_attachments,
    ),
)
