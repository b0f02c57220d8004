"""Holds a reference such as `T0251_.08.0848c09:3-6` to its words when the text is corrected.

Counted afresh in a corrected line, it might name other words. So before a text is replaced, the
range that each such reference names is noted, and from then on that range is followed.
"""

from collections.abc import Iterator

from kg.claims import references
from kg.claims.references import key_of
from kg.claims.triples import SIDES
from kg.deep_links.targets import given_characters, needs_pin, pin_key
from kg.storage.draft import Draft
from kg.storage.properties import properties
from kg.storage.revision import Snapshot
from kg.texts.references import texts_of_source
from loaders.claims.citations import Citation
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, Quad, is_literal, literal, value_of


def pin_ranges(draft: Draft) -> None:
    """Note where claims and links lie in the texts that are being replaced, before the build."""
    if (parent := draft.parent) and not draft.rebased:
        replaced = [name for name, (before, _) in draft.replacements.items() if before]
        texts = [text for name in replaced for text in texts_of_source(parent, name)]
        pins = [pin for name in replaced for pin in _claim_pins(parent, name)]
        pins += [pin for text in texts for pin in _link_pins(parent, text)]
        if pins:
            draft.edit(add=pins)


def _claim_pins(snapshot: Snapshot, source: str) -> Iterator[Quad]:
    graph, texts = snapshot.stated, key_of(snapshot, snapshot.minter.local("text", source))
    for claim in graph.subjects(tk.dependsOn, literal(texts)):
        for side in SIDES:
            given = graph.value(claim, side.given)
            if not given or not _is_only_counted(given):
                continue
            key = literal(references.pin_key(snapshot, claim, given))
            if any(key_of(snapshot, each) == texts for each in graph.subjects(tk.pinnedFor, key)):
                continue
            for node in graph.objects(claim, side.placed):
                if TextRange.from_node(node) and key_of(snapshot, node) == texts:
                    yield node, tk.pinnedFor, key, snapshot.minter.graph("pins")


def _is_only_counted(given: Node) -> bool:
    citation = Citation.parse(value_of(given))
    return is_literal(given) and citation.counts_characters and not citation.words


def _link_pins(snapshot: Snapshot, text: Node) -> Iterator[Quad]:
    store, graph = snapshot.store, snapshot.asserted
    # Only where the text had to be derived: a range's URI holds its own version.
    for link, *_ in store.quads(None, tk.linkedText, text, snapshot.derived_graph):
        given = given_characters(snapshot, properties(graph, link))
        if given and needs_pin(given) and (now := snapshot.stated.value(link, tk.range)):
            key = pin_key(snapshot, link, given)
            if not any(
                each.startswith(f"{text[:-1]}/range/") for each in graph.subjects(tk.pinnedFor, key)
            ):
                yield now, tk.pinnedFor, key, snapshot.minter.graph("pins")
