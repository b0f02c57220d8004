"""Clashes in data, found without a reasoner by rules compiled from the schema.

The rules are sound: OWL agrees with each clash that they find. They are not complete, and
`Schema.left_out` says which axioms they pass over.
"""

from collections.abc import Iterable, Sequence
from itertools import chain

from kg.checking.clashes import values
from kg.checking.clashes.identities import MERGED
from kg.checking.clashes.rules import Rules
from kg.checking.clashes.schema import ENTAILED, Schema
from kg.checking.faults import Case, Fault, by_cause
from kg.checking.justifications import minimal
from kg.checking.owl.model import Axiom
from kg.checking.scope import Scope
from kg.storage.entailment import Entailment
from kg.storage.store import DEFAULT, Graph, Store
from ontology.nodes import Triple, is_literal

#: Rules that find a mistake which is no contradiction.
MISFITS = (values.VALUE_FOR_THING, values.THING_FOR_VALUE)


class Clashes:
    """The rules of one scope, with explanations from what it states."""

    def __init__(self, scope: Scope, axioms: Sequence[Axiom]) -> None:
        self.schema = Schema(axioms)
        self._scope = scope
        self._axioms = axioms
        self._explanations: dict[object, list[Axiom] | None] = {}
        self._axioms_of_cause: dict[object, list[Axiom]] = {}

    def cases(self, rules: Rules, written: Iterable[Triple]) -> Iterable[Case]:
        scope = self._scope
        alone = values.value_cases(
            written, self.schema, scope.entailment, scope.reader.declarations
        )
        return chain(alone, rules.cases())

    def faults(self, cases: Iterable[Case]) -> list[Fault]:
        faults = []
        for group in by_cause(cases):
            rule, property = group[0].rule, group[0].values.get("property")
            if rule == MERGED:
                faults.append(Fault("warning", group))
            elif rule in MISFITS and property:
                # Another vocabulary may call a link what the built-in one leaves open.
                is_open = self._scope.reader.declarations.is_annotation(property)
                faults.append(Fault("warning" if is_open else "error", group))
            elif rule == values.ILL_FORMED:
                faults.append(Fault("error", group))
            elif self._explain(group[0]):
                faults.append(Fault("error", group, lambda case: self._explain(case) or case.facts))
        return faults

    def _explain(self, case: Case) -> list[Axiom] | None:
        """None if the clash rests on something that is outside the scope or outside OWL 2 DL."""
        key, cause = (case.cause, case.identity), (case.rule, case.cause)
        if key not in self._explanations:
            stated = [each for fact in case.facts for each in self._scope.premises(fact)]
            facts = self._scope.reader.read(dict.fromkeys(stated))
            near = [term for fact in case.facts for term in fact]
            # What explained one case of a cause nearly always explains the next. Failing that,
            # an explanation without inverses and subproperties is the easier to follow.
            direct = [axiom for axiom in self._axioms if axiom.expr.kind not in ENTAILED]
            choices = (self._axioms_of_cause.get(cause, ()), direct, self._axioms)
            attempts = (minimal([*dict.fromkeys((*facts, *c))], _clashes, near) for c in choices)
            found = next(filter(None, attempts), None)
            if found:
                self._axioms_of_cause[cause] = [each for each in found if each not in facts]
            self._explanations[key] = found
        return self._explanations[key]


def is_contradiction(fault: Fault) -> bool:
    return fault.rule != MERGED and fault.rule not in MISFITS


def _clashes(axioms: list[Axiom]) -> bool:
    """Whether the rules find a clash in just these axioms."""
    facts = [axiom.triples[0] for axiom in axioms if _is_plain_fact(axiom)]
    if not facts:
        return False
    schema = Schema(
        axiom for axiom in axioms if not _is_plain_fact(axiom) or len(axiom.triples) > 1
    )
    hierarchy, store = Store(), Store()
    hierarchy.add((*axiom.triples[0], DEFAULT) for axiom in axioms if axiom.expr.kind in ENTAILED)
    entailment = Entailment(Graph(hierarchy))
    store.add((*each, DEFAULT) for fact in facts for each in entailment.consequences(fact))
    if values.out_of_range(schema, entailment, (fact for fact in facts if is_literal(fact[2]))):
        return True
    return any(case.rule != MERGED for case in Rules(schema, store).cases())


def _is_plain_fact(axiom: Axiom) -> bool:
    return axiom.expr.kind == "ClassAssertion" or (axiom.is_fact and len(axiom.triples) == 1)
