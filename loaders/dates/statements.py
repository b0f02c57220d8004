"""A date in the graph."""

from collections.abc import Iterator
from functools import lru_cache

from loaders.dates.days import Span, iso, year_of
from loaders.dates.eras import Era
from loaders.dates.parser import read_date
from loaders.dates.value import Date
from ontology.minting import Minter, child, digest
from ontology.namespaces import rdf, rdfs, tk, xsd
from ontology.nodes import Node, Triple, integer, iri, literal, typed

_LONGEST_KEY = 40
_HUTIME = "http://datetime.hutime.org/calendar"
_HUTIME_JAPANESE, _HUTIME_GREGORIAN = "1001.1", "101.1"


@lru_cache(maxsize=1 << 14)
def date_node(minter: Minter, date: Date) -> Node:
    """All sources share the date of one wording, unless context gives it another meaning."""
    wording = date.wording
    node = minter.shared("date", wording if len(wording) <= _LONGEST_KEY else digest(wording))
    # The plain URI of 1784~ is that of its Japanese meaning, "from 1784".
    if date == read_date(wording, hint="Japan" if "~" in (wording[:1], wording[-1:]) else None):
        return node
    meaning = (
        date.earliest,
        date.latest,
        date.year,
        *map(str, date.eras),
        *sorted(date.qualifiers),
    )
    return child(node, digest(*map(str, meaning), length=8))


@lru_cache(maxsize=1 << 12)
def date_triples(minter: Minter, date: Date) -> tuple[Triple, ...]:
    """All about the date, its eras and its other readings. A source need state them only once."""
    return tuple(dict.fromkeys(_describe(minter, date_node(minter, date), date)))


def _describe(minter: Minter, node: Node, date: Date) -> Iterator[Triple]:
    yield node, rdf.type, tk.Date
    yield node, rdfs.label, literal(date.wording)
    yield from _days(node, date.first, date.last)
    if date.year is not None:
        yield node, tk.year, integer(date.year)
    for link in _hutime(date):
        yield node, tk.huTime, link
    for qualifier in sorted(date.qualifiers):
        yield node, tk.qualifier, tk[qualifier]
    for warning in date.warnings:
        yield node, tk.dateWarning, literal(str(warning))
    for era in date.eras:
        triples = _era(minter, era, era.days, era.realms[0])
        yield node, tk.era, triples[0][0]
        yield from triples
    for other in date.alternatives:
        reading = child(node, "or", other.earliest or "")
        yield node, tk.alternativeDate, reading
        yield from _describe(minter, reading, other)
    if date.contradicted_by:
        yield node, tk.contradictedBy, date_node(minter, date.contradicted_by)
        yield from date_triples(minter, date.contradicted_by)


@lru_cache(maxsize=1 << 10)
def _era(minter: Minter, era: Era, days: Span, realm: str) -> tuple[Triple, ...]:
    """Eras of two dynasties may be equal, so their days and realm are part of the key."""
    node = minter.shared("era", era.country.lower(), f"{era.name}-{era.year_one}")
    return (
        (node, rdf.type, tk.Era),
        (node, rdfs.label, literal(era.name)),
        (node, tk.realm, literal(realm)),
        *_days(node, *days),
    )


def _days(node: Node, first: int | None, last: int | None) -> Iterator[Triple]:
    for predicate, day in ((tk.earliest, first), (tk.latest, last)):
        if day is not None:
            yield node, predicate, typed(iso(day), xsd.date)


def _hutime(date: Date) -> Iterator[Node]:
    """HuTime names a year, month or day by the Julian date of the midnight at which it starts."""
    japanese = bool(date.eras) and all(era.country == "Japan" for era in date.eras)
    calendar = _HUTIME_JAPANESE if japanese else _HUTIME_GREGORIAN
    # Only in these are our years and months sure to be HuTime's too.
    if (
        date.first
        and date.unit in ("year", "month")
        and (japanese or (not date.eras and year_of(date.first) > 1582))
    ):
        yield iri(f"{_HUTIME}/{calendar}/{date.unit}/{date.first - 0.5}")
    else:
        for day in filter(None, (date.first, date.last)):
            yield iri(f"{_HUTIME}/{calendar}/date/{day - 0.5}")
