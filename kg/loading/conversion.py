"""Turns files into sources: cuts the work into tasks, and joins what they give."""

import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from kg.common.progress import Progress
from kg.loading import pool
from kg.loading.amendments import amended
from kg.loading.auxiliary_sources import AuxiliarySources
from kg.loading.cases import CaseSpool
from kg.loading.dispatch import Dispatcher, Executor, dispatching
from kg.loading.error_paths import relocated, relocating
from kg.loading.jobs import Job
from kg.loading.reuse import EarlierParts, Result, as_parts
from kg.loading.tasks import CASES, KEPT, STATEMENTS, Outcome, Task
from kg.storage import statements
from kg.storage.draft import Draft
from kg.storage.gzip_members import Member, key_of, members_of, write_member
from kg.storage.revision import restore_files
from kg.storage.sources import Source
from loaders import registry
from loaders.catalogue.kept_columns import AS_RELEASED
from loaders.contract import ColumnReading, Document, InParts, InputLimits, Report, Statements
from loaders.errors import InputWarning
from ontology.namespaces import dcterms, rdf, rdfs, tk, void
from ontology.nodes import Node, is_iri, literal

# Less than this is read in about the time that workers take to start.
_WORTH_SHARING_BYTES = 2 << 20

_OLDER_READING = (
    "this source keeps the reading of version 0.1, apart from corrections and word lists; "
    "`tenseki reread --dry-run` shows how it would be read today"
)

#: Gives the executor for some jobs, or None to have them done in this process.
ExecutorFactory = Callable[[Sequence[Job]], Executor | None]


def local_executor(jobs: Sequence[Job], size: int | None = None) -> Executor | None:
    """`size` workers; by default one a core, if enough can be done side by side."""
    if size is None:
        # Of scans only the headers are read.
        jobs = [job for job in jobs if not job.loader.gathers]
        longest = max((x.size for x in jobs if not isinstance(x.loader.read, InParts)), default=0)
        is_worth = sum(job.size for job in jobs) - longest >= _WORTH_SHARING_BYTES
        size = pool.usual_count() if is_worth else 1
    return pool.Pool(size) if size > 1 else None


@dataclass
class _Reading:
    """A job, and what its tasks have given so far."""

    job: Job
    aids: tuple[str, ...]
    #: The statement file, to which each task's member is added.
    path: Path
    #: The same for the cases of warnings.
    cases: Path
    #: Of the splitting, and then of each task in turn.
    report: Report
    #: The cases of the splitting.
    spool: CaseSpool
    earlier: EarlierParts | None = None
    outcomes: list[Outcome] = field(default_factory=list)

    def add(self, result: Result) -> None:
        _append(self.path, result.statements)
        _append(self.cases, result.cases)
        self.outcomes.append(result.outcome)


def _append(path: Path, member: Member | None) -> None:
    if member:
        with path.open("ab") as file:
            file.writelines(member.packed())


