"""`tenseki export` and `tenseki publish`."""

import sys

import click

from kg.cli.common import (
    open_site,
    open_workspace,
    progress,
    release_option,
    show,
    site_option,
    tell,
)


@click.command()
@click.argument("source", required=False)
@click.option(
    "--format",
    "format_",
    metavar="FORMAT",
    help="nq, trig, jsonld, ttl, nt, rdf, or tei for one SOURCE.  [default: nq]",
)
@click.option(
    "--apparatus",
    metavar="METHOD",
    help="Write SOURCE as TEI, with its apparatus in parallel-segmentation, double-end-point "
    "or location-referenced form.",
)
@release_option
@site_option
def export(
    source: str | None, format_: str | None, apparatus: str | None, release: str | None
) -> None:
    """Write what the site asserts, or one SOURCE."""
    if apparatus is None and format_ != "tei":
        open_site().export(sys.stdout.buffer, format_ or "nq", source=source, release=release)
    elif source and format_ in (None, "tei"):
        site = open_site()
        for each in site.export_tei(
            sys.stdout.buffer, source, apparatus=apparatus, release=release
        ):
            tell(f"Not converted: {each}")
    else:
        raise click.UsageError("To write TEI, give one SOURCE, and no other --format than tei.")


@click.command()
@site_option
def publish() -> None:
    """Send the graph to an outside SPARQL store, or what is new in it.

    The store is named under [outside_store] in the site's settings.
    """
    from kg.sparql.external_store.publication import publish as send

    site = open_workspace()
    done = send(site.folder, site.settings.outside_store, progress)
    show(
        f"The outside store holds revision {done.revision}: "
        f"{done.triples:,} triples, with {done.sent:,} sent now."
    )
