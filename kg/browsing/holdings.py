"""What a revision holds beside the things that can be browsed, and whose judgements."""

from typing import NamedTuple

from kg.browsing.reading import lineage, objects, subjects
from kg.curation.groups import all_groups
from kg.deep_links.memory import remembered
from kg.storage.revision import Snapshot
from kg.storage.store import DEFAULT, to_node
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, is_iri

_TEXTS_LOOKED_AT = 200
_MOST_HOLDERS = 500


class Readable(NamedTuple):
    work: Node
    texts: list[Node]
    languages: list[Node]


@remembered(16)
def count_of(snapshot: Snapshot, class_: Node) -> int:
    return sum(1 for _ in snapshot.store.terms(None, rdf.type, class_, DEFAULT))


@remembered(1)
def readable_works(snapshot: Snapshot, most: int) -> list[Readable]:
    """Some works that have texts, those with the most first."""
    texts: dict[Node, list[Node]] = {}
    for text in sorted(subjects(snapshot, rdf.type, tk.Text, most=_TEXTS_LOOKED_AT), key=_uri):
        texts.setdefault([text, *lineage(snapshot, text)][-1], []).append(text)
    return [
        Readable(
            work,
            texts[work],
            list(
                dict.fromkeys(
                    x for y in texts[work] for x in objects(snapshot, y, dcterms.language)
                )
            ),
        )
        for work in sorted(texts, key=lambda each: -len(texts[each]))[:most]
    ]


def _uri(node: Node) -> str:
    return node[:-1]


@remembered(1)
def judges(snapshot: Snapshot, _: None) -> tuple[list[Node], list[str]]:
    """The holders of claims and links, and the names of their groups."""
    holders = {quad.object for quad in snapshot.store.terms(None, tk.holder, None, DEFAULT)}
    named = sorted(filter(is_iri, map(to_node, holders)))
    return named[:_MOST_HOLDERS], [group.name for group in all_groups(snapshot)]
