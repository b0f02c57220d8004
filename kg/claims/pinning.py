"""Holds a reference such as `T0251_.08.0848c09:3-6` to its words when the text is corrected.

Counted afresh in a corrected line, it might name other words. So before a text is replaced, the
range that each such reference names is noted, and from then on that range is followed.
"""

from collections.abc import Iterator

from kg.claims.placing import key_of, pin_key
from kg.claims.reading import SIDES
from kg.storage.draft import Draft
from kg.storage.revision import Snapshot
from loaders.claims.citations import Citation
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, Quad, is_literal, literal, value_of


def pin_references(draft: Draft) -> None:
    """Call it before the draft is built."""
    if (parent := draft.parent) and not draft.rebased:
        replaced = [name for name, (before, _) in draft.replacements.items() if before]
        if pins := [pin for name in replaced for pin in _pins(parent, name)]:
            draft.edit(add=pins)


def _pins(snapshot: Snapshot, source: str) -> Iterator[Quad]:
    graph, texts = snapshot.stated, key_of(snapshot, snapshot.minter.local("text", source))
    for claim in graph.subjects(tk.dependsOn, literal(texts)):
        for side in SIDES:
            given = graph.value(claim, side.given)
            if not given or not _is_only_counted(given):
                continue
            key = literal(pin_key(snapshot, claim, given))
            if any(key_of(snapshot, each) == texts for each in graph.subjects(tk.pinnedFor, key)):
                continue
            for node in graph.objects(claim, side.placed):
                if TextRange.from_node(node) and key_of(snapshot, node) == texts:
                    yield node, tk.pinnedFor, key, snapshot.minter.graph("pins")


def _is_only_counted(given: Node) -> bool:
    citation = Citation.parse(value_of(given))
    return is_literal(given) and citation.counts_characters and not citation.words
