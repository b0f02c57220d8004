"""RDF terms as plain Python values."""

from collections.abc import Callable
from contextlib import suppress

import pyoxigraph as ox

from ontology.namespaces import xsd
from ontology.nodes import value_of

PlainValue = str | int | float | bool | None

# Dates stay text: Python has none before the year 1, and pandas none before 1677.
_READERS: dict[str, Callable[[str], PlainValue]] = {
    **dict.fromkeys(map(value_of, (xsd.integer, xsd.gYear)), int),
    **dict.fromkeys(map(value_of, (xsd.decimal, xsd.double, xsd.float)), float),
    value_of(xsd.boolean): {"true": True, "false": False}.__getitem__,
}


def plain_value(term: object) -> PlainValue:
    if isinstance(term, ox.Literal):
        with suppress(KeyError, ValueError):
            return _READERS[term.datatype.value](term.value)
    if isinstance(term, ox.Literal | ox.NamedNode):
        return term.value
    return None if term is None else str(term)
