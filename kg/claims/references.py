"""From what a claim gives as its subject or object, to the things that the site holds now.

It reads only what is asserted, so the linking rule can use it.
"""

from dataclasses import dataclass, field

from kg.claims.cited_words import find_words
from kg.storage.revision import Snapshot
from kg.texts import Target, outline_of, range_of, ranges, resolve_all
from loaders.claims.citations import Citation
from loaders.references import TaishoSpan, parse_reference
from ontology.minting import TextRange, digest
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, is_literal, literal, value_of

# What the site's own URIs may name, by the segment after `id/`.
_WORDED = ("work", "expression", "text")
_MADE = (*_WORDED, "manifestation", "item", "part")
_VALUES = {tk.date: ("date",), tk.place: ("place",), tk.creator: ("agent",)}


@dataclass
class Placement:
    #: Several where several texts hold one Taishō line.
    nodes: list[Node] = field(default_factory=list)
    #: Why there are none.
    problem: str | None = None
    #: Of all that was looked at. See `key_of`.
    keys: set[str] = field(default_factory=set)


def key_of(snapshot: Snapshot, node: Node) -> str:
    """What a change to `node` is known by. All that lies in one source's texts shares a key."""
    path = value_of(node).removeprefix(f"{snapshot.base}id/")
    return "/".join(path.split("/")[:2]) if path.startswith("text/") else path


def pin_key(snapshot: Snapshot, claim: Node, given: Node) -> str:
    return digest(claim.replace(snapshot.base, ""), given)


def extent_of(snapshot: Snapshot, node: Node) -> TextRange | None:
    return TextRange.from_node(node) or range_of(snapshot, node)


def place_subject(snapshot: Snapshot, claim: Node, relation: Node, given: Node) -> Placement:
    return _Placer(snapshot, claim).place(given, _MADE if relation in _VALUES else _WORDED)


def place_object(snapshot: Snapshot, claim: Node, relation: Node, given: Node) -> Placement:
    return _Placer(snapshot, claim).place(given, _VALUES.get(relation, _WORDED))


def place(snapshot: Snapshot, given: Node) -> Placement:
    """What a reader's reference names."""
    return _Placer(snapshot, None).place(given, _MADE)


class _UnplacedError(Exception):
    pass


class _Placer:
    def __init__(self, snapshot: Snapshot, claim: Node | None) -> None:
        self._snapshot = snapshot
        self._graph = snapshot.asserted
        self._claim = claim
        self._keys: set[str] = set()

    def place(self, given: Node, kinds: tuple[str, ...]) -> Placement:
        try:
            nodes = self._cited(given) if is_literal(given) else [given]
            placed = {each for node in nodes for each in self._current(node, kinds)}
        except _UnplacedError as error:
            name = value_of(given).removeprefix(f"{self._snapshot.base}id/")
            return Placement([], f"{name}: {error}", self._keys)
        return Placement(sorted(placed), None, self._keys)

    def _depend(self, node: Node) -> Node:
        self._keys.add(key_of(self._snapshot, node))
        return node

    def _current(self, node: Node, kinds: tuple[str, ...]) -> list[Node]:
        own = f"<{self._snapshot.base}id/"
        if not node.startswith(own):
            return [node]
        kind = node.removeprefix(own).partition("/")[0]
        if kind not in kinds:
            raise _UnplacedError(f"this relation needs a {' or '.join(kinds)} here")
        if kind != "text":
            return [node]
        if cited := TextRange.from_node(self._depend(node)):
            return [self._found_again(cited)]
        types = self._graph.objects(node, rdf.type)
        if tk.Text in types and (expressions := self._graph.objects(node, tk.textOf)):
            return expressions
        if tk.Work in types or tk.Expression in types or range_of(self._snapshot, node):
            return [node]
        raise _UnplacedError("no loaded text has this passage")

    def _found_again(self, cited: TextRange) -> Node:
        if not (quotation := ranges.quotation(self._snapshot, cited)):
            raise _UnplacedError("no loaded text has this range")
        if not quotation.current:
            raise _UnplacedError(
                f"「{quotation.words[:40]}」 cannot be found for certain in the corrected text"
            )
        return quotation.current.node

    def _cited(self, given: Node) -> list[Node]:
        citation = Citation.parse(value_of(given))
        if citation.canon_number and (found := self._numbered(citation, citation.canon_number)):
            return found
        reference = parse_reference(citation.reference)
        self._keys.add(reference.key)
        targets = resolve_all(self._snapshot, reference, near=self._near())
        for target in targets:
            self._depend(target.node)
        if citation.counts_characters and citation.words:
            assert isinstance(reference, TaishoSpan)
            return self._checked(reference, targets, citation.words)
        nodes = {each.range.text: each.node for each in targets}
        if citation.counts_characters:
            nodes |= self._pins(given)
        if not nodes:
            raise _UnplacedError("no loaded source has this, or several might")
        return self._narrowed(targets, citation.words) if citation.words else list(nodes.values())

    def _near(self) -> Node | None:
        """The claim's own source, from whose folder a relative path starts."""
        own = f"<{self._snapshot.base}id/claim/"
        source, slash, _ = (self._claim or "").removeprefix(own).partition("/")
        return Node(f"<{self._snapshot.base}id/text/{source}>") if slash else None

    def _numbered(self, citation: Citation, number: str) -> list[Node]:
        minter = self._snapshot.minter
        if not citation.words:
            work = self._depend(minter.shared("work", number))
            return [work] if self._graph.has(work, rdf.type, tk.Work) else []
        texts = self._graph.subjects(tk.textOf, self._depend(minter.shared("expression", number)))
        targets = [
            Target(text, TextRange(text, version, 0, len(outline.base_text)))
            for text in map(self._depend, texts)
            if (version := ranges.current_version(self._snapshot, text))
            and (outline := outline_of(self._snapshot, text))
        ]
        return self._narrowed(targets, citation.words) if targets else []

    def _pins(self, given: Node) -> dict[Node, Node]:
        """By text, the characters that were counted before it was corrected."""
        if not self._claim:
            return {}
        self._keys.add(key := pin_key(self._snapshot, self._claim, given))
        pinned = map(TextRange.from_node, self._graph.subjects(tk.pinnedFor, literal(key)))
        for each in (pins := [each for each in pinned if each]):
            self._depend(each.text)
        return {x.text: x.node for x in pins if ranges.current_version(self._snapshot, x.text)}

    def _checked(self, span: TaishoSpan, targets: list[Target], words: str) -> list[Node]:
        """The words count for more than the characters' numbers, which only choose among them."""
        if counted := [each for each in targets if self._occurrences(each.range, words)]:
            return self._narrowed(counted, words)
        lines = resolve_all(self._snapshot, TaishoSpan(span.first, span.last))
        if not lines:
            raise _UnplacedError("no loaded source has this")
        return self._narrowed(lines, words)

    def _narrowed(self, targets: list[Target], words: str) -> list[Node]:
        found = [self._occurrences(each.range, words) for each in targets]
        if single := [places[0].node for places in found if len(places) == 1]:
            return single
        raise _UnplacedError(
            "the words stand there more than once" if any(found) else "the words are not there"
        )

    def _occurrences(self, within: TextRange, words: str) -> list[TextRange]:
        text = ranges.read_version(self._snapshot, self._depend(within.text), within.version) or ""
        places = find_words(text, within.start, within.end, words)
        return [within._replace(start=start, end=end) for start, end in places]
