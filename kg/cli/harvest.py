"""`tenseki harvest`."""

from datetime import datetime

import click

from kg.cli.common import (
    Between,
    open_workspace,
    progress,
    repeatable_option,
    site_option,
    site_path,
    tell,
)
from kg.cli.load import DEFAULT_BASE

_DAY = click.DateTime(["%Y-%m-%d"])


@click.command()
@click.argument("url")
@click.option("--name", metavar="NAME", help="The source's name.  [default: the host and the set]")
@click.option("--set", "set_spec", metavar="SET", default="", help="Only the records of this set.")
@click.option(
    "--format",
    "--metadata-prefix",
    "prefix",
    metavar="PREFIX",
    default="",
    help="The metadata format.  [default: the fullest that is offered]",
)
@click.option("--from", "since", type=_DAY, metavar="DAY", help="Only changes from this day on.")
@click.option("--until", type=_DAY, metavar="DAY", help="Only changes up to this day.")
@click.option("--full", is_flag=True, help="Fetch all again, and drop what is no longer listed.")
@click.option("--skip-bad-records", is_flag=True, help="Leave out records that cannot be read.")
@click.option("--allow-empty", is_flag=True, help="Let an empty list empty the source.")
@click.option(
    "--contact",
    metavar="ADDRESS",
    help="How the repository can reach you.  [default: the base URI]",
)
@click.option(
    "--delay",
    type=Between(0, 3600),
    default=0.2,
    show_default=True,
    metavar="SECONDS",
    help="Seconds between requests.",
)
@repeatable_option(
    "--allow-redirect", "hosts", metavar="HOST", help="Follow the URL to this other host."
)
@site_option
def harvest(
    url: str,
    name: str | None,
    set_spec: str,
    prefix: str,
    since: datetime | None,
    until: datetime | None,
    full: bool,
    skip_bad_records: bool,
    allow_empty: bool,
    contact: str | None,
    delay: float,
    hosts: tuple[str, ...],
) -> None:
    """Fetch an OAI-PMH repository into a source.

    Run it again to fetch only what has changed or been deleted, or to continue a harvest that
    was interrupted.
    """
    from kg import Site
    from kg import harvest as harvesting
    from kg.cli.load_summary import show_summary
    from kg.harvest.repository import Repository
    from kg.storage.folder import SiteFolder
    from loaders.contract import InputLimits

    if not SiteFolder(path := site_path()).exists():
        # The site keeps an unfinished harvest, so it is made only for an address that works.
        Repository(url, InputLimits(), contact=contact or "", redirect_hosts=hosts).identify()
        Site.create(path, base=DEFAULT_BASE, progress=progress)
        tell(f"Made a site for {DEFAULT_BASE} in the folder {path}. `tenseki rebase URL` moves it.")
    workspace = open_workspace()
    repository = Repository(
        url,
        workspace.settings.limits.for_input,
        contact=contact or workspace.revision().base,
        delay=delay,
        redirect_hosts=hosts,
        progress=progress,
    )
    first, last = (each.date() if each else None for each in (since, until))
    report = harvesting.harvest(
        workspace,
        repository,
        harvesting.Selection(set_spec, prefix, first, last, full),
        name=name,
        skip_bad_records=skip_bad_records,
        allow_empty=allow_empty,
    )
    if report.load:
        show_summary(report.load)
    added, changed, deleted = report.counts
    tell(
        f"Harvested {report.name} as {report.metadata_prefix}: "
        f"{added:,} new, {changed:,} changed, {deleted:,} deleted."
    )
    if report.may_miss_deletions:
        tell(
            "This repository may not list its deletions. Add --full from time to time to find them."
        )
