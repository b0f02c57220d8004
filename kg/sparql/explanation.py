"""Help for whoever wrote a query: how it will be run, and why its answer may be empty."""

from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from typing import NamedTuple

from kg.common.formats import Write
from kg.settings import Settings
from kg.sparql.evaluation import Query, prepare
from kg.sparql.planner.shapes import Shape
from kg.sparql.tokens import tokenise
from kg.storage.revision import Snapshot
from kg.storage.statistics import terms_in_use
from ontology.namespaces import abbreviate, rdf
from ontology.nodes import Node, is_iri

_CLAUSES = ("LATERAL", "OPTIONAL", "MINUS", "FILTER", "UNION", "BIND", "SELECT", "PREFIX")
_MOST_TERMS = 200
_MOST_UNUSED = 5


class UnusedTerm(NamedTuple):
    """A class or property that a query names and the site does not use, in its short form."""

    term: str
    nearest: str | None


def write_plan(query: Query, snapshot: Snapshot, settings: Settings, write: Write) -> None:
    """The query that Oxigraph would be given. With a query, a task for a worker."""
    prepared = prepare(snapshot, query, settings)
    if plan := prepared.plan:
        about = f"# Planned, by a rough estimate of {plan.rows:,.0f} rows."
        write(f"{about}\n{_indented(plan.text)}".encode())
    else:
        write(f"# Run as it was written.\n{prepared.text.strip()}".encode())


def _indented(text: str) -> str:
    pieces: list[str] = []
    depth, end, before = 0, 0, ""
    for token in tokenise(text):
        depth -= token.text == "}"
        gap = " " * (token.start > end)
        begins_line = token.text.upper() in _CLAUSES and before != "{"
        if pieces and (begins_line or (before, token.text) in (("}", "{"), ("{", "{"), ("}", "}"))):
            gap = "\n" + "  " * depth
        pieces += [gap, token.text]
        depth, end, before = depth + (token.text == "{"), token.end, token.text
    return "".join(pieces)


def unused_terms(snapshot: Snapshot, text: str) -> list[UnusedTerm]:
    graph, found = snapshot.default, list[UnusedTerm]()
    for node, is_class in list(dict.fromkeys(_terms(snapshot, text)))[:_MOST_TERMS]:
        # An IRI that is not valid is for Oxigraph to report.
        with suppress(ValueError):
            if not (graph.has(p=rdf.type, o=node) if is_class else graph.has(p=node)):
                used = terms_in_use(snapshot, classes=is_class)
                found.append(UnusedTerm(abbreviate(node), _nearest(node, used)))
        if len(found) == _MOST_UNUSED:
            break
    return found


def _terms(snapshot: Snapshot, text: str) -> Iterator[tuple[Node, bool]]:
    if shape := Shape.of(text):
        for triple in shape.select.group.triples():
            named = [shape.node(each, snapshot.base) for each in triple.predicates]
            yield from ((each, False) for each in named if is_iri(each))
            if named == [rdf.type] and is_iri(class_ := shape.node(triple.object, snapshot.base)):
                yield class_, True


def _nearest(node: Node, used: list[Node]) -> str | None:
    """By the last part of the name, as the right term is often in another namespace."""

    def local(each: Node) -> str:
        return each[1:-1].replace("#", "/").rpartition("/")[2].lower()

    by_name = {local(each): each for each in sorted(used)}
    close = get_close_matches(local(node), by_name, n=1)
    return abbreviate(by_name[close[0]]) if close else None
