"""`tenseki link`."""

from collections import Counter
from contextlib import closing
from itertools import islice
from pathlib import Path

import click

from kg.cli.common import (
    Between,
    open_workspace,
    printable,
    progress,
    repeatable_option,
    site_option,
    tell,
)
from kg.errors import TensekiError


@click.command()
@click.argument("names", metavar="AUTHORITY...", nargs=-1, required=True)
@repeatable_option(
    "--kind",
    "kinds",
    type=click.Choice(["agent", "place", "work", "term"]),
    help="Only things of this kind.",
)
@repeatable_option(
    "--source",
    "sources",
    metavar="NAME",
    help="Only the things that this source names.",
)
@click.option(
    "--limit",
    type=click.IntRange(min=1),
    metavar="N",
    help="Only the N things most often referred to.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Write this CSV file, keeping the decisions and notes already in it.",
)
@click.option(
    "--contact", metavar="ADDRESS", help="How a service can reach you.  [default: the base URI]"
)
@click.option(
    "--delay",
    type=Between(0, 3600),
    default=1.0,
    show_default=True,
    metavar="SECONDS",
    help="Seconds between requests to one service.",
)
@click.option("--refresh", is_flag=True, help="Ask again instead of using cached answers.")
@site_option
def link(
    names: tuple[str, ...],
    kinds: tuple[str, ...],
    sources: tuple[str, ...],
    limit: int | None,
    output: Path | None,
    contact: str | None,
    delay: float,
    refresh: bool,
) -> None:
    """Find candidates for links to outside authorities.

    AUTHORITY is ndl, wikidata, aat or viaf; one of those at another address, as ndl=URL; or an
    authority file or a folder of them.

    The result is a CSV table. Write accept or reject in its first column, and `tenseki load` it.
    """
    from kg.authorities.cache import Cache
    from kg.authorities.candidates import find_candidates, open_authorities
    from kg.authorities.client import RequestPolicy
    from kg.authorities.review import Review
    from kg.authorities.things import things
    from kg.storage import disk
    from loaders.authorities.entries import Kind

    if output and (output.suffix.lower() != ".csv" or not output.parent.is_dir()):
        raise TensekiError(f"{output} cannot be written. Name a .csv file in a folder that exists.")
    site = open_workspace()
    revision = site.revision()
    # A table that cannot be kept should stop the run before it starts, not after it.
    Review(revision, output)
    wanted = [kind for kind in Kind if kind in kinds or not kinds]
    with closing(Cache(site.path, refresh=refresh)) as cache:
        authorities = open_authorities(names, RequestPolicy(contact or revision.base, delay), cache)
        for warning in (each for authority in authorities for each in authority.warnings):
            tell(f"Warning: {warning}")
        chosen = list(islice(things(revision, wanted, sources), limit))
        findings = list(find_candidates(chosen, authorities, progress))

    # Read again, for what the curator decided in the meantime.
    table = Review(site.revision(), output).csv(findings)
    if output:
        disk.write_text(output, f"\ufeff{table}")
    else:
        progress.close()
        click.echo(printable(table.replace("\r\n", "\n")), nl=False)
    found = sum(bool(finding.candidates) for finding in findings)
    tell(f"{found:,} of {len(findings):,} things have candidates.")
    if failures := Counter(each for finding in findings for each in finding.failures.items()):
        causes = (f"{name} did not answer for {n:,}: {why}." for (name, why), n in failures.items())
        raise TensekiError(f"{' '.join(causes)} Run this again later; it asks only for the rest.")
