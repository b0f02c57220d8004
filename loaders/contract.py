"""What a loader is given, and what it gives back."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from loaders.errors import InputError, InputWarning, Message
from loaders.text_files import unreadable
from ontology.minting import Minter
from ontology.nodes import Node, Triple

Survey = TypeVar("Survey")
Part = TypeVar("Part")

BAD_RECORD = "a bad record was skipped"

_EXAMPLES_PER_WARNING = 5


@dataclass(frozen=True)
class InputLimits:
    """Past these, a file is refused. `kg.settings.Limits` says what each means."""

    file_size_mb: int = 4096
    document_size_mb: int = 256
    unpacked_size_mb: int = 4096
    xml_depth: int = 100
    json_depth: int = 64
    rdf_depth: int = 32
    fetch_seconds: float = 120.0
    scan_megapixels: int = 1000


@dataclass(frozen=True)
class Document:
    """All that a loader's result may depend on."""

    path: Path
    #: The source's name, from which the URIs of its own things are minted.
    name: str
    minter: Minter
    #: Includes must lie below this.
    folder: Path
    mapping: Path | None = None
    #: The site's files of each kind in `Loader.uses`, in the order of their names.
    aids: Mapping[str, Sequence[Path]] = field(default_factory=dict)
    limits: InputLimits = InputLimits()
    #: For a loader that gathers: the files that it is to read, each with its SHA-256.
    members: Mapping[Path, str] = field(default_factory=dict)
    #: See `Report.reject`.
    skip_bad_records: bool = False
    #: What `Report.reading` was when the source was last read.
    reading: Mapping[str, Any] | None = None


class Statements(NamedTuple):
    """Triples that come from one place in a file."""

    line: int | None
    triples: Sequence[Triple]
    #: Only where the file names a graph of its own.
    graph: Node | None = None
    #: Only where the place is in an included file: its path from `Document.folder`.
    file: str | None = None


class Case(NamedTuple):
    """One occurrence of a warning."""

    file: Path
    line: int | None
    message: str
    detail: str
    omitted: bool


class ColumnReading(NamedTuple):
    """How a column of a table, or a field of a record format, was read."""

    header: str
    #: Empty if its cells were only kept.
    meaning: str
    reason: str


class Report:
    """What a loader says beside its statements.

    It holds the first few cases of each warning. All of them go to `on_case`.
    """

    def __init__(
        self,
        file: Path,
        on_progress: Callable[[float], None] | None = None,
        on_case: Callable[[Case], None] | None = None,
    ) -> None:
        self.includes: list[Path] = []
        self.columns: list[ColumnReading] = []
        #: Choices that the source keeps for its next reading, as JSON. Set it in `InParts.split`.
        self.reading: dict[str, Any] | None = None
        #: See `warn_unless`.
        self.settled: set[str] = set()
        self._file = file
        self._on_progress = on_progress
        self._on_case = on_case
        self._counts: Counter[tuple[Path, str, bool]] = Counter()
        self._examples: dict[tuple[Path, str, bool], list[tuple[int | None, str]]] = {}
        self._open: list[tuple[str, int | None, str, str, Path | None]] = []

    def warn(
        self, line: int | None, message: str, detail: str = "", *, file: Path | None = None
    ) -> None:
        """Note an irregularity. Cases with one `message` are grouped; values go in `detail`."""
        self._note(Case(file or self._file, line, message, detail, omitted=False))

    def omit(
        self, line: int | None, message: str, detail: str = "", *, file: Path | None = None
    ) -> None:
        """As `warn`, for content of the file that reaches no statement."""
        self._note(Case(file or self._file, line, message, detail, omitted=True))

    def reject(self, document: Document, error: InputError) -> None:
        """Refuse the file for one bad record, or if the curator has asked, leave that one out."""
        if not document.skip_bad_records:
            remedy = Message(
                "{remedy} To load the rest, add --skip-bad-records.", remedy=error.remedy
            )
            raise InputError(error.file, error.line, error.cause, remedy) from None
        self.omit(error.line, BAD_RECORD, error.cause, file=Path(error.file))

    def column(self, header: str, meaning: str, reason: str = "") -> None:
        """Say how a column is read. Not for the reader of a part, which would say it each time."""
        self.columns.append(ColumnReading(header, meaning, reason))

    def warn_unless(
        self, token: str, line: int | None, message: str, detail: str = "", *, file: Path | None
    ) -> None:
        """Warn at the end, unless `token` is by then `settled`, as any part of the file may."""
        self._open.append((token, line, message, detail, file))

    def add(self, warning: InputWarning) -> None:
        """Take over a warning from the report of a part."""
        key = (Path(warning.file), warning.message, warning.omitted)
        self._counts[key] += warning.count
        examples = self._examples.setdefault(key, [])
        examples += warning.examples[: _EXAMPLES_PER_WARNING - len(examples)]

    def include(self, path: Path) -> None:
        """Note that another file was read, so that the site keeps it too."""
        self.includes.append(path)

    def progress(self, share: float) -> None:
        """Say how much of the file, from 0 to 1, has been read."""
        if self._on_progress:
            self._on_progress(share)

    @property
    def warnings(self) -> list[InputWarning]:
        for token, line, message, detail, file in self._open:
            if token not in self.settled:
                self.warn(line, message, detail, file=file)
        self._open.clear()
        return [
            InputWarning(
                str(file), message, self._counts[file, message, omitted], tuple(cases), omitted
            )
            for (file, message, omitted), cases in self._examples.items()
        ]

    def _note(self, case: Case) -> None:
        key = (case.file, case.message, case.omitted)
        self._counts[key] += 1
        if self._counts[key] <= _EXAMPLES_PER_WARNING:
            self._examples.setdefault(key, []).append((case.line, case.detail))
        if self._on_case:
            self._on_case(case)


