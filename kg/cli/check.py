"""`tenseki check`."""

import json
from pathlib import Path

import click

from kg.cli.common import open_site, progress, show, site_option


@click.command()
@click.argument("files", metavar="[FILE]...", nargs=-1, type=click.Path(path_type=Path))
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
    checker = Checker(language=language, examples=examples, complete=complete, progress=progress)
    report = checker.check_files(files) if files else checker.check(open_site().revision())
    if as_json:
        progress.close()
        click.echo(json.dumps(report.to_json(), ensure_ascii=False, indent=2))
    else:
        show(report.to_html() if as_html else str(report))
    raise SystemExit(1 if report.errors else 2 if report.verdict == "unknown" else 0)


COMMANDS = (check,)
