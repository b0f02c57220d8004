"""What a new reading of a source says that the old one did not, and the other way round."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from kg.storage.statements import read_with_origins
from ontology.namespaces import abbreviate, dcterms, rdf, rdfs, tk
from ontology.nodes import Node, Triple, is_iri, is_literal, value_of

_EXAMPLES = 3
_LONGEST_NAME = 60
#: These come and go with the reading of a record, and nobody keeps their URIs.
_OF_RECORDS = (tk.Mention, tk.Contribution)
#: An example of these would tell a curator nothing.
_UNILLUSTRATED = {
    *(tk.start, tk.end, tk.inRecord, tk.inColumn, tk.confidence, tk.possiblyMentions, tk.mentions),
    *(tk.basis, tk.extractedValue, tk.huTime, rdf.type),
}


@dataclass(frozen=True)
class PropertyDifference:
    """The statements of one property that come and go."""

    property: str
    added: int
    removed: int
    #: Each as `+` or `-`, the line in the file, and the names of its subject and its object.
    examples: tuple[tuple[str, int | None, str, str], ...]


@dataclass(frozen=True)
class Difference:
    properties: tuple[PropertyDifference, ...]
    #: The name and URI of each thing that the source no longer has, under that URI or another.
    lost: tuple[tuple[str, str], ...]


def difference(old: Path, new: Path) -> Difference:
    """Of two statement files. Only hashes of their statements are held in memory."""
    counts: Counter[tuple[Node, str]] = Counter()
    examples: defaultdict[Node, list[tuple[str, int | None, Triple]]] = defaultdict(list)
    lost = set()
    for sign, path, other in (("-", old, new), ("+", new, old)):
        seen = {hash(triple) for _, triple in _triples(other)}
        for line, triple in _triples(path):
            if hash(triple) not in seen:
                seen.add(hash(triple))
                s, p, _ = triple
                counts[p, sign] += 1
                shown = examples[p]
                if counts[p, sign] <= _EXAMPLES and p not in _UNILLUSTRATED:
                    shown.append((sign, line, triple))
                if sign == "-" and p == rdf.type and triple[2] not in _OF_RECORDS:
                    lost.add(s)
    for _, (s, p, o) in _triples(new):
        if p in (rdf.type, dcterms.isReplacedBy, tk.possiblyMentions):
            lost.discard(o if p == tk.possiblyMentions else s)
    named = {node for found in examples.values() for *_, triple in found for node in triple}
    named |= lost
    labels = {
        s: value_of(o)
        for path in (old, new)
        for _, (s, p, o) in _triples(path)
        if p == rdfs.label and s in named
    }

    def name(node: Node) -> str:
        text = labels.get(node) or (abbreviate(node) if is_iri(node) else value_of(node))
        return text[:_LONGEST_NAME] if is_literal(node) or node in labels else text

    properties = [
        PropertyDifference(
            name(p),
            counts[p, "+"],
            counts[p, "-"],
            tuple((sign, line, name(s), name(o)) for sign, line, (s, _, o) in found),
        )
        for p, found in examples.items()
    ]
    properties.sort(key=lambda each: (-each.removed, -each.added, each.property))
    return Difference(tuple(properties), tuple(sorted((name(x), value_of(x)) for x in lost)))


def _triples(path: Path) -> Iterator[tuple[int | None, Triple]]:
    return ((origin.line, quad[:3]) for origin, quad in read_with_origins(path))