class Converter(AbstractContextManager["Converter"]):
    """Puts sources into one draft. Its scratch is in the draft, so no crash leaves any behind."""

    def __init__(
        self,
        draft: Draft,
        limits: InputLimits,
        progress: Progress,
        new_executor: ExecutorFactory = local_executor,
    ) -> None:
        self.warnings: list[InputWarning] = []
        self.columns: dict[str, tuple[ColumnReading, ...]] = {}
        self.included: set[Path] = set()
        self._draft = draft
        self._limits = limits
        self._progress = progress
        self._new_executor = new_executor
        self._scratch = draft.path / "converting"
        self._scratch.mkdir()
        self._numbers = count()
        self._aids = AuxiliarySources(draft, self._new_path)
        self._share = 0.0
        self._spools = ExitStack()

    def __exit__(self, *_: object) -> None:
        self._spools.close()
        shutil.rmtree(self._scratch)

    def convert(self, jobs: Sequence[Job]) -> None:
        """Word lists and corrections go first, and here: the other files need them."""
        kinds = {kind for loader in registry.all_loaders().values() for kind in loader.uses}
        rest = [job for job in jobs if job.loader.kind not in kinds]
        for job in (job for job in jobs if job.loader.kind in kinds):
            self._run([job], None)
        if rest:
            self._run(rest, self._new_executor(rest))

    def refresh_dependents(self) -> None:
        """Read again, from the kept files, each source on which a changed aid bears."""
        stale = self._aids.stale_sources()
        jobs = [self._job_of(source) for source in stale if not source.is_from_release]
        given = len(self.warnings)
        with relocating({job.folder: Path() for job in jobs}):
            self.convert(jobs)
        older = [source for source in stale if source.is_from_release]
        jobs += map(self._amend, older)
        # Their own warnings were given when they were loaded; those about an aid are new.
        aids = {Path(aid.file).name for job in jobs for aid in self._aids.of(job.loader)}
        self.warnings[given:] = (each for each in self.warnings[given:] if each.file in aids)
        self.warnings += (InputWarning(x.file, _OLDER_READING, 1, ((None, ""),)) for x in older)

    def reread(self, sources: Sequence[Source]) -> None:
        """Read them from the kept files, choosing again how each column is read, but the key."""
        jobs = [self._job_of(source) for source in sources]
        for job in jobs:
            job.reading = {x: value for x, value in (job.reading or {}).items() if x != "columns"}
        with relocating({job.folder: Path() for job in jobs}):
            self.convert(jobs)

    def _amend(self, source: Source) -> Job:
        """Always from the statements that it was loaded with, so that this can be undone."""
        draft, job = self._draft, self._job_of(source)
        keys, reading = self._aids.keys(job.loader, job.name), dict(source.reading or {})
        if "original" not in reading:
            held = draft.parent.sources.values() if draft.parent else ()
            aids = [asdict(each) for each in held if each.kind in job.loader.uses]
            original = {"file": source.statement_file, "base": source.base, "aids": aids}
            reading["original"] = json.loads(json.dumps(original))
        original, own = reading["original"], draft.minter.source(source.name)

        def groups() -> Iterator[Statements]:
            found = statements.read_groups(draft.files.path(original["file"]))
            return statements.moved(found, statements.mover([original["base"]], draft.base))

        after = replace(self._document(job), reading=AS_RELEASED)
        earlier_aids = map(Source.from_json, original["aids"])
        before = replace(after, aids=self._aids.paths_among(job.loader, earlier_aids))
        report, count = Report(job.path), 0

        def counted() -> Iterator[Statements]:
            nonlocal count
            for group in amended(groups, job.loader, before, after, report):
                count += len(group.triples) * (group.graph != draft.sources_graph)
                yield group

        with relocating({job.folder: Path(), **self._aids.places}):
            key = draft.files.keep_zipped(statements.serialise(counted(), own))
        self.warnings += (relocated(each, self._aids.places) for each in report.warnings)
        changes: dict[str, Any] = {"statement_file": key, "statements": count, "base": draft.base}
        draft.put(source.name, replace(source, aids=keys, reading=reading, **changes))
        return job

    def _job_of(self, source: Source) -> Job:
        folder = restore_files(self._draft, source, self._new_path())
        loader = registry.all_loaders()[source.kind]
        mapping = self._draft.files.path(source.mapping) if source.mapping else None
        job = Job.of_file(folder / source.file, folder, loader, source.sha256)
        # If the file has bad records, it was loaded only because they were to be skipped.
        job.skip_bad_records, job.reading = True, source.reading
        return replace(job, origin=source.origin, name=source.name, mapping=mapping)

    def _run(self, jobs: Sequence[Job], executor: Executor | None) -> None:
        total, done, self._share = sum(job.size for job in jobs) or 1, 0, 0.0
        self._aids.forget()
        with relocating(self._aids.places), dispatching(executor) as dispatcher:
            self._progress("Reading", 0)
            for job in jobs:
                advance = partial(self._advance, done / total, job.size / total)
                reading = self._begin(job, dispatcher, advance)
                dispatcher.afterwards(partial(self._finish, reading))
                dispatcher.afterwards(partial(advance, 1))
                done += job.size

    def _advance(self, start: float, weight: float, share: float) -> None:
        # A later file may be being split while an earlier one is finished.
        self._share = max(self._share, start + weight * share)
        self._progress("Reading", self._share)

    def _begin(
        self, job: Job, dispatcher: Dispatcher, advance: Callable[[float], None]
    ) -> _Reading:
        draft, loader = self._draft, job.loader
        document = self._document(job)
        keys = self._aids.keys(loader, job.name)
        spool = self._spools.enter_context(CaseSpool(document, self._scratch))
        report = Report(job.path, advance, spool)
        reading = _Reading(job, keys, self._new_path(), self._new_path(), report, spool)

        def perform(task: Task, on_progress: Callable[[float], None] | None = None) -> None:
            folder = self._new_path()
            dispatcher.perform(task, folder, partial(self._take, reading, folder), on_progress)

        if not isinstance(loader.read, InParts):
            perform(Task(loader.kind, document, draft.header), advance)
            return reading
        reading.earlier = earlier = EarlierParts(draft, job)
        survey, parts = loader.read.split(document, reading.report)
        task = Task(loader.kind, loader.read.for_reader(document), draft.header)
        for part in as_parts(task, survey, parts):
            if found := earlier.find(part):
                dispatcher.afterwards(partial(reading.add, found))
            else:
                perform(replace(task, part=part))
        return reading

    def _document(self, job: Job) -> Document:
        return Document(
            job.path,
            job.name,
            self._draft.minter,
            job.folder,
            job.mapping,
            self._aids.paths(job.loader),
            self._limits,
            job.members,
            job.skip_bad_records,
            job.reading,
        )

    def _take(self, reading: _Reading, folder: Path, outcome: Outcome) -> None:
        (member,) = members_of(folder / STATEMENTS)
        cases = members_of(folder / CASES)[0] if outcome.cases else None
        reading.add(Result(member, cases, outcome))
        for path in list(folder.glob(f"{KEPT}/*")):
            self._draft.files.take(path, path.name)
        shutil.rmtree(folder)

    def _finish(self, reading: _Reading) -> None:
        draft, files, job, outcomes = self._draft, self._draft.files, reading.job, reading.outcomes
        for outcome in outcomes:
            reading.report.settled.update(outcome.settled)
            reading.report.columns += outcome.columns
            for warning in outcome.warnings:
                reading.report.add(warning)
        self.warnings += (relocated(each, self._aids.places) for each in reading.report.warnings)
        with reading.spool:
            _append(reading.cases, reading.spool.pack(self._new_path()))
        if reading.report.columns:
            self.columns[job.name] = tuple(reading.report.columns)
        includes = sorted({path.resolve() for each in outcomes for path in each.includes})
        self.included.update(includes)

        own = draft.minter.source(job.name)
        graphs = sorted({own}.union(*(each.graphs for each in outcomes)))
        description = Statements(None, _description(own, job, graphs), draft.sources_graph)
        reading.path.touch()
        with reading.path.open("r+b") as file:
            write_member(file, [statements.as_text([description], own).encode()])
        if reading.earlier:
            reading.earlier.remember(members_of(reading.path)[:-1], outcomes, self._new_path())

        source = Source(
            name=job.name,
            kind=job.loader.kind,
            file=job.file,
            sha256=job.keep(files),
            statements=sum(each.statements for each in outcomes),
            origin=job.origin,
            statement_file=files.take(reading.path, key_of(reading.path)),
            base=draft.base,
            graphs=tuple(graphs),
            mapping=files.keep(job.mapping) if job.mapping else None,
            includes={
                x.relative_to(job.folder.resolve()).as_posix(): files.keep(x) for x in includes
            }
            | {job.relative(path): files.keep(path, key) for path, key in job.members.items()},
            aids=reading.aids,
            cases=files.take(reading.cases, key_of(reading.cases))
            if reading.cases.exists()
            else None,
            reading=reading.report.reading,
        )
        draft.put(job.name, source)

    def _new_path(self) -> Path:
        return self._scratch / str(next(self._numbers))


def _description(source: Node, job: Job, graphs: Sequence[Node]) -> list[tuple[Node, Node, Node]]:
    return [
        (source, rdf.type, tk.Source),
        (source, rdfs.label, literal(job.name)),
        (source, dcterms.format, literal(job.loader.kind)),
        (source, tk.sha256, literal(job.sha256)),
        *((source, void.subset, each) for each in graphs if each != source and is_iri(each)),
    ]
