"""Files that curators send. Each waits alone in a folder, is read for a preview, and is loaded.

A loader reads only below its file's folder, so an upload can include nothing.
"""

import re
import secrets
import shutil
import tomllib
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import IO, Any

import tomli_w

from kg.accounts import Actor
from kg.curation.tasks import KEPT_DAYS, expired
from kg.errors import InputError, NotFoundError, StaleError, TensekiError
from kg.loading import LoadReport
from kg.storage import disk
from kg.storage.damage import explaining_full_disk
from kg.storage.files import sha256_of
from kg.storage.history import Change
from kg.workspace import Workspace
from kg.workspace.transaction import Transaction
from loaders import registry
from loaders.catalogue.fields import Field
from loaders.catalogue.mapping_draft import draft_mapping, open_catalogue
from loaders.file_types import is_archive
from loaders.tables import Layout
from loaders.text_files import read_unicode

_KEY = re.compile("[0-9a-f]{24}")
_NAME_BYTES = 200
_ROWS_LOOKED_AT = 200
_SAMPLES = 3
_SAMPLE_LENGTH = 60


@dataclass(frozen=True)
class Reading:
    """What came of reading an upload."""

    kind: str = ""
    statements: int = 0
    is_table: bool = False
    #: For a catalogue: each column's `header`, `fields` and `samples`.
    columns: list[dict[str, Any]] = field(default_factory=list)
    #: Each as an `InputWarning`.
    warnings: list[dict[str, Any]] = field(default_factory=list)
    error: str = ""


@dataclass(frozen=True)
class Upload:
    key: str
    file: str
    size: int
    by: str
    #: The name of the source that it is to be. Empty until it has been read.
    source: str = ""
    #: A catalogue's mapping as TOML, and whether it is used. If not, it only describes.
    mapping: str = ""
    uses_mapping: bool = False
    reading: Reading | None = None
    is_loaded: bool = False
    #: None if the site held all of it already.
    revision: int | None = None

    def revised(self, source: str, mapping: str, fields: Mapping[int, str]) -> "Upload":
        """With a curator's changes. `fields` says what columns, by position, are to be read as."""
        mapping = mapping.replace("\r\n", "\n")
        columns = self.reading.columns if self.reading else []
        if chosen := {x["header"]: fields[n] for n, x in enumerate(columns) if fields.get(n)}:
            # If it is no mapping, reading it will say why.
            with suppress(ValueError, TypeError, RecursionError):
                data = tomllib.loads(mapping)
                mapping = tomli_w.dumps({**data, "columns": {**data.get("columns", {}), **chosen}})
        source = unicodedata.normalize("NFC", source.strip()) or self.source
        if mapping.strip() == self.mapping.strip():
            return replace(self, source=source)
        return replace(self, source=source, mapping=mapping, uses_mapping=bool(mapping.strip()))


