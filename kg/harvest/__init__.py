"""Harvesting: an OAI-PMH repository becomes a source, and later only its changes are fetched."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from datetime import date
from urllib.parse import urlsplit

from kg.common.progress import Progress
from kg.errors import InputError, SiteError
from kg.harvest.harvested_files import Harvested, read_head, read_records, write_file
from kg.harvest.repository import ProtocolError, Repository
from kg.harvest.spool import Counts, Spool
from kg.loading import LoadReport
from kg.loading.error_paths import relocating
from kg.storage.revision import Snapshot
from kg.storage.scratch import scratch_folder
from kg.storage.sources import Source, same_input
from kg.workspace import Workspace
from ontology.minting import digest


@dataclass(frozen=True)
class Selection:
    """Which of a repository's records are wanted."""

    set_spec: str = ""
    #: By default that of the last harvest, or else the fullest that the repository offers.
    metadata_prefix: str = ""
    #: The first and last days of change. By default the list begins where the last harvest ended.
    since: date | None = None
    until: date | None = None
    #: Whether to fetch all the records again, and drop those that are no longer listed.
    full: bool = False


@dataclass(frozen=True)
class HarvestReport:
    """What a harvest did."""

    name: str
    metadata_prefix: str
    counts: Counts
    #: Whether only changes were fetched, from a repository that may not list all its deletions.
    may_miss_deletions: bool
    #: None if nothing had changed.
    load: LoadReport | None


def harvest(
    workspace: Workspace,
    repository: Repository,
    selection: Selection,
    *,
    name: str | None = None,
    skip_bad_records: bool = False,
    allow_empty: bool = False,
) -> HarvestReport:
    """The site is locked only once all has been fetched. An unfinished harvest is continued."""
    workspace.folder.require_writable()
    url, set_spec = repository.url, selection.set_spec
    origin = f"{url}{'&' if '?' in url else '?'}set={set_spec}" if set_spec else url
    revision = workspace.revision()
    held = _held(revision, origin, name)
    name = held.name if held else _new_name(revision, name, url, set_spec)
    before = read_head(revision.files.path(held.sha256), repository.limits) if held else None

    identity = repository.identify()
    prefix = selection.metadata_prefix or (before.prefix if before else repository.fullest_format())
    if selection.full or (before and before.prefix != prefix):
        before = None
    arguments = _arguments(selection, prefix, before, identity.has_seconds)
    # What was fetched for another request, or for another state of the source, is of no use.
    purpose = digest(origin, held.sha256 if held else "", str(before), *arguments.values())
    path = workspace.path / "harvests" / f"{digest(name)}.sqlite"
    with closing(Spool(path, purpose, name)) as spool:
        if spool.is_complete:
            # Its load was refused or killed, and the repository may have changed since.
            arguments |= _since(spool.started, selection, identity.has_seconds)
        _fetch(repository, spool, arguments, identity.now, workspace.progress)
        after = Harvested(url, prefix, set_spec, _reached(spool.started, selection, before))
        with workspace.transaction() as transaction, scratch_folder() as folder:
            draft, load = transaction.draft, None
            if not same_input(held, draft.sources.get(name)):
                message = "The source {name} was changed during the harvest. Harvest it again."
                raise SiteError(message, name=name)
            kept = read_records(draft.files.path(held.sha256), repository.limits) if held else ()
            counts = spool.compare(kept, is_update=bool(before))
            if any(counts):
                write_file(file := folder / "harvest.xml", after, spool.merged())
                with relocating({file: origin}):
                    load = transaction.load(
                        [file],
                        mapping=None,
                        name=name,
                        replace=True,
                        urls={file: origin},
                        skip_bad_records=skip_bad_records,
                        # Deletions are stated one by one, but an empty list may be a fault.
                        allow_empty=allow_empty or bool(before),
                    )
                load = replace(load, change=transaction.commit(f"harvest {name}"))
        spool.discard()
    return HarvestReport(name, prefix, counts, bool(before) and not identity.keeps_deletions, load)


def _held(site: Snapshot, origin: str, name: str | None) -> Source | None:
    found = (x for x in site.sources.values() if x.origin == origin and x.kind == "oai-pmh")
    held = next(found, None)
    if held and name not in (None, held.name):
        message = "This repository is already the source {name}. Leave --name out."
        raise SiteError(message, name=held.name)
    return held


def _new_name(site: Snapshot, name: str | None, url: str, set_spec: str) -> str:
    name = name or "-".join(filter(None, (urlsplit(url).hostname, set_spec.replace(":", "-"))))
    if name in site.sources:
        message = "The source {name} is from {origin}. Choose another --name."
        raise SiteError(message, name=name, origin=site.sources[name].origin)
    return name


def _arguments(
    selection: Selection, prefix: str, before: Harvested | None, has_seconds: bool
) -> dict[str, str]:
    since = str(selection.since or (before.reached if before else ""))
    arguments = {"metadataPrefix": prefix, "set": selection.set_spec}
    arguments |= {"until": str(selection.until or "")} | _since(since, selection, has_seconds)
    return {key: value for key, value in arguments.items() if value}


def _since(datestamp: str, selection: Selection, has_seconds: bool) -> dict[str, str]:
    """`from` may be no finer than the repository's datestamps, and must be as fine as `until`."""
    if selection.until:
        return {"from": min(datestamp[:10], str(selection.until))}
    return {"from": datestamp if has_seconds else datestamp[:10]}


def _reached(started: str, selection: Selection, before: Harvested | None) -> str:
    """The time up to which the source now has every change."""
    reached = min(started, f"{selection.until}T00:00:00Z") if selection.until else started
    if not before:
        return reached
    leaves_gap = str(selection.since or "") > before.reached
    return before.reached if leaves_gap else max(reached, before.reached)


def _fetch(
    repository: Repository, spool: Spool, arguments: Mapping[str, str], now: str, progress: Progress
) -> None:
    may_begin_again = True
    if not spool.token:
        spool.begin(arguments, now)
    while not spool.is_complete:
        token = spool.token
        try:
            page = repository.list_records({"resumptionToken": token} if token else spool.arguments)
        except ProtocolError as error:
            if not (token and error.code == "badResumptionToken" and may_begin_again):
                raise
            # Tokens expire. Once the list has begun again, another failure is no such accident.
            may_begin_again = False
            spool.begin_again(now)
            continue
        if not spool.add(page):
            cause = "it gives a resumption token that it gave before, so its list would never end"
            raise InputError(repository.url, None, cause, "Tell its administrator.")
        if spool.megabytes > (most := repository.limits.file_size_mb):
            cause = "its records come to more than {most} MB"
            remedy = "Harvest one --set at a time, or raise limits.file_size_mb."
            raise InputError(repository.url, None, cause, remedy, most=most)
        progress("Harvesting", min(1, spool.count / page.total) if page.total else 0)
