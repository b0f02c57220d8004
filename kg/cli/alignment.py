"""`tenseki align` and `lines`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kg.cli.common import (
    dry_run_option,
    json_option,
    open_workspace,
    show,
    show_change,
    show_json,
    show_table,
    site_option,
    tell,
)

if TYPE_CHECKING:
    from kg.alignment.proposals import Alignment
    from kg.storage.revision import Snapshot

_siglum_option = click.option("--siglum", metavar="SIGLUM", help="The copy that the pages show.")


@click.command()
@click.argument(
    "paths", metavar="BOXES...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.argument("text")
@click.option("--manifest", metavar="NAME", help="Whose pages the files name by file or number.")
@click.option("--canvas", metavar="PAGE", help="The one page that all the boxes are on.")
@_siglum_option
@click.option("--no-variants", is_flag=True, help="Propose places only, as for poor OCR.")
@dry_run_option
@json_option
@site_option
def align(
    paths: tuple[Path, ...],
    text: str,
    siglum: str | None,
    no_variants: bool,
    dry_run: bool,
    as_json: bool,
    **pages: str | None,
) -> None:
    """Propose links and variants from boxes with recognised text.

    BOXES are tables, IIIF annotations or the output of OCR (PAGE, ALTO, hOCR, NDL's), or folders
    of them. TEXT is the edition: a source, a canon number, a Taishō reference, SOURCE#ID or a URI.
    """
    from kg.alignment import proposals

    site = open_workspace()
    revision, limits = site.revision(), site.settings.limits.for_input
    found = proposals.align(revision, paths, text, variants=not no_variants, limits=limits, **pages)
    for warning in found.warnings:
        tell(f"Warning: {warning}")
    if as_json:
        show_json(*_alignment_json(site.revision(), found))
    else:
        kinds = Counter(each.kind for each in found.findings).most_common()
        show_table(("KIND", "LINKS"), ((kind, f"{n:,}") for kind, n in kinds), right=[1])
    tell(f"Placed {len(found.boxes) - len(found.unplaced):,} of {len(found.boxes):,} boxes.")
    if not found.findings:
        tell(f"No passage of {text} is like these boxes. Check that it is the same work.")
    elif not dry_run:
        tell(f"Storing {len(found.findings):,} proposed links.")
        show_change(proposals.propose(site, found, siglum), aside=as_json)


def _alignment_json(snapshot: "Snapshot", found: "Alignment") -> list[dict[str, Any]]:
    """The links, and then the boxes that were left, which have no kind or range."""
    from kg.deep_links.serialisation import range_json
    from ontology.nodes import value_of

    links = (
        (x.page, x.shapes, x.kind, x.reads, range_json(snapshot, x.at)) for x in found.findings
    )
    left = ((box.page, (box.shape,), None, box.text, None) for box in found.unplaced)
    return [
        {
            "canvas": value_of(found.canvases[page].node),
            "xywh": [each.rounded().xywh for each in shapes],
            "kind": kind,
            "transcription": reads,
            "range": at,
        }
        for page, shapes, kind, reads, at in (*links, *left)
    ]


@click.command()
@click.argument("page")
@click.argument("text", required=False)
@click.option(
    "--count", type=click.IntRange(1), metavar="N", help="With no TEXT: how many lines there are."
)
@click.option(
    "--image", type=click.Path(path_type=Path), metavar="FILE", help="A copy of a library's image."
)
@_siglum_option
@dry_run_option
@json_option
@site_option
def lines(
    page: str,
    text: str | None,
    count: int | None,
    image: Path | None,
    siglum: str | None,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Find the vertical lines on a page, and propose their links.

    PAGE is a canvas, MANIFEST#PAGE, or a manifest with a canvas for each page of TEXT. TEXT names
    the lines that it shows. With --count instead, PAGE is an image file, and needs no site.
    """
    from kg.alignment.lines import columns_in_file, find_lines, propose_lines
    from kg.alignment.text_columns import from_the_right
    from kg.deep_links.serialisation import range_json
    from loaders.contract import InputLimits
    from ontology.nodes import value_of

    if count and not text:
        boxes, _ = columns_in_file(Path(page), count, InputLimits.scan_megapixels)
        for box in from_the_right(boxes):
            if as_json:
                show_json({"xywh": box.xywh})
            else:
                show(box.xywh)
        return
    if count or not text:
        raise click.UsageError("Give either TEXT, whose lines are counted, or --count.")
    site = open_workspace()
    pages = find_lines(site, page, text, image)
    for each in (x for x in pages if not x.pairs):
        found = f"{len(each.boxes)} of {len(each.lines)} lines"
        tell(f"Warning: {value_of(each.canvas.node)} is left out, as only {found} were found")
    rows: list[dict[str, Any]] = [
        {
            "canvas": value_of(x.canvas.node),
            "xywh": box.xywh,
            "range": range_json(site.revision(), at),
        }
        for x in pages
        for at, box in x.pairs
    ]
    if as_json:
        show_json(*rows)
    else:
        cells = ((x["range"]["citation"], x["xywh"], x["range"]["words"]) for x in rows)
        show_table(("LINE", "REGION", "WORDS"), cells)
    if not dry_run:
        show_change(propose_lines(site, pages, siglum), aside=as_json)
