"""`tenseki mapping` and `tenseki reread`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from kg.cli.common import (
    dry_run_option,
    open_workspace,
    show,
    show_change,
    show_table,
    site_option,
    tell,
)

if TYPE_CHECKING:
    from kg.loading.differences import Difference

_MOST_LOST = 30


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--encoding", metavar="NAME", help="The file's encoding, if it is read wrongly.")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
def mapping(file: Path, encoding: str | None, sheet: str | None) -> None:
    """Write a mapping of a table's columns, for you to edit.

    It has guesses and sample values. Saved beside NAME.csv as NAME.mapping.toml, it is used
    whenever the table is loaded.
    """
    from loaders.catalogue.mapping_draft import draft_mapping
    from loaders.tables import Layout

    # TOML is UTF-8, whatever the terminal's encoding is.
    click.echo(draft_mapping(file, Layout(encoding=encoding, sheet=sheet)).encode(), nl=False)


@click.command()
@click.argument("sources", metavar="[SOURCE]...", nargs=-1)
@dry_run_option
@site_option
def reread(sources: tuple[str, ...], dry_run: bool) -> None:
    """Read sources again from the files that the site keeps, and show what changes.

    With no names, it reads those that version 0.1 loaded. Records keep their keys and URIs.
    `tenseki revert` undoes it.
    """
    from kg.workspace.reread import reread as read_again

    result = read_again(open_workspace(), sources, dry_run=dry_run)
    for name, difference in result.differences.items():
        show(f"{name}:" if difference.properties else f"{name}: no change")
        if difference.properties:
            if columns := [each for each in result.columns.get(name, ()) if each.meaning]:
                show_table(("COLUMN", "READ AS", "WHY"), columns)
                show("")
            _show_difference(difference)
            show("")
    if not result.differences:
        tell("No source was loaded by version 0.1. Name a source to read it again.")
    elif dry_run:
        tell("Nothing was changed. To use this reading, run the command without --dry-run.")
    else:
        show_change(result.change)


def _show_difference(difference: "Difference") -> None:
    rows = [
        (each.property, f"{each.added:,}", f"{each.removed:,}") for each in difference.properties
    ]
    show_table(("PROPERTY", "ADDED", "REMOVED"), rows, right=(1, 2))
    show("")
    examples = (
        (sign, str(line or ""), subject, each.property, value)
        for each in difference.properties
        for sign, line, subject, value in each.examples
    )
    show_table(("", "LINE", "FOR EXAMPLE", "PROPERTY", "VALUE"), examples)
    if lost := difference.lost:
        show(f"\nNo longer in this source ({len(lost):,}):")
        show_table(("NAME", "URI"), lost[:_MOST_LOST])
