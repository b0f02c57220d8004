"""What a check has found, put into words."""

from dataclasses import dataclass
from typing import Literal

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
