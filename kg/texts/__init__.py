"""Texts in a site: from a reference to its characters, and from characters to their citation."""

from kg.texts.outline import Outline, line_alone, outline_of
from kg.texts.parts import Part
from kg.texts.references import (
    NAMING_TEXTS,
    Target,
    dependents,
    needs,
    range_of,
    resolve,
    resolve_all,
)

__all__ = [
    "NAMING_TEXTS",
    "Outline",
    "Part",
    "Target",
    "dependents",
    "line_alone",
    "needs",
    "outline_of",
    "range_of",
    "resolve",
    "resolve_all",
]