class Uploads:
    def __init__(self, site: Workspace) -> None:
        self._site = site
        self._folder = site.path / "cache" / "uploads"

    def receive(self, stream: IO[bytes], name: str, actor: Actor) -> Upload:
        self._site.folder.require_writable()
        self._folder.mkdir(parents=True, exist_ok=True)
        for folder in expired(self._folder):
            shutil.rmtree(folder, ignore_errors=True)
        upload = Upload(secrets.token_hex(12), _file_name(name), 0, actor.label)
        path = self._path(upload)
        try:
            with explaining_full_disk("the file was not kept"):
                path.parent.mkdir(parents=True)
                with path.open("xb") as file:
                    shutil.copyfileobj(stream, file)
                return self._save(replace(upload, size=path.stat().st_size))
        except BaseException:
            self.discard(upload)
            raise

    def get(self, key: str) -> Upload:
        path = self._folder / key / "upload.json"
        if not _KEY.fullmatch(key) or not path.exists():
            raise NotFoundError(f"There is no such upload. One is kept for {KEPT_DAYS} days.")
        data = disk.read_json(path)
        return Upload(**{**data, "reading": data["reading"] and Reading(**data["reading"])})

    def waiting(self) -> list[Upload]:
        """Those not loaded, the newest first."""
        paths = sorted(self._folder.glob("*/upload.json"), key=lambda x: -x.stat().st_mtime)
        return [each for path in paths if not (each := self.get(path.parent.name)).is_loaded]

    def discard(self, upload: Upload) -> None:
        shutil.rmtree(self._folder / upload.key, ignore_errors=True)

    def preview(self, upload: Upload) -> None:
        """Read it as a load would, with the site's word lists and corrections, and keep nothing."""
        reading = Reading()
        try:
            with _without_paths():
                upload = upload if upload.source else self._named(upload)
                if self._is_catalogue(upload):
                    reading = Reading(is_table=True)
                    upload = upload if upload.mapping.strip() else self._with_draft_mapping(upload)
                    reading = replace(reading, columns=self._columns(upload))
                with self._site.transaction() as transaction:
                    reading = _told(reading, self._read_into(transaction, upload))
        except TensekiError as error:
            reading = replace(reading, error=str(error))
        self._save(replace(upload, reading=reading))

    def load(self, key: str, actor: Actor, *, replaces: str | None) -> Change | None:
        """`replaces` is the SHA-256 of the source that the curator has agreed to replace."""
        upload = self.get(key)
        if upload.is_loaded:
            return None
        site = self._site
        with (
            _without_paths(),
            site.transaction(author=actor.name, checker=site.checker()) as transaction,
        ):
            held = transaction.draft.sources.get(upload.source)
            if held and held.sha256 != replaces:
                raise StaleError(
                    f"The site has a source {held.name}, which this would replace. "
                    "Agree to that, or choose another name."
                )
            report = self._read_into(transaction, upload)
            change = transaction.commit(f"load {upload.source}")
        reading = _told(upload.reading or Reading(), report)
        number = change.number if change else None
        self._save(replace(upload, reading=reading, is_loaded=True, revision=number))
        self._path(upload).unlink()
        return change

    def _named(self, upload: Upload) -> Upload:
        """As the source that has these very bytes, or by its stem; with that source's mapping."""
        revision, sha256 = self._site.revision(), sha256_of(self._path(upload))
        same = (each.name for each in revision.sources.values() if each.sha256 == sha256)
        name = next(same, Path(upload.file.removesuffix(".gz")).stem)
        held = revision.sources.get(name)
        if held and held.mapping and self._is_catalogue(upload):
            mapping = read_unicode(revision.files.path(held.mapping))
            return replace(upload, source=name, mapping=mapping, uses_mapping=True)
        return replace(upload, source=name)

    def _is_catalogue(self, upload: Upload) -> bool:
        loader = registry.recognise(self._path(upload)) or registry.by_suffix(self._path(upload))
        return bool(loader and loader.takes_mapping)

    def _with_draft_mapping(self, upload: Upload) -> Upload:
        """Its guesses are used only where the headers are not known without them."""
        path = self._path(upload)
        is_unknown = not registry.recognise(path)
        limits = self._site.settings.limits.for_input
        mapping = draft_mapping(path, Layout(), limits, self._kept_reading(upload))
        return replace(upload, mapping=mapping, uses_mapping=is_unknown)

    def _kept_reading(self, upload: Upload) -> Mapping[str, Any] | None:
        held = self._site.revision().sources.get(upload.source)
        return held.reading if held else None

    def _columns(self, upload: Upload) -> list[dict[str, Any]]:
        limits = self._site.settings.limits.for_input
        table, columns = open_catalogue(
            self._path(upload), self._mapping_file(upload), limits, self._kept_reading(upload)
        )
        rows = [row.cells for row in islice(table, _ROWS_LOOKED_AT)]
        described = []
        for index, header in enumerate(table.headers):
            fields = [each.use.field for each in columns.all if each.index == index]
            filled = dict.fromkeys(row[index][:_SAMPLE_LENGTH] for row in rows if row[index])
            samples = list(filled)[:_SAMPLES]
            described.append(
                {"header": header, "fields": fields or [Field.KEEP], "samples": samples}
            )
        return described

    def _read_into(self, transaction: Transaction, upload: Upload) -> LoadReport:
        path, mapping = self._path(upload), self._mapping_file(upload)
        if is_archive(path):
            raise InputError(path, None, "this is an archive", "Upload its files one at a time.")
        return transaction.load([path], mapping=mapping, name=upload.source, replace=True)

    def _mapping_file(self, upload: Upload) -> Path | None:
        if not upload.uses_mapping:
            return None
        path = self._folder / upload.key / "mapping.toml"
        disk.write_text(path, upload.mapping)
        return path

    def _path(self, upload: Upload) -> Path:
        return self._folder / upload.key / "file" / upload.file

    def _save(self, upload: Upload) -> Upload:
        disk.write_json(self._folder / upload.key / "upload.json", asdict(upload))
        return upload


@contextmanager
def _without_paths() -> Iterator[None]:
    """An error names the file as the curator knows it, and not its place on the server."""
    try:
        yield
    except InputError as error:
        raise InputError(Path(error.file).name, error.line, error.cause, error.remedy) from None


def _told(reading: Reading, report: LoadReport) -> Reading:
    (source,) = report.sources
    warnings = [asdict(replace(each, file=Path(each.file).name)) for each in report.warnings]
    return replace(
        reading, kind=source.kind, statements=source.statements, warnings=warnings, error=""
    )


def _file_name(sent: str) -> str:
    """Its last segment, visible and short enough, with the ending that tells its kind."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", sent))[-1]
    name = "".join(x if x.isprintable() else " " for x in last)
    return name.encode()[-_NAME_BYTES:].decode(errors="ignore").strip(". ") or "upload"
