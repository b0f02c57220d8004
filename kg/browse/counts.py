"""What a revision holds beside the things that can be browsed, and whose judgements."""

from typing import NamedTuple

from kg.browse.lookups import lineage, objects, subjects
from kg.cache.memory import lagging
from kg.judgements.groups import all_groups
from kg.storage.revision import Snapshot
from ontology.namespaces import dcterms, rdf, tk
from ontology.nodes import Node, is_iri, value_of

_TEXTS_LOOKED_AT = 200
_MOST_HOLDERS = 500
_COUNT = "SELECT ?class (COUNT(*) AS ?n) { ?thing a ?class } GROUP BY ?class"
_HOLDERS = "SELECT DISTINCT ?holder { ?judgement tk:holder ?holder }"


class Readable(NamedTuple):
    work: Node
    texts: list[Node]
    languages: list[Node]


@lagging(16)
def count_of(snapshot: Snapshot, class_: Node) -> int:
    rows = snapshot.store.select(_COUNT, **{"class": class_})
    return sum(int(value_of(row["n"])) for row in rows)


@lagging(1)
def readable_works(snapshot: Snapshot, most: int) -> list[Readable]:
    """Some works that have texts, those with the most first."""
    texts: dict[Node, list[Node]] = {}
    for text in sorted(subjects(snapshot, rdf.type, tk.Text, most=_TEXTS_LOOKED_AT), key=_uri):
        texts.setdefault([text, *lineage(snapshot, text)][-1], []).append(text)
    chosen = sorted(texts, key=lambda each: -len(texts[each]))[:most]
    return [Readable(work, texts[work], _languages(snapshot, texts[work])) for work in chosen]


def _languages(snapshot: Snapshot, texts: list[Node]) -> list[Node]:
    return list(dict.fromkeys(x for y in texts for x in objects(snapshot, y, dcterms.language)))


def _uri(node: Node) -> str:
    return node[:-1]


@lagging(1)
def judges(snapshot: Snapshot, _: None) -> tuple[list[Node], list[str]]:
    """The holders of claims and links, and the names of their groups."""
    named = sorted(filter(is_iri, (row["holder"] for row in snapshot.store.select(_HOLDERS))))
    return named[:_MOST_HOLDERS], [group.name for group in all_groups(snapshot)]
