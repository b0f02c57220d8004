"""From paths on the command line to sources in a draft."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import MappingProxyType

from kg.common.paths import real
from kg.common.progress import Progress
from kg.deep_links.versions import stale_link_warnings
from kg.errors import InputError, SiteError
from kg.iiif.pyramids import keep_pyramids
from kg.loading.archives import unpacked
from kg.loading.conversion import Converter, ExecutorFactory, local_executor
from kg.loading.error_paths import known_as, relocated, relocating
from kg.loading.jobs import Job, Skipped, plan
from kg.storage.draft import Draft
from kg.storage.history import Change
from kg.storage.sources import Source
from loaders.catalogue import corrections
from loaders.contract import ColumnReading, InputLimits, Report
from loaders.errors import InputWarning
from loaders.scans.loader import KIND as SCANS
from ontology.namespaces import rdf, tk


@dataclass(frozen=True)
class LoadReport:
    """What a load did."""

    sources: tuple[Source, ...]
    skipped: tuple[Skipped, ...]
    warnings: tuple[InputWarning, ...]
    #: None if the site already held all of it.
    change: Change | None = None
    #: How the columns of each table were read, by the name of its source.
    columns: Mapping[str, tuple[ColumnReading, ...]] = field(default_factory=dict, hash=False)


def load_into(
    draft: Draft,
    paths: Sequence[Path],
    *,
    mapping: Path | None,
    name: str | None,
    replace: bool,
    limits: InputLimits,
    progress: Progress,
    urls: Mapping[Path, str] = MappingProxyType({}),
    workers: int | None = None,
    scheduler: str | None = None,
    kind: str | None = None,
    skip_bad_records: bool = False,
    allow_empty: bool = False,
    holder: str | None = None,
) -> LoadReport:
    new_executor = _executor_factory(workers, scheduler)
    with unpacked(paths, urls, limits) as inputs, relocating(inputs.places):
        jobs, skipped = plan(
            draft,
            inputs.paths,
            mapping=mapping,
            name=name,
            replace=replace,
            limits=limits,
            origins=inputs.origins,
            kind=kind,
            skip_bad_records=skip_bad_records,
        )
        for job in jobs if holder else ():
            job.reading = {**(job.reading or {}), "holder": holder}
        skipped += (Skipped(path, "not a regular file") for path in inputs.irregular)
        new = {job.name for job in jobs if job.name not in draft.sources}
        with Converter(draft, limits, progress, new_executor) as converter:
            converter.convert(jobs)
            if not allow_empty:
                _refuse_emptied(draft, jobs)
            # A file in a folder that another includes, such as a member of a corpus, is no source.
            included = converter.included - {path.resolve() for path in paths}
            members = {job.name for job in jobs if real(job.path) in included} & new
            for member in members:
                draft.put(member, None)
            converter.refresh_dependents()
        jobs = [job for job in jobs if job.name not in members]
        scans = {
            x: key for job in jobs if job.loader.kind == SCANS for x, key in job.members.items()
        }
        keep_pyramids(draft, scans, limits, progress)
        noted = (*converter.warnings, *_stray_corrections(draft, jobs))
    warnings = dict.fromkeys(relocated(each, inputs.places) for each in noted)
    return LoadReport(
        tuple(draft.sources[job.name] for job in jobs),
        tuple(
            Skipped(Path(known_as(str(path), inputs.places)), reason)
            for path, reason in skipped
            if real(path) not in included
        ),
        (*warnings, *stale_link_warnings(draft)),
        columns={x.name: converter.columns[x.name] for x in jobs if x.name in converter.columns},
    )


def _refuse_emptied(draft: Draft, jobs: Sequence[Job]) -> None:
    """An export that failed leaves only its headers, and must not take a catalogue off the site."""
    for job in jobs:
        before, after = draft.replacements.get(job.name, (None, None))
        if not before or not after or after.statements:
            continue
        if any(any(draft.store.quads(None, rdf.type, tk.Record, x)) for x in before.graphs):
            cause = "this file has no records, and would empty the source {name}"
            remedy = "If you mean that, add --allow-empty, or use `tenseki remove`."
            raise InputError(job.path, None, cause, remedy, name=job.name)


def _stray_corrections(draft: Draft, jobs: Sequence[Job]) -> Iterator[InputWarning]:
    for job in jobs:
        if job.loader.kind == corrections.KIND:
            report = Report(job.path)
            corrections.warn_of_unknown_sources(job.path, draft.sources, report)
            yield from report.warnings


def refresh_dependents(draft: Draft, limits: InputLimits, progress: Progress) -> None:
    """Read again the sources whose word lists or corrections the draft has changed."""
    if draft.replacements:
        with Converter(draft, limits, progress) as converter:
            converter.refresh_dependents()


def _executor_factory(workers: int | None, scheduler: str | None) -> ExecutorFactory:
    if workers is not None and scheduler is not None:
        raise SiteError("A cluster has its own workers. Give --workers or --scheduler, not both.")
    if workers is not None and workers < 1:
        raise SiteError("{count} workers can read nothing. Give 1 or more.", count=workers)
    if scheduler is None:
        return partial(local_executor, size=workers)
    from kg.loading.cluster import Cluster

    return lambda _: Cluster(scheduler)
