"""`tenseki demo`."""

from contextlib import nullcontext
from pathlib import Path

import click

import queries
from kg.cli.common import named_site, port_option, progress, show, site_option_with, tell
from kg.cli.query import show_result
from kg.errors import SiteError

SAMPLE = Path(__file__).parents[1] / "sample"

_QUESTIONS = ("ansei-prefaces", "heart-sutra-translators", "passage-variants")


@click.command()
@port_option
@click.option("--no-serve", is_flag=True, help="Stop after the answers.")
@site_option_with("Keep the site in this new folder.  [default: a temporary one]")
def demo(port: int, no_serve: bool) -> None:
    """Build the sample site, check it, ask it and serve it."""
    from kg import Site
    from kg.server import serve
    from kg.storage.folder import SiteFolder
    from kg.storage.scratch import scratch_folder
    from kg.workspace import Workspace

    # Never `$TENSEKI_SITE` or `./site`, which are for somebody's own work.
    kept = named_site()
    if kept and SiteFolder(kept).exists():
        raise SiteError(
            f"There is a site in {kept} already. Name a new folder, or `tenseki serve` that one."
        )
    with nullcontext(kept) if kept else scratch_folder() as folder:
        base = f"http://localhost:{port}/"
        site = Site.create(folder, base=base, title="Tenseki sample", progress=progress)
        report = site.load(SAMPLE)
        show(f"Loaded {len(report.sources)} sources from {SAMPLE}\n")
        show(str(site.check()))
        examples = queries.examples()
        for example in (examples[name] for name in _QUESTIONS):
            show(f"\n{example.title}  (tenseki query {example.name})\n")
            show_result(site.query(example.text))
        if not kept:
            tell("\nThis site is temporary. `tenseki demo --site DIR` keeps one to work with.")
        if not no_serve:
            serve(
                Workspace.open(folder),
                host="127.0.0.1",
                port=port,
                workers=1,
                timeout=None,
                announce=tell,
            )
