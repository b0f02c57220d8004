"""Every case of every warning, kept with its source as gzipped lines of JSON.

Each task that has any writes one gzip member, so they are joined and reused as statements are.
"""

import json
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import IO, NamedTuple

from kg.storage.gzip_members import Member, members_of, write_member
from kg.storage.revision import Snapshot
from kg.storage.sources import Source
from kg.storage.statements import read_chunks
from loaders.contract import Case, Document


class WarningCase(NamedTuple):
    """One place where a source was not understood, or where something was left out."""

    source: str
    file: str
    line: int | None
    omitted: bool
    message: str
    detail: str


class CaseSpool(AbstractContextManager["CaseSpool"]):
    """Takes the cases of one report, and holds them on the disk."""

    def __init__(self, document: Document, folder: Path) -> None:
        self._document = document
        self._folder = folder
        self._file: IO[bytes] | None = None

    def __call__(self, case: Case) -> None:
        self._file = self._file or tempfile.TemporaryFile(dir=self._folder)  # noqa: SIM115
        entry = (self._name(case.file), case.line, case.omitted, case.message, case.detail)
        self._file.write(f"{json.dumps(entry)}\n".encode())

    def __exit__(self, *_: object) -> None:
        if self._file:
            self._file.close()

    def pack(self, path: Path) -> Member | None:
        """Write them as the one member of a new file, if there are any."""
        if not self._file:
            return None
        self._file.seek(0)
        with path.open("wb") as packed:
            write_member(packed, self._file)
        return members_of(path)[0]

    def _name(self, file: Path) -> str:
        """A name that is the same wherever the files lie. The source's own file needs none."""
        document = self._document
        if file == document.path:
            return ""
        if file == document.mapping:
            return "(mapping)"
        is_below = file.is_relative_to(document.folder)
        is_aid = any(file in paths for paths in document.aids.values())
        return (
            file.relative_to(document.folder).as_posix() if is_below and not is_aid else file.name
        )


def cases_of(snapshot: Snapshot, source: Source) -> Iterator[WarningCase]:
    for chunk in read_chunks(snapshot.files.path(source.cases)) if source.cases else ():
        for file, *rest in map(json.loads, chunk.splitlines()):
            yield WarningCase(source.name, file or source.file, *rest)
