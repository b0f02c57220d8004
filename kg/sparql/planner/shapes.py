"""A query's shape: its text with a numbered blank for each IRI and string."""

import re
from functools import lru_cache
from typing import NamedTuple, Self

from kg.sparql.planner.cursor import UnplannableError
from kg.sparql.planner.parser import parse
from kg.sparql.planner.patterns import Select
from kg.sparql.tokens import TEXT
from ontology.namespaces import PREFIXES, rdf
from ontology.nodes import Node

_LONGEST_QUERY = 100_000
_BLANKS = {"iri": "<{}>", "string": '"{}"', "comment": ""}
_BLANK = re.compile(r'<(\d+)>|"(\d+)"')
_PREFIX = re.compile(r"(?i)PREFIX\s*([\w.-]*):\s*<(\d+)>")


class Shape(NamedTuple):
    outline: str
    constants: list[str]
    select: Select
    prefixes: dict[str, str]

    @classmethod
    def of(cls, text: str) -> Self | None:
        """None if the planner does not understand the query."""
        if len(text) > _LONGEST_QUERY:
            return None
        constants: list[str] = []

        def blank(found: re.Match[str]) -> str:
            constants.append(found[0])
            return (
                _BLANKS[found.lastgroup].format(len(constants) - 1) if found.lastgroup else found[0]
            )

        outline = TEXT.sub(blank, text)
        if not (select := _parsed(outline)):
            return None
        declared = {name: constants[int(n)][1:-1] for name, n in _PREFIX.findall(outline)}
        return cls(outline, constants, select, {**PREFIXES, **declared})

    def filled(self, outline: str) -> str:
        return _BLANK.sub(lambda blank: self.constants[int(blank[1] or blank[2])], outline)

    def node(self, term: str, base: str) -> Node:
        """A constant of the outline, in full."""
        if term[0] == "?":
            return Node(term)
        prefix, colon, local = term.partition(":")
        if colon and term[0] not in '<"':
            return Node(f"<{self.prefixes.get(prefix)}{local}>".replace("\\", ""))
        written = rdf.type if term == "a" else self.filled(term)
        is_relative = written[0] == "<" and ":" not in written
        return Node(f"<{base}{written[1:]}" if is_relative else written)


@lru_cache(maxsize=256)
def _parsed(outline: str) -> Select | None:
    try:
        return parse(outline)
    except (UnplannableError, RecursionError):
        return None
