"""`tenseki load` and `tenseki warnings`."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from kg.cli.common import (
    open_site,
    printable,
    progress,
    release_option,
    repeatable_option,
    site_option,
    site_path,
    tell,
)

if TYPE_CHECKING:
    from kg import Site

DEFAULT_BASE = "http://localhost:8000/"


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option("--mapping", metavar="FILE", help="How the columns of a table are to be read.")
@click.option(
    "--name", metavar="NAME", help="The source's name, or for a folder, what its names begin with."
)
@click.option("--replace", is_flag=True, help="Replace another file that has the same name.")
@click.option("--holder", metavar="NAME", help="Who holds the books whose records do not say.")
@click.option("--kind", metavar="KIND", help="The files' kind, where content does not show it.")
@click.option("--skip-bad-records", is_flag=True, help="Leave out records that cannot be read.")
@click.option("--allow-empty", is_flag=True, help="Let a file with no records empty its source.")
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
    kind: str | None,
    skip_bad_records: bool,
    allow_empty: bool,
    holder: str | None,
    check: bool,
    hosts: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Load files, folders, archives or URLs, as one revision.

    Each file is recognised by its content. Loading a file again replaces what it said before.
    """
    from kg import CheckError
    from kg.cli.load_summary import show_summary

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
                kind=kind,
                skip_bad_records=skip_bad_records,
                allow_empty=allow_empty,
                holder=holder,
            )
    except CheckError as refusal:
        tell(str(refusal))
        raise SystemExit(1) from None
    show_summary(report)


@click.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@click.option(
    "--output",
    "-o",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write a file that Excel can open.",
)
@release_option
@site_option
def warnings(sources: tuple[str, ...], output: Path | None, release: str | None) -> None:
    """List all that loading did not understand or left out.

    The result is a CSV table with a row for each case, as of each source's last load.
    """
    from loaders.tables import write_csv

    rows = (
        (
            x.source,
            x.file,
            x.line,
            "left out" if x.omitted else "doubt",
            x.message,
            printable(x.detail),
        )
        for x in open_site().warnings(*sources, release=release)
    )
    binary = output.open("wb") if output else sys.stdout.buffer
    file = io.TextIOWrapper(binary, "utf-8-sig" if output else "utf-8", "replace", newline="")
    try:
        write_csv(file, ("source", "file", "line", "kind", "cause", "detail"), rows)
    finally:
        # Closing the wrapper would close standard output too.
        file.detach()
        if output:
            binary.close()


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
