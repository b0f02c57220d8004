"""Finds what is wrong with a site or with files, and says why and where."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import ontology
from kg.checking.explaining import explain
from kg.checking.findings import CheckReport
from kg.checking.imports import files_to_import
from kg.checking.logic import judge
from kg.checking.owl.reasoner import Reasoner
from kg.checking.scope import Scope
from kg.checking.wording import require_language
from kg.progress import Progress, silent
from kg.settings import Settings
from kg.storage.revision import Snapshot

_SCRATCH_BASE = "http://localhost:8000/"


@dataclass(frozen=True)
class Checker:
    settings: Settings = field(default_factory=Settings)
    #: The folder of a curator's own quality rules.
    rules: Path | None = None
    language: str = "en"
    #: How many cases of each finding are spelt out.
    examples: int = 5
    #: Whether the reasoner gets all the data. None leaves it to the size of the data.
    complete: bool | None = None
    progress: Progress = silent
    #: One to use again, which saves starting Java for each of many checks.
    reasoner: Reasoner | None = None

    def __post_init__(self) -> None:
        require_language(self.language)

    def check(self, snapshot: Snapshot, *, built_in: bool = True) -> CheckReport:
        scope = Scope(snapshot, built_in=built_in)
        complete = self.complete
        if complete is None:
            complete = snapshot.header.statements <= 30_000
        with nullcontext(self.reasoner) if self.reasoner else self._new_reasoner() as reasoner:
            judgement = judge(scope, reasoner, complete=complete, progress=self.progress)
        return explain(scope, judgement.verdict, judgement.faults, self.language, self.examples)

    def check_files(self, paths: Sequence[Path], mapping: Path | None = None) -> CheckReport:
        """Check files alone, with the built-in ontology if they use it, and with their imports."""
        from kg.site import Site

        with TemporaryDirectory(prefix="tenseki-check-") as folder:
            site = Site.create(folder, base=_SCRATCH_BASE, progress=self.progress)
            site.load(*paths, mapping=mapping)
            while imported := files_to_import(Scope(site.revision())):
                if not site.load(*imported).change:
                    break
            return self.check(site.revision(), built_in=_uses_built_in(site.revision()))

    def _new_reasoner(self) -> Reasoner:
        return Reasoner(seconds=120, memory_mb=2048)


def _uses_built_in(snapshot: Snapshot) -> bool:
    prefix = f"<{ontology.IRI}"
    return any(
        term.startswith(prefix)
        for source in snapshot.sources.values()
        for *triple, graph in snapshot.quads_of(source)
        if graph != snapshot.sources_graph
        for term in triple
    )
