"""The exchange format of MARC, ISO 2709.

Records and fields are found by their terminators. The lengths in leaders and directories are often
wrong, after a change of encoding or in a record of more than 99,999 bytes.
"""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from loaders.catalogue.records import Record
from loaders.contract import Document, Report
from loaders.errors import InputError, Message
from loaders.records.errors import BadRecordError
from loaders.records.marc import bibliographic, marc8
from loaders.records.marc.fields import LEADER, MarcField

_END_OF_RECORD, _END_OF_FIELD = b"\x1d", b"\x1e"
_LEADER_BYTES, _ENTRY_BYTES = 24, 12
_BLOCK_BYTES = 1 << 18
# Transfers and editors put these between records.
_PADDING = b"\r\n\0\x1a " + codecs.BOM_UTF8
_START = re.compile(rb"\d{5}[ -~]{19}(?:[ -~]{3}\d{9})+\x1e")


def recognises(path: Path, head: bytes) -> bool:
    """By its first record, or by its second, so that a bad first one is reported as such."""
    return any(_START.match(each.lstrip(_PADDING)) for each in head.split(_END_OF_RECORD, 2))


def read(document: Document, report: Report) -> Iterator[Record]:
    for number, (offset, data) in enumerate(_records(document, report), 1):
        try:
            if record := bibliographic.record(_fields(data, number, report), number, report):
                yield record
        except BadRecordError as error:
            place = Message("record {number}, at byte {offset},", number=number, offset=offset)
            error.reject(document, report, None, place)


def _records(document: Document, report: Report) -> Iterator[tuple[int, bytes]]:
    """Each with its offset. The last may have been cut off."""
    size, offset, rest = document.path.stat().st_size, 0, b""
    with document.path.open("rb") as file:
        while block := file.read(max(_BLOCK_BYTES, len(rest))):
            *whole, rest = (rest + block).split(_END_OF_RECORD)
            for data in whole:
                offset += len(data)
                if record := data.lstrip(_PADDING):
                    yield offset - len(record), record
                offset += 1
            if len(rest) > (most := document.limits.document_size_mb) << 20:
                cause = "the record at byte {offset} does not end within {most} MB"
                remedy = "Export the file again, as MARC 21."
                raise InputError(document.path, None, cause, remedy, offset=offset, most=most)
            report.progress(offset / size)
    if record := rest.lstrip(_PADDING):
        yield size - len(record), record


def _fields(data: bytes, number: int, report: Report) -> list[MarcField]:
    head, _, body = data.partition(_END_OF_FIELD)
    if (
        len(head) <= _LEADER_BYTES
        or (len(head) - _LEADER_BYTES) % _ENTRY_BYTES
        or not head.isascii()
    ):
        raise BadRecordError("its leader or its directory is damaged")
    leader, directory = head[:_LEADER_BYTES].decode(), head[_LEADER_BYTES:].decode()
    entries = [directory[at : at + _ENTRY_BYTES] for at in range(0, len(directory), _ENTRY_BYTES)]
    if (found := body.count(_END_OF_FIELD)) != len(entries) or not body.endswith(_END_OF_FIELD):
        cause = "its directory lists {listed} fields, but it has {found} whole ones"
        raise BadRecordError(cause, listed=len(entries), found=found)
    contents = _decoded(body[:-1], leader[9] == "a", number, report)
    starts = [entry[7:] for entry in entries]
    # The fields may be stored in another order than the directory's.
    if len(body) < 100_000 and starts != (stored := sorted(starts)):
        if len(by_start := dict(zip(stored, contents, strict=True))) < len(starts):
            raise BadRecordError("its leader or its directory is damaged")
        contents = [by_start[start] for start in starts]
    tags = [entry[:3] for entry in entries]
    return [MarcField(LEADER, leader), *map(MarcField, tags, contents)]


def _decoded(body: bytes, says_unicode: bool, number: int, report: Report) -> list[str]:
    """Other text is hardly ever valid UTF-8, so the bytes count for more than the leader."""
    has_escapes = b"\x1b(" in body or b"\x1b$" in body
    try:
        if not body.isascii() or (says_unicode and not has_escapes):
            text = body.decode()
            if has_escapes:
                raise BadRecordError("it mixes UTF-8 and MARC-8")
            if not says_unicode:
                report.warn(number, "a record says that it is MARC-8, and was read as UTF-8")
            return text.split(_END_OF_FIELD.decode())
    except UnicodeDecodeError as error:
        if says_unicode and not has_escapes:
            code = body[error.start : error.end].hex(" ")
            raise BadRecordError("the bytes {code} are not UTF-8", code=code) from None
    if says_unicode:
        report.warn(number, "a record says that it is UTF-8, and was read as MARC-8")
    return [marc8.decode(each) for each in body.split(_END_OF_FIELD)]
