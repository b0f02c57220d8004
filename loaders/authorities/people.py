"""A table of people: names with their readings, variant names, life dates and identifiers."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from pathlib import Path

from loaders import names
from loaders.authorities import columns
from loaders.authorities.columns import as_typed, keys, with_prefix
from loaders.authorities.decisions import outside_uri
from loaders.catalogue.things import reading
from loaders.contract import Document, Report, Statements
from loaders.dates import Date, date_node, date_triples, read_date
from loaders.errors import InputError
from loaders.life_dates import without_life
from loaders.tables import Table, header_key, peek_headers, plain_year
from ontology.minting import Minter, child, digest
from ontology.namespaces import dcndl, dcterms, skos, tk
from ontology.nodes import Node, Triple, literal

KIND = "people"


class _Field(StrEnum):
    NAME = "name"
    READING = "reading"
    VARIANT = "variant names"
    BIRTH = "birth"
    DEATH = "death"
    LIFE = "life dates"
    DYNASTY = "dynasty"
    AUTHORITY = "authority id"
    KEY = "identifier"
    KIND = "kind"


_AUTHORS = keys("author person 著者 著者名 作者 作者名")
_NAMES = (*columns.NAMES, *_AUTHORS)
_PREFIXES = columns.IDENTIFIERS | dict.fromkeys(keys("dila authority 典拠"), "")
_FIELDS = {
    header: field
    for field, headers in {
        _Field.NAME: _NAMES,
        _Field.READING: columns.READINGS,
        _Field.VARIANT: columns.VARIANTS,
        _Field.BIRTH: columns.BORN,
        _Field.DEATH: columns.DIED,
        _Field.LIFE: keys("dates life life_dates 生没年 生歿年 生卒年"),
        _Field.DYNASTY: keys("dynasty 王朝 朝代"),
        _Field.AUTHORITY: tuple(_PREFIXES),
        _Field.KEY: keys("id identifier key no 番号"),
        _Field.KIND: ("kind",),
    }.items()
    for header in headers
}
# 著者よみ, VIAF ID and 別名2 are read as よみ, VIAF and 別名.
_CORE = re.compile(r"(?:著者名?|作者名?|人名|人物|氏名|名前)?(.+?)(?:id|ur[il]|番号)?[0-9]*")
_NOT_OF_PEOPLE = re.compile(
    r"title|タイトル|[書題]名|標題|資料名|作品名|外題|内題|請求|shelfmark|callnumber|publisher|出版|刊年"
    r"|manifest|^lat(?:itude)?$|緯度|^(?:author|creator|著者|作者)(?:名|id)?$"
)
# A catalogue of objects may have these for its titles.
_OF_ANYTHING = keys("label label_ja label_en body 名称")
_PERSONAL = re.compile("viaf|dila|[氏姓人]名|人物")
_AGENT_KINDS = keys("agent person people organisation organization body family 人物 個人 団体")
_SEPARATORS = re.compile(r"[|｜;；\n]")
# A comma and a space divide a heading, and not a list.
_COMMAS = re.compile(r"[、，]|,(?! )")

_Warn = Callable[[str, str], None]


@dataclass(frozen=True)
class _Person:
    line: int
    name: str
    #: The ids of authorities, as `loaders.names` reads them.
    authority: str
    #: The header and cell of each column but that of the name.
    cells: tuple[tuple[str, str], ...]

    def values(self, field: _Field) -> list[str]:
        return [cell for header, cell in self.cells if _field(header) is field]

    @property
    def qualifier(self) -> str:
        """What tells her from a namesake: the table's own id, or else all that it says."""
        return digest(*self.values(_Field.KEY) or sorted(x for _, x in self.cells), length=8)


def recognises(path: Path, head: bytes) -> bool:
    """A column of names, none that only a book or a place has, and one that describes a person."""
    headers = [header_key(each) for each in peek_headers(path, head, _is_known)]
    name = _name_column(headers)
    if name is None or any(_NOT_OF_PEOPLE.search(x) for x in headers if x != headers[name]):
        return False
    fields = Counter(map(_field, headers))
    if fields[_Field.BIRTH] or fields[_Field.DEATH] or any(map(_PERSONAL.match, headers)):
        return fields.total() - fields[None] > 1
    telling = (_Field.READING, _Field.VARIANT, _Field.LIFE)
    is_described = any(fields[each] for each in telling) and 2 * fields[None] <= len(headers)
    return is_described and headers[name] not in _OF_ANYTHING


def read(document: Document, report: Report) -> Iterator[Statements]:
    minter = document.minter
    table = Table(document.path, _is_known, report, limits=document.limits)
    people = [(x, names.agent(minter, x.name, x.authority)) for x in _people(table, report)]
    bearers = Counter(node for node, _ in {(x.node, each.qualifier) for each, x in people})
    for person, (node, triples) in people:
        # Two rows with one name are two people, unless an authority's id shows them to be one.
        if bearers[node] > 1 and not names.find_authority(person.authority):
            node = child(node, person.qualifier)
            triples = [(node, p, o) for _, p, o in triples]
        warn = partial(report.warn, person.line)
        for header, cell in person.cells:
            triples += _statements(minter, node, header, cell, warn)
        label = names.display_name(person.name)
        own = (node, skos.altLabel, literal(label))
        yield Statements(person.line, [each for each in dict.fromkeys(triples) if each != own])


