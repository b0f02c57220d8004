"""Which files a load reads, with which loader, and under which names."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from kg.common.paths import entries_below, lies_in, real
from kg.errors import InputError, SiteError
from kg.loading import ocr_folders
from kg.loading.error_paths import known_as
from kg.loading.ocr_folders import PageFiles
from kg.storage.draft import Draft
from kg.storage.files import Files, sha256_of
from kg.storage.sources import Source
from loaders import registry
from loaders.contract import InputLimits, Loader
from loaders.file_types import file_type
from loaders.ocr.loader import KIND as OCR
from loaders.ocr.loader import NAME_SUFFIX
from loaders.scans.loader import KIND as SCANS

MAPPING_SUFFIX = ".mapping.toml"


class Skipped(NamedTuple):
    """A file in a loaded folder that was not loaded, and why."""

    path: Path
    reason: str


@dataclass
class Job:
    """One file to read, or one folder of the files that a loader gathers."""

    path: Path
    folder: Path
    loader: Loader
    sha256: str
    origin: str
    name: str = ""
    mapping: Path | None = None
    #: The files that are gathered, each with its SHA-256.
    members: dict[Path, str] = field(default_factory=dict)
    #: Whether it is the very folder that was named, and so takes a given name as it is.
    is_named_folder: bool = False
    #: The file's size in bytes, and its time of change, before it was hashed.
    size: int = 0
    changed: int = 0
    #: As in `Document`.
    skip_bad_records: bool = False
    reading: Mapping[str, Any] | None = None

    @classmethod
    def of_file(cls, path: Path, folder: Path, loader: Loader, sha256: str = "") -> "Job":
        status = path.stat()
        job = cls(path, folder, loader, sha256 or sha256_of(path), str(path.resolve()))
        job.size, job.changed = status.st_size, status.st_mtime_ns
        return job

    def keep(self, files: Files) -> str:
        """Keep the file, once it has been read, under the hash that it had before."""
        if self.is_folder:
            return files.keep_bytes(self.listing)
        files.keep(self.path, self.sha256)
        if ((now := self.path.stat()).st_size, now.st_mtime_ns) != (self.size, self.changed):
            cause = "the file changed while it was being read"
            raise InputError(self.path, None, cause, "Load it again when it is finished.")
        return self.sha256

    @property
    def file(self) -> str:
        return self.relative(self.path) + "/" * self.is_folder

    @property
    def is_folder(self) -> bool:
        return bool(self.members) and self.path not in self.members

    @property
    def listing(self) -> bytes:
        """What stands for a folder among the kept files, as `sha256sum` would write it."""
        names = sorted(
            (self.relative(x).rpartition("/")[2], key) for x, key in self.members.items()
        )
        return "".join(f"{key}  {name}\n" for name, key in names).encode()

    @property
    def stem(self) -> str:
        if self.is_folder:
            return self.relative(self.path)
        return str(Path(self.file.removesuffix(".gz")).with_suffix(""))

    def relative(self, path: Path) -> str:
        # macOS hands out names with their accents and voicing marks decomposed.
        return unicodedata.normalize("NFC", path.relative_to(self.folder).as_posix())


def plan(
    draft: Draft,
    paths: Sequence[Path],
    *,
    mapping: Path | None,
    name: str | None,
    replace: bool,
    limits: InputLimits,
    origins: Mapping[Path, str],
    kind: str | None = None,
    skip_bad_records: bool = False,
) -> tuple[list[Job], list[Skipped]]:
    """`origins` says from where the downloaded files and unpacked folders came."""
    if name is not None:
        name = _valid_name(name, paths)
    recogniser = _Recogniser(draft, mapping, kind, origins)
    found = [each for path in paths for each in _find(path, draft, recogniser, limits)]
    skipped = [each for each in found if isinstance(each, Skipped)]
    jobs = [each for each in found if isinstance(each, Job)]
    jobs = list({recogniser.origin(each.origin): each for each in jobs}.values())
    jobs = _gathered(jobs, paths)
    if not jobs:
        raise _nothing_to_load(paths[0], skipped)
    for job in jobs:
        job.origin = recogniser.origin(job.origin)

    jobs, readings, repeated = _with_scans(draft, jobs, paths, is_named=name is not None)
    skipped += repeated
    if name is None:
        # Scans that have OCR of their own are kept, though others have the same images.
        needed = {scans.path for _, scans in readings if isinstance(scans, Job)}
        copies = [x for x in _recall_names(draft, jobs, origins) if x.path not in needed]
        skipped += copies
        left_out = {each.path for each in copies}
        jobs = [job for job in jobs if job.path not in left_out]
    _give_names([job for job in jobs if not job.name], name, single=paths[0].is_file())
    for job, scans in readings:
        job.name = scans.name + NAME_SUFFIX
        jobs.append(job)
    _require_free_names(draft, jobs, replace)
    _attach_mappings(draft, jobs, mapping)
    for job in jobs:
        held = draft.sources.get(job.name)
        job.skip_bad_records = skip_bad_records
        job.reading = held.reading if held and held.kind == job.loader.kind else None
    return jobs, skipped


class _Recogniser:
    """Which loader reads a file: by the curator's word, its content, or how it was read before."""

    def __init__(
        self, draft: Draft, mapping: Path | None, kind: str | None, origins: Mapping[Path, str]
    ) -> None:
        self._loaders = loaders = registry.all_loaders()
        if kind is not None and kind not in loaders:
            kinds = ", ".join(sorted(loaders))
            raise SiteError(
                "There is no kind {kind!r}. Choose from: {kinds}.", kind=kind, kinds=kinds
            )
        self._stated = loaders[kind] if kind else None
        self._mapping = mapping
        self._origins = {real(path): origin for path, origin in origins.items()}
        self._kinds = {source.origin: source.kind for source in draft.sources.values()}

    def origin(self, resolved: str) -> str:
        return known_as(resolved, self._origins)

    def in_folder(self, path: Path, folder: Path) -> Loader | None:
        if self._stated and _has_suffix_of(self._stated, path):
            return self._stated
        return registry.recognise(path) or _mapped_loader(path, folder, self._mapping)

    def named(self, path: Path) -> Loader:
        if loader := self._stated or self.in_folder(path, path.parent):
            return loader
        loader = registry.by_suffix(path)
        found = file_type(path, suffix_is_known=loader is not None)
        earlier = self._loaders.get(self._kinds.get(self.origin(str(path.resolve())), ""))
        if earlier and _has_suffix_of(earlier, path):
            return earlier
        if found:
            raise InputError(path, None, "this seems to be {name}", found.remedy, name=found.name)
        if not loader:
            cause, kinds = "the file is of no known kind", ", ".join(self._loaders)
            raise InputError(path, None, cause, "Tenseki reads: {kinds}.", kinds=kinds)
        return loader


