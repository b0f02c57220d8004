"""`tenseki check`."""

import json
import sys
from pathlib import Path

import click

from kg.cli.common import open_site, progress, release_option, show, site_option


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
@click.option("--mapping", type=click.Path(path_type=Path), help="How a table is to be read.")
@click.option("--json", "as_json", is_flag=True, help="Write the report as JSON.")
@click.option("--html", "as_html", is_flag=True, help="Write the report as a web page.")
@click.option("--language", type=click.Choice(["en", "ja"]), default="en", show_default=True)
@click.option(
    "--complete/--quick",
    default=None,
    help="Give the reasoner all the data, or only specimens.  [default: by the data's size]",
)
@click.option(
    "--examples",
    type=click.IntRange(1),
    default=5,
    show_default=True,
    help="How many cases of each finding to spell out.",
)
@site_option
def check(
    files: tuple[Path, ...],
    mapping: Path | None,
    as_json: bool,
    as_html: bool,
    language: str,
    complete: bool | None,
    examples: int,
) -> None:
    """Say what is wrong with the site, or with FILEs alone, and where to mend it.

    Exits with 1 if there is an error, and with 2 if the reasoner gave no answer.
    """
    from kg.checking import Checker

    if as_json and as_html:
        raise click.UsageError("Choose one of --json and --html.")
    if files:
        checker = Checker(
            language=language, examples=examples, complete=complete, progress=progress
        )
        report = checker.check_files(files, mapping)
    elif mapping:
        raise click.UsageError("--mapping is for a FILE. A site's tables keep their own.")
    else:
        report = open_site().check(complete=complete, language=language, examples=examples)
    if as_json:
        progress.close()
        click.echo(json.dumps(report.to_json(), ensure_ascii=False, indent=2))
    else:
        show(report.to_html() if as_html else str(report))
    raise SystemExit(1 if report.errors else 2 if report.verdict == "unknown" else 0)


@click.command()
@click.option("--format", "format_", default="ttl", help="ttl, rdf, nt or jsonld.")
@release_option
@site_option
def ontology(format_: str, release: str | None) -> None:
    """Write the ontology, with the site's extensions, as one file for Protégé."""
    open_site().export_ontology(sys.stdout.buffer, format_, release=release)


COMMANDS = (check, ontology)
