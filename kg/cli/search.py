"""`tenseki search` and `tenseki quotes`."""

import json
from typing import TYPE_CHECKING, Any

import click

from kg.cli.common import open_site, release_option, show_table, site_option, tell

if TYPE_CHECKING:
    from kg.search.concordance import Hit


@click.command()
@click.argument("phrase")
@click.option("--exact", is_flag=True, help="Match only the forms of characters as typed.")
@click.option(
    "--scope",
    "scopes",
    multiple=True,
    metavar="text|reading|label|note",
    help="Look only there. May be repeated, like the next two.",
)
@click.option("--source", "sources", multiple=True, metavar="NAME", help="Only in this source.")
@click.option(
    "--work", "works", multiple=True, metavar="WORK", help="Only in this work: T0251, or a URI."
)
@click.option("--offset", type=click.IntRange(0), default=0, help="Pass over this many hits.")
@click.option("--limit", type=click.IntRange(0), default=20, show_default=True, help="Most hits.")
@click.option("--context", type=int, default=20, show_default=True, help="Characters on each side.")
@click.option("--by-work", is_flag=True, help="List the count in each work instead of the hits.")
@click.option("--json", "json_", is_flag=True, help="Write the hits and the counts as JSON.")
@release_option
@site_option
def search(
    phrase: str,
    offset: int,
    limit: int,
    context: int,
    by_work: bool,
    json_: bool,
    release: str | None,
    **filters: Any,
) -> None:
    """Find a phrase in texts, variant readings, labels and notes.

    Line breaks and punctuation are passed over. Old and variant forms of a character match each
    other, as do capitals and small letters, and letters with and without accents.
    """
    from kg.search.concordance import Search
    from kg.search.presenting import as_json, name_of

    revision = open_site().revision(release)
    found = Search(revision, phrase, **filters).page(offset, limit, context)
    if json_:
        _show_json(as_json(revision, found))
        return
    if by_work and found.works:
        rows = ((f"{n:,}", name_of(revision, uri), uri) for uri, n in found.works.items())
        show_table(("HITS", "WORK", "URI"), rows)
    elif found.hits and not by_work:
        show_table(("BEFORE", "MATCH", "AFTER", "IN", "URI"), map(_line, found.hits), right=[0])
    counts = ", ".join(f"{scope} {n:,}" for scope, n in found.scopes.items() if n)
    summary = f"{found.total:,} hit{'s' * (found.total != 1)} ({counts})" if counts else "No hits"
    if not by_work and found.total > (shown := offset + len(found.hits)):
        summary += f". For more, add --offset {shown} or raise --limit"
    tell(f"{summary}.")


def _line(hit: "Hit") -> tuple[str, ...]:
    return hit.before, hit.match, hit.after, hit.scope, hit.uri


def _show_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


COMMANDS = (search,)