def _people(table: Table, report: Report) -> Iterator[_Person]:
    headers = list(table.headers)
    if (column := _name_column(list(map(header_key, headers)))) is None:
        remedy = "Give the column of names the header name or 名前."
        raise InputError(table.path, table.header_line, "no column holds names", remedy)
    for index, header in enumerate(headers):
        field = _field(header)
        is_second_name = field is _Field.NAME and index != column
        report.column(header, _Field.VARIANT if is_second_name else field or "")
    for line, row in table:
        cells = [each for each in zip(headers, row, strict=True) if each[1]]
        name, life = without_life(row[column])
        if not name or names.is_ditto(name):
            if cells:
                report.omit(line, "a row with no name was ignored", cells[0][1])
            continue
        cells.remove((headers[column], row[column]))
        if life:
            cells.append(("life", life))
            # As in a catalogue, a name in an alphabet keeps its dates.
            name = row[column] if max(name) < "\u2e80" else name
        ids = (x for header, cell in cells for x in _identifiers(header, cell))
        # The order of the columns must not decide which id is in the URI.
        person = _Person(line, name, " ".join(sorted(ids, key=_precedence)), tuple(cells))
        if kinds := [x for x in person.values(_Field.KIND) if header_key(x) not in _AGENT_KINDS]:
            report.omit(line, "a row that is not of a person was ignored", f"{name}: {kinds[0]}")
        else:
            yield person


def _statements(minter: Minter, node: Node, header: str, cell: str, warn: _Warn) -> list[Triple]:
    """A cell that cannot be read is kept as a description."""
    match _field(header):
        case _Field.KIND:
            return []
        case _ if names.is_ditto(cell):
            warn("a ditto was not read", f"{header}: {cell}")
        case _Field.READING:
            return [(node, dcndl.transcription, reading(x)) for x in _list(cell, _SEPARATORS)]
        case _Field.VARIANT | _Field.NAME as field:
            is_plain = field is _Field.NAME or _SEPARATORS.search(cell)
            found = _list(cell, _SEPARATORS if is_plain else _COMMAS)
            return [(node, skos.altLabel, literal(names.display_name(each))) for each in found]
        case _Field.BIRTH | _Field.DEATH as field:
            if date := _date(cell, warn):
                event = tk.birth if field is _Field.BIRTH else tk.death
                return [(node, event, date_node(minter, date)), *date_triples(minter, date)]
        case _Field.LIFE:
            if life := names.life_triples(minter, node, cell):
                return life
            warn("life dates could not be read", cell)
        case _Field.DYNASTY:
            return [(node, tk.dynasty, literal(each)) for each in _list(cell, _SEPARATORS)]
        case _Field.KEY:
            return [(node, dcterms.identifier, literal(cell))]
        case _Field.AUTHORITY:
            with suppress(ValueError):
                ids = _identifiers(header, cell)
                return [(node, skos.exactMatch, outside_uri(x)) for x in ids if not _is_dila(x)]
            warn("an identifier could not be read", cell)
    return [(node, dcterms.description, literal(f"{header}: {cell}"))]


def _date(cell: str, warn: _Warn) -> Date | None:
    year = plain_year(as_typed(cell))
    date = read_date(year.zfill(4) if year.isdecimal() and len(year) < 3 else year)
    for each in date.warnings:
        warn(each.message, each.detail)
    return date if date.resolved else None


def _list(cell: str, separators: re.Pattern[str]) -> list[str]:
    return [without_life(name)[0] for each in separators.split(cell) if (name := each.strip())]


def _identifiers(header: str, cell: str) -> list[str]:
    if _field(header) is not _Field.AUTHORITY:
        return []
    return [with_prefix(_PREFIXES[_core(header)], each) for each in _list(cell, _SEPARATORS)]


def _is_dila(identifier: str) -> bool:
    """Such an id is in the person's URI, and has no URI of its own."""
    return bool((known := names.find_authority(identifier)) and known.name == "dila")


def _precedence(identifier: str) -> tuple[str, ...]:
    known = names.find_authority(identifier)
    return (known.name, known.id) if known else ("", identifier)


def _name_column(headers: list[str]) -> int | None:
    return next((headers.index(each) for each in _NAMES if each in headers), None)


def _core(header: str) -> str:
    key = header_key(header)
    return key if key in _FIELDS or not (found := _CORE.fullmatch(key)) else found[1]


def _field(header: str) -> _Field | None:
    return _FIELDS.get(_core(header))


def _is_known(header: str) -> bool:
    return _field(header) is not None
