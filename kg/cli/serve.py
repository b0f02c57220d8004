"""`tenseki serve`."""

import click

from kg.cli.common import Between, open_workspace, port_option, site_option, tell


@click.command()
@click.option(
    "--host",
    metavar="HOST",
    default="127.0.0.1",
    show_default=True,
    help="The address to listen on.",
)
@port_option
@click.option(
    "--workers",
    default=1,
    show_default=True,
    type=click.IntRange(1),
    metavar="N",
    help="How many processes answer.",
)
@click.option(
    "--timeout",
    type=Between(0, 1e6, min_open=True),
    metavar="SECONDS",
    help="How long a query may run.  [default: limits.query_seconds]",
)
@site_option
def serve(host: str, port: int, workers: int, timeout: float | None) -> None:
    """Serve the site: pages, Linked Data and SPARQL."""
    from kg.server import serve as run

    run(open_workspace(), host=host, port=port, workers=workers, timeout=timeout, announce=tell)
