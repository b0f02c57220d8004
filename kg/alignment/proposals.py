"""Aligns files of boxes with an edition, and proposes the links that follow."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from kg.accounts import program
from kg.alignment.boxes import Box, Page, read_boxes
from kg.alignment.collation import AlignedSpan, collate, in_reading_order
from kg.alignment.letters import Edition
from kg.alignment.pages import canvas_for, canvas_named, sequence_named
from kg.curation.deep_links import propose_links
from kg.deep_links.queries import ranges_named
from kg.errors import InputError
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.workspace import Workspace
from loaders.contract import InputLimits
from loaders.errors import InputWarning
from loaders.iiif.canvases import Canvas
from loaders.iiif.documents import as_iri
from loaders.iiif.links import Characters, Kind, Link
from loaders.iiif.shapes import Shape
from loaders.iiif.statements import Region
from loaders.scans.loader import natural_order
from ontology.namespaces import tk
from ontology.nodes import value_of

PROGRAM = program("align")

_DIFFERENCES = (Kind.VARIANT, Kind.ADDITION, Kind.DELETION, Kind.VARIANT_GLYPH)


@dataclass(frozen=True)
class Alignment:
    #: In reading order.
    boxes: Sequence[Box]
    findings: Sequence[AlignedSpan]
    edition: Edition
    canvases: dict[Page, Canvas]
    warnings: Sequence[InputWarning]

    @property
    def unplaced(self) -> list[Box]:
        placed = {number for each in self.findings for number in each.boxes}
        return [box for number, box in enumerate(self.boxes) if number not in placed]


def align(
    snapshot: Snapshot,
    paths: Sequence[Path],
    text: str,
    *,
    manifest: str | None = None,
    canvas: str | None = None,
    variants: bool = True,
    limits: InputLimits = InputLimits(),  # noqa: B008
) -> Alignment:
    """`manifest` or `canvas` say where the boxes are, if the files do not."""
    ranges = sorted(ranges_named(snapshot, text), key=lambda x: natural_order(value_of(x.text)))
    edition = Edition(snapshot, ranges)
    boxes, warnings = read_boxes(paths, limits)
    canvases = _canvases(snapshot, list(dict.fromkeys(x.page for x in boxes)), manifest, canvas)
    for box in boxes:
        _require_on_page(box, canvases[box.page])
    boxes = in_reading_order(boxes, edition)
    findings = collate(boxes, edition)
    return Alignment(boxes, findings if variants else _plain(findings), edition, canvases, warnings)


def propose(site: Workspace, alignment: Alignment, siglum: str | None) -> Change | None:
    """Store the findings as proposed links, in place of those of an earlier run."""
    links = [
        Link(
            [Region(alignment.canvases[each.page].node, shape.rounded()) for shape in each.shapes],
            Characters(each.at.node),
            each.kind,
            each.reads,
            siglum,
            drawn_at=each.page.size,
        )
        for each in alignment.findings
    ]
    graph, pages = site.revision().asserted, {each.page for each in alignment.findings}
    unknown = {
        canvas
        for page, canvas in alignment.canvases.items()
        if page in pages
        and (page.size or page.image)
        and not graph.has(None, tk.hasCanvas, canvas.node)
    }
    named = {each.manifest for each in pages}
    manifest = as_iri(named.pop()) if len(named) == 1 else None
    summary = f"align {alignment.boxes[0].page.file.name}"
    return propose_links(site, PROGRAM, links, summary, canvases=unknown, manifest=manifest)


def _canvases(
    snapshot: Snapshot, pages: list[Page], manifest: str | None, canvas: str | None
) -> dict[Page, Canvas]:
    if not canvas:
        sequence = sequence_named(snapshot, manifest) if manifest else None
        return {page: canvas_for(snapshot, page, sequence) for page in pages}
    if len(pages) > 1:
        cause = f"the boxes are on {len(pages):,} pages, and --canvas names one"
        raise InputError(pages[1].file, None, cause, "Use --manifest instead.")
    return {pages[0]: canvas_named(snapshot, canvas)}


def _require_on_page(box: Box, canvas: Canvas) -> None:
    """A box that is off its page shows that all were measured on another image."""
    size, shape = box.page.size or canvas.size, box.shape
    if size and not shape.percent and not shape.rounded().overlaps(Shape(0, 0, *size)):
        cause = f"the box of {box.text[:20]} at {shape.xywh} lies outside its page, which is {size}"
        remedy = "State the size of the image on which the boxes were measured."
        raise InputError(box.page.file, None, cause, remedy)


def _plain(findings: list[AlignedSpan]) -> list[AlignedSpan]:
    """Only where things stand, for text that is recognised too poorly to tell what they are."""
    return [
        each._replace(kind=Kind.ALIGNMENT if each.kind in _DIFFERENCES else each.kind, reads=None)
        for each in findings
        if each.boxes and each.at.start < each.at.end
    ]
