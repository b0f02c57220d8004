"""Refuses a revision that brings a new error. Errors that the site had already stop nothing."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import NamedTuple

from kg.checking.checker import Checker
from kg.checking.clashes import Clashes, is_contradiction
from kg.checking.clashes.rules import Rules
from kg.checking.clashes.surroundings import surroundings
from kg.checking.faults import Case, Fault
from kg.checking.logic import Judgement
from kg.checking.messages import phrase
from kg.checking.owl.model import Axiom
from kg.checking.owl.parser import bears_on_schema
from kg.checking.owl.reasoner import FAILURES
from kg.checking.quality import quality_faults, quality_rules
from kg.checking.reports import CheckError, findings_as_text
from kg.checking.scope import Scope
from kg.checking.shapes import is_about_shapes, shape_faults
from kg.storage.draft import Draft
from kg.storage.revision import ONTOLOGY_GRAPH, Snapshot
from kg.storage.store import DEFAULT, Graph
from ontology.namespaces import rdf
from ontology.nodes import Node, Triple, is_literal

# To check around one statement costs about as much as to check this many in bulk.
_COST_OF_LOOKING_AROUND = 40
_FEW_STATEMENTS = 2000
# A change to a thing can put at fault what points at it, as a smaller canvas does a region.
_MAX_REFERRERS = 1000
_COMMON_FROM_USES = 100

_last_schema: dict[str, list[Axiom]] = {}


class _Change(NamedTuple):
    #: What came to a graph or left one.
    triples: set[Triple]
    #: Without what another graph says too, as each catalogue gives the name of a shared place.
    net: set[Triple]
    named: set[Node]


@dataclass(frozen=True)
class ErrorGate:
    """Given a built draft, raises `CheckError`."""

    checker: Checker

    def __call__(self, draft: Draft) -> None:
        assert draft.parent
        after, before = Scope(draft), Scope(draft.parent)
        change = _change(draft, draft.parent)
        if change and any(bears_on_schema(x) or is_about_shapes(x) for x in change.triples):
            change = None
        if change:
            _carry_schema(before, after)
            if draft.replacements and self._needs_reasoner(after):
                # A whole check must read the schema itself, for what it finds amiss there.
                after, before, change = Scope(draft), Scope(draft.parent), None
        judgement = self._judge(after, change)
        if judgement.verdict == "unknown":
            failure = [fault for fault in judgement.faults if fault.rule in FAILURES]
            self._refuse(after, Judgement("unknown", failure), "unchecked")
        if errors := [fault for fault in judgement.faults if fault.severity == "error"]:
            old = self._judge(before, change).faults
            if new := list(_new(errors, old, before, same_schema=change is not None)):
                self._refuse(after, Judgement(judgement.verdict, new), "refused")

    def _needs_reasoner(self, scope: Scope) -> bool:
        """Whether a curator's own axioms go beyond the rules. A load can wait for Java."""
        left_out = Clashes(scope, scope.schema).schema.left_out
        return any(not scope.is_built_in(axiom.triples[0]) for axiom in left_out)

    def _judge(self, scope: Scope, change: _Change | None) -> Judgement:
        if change is None:
            return self.checker.judge(scope)
        present = scope.substitution.apply(x for x in change.triples if scope.stated.has(*x))
        clashes = Clashes(scope, scope.schema)
        nearby = surroundings(scope.snapshot.default, clashes.schema, present)
        faults = clashes.faults(clashes.cases(Rules(clashes.schema, nearby), present))
        contradicted = any(map(is_contradiction, faults))
        guards = [rule for rule in quality_rules(self.checker.rules) if rule.severity == "error"]
        with self.checker.running() as run:
            faults += shape_faults(scope, change.named | _referrers(scope, change.net), run)
            for rule in guards:
                # A rule is a query for each thing, so it is spared those that cannot concern it.
                read = [t for t in change.net if rule.mentions(scope.entailment.consequences(t))]
                focus = change.named | _referrers(scope, read)
                faults += quality_faults(scope, rule, self.checker.settings, focus, run)
        return Judgement("inconsistent" if contradicted else "no-clash-found", faults)

    def _refuse(self, scope: Scope, judgement: Judgement, why: str) -> None:
        report = self.checker.report(scope, judgement)
        reasons = (*findings_as_text(report), phrase(report.language, why))
        raise CheckError("\n\n".join(reasons), report)


def _carry_schema(before: Scope, after: Scope) -> None:
    """To read the schema would be most of the work, and edit after edit leaves it as it is."""
    if before.snapshot.header.ontology_file == after.snapshot.header.ontology_file:
        schema = _last_schema.get(before.snapshot.id) or before.schema
        before.schema = after.schema = schema
        _last_schema.clear()
        _last_schema.update(dict.fromkeys((before.snapshot.id, after.snapshot.id), schema))


def _change(draft: Draft, parent: Snapshot) -> _Change | None:
    """None where so much came and went that the whole is checked sooner."""
    if draft.changed is None:
        return None
    most = max(_FEW_STATEMENTS, parent.header.statements // _COST_OF_LOOKING_AROUND)
    new = [after for before, after in draft.replacements.values() if after and not before]
    # What an upgrade changes in the built-in ontology is not this writer's doing.
    quads = [quad for quad in draft.changed if quad[3] != ONTOLOGY_GRAPH]
    quads += islice(chain.from_iterable(map(draft.quads_of, new)), most + 1)
    if draft.replacements and len(quads) > most:
        return None
    triples = {quad[:3] for quad in quads}
    net = {x for x in triples if draft.stated.has(*x) != parent.stated.has(*x)}
    joined = draft.substitution.apply
    return _Change(triples, net.union(joined(net)), _named(parent, triples.union(joined(triples))))


def _named(parent: Snapshot, change: Collection[Triple]) -> set[Node]:
    """The things that a change speaks of, and any terms in it that are not built in or common."""
    terms = {(p, None) for _, p, _ in change} | {(p, o) for _, p, o in change if p == rdf.type}
    built_in = Graph(parent.store, ONTOLOGY_GRAPH)
    others = {node for _, p, o in change for node in (p, o) if not is_literal(node)}
    others = {node for node in others if not built_in.has(node)}
    others -= {o or p for p, o in terms if (o or p) in others and _is_common(parent, p, o)}
    return {s for s, _, _ in change} | others


def _is_common(snapshot: Snapshot, p: Node, o: Node | None) -> bool:
    """A fault of such a property or class is old, and a rule would read every use to find it."""
    uses = snapshot.store.terms(None, p, o, DEFAULT)
    return next(islice(uses, _COMMON_FROM_USES, None), None) is not None


def _referrers(scope: Scope, change: Collection[Triple]) -> set[Node]:
    subjects, graph = {s for s, _, _ in change}, scope.snapshot.default
    links = (islice(graph.triples(None, None, each), _MAX_REFERRERS) for each in subjects)
    return {s for s, _, _ in chain.from_iterable(links)}


def _new(
    errors: list[Fault], old: list[Fault], before: Scope, *, same_schema: bool
) -> Iterator[Fault]:
    known = {case.identity for fault in old if fault.severity == "error" for case in fault.cases}

    def is_old(fault: Fault, case: Case) -> bool:
        if case.identity in known:
            return True
        # One contradiction can be explained in several ways. It is old if all of any one is.
        is_whole_cause = fault.rule == "contradiction" or (same_schema and case.memberships)
        return bool(is_whole_cause) and all(before.snapshot.default.has(*f) for f in case.facts)

    for fault in errors:
        if cases := [case for case in fault.cases if not is_old(fault, case)]:
            yield replace(fault, cases=cases)
