"""A source's base text, its witnesses, and the source as TEI.

Witnesses come from the kept file and not from the graph, which lacks what only matters here:
white space around a reading, and where in a variant its own variants lie.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol, runtime_checkable

from kg.errors import InputError, NotFoundError, SiteError
from kg.storage.revision import Snapshot, restore_files
from kg.storage.scratch import scratch_folder
from kg.storage.sources import Source
from kg.texts.ranges import base_texts
from loaders.contract import Document, InputLimits, Report
from loaders.registry import all_loaders
from loaders.tei import TEI_LOADER
from loaders.tei.apparatus import Apparatus
from loaders.tei.collation import Conflict, rebuild
from loaders.tei.conversion import METHODS, convert, unconverted
from loaders.tei.edition import TeiFile

# A kept file met the site's limits when it was loaded, whatever those were.
_ADMITTED = InputLimits(document_size_mb=1 << 20, xml_depth=256, json_depth=256)


@dataclass(frozen=True)
class Text:
    """The words of a source or of one of its witnesses. `str` gives the words alone."""

    content: str
    #: The entries that the witness's text could not follow.
    conflicts: tuple[Conflict, ...] = ()

    def __str__(self) -> str:
        return self.content


def read_text(snapshot: Snapshot, name: str, witness: str | None = None) -> Text:
    """The texts of a corpus follow one another, with an empty line between them."""
    source = snapshot.source(name)
    if source.kind != TEI_LOADER.kind and witness is None:
        texts = [words for _, words in base_texts(snapshot, source)]
        if not texts:
            raise NotFoundError(f"The source {name} holds no text. `tenseki sources` lists others.")
        return Text("\n\n".join(texts))
    with _opened(snapshot, source) as file:
        editions = [each for each in file.editions if not each.parallel_to]
        if witness is None:
            return Text("\n\n".join(filter(None, (each.transcript.text for each in editions))))
        apparatuses = list(map(Apparatus, editions))
        rebuilt = [
            rebuild(each, found) for each in apparatuses if (found := each.witnesses.find(witness))
        ]
    if not rebuilt:
        sigla = dict.fromkeys(each.siglum for one in apparatuses for each in one.witnesses.all)
        known = f"Its witnesses are: {' '.join(sigla)}" if sigla else "It has no apparatus."
        raise NotFoundError(f"The source {name} has no witness {witness!r}. {known}")
    conflicts = tuple(conflict for _, found in rebuilt for conflict in found)
    return Text("\n\n".join(text for text, _ in rebuilt), conflicts)


def as_tei(snapshot: Snapshot, name: str, method: str | None) -> tuple[bytes, tuple[Conflict, ...]]:
    """A source as one TEI file, and the entries that could not be put in the method asked for."""
    if method is not None and method not in METHODS:
        raise SiteError(
            "{method!r} is no method of apparatus. Choose from: {names}.",
            method=method,
            names=", ".join(METHODS),
        )
    with _opened(snapshot, snapshot.source(name)) as file:
        if method is None:
            return file.serialised(), ()
        try:
            left = tuple(unconverted(file, method))
            return convert(file, method), left
        except InputError as error:
            # The user knows the file by its own name, not by its temporary place.
            path = error.file.removeprefix(f"{file.document.folder}/")
            raise InputError(path, error.line, error.cause, error.remedy) from None


@runtime_checkable
class _Encoder(Protocol):
    """The `read` of a loader whose format is read by way of TEI."""

    def open(self, document: Document, report: Report) -> TeiFile: ...


@contextmanager
def _opened(snapshot: Snapshot, source: Source) -> Iterator[TeiFile]:
    loader = all_loaders()[source.kind]
    open_ = loader.read.open if isinstance(loader.read, _Encoder) else TeiFile
    if open_ is TeiFile and source.kind != TEI_LOADER.kind:
        raise SiteError("The source {name} is not TEI, so it has no apparatus.", name=source.name)
    aids: dict[str, list[Path]] = {kind: [] for kind in loader.uses}
    for _, each in sorted(snapshot.sources.items()):
        if each.kind in aids:
            aids[each.kind].append(snapshot.files.path(each.sha256))
    with scratch_folder() as folder:
        restore_files(snapshot, source, folder)
        members = source.includes or {source.file: source.sha256}
        document = Document(
            folder / source.file,
            source.name,
            snapshot.minter,
            folder,
            aids=aids,
            limits=_ADMITTED,
            members={folder / x: key for x, key in members.items()} if loader.gathers else {},
        )
        yield open_(document, Report(document.path))
