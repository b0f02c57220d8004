"""What a revision says about one thing, a bounded page at a time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from kg.cache.memory import lagging
from kg.linked_data.addresses import address
from kg.storage.revision import Revision, Snapshot
from kg.texts import ranges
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

_LABELS = (skos.prefLabel, rdfs.label, dcterms.title, tk.content, tk.noteText)
_CJK = re.compile("[\u3005-\ud7a3\uf900-\ufaff\U00020000-\U0003ffff]")
_KANA = re.compile("[ぁ-ヺ]")
_HANGUL = re.compile("[가-힣]")
_MAX_LABEL_CHARACTERS = 80
_MAX_BLANK_NODE_TRIPLES = 5_000
_TOTALS = "SELECT ?thing ?p (COUNT(*) AS ?n) {{ {pattern} }} GROUP BY ?thing ?p"
# The store skips to an offset many times quicker than Python can.
_PAGE = "SELECT ?thing ?p ?other {{ {pattern} }} OFFSET {offset:d} LIMIT {size:d}"
_OUTGOING, _INCOMING = "?thing ?p ?other", "?other ?p ?thing"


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
    own = [asked] * is_known(revision, asked)
    if current := revision.replacement(asked):
        own.insert(0, current)
    return own + [each for each in others if each != asked]


def is_known(revision: Revision, thing: Node) -> bool:
    graph = revision.default
    if graph.has(thing) or graph.has(p=thing) or next(revision.store.terms(graph=thing), None):
        return True
    if TextRange.from_node(thing):
        return bool(_computed(revision, thing))
    return any(p != wdrs.describedby for _, p, _ in islice(graph.triples(o=thing), 1))


def describe(revision: Revision, thing: Node, *, page: int, size: int) -> Description:
    """Page `page`, from 1, of each property's links, at `size` links a page."""
    offset = (page - 1) * size
    outgoing, incoming = (
        [
            Links(p, _linked(revision, pattern, thing, p, offset, size), total)
            for p, total in _totals(revision, (pattern, thing))
            if total > offset
        ]
        for pattern in (_OUTGOING, _INCOMING)
    )
    if page == 1:
        stated = {each.predicate for each in outgoing}
        outgoing += [Links(p, [o], 1) for p, o in _computed(revision, thing) if p not in stated]
    return Description(
        thing,
        [each for each in outgoing if each.nodes],
        [each for each in incoming if each.nodes],
        list(islice(_nested(revision, outgoing), _MAX_BLANK_NODE_TRIPLES)),
        any(each.total > offset + size for each in outgoing + incoming),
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
        languages = (language_of(text) != each for each in (language, None, "en"))
        # Beside a longer name, a single character is an abbreviation or a slip.
        return *languages, other_script, len(value_of(text)) == 1

    for predicate in _LABELS:
        values = filter(is_literal, revision.default.objects(node, predicate))
        if found := [each for each in values if value_of(each).strip()]:
            return min(found, key=distance)
    if (current := revision.replacement(node)) and not revision.replacement(current):
        own = [each for each in revision.asserted.objects(node, rdfs.label) if is_literal(each)]
        return min(own, key=distance) if own else name(revision, current, language)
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


@lagging(1024)
def _totals(snapshot: Snapshot, key: tuple[str, Node]) -> list[tuple[Node, int]]:
    pattern, thing = key
    rows = snapshot.store.select(_TOTALS.format(pattern=pattern), thing=thing)
    return sorted((row["p"], int(value_of(row["n"]))) for row in rows)


def _linked(
    revision: Revision, pattern: str, thing: Node, predicate: Node, offset: int, size: int
) -> list[Node]:
    if offset:
        query = _PAGE.format(pattern=pattern, offset=offset, size=size)
        return sorted(x["other"] for x in revision.store.select(query, thing=thing, p=predicate))
    if pattern == _OUTGOING:
        return sorted(o for _, _, o in islice(revision.default.triples(thing, predicate), size))
    return sorted(s for s, _, _ in islice(revision.default.triples(None, predicate, thing), size))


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
