"""Places each claim, describes the ranges that claims name, and states what accepted ones say."""

from collections.abc import Iterator

from kg.claims import references
from kg.claims.triples import (
    OBJECT,
    SIDES,
    SUBJECT,
    expressions_of,
    is_claim,
    is_outdated,
    plain_triples,
)
from kg.linking import statuses
from kg.linking.rule import Rule
from kg.storage.revision import Snapshot
from kg.texts import outline_of, ranges
from loaders.claims.relations import ATTRIBUTES
from ontology.minting import TextRange, canon_number
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, Triple, integer, is_iri, literal

_Properties = Iterator[tuple[Node, Node]]

_ENDS = (tk.subject, tk.object)
_SAID = frozenset((tk.relation, tk.givenSubject, tk.givenObject, *_ENDS))
_TEXTS = frozenset((tk.outline, tk.version, tk.textKey, tk.textOf, tk.realises, tk.pinnedFor))
_YIELDING = frozenset((*_ENDS, tk.relation, tk.status, tk.unplaced, tk.subjectWork, tk.objectWork))


def _bears_on_placing(triple: Triple) -> bool:
    subject, predicate, value = triple
    if predicate != rdf.type:
        return True
    return value == tk.Claim or (value == tk.Work and _has_canon_number(subject))


def _has_canon_number(work: Node) -> bool:
    return canon_number(work[work.rfind("/") + 1 : -1]) is not None


def _claims_affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    subject, predicate, value = triple
    if predicate in _ENDS:
        # Those that this rule derives need no second round.
        return [subject] if snapshot.asserted.has(*triple) else []
    if predicate in _SAID or value == tk.Claim:
        return [subject]
    keys = [literal(references.key_of(snapshot, subject))]
    if predicate in (tk.textKey, tk.pinnedFor):
        keys.append(value)
    elif predicate == tk.textOf:
        keys.append(literal(references.key_of(snapshot, value)))
    elif predicate != tk.realises:
        keys += snapshot.asserted.objects(subject, tk.textKey)
    claims = {claim for key in keys for claim in snapshot.stated.subjects(tk.dependsOn, key)}
    # A range may keep its URI and still lie on other lines.
    return [*claims, *(end for claim in claims for end in _named_by(snapshot, claim))]


def _place(snapshot: Snapshot, claim: Node) -> _Properties:
    graph = snapshot.asserted
    if not (relation := graph.value(claim, tk.relation)) or not is_claim(snapshot, claim):
        return
    for side, place in ((SUBJECT, references.place_subject), (OBJECT, references.place_object)):
        stated = graph.objects(claim, side.placed)
        for given in graph.objects(claim, side.given) or stated:
            placed = place(snapshot, claim, relation, given)
            yield from ((side.placed, node) for node in placed.nodes if node not in stated)
            yield from ((tk.dependsOn, literal(key)) for key in placed.keys)
            if placed.problem:
                yield tk.unplaced, literal(placed.problem)
            if side is SUBJECT or relation not in ATTRIBUTES:
                for node in placed.nodes:
                    yield from _roll_up(snapshot, side.work, node)


def _roll_up(snapshot: Snapshot, predicate: Node, node: Node) -> _Properties:
    own = f"<{snapshot.base}id/"
    if node.startswith(f"{own}work/") or snapshot.asserted.has(node, rdf.type, tk.Work):
        yield predicate, node
        return
    for expression in expressions_of(snapshot, node):
        yield tk.dependsOn, literal(references.key_of(snapshot, expression))
        yield from ((predicate, work) for work in snapshot.stated.objects(expression, tk.realises))


def _named_by(snapshot: Snapshot, claim: Node) -> list[Node]:
    predicates = (*_ENDS, SUBJECT.work)
    nodes = (node for each in predicates for node in snapshot.stated.objects(claim, each))
    return list(filter(is_iri, nodes))


def _range_affected(_: Snapshot, triple: Triple) -> list[Node]:
    return [triple[2]] if is_iri(triple[2]) else []


def _subjects_affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    accepted = snapshot.stated.has(triple[0], tk.status, tk.accepted)
    return _named_by(snapshot, triple[0]) if accepted else []


def _describe(snapshot: Snapshot, node: Node) -> _Properties:
    """A range that is otherwise only computed is stated, so that queries can see it."""
    if not node.startswith(f"<{snapshot.base}id/text/") or is_outdated(snapshot, node):
        return
    if not any(snapshot.stated.has(None, side.placed, node) for side in SIDES):
        return
    extent = references.extent_of(snapshot, node)
    if not extent or not (quotation := ranges.quotation(snapshot, extent)):
        return
    if TextRange.from_node(node):
        yield from ((rdf.type, tk.Range), (tk.inText, extent.text))
        yield from ((tk.start, integer(extent.start)), (tk.end, integer(extent.end)))
        yield tk.content, literal(quotation.words)
    if outline := outline_of(snapshot, extent.text):
        passages = outline.passages(extent.start, extent.end)
        pairs = zip(passages, [*passages[1:], None], strict=False)
        innermost = [each for each, after in pairs if not after or after.start >= each.end]
        parts = outline.lines(extent.start, extent.end) or innermost
        yield from ((tk.overlaps, part.node) for part in parts)


def _follow_accepted(snapshot: Snapshot, node: Node) -> _Properties:
    graph = snapshot.stated
    for claim in {*graph.subjects(SUBJECT.placed, node), *graph.subjects(SUBJECT.work, node)}:
        if graph.has(claim, tk.status, tk.accepted):
            yield from ((p, o) for s, p, o in plain_triples(snapshot, claim) if s == node)


RULES = (
    statuses.RULE,
    Rule({rdf.type, *_SAID, *_TEXTS}, _claims_affected, _place, _bears_on_placing),
    Rule(_ENDS, _range_affected, _describe),
    Rule(_YIELDING, _subjects_affected, _follow_accepted),
)
