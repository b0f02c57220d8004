"""What a revision says about one thing, a bounded page at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from weakref import ReferenceType, ref

import pyoxigraph as ox

from kg import ranges
from kg.linking.addresses import address
from kg.storage.revision import Revision
from kg.storage.store import DEFAULT, to_node
from ontology.minting import TextRange
from ontology.namespaces import abbreviate, dcterms, rdf, rdfs, skos, tk, wdrs
from ontology.nodes import (
    Node,
    Triple,
    integer,
    is_blank,
    is_language_tag,
    is_literal,
    language_of,
    literal,
    value_of,
)

_LABELS = (rdfs.label, skos.prefLabel, dcterms.title, tk.content, tk.noteText)
_CJK = re.compile("[\u3005-\ud7a3\uf900-\ufaff\U00020000-\U0003ffff]")
_KANA = re.compile("[ぁ-ヺ]")
_HANGUL = re.compile("[가-힣]")
_MAX_LABEL_CHARACTERS = 80
_MAX_BLANK_NODE_TRIPLES = 5_000
_OUTGOING = "SELECT ?thing ?p (COUNT(*) AS ?n) { ?thing ?p ?o } GROUP BY ?thing ?p"
_INCOMING = "SELECT ?thing ?p (COUNT(*) AS ?n) { ?s ?p ?thing } GROUP BY ?thing ?p"


@dataclass(frozen=True)
class Links:
    """One page of the values of one property, or of the subjects that have it."""

    predicate: Node
    nodes: list[Node]
    total: int


@dataclass(frozen=True)
class Description:
    thing: Node
    outgoing: list[Links]
    incoming: list[Links]
    #: What is said of the blank nodes among the values, as they have no page of their own.
    nested: list[Triple]
    #: Whether some property has more links than the pages so far hold.
    has_more: bool

    def triples(self) -> Iterator[Triple]:
        yield from ((self.thing, each.predicate, o) for each in self.outgoing for o in each.nodes)
        yield from self.nested
        yield from ((s, each.predicate, self.thing) for each in self.incoming for s in each.nodes)


def things_at(revision: Revision, path: str) -> list[Node]:
    """What a request for `path`, below the base, asks about: a thing, and any hash terms."""
    asked = address(revision.base, path)
    others = revision.default.subjects(wdrs.describedby, asked)
    return [asked] * is_known(revision, asked) + [each for each in others if each != asked]


def is_known(revision: Revision, thing: Node) -> bool:
    graph = revision.default
    if graph.has(thing) or graph.has(p=thing) or next(revision.store.terms(graph=thing), None):
        return True
    if TextRange.from_node(thing):
        return bool(_computed(revision, thing))
    return any(p != wdrs.describedby for _, p, _ in islice(graph.triples(o=thing), 1))


def describe(revision: Revision, thing: Node, *, page: int, size: int) -> Description:
    """Page `page`, from 1, of each property's links, at `size` links a page."""
    window = ((page - 1) * size, page * size)

    def quads(s: Node | None, p: Node, o: Node | None) -> Iterator[ox.Quad]:
        # Skipping is many times quicker before terms are made into nodes.
        return islice(revision.store.terms(s, p, o, DEFAULT), *window)

    outgoing = [
        Links(p, sorted(to_node(quad.object) for quad in quads(thing, p, None)), total)
        for p, total in _totals(ref(revision), _OUTGOING, thing)
    ]
    incoming = [
        Links(p, sorted(to_node(quad.subject) for quad in quads(None, p, thing)), total)
        for p, total in _totals(ref(revision), _INCOMING, thing)
    ]
    if page == 1:
        stated = {each.predicate for each in outgoing}
        outgoing += [Links(p, [o], 1) for p, o in _computed(revision, thing) if p not in stated]
    return Description(
        thing,
        [each for each in outgoing if each.nodes],
        [each for each in incoming if each.nodes],
        list(islice(_nested(revision, outgoing), _MAX_BLANK_NODE_TRIPLES)),
        any(each.total > window[1] for each in outgoing + incoming),
    )


def label(revision: Revision, node: Node, language: str) -> Node:
    """As `name`, cut to a length that fits in a line."""
    return shortened(name(revision, node, language))


def shortened(text: Node) -> Node:
    if len(words := value_of(text)) > _MAX_LABEL_CHARACTERS:
        return literal(words[:_MAX_LABEL_CHARACTERS] + "…", language_of(text))
    return text


def name(revision: Revision, node: Node, language: str) -> Node:
    """A literal that names `node`: in `language` if there is one, or else in its script."""

    def distance(text: Node) -> tuple[bool, ...]:
        other_script = bool(_CJK.search(text)) != (language == "ja")
        return *(language_of(text) != each for each in (language, None, "en")), other_script

    for predicate in _LABELS:
        values = filter(is_literal, revision.default.objects(node, predicate))
        if found := [each for each in values if value_of(each).strip()]:
            return min(found, key=distance)
    if words := dict(_computed(revision, node)).get(tk.content):
        return literal(value_of(words) or "(empty range)")
    return literal(abbreviate(node).removeprefix(f"{revision.base}id/"))


def likely_language(revision: Revision, text: Node, of: Node | None = None) -> str | None:
    """A literal's tag, or what its script suggests, so that it gets the right font and voice.

    Kanji alone are taken for Japanese, unless `of` is or lies in a text that is in Chinese.
    """
    if language_of(text) or not _CJK.search(text):
        return language_of(text)
    if _HANGUL.search(text):
        return "ko"
    if of and not _KANA.search(text):
        graph, cited = revision.default, TextRange.from_node(of)
        bearer = cited.text if cited else graph.value(of, tk.inText) or of
        for tag in map(value_of, graph.objects(bearer, dcterms.language)):
            if tag.partition("-")[0] in ("zh", "lzh") and is_language_tag(tag):
                return tag
    return "ja"


@lru_cache(maxsize=1024)
def _totals(revision: ReferenceType[Revision], query: str, thing: Node) -> list[tuple[Node, int]]:
    """Remembered, as counting can be slow; by a weak key, so that the revision can be pruned."""
    held = revision()
    assert held
    rows = held.store.select(query, thing=thing)
    return sorted((row["p"], int(value_of(row["n"]))) for row in rows)


def _computed(revision: Revision, thing: Node) -> list[tuple[Node, Node]]:
    cited = TextRange.from_node(thing)
    if not cited or not (quoted := ranges.quotation(revision, cited)):
        return []
    properties = [
        (rdf.type, tk.Range),
        (tk.inText, cited.text),
        (tk.start, integer(cited.start)),
        (tk.end, integer(cited.end)),
        (tk.content, literal(quoted.words)),
    ]
    if not quoted.current:
        lost = "The text has been corrected, and these words cannot be found in it for certain."
        properties.append((rdfs.comment, literal(lost, "en")))
    elif quoted.current != cited:
        properties.append((dcterms.isReplacedBy, quoted.current.node))
    return properties


def _nested(revision: Revision, outgoing: list[Links]) -> Iterator[Triple]:
    pending = [node for each in outgoing for node in each.nodes if is_blank(node)]
    seen = set(pending)
    for node in pending:
        for triple in revision.default.triples(node):
            yield triple
            if is_blank(triple[2]) and triple[2] not in seen:
                seen.add(triple[2])
                pending.append(triple[2])
