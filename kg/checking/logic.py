"""The verdict: the clash rules first, then the reasoner on all that it can be given."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from kg.checking.clashes import MISFITS, Clashes, is_contradiction
from kg.checking.clashes.rules import Rules
from kg.checking.clashes.schema import Schema
from kg.checking.clashes.values import ILL_FORMED
from kg.checking.faults import Case, Fault, Severity, by_cause
from kg.checking.findings import Verdict
from kg.checking.imports import unresolved_imports
from kg.checking.justifications import minimal
from kg.checking.owl.model import Axiom, Departure, expr
from kg.checking.owl.reasoner import Reasoner, ReasonerError
from kg.checking.scope import Scope
from kg.common.progress import Progress
from ontology.namespaces import rdf
from ontology.nodes import Node, Triple, is_blank, is_literal, literal

# Each takes many questions to explain, and one cause is often behind the rest.
_MAX_EXPLAINED = 10
_SHARE_FOR_CLASSES = 0.1
# Departures from OWL 2 DL that nobody writes on purpose.
_MISTAKES = frozenset(
    ("missing-part", "repeated-part", "circular", "not-a-thing", "not-a-value", "not-a-count")
)


@dataclass
class Judgement:
    verdict: Verdict
    faults: list[Fault]


def judge(scope: Scope, reasoner: Reasoner, *, complete: bool, progress: Progress) -> Judgement:
    """Unless `complete`, the reasoner gets the schema and a specimen of each kind of resource."""
    return _Trial(scope, reasoner, progress).run(complete)


class _Trial:
    def __init__(self, scope: Scope, reasoner: Reasoner, progress: Progress) -> None:
        self._scope = scope
        self._reasoner = reasoner
        self._progress = progress
        self._faults: list[Fault] = []
        self._contradicted = False
        self._decided = False
        self._partial = False

    def run(self, complete: bool) -> Judgement:
        scope, failure = self._scope, None
        self._progress("Checking the schema", 0)
        try:
            self._reasoner.begin()
            schema = self._decidable(scope.schema)
        except ReasonerError as error:
            schema, failure = scope.schema, error

        self._progress("Looking for clashes", 0)
        clashes = Clashes(scope, schema)
        rules = Rules(clashes.schema, scope.store)
        found = clashes.faults(clashes.cases(rules, scope.written()))
        self._faults += found
        self._contradicted = any(map(is_contradiction, found))
        self._partial |= any(fault.rule in MISFITS for fault in found)

        self._progress("Reasoning", 0)
        triples = (
            scope.stated.triples()
            if complete
            else (each for fact in rules.specimens() for each in scope.premises(fact))
        )
        in_schema = set(scope.schema)
        facts = [each for each in scope.reader.read(sorted(set(triples))) if each not in in_schema]
        if not failure:
            try:
                self._reason(_apart_from(schema + facts, found))
            except ReasonerError as error:
                failure = error

        self._note_what_was_left_out(None if complete else clashes.schema.left_out)
        if failure:
            case = Case(failure.reason, None, (), values={"detail": literal(failure.detail)})
            self._faults.append(Fault("warning", [case]))
        return Judgement(self._verdict(), self._faults)

    def _verdict(self) -> Verdict:
        if self._contradicted:
            return "inconsistent"
        if not self._decided:
            return "unknown"
        return "no-clash-found" if self._partial else "consistent"

    def _decidable(self, schema: list[Axiom]) -> list[Axiom]:
        """The schema without what would make the reasoner refuse the whole of it."""
        reasoner = self._reasoner
        faulty = reasoner.undecidable(schema)
        rest = [axiom for axiom in schema if axiom not in faulty]
        for axiom in faulty[:_MAX_EXPLAINED]:

            def forbids(axioms: list[Axiom], axiom: Axiom = axiom) -> bool:
                return axiom in reasoner.undecidable([axiom, *axioms])

            others = [each for each in schema if each != axiom]
            why = [] if forbids([]) else minimal(others, forbids, axiom.expr.nodes()) or []
            properties = (
                p.node for p in axiom.expr.parts() if p.kind.endswith("Property") and p.node
            )
            self._explained("undecidable", [*properties][:1] or axiom.expr.nodes(), [axiom, *why])
        self._partial |= bool(faulty)
        return rest

    def _reason(self, axioms: list[Axiom]) -> None:
        general = [axiom for axiom in axioms if not axiom.is_fact]
        particular = [axiom for axiom in axioms if axiom.is_fact]
        if self._contradiction(general):
            return
        for _ in range(_MAX_EXPLAINED):
            if not (found := self._contradiction(general + particular)):
                break
            particular = [axiom for axiom in particular if axiom not in found]
        self._decided = True
        # To try every class can be far harder than the verdict, which should not wait for it.
        self._reasoner.allow_only(_SHARE_FOR_CLASSES)
        self._empty_classes(general)

    def _contradiction(self, axioms: list[Axiom]) -> list[Axiom]:
        if self._reasoner.is_consistent(axioms):
            return []
        self._contradicted = True
        # The likeliest cause is what the rules do not cover, and a curator's axiom before ours.
        beyond = Schema(axiom for axiom in axioms if not axiom.is_fact).left_out
        own = [axiom for axiom in beyond if not self._scope.is_built_in(axiom.triples[0])]
        near = [term for axiom in own or beyond for term in axiom.expr.nodes()]
        try:
            found = minimal(axioms, lambda some: not self._reasoner.is_consistent(some), near) or []
        except ReasonerError:
            self._faults.append(Fault("error", [Case("unexplained", None, ())]))
            raise
        parts = (part for axiom in found for part in axiom.expr.parts())
        things = [part.args[0] for part in parts if part.kind == "Individual"]
        self._explained("contradiction" if things else "schema-contradiction", things, found)
        return found

    def _empty_classes(self, schema: list[Axiom]) -> None:
        empty = self._reasoner.unsatisfiable(schema)
        why: dict[Node, list[Axiom]] = {}
        try:
            for name in empty[:_MAX_EXPLAINED]:
                why[name] = self._why_empty(name, schema)
        finally:
            self._faults += _by_root(empty, why)

    def _why_empty(self, name: Node, schema: list[Axiom]) -> list[Axiom]:
        someone = Node("_:someone")
        member = expr("ClassAssertion", expr("Class", name), expr("Individual", someone))
        supposed = Axiom(member, ((someone, rdf.type, name),))
        is_consistent = self._reasoner.is_consistent
        return minimal(schema, lambda some: not is_consistent([supposed, *some]), [name]) or []

    def _explained(self, rule: str, resources: Sequence[Node], axioms: list[Axiom]) -> None:
        facts = tuple(axiom.triples[0] for axiom in axioms)
        case = Case(rule, None, tuple(dict.fromkeys(resources)), facts)
        self._faults.append(Fault("error", [case], lambda _: axioms))

    def _note_what_was_left_out(self, by_rules: list[Axiom] | None) -> None:
        departures = self._scope.reader.departures
        imports = list(unresolved_imports(self._scope))
        self._faults += _outside_dl(list(departures))
        self._faults += [
            Fault("warning", [Case("unresolved-import", None, (triple[2],), (triple,))])
            for triple in imports
        ]
        if by_rules is not None:
            case = Case("partial" if by_rules else "partial-covered", None, ())
            self._faults.append(Fault("note", [case], lambda _: by_rules))
        self._partial |= by_rules is not None or bool(imports)
        self._partial |= any(each.left_out for each in departures)


def _by_root(empty: list[Node], why: dict[Node, list[Axiom]]) -> Iterator[Fault]:
    """A class is often empty only because a wider one is. Then they are one finding."""
    groups: dict[frozenset[Axiom], list[Node]] = {}
    for name in sorted(why, key=lambda name: len(why[name])):
        axioms = frozenset(why[name])
        groups.setdefault(next((root for root in groups if root <= axioms), axioms), []).append(
            name
        )
    for names in filter(None, (*groups.values(), [name for name in empty if name not in why])):
        cases = [Case("empty-class", None, (name,)) for name in names]
        yield Fault("error", cases, lambda case: why.get(case.resources[0], ()))


def _apart_from(axioms: list[Axiom], faults: list[Fault]) -> list[Axiom]:
    """Without what is said of things that clash, so that other contradictions can show."""
    errors = (fault for fault in faults if fault.severity == "error" and is_contradiction(fault))
    clashing = {each for fault in errors for case in fault.cases for each in case.resources}
    if not clashing:
        return axioms
    return [each for each in axioms if not each.is_fact or clashing.isdisjoint(each.expr.nodes())]


def _outside_dl(departures: list[Departure]) -> Iterator[Fault]:
    cases = (
        Case(
            f"outside-dl/{each.reason}",
            None,
            _concerned(each),
            (each.triple,),
            {"term": each.term},
        )
        for each in departures
        # The clash rules report these.
        if each.reason not in (ILL_FORMED, *MISFITS)
    )
    for group in by_cause(cases):
        severity: Severity = "error" if group[0].rule.partition("/")[2] in _MISTAKES else "warning"
        yield Fault(severity, group)


def _concerned(departure: Departure) -> tuple[Node, ...]:
    triple: Triple = departure.triple
    named = departure.reason in ("undeclared", "foreign-datatype")
    nodes = (departure.term,) if named else (triple[0], triple[2])
    return tuple(each for each in nodes if not is_blank(each) and not is_literal(each))[:1]
