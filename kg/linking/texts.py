"""Resolves pointers between texts, and what follows from the parallels that they make."""

from collections.abc import Iterator

from kg.linking.rule import Rule
from kg.storage.revision import Snapshot
from kg.texts import NAMING_TEXTS, dependents, resolve_all
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node, Triple, is_iri, value_of

_ENDS = (tk.linkSource, tk.linkTarget)
_REALISATION = frozenset((tk.parallel, tk.textOf, tk.realises))
# Where `loaders.tei.works` mints the expressions that have no canon number.
_UNNUMBERED = ("id/expression/edited/", "id/text/")


def _pointers_affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    if triple[1] == tk.pointer:
        return [triple[0]]
    pointers = dependents(snapshot, triple)
    return pointers + [s for each in pointers for s in snapshot.asserted.subjects(tk.pointer, each)]


def _targets(snapshot: Snapshot, pointer: Node) -> list[Node]:
    """The one thing that it names, or else the pieces of a span in several fascicles' files."""
    written = snapshot.asserted.value(pointer, rdfs.label)
    found = resolve_all(snapshot, value_of(written), near=pointer) if written else []
    return [each.node for each in (found[:1] if found and found[0].is_whole else found)]


def _follow_pointers(snapshot: Snapshot, subject: Node) -> Iterator[tuple[Node, Node]]:
    graph = snapshot.asserted
    if graph.has(subject, tk.pointsAs):
        yield from ((tk.resolvesTo, target) for target in _targets(snapshot, subject))
    for pointer in graph.objects(subject, tk.pointer):
        predicate = graph.value(pointer, tk.pointsAs)
        if predicate and is_iri(predicate):
            yield from ((predicate, target) for target in _targets(snapshot, pointer))


def _ends(snapshot: Snapshot, link: Node) -> list[Node]:
    return [end for side in _ENDS for end in snapshot.stated.objects(link, side)]


def _follow_links(snapshot: Snapshot, subject: Node) -> Iterator[tuple[Node, Node]]:
    """A link's first passage is parallel to the rest, and those to each other across texts."""
    graph = snapshot.stated
    for link in graph.subjects(tk.linkSource, subject):
        yield from ((tk.parallel, x) for x in graph.objects(link, tk.linkTarget) if x != subject)
    for link in graph.subjects(tk.linkTarget, subject):
        for other in graph.objects(link, tk.linkTarget):
            if graph.value(other, tk.inText) != graph.value(subject, tk.inText):
                yield tk.parallel, other


def _parallel_texts(snapshot: Snapshot, text: Node) -> list[Node]:
    graph = snapshot.stated
    return graph.objects(text, tk.parallel) + graph.subjects(tk.parallel, text)


def _expressions_affected(snapshot: Snapshot, triple: Triple) -> list[Node]:
    subject, predicate, value = triple
    graph = snapshot.asserted
    texts = graph.subjects(tk.textOf, subject) if predicate == tk.realises else [subject]
    if not any(graph.has(text, tk.textOf) for text in texts):
        return []
    texts += [other for text in texts for other in _parallel_texts(snapshot, text)]
    expressions = [each for text in texts for each in graph.objects(text, tk.textOf)]
    return [*expressions, value] if predicate == tk.textOf else expressions


def _share_works(snapshot: Snapshot, expression: Node) -> Iterator[tuple[Node, Node]]:
    """Texts that are parallel throughout give one work, unless a canon number settles that."""
    graph = snapshot.asserted
    texts = graph.subjects(tk.textOf, expression)
    if not texts or not expression.startswith(_UNNUMBERED, len(snapshot.base) + 1):
        return
    own = graph.objects(expression, tk.realises)
    for other in (other for text in texts for other in _parallel_texts(snapshot, text)):
        for theirs in graph.objects(other, tk.textOf):
            yield from (
                (tk.realises, x) for x in graph.objects(theirs, tk.realises) if x not in own
            )


RULES = (
    Rule({tk.pointer, *NAMING_TEXTS}, _pointers_affected, _follow_pointers),
    Rule(_ENDS, lambda snapshot, triple: _ends(snapshot, triple[0]), _follow_links),
    Rule(_REALISATION, _expressions_affected, _share_works),
)
