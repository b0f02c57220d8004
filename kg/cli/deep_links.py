"""`tenseki deep-links`, `images`, `manifests`, `variants` and `remap`."""

from typing import TYPE_CHECKING, Any

import click

from kg.cli.common import (
    Between,
    dry_run_option,
    json_option,
    open_workspace,
    release_option,
    repeatable_option,
    selection_options,
    show,
    show_change,
    show_json,
    show_table,
    site_option,
    tell,
)

if TYPE_CHECKING:
    from kg.curation.remap import Step
    from kg.judgements.filter import JudgementFilter

_WORDS_SHOWN = 20


def _selection(options: dict[str, Any]) -> "JudgementFilter":
    from kg.judgements.filter import JudgementFilter

    return JudgementFilter.of(*(options.pop(name) for name in ("by", "group", "status")))


@click.command()
@click.argument("text", required=False)
@click.option("--quote", metavar="WORDS", help="Only these words of TEXT.")
@click.option("--canvas", metavar="IRI", help="Only links on this canvas.")
@click.option("--region", metavar="X,Y,W,H", help="Only those that overlap this part of it.")
@click.option("--point", metavar="X,Y", help="The nearest to this point first.")
@click.option("--radius", type=Between(0), metavar="N", help="No further from the point than this.")
@repeatable_option(
    "--kind",
    "kinds",
    metavar="KIND",
    help="Only links of this kind, such as variant.",
)
@click.option("--siglum", metavar="SIGLUM", help="Only links to this copy.")
@click.option("--unplaced", is_flag=True, help="Only those that a curator must place again.")
@click.option("--limit", type=click.IntRange(0), metavar="N", help="Show no more than N.")
@selection_options
@json_option
@release_option
@site_option
def deep_links(as_json: bool, release: str | None, limit: int | None, **asked: Any) -> None:
    """List links between characters and page images.

    TEXT is a Taishō reference, a source, SOURCE#ID, or the URI of a text, line or range.
    """
    from kg.deep_links.queries import Question, find_links
    from kg.deep_links.serialisation import link_json

    selection, revision = _selection(asked), open_workspace().revision(release)
    hits = find_links(revision, Question(**asked, selection=selection))[:limit]
    found = (link_json(revision, each) for each in hits)
    if as_json:
        show_json(*found)
    elif asked["unplaced"]:
        rows = ((x["uri"], x["label"], "; ".join(x["unplaced"])) for x in found)
        show_table(("LINK", "WORDS", "WHY"), rows)
    else:
        show_table(
            ("WHERE", "WORDS", "KIND", "READS", "SIGLUM", "STATUS", "CROP"), map(_link_row, found)
        )


def _link_row(link: dict[str, Any]) -> list[str | None]:
    at = link["range"] or {}
    words = at.get("words", link["label"]) or ""
    return [
        at.get("citation"),
        words if len(words) <= _WORDS_SHOWN else words[:_WORDS_SHOWN] + "…",
        *(link[key] for key in ("kind", "transcription", "siglum", "status")),
        " ".join(map(_crop, link["regions"])),
    ]


def _crop(region: dict[str, Any]) -> str:
    return region["crop"] or f"{region['canvas']}#xywh={region['xywh']}"


@click.command()
@click.argument("thing")
@click.option("--fascicle", metavar="N", help="Only of this fascicle.")
@click.option("--quote", metavar="WORDS", help="Only of these words.")
@selection_options
@json_option
@release_option
@site_option
def images(thing: str, as_json: bool, release: str | None, **asked: Any) -> None:
    """List the page images of a work, copy, text, line or range.

    THING is a canon number, a Taishō reference, a source, SOURCE#ID or a URI.
    """
    from kg.deep_links.serialisation import images_json

    found = images_json(open_workspace().revision(release), thing, _selection(asked), **asked)
    if as_json:
        show_json(found)
        return
    rows = [(x["siglum"], x["range"]["citation"], _crop(x)) for x in found["crops"]]
    for each in found["attached"]:
        first, last = each["canvases"][0], each["canvases"][-1]
        what = f"{each['manifest']['label']}, canvases {first['position']}–{last['position']}"
        rows.append((each["siglum"], what, first["image"]))
    show_table(("SIGLUM", "WHAT", "IMAGE"), rows)


