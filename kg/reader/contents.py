"""Ways to a place: the site's texts, a text's divisions, and what a reader types."""

from typing import NamedTuple

from kg.cache.memory import lagging, remembered
from kg.claims.cited_words import find_words
from kg.reader.windows import Book, by_outline
from kg.search.index import in_reading_order
from kg.storage.revision import Snapshot
from kg.texts import Part, outline_of, resolve_all
from kg.texts.folding import installed_folding
from loaders.references import parse_taisho
from ontology.minting import child
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import Node, literal, value_of

_MOST_DIVISIONS = 200
_DEEPEST = 3
_LONGEST_HEADING = 24
_TEXTS = """
SELECT ?text ?expression ?label {
  ?text a tk:Text
  LATERAL { OPTIONAL { ?text tk:textOf ?expression } }
  LATERAL { OPTIONAL { ?text rdfs:label ?label } }
}"""


class Division(NamedTuple):
    start: int
    depth: int
    heading: str


def shelves_named(snapshot: Snapshot, name: str) -> list[list[Node]]:
    """The texts with these letters in a title or key, those of one expression together."""
    wanted = installed_folding().letters(name)
    return [texts for letters, texts in _shelves(snapshot, None) if wanted in letters]


@lagging(1)
def _shelves(snapshot: Snapshot, _: None) -> list[tuple[str, list[Node]]]:
    shelves: dict[Node, dict[Node, None]] = {}
    names: dict[Node, list[str]] = {}
    for row in sorted(snapshot.store.select(_TEXTS), key=lambda row: _natural(row["text"])):
        shelf = row.get("expression", row["text"])
        shelves.setdefault(shelf, {})[row["text"]] = None
        keys = (value_of(each).rpartition("/")[2] for each in (row["text"], shelf))
        names.setdefault(shelf, []).extend((*keys, value_of(row.get("label") or literal(""))))
    letters = installed_folding().letters
    return [(" ".join(map(letters, names[x])), list(texts)) for x, texts in shelves.items()]


def fascicles_with(snapshot: Snapshot, text: Node) -> list[Node]:
    """The texts of its expression in order, itself among them."""
    graph = snapshot.default
    expression = graph.value(text, tk.textOf)
    return sorted(graph.subjects(tk.textOf, expression), key=_natural) if expression else [text]


def _natural(node: Node) -> tuple[str, str]:
    return in_reading_order(value_of(node))


@remembered(32)
def divisions_of(snapshot: Snapshot, text: Node) -> list[Division]:
    """The passages that hold others, to as many levels as make a list of bearable length."""
    found: list[Division] = []
    for depth, level in enumerate(each for each in _levels(snapshot, text) if len(each) > 1):
        if found and len(found) + len(level) > _MOST_DIVISIONS:
            break
        for part in level[:: -(-len(level) // _MOST_DIVISIONS)]:
            if label := snapshot.default.value(part.node, rdfs.label):
                heading = value_of(label)
                short = heading[:_LONGEST_HEADING] + "…" * (len(heading) > _LONGEST_HEADING)
                found.append(Division(part.start, depth, short))
    return sorted(found)


@by_outline
def _levels(snapshot: Snapshot, text: Node) -> list[list[Part]]:
    outline = outline_of(snapshot, text)
    passages = outline.passages(0, len(outline.base_text)) if outline else []
    levels: list[list[Part]] = [[] for _ in range(_DEEPEST)]
    around: list[Part] = []
    for part in passages:
        around = [each for each in around if part.end <= each.end]
        if 0 < len(around) <= _DEEPEST and levels[len(around) - 1][-1:] != around[-1:]:
            levels[len(around) - 1].append(around[-1])
        around.append(part)
    return levels


def find_place(
    snapshot: Snapshot, book: Book, written: str, after: int
) -> tuple[Node, Node] | None:
    """The text and place of a Taishō reference, a citation, an id, or else the next words."""
    if parse_taisho(written) and (targets := resolve_all(snapshot, written)):
        target = next((x for x in targets if x.range.text == book.text), targets[0])
        return target.range.text, target.node
    if part := book.outline.cited(written):
        return book.text, part.node
    for node in (child(book.text, "line", written), child(book.text, written)):
        if any(snapshot.default.has(node, rdf.type, each) for each in (tk.Line, tk.Passage)):
            return book.text, node
    for start in (after, 0):
        if found := find_words(book.outline.base_text, start, book.length, written):
            return book.text, book.range(*found[0]).node
    return None
