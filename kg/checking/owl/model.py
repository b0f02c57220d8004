"""Axioms as trees, each with the triples that state it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ontology.namespaces import PREFIXES, owl
from ontology.nodes import Node, Triple

_RESERVED = tuple(f"<{PREFIXES[prefix]}" for prefix in ("rdf", "rdfs", "owl", "xsd"))
_ENTITIES = frozenset(
    ("Class", "Datatype", "ObjectProperty", "DataProperty", "Individual", "Literal")
)
_FACTS = frozenset(
    (
        "ClassAssertion",
        "ObjectPropertyAssertion",
        "DataPropertyAssertion",
        "NegativeObjectPropertyAssertion",
        "NegativeDataPropertyAssertion",
        "SameIndividual",
        "DifferentIndividuals",
    )
)


class Expr(NamedTuple):
    """A construct of OWL 2, under the name and with the arguments that the OWL API gives it.

    An argument is an `Expr`, a tuple of them, a number, or the node that an entity stands for.
    """

    kind: str
    args: tuple[Any, ...]

    @property
    def node(self) -> Node | None:
        """The IRI, blank node or literal, unless this is a compound."""
        return self.args[0] if self.kind in _ENTITIES else None

    def parts(self) -> Iterator["Expr"]:
        """This and all that it is made of."""
        yield self
        for arg in self.args:
            if isinstance(arg, Expr):
                yield from arg.parts()
            elif isinstance(arg, tuple):
                for each in arg:
                    yield from each.parts()

    def nodes(self) -> list[Node]:
        return [part.args[0] for part in self.parts() if part.kind in _ENTITIES]


def expr(kind: str, *args: object) -> Expr:
    return Expr(kind, args)


THING, NOTHING = expr("Class", owl.Thing), expr("Class", owl.Nothing)


class Axiom(NamedTuple):
    expr: Expr
    #: The first is the statement itself. The rest spell out its lists and expressions.
    triples: tuple[Triple, ...]

    @property
    def is_fact(self) -> bool:
        """Whether it speaks of particular things, rather than of classes and properties."""
        return self.expr.kind in _FACTS


class Departure(NamedTuple):
    """A statement that is outside OWL 2 DL."""

    #: Names its wording.
    reason: str
    term: Node
    triple: Triple
    #: False where the meaning is plain all the same, and is checked.
    left_out: bool


def is_reserved(node: Node) -> bool:
    """Whether the term belongs to RDF, RDFS, OWL or XML Schema."""
    return node.startswith(_RESERVED)
