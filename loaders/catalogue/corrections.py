"""A curator's corrections: a table that the catalogue loader consults, so they outlast a reload."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue.keys import plain_id
from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.names import name_key
from loaders.tables import Table, has_columns, header_key

KIND = "corrections"

PERSON, PLACE, WORK, NONE = "Person", "Place", "Work", "None"
_TYPES = ("Date", PLACE, PERSON, "Title", "Part", "Role", "Term", WORK, NONE)
_REQUIRED = ("record", "text", "type")
_HEADERS = ("source", "column", "identity", *_REQUIRED)


class Correction(NamedTuple):
    file: Path
    line: int
    #: Each of these three is empty where the correction holds for all.
    source: str
    record: str
    column: str
    text: str
    type: str
    #: Which bearer of the name, or which work, is meant.
    identity: str


class Corrections:
    """Those that bear on one source."""

    def __init__(self, document: Document) -> None:
        self._by_record: defaultdict[str, list[Correction]] = defaultdict(list)
        for path in document.aids.get(KIND, ()):
            for each in _corrections(path, Report(path)):
                if each.source in ("", document.name):
                    self._by_record[each.record].append(each)
        self._identities = {
            (each.record, each.type, name_key(each.text) if each.type != WORK else ""): each
            for corrections in self._by_record.values()
            for each in corrections
            if each.identity
        }
        self._used: set[Correction] = set()

    def of_spans(self, record: str, column: str, cell: str) -> Sequence[Correction]:
        """Those whose words are in the cell, the most particular last."""
        if not self._by_record:
            return ()
        found = [
            each
            for each in (*self._by_record.get("", ()), *self._by_record.get(record, ()))
            if each.type != WORK and each.column in ("", header_key(column)) and each.text in cell
        ]
        self._used.update(found)
        return found

    def identity(self, record: str, type_: str, name: str = "") -> str | None:
        if not self._identities:
            return None
        key = name_key(name) if name else ""
        for scope in (record, ""):
            if found := self._identities.get((scope, type_, key)):
                self._used.add(found)
                return found.identity
        return None

    def report_unused(self, report: Report) -> None:
        """Only of those that name this source: the others may be meant for another."""
        for each in sorted(c for found in self._by_record.values() for c in found):
            if each.source and each not in self._used:
                detail = " ".join(filter(None, (each.source, each.record, each.text)))
                report.warn(each.line, "a correction matches nothing", detail, file=each.file)


def recognises(path: Path, head: bytes) -> bool:
    return has_columns(path, head, *_REQUIRED)


def read(document: Document, report: Report) -> Iterator[Statements]:
    """Corrections state nothing themselves: they change what the catalogues state."""
    for each in _corrections(document.path, report):
        yield Statements(each.line, ())


def _corrections(path: Path, report: Report) -> Iterator[Correction]:
    for line, cells in Table(path, _HEADERS, report).records(*_REQUIRED):
        correction = Correction(
            Path(path.name),
            line,
            cells.get("source", ""),
            plain_id(cells["record"]),
            header_key(cells.get("column", "")),
            cells["text"],
            header_key(cells["type"]).capitalize(),
            cells.get("identity", ""),
        )
        if fault := _fault(correction):
            raise InputError(path, line, *fault)
        yield correction


def _fault(correction: Correction) -> tuple[str, str] | None:
    if correction.type not in _TYPES:
        return f"{correction.type or 'nothing'} is no type", f"Use one of: {', '.join(_TYPES)}."
    if correction.type == WORK:
        if not (correction.record and correction.identity):
            return "a Work needs a record and an identity", "Say which record is of which work."
    elif not correction.text:
        return "the text is empty", "Give the words as the catalogue has them."
    elif correction.identity and correction.type not in (PERSON, PLACE):
        return f"a {correction.type} has no identity", "Give one only to a Person, Place or Work."
    return None
