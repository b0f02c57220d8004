"""`tenseki mapping`."""

from pathlib import Path

import click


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
