"""The Python API.

Every name here without an underscore is promised for ever; `kg.internal` has the rest.
Methods import what only they need, so that a query starts without the loaders or the reasoner.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace as with_fields
from functools import cached_property, partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Self

from kg.common import formats
from kg.common.progress import Progress, silent
from kg.errors import SiteError
from kg.search import DEFAULT_CONTEXT, DEFAULT_LIMIT
from kg.settings import Settings, read_settings, settings_template
from kg.sparql.evaluation import Query, evaluate
from kg.sparql.results import Result, Term
from kg.storage import disk
from kg.storage.folder import SiteFolder
from kg.storage.history import Change
from kg.storage.revision import Revision
from kg.storage.sources import Source
from kg.storage.store import to_node

if TYPE_CHECKING:
    from kg.checking.checker import Checker
    from kg.checking.reports import CheckReport
    from kg.loading import LoadReport
    from kg.quotations.quotes import Quote
    from kg.search.concordance import Concordance
    from kg.storage.draft import Draft
    from kg.texts.editions import Text
    from kg.workspace.transaction import Gate

StrPath = str | os.PathLike[str]
#: Where a command's option may be repeated, the argument of that name takes one string or several.
Names = str | Collection[str]


def _several(names: Names) -> Collection[str]:
    return [names] if isinstance(names, str) else names


class Site:
    """A folder that holds one knowledge graph and its history.

    Each change makes a new revision, or raises a `TensekiError` and changes nothing. Any number
    of threads and processes may read while one writes; a second writer waits its turn.
    """

    def __init__(self, path: StrPath, *, progress: Progress = silent) -> None:
        """Open a site. Long work calls `progress` with a task's name and its share done."""
        self.path = Path(path).absolute()
        self._folder = SiteFolder(self.path)
        self._folder.require_site()
        self._folder.clear_leftovers()
        self._progress = progress

    @classmethod
    def create(
        cls, path: StrPath, *, base: str, title: str = Settings.title, progress: Progress = silent
    ) -> Self:
        """Make a site, in a new or empty folder, whose things have URIs under `base`."""
        from kg.workspace.rebase import valid_base
        from kg.workspace.transaction import drafting, publish

        base = valid_base(base)
        folder = SiteFolder(Path(path).absolute())
        folder.lay_out()
        with drafting(folder, progress, base=base) as draft:
            if draft.parent:
                raise SiteError(f"There is a site in {path} already. `tenseki rebase` moves it.")
            disk.write_text(folder.settings, settings_template(title))
            publish(draft, f"init {base}")
        return cls(path, progress=progress)

    @cached_property
    def _settings(self) -> Settings:
        return read_settings(self._folder.settings)

    @property
    def base(self) -> str:
        return self._revision().base

    def _revision(self, release: str | None = None) -> Revision:
        return self._folder.release(release) if release else self._folder.current()

    def load(
        self,
        *paths: StrPath,
        mapping: StrPath | None = None,
        name: str | None = None,
        replace: bool = False,
        check: bool = False,
        allow_redirect: Names = (),
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> LoadReport:
        """Load files, folders and URLs as one revision. A file loaded before replaces its source.

        With `check`, raises `CheckError` instead if that would bring a new error. A URL may
        redirect only to its own host, or to one in `allow_redirect`. A large load is read by a
        process for each core, unless `workers` says how many or `scheduler` names a Dask cluster.
        """
        from kg.loading import load_into
        from kg.loading.downloads import fetched
        from kg.workspace.transaction import names_for_log, publish

        if not paths:
            raise SiteError("There is nothing to load. Name a file or a folder.")
        limits = self._settings.limits.for_input
        with (
            fetched(paths, limits, _several(allow_redirect)) as (files, urls),
            self._drafting() as draft,
        ):
            report = load_into(
                draft,
                files,
                mapping=Path(mapping) if mapping else None,
                name=name,
                replace=replace,
                limits=limits,
                progress=self._progress,
                urls=urls,
                workers=workers,
                scheduler=scheduler,
            )
            names = [each.name for each in report.sources if each.name in draft.replacements]
            gate = self._gate() if check else None
            change = publish(
                draft, f"load {names_for_log(names)}", gate=gate, progress=self._progress
            )
        return with_fields(report, change=change)

    def check(
        self,
        *,
        complete: bool | None = None,
        language: str = "en",
        examples: int = 5,
        release: str | None = None,
    ) -> CheckReport:
        """Find what is wrong. `complete` gives the reasoner all the data, whatever its size."""
        checker = self._checker(complete=complete, language=language, examples=examples)
        return checker.check(self._revision(release))

    def _gate(self) -> Gate:
        from kg.checking.gate import ErrorGate

        return ErrorGate(self._checker())

    def _checker(self, **options: Any) -> Checker:
        from kg.checking.checker import Checker

        return Checker(self._settings, self.path / "rules", progress=self._progress, **options)

    def ontology(self, *, release: str | None = None) -> Any:
        """The built-in ontology with the site's extensions, as an `owlready2.Ontology`."""
        from kg.checking.ontology_export import open_in_owlready

        return open_in_owlready(self._revision(release))

    def export_ontology(
        self, file: IO[bytes], format: str = "ttl", *, release: str | None = None
    ) -> None:
        """Write the same as one file that imports nothing, for an editor such as Protégé."""
        from kg.checking.ontology_export import write_ontology

        to = formats.require(format, formats.RDF_FORMATS, "RDF")
        write_ontology(self._revision(release), file.write, to)

    def sources(self, *, release: str | None = None) -> list[Source]:
        return list(self._revision(release).sources.values())

    def remove(self, *sources: str) -> Change | None:
        """Remove sources by name. What people have added about their things stays."""
        from kg.workspace.transaction import names_for_log

        with self._drafting() as draft:
            for name in dict.fromkeys(sources):
                draft.put(draft.source(name).name, None)
            return self._publish(draft, f"remove {names_for_log(sources)}")

    def log(self) -> Iterator[Change]:
        """Every change, the newest first."""
        return self._folder.log()

    def revert(self, number: int | None = None) -> Change | None:
        """Undo one revision's change, by default the last, and keep the later ones."""
        return self._revert(self._revision().header.number if number is None else number)

    def _revert(self, number: int, **options: Any) -> Change | None:
        from kg.workspace.revert import base_before, undo

        change = self._folder.change(number)
        base = base_before(self._folder, change)
        with self._drafting(base) as draft:
            undo(draft, self._folder, change, self._progress)
            summary = f"revert {change.number} ({change.summary})"
            return self._publish(draft, summary, **options)

    def release(self, name: str) -> int:
        """Keep the current revision for ever under `name`. Returns its number."""
        return self._folder.name_release(name).header.number

    def releases(self) -> dict[str, int]:
        """The number of each release's revision, by name."""
        return {name: int(id.partition("-")[0]) for name, id in self._folder.releases().items()}

    def rebase(self, base: str) -> Change | None:
        """Move every URI under the base to a new one. Releases keep the base they had."""
        from kg.workspace.rebase import rebase_sources, valid_base

        with self._drafting(valid_base(base)) as draft:
            rebase_sources(draft, self._progress)
            return self._publish(draft, f"rebase {draft.base}")

    def rebuild(self) -> Change | None:
        """Make the store afresh with the installed ontology, and mend releases that need it."""
        from kg.workspace.rebuild import rebuild

        publish = partial(self._publish, summary="rebuild", from_scratch=True)
        return rebuild(self._folder, publish, self._progress)

    def _drafting(self, base: str | None = None) -> AbstractContextManager[Draft]:
        from kg.workspace.transaction import drafting

        return drafting(self._folder, self._progress, base=base)

    def _publish(self, draft: Draft, summary: str, **options: Any) -> Change | None:
        from kg.loading import refresh_dependents
        from kg.workspace.transaction import publish

        refresh_dependents(draft, self._settings.limits.for_input, self._progress)
        return publish(draft, summary, progress=self._progress, **options)

    def backup(self, path: StrPath) -> None:
        """Copy the whole site to a new or empty folder, which is then a site itself."""
        from kg.storage.backup import back_up

        back_up(self._folder, Path(path).absolute(), self._progress)

    def replicate(self, path: StrPath) -> int:
        """Make a copy that refuses changes, or send it what is new. Returns its revision."""
        from kg.storage.backup import replicate

        return replicate(self._folder, Path(path).absolute(), self._progress)

    def promote(self) -> int:
        """Make this replica a site that takes changes. Returns the revision that it starts from."""
        from kg.storage.backup import promote

        return promote(self._folder)

    def verify(self) -> None:
        """Compare every file with its checksum, and raise `SiteError` if any is damaged."""
        from kg.storage.verification import verify

        verify(self._folder, self._progress)

    def export(
        self,
        file: IO[bytes],
        format: str = "nq",
        *,
        source: str | None = None,
        release: str | None = None,
    ) -> None:
        """Write what sources and curators assert, or one source, without what follows from it."""
        from kg.linked_data.dump import write_graphs

        to = formats.require(format, formats.RDF_FORMATS, "RDF")
        revision = self._revision(release)
        graphs = revision.source(source).graphs if source else revision.asserted_graphs()
        write_graphs(revision, graphs, file.write, to, self._progress)

    def text(self, source: str, *, witness: str | None = None, release: str | None = None) -> Text:
        """A source's base text, or that of a witness, named by its id or siglum."""
        from kg.texts.editions import read_text

        return read_text(self._revision(release), source, witness)

    def export_tei(
        self, file: IO[bytes], source: str, *, apparatus: str, release: str | None = None
    ) -> None:
        """Write a TEI source with its apparatus in one of the three methods, by TEI's name."""
        from kg.texts.editions import convert_apparatus

        file.write(convert_apparatus(self._revision(release), source, apparatus))

    def query(
        self,
        text: str,
        *,
        bindings: Mapping[str, Term] | None = None,
        by: Names = (),
        group: Names = (),
        status: Names = (),
        release: str | None = None,
    ) -> Result:
        """Run SPARQL in this process, with no limit of time or memory.

        `bindings` gives values, as pyoxigraph terms, to variables that the query projects.
        `by`, `group` and `status` narrow the default graph to some people's judgements.
        """
        nodes = {}
        for name, term in (bindings or {}).items():
            # A string would be taken for a term in N-Triples.
            if not isinstance(term, Term):
                raise TypeError(f"{name} is bound to {term!r}: give a pyoxigraph term")
            nodes[name] = to_node(term)
        revision = self._revision(release)
        if by or group or status:
            from kg.judgements.filter import JudgementFilter
            from kg.sparql.filtered_revision import filtered_revision

            revision = filtered_revision(revision, JudgementFilter.of(by, group, status))
        query = Query(text, bindings=nodes)
        return Result(lambda: evaluate(revision, query, self._settings))

    def search(
        self,
        phrase: str,
        *,
        exact: bool = False,
        scope: Names = (),
        source: Names = (),
        work: Names = (),
        offset: int = 0,
        limit: int | None = DEFAULT_LIMIT,
        context: int = DEFAULT_CONTEXT,
        release: str | None = None,
    ) -> Concordance:
        """Count a phrase in texts, readings, labels and notes, and give a page of its hits."""
        from kg.search.concordance import Search

        found = Search(
            self._revision(release),
            phrase,
            exact=exact,
            scopes=_several(scope),
            sources=_several(source),
            works=_several(work),
        )
        return found.page(offset, limit, context)

    def quotes(self, source: str, other: str, *, release: str | None = None) -> list[Quote]:
        """Where `other` quotes `source`. Each is a source's name, or a pattern for several."""
        from kg.quotations.quotes import find_quotes

        return find_quotes(self._revision(release), source, other)