@dataclass(frozen=True)
class InParts(Generic[Survey, Part]):
    """Reads a file in parts, which may go to other processes. It serves as a `Loader.read`.

    Surveys and parts are pickled, and a part whose pickle is as before is not read again. So they
    hold no sets, whose order varies, and no paths of temporary files.
    """

    #: What every part needs to know of the whole file, and the parts, which the file alone decides.
    split: Callable[[Document, Report], tuple[Survey, Iterator[Part]]]
    #: Called once in each process, and reads its aids at once; it cannot open `Document.path`.
    #: What the function that it returns gives for one part owes nothing to the parts before.
    reader: Callable[[Document, Survey], Callable[[Part, Report], Iterator[Statements]]]
    #: Kinds of aid that only `split` is given, as it puts in each part what bears on that.
    carries: tuple[str, ...] = ()

    def __call__(self, document: Document, report: Report) -> Iterator[Statements]:
        survey, parts = self.split(document, report)
        read = self.reader(self.for_reader(document), survey)
        for part in parts:
            yield from read(part, report)

    def for_reader(self, document: Document) -> Document:
        aids = {kind: paths for kind, paths in document.aids.items() if kind not in self.carries}
        return replace(document, aids=aids)


@dataclass(frozen=True)
class Loader:
    """Reads one kind of file."""

    kind: str
    #: Whether a file is of this kind, given its path and first bytes. Never raises.
    recognises: Callable[[Path, bytes], bool]
    #: A pure function of the document. Raises `InputError` where the file cannot be read.
    read: Callable[[Document, Report], Iterator[Statements]]
    #: A file named on its own that no loader recognises goes to the first with its suffix,
    #: which can then say what is wrong with it.
    suffixes: tuple[str, ...] = ()
    #: Files of a folder that it reads only when its kind is named.
    named_suffixes: tuple[str, ...] = ()
    #: Kinds of source, such as word lists, whose files this loader needs. Its own sources are
    #: read again whenever one of those comes, changes or goes.
    uses: tuple[str, ...] = ()
    #: For a kind in `uses`: given its files and a source's name, a digest of what in them bears on
    #: that source, which is then read again only when the digest changes.
    bearing: Mapping[str, Callable[[Sequence[Path], str], str]] = field(default_factory=dict)
    takes_mapping: bool = False
    #: Reports the files that a file includes, as `read` would, so that they can travel with it.
    follow_includes: Callable[[Document, Report], None] | None = None
    #: Whether its files in one folder are one source, as the pages of a book are. The document's
    #: path is then that folder, unless a file was named on its own.
    gathers: bool = False


def require_document_size(path: Path, limits: InputLimits, *, already: int = 0) -> int:
    """The file's size, which with what it is `already` read beside must be within the limit."""
    try:
        size = path.stat().st_size
    except OSError as error:
        raise unreadable(path, error) from None
    if already + size > limits.document_size_mb << 20:
        what = "with this include, the document" if already else "this file"
        cause = f"{what} is larger than {limits.document_size_mb:,} MB"
        raise InputError(path, None, cause, "Split it, or raise limits.document_size_mb.")
    return size
