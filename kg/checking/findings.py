"""The result of a check."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from kg.checking.faults import Severity

Verdict = Literal["consistent", "inconsistent", "no-clash-found", "unknown"]


@dataclass(frozen=True)
class Statement:
    """A statement or axiom, and where to mend it."""

    #: As a sentence.
    text: str
    #: In N-Triples syntax. Of an axiom that takes several triples, the one that heads it.
    subject: str
    predicate: str
    object: str
    #: Where it stands, in words.
    place: str
    #: None for the built-in ontology, for what curators added and for what is derived.
    source: str | None
    file: str | None
    line: int | None


@dataclass(frozen=True)
class Example:
    """One case of a finding."""

    message: str
    resources: tuple[str, ...]
    statements: tuple[Statement, ...]


@dataclass(frozen=True)
class Finding:
    """All the faults that have one cause. The message and statements are those of the first."""

    severity: Severity
    rule: str
    message: str
    remedy: str
    count: int
    #: The IRIs of every case.
    resources: tuple[str, ...]
    statements: tuple[Statement, ...]
    #: Further cases, as many as were asked for.
    examples: tuple[Example, ...]


@dataclass(frozen=True)
class CheckReport:
    """`str` gives it as text."""

    #: On logic alone: a consistent site may still have errors of other kinds.
    verdict: Verdict
    #: Errors, then warnings, then notes.
    findings: tuple[Finding, ...]
    language: str

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def to_json(self) -> dict[str, Any]:
        return {"verdict": self.verdict, "findings": [asdict(each) for each in self.findings]}

    def to_html(self) -> str:
        """A whole page, which needs no other file."""
        from kg.checking.reports import as_html

        return as_html(self)

    def __str__(self) -> str:
        from kg.checking.reports import as_text

        return as_text(self)
