"""Which canvas a file of boxes means, and the order in which its boxes are read."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import PureWindowsPath

from kg.alignment.boxes import Box, Page
from kg.deep_links.canvases import canvas_of, find_canvas, manifests_named, sequence_of
from kg.errors import InputError, NotFoundError
from kg.storage.revision import Snapshot
from loaders.iiif.canvases import Canvas, Image, address_key, service_at
from loaders.iiif.documents import as_iri
from loaders.iiif.image_names import stem_of
from loaders.iiif.shapes import Shape
from loaders.ocr.folders import own_stem
from ontology.namespaces import tk
from ontology.nodes import Node, literal

#: A manifest's canvases, each with its labels.
Sequenced = list[tuple[Node, list[str]]]


def sequence_named(snapshot: Snapshot, name: str) -> Sequenced:
    if len(found := manifests_named(snapshot, name)) != 1:
        raise NotFoundError(
            f"{len(found) or 'No'} manifests are named {name!r}. "
            "Give the name of a source that `tenseki manifests` lists."
        )
    return sequence_of(snapshot, found[0])


def canvas_named(snapshot: Snapshot, name: str) -> Canvas:
    """By its address or its image's; or as `MANIFEST#PAGE`, the page's label or position."""
    manifest, _, page = name.rpartition("#")
    if not manifest or not manifests_named(snapshot, manifest):
        return find_canvas(snapshot, name)
    if not (node := _in_sequence(sequence_named(snapshot, manifest), page)):
        raise NotFoundError(f"{manifest} has no page {page!r}. Give a label or a position.")
    return canvas_of(snapshot, node)


def canvas_for(snapshot: Snapshot, page: Page, sequence: Sequenced | None) -> Canvas:
    """The site's canvas; or else, if the file gives its address, one as the file describes it."""
    if node := as_iri(page.canvas) if "://" in page.canvas else None:
        known = canvas_of(snapshot, node)
        if snapshot.asserted.has(None, tk.hasCanvas, known.node) or not (page.size or page.image):
            return known
        images = (Image(service=service_at(page.image), size=page.size),)
        return Canvas(
            node, page.size or known.size, images if "://" in page.image else known.images
        )
    file = PureWindowsPath(unicodedata.normalize("NFC", page.canvas or page.image))
    if found := _showing(snapshot, page, file.name, sequence):
        return canvas_of(snapshot, found)
    # A file that holds one page is often named after it.
    names = [file.name, file.stem] if file.name else [own_stem(page.file), page.name]
    labelled = (_in_sequence(sequence or [], each) for each in names[:: -1 if page.name else 1])
    if found := next(filter(None, labelled), None):
        return canvas_of(snapshot, found)
    remedy = "Name its canvas with --canvas." if sequence else "Add --manifest, or --canvas."
    name = file.name or page.name or page.file.stem
    raise InputError(page.file, None, f"no one canvas is known as the page {name!r}", remedy)


def _showing(snapshot: Snapshot, page: Page, file: str, sequence: Sequenced | None) -> Node | None:
    graph, within = snapshot.asserted, {node for node, _ in sequence or ()}
    if "://" in page.image:
        keys = [address_key(service_at(page.image).url, snapshot.base)]
    else:
        keys = [f"file:{file}", f"file:{stem_of(file) or own_stem(page.file)}"]
    for key in keys:
        found = {
            each
            for each in graph.subjects(tk.canvasKey, literal(key))
            if (each in within if sequence else graph.has(None, tk.hasCanvas, each))
        }
        if len(found) == 1:
            return found.pop()
    return None


def _in_sequence(sequence: Sequenced, name: str) -> Node | None:
    if labelled := [node for node, labels in sequence if name in labels]:
        return labelled[0] if len(labelled) == 1 else None
    is_position = re.fullmatch("[0-9]{1,9}", name) and 1 <= int(name) <= len(sequence)
    return sequence[int(name) - 1][0] if is_position else None


def reading_orders(boxes: Sequence[Box]) -> Iterator[list[Box]]:
    """Those in which a page may be meant: as numbered, as listed, in columns, and in rows."""
    if all(each.order for each in boxes):
        yield sorted(boxes, key=lambda each: each.order)
    yield list(boxes)
    yield _in_runs(boxes, lambda x: Shape(-x.right, x.y, x.width, x.height))
    yield _in_runs(boxes, lambda x: Shape(x.y, x.x, x.height, x.width))


def _in_runs(boxes: Sequence[Box], turn: Callable[[Shape], Shape]) -> list[Box]:
    """`turn` makes lines run downwards and follow each other rightwards."""
    lines: list[list[tuple[Shape, Box]]] = []
    for shape, box in sorted(((turn(x.shape), x) for x in boxes), key=lambda each: each[0].y):
        # Each is compared with the last of a line, so that a line may lean.
        line = max(lines, key=lambda each: _shared(each[-1][0], shape), default=[])
        if line and _shared(line[-1][0], shape) > min(line[-1][0].width, shape.width) / 2:
            line.append((shape, box))
        else:
            lines.append([(shape, box)])
    lines.sort(key=lambda line: line[0][0].x + line[0][0].width / 2)
    return [box for line in lines for _, box in line]


def _shared(one: Shape, other: Shape) -> float:
    return min(one.right, other.right) - max(one.x, other.x)
