"""A curator's corrections: a table that the catalogue loader consults, so they outlast a reload."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue.keys import plain_id
from loaders.contract import Document, InputLimits, Report, Statements
from loaders.errors import InputError
from loaders.names import name_key
from loaders.tables import Table, has_columns, header_key
from ontology.minting import digest

KIND = "corrections"

PERSON, PLACE, WORK, NONE = "Person", "Place", "Work", "None"
_TYPES = ("Date", PLACE, PERSON, "Title", "Part", "Role", "Term", WORK, NONE)
_REQUIRED = ("record", "text", "type")
_HEADERS = ("source", "column", "identity", *_REQUIRED)


class Correction(NamedTuple):
    #: Each of these three is empty where the correction holds for all.
    source: str
    record: str
    column: str
    text: str
    type: str
    #: Which bearer of the name, or which work, is meant.
    identity: str

    @property
    def token(self) -> str:
        return digest(*self)


class SourceCorrections:
    """Those that bear on one source."""

    def __init__(self, document: Document) -> None:
        self._placed = _of_source(document.aids.get(KIND, ()), document.name)

    def expect_use(self, report: Report) -> None:
        """Only of those that name this source: the others may be meant for another."""
        for file, line, each in self._placed:
            if each.source:
                detail = " ".join(filter(None, (each.source, each.record, each.text)))
                report.warn_unless(
                    each.token, line, "a correction matches nothing", detail, file=Path(file.name)
                )

    def bearing_on(self, records: Iterable[str], notes: Iterable[str]) -> list[Correction]:
        """Those that may change one of the rows. An identity holds for any spelling of a name."""
        if not self._placed:
            return []
        keys, text = set(records), "\n".join(notes)
        return [
            each
            for _, _, each in self._placed
            if (each.record in keys if each.record else each.identity or each.text in text)
        ]


class Corrections:
    """Those of one batch of rows. The report hears of each that is used."""

    def __init__(self, corrections: Iterable[Correction], report: Report) -> None:
        self._used = report.settled
        self._by_record: defaultdict[str, list[Correction]] = defaultdict(list)
        self._identities: dict[tuple[str, str, str], Correction] = {}
        for each in corrections:
            if each.type != WORK:
                self._by_record[each.record].append(each)
            if each.identity:
                name = name_key(each.text) if each.type != WORK else ""
                self._identities[each.record, each.type, name] = each

    def of_spans(self, record: str, column: str, cell: str) -> tuple[Correction, ...]:
        """Those whose words are in the cell, the most particular last."""
        if not self._by_record:
            return ()
        # A repeated header is numbered, but a correction names it as it is written.
        named = ("", header_key(column), header_key(column.partition(" #")[0]))
        found = tuple(
            each
            for each in (*self._by_record.get("", ()), *self._by_record.get(record, ()))
            if each.text in cell and each.column in named
        )
        self._used.update(each.token for each in found)
        return found

    def identity(self, record: str, type_: str, name: str = "") -> str | None:
        if not self._identities:
            return None
        key = name_key(name) if name else ""
        for scope in (record, ""):
            if found := self._identities.get((scope, type_, key)):
                self._used.add(found.token)
                return found.identity
        return None


def bearing(paths: Sequence[Path], source: str) -> str:
    """A digest of what the files say of a source."""
    return digest(*(each.token for _, _, each in _of_source(paths, source)), length=32)


def warn_of_unknown_sources(path: Path, sources: Iterable[str], report: Report) -> None:
    """No catalogue would ever look at such a correction, and so none could warn of it."""
    known = {"", *map(_plain, sources)}
    for line, each in _parsed(path, path.stat().st_mtime_ns, path.stat().st_size):
        if _plain(each.source) not in known:
            report.warn(line, "a correction names a source that the site lacks", each.source)


def recognises(path: Path, head: bytes) -> bool:
    return has_columns(path, head, *_REQUIRED)


def read(document: Document, report: Report) -> Iterator[Statements]:
    """Corrections state nothing themselves: they change what the catalogues state."""
    for line, _ in _corrections(document.path, report, document.limits):
        yield Statements(line, ())


def _of_source(paths: Iterable[Path], source: str) -> list[tuple[Path, int, Correction]]:
    return [
        (path, line, each)
        for path in paths
        for line, each in _parsed(path, path.stat().st_mtime_ns, path.stat().st_size)
        if _plain(each.source) in ("", _plain(source))
    ]


def _plain(source: str) -> str:
    return unicodedata.normalize("NFKC", source).casefold()


@lru_cache(maxsize=16)
def _parsed(path: Path, *_version: int) -> list[tuple[int, Correction]]:
    """Kept, because each catalogue of a site asks in turn."""
    return list(_corrections(path, Report(path), InputLimits()))


def _corrections(
    path: Path, report: Report, limits: InputLimits
) -> Iterator[tuple[int, Correction]]:
    for line, cells in Table(path, _HEADERS, report, limits=limits).records(*_REQUIRED):
        correction = Correction(
            cells.get("source", ""),
            plain_id(cells["record"]),
            header_key(cells.get("column", "")),
            cells["text"],
            header_key(cells["type"]).capitalize(),
            cells.get("identity", ""),
        )
        if fault := _fault(correction):
            raise InputError(path, line, *fault)
        yield line, correction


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
