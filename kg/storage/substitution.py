"""How a stated triple appears in the default graph, once works, agents and places are joined.

The graph of joins says it all: which URI replaces which, which namesake a statement means, which
names are false, and the one preferred label of each thing.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import product
from typing import Self, TypeVar

from kg.storage.store import Graph
from ontology.namespaces import dcterms, rdf, rdfs, skos, tk, wdrs
from ontology.nodes import Node, Triple, is_iri

#: What is said with these is said of a URI, and not of the thing that it names.
OF_URIS = frozenset(
    (
        *(dcterms.isReplacedBy, tk.joinReason, tk.joinedTo, tk.distinctFrom, tk.standsAlone),
        *(tk.preferredName, tk.notAnAgent, tk.namesake, tk.meantIn, wdrs.describedby),
    )
)

_GOVERNING = frozenset((dcterms.isReplacedBy, tk.namesake, tk.meantIn, skos.prefLabel))
_SPECIAL = OF_URIS | {skos.prefLabel}
_MARKS = (tk.SharedName, tk.FalseName)
_FEW = 8

_K = TypeVar("_K")
_T = TypeVar("_T")
#: The objects, by subject and predicate.
_Said = dict[tuple[Node, Node], list[Node]]
_Lookup = Callable[[Node, Node], Sequence[Node]]


def bearer_of(subject: Node) -> Node:
    """The book or part that a contribution is to. Any other subject is its own bearer."""
    above, found, key = subject.rpartition("/by/")
    return Node(f"{above}>") if found and "/" not in key else subject


class _Memo(dict[_K, _T]):
    def __init__(self, find: Callable[[_K], _T]) -> None:
        self._find = find

    def __missing__(self, key: _K) -> _T:
        found = self[key] = self._find(key)
        return found


class Substitution:
    """It remembers what it has looked up, so make another when the joins change."""

    def __init__(self, joins: Graph) -> None:
        self._is_empty = not joins.has()
        said = _Memo[Node, _Said](lambda node: _governing(joins.triples(node)))
        self._objects: _Lookup = lambda node, p: said[node].get((node, p), ())
        holders = _Memo[tuple[Node, Node], list[Node]](lambda key: joins.subjects(*key))
        self._subjects: _Lookup = lambda p, node: holders[p, node]
        #: Whether a node may not simply stand for itself.
        self._affects: Callable[[Node], bool] = _Memo[Node, bool](
            lambda node: any(p != skos.prefLabel for _, p in said[node])
        ).__getitem__

    @classmethod
    def of(cls, joins: Iterable[Triple]) -> Self:
        """In memory, for work that would otherwise look up too many."""
        self, said = cls.__new__(cls), _governing(joins)
        self._is_empty = not said
        self._objects = lambda node, p: said.get((node, p), ())
        holders = _Memo[Node, _Said](
            lambda p: _governing((o, p, s) for s, q in said if q == p for o in said[s, q])
        )
        self._subjects = lambda p, node: holders[p].get((node, p), ())
        self._affects = {s for s, p in said if p != skos.prefLabel}.__contains__
        return self

    def __bool__(self) -> bool:
        return not self._is_empty

    def head(self, node: Node) -> Node:
        """The URI that stands for its group."""
        return min(self._objects(node, dcterms.isReplacedBy), default=node)

    def members(self, head: Node) -> list[Node]:
        """The head, and the URIs that it replaces."""
        return [head, *self._subjects(dcterms.isReplacedBy, head)]

    def apply(self, triples: Iterable[Triple]) -> list[Triple]:
        """As the default graph has them. Most are as they were, and a few are left out."""
        if self._is_empty:
            return list(triples)
        affects, image = self._affects, self._image
        images = [
            image(each)
            if affects(each[0]) or (each[2][0] == "<" and affects(each[2])) or each[1] in _SPECIAL
            else each
            for each in triples
        ]
        return list(filter(None, images))

    def originals(self, stated: Graph, fact: Triple) -> Iterator[Triple]:
        """The stated triples that appear as `fact`."""
        s, p, o = fact
        if self._is_empty:
            yield from stated.triples(s, p, o)
            return
        names = (o, *self._subjects(tk.namesake, o)) if is_iri(o) else ()
        values: list[Node | None] = [x for each in names for x in self.members(each)] or [o]
        if len(values) > _FEW or p == dcterms.isReplacedBy:
            values = [None]
        subjects = [s] if p in OF_URIS or not is_iri(s) else self.members(s)
        predicates = (p, skos.prefLabel) if p == rdfs.label else (p,)
        for pattern in product(subjects, predicates, values):
            for triple in stated.triples(*pattern):
                image = self._image(triple)
                # The store alone knows which spellings of a literal are equal.
                if image == fact or (image and image[:2] == (s, p) and pattern[2] and not names):
                    yield triple

    def governed(self, stated: Graph, joins: Iterable[Triple]) -> set[Triple]:
        """The stated triples whose images may depend on these statements of the graph of joins."""
        things, bearers, named = set[Node](), set[Node](), set[Node]()
        for (s, p), values in _governing(joins).items():
            if p == tk.meantIn:
                bearers.update(values)
            elif p == dcterms.isReplacedBy:
                things.add(s)
            else:
                (named if p == skos.prefLabel else things).update(self.members(s))
        bearers.update([x for each in bearers for x in stated.objects(each, tk.contribution)])
        return {
            *(x for each in things | bearers for x in stated.triples(each)),
            *(x for each in things for x in stated.triples(o=each)),
            *(x for each in named - things for x in stated.triples(each) if x[1] in _SPECIAL),
        }

    def _image(self, triple: Triple) -> Triple | None:
        s, p, o = triple
        if p == dcterms.isReplacedBy and is_iri(o):
            # A loader's former URI may be in use after all, as a thing of its own.
            if (head := self.head(s)) != s:
                return s, p, head
            return None if self._objects(s, skos.prefLabel) else (s, p, self.head(o))
        if p in OF_URIS or (p == rdf.type and o in _MARKS):
            return triple
        subject = self.head(s)
        if marks := self._marks(subject):
            return (subject, p, o) if p == rdfs.label and tk.FalseName not in marks else None
        if p == skos.prefLabel and min(self._objects(subject, p), default=o) != o:
            return subject, rdfs.label, o
        if is_iri(o):
            o = self.head(o)
            if namesakes := self._objects(o, tk.namesake):
                meant = set(self._subjects(tk.meantIn, bearer_of(s))).intersection(namesakes)
                o = min(meant, default=o)
            if tk.FalseName in self._marks(o) or (o == subject and triple[2] != s):
                return None
        return subject, p, o

    def _marks(self, node: Node) -> Sequence[Node]:
        return self._objects(node, rdf.type)


def doubtful_images(
    old: Substitution, new: Substitution, stated: Graph, joins: Collection[Triple]
) -> list[Triple]:
    """What may have come or gone in the default graph, when these statements of joins did."""
    governed = {*joins, *old.governed(stated, joins), *new.governed(stated, joins)}
    return old.apply(governed) + new.apply(governed)


def _governing(joins: Iterable[Triple]) -> _Said:
    said = defaultdict(list)
    for s, p, o in joins:
        if p in _GOVERNING or (p == rdf.type and o in _MARKS):
            said[s, p].append(o)
    return dict(said)
