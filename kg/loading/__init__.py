"""From paths on the command line to sources in a draft."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from dataclasses import replace as with_fields
from pathlib import Path
from types import MappingProxyType

from kg.deep_links.versions import stale_link_warnings
from kg.images.pyramids import keep_pyramids
from kg.loading.conversion import Converter
from kg.loading.planning import Skipped, plan
from kg.progress import Progress
from kg.storage.draft import Draft
from kg.storage.history import Change
from kg.storage.sources import Source
from loaders.contract import InputLimits
from loaders.errors import InputWarning


@dataclass(frozen=True)
class LoadReport:
    """What a load did."""

    sources: tuple[Source, ...]
    skipped: tuple[Skipped, ...]
    warnings: tuple[InputWarning, ...]
    #: None if the site already held all of it.
    change: Change | None = None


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
) -> LoadReport:
    jobs, skipped = plan(
        draft, paths, mapping=mapping, name=name, replace=replace, limits=limits, urls=urls
    )
    converter = Converter(draft, limits, progress)
    held = set(draft.sources)
    converter.convert(jobs)
    # A file in a folder that another includes, such as a member of a corpus, is no source itself.
    for job in [job for job in jobs if job.path.resolve() in converter.included]:
        if job.name not in held and job.path not in paths:
            draft.put(job.name, None)
            jobs.remove(job)
    converter.refresh_dependents()
    keep_pyramids(draft, jobs, limits, progress)
    warnings = [with_fields(x, file=urls.get(Path(x.file), x.file)) for x in converter.warnings]
    return LoadReport(
        tuple(draft.sources[job.name] for job in jobs),
        tuple(each for each in skipped if each.path.resolve() not in converter.included),
        (*dict.fromkeys(warnings), *stale_link_warnings(draft)),
    )
