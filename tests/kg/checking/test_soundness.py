"""The clash rules beside HermiT, on seeded random ontologies."""

import random

import pytest

from kg.checking.clashes import Clashes, is_contradiction
from kg.checking.clashes.rules import Rules
from kg.checking.files import scope_of
from kg.common.progress import silent
from loaders.contract import InputLimits
from tests.kg.checking.support import turtle

pytestmark = pytest.mark.slow

VALUES = ("1", "1.0", "2", "-1", "1.5", "1e0", '"1"', '"1"@en', "true", '"1212"^^xsd:gYear')
DATATYPES = ("xsd:integer", "xsd:decimal", "xsd:positiveInteger", "xsd:string", "xsd:gYear")
CHARACTERISTICS = ("Functional", "InverseFunctional", "Asymmetric", "Irreflexive", "Symmetric")


def ontology(rng):
    def pick(prefix, count):
        return lambda: f":{prefix}{rng.randrange(count)}"

    name, link, thing = pick("C", 6), pick("p", 4), pick("x", 6)

    def kind():
        union, both = (
            f"[ owl:{form} ({name()} {name()}) ]" for form in ("unionOf", "intersectionOf")
        )
        return rng.choice([name(), name(), name(), union, both, f"[ owl:complementOf {name()} ]"])

    axioms = (
        lambda: f"{kind()} rdfs:subClassOf {kind()}",
        lambda: f"{name()} owl:{rng.choice(['disjointWith', 'equivalentClass'])} {kind()}",
        lambda: f"{link()} rdfs:{rng.choice(['domain', 'range'])} {kind()}",
        lambda: f"{link()} {rng.choice(['owl:inverseOf', 'rdfs:subPropertyOf'])} {link()}",
        lambda: f"{link()} a owl:{rng.choice(CHARACTERISTICS)}Property",
        lambda: f"{link()} owl:propertyDisjointWith {link()}",
        lambda: rng.choice(
            [f":v rdfs:range {rng.choice(DATATYPES)}", ":v a owl:FunctionalProperty"]
        ),
    )
    facts = (
        lambda: f"{thing()} a {kind()}",
        lambda: f"{thing()} {link()} {thing()}",
        lambda: f"{thing()} {link()} {thing()}",
        lambda: f"{thing()} :v {rng.choice(VALUES)}",
        lambda: f"{thing()} owl:{rng.choice(['sameAs', 'differentFrom'])} {thing()}",
    )
    lines = [rng.choice(axioms)() for _ in range(7)] + [rng.choice(facts)() for _ in range(9)]
    return " .\n".join([":v a owl:DatatypeProperty", *lines, ""])


@pytest.mark.parametrize("seed", range(3))
def test_hermit_confirms_every_clash_that_the_rules_find(reasoner, write, seed):
    rng, caught, inconsistent = random.Random(seed), 0, 0
    for _ in range(25):
        text = ontology(rng)
        with scope_of([write("a.ttl", turtle(text))], None, InputLimits(), silent) as (scope, _):
            clashes = Clashes(scope, scope.schema)
            found = clashes.faults(
                clashes.cases(Rules(clashes.schema, scope.store), scope.written())
            )
            reasoner.begin()
            for fault in filter(is_contradiction, found):
                for case in fault.cases:
                    assert not reasoner.is_consistent(fault.grounds(case)), text
            caught += any(map(is_contradiction, found))
            inconsistent += not reasoner.is_consistent(scope.reader.read(scope.stated.triples()))
    assert 5 <= inconsistent <= 22, "the ontologies must be of both kinds"
    assert caught >= 0.8 * inconsistent
