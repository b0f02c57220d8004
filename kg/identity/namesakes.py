"""Separates the people who share a bare given name, and so a URI."""

from collections.abc import Iterable, Iterator

from kg.identity.rows import Appearance
from ontology.minting import child, digest
from ontology.namespaces import rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, literal, value_of

# A son took his father's name, so even in one archive a name lasts about a working life.
_WORKING_LIFE = 40


def namesakes_of(agent: Node, name: Node, appearances: Iterable[Appearance]) -> Iterator[Triple]:
    """One for each source and generation, and each undated book. Nothing if there is only one."""
    people: dict[tuple[str, str], list[Appearance]] = {}
    first = None
    for each in sorted(appearances, key=lambda each: (each.source, each.year, each)):
        is_later = not first or not first.year or each.year - first.year > _WORKING_LIFE
        if not first or is_later or each.source != first.source:
            first = each
        people.setdefault((each.source, str(first.year or each.book)), []).append(each)
    if len(people) < 2:
        return
    yield agent, rdf.type, tk.SharedName
    for key, found in people.items():
        node = child(agent, "namesake", digest(*key, length=8))
        label = literal(f"{value_of(name)}（{found[0].year or value_of(Node(found[0].book))}）")
        yield agent, tk.namesake, node
        yield from ((node, rdf.type, tk.Agent), (node, skos.prefLabel, label))
        yield from ((node, rdfs.label, label), (node, rdfs.label, name))
        yield from {(node, tk.meantIn, each.subject) for each in found}
