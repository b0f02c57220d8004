"""Authority files: tables of names and URIs, such as an extract of DBpedia or a gazetteer."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path

from loaders.authorities.columns import (
    BORN,
    DIED,
    IDENTIFIERS,
    NAMES,
    READINGS,
    VARIANTS,
    as_typed,
    keys,
    values,
    with_prefix,
)
from loaders.authorities.decisions import outside_uri
from loaders.authorities.entries import Entry, Kind, parse_heading
from loaders.contract import Report
from loaders.dates import read_date
from loaders.errors import InputError
from loaders.tables import Table, header_key, peek_headers, plain_year
from ontology.nodes import Node

_CREATORS = keys("creator author 著者")
_DESCRIPTIONS = keys("description ne_class address 説明")
# Where there is nothing better, the page that an entry comes from stands for it.
_PAGE = {"source": ""}
_KNOWN = (*NAMES, *VARIANTS, *READINGS, *BORN, *DIED, *IDENTIFIERS, *_PAGE)
_YEAR = re.compile("-?[0-9]{1,4}")
_FORMATTED_NUMBER = re.compile("[0-9][., ][0-9]")

_Warn = Callable[[str, str], None]


def is_authority_file(path: Path) -> bool:
    with path.open("rb") as file:
        headers = set(map(header_key, peek_headers(path, file.read(64 * 1024), _KNOWN)))
    return not headers.isdisjoint(NAMES) and not headers.isdisjoint({*IDENTIFIERS, *_PAGE})


def read_entries(path: Path, report: Report) -> Iterator[Entry]:
    table = Table(path, _KNOWN, report)
    headers = set(map(header_key, table.headers))
    identifiers = _PAGE if headers.isdisjoint(IDENTIFIERS) else IDENTIFIERS
    if headers.isdisjoint(NAMES) or headers.isdisjoint(identifiers):
        cause = "this is no authority file"
        raise InputError(path, table.header_line, cause, "It needs the columns name and uri.")
    kind = (
        Kind.PLACE
        if "latitude" in headers
        else None
        if headers.isdisjoint(BORN + DIED)
        else Kind.AGENT
    )
    for line, cells in table.records():
        warn = partial(report.warn, line)
        own_kind = next((x for x in Kind if x == cells.get("kind", "").casefold()), kind)
        names = values(cells, NAMES + VARIANTS + READINGS)
        uris = _uris(cells, identifiers, own_kind, warn)
        if not names or not uris:
            warn("an entry with no name or no URI was ignored", "".join(names[:1]))
            continue
        heading = parse_heading(names[0])
        yield Entry(
            uris,
            names[0],
            names[1:],
            own_kind,
            _year(cells, BORN, warn) or heading.born,
            _year(cells, DIED, warn) or heading.died,
            ", ".join(values(cells, _DESCRIPTIONS)),
            values(cells, _CREATORS),
            readings=values(cells, READINGS),
        )


def _uris(
    cells: Mapping[str, str], identifiers: Mapping[str, str], kind: Kind | None, warn: _Warn
) -> tuple[Node, ...]:
    uris = []
    for key, prefix in identifiers.items():
        for value in values(cells, (key,)):
            try:
                uris.append(outside_uri(with_prefix(prefix, value), kind))
            except ValueError:
                warn("an identifier could not be read", value)
    return tuple(dict.fromkeys(uris))


def _year(cells: Mapping[str, str], columns: tuple[str, ...], warn: _Warn) -> int | None:
    for cell in values(cells, columns)[:1]:
        value = plain_year(as_typed(cell))
        if _YEAR.fullmatch(value):
            return int(value)
        date = read_date(value)
        if not date.warnings and not _FORMATTED_NUMBER.match(value):
            return date.year
        warn("a year could not be read", value)
    return None
