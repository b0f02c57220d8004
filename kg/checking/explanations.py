"""From faults to findings: sentences, with the place of each statement."""

from collections.abc import Sequence

from kg.checking.faults import Case, Fault
from kg.checking.findings import Example, Finding, Statement, Verdict
from kg.checking.messages import Wording, template
from kg.checking.owl.model import Axiom, Expr, expr
from kg.checking.reports import CheckReport
from kg.checking.scope import Place, Scope
from kg.storage.revision import ONTOLOGY_GRAPH
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple, is_literal, value_of

_SEVERITIES = ("error", "warning", "note")
_MAX_NAMED = 4
# Sources share the date of one wording, which two versions of Tenseki may have read differently.
_OF_DATES = (tk.earliest, tk.latest, tk.year)


def explain(
    scope: Scope, verdict: Verdict, faults: Sequence[Fault], language: str, examples: int
) -> CheckReport:
    """The report, with up to `examples` cases of each fault spelt out."""
    faults = sorted(faults, key=lambda fault: _SEVERITIES.index(fault.severity))
    grounds = [
        [_traced(scope, fault.grounds(case)) for case in fault.cases[: max(examples, 1)]]
        for fault in faults
    ]
    triples = {_head(each) for fault in grounds for case in fault for each in case}
    writer = _Writer(scope, Wording(scope.stated, language), scope.places(triples))
    findings = tuple(map(writer.finding, faults, grounds))
    return CheckReport(verdict, findings, language)


def _traced(scope: Scope, grounds: Sequence[Axiom | Triple]) -> list[Axiom | Triple]:
    """Facts before axioms, and for a fact that is only entailed, the statement behind it."""
    stated = [
        each if isinstance(each, Axiom) else next(iter(scope.premises(each)), each)
        for each in grounds
    ]
    return sorted(dict.fromkeys(stated), key=lambda g: isinstance(g, Axiom) and not g.is_fact)


def _head(ground: Axiom | Triple) -> Triple:
    return ground.triples[0] if isinstance(ground, Axiom) else ground


class _Writer:
    def __init__(self, scope: Scope, wording: Wording, places: dict[Triple, Place]) -> None:
        self._scope = scope
        self._wording = wording
        self._places = places

    def finding(self, fault: Fault, grounds: list[list[Axiom | Triple]]) -> Finding:
        first, *others = (
            self._example(fault, case, behind)
            for case, behind in zip(fault.cases, grounds, strict=False)
        )
        remedy = template(fault.rule, "remedy") if fault.message is None else fault.remedy
        if fault.rule == "functional" and fault.cases[0].values.get("property") in _OF_DATES:
            remedy = template("two-readings", "remedy")
        resources = dict.fromkeys(each for case in fault.cases for each in case.resources)
        return Finding(
            fault.severity,
            fault.rule,
            first.message,
            self._wording.fill(remedy or {}, self._values(fault.cases[0])),
            len(fault.cases),
            tuple(map(value_of, resources)),
            first.statements,
            tuple(others),
        )

    def _example(self, fault: Fault, case: Case, grounds: list[Axiom | Triple]) -> Example:
        values = self._values(case)
        if case.memberships:
            values |= self._memberships(case, [_head(each) for each in grounds])
        message = self._wording.fill(fault.message or template(fault.rule, "message"), values)
        if "suggestion" in case.values:
            message += self._wording.phrase("suggestion", value_of(case.values["suggestion"]))
        statements = tuple(self._statement(each, grounds) for each in grounds)
        return Example(message, tuple(map(value_of, case.resources)), statements)

    def _values(self, case: Case) -> dict[str, str]:
        wording = self._wording
        names = [wording.name(each) for each in case.resources[:_MAX_NAMED]]
        values = {name: wording.name(node) for name, node in case.values.items()}
        if "detail" in case.values and is_literal(case.values["detail"]):
            values["detail"] = value_of(case.values["detail"])
        return {"resource": "".join(names[:1]), "resources": wording.listed(names), **values}

    def _memberships(self, case: Case, stated: list[Triple]) -> dict[str, str]:
        wording, reasons = self._wording, []
        for of, fact in case.memberships:
            premises = self._scope.entailment.premises(fact)
            premise = next((each for each in premises if each in stated), fact)
            noun, place = wording.expression(of), self._place(premise)
            if premise == fact and fact[1] == rdf.type:
                reasons.append(wording.phrase("stated", noun, place))
            else:
                reasons.append(wording.phrase("implied", noun, place, wording.statement(premise)))
        text = wording.listed(reasons, "reasons")
        return {
            # Japanese ends a sentence with another form of the verb than it joins clauses with.
            "reasons": text.removesuffix("であり") + "です" if text.endswith("であり") else text,
            "impossible": wording.phrase(f"impossible-{min(len(reasons), 3)}"),
        }

    def _statement(self, ground: Axiom | Triple, among: list[Axiom | Triple]) -> Statement:
        if isinstance(ground, Axiom):
            others = (each.expr for each in among if isinstance(each, Axiom) and each != ground)
            terms = {term for each in others for term in each.nodes()}
            text = self._wording.expression(_narrowed(ground.expr, terms))
        else:
            text = self._wording.statement(ground)
        triple = _head(ground)
        place = self._places.get(triple, Place(Node("")))
        source = place.source.name if place.source else None
        return Statement(text, *triple, self._place(triple), source, place.file, place.line)

    def _place(self, triple: Triple) -> str:
        phrase, snapshot = self._wording.phrase, self._scope.snapshot
        place = self._places.get(triple)
        if not place:
            return phrase("computed")
        if place.file and place.source:
            unit = "row" if place.file.lower().endswith((".xlsx", ".xlsm")) else "line"
            return phrase(unit, place.file, place.line) if place.line else place.file
        if place.graph == ONTOLOGY_GRAPH:
            return phrase("built-in")
        if place.graph in snapshot.own_graphs:
            return phrase("derived")
        return phrase("curated", value_of(place.graph).removeprefix(f"{snapshot.base}id/"))


def _narrowed(axiom: Expr, terms: set[Node]) -> Expr:
    """A long list of disjoint classes or different things, cut down to those that matter here."""
    if axiom.kind not in ("DisjointClasses", "DifferentIndividuals"):
        return axiom
    relevant = tuple(each for each in axiom.args[0] if not terms.isdisjoint(each.nodes()))
    return expr(axiom.kind, relevant) if len(relevant) > 1 else axiom