@click.command()
@click.argument("name", required=False)
@json_option
@release_option
@site_option
def manifests(name: str | None, as_json: bool, release: str | None) -> None:
    """List the manifests, or the canvases or members of NAME."""
    from kg.deep_links.serialisation import all_manifests, manifest_json, registered_json

    revision = open_workspace().revision(release)
    if name:
        found = registered_json(revision, name)
    else:
        found = [manifest_json(revision, each) for each in all_manifests(revision)]
    if as_json:
        show_json(*found)
    elif name:
        rows = (
            (str(position), part["label"], part["uri"])
            for each in found
            for position, part in enumerate(each.get("members") or each.get("canvases", ()), 1)
        )
        show_table(("POSITION", "LABEL", "IRI"), rows)
    else:
        rows = ((x["uri"], str(x["size"]), x["label"]) for x in found)
        show_table(("MANIFEST", "CANVASES", "LABEL"), rows)


@click.command()
@click.argument("text")
@selection_options
@release_option
@site_option
def variants(text: str, release: str | None, **asked: Any) -> None:
    """Write a text as TEI, with the variants read from its images."""
    from kg.deep_links.tei_apparatus import variants_as_tei

    click.echo(
        variants_as_tei(open_workspace().revision(release), text, _selection(asked)), nl=False
    )


def _two_numbers(_: click.Context, __: click.Parameter, written: str | None) -> list[str] | None:
    numbers = written.split(",") if written else None
    return numbers * 2 if numbers and len(numbers) == 1 else numbers


@click.command()
@click.argument("old")
@click.argument("new", required=False)
@repeatable_option(
    "--pair",
    nargs=2,
    metavar="OLD NEW",
    help="Two canvases that are the same page, by position or IRI.",
)
@repeatable_option(
    "--match",
    "clues",
    metavar="CLUE",
    help="Match only by image, id, label, name or position.",
)
@repeatable_option("--only", metavar="CANVAS", help="Only this old canvas.")
@click.option(
    "--scale",
    metavar="X[,Y]",
    callback=_two_numbers,
    help="Scale by this, and not by the canvases' sizes.",
)
@click.option(
    "--shift",
    metavar="X[,Y]",
    callback=_two_numbers,
    help="Then shift by this. Alone, it does not scale.",
)
@click.option(
    "--late-links",
    is_flag=True,
    help="Links loaded after the new manifest were also made on the old.",
)
@dry_run_option
@site_option
def remap(
    old: str,
    new: str | None,
    dry_run: bool,
    pair: tuple[tuple[str, str], ...],
    scale: list[str] | None,
    shift: list[str] | None,
    **others: Any,
) -> None:
    """Move links to renamed canvases or new scans.

    OLD is the source of the old manifest, which may have been replaced or removed. NEW is that of
    the new one, if it has another name.
    """
    from kg.curation import remap as remapping
    from loaders.iiif.shapes import Transform

    try:
        transform = Transform.read(",".join((*(scale or "11"), *(shift or "00"))))
    except ValueError:
        raise click.UsageError(
            "--scale takes one or two positive numbers, and --shift one or two numbers."
        ) from None
    instructions = remapping.Instructions(
        dict(pair), transform=transform if scale or shift else None, **others
    )
    done = remapping.remap(open_workspace(), old, new, instructions, apply=not dry_run)
    if not done.steps:
        show("No link needs to move.")
        return
    header = ("POSITION", "OLD CANVAS", "NEW CANVAS", "MATCHED BY", "LINKS", "CHANGE")
    show_table(header, map(_step_row, done.steps), right=(0, 4))
    if lost := sum(step.outside if step.match else step.links for step in done.steps):
        tell(
            f"{lost:,} cannot be placed, and are kept for `tenseki deep-links --unplaced`. "
            "--pair and --match can place them."
        )
    if not dry_run:
        show_change(done.change)


def _step_row(step: "Step") -> list[str]:
    scale_x, scale_y, shift_x, shift_y = step.transform
    notes = [
        f"scale {scale_x:.4g},{scale_y:.4g}" if (scale_x, scale_y) != (1, 1) else "",
        f"shift {shift_x:g},{shift_y:g}" if shift_x or shift_y else "",
        "proportions differ: check the margins" if step.is_distorted else "",
        f"{step.outside:,} off the canvas" if step.outside else "",
    ]
    new, clue = (step.match.canvas.node[1:-1], step.match.clue) if step.match else ("none", "")
    return [
        str(step.position),
        step.old.node[1:-1],
        new,
        clue,
        f"{step.links:,}",
        "; ".join(filter(None, notes)),
    ]
