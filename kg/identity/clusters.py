"""Things that are being joined within one block, and what curators have decided about them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

from kg.identity import identifiers
from kg.identity.rows import Decision, Group, Identifiers, Link, Succession
from loaders.variants import fold
from ontology.namespaces import dcterms, rdfs, skos, tk
from ontology.nodes import Node, Triple, is_literal, language_of


class Cluster:
    """A kind of thing adds what it knows of its rows, and what keeps two apart."""

    def __init__(self, head: Node, rows: Iterable[Any], reasons: Iterable[tuple[Node, Node]] = ()):
        self.head = head
        #: The other members, each with why it is one.
        self.reasons = dict(reasons)
        self.rows: list[Any] = []
        self.decisions: list[Decision] = []
        self.identifiers: set[str] = set()
        self._take(list(rows))

    def _take(self, rows: list[Any]) -> None:
        self.rows += rows
        for row in rows:
            if type(row) is Decision:
                self.decisions.append(row)
            elif type(row) is Identifiers:
                self.identifiers.update(row.identifiers)
            else:
                self.note(row)

    def note(self, row: Any) -> None:
        self.identifiers.update(row.identifiers)

    @cached_property
    def rank(self) -> tuple[Any, ...]:
        """Of two heads, the lower stays. It depends on the head's own rows alone."""
        return (self.head,)

    def contradicts(self, other: Self) -> bool:
        """Whether the sources show them to be different."""
        return identifiers.conflict(self.identifiers, other.identifiers)

    def refutes(self, other: Self) -> bool:
        """Whether they are so plainly different that an identifier in common must be a slip."""
        return False

    def has(self, node: Node) -> bool:
        return node == self.head or node in self.reasons

    def decided(self, predicate: Node) -> list[Decision]:
        return sorted([each for each in self.decisions if each.predicate == predicate])

    def is_kept_from(self, other: Self) -> bool:
        return any(
            each.predicate == tk.standsAlone
            or (each.predicate == tk.distinctFrom and two.has(each.value))
            for one, two in ((self, other), (other, self))
            for each in one.decisions
        )

    def absorb(self, other: Self, reason: Node) -> None:
        """The head is chosen afterwards."""
        self.reasons |= other.reasons
        self.reasons[other.head] = reason
        self._take(other.rows)

    def lead_by(self, head: Node, rank: tuple[Any, ...]) -> None:
        self.rank = rank
        if head != self.head:
            self.reasons[self.head] = self.reasons.pop(head)
            self.head = head

    def as_group(self, kind: type[Group]) -> Group:
        joins = (x for x in self.rows if isinstance(x, Decision) and x.predicate == tk.joinedTo)
        ties = {f"{each.subject} {each.value}" for each in joins}
        rows = sorted(self.rows, key=lambda row: (type(row).__name__, row))
        return kind(
            self.head, tuple(sorted(self.reasons.items())), tuple(rows), tuple(sorted(ties))
        )

    def statements(self, labels: Counter[Node], stated: Iterable[Node]) -> Iterator[Triple]:
        """Who its members are, and its one name: a curator's, or the commonest of `labels`."""
        for member, reason in self.reasons.items():
            yield member, dcterms.isReplacedBy, self.head
            yield member, tk.joinReason, reason
        if name := self.name(labels):
            yield self.head, skos.prefLabel, name
            if name not in stated:
                yield self.head, rdfs.label, name

    def name(self, labels: Counter[Node]) -> Node | None:
        chosen = [each for each in self.decided(tk.preferredName) if is_literal(each.value)]
        if chosen:
            return min(chosen, key=lambda each: each.subject != self.head).value
        if len(labels) < 2:
            return next(iter(labels), None)
        # Spellings of one name count together, and the usual forms of characters are preferred.
        usual: Counter[str] = Counter()
        for label, count in labels.items():
            usual[fold(label)] += count
        return min(
            labels, key=lambda x: (_is_romanised(x), -usual[fold(x)], fold(x) != x, len(x), x)
        )


def _is_romanised(label: Node) -> bool:
    return max(label) < "\u2e80" or (language_of(label) or "").endswith(("-latn", "-kana"))


C = TypeVar("C", bound=Cluster)


