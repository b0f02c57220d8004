"""Faults that one statement shows alone. These need literals as they were written."""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from kg.checking.clashes.schema import Schema
from kg.checking.faults import Case
from kg.checking.owl import datatypes
from kg.checking.owl.declarations import DATA, OBJECT, Declarations
from kg.checking.owl.model import Expr
from kg.storage.entailment import Entailment
from ontology.namespaces import owl, rdf, rdfs, xsd
from ontology.nodes import Node, Triple, datatype_of, literal

ILL_FORMED, OUT_OF_RANGE = "ill-formed", "out-of-range"
VALUE_FOR_THING, THING_FOR_VALUE = "value-for-thing", "thing-for-value"

_STRINGS = (xsd.string, rdf.PlainLiteral, rdfs.Literal)


def out_of_range(schema: Schema, entailment: Entailment, facts: Iterable[Triple]) -> bool:
    return any(
        (found := datatypes.value(o)) and not datatypes.within(found, each)
        for _, p, o in facts
        for each in _ranges(schema, entailment, p)
    )


def value_cases(
    triples: Iterable[Triple], schema: Schema, entailment: Entailment, declarations: Declarations
) -> Iterator[Case]:
    @cache
    def expected(p: Node) -> tuple[tuple[str, ...], list[Expr], bool]:
        kinds = (OBJECT,) if p in (owl.sameAs, owl.differentFrom) else declarations.kinds(p)
        ranges = _ranges(schema, entailment, p)
        takes_any_string = kinds != (OBJECT,) and all(each.node in _STRINGS for each in ranges)
        return kinds, ranges, takes_any_string

    def fault_of_literal(p: Node, o: Node) -> str | None:
        kinds, ranges, _ = expected(p)
        if not (found := datatypes.value(o)):
            return ILL_FORMED
        if kinds == (OBJECT,):
            return VALUE_FOR_THING
        return None if all(datatypes.within(found, each) for each in ranges) else OUT_OF_RANGE

    # Numbers and dates repeat. Strings do not, and may be whole texts.
    fault_of_typed = lru_cache(maxsize=1 << 17)(fault_of_literal)
    for triple in triples:
        s, p, o = triple
        kinds, ranges, takes_any_string = expected(p)
        if o[0] != '"':
            rule = THING_FOR_VALUE if kinds == (DATA,) else None
        elif o[-1] == ">":
            rule = fault_of_typed(p, o)
        elif takes_any_string and (o[-1] == '"' or not ranges):
            continue
        else:
            rule = fault_of_literal(p, o)
        if rule:
            values = {"property": p, "value": o, "datatype": datatype_of(o) or literal("")}
            yield Case(rule, (p, datatype_of(o)), (s,), (triple,), values)


def _ranges(schema: Schema, entailment: Entailment, property: Node) -> list[Expr]:
    wider = entailment.consequences((property, property, literal("")))
    return [each for _, p, _ in wider for each in schema.data_ranges.get(p, ())]