def _has_suffix_of(loader: Loader, path: Path) -> bool:
    return path.suffix.lower() in (*loader.suffixes, *loader.named_suffixes)


def _nothing_to_load(path: Path, skipped: Sequence[Skipped]) -> InputError:
    remedy = "Name a file itself to see why it is not read."
    if not skipped:
        return InputError(path, None, "no file of a known kind is there", remedy)
    cause = "no file of a known kind is there ({name} is {reason})"
    first, reason = skipped[0]
    return InputError(path, None, cause, remedy, name=first.name, reason=reason)


def _valid_name(name: str, paths: Sequence[Path]) -> str:
    if len(paths) > 1:
        raise SiteError("--name names one file or folder. Load them one at a time.")
    if not name.isprintable() or not all(part.strip() for part in name.split("/")):
        raise SiteError(
            "{name!r} cannot name a source. Use letters, digits and hyphens.", name=name
        )
    return unicodedata.normalize("NFC", name)


def _find(
    path: Path, draft: Draft, recogniser: _Recogniser, limits: InputLimits
) -> Iterator[Job | Skipped]:
    if not path.exists():
        raise InputError(path, None, "there is no such file or folder", "Check the path.")
    if not path.is_dir():
        if not path.is_file():
            raise InputError(
                path, None, "this is no regular file", "Save the data to a file first."
            )
        yield _job(path, path.parent, recogniser.named(path), limits)
        return
    site = draft.path.parents[1]
    for file in entries_below(path, without=site):
        if file.name.endswith(MAPPING_SUFFIX):
            continue
        if file.is_symlink() and (not lies_in(file, path) or lies_in(file, site)):
            yield Skipped(file, "a link that leads out of the folder")
        elif not file.is_file():
            yield Skipped(file, "not a regular file")
        elif loader := recogniser.in_folder(file, path):
            yield _job(file, path, loader, limits)
        elif found := file_type(file, suffix_is_known=registry.by_suffix(file) is not None):
            yield Skipped(file, f"of no known kind: it seems to be {found.name}")
        else:
            yield Skipped(file, "of no known kind")


