"""`tenseki load`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from kg.cli.common import (
    open_site,
    progress,
    repeatable_option,
    show_change,
    show_table,
    site_option,
    site_path,
    tell,
)

if TYPE_CHECKING:
    from kg import LoadReport, Site

DEFAULT_BASE = "http://localhost:8000/"


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--mapping", metavar="FILE", help="How the columns of a table are to be read.")
@click.option(
    "--name", metavar="NAME", help="The source's name, or for a folder, what its names begin with."
)
@click.option("--replace", is_flag=True, help="Replace another file that has the same name.")
@click.option("--check", is_flag=True, help="Refuse, and exit with 1, if it brings a new error.")
@repeatable_option(
    "--allow-redirect",
    "hosts",
    metavar="HOST",
    help="Follow a URL to this other host.",
)
@click.option(
    "--workers",
    type=click.IntRange(min=1),
    metavar="N",
    help="Processes that read the files.  [default: one a core, for a large load]",
)
@click.option("--scheduler", metavar="ADDRESS", help="Read the files on this Dask cluster.")
@site_option
def load(
    paths: tuple[str, ...],
    mapping: str | None,
    name: str | None,
    replace: bool,
    check: bool,
    hosts: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Load files, folders or URLs, as one revision.

    Each file is recognised by its content. Loading a file again replaces what it said before.
    """
    from kg import CheckError

    try:
        with _site_to_load_into() as site:
            report = site.load(
                *paths,
                mapping=mapping,
                name=name,
                replace=replace,
                check=check,
                allow_redirect=hosts,
                workers=workers,
                scheduler=scheduler,
            )
    except CheckError as refusal:
        tell(str(refusal))
        raise SystemExit(1) from None
    show_report(report)


def show_report(report: "LoadReport") -> None:
    for skipped in report.skipped:
        tell(f"Skipped {skipped.path}: {skipped.reason}")
    for warning in report.warnings:
        tell(f"Warning: {warning}")
    rows = ((each.name, each.kind, f"{each.statements:,}") for each in report.sources)
    show_table(("SOURCE", "KIND", "STATEMENTS"), rows)
    show_change(report.change)


@contextmanager
def _site_to_load_into() -> Iterator["Site"]:
    """The site, or a new one that is taken away again if its first load fails."""
    from kg import Site
    from kg.storage.folder import SiteFolder

    path = site_path()
    if SiteFolder(path).exists():
        yield open_site()
        return
    made_folder = not path.exists()
    site = Site.create(path, base=DEFAULT_BASE, progress=progress)
    try:
        yield site
    except BaseException:
        SiteFolder(site.path).discard_if_unused(keep_folder=not made_folder)
        raise
    tell(f"Made a site for {DEFAULT_BASE} in the folder {path}. `tenseki rebase URL` moves it.")
