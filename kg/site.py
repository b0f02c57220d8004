"""The Python API.

Every name here without an underscore is promised for ever; `kg.workspace` has the rest.
Methods import what only they need, so that a query starts without the loaders or the reasoner.
"""

from __future__ import annotations

import os
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace as with_fields
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Self

from kg.common import formats
from kg.common.progress import Progress, silent
from kg.errors import SiteError
from kg.search import DEFAULT_CONTEXT, DEFAULT_LIMIT
from kg.settings import Settings, settings_template
from kg.sparql.evaluation import Query, evaluate
from kg.sparql.results import Result, Term
from kg.storage import disk
from kg.storage.folder import SiteFolder
from kg.storage.history import Change
from kg.storage.sources import Source
from kg.storage.store import to_node
from kg.workspace import Workspace

if TYPE_CHECKING:
    from kg.checking.reports import CheckReport
    from kg.loading import LoadReport
    from kg.loading.cases import WarningCase
    from kg.quotations.quotes import Quote
    from kg.search.concordance import Concordance
    from kg.texts.editions import Text
    from kg.workspace.reread import Rereading
    from loaders.tei.collation import Conflict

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
        self._workspace = Workspace.open(path, progress)
        self.path = self._workspace.path

    @classmethod
    def create(
        cls, path: StrPath, *, base: str, title: str = Settings.title, progress: Progress = silent
    ) -> Self:
        """Make a site, in a new or empty folder, whose things have URIs under `base`."""
        from kg.workspace.rebase import valid_base

        base = valid_base(base)
        folder = SiteFolder(Path(path).absolute())
        folder.lay_out()
        workspace = Workspace(folder, progress)
        workspace.settings = Settings()
        with workspace.transaction(base=base) as transaction:
            if transaction.draft.parent:
                raise SiteError(f"There is a site in {path} already. `tenseki rebase` moves it.")
            disk.write_text(folder.settings, settings_template(title))
            transaction.commit(f"init {base}")
        return cls(path, progress=progress)

    @property
    def base(self) -> str:
        return self._workspace.revision().base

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
        kind: str | None = None,
        skip_bad_records: bool = False,
        allow_empty: bool = False,
        holder: str | None = None,
    ) -> LoadReport:
        """Load files, folders, archives and URLs as one revision. A file replaces what it said.

        With `check`, raises `CheckError` instead if that would bring a new error. A URL may
        redirect only to its own host, or to one in `allow_redirect`. A large load is read by a
        process for each core, unless `workers` says how many or `scheduler` names a Dask cluster.
        `kind` names the files' kind, where their content does not show it. A file is refused for
        one bad record unless `skip_bad_records`, and for emptying its source unless `allow_empty`.
        `holder` is the library that holds the books whose records name none.
        """
        from kg.loading.downloads import fetched
        from kg.workspace.transaction import names_for_log

        if not paths:
            raise SiteError("There is nothing to load. Name a file or a folder.")
        limits = self._workspace.settings.limits.for_input
        checker = self._workspace.checker(limited=False) if check else None
        with (
            fetched(paths, limits, _several(allow_redirect)) as (files, urls),
            self._workspace.transaction(checker=checker) as transaction,
        ):
            report = transaction.load(
                files,
                mapping=Path(mapping) if mapping else None,
                name=name,
                replace=replace,
                urls=urls,
                workers=workers,
                scheduler=scheduler,
                kind=kind,
                skip_bad_records=skip_bad_records,
                allow_empty=allow_empty,
                holder=holder,
            )
            changed = transaction.draft.replacements
            names = [each.name for each in report.sources if each.name in changed]
            change = transaction.commit(f"load {names_for_log(names)}")
        return with_fields(report, change=change)

    def reread(self, *sources: str, dry_run: bool = False) -> Rereading:
        """Read sources again from the kept files; with no names, those that version 0.1 loaded.

        The result says what changed or, with `dry_run`, what would. Records keep their keys.
        """
        from kg.workspace.reread import reread

        return reread(self._workspace, sources, dry_run=dry_run)

    def warnings(self, *sources: str, release: str | None = None) -> Iterator[WarningCase]:
        """Every case of the warnings that these sources, or all, gave when they were last read."""
        from kg.loading.cases import cases_of

        revision = self._workspace.revision(release)
        chosen = [revision.source(name) for name in sources or revision.sources]
        return (case for source in chosen for case in cases_of(revision, source))

    def check(
        self,
        *,
        complete: bool | None = None,
        language: str = "en",
        examples: int = 5,
        release: str | None = None,
    ) -> CheckReport:
        """Find what is wrong. `complete` gives the reasoner all the data, whatever its size."""
        checker = self._workspace.checker(
            limited=False, complete=complete, language=language, examples=examples
        )
        return checker.check(self._workspace.revision(release))

    def ontology(self, *, release: str | None = None) -> Any:
        """The built-in ontology with the site's extensions, as an `owlready2.Ontology`."""
        from kg.checking.ontology_export import open_in_owlready

        return open_in_owlready(self._workspace.revision(release))

    def export_ontology(
        self, file: IO[bytes], format: str = "ttl", *, release: str | None = None
    ) -> None:
        """Write the same as one file that imports nothing, for an editor such as Protégé."""
        from kg.checking.ontology_export import write_ontology

        to = formats.require(format, formats.RDF_FORMATS, "RDF")
        write_ontology(self._workspace.revision(release), file.write, to)

    def sources(self, *, release: str | None = None) -> list[Source]:
        return list(self._workspace.revision(release).sources.values())

    def remove(self, *sources: str) -> Change | None:
        """Remove sources by name. What people have added about their things stays."""
        from kg.workspace.transaction import names_for_log

        with self._workspace.transaction() as transaction:
            draft = transaction.draft
            for name in dict.fromkeys(sources):
                draft.put(draft.source(name).name, None)
            return transaction.commit(f"remove {names_for_log(sources)}")

    def log(self) -> Iterator[Change]:
        """Every change, the newest first."""
        return self._workspace.folder.log()

    def revert(self, number: int | None = None) -> Change | None:
        """Undo one revision's change, by default the last, and keep the later ones."""
        from kg.workspace.revert import revert

        last = self._workspace.revision().header.number
        return revert(self._workspace, last if number is None else number)

    def release(self, name: str) -> int:
        """Keep the current revision for ever under `name`. Returns its number."""
        return self._workspace.folder.name_release(name).header.number

    def releases(self) -> dict[str, int]:
        """The number of each release's revision, by name."""
        return {
            name: int(id.partition("-")[0])
            for name, id in self._workspace.folder.releases().items()
        }

    def rebase(self, base: str) -> Change | None:
        """Move every URI under the base to a new one. Releases keep the base they had."""
        from kg.workspace.rebase import rebase

        return rebase(self._workspace, base)

    def rebuild(self) -> Change | None:
        """Make the store afresh with the installed ontology, and mend releases that need it."""
        from kg.workspace.rebuild import rebuild

        return rebuild(self._workspace)

    def backup(self, path: StrPath) -> None:
        """Copy the whole site to a new or empty folder, which is then a site itself."""
        from kg.storage.backup import back_up

        back_up(self._workspace.folder, Path(path).absolute(), self._workspace.progress)

    def replicate(self, path: StrPath) -> int:
        """Make a copy that refuses changes, or send it what is new. Returns its revision."""
        from kg.storage.backup import replicate

        return replicate(self._workspace.folder, Path(path).absolute(), self._workspace.progress)

    def promote(self) -> int:
        """Make this replica a site that takes changes. Returns the revision that it starts from."""
        from kg.storage.backup import promote

        return promote(self._workspace.folder)

    def verify(self) -> None:
        """Compare every file with its checksum, and raise `SiteError` if any is damaged."""
        from kg.storage.verification import verify

        verify(self._workspace.folder, self._workspace.progress)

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
        revision = self._workspace.revision(release)
        graphs = revision.source(source).graphs if source else revision.asserted_graphs()
        write_graphs(revision, graphs, file.write, to, self._workspace.progress)

    def text(self, source: str, *, witness: str | None = None, release: str | None = None) -> Text:
        """A source's base text, or that of a witness, named by its id or siglum."""
        from kg.texts.editions import read_text

        return read_text(self._workspace.revision(release), source, witness)

    def export_tei(
        self,
        file: IO[bytes],
        source: str,
        *,
        apparatus: str | None = None,
        release: str | None = None,
    ) -> tuple[Conflict, ...]:
        """Write a source as TEI, with its apparatus in one of TEI's three methods if one is named.

        Returns the entries that could not be converted, and so were written as they are.
        """
        from kg.texts.editions import as_tei

        xml, unconverted = as_tei(self._workspace.revision(release), source, apparatus)
        file.write(xml)
        return unconverted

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
        revision = self._workspace.revision(release)
        if by or group or status:
            from kg.judgements.filter import JudgementFilter
            from kg.sparql.filtered_revision import filtered_revision

            revision = filtered_revision(revision, JudgementFilter.of(by, group, status))
        query = Query(text, bindings=nodes)
        return Result(lambda: evaluate(revision, query, self._workspace.settings))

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
            self._workspace.revision(release),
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

        return find_quotes(self._workspace.revision(release), source, other)
