"""`tenseki search` and `tenseki quotes`."""

import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import click

from kg.cli.common import (
    json_option,
    open_workspace,
    release_option,
    repeatable_option,
    show_change,
    show_json,
    show_table,
    site_option,
    tell,
)

if TYPE_CHECKING:
    from kg.search.concordance import Hit
    from kg.storage.revision import Revision

_SHOWN_CHARACTERS = 30


@click.command()
@click.argument("phrase")
@click.option("--exact", is_flag=True, help="Match only the forms of characters as typed.")
@repeatable_option(
    "--scope",
    "scopes",
    metavar="text|reading|label|note",
    help="Look only there.",
)
@repeatable_option("--source", "sources", metavar="NAME", help="Only in this source.")
@repeatable_option("--work", "works", metavar="WORK", help="Only in this work: T0251, or a URI.")
@click.option("--offset", type=click.IntRange(0), metavar="N", default=0, help="Pass over N hits.")
@click.option(
    "--limit",
    type=click.IntRange(0),
    metavar="N",
    default=20,
    show_default=True,
    help="Show no more than N.",
)
@click.option(
    "--context",
    type=int,
    metavar="N",
    default=20,
    show_default=True,
    help="Characters on each side.",
)
@click.option("--by-work", is_flag=True, help="List the count in each work instead of the hits.")
@json_option
@release_option
@site_option
def search(
    phrase: str,
    offset: int,
    limit: int,
    context: int,
    by_work: bool,
    as_json: bool,
    release: str | None,
    **filters: Any,
) -> None:
    """Find a phrase in texts, variant readings, labels and notes.

    Line breaks and punctuation are passed over. Old and variant forms of a character match each
    other, as do capitals and small letters, and letters with and without accents.
    """
    from kg.search import serialisation
    from kg.search.concordance import Search

    revision = open_workspace().revision(release)
    found = Search(revision, phrase, **filters).page(offset, limit, context)
    if as_json:
        show_json(serialisation.as_json(revision, found))
        return
    if by_work and found.works:
        rows = (
            (f"{n:,}", serialisation.name_of(revision, uri), uri) for uri, n in found.works.items()
        )
        show_table(("HITS", "WORK", "URI"), rows)
    elif found.hits and not by_work:
        _show_hits(revision, found.hits)
    counts = ", ".join(f"{scope} {n:,}" for scope, n in found.scopes.items() if n)
    summary = f"{found.total:,} hit{'s' * (found.total != 1)} ({counts})" if counts else "No hits"
    if not by_work and found.total > (shown := offset + len(found.hits)):
        summary += f". For more, add --offset {shown} or raise --limit"
    tell(f"{summary}.")


def _show_hits(revision: "Revision", hits: list["Hit"]) -> None:
    from kg.search.serialisation import name_of, place_of

    header = ("BEFORE", "MATCH", "AFTER", "SCOPE", "IN", "PLACE", "URI")
    rows = (
        (
            *(hit.before, hit.match, hit.after, hit.scope),
            *(name_of(revision, hit.text or hit.uri), place_of(revision, hit), hit.uri),
        )
        for hit in hits
    )
    # With its URI, a line would not fit a terminal.
    columns = len(header) - sys.stdout.isatty()
    show_table(header[:columns], (row[:columns] for row in rows), right=[0])


@click.command()
@click.argument("source")
@click.argument("other")
@json_option
@click.option("--propose", is_flag=True, help="Store them as claims for a curator to review.")
@release_option
@site_option
def quotes(source: str, other: str, as_json: bool, propose: bool, release: str | None) -> None:
    """Find where OTHER quotes SOURCE.

    Each is the name of a source, or a pattern for the files of one work, such as 'T09n0262_*'.
    """
    from kg.curation.quotations import propose_quotes
    from kg.quotations.quotes import find_quotes, ranges_of
    from kg.search.serialisation import citation_of

    if propose and release:
        raise click.UsageError("A release never changes. Leave out --release or --propose.")
    site = open_workspace()
    revision = site.revision(release)
    if propose:
        found, change = propose_quotes(site, source, other)
        show_change(change, aside=True)
    else:
        found = find_quotes(revision, source, other)
    if as_json:
        show_json(*map(asdict, found))
    elif found:
        rows = (
            (
                *(citation_of(revision, cited) for cited in ranges_of(each)),
                f"{each.score:.0f}",
                each.certainty,
                each.text[:_SHOWN_CHARACTERS] + "…" * (len(each.text) > _SHOWN_CHARACTERS),
            )
            for each in found
        )
        show_table(("QUOTED", "QUOTING", "SCORE", "CERTAINTY", "TEXT"), rows, right=[2])
    tell(f"{len(found):,} quotation{'s' * (len(found) != 1)}.")
