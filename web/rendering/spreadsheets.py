"""Tables for people to open in a spreadsheet. Programs get exact CSV from the endpoint."""

import io
from collections.abc import Iterable, Sequence
from tempfile import TemporaryFile

from flask import Response

from loaders.tables import write_csv
from web.core.responses import file_response


def spreadsheet(name: str, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> Response:
    """CSV that Excel takes for Unicode, and in which no cell is a live formula."""
    text = io.TextIOWrapper(TemporaryFile(), encoding="utf-8-sig", newline="")  # noqa: SIM115
    try:
        write_csv(text, headers, rows)
    except BaseException:
        text.close()
        raise
    response = file_response(text.detach(), "text/csv", compress=True)
    response.headers["Content-Disposition"] = f"attachment; filename={name}.csv"
    return response
