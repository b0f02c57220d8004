"""What a linking rule is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from kg.storage.revision import Snapshot
from ontology.nodes import Node, Triple


@dataclass(frozen=True)
class Rule:
    """Derives triples from what sources and curators state, one subject at a time.

    A rule reads `snapshot.asserted`, or `snapshot.stated` to see what other rules derive. It never
    reads the default graph, and nothing that it derives may lead back to what it reads.
    """

    #: Whether a triple's coming or going could change what is derived. Asked of every triple.
    notices: Callable[[Triple], bool]
    #: The subjects whose derived triples may depend on a noticed triple. Asked of the site before
    #: the change and after it, so it need only follow what the given snapshot holds.
    affected: Callable[[Snapshot, Triple], Iterable[Node]]
    #: Every predicate and object that the rule gives a subject. Asked of any rule's subjects.
    derive: Callable[[Snapshot, Node], Iterable[tuple[Node, Node]]]
    #: Nodes of the site before the change. Any triple with one as subject or object is noticed too,
    #: which spares a rule about a few nodes from noticing every triple of a common predicate.
    follows: Callable[[Snapshot], Iterable[Node]] = lambda _: ()