def _mapped_loader(path: Path, folder: Path, mapping: Path | None) -> Loader | None:
    """With a mapping, a table needs no recognisable headers."""
    loader = registry.by_suffix(path)
    is_table = loader and loader.takes_mapping
    return loader if is_table and (mapping or _mapping_beside(path, folder)) else None


def _mapping_beside(path: Path, folder: Path) -> Path | None:
    beside = path.with_name(path.stem + MAPPING_SUFFIX)
    if not lies_in(beside, folder):
        cause = "this mapping is a link that leads out of the folder"
        raise InputError(
            beside, None, cause, "Put the file itself here, or name it with --mapping."
        )
    return beside if beside.is_file() else None


def _job(path: Path, folder: Path, loader: Loader, limits: InputLimits) -> Job:
    if path.stat().st_size > limits.file_size_mb << 20:
        cause, remedy = (
            "the file is larger than {most} MB",
            "Split it, or raise limits.file_size_mb.",
        )
        raise InputError(path, None, cause, remedy, most=limits.file_size_mb)
    job = Job.of_file(path, folder, loader)
    if any(unicodedata.category(character) == "Cs" for character in job.file):
        raise InputError(ascii(str(path)), None, "the file's name is not UTF-8", "Rename it.")
    return job


def _gathered(jobs: list[Job], paths: Sequence[Path]) -> list[Job]:
    """With one job for each folder of files that belong together, such as scans."""
    groups: dict[tuple[Path, str], list[Job]] = {}
    for job in jobs:
        if job.loader.gathers:
            groups.setdefault((job.path.parent, job.loader.kind), []).append(job)
    alone = [job for job in jobs if not job.loader.gathers]
    named = set(paths)
    return alone + [_gather(group, named) for group in groups.values()]


def _gather(group: list[Job], named: set[Path]) -> Job:
    first = group[0]
    are_picked = all(job.path in named for job in group)
    if are_picked and len(group) == 1:
        first.members = {first.path: first.sha256}
        return first
    is_named = first.path.parent == first.folder
    path = first.folder.resolve() if is_named else first.path.parent
    members = {path / each.path.name: each.sha256 for each in group}
    # A few pages that are picked out of a folder must not pass for it, and replace the book.
    picked = f"/{{{min(members).name}…{max(members).name}}}" if are_picked else ""
    folder, origin = path.parent if is_named else first.folder, f"{path.resolve()}{picked}"
    # One folder may hold scans and their OCR, which are two sources.
    origin += "" if first.loader.kind == SCANS else f"#{first.loader.kind}"
    job = Job(path, folder, first.loader, "", origin, members=members, is_named_folder=is_named)
    if any(unicodedata.category(character) == "Cs" for character in job.file):
        raise InputError(ascii(str(path)), None, "the folder's name is not UTF-8", "Rename it.")
    job.size = sum(each.size for each in group)
    job.sha256 = hashlib.sha256(job.listing).hexdigest()
    return job


