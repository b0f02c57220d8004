"""Runs each kind of check: logic, shapes, quality rules and the search for misreadings."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path

from kg.checking.explanations import explain
from kg.checking.files import scope_of
from kg.checking.logic import Judgement, judge
from kg.checking.messages import require_language
from kg.checking.misreadings import misreadings
from kg.checking.owl.reasoner import Reasoner
from kg.checking.quality import quality_faults, quality_rules, rule_files
from kg.checking.reports import CheckReport
from kg.checking.sandbox import Run, here, in_worker
from kg.checking.scope import Scope
from kg.checking.shapes import shape_faults
from kg.common.progress import Progress, silent
from kg.settings import Settings
from kg.storage.revision import Snapshot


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
    #: Whether each of a curator's own shapes and rules has the limits of a query.
    limited: bool = False

    def __post_init__(self) -> None:
        require_language(self.language)

    def check(self, snapshot: Snapshot) -> CheckReport:
        scope = Scope(snapshot)
        return self.report(scope, self._survey(scope))

    def check_files(self, paths: Sequence[Path], mapping: Path | None = None) -> CheckReport:
        limits = self.settings.limits.for_input
        with scope_of(paths, mapping, limits, self.progress) as (scope, warnings):
            judgement = self._survey(scope)
            judgement.faults += warnings
            return self.report(scope, judgement)

    def report(self, scope: Scope, judgement: Judgement) -> CheckReport:
        return explain(scope, judgement.verdict, judgement.faults, self.language, self.examples)

    def _survey(self, scope: Scope) -> Judgement:
        """With the likely misreadings, which are never errors and so concern no gate."""
        judgement = self.judge(scope)
        if scope.built_in:
            self.progress("Looking for misreadings", 0)
            judgement.faults += misreadings(scope, without=rule_files(self.rules))
        return judgement

    def judge(self, scope: Scope) -> Judgement:
        """Logic, then shapes, then quality rules."""
        # Read first, so that a mistyped rule does not waste a long check.
        rules = quality_rules(self.rules, built_in=scope.built_in)
        complete = self.complete
        if complete is None:
            complete = not scope.is_larger_than(self.settings.limits.reasoner_statements)
        with nullcontext(self.reasoner) if self.reasoner else self._new_reasoner() as reasoner:
            judgement = judge(scope, reasoner, complete=complete, progress=self.progress)
        self.progress("Applying shapes", 0)
        with self.running() as run:
            judgement.faults += shape_faults(scope, run=run)
            for number, rule in enumerate(rules):
                self.progress("Applying quality rules", number / len(rules))
                judgement.faults += quality_faults(scope, rule, self.settings, run=run)
        return judgement

    def running(self) -> AbstractContextManager[Run]:
        return in_worker(self.settings) if self.limited else nullcontext(here)

    def _new_reasoner(self) -> Reasoner:
        limits = self.settings.limits
        return Reasoner(seconds=limits.reasoner_seconds, memory_mb=limits.reasoner_memory_mb)
