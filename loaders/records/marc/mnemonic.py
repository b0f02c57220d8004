"""MARC as MarcEdit saves it for editing (`.mrk`): a line such as `=245  10$aTitle` for a field."""

import re
from collections.abc import Iterator
from pathlib import Path

from loaders.catalogue.records import Record
from loaders.contract import Document, Report
from loaders.errors import Message
from loaders.records.errors import BadRecordError
from loaders.records.marc import bibliographic
from loaders.records.marc.fields import DELIMITER, LEADER, MarcField
from loaders.text_files import marked_encoding, peek

_LINE = re.compile(r"=(\w{3})  (.*)")
_MNEMONIC = re.compile(r"\{(\w+)\}")
_RESERVED = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "copy": "©"}
_UNDECODED = re.compile("[\udc80-\udcff]")


def recognises(path: Path, head: bytes) -> bool:
    return peek(head[:256]).lstrip().startswith(("=LDR  ", "=000  "))


def read(document: Document, report: Report) -> Iterator[Record]:
    for number, (line, lines) in enumerate(_records(document.path), 1):
        try:
            if record := bibliographic.record(list(map(_field, lines)), line, report):
                yield record
        except BadRecordError as error:
            error.reject(document, report, line, Message("record {number}", number=number))


def _records(path: Path) -> Iterator[tuple[int, list[str]]]:
    with path.open("rb") as file:
        encoding = marked_encoding(file.read(4)) or "utf-8"
    first, lines = 0, list[str]()
    with path.open(encoding=encoding, errors="surrogateescape") as text:
        for number, line in enumerate(text, 1):
            if lines and line.startswith(("=LDR", "=000")):
                yield first, lines
                lines = []
            if line.strip():
                first = first if lines else number
                lines.append(line.rstrip("\n"))
    if lines:
        yield first, lines


def _field(line: str) -> MarcField:
    if _UNDECODED.search(line):
        raise BadRecordError("it is not UTF-8")
    if not (field := _LINE.fullmatch(line)):
        raise BadRecordError("the line {start} is no field", start=line[:40])
    head, dollar, rest = field[2].partition("$")
    content = head.replace("\\", " ") + (dollar + rest).replace("$", DELIMITER)
    return MarcField(LEADER if field[1] == "000" else field[1], _MNEMONIC.sub(_character, content))


def _character(mnemonic: re.Match[str]) -> str:
    if mnemonic[1] not in _RESERVED:
        cause = "it has the MARC-8 mnemonic {name}; have MarcEdit translate the file to UTF-8"
        raise BadRecordError(cause, name=mnemonic[0])
    return _RESERVED[mnemonic[1]]
