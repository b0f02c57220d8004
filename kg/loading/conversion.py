"""Runs loaders, and keeps what they read and what they give."""

import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import ontology
from kg.errors import InputError
from kg.loading.planning import Job
from kg.progress import Progress
from kg.ranges import keep_version
from kg.storage import statements
from kg.storage.draft import Draft
from kg.storage.files import sha256_of
from kg.storage.revision import ONTOLOGY_GRAPH, Snapshot
from kg.storage.sources import Source
from kg.texts.parts import PartKeeper
from loaders import registry
from loaders.contract import Document, InputLimits, Loader, Report, Statements
from loaders.errors import InputWarning
from ontology.minting import digest
from ontology.namespaces import dcterms, rdf, rdfs, tk, void
from ontology.nodes import Node, is_iri, is_literal, literal, value_of


class Converter:
    """Puts sources into one draft."""

    def __init__(self, draft: Draft, limits: InputLimits, progress: Progress) -> None:
        self.warnings: list[InputWarning] = []
        self.included: set[Path] = set()
        self._draft = draft
        self._limits = limits
        self._progress = progress

    def convert(self, jobs: Sequence[Job]) -> None:
        total = sum(job.path.stat().st_size for job in jobs) or 1
        done = 0.0
        # Word lists and corrections before the catalogues that use them.
        for job in sorted(jobs, key=lambda job: len(job.loader.uses)):
            weight = job.path.stat().st_size / total
            self._draft.put(job.name, self._convert(job, done, weight))
            done += weight

    def refresh_dependents(self) -> None:
        """Read again, from the kept files, each source whose aids have changed."""
        loaders = registry.all_loaders()
        current = {kind: _keys(self._aids(loader)) for kind, loader in loaders.items()}
        for source in list(self._draft.sources.values()):
            if source.aids != current[source.kind]:
                with restored(self._draft, [source]) as (folder,):
                    mapping = self._draft.files.path(source.mapping) if source.mapping else None
                    file, loader = folder / source.file, loaders[source.kind]
                    job = Job(file, folder, loader, source.sha256, source.origin, source.name)
                    again = Converter(self._draft, self._limits, self._progress)
                    again.convert([replace(job, mapping=mapping)])
                # Its own warnings were given when it was loaded; those about an aid are new.
                aids = {Path(aid.file).name for aid in self._aids(loader)}
                self.warnings += (each for each in again.warnings if each.file in aids)

    def _aids(self, loader: Loader) -> list[Source]:
        if not loader.uses:
            return []
        return [each for _, each in sorted(self._draft.sources.items()) if each.kind in loader.uses]

    def _convert(self, job: Job, done: float, weight: float) -> Source:
        draft, files, aids = self._draft, self._draft.files, self._aids(job.loader)
        report = Report(job.path, lambda share: self._progress("Reading", done + share * weight))
        report.progress(0)
        tally = _Tally(draft, job)
        with restored(draft, aids) as folders:
            paths = {
                kind: [
                    f / aid.file for f, aid in zip(folders, aids, strict=True) if aid.kind == kind
                ]
                for kind in job.loader.uses
            }
            document = Document(
                job.path,
                job.name,
                draft.minter,
                job.folder,
                job.mapping,
                paths,
                self._limits,
                job.members,
            )
            groups: Iterable[Statements] = job.loader.read(document, report)
            if draft.header.former_bases:
                move = statements.mover(draft.header.former_bases, draft.base)
                groups = statements.moved(groups, move)
            key = files.keep_zipped(statements.serialise(tally.described(groups), tally.graph))
        self.warnings += report.warnings
        includes = sorted({path.resolve() for path in report.includes})
        self.included.update(includes)
        return Source(
            name=job.name,
            kind=job.loader.kind,
            file=job.file,
            sha256=files.keep_bytes(job.listing)
            if job.is_folder
            else files.keep(job.path, job.sha256),
            statements=tally.count,
            origin=job.origin,
            statement_file=key,
            base=draft.base,
            graphs=tuple(sorted(tally.graphs)),
            mapping=files.keep(job.mapping) if job.mapping else None,
            includes={
                path.relative_to(job.folder.resolve()).as_posix(): files.keep(path)
                for path in includes
            }
            | {job.relative(path): files.keep(path, key) for path, key in job.members.items()},
            aids=_keys(aids),
        )


class _Tally:
    """Notes what a loader's statements hold as they go by, and ends them with a description."""

    def __init__(self, draft: Draft, job: Job) -> None:
        self.graph = draft.minter.source(job.name)
        self.graphs = {self.graph}
        self.count = 0
        self._draft = draft
        self._job = job

    def described(self, groups: Iterable[Statements]) -> Iterator[Statements]:
        parts = PartKeeper(self._draft)
        for group in groups:
            self.count += len(group.triples)
            if group.graph and group.graph not in self.graphs:
                self._claim(group.graph, group.line)
            for s, p, o in group.triples:
                if p == tk.baseText and is_literal(o):
                    keep_version(self._draft, s, value_of(o))
            # RDF may hold any part of a text, in any order.
            if self._job.loader.kind != "rdf":
                parts.see(group.triples)
            yield group
        properties = [
            (rdf.type, tk.Source),
            (rdfs.label, literal(self._job.name)),
            (dcterms.format, literal(self._job.loader.kind)),
            (tk.sha256, literal(self._job.sha256)),
            *(
                (void.subset, graph)
                for graph in sorted(self.graphs - {self.graph})
                if is_iri(graph)
            ),
        ]
        triples = [(self.graph, p, o) for p, o in properties]
        yield Statements(None, triples, self._draft.sources_graph)

    def _claim(self, graph: Node, line: int | None) -> None:
        if graph in self._draft.own_graphs:
            cause = f"the site keeps the graph {graph} itself"
            raise InputError(self._job.path, line, cause, "Put these statements in another graph.")
        self.graphs.add(graph)


def _keys(sources: Iterable[Source]) -> tuple[str, ...]:
    return tuple(source.sha256 for source in sources)


@contextmanager
def restored(snapshot: Snapshot, sources: Sequence[Source]) -> Iterator[list[Path]]:
    """For each source, a temporary folder with its file and includes under their own names."""
    with TemporaryDirectory(prefix="tenseki-") as scratch:
        folders = [Path(scratch, str(number)) for number in range(len(sources))]
        for folder, source in zip(folders, sources, strict=True):
            own = {} if source.file.endswith("/") else {source.file: source.sha256}
            for name, key in {**own, **source.includes}.items():
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(snapshot.files.path(key), folder / name)
        yield folders


def refresh_ontology(draft: Draft) -> None:
    """Give the draft the installed ontology, if its parent has another."""
    paths = (*ontology.MODULES, *ontology.TERM_LISTS)
    version = digest(*map(sha256_of, paths))
    if version != draft.header.ontology_version:
        groups = (group for path in paths for group in _built_in(draft, path))
        key = draft.files.keep_zipped(statements.serialise(groups, ONTOLOGY_GRAPH))
        draft.header = replace(draft.header, ontology_version=version, ontology_file=key)


def _built_in(draft: Draft, path: Path) -> Iterator[Statements]:
    loader = registry.recognise(path)
    assert loader, f"{path} is of no known kind"
    document = Document(path, f"{ontology.IRI}/{path.stem}", draft.minter, path.parent)
    return (group._replace(file=path.name) for group in loader.read(document, Report(path)))