class Clustering(Generic[C]):
    """The clusters of one block. Calls must come in an order that the rows alone decide."""

    def __init__(self, clusters: Iterable[C]) -> None:
        self._of = {x: each for each in clusters for x in (each.head, *each.reasons)}
        #: The heads to which curators' joins lead.
        self._chosen: set[Node] = set()

    @classmethod
    def of_rows(cls, kind: type[C], own: type, rows: Iterable[Any]) -> Self:
        """A cluster for each thing that has rows of the type `own`. Other rows go by first keys."""
        by_node = defaultdict(list)
        for row in rows:
            if not isinstance(row, Succession):
                by_node[row[0]].append(row)
        live = (each for each in by_node.items() if any(type(row) is own for row in each[1]))
        return cls(kind(node, rows) for node, rows in live)

    @classmethod
    def of_groups(cls, kind: type[C], rows: Iterable[Any]) -> Self:
        return cls(kind(x.head, x.rows, x.reasons) for x in rows if isinstance(x, Group))

    def __iter__(self) -> Iterator[C]:
        return iter([each for node, each in sorted(self._of.items()) if node == each.head])

    def __contains__(self, node: Node) -> bool:
        return node in self._of

    def __getitem__(self, node: Node) -> C:
        return self._of[node]

    def among(self, nodes: Iterable[Node]) -> list[C]:
        return [self._of[head] for head in sorted({self._of[each].head for each in nodes})]

    def join(self, one: Node, other: Node, reason: Node, *, is_sure: bool = False) -> bool:
        """Unless a curator or the evidence keeps them apart, which takes more if it is sure."""
        mine, theirs = self._of[one], self._of[other]
        if mine is theirs:
            return True
        if mine.is_kept_from(theirs) or (mine.refutes if is_sure else mine.contradicts)(theirs):
            return False
        self._unite(mine, theirs, reason)
        return True

    def follow(self, links: Iterable[Link]) -> None:
        for link in sorted(links, key=lambda each: (-each.likelihood, each)):
            if link.one in self and link.other in self:
                self.join(link.one, link.other, link.reason)

    def join_by_identifiers(self) -> None:
        bearers = defaultdict(list)
        for cluster in self:
            for key in cluster.identifiers:
                bearers[key].append(cluster.head)
        for key, heads in sorted(bearers.items()):
            for other in [*heads[1:], *([Node(key)] if Node(key) in self else [])]:
                self.join(heads[0], other, tk.sameIdentifier, is_sure=True)

    def join_formers(self, rows: Iterable[Any]) -> None:
        """A former URI that nothing uses any more leads to the thing, unless it named several."""
        successors = defaultdict(set)
        for row in rows:
            if isinstance(row, Succession):
                successors[row.former].add(row.current)
        unused = {former for former in successors if former not in self}
        for former, (current, *others) in sorted(successors.items()):
            if others or current not in self or current in unused:
                continue
            if former not in unused:
                self.join(former, current, tk.formerUri)
            else:
                self._of[former] = self._of[current]
                self._of[former].reasons[former] = tk.formerUri

    def obey_curators(self) -> None:
        """The one to which the joins lead stands for the group."""
        joins = sorted({x for each in self for x in each.decided(tk.joinedTo)})
        pairs = [(x.subject, x.value) for x in joins if x.subject in self and x.value in self]
        heads = [(self._of[one].head, self._of[other].head) for one, other in pairs]
        # A join that is stated both ways says nothing of which should stay.
        heads = list(set(heads) - {(other, one) for one, other in heads})
        sources = {one for one, other in heads if one != other}
        self._chosen = {other for one, other in heads if one != other} - sources
        for one, other in pairs:
            if self._of[one] is not self._of[other]:
                self._unite(self._of[one], self._of[other], tk.curatorsDecision)

    def _unite(self, one: C, other: C, reason: Node) -> None:
        head = min(one, other, key=lambda each: (each.head not in self._chosen, each.rank)).head
        large, small = (one, other) if len(one.rows) >= len(other.rows) else (other, one)
        large.absorb(small, reason)
        large.lead_by(head, large.rank if head == large.head else small.rank)
        self._of.update(dict.fromkeys((small.head, *small.reasons), large))
