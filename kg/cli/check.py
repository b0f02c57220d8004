"""`tenseki check`."""

import sys
from pathlib import Path

import click

from kg.cli.common import (
    json_option,
    open_site,
    open_workspace,
    progress,
    release_option,
    show,
    show_json,
    site_option,
    site_path,
)


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
@click.option(
    "--mapping",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="How the columns of a table are to be read.",
)
@json_option
@click.option("--axioms", is_flag=True, help="Also show the built-in ontology's axioms.")
@click.option("--html", "as_html", is_flag=True, help="Write the report as a web page.")
@click.option(
    "--language",
    type=click.Choice(["en", "ja"]),
    default="en",
    show_default=True,
    help="The report's language.",
)
@click.option(
    "--complete/--quick",
    default=None,
    help="Give the reasoner all the data, or only specimens.  [default: by the data's size]",
)
@click.option(
    "--examples",
    type=click.IntRange(1),
    metavar="N",
    default=5,
    show_default=True,
    help="How many cases of each finding to spell out.",
)
@release_option
@site_option
def check(
    files: tuple[Path, ...],
    mapping: Path | None,
    as_json: bool,
    axioms: bool,
    as_html: bool,
    language: str,
    complete: bool | None,
    examples: int,
    release: str | None,
) -> None:
    """Say what is wrong, why, and where to fix it.

    Checks the site, or FILEs alone. Exits with 1 if there is an error, and with 2 if the reasoner
    gave no answer.
    """
    from kg.checking.checker import Checker
    from kg.checking.reports import as_text
    from kg.settings import Settings
    from kg.storage.folder import SiteFolder

    if as_json and as_html:
        raise click.UsageError("Choose one of --json and --html.")
    if files and release:
        raise click.UsageError("--release is for a site. Leave it out to check a FILE.")
    if files:
        # No site is needed, but only a site's settings can raise a limit.
        settings = open_workspace().settings if SiteFolder(site_path()).exists() else Settings()
        checker = Checker(
            settings, language=language, examples=examples, complete=complete, progress=progress
        )
        report = checker.check_files(files, mapping)
    elif mapping:
        raise click.UsageError("--mapping is for a FILE. A site's tables keep their own.")
    else:
        report = open_site().check(
            complete=complete, language=language, examples=examples, release=release
        )
    if as_json:
        show_json(report.to_json())
    else:
        show(report.to_html() if as_html else as_text(report, axioms=axioms))
    raise SystemExit(1 if report.errors else 2 if report.verdict == "unknown" else 0)


@click.command()
@click.option(
    "--format",
    "format_",
    metavar="FORMAT",
    default="ttl",
    show_default=True,
    help="ttl, jsonld, rdf or nt.",
)
@release_option
@site_option
def ontology(format_: str, release: str | None) -> None:
    """Write the ontology and the site's extensions, for Protégé."""
    open_site().export_ontology(sys.stdout.buffer, format_, release=release)
