"""Commands that make a site and look after it."""

from itertools import islice
from pathlib import Path

import click

from kg.cli.common import (
    json_option,
    open_site,
    release_option,
    show,
    show_change,
    show_json,
    show_table,
    site_option,
    site_path,
    tell,
)


@click.command()
@click.option("--base", required=True, metavar="URL", help="The site's public address.")
@click.option("--title", metavar="TEXT", default="Tenseki", help="The site's name.")
@site_option
def init(base: str, title: str) -> None:
    """Make an empty site."""
    from kg import Site

    site = Site.create(site_path(), base=base, title=title)
    show(f"Made a site for {site.base} in the folder {site_path()}")


@click.command()
@json_option
@release_option
@site_option
def sources(as_json: bool, release: str | None) -> None:
    """List the loaded files."""
    found = open_site().sources(release=release)
    if as_json:
        keys = ("name", "kind", "file", "sha256", "statements")
        show_json(*({key: getattr(each, key) for key in keys} for each in found))
    elif found:
        rows = ((each.name, each.kind, f"{each.statements:,}", each.file) for each in found)
        show_table(("SOURCE", "KIND", "STATEMENTS", "FILE"), rows)
    else:
        tell("The site has no sources. Add some with `tenseki load`.")


@click.command()
@click.argument("names", metavar="SOURCE...", nargs=-1, required=True)
@site_option
def remove(names: tuple[str, ...]) -> None:
    """Remove sources. `revert` brings them back."""
    show_change(open_site().remove(*names))


@click.command()
@click.option("-n", "--limit", type=click.IntRange(1), metavar="N", help="Show no more than N.")
@json_option
@site_option
def log(limit: int | None, as_json: bool) -> None:
    """List the changes and releases, the newest first."""
    site = open_site()
    releases = site.releases()
    changes = [
        (change, [name for name, number in releases.items() if number == change.number])
        for change in islice(site.log(), limit)
    ]
    if as_json:
        keys = ("number", "time", "author", "summary")
        entries = [
            {**{key: getattr(change, key) for key in keys}, "releases": names}
            for change, names in changes
        ]
        show_json(*entries)
    else:
        rows = (
            (str(change.number), change.time, change.author, change.summary, " ".join(names))
            for change, names in changes
        )
        show_table(("REVISION", "TIME", "AUTHOR", "CHANGE", "RELEASE"), rows)


@click.command()
@click.argument("revision", type=int, required=False)
@site_option
def revert(revision: int | None) -> None:
    """Undo one change, by default the last, keeping later ones."""
    show_change(open_site().revert(revision))


@click.command()
@click.argument("name")
@site_option
def release(name: str) -> None:
    """Keep the current revision for ever, under a citable name."""
    site = open_site()
    show(f"Revision {site.release(name)} is released at {site.base}releases/{name}/")


@click.command()
@click.argument("url")
@site_option
def rebase(url: str) -> None:
    """Move every URI to a new base."""
    show_change(open_site().rebase(url))


@click.command()
@site_option
def rebuild() -> None:
    """Make the store afresh, after an upgrade or damage."""
    show_change(open_site().rebuild())


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@site_option
def backup(folder: Path) -> None:
    """Copy the whole site, even while it is served."""
    open_site().backup(folder)
    show(f"Copied the site to {folder}. Use it with --site {folder}")


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@site_option
def replicate(folder: Path) -> None:
    """Make a read-only copy to serve, or send it what is new."""
    show(f"The replica in {folder} is at revision {open_site().replicate(folder)}.")


@click.command()
@site_option
def promote() -> None:
    """Make a replica a site of its own, which takes changes."""
    show(f"The site takes changes now, from revision {open_site().promote()}.")


@click.command()
@site_option
def verify() -> None:
    """Compare every file of the site with its checksum."""
    open_site().verify()
    show("Every file is as it was written.")
