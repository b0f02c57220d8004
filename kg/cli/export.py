"""`tenseki export`."""

import sys

import click

from kg.cli.common import open_site, release_option, site_option


@click.command()
@click.argument("source", required=False)
@click.option("--format", "format_", default="nq", help="nq, trig, jsonld, ttl, nt or rdf.")
@release_option
@site_option
def export(source: str | None, format_: str, release: str | None) -> None:
    """Write what the site asserts, or one SOURCE, to standard output."""
    open_site().export(sys.stdout.buffer, format_, source=source, release=release)


COMMANDS = (export,)
