"""A query's graph patterns as a tree. Terms and expressions stay as the text that they were."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

Variables = frozenset[str]
NONE: Variables = frozenset()


def variables_in(*terms: str) -> Variables:
    return frozenset(term for term in terms if term.startswith("?"))


def union_of(sets: Iterable[Variables]) -> Variables:
    return NONE.union(*sets)


@dataclass(frozen=True, eq=False)
class Element:
    """One member of a group."""

    text: str
    #: The variables that every solution binds, those that some may, and all that it names.
    certain: Variables
    possible: Variables
    named: Variables


@dataclass(frozen=True, eq=False)
class Triple(Element):
    subject: str
    #: The predicate, or each one that a path names.
    predicates: tuple[str, ...]
    object: str
    #: The operators of a path that is more than a predicate.
    operators: str = ""


@dataclass(frozen=True, eq=False)
class Values(Element):
    rows: int


@dataclass(frozen=True, eq=False)
class Filter(Element):
    """Its text is the condition, in brackets."""

    #: The share of rows that it is likely to keep.
    selectivity: float
    reads_strings: bool
    #: The pattern, if the condition is `EXISTS`, or allows one variable only some listed terms.
    pattern: "Group | None" = None
    is_exists: bool = False
    is_negated: bool = False


@dataclass(frozen=True, eq=False)
class Bind(Element):
    pass


@dataclass(frozen=True, eq=False)
class Optional(Element):
    group: "Group"


@dataclass(frozen=True, eq=False)
class Minus(Element):
    group: "Group"


@dataclass(frozen=True, eq=False)
class Union(Element):
    """A nested group is a union of one."""

    branches: tuple["Group", ...]


@dataclass(frozen=True, eq=False)
class Select(Element):
    """A query or subquery: the text before its pattern, the pattern, and the text after it."""

    head: str
    group: "Group"
    tail: str
    #: The most rows that it gives, if it says.
    limit: int | None
    #: Whether it stops reading its pattern at that limit.
    stops_early: bool


#: These act on all that stands before them, so the order around them has meaning.
ORDERED = (Bind, Optional, Minus)


@dataclass(frozen=True, eq=False)
class Group:
    elements: tuple[Element, ...]
    filters: tuple[Filter, ...]

    @cached_property
    def certain(self) -> Variables:
        return union_of(each.certain for each in self.elements)

    @cached_property
    def possible(self) -> Variables:
        return union_of(each.possible for each in self.elements)

    @cached_property
    def named(self) -> Variables:
        return union_of(each.named for each in (*self.elements, *self.filters))

    @cached_property
    def stages(self) -> list[tuple[list[Element], Element | None]]:
        """Elements that can be joined in any order, each lot with the ordered element after it.

        An element moves before an ordered one if what they share is certainly bound by then.
        """
        lots: list[list[Element]] = [[]]
        ordered: list[Element] = []
        undecided: list[Variables] = []
        certain = NONE
        for element in self.elements:
            if isinstance(element, ORDERED):
                lots.append([])
                ordered.append(element)
                undecided.append(element.named - certain)
                continue
            place = len(ordered)
            while place and not element.possible & undecided[place - 1]:
                place -= 1
            lots[place].append(element)
            certain |= element.certain
        # Sorted, so that the plan owes nothing to the order in which they were written.
        by_text = (sorted(lot, key=lambda each: each.text) for lot in lots)
        return list(zip(by_text, (*ordered, None), strict=True))

    def allows_binding(self, outer: Variables, *, filters_see_them: bool = False) -> bool:
        """Whether binding these variables beforehand gives the same as joining them afterwards."""
        certain = NONE
        for element in self.elements:
            if isinstance(element, ORDERED) and element.named & outer - certain:
                return False
            certain |= element.certain
        return filters_see_them or not any(each.named & outer - certain for each in self.filters)

    def parts(self) -> Iterator[Element]:
        """All that the planner may move, at any depth."""
        for element in (*self.elements, *self.filters):
            yield element
            if isinstance(element, Optional | Minus | Select):
                yield from element.group.parts()
            elif isinstance(element, Union):
                yield from (each for branch in element.branches for each in branch.parts())
            elif isinstance(element, Filter) and element.pattern:
                yield from element.pattern.parts()

    def triples(self) -> Iterator[Triple]:
        return (each for each in self.parts() if isinstance(each, Triple))
