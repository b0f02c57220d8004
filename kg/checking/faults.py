"""What a check finds, before it is put into words."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from kg.checking.owl.model import Axiom, Expr
from ontology.nodes import Node, Triple

Severity = Literal["error", "warning", "note"]
#: One text by language. `{name}` stands for a value of the case.
Template = Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Case:
    """One occurrence of a fault."""

    rule: str
    #: The cases of a rule that share this are one finding.
    cause: Hashable
    resources: tuple[Node, ...]
    #: What shows the fault, as the default graph has it.
    facts: tuple[Triple, ...] = ()
    #: For the message. A `str` that is no node is given as a literal.
    values: Mapping[str, Node] = field(default_factory=dict)
    #: In a clash of classes: each class, and the fact that puts the resource in it.
    memberships: tuple[tuple[Expr, Triple], ...] = ()

    @property
    def identity(self) -> Hashable:
        """The same in two revisions that have the same fault."""
        classes = frozenset(each for each, _ in self.memberships)
        return self.rule, self.resources, classes, frozenset(self.values.items())


def _facts(case: Case) -> Sequence[Triple]:
    return case.facts


@dataclass(frozen=True)
class Fault:
    """All the cases of one cause."""

    severity: Severity
    cases: Sequence[Case]
    #: The statements behind a case. Asked only of those that are shown, since it may be slow.
    grounds: Callable[[Case], Sequence[Axiom | Triple]] = _facts
    #: For a rule that brings its own words. The rest are in `wording.toml`.
    message: Template | None = None
    remedy: Template | None = None

    @property
    def rule(self) -> str:
        return self.cases[0].rule


def by_cause(cases: Iterable[Case]) -> list[list[Case]]:
    """Groups, each in an order that does not depend on how the store gave them."""
    groups: dict[Hashable, dict[Hashable, Case]] = {}
    for case in cases:
        groups.setdefault((case.rule, case.cause), {}).setdefault(case.identity, case)
    ordered = [sorted(group.values(), key=_position) for group in groups.values()]
    return sorted(ordered, key=lambda group: (group[0].rule, _position(group[0])))


def _position(case: Case) -> tuple[tuple[Node, ...], tuple[Triple, ...], list[Node]]:
    return case.resources, case.facts, list(case.values.values())
