"""`tenseki date`."""

import re

import click

from kg.cli.common import json_option, show_json, show_table, tell


# A year BC begins with a minus sign.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("texts", metavar="TEXT...", nargs=-1, required=True)
@click.option(
    "--hint", metavar="WHERE", help="A country or dynasty (China, 唐), or EDTF, where it matters."
)
@json_option
def date(texts: tuple[str, ...], hint: str | None, as_json: bool) -> None:
    """Convert dates such as 安政四年閏五月 to Gregorian days.

    同年 refers to the TEXT before it.
    """
    from loaders.dates import Date, read_date

    if options := [text for text in texts if re.match("--?[A-Za-z]", text)]:
        raise click.NoSuchOption(options[0])
    dates: list[Date] = []
    for text in texts:
        refers = dates and text.lstrip().startswith(("同", "仝"))
        dates.append(read_date(text, after=dates[-1] if refers else None, hint=hint))
    if as_json:
        for text, each in zip(texts, dates, strict=True):
            days = {"year": each.year, "earliest": each.earliest, "latest": each.latest}
            line = {"text": text, **days, "warnings": list(map(str, each.warnings))}
            show_json(line)
        return
    rows = []
    for each in dates:
        for reading in (each, *each.alternatives):
            name = each.wording if reading is each else f"  or in {reading.eras[0]}"
            values = (reading.year, reading.earliest, reading.latest)
            cells = ("" if value is None else str(value) for value in values)
            rows.append((name, *cells, ", ".join(sorted(reading.qualifiers))))
    show_table(("TEXT", "YEAR", "EARLIEST", "LATEST", "QUALIFIERS"), rows)
    for each in dates:
        for warning in each.warnings:
            tell(f"Warning: {warning}")
