"""Files as something to check, with no site to load them into."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import ontology
from kg.checking.faults import Case, Fault
from kg.checking.imports import files_to_import
from kg.checking.scope import Scope
from kg.common.progress import Progress
from kg.loading import load_into
from kg.loading.built_in_ontology import refresh_ontology
from kg.storage.draft import Draft
from kg.storage.folder import SiteFolder
from kg.storage.scratch import scratch_folder
from kg.store_builder import build
from loaders.contract import InputLimits
from loaders.errors import InputWarning
from ontology.nodes import literal

_BASE = "http://localhost:8000/"


@contextmanager
def scope_of(
    paths: Sequence[Path], mapping: Path | None, limits: InputLimits, progress: Progress
) -> Iterator[tuple[Scope, list[Fault]]]:
    """The files with what they import, and their loaders' warnings.

    They go into the first draft of a site that is never published. The built-in ontology goes in
    too if they use its terms; otherwise its view of borrowed terms would be forced on them.
    """
    paths = list(paths)
    while True:
        with scratch_folder() as scratch:
            folder = SiteFolder(scratch)
            folder.lay_out()
            draft = Draft(folder, _BASE)
            try:
                warnings = _load(draft, paths, mapping, limits, progress)
                if built_in := _uses_built_in(draft):
                    refresh_ontology(draft)
                build(draft, progress, with_index=False)
                scope = Scope(draft, built_in=built_in)
                if not (imported := [each for each in files_to_import(scope) if each not in paths]):
                    yield scope, list(map(_as_fault, warnings))
                    return
            finally:
                draft.close()
        paths += imported


def _load(
    draft: Draft, paths: list[Path], mapping: Path | None, limits: InputLimits, progress: Progress
) -> list[InputWarning]:
    def load(some: list[Path], name: str | None) -> tuple[InputWarning, ...]:
        return load_into(
            draft, some, mapping=mapping, name=name, replace=False, limits=limits, progress=progress
        ).warnings

    # Files of one name in several folders cannot all be the source of that name.
    stems = Counter(path.stem for path in paths)
    distinct = [path for path in paths if stems[path.stem] == 1]
    warnings = list(load(distinct, None)) if distinct else []
    for number, path in enumerate((each for each in paths if each not in distinct), 1):
        warnings += load([path], f"{path.stem}-{number}")
    return warnings


def _uses_built_in(draft: Draft) -> bool:
    prefix = f"<{ontology.IRI}"
    return any(
        term.startswith(prefix)
        for source in draft.sources.values()
        for *triple, graph in draft.quads_of(source)
        if graph != draft.sources_graph
        for term in triple
    )


def _as_fault(warning: InputWarning) -> Fault:
    case = Case("reading", None, (), values={"detail": literal(str(warning))})
    return Fault("warning", [case], message={"en": "{detail}"})
