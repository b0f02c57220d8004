"""A schema, compiled for the clash rules."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import combinations, islice, pairwise
from typing import NamedTuple

from kg.checking.clashes.classes import Classes, is_propositional
from kg.checking.owl.datatypes import is_decidable
from kg.checking.owl.model import Axiom, Expr
from kg.storage.store import Graph
from ontology.namespaces import owl, rdf
from ontology.nodes import Node, Triple, is_literal

# The default graph holds what follows from these.
ENTAILED = frozenset(
    (
        *("SubObjectPropertyOf", "SubDataPropertyOf", "InverseObjectProperties"),
        *("EquivalentObjectProperties", "EquivalentDataProperties", "SymmetricObjectProperty"),
    )
)
IDENTITY = (owl.sameAs, owl.differentFrom)

# A status or a library may have a million links. One of each kind says as much about it.
_ALL_UP_TO = 100
_OF_EACH_KIND = 3
_CHARACTERISTICS = (
    *("FunctionalDataProperty", "FunctionalObjectProperty", "InverseFunctionalObjectProperty"),
    *("IrreflexiveObjectProperty", "AsymmetricObjectProperty"),
)


class Trait(NamedTuple):
    """A way to be in a class: by `rdf:type`, or as the subject or the object of a property."""

    predicate: Node
    type: Node | None = None
    as_object: bool = False
    #: Whether the property's values are literals.
    of_data: bool = False


class Schema:
    def __init__(self, axioms: Iterable[Axiom]) -> None:
        self.classes = Classes()
        self.data_ranges: defaultdict[Node, list[Expr]] = defaultdict(list)
        #: The properties that have each characteristic, by the kind of its axiom.
        self.having: dict[str, list[Node]] = {kind: [] for kind in _CHARACTERISTICS}
        self.disjoint_properties: list[tuple[Node, Node]] = []
        self.different: list[frozenset[Node]] = []
        #: The axioms that the rules apply in part or not at all.
        self.left_out: list[Axiom] = []
        self._traits: defaultdict[Expr, list[Trait]] = defaultdict(list)
        for axiom in axioms:
            if not self._compile(axiom):
                self.left_out.append(axiom)

    @cached_property
    def traits(self) -> dict[Expr, list[Trait]]:
        """The ways to be in each class. Plainer classes and ways come first."""
        traits = {each: [Trait(rdf.type, each.node)] for each in self.classes.names}
        for each, ways in self._traits.items():
            traits.setdefault(each, []).extend(ways)
        return dict(sorted(traits.items(), key=lambda item: (not item[0].node, item[0].nodes())))

    @cached_property
    def predicates(self) -> set[Node]:
        """Those that any rule looks at."""
        return {
            *(trait.predicate for ways in self._traits.values() for trait in ways),
            *(each for properties in self.having.values() for each in properties),
            *(each for pair in self.disjoint_properties for each in pair),
        }

    @cached_property
    def _classes_by_trait(self) -> dict[Trait, list[tuple[tuple[int, int], Expr]]]:
        found = defaultdict(list)
        for position, (each, ways) in enumerate(self.traits.items()):
            for rank, way in enumerate(ways):
                found[way].append(((position, rank), each))
        return dict(found)

    def around(self, graph: Graph, s: Node | None, o: Node | None) -> list[Triple]:
        """A resource's links, out or in. Where they are very many, a few of each kind."""
        triples = list(islice(graph.triples(s, None, o), _ALL_UP_TO))
        if len(triples) < _ALL_UP_TO:
            return triples
        triples = [
            t for p in self.predicates for t in islice(graph.triples(s, p, o), _OF_EACH_KIND)
        ]
        whole = (*IDENTITY, rdf.type) if s else IDENTITY
        return triples + [triple for p in whole for triple in graph.triples(s, p, o)]

    def memberships(self, graph: Graph, resource: Node) -> dict[Expr, Triple]:
        """The classes that a resource is put in, each with the plainest triple that does it."""
        traits = [
            (Trait(p, o) if p == rdf.type else Trait(p, of_data=is_literal(o)), (s, p, o))
            for s, p, o in self.around(graph, resource, None)
        ]
        traits += [(Trait(t[1], as_object=True), t) for t in self.around(graph, None, resource)]
        ranked = [
            (rank, fact, each)
            for trait, fact in traits
            for rank, each in self._classes_by_trait.get(trait, ())
        ]
        held: dict[Expr, Triple] = {}
        for _, fact, each in sorted(ranked, key=lambda entry: entry[:2]):
            held.setdefault(each, fact)
        return held

    def _compile(self, axiom: Axiom) -> bool:
        """Whether the rules cover the axiom."""
        kind, args = axiom.expr
        if any(part.kind == "ObjectInverseOf" for part in axiom.expr.parts()):
            return False
        if "Class" in kind or kind.endswith(("Domain", "ObjectPropertyRange")):
            return self._compile_classes(axiom)
        if kind in self.having:
            self.having[kind].append(args[0].node)
        elif kind == "DataPropertyRange" and is_decidable(args[1]):
            self.data_ranges[args[0].node].append(args[1])
        elif kind == "DisjointObjectProperties":
            self.disjoint_properties += combinations((each.node for each in args[0]), 2)
        elif kind == "DifferentIndividuals":
            self.different.append(frozenset(each.node for each in args[0]))
        else:
            return kind in ENTAILED
        return True

    def _compile_classes(self, axiom: Axiom) -> bool:
        kind, args = axiom.expr
        classes = args
        if kind == "SubClassOf":
            self.classes.include(*args)
        elif kind == "EquivalentClasses":
            classes = args[0]
            for one, other in pairwise(classes):
                self.classes.include(one, other)
                self.classes.include(other, one)
        elif kind == "DisjointClasses":
            classes = args[0]
            self.classes.separate(classes)
        elif kind == "ClassAssertion":
            classes = args[:1]
            self._traits[args[0]].append(Trait(rdf.type, axiom.triples[0][2]))
        else:
            classes = args[1:]
            trait = Trait(args[0].node, None, kind.endswith("Range"), kind.startswith("Data"))
            self._traits[args[1]].append(trait)
        self.classes.mention(*classes)
        return all(map(is_propositional, classes))