def _with_scans(
    draft: Draft, jobs: list[Job], paths: Sequence[Path], *, is_named: bool
) -> tuple[list[Job], list[tuple[Job, Job | Source]], list[Skipped]]:
    """The other jobs; those of OCR whose scans are known, with these; and what only repeats OCR."""

    def files(job: Job) -> PageFiles:
        folder = Path(job.origin.removesuffix(f"#{job.loader.kind}"))
        is_whole = job.is_folder and not folder.name.endswith("}")
        names = tuple(each.name for each in job.members)
        return PageFiles(folder if is_whole else folder.parent, names, job.is_named_folder)

    if not (readings := [job for job in jobs if job.loader.kind == OCR]):
        return jobs, [], []
    held = (x for x in draft.sources.values() if x.kind == SCANS and not is_named)
    scans: dict[PageFiles, Job | Source] = {files(x): x for x in jobs if x.loader.kind == SCANS}
    scans |= {
        PageFiles(Path(x.origin), tuple(x.includes)): x
        for x in held
        if all(Path(x.origin) != each.folder for each in scans)
    }
    paired: dict[PageFiles, Job] = {}
    skipped, done = [], set()
    for job in sorted(readings, key=lambda each: ocr_folders.rank(files(each))):
        # One page that is loaded by itself must not replace the text of a whole book.
        candidates = [x for x, each in scans.items() if job.is_folder or isinstance(each, Job)]
        if found := ocr_folders.scans_of(files(job), candidates):
            done.add(job.origin)
            if (first := paired.setdefault(found, job)) is not job:
                skipped.append(Skipped(job.path, f"OCR of the same scans as {first.file}"))
    again = {
        files(x).folder / name for x in readings for name in ocr_folders.repeats(files(x).names)
    }
    for job in (x for x in jobs if Path(x.origin) in again and x.path not in paths):
        done.add(job.origin)
        skipped.append(Skipped(job.path, "the OCR beside it again, as TEI"))
    rest = [job for job in jobs if job.origin not in done]
    return rest, [(job, scans[found]) for found, job in paired.items()], skipped


def _recall_names(draft: Draft, jobs: list[Job], origins: Mapping[Path, str]) -> list[Skipped]:
    """Name the files that the site already has, by place or by content. Returns mere copies."""
    by_origin = {source.origin: source.name for source in draft.sources.values()}
    by_content = {source.sha256: source.name for source in draft.sources.values()}
    for job in jobs:
        job.name = by_origin.get(job.origin, "")
    taken = {job.name for job in jobs}
    seen = {job.sha256: job for job in jobs if job.name}
    copies = []
    for job in (job for job in jobs if not job.name):
        if (first := seen.setdefault(job.sha256, job)) is not job:
            copies.append(Skipped(job.path, f"a copy of {known_as(str(first.path), origins)}"))
        elif (name := by_content.get(job.sha256, "")) not in taken:
            job.name = name
    return copies


def _give_names(jobs: list[Job], name: str | None, *, single: bool) -> None:
    stems = Counter((job.folder, job.stem) for job in jobs if not job.is_folder)
    taken = {stem for _, stem in stems}
    for job in jobs:
        if job.is_folder:
            own = f"{job.stem}-{job.loader.kind}" if job.stem in taken else job.stem
        else:
            own = job.stem if stems[job.folder, job.stem] == 1 else job.file
        is_whole = single or job.is_named_folder
        job.name = own if name is None else name if is_whole else f"{name}/{own}"


def _require_free_names(draft: Draft, jobs: list[Job], replace: bool) -> None:
    named: dict[str, Job] = {}
    for job in jobs:
        if (other := named.setdefault(job.name, job)) is not job:
            cause = "this and {other} would both be the source {name}"
            remedy = "Load a folder that holds both, or load each with its own --name."
            raise InputError(job.path, None, cause, remedy, other=other.path, name=job.name)
        held = draft.sources.get(job.name)
        if held and not replace and held.origin != job.origin and held.sha256 != job.sha256:
            cause = "the source {name} is another file, {other}"
            remedy = "Add --replace to replace it, or choose another --name."
            raise InputError(job.path, None, cause, remedy, other=held.origin, name=job.name)


def _attach_mappings(draft: Draft, jobs: list[Job], mapping: Path | None) -> None:
    tables = [job for job in jobs if job.loader.takes_mapping]
    if mapping and not mapping.is_file():
        raise InputError(mapping, None, "there is no such mapping", "Check the path.")
    if mapping and not tables:
        raise InputError(mapping, None, "no file in this load is a table", "Leave --mapping out.")
    for job in tables:
        held = draft.sources.get(job.name)
        same_file = held and (held.origin == job.origin or held.sha256 == job.sha256)
        earlier = draft.files.path(held.mapping) if held and held.mapping and same_file else None
        job.mapping = mapping or _mapping_beside(job.path, job.folder) or earlier
