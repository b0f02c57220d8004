"""Which passages say the same: by `@corresp`, `link` and `linkGrp`, and between versions."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from loaders.contract import Statements
from loaders.references import IdReference, parse_reference
from loaders.tei.edition import Edition, names_a_file
from loaders.tei.flow import between
from loaders.tei.locator import Extent
from loaders.tei.markup import BLOCKS, children, id_of, lineage, name_of, tokens
from loaders.tei.structure import lines_of
from loaders.tei.synopsis import is_embedded, state_synopsis
from loaders.text import pointer
from loaders.xml import Element
from ontology.namespaces import rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, iri, literal

# On anything else, such as a name, a page break or an entry, @corresp means something else.
_ALIGNED = BLOCKS | {"s", "seg", "anchor", "milestone", "lb", "w", "phr", "cl", "q", "said"}
_WHOLE = ("text", "body")
_OTHER_RELATION = re.compile("(?i)comment|quot|cit|refer|influen|critic|note|gloss|imitat|syn")
_TRANSLATION = re.compile("(?i)transl|align|訳")


def state_parallels(edition: Edition) -> Iterator[Statements]:
    covered: defaultdict[str, list[Extent]] = defaultdict(list)
    aligned = list(_aligned(edition))
    lines = {line[2:]: edition.node(line.element) for line in lines_of(edition)} if aligned else {}
    for element, extent in aligned:
        pointers = [x for x in _direct(edition, element.get("corresp")) if _is_text(edition, x)]
        pointers = [each for each in pointers if not is_embedded(edition.target(each))]
        triples: list[Triple] = []
        for token in pointers:
            reference = parse_reference(token)
            if (
                "://" in token
                and isinstance(reference, IdReference)
                and not names_a_file(reference)
            ):
                # The URI of this very line or passage on its publisher's site.
                node = lines.get(extent) or _subject(edition, element, extent, triples)
                with suppress(ValueError):
                    triples.append((node, skos.exactMatch, iri(token)))
            elif edition.leads_somewhere(element, token):
                node = _subject(edition, element, extent, triples)
                triples += edition.point(element, node, tk.parallel, token)
                if isinstance(reference, IdReference) and edition.target(token) is None:
                    covered[reference.document].append(extent)
        if triples:
            yield edition.at(element, triples)
    # A text aligned with another for most of its length is a version of it, not a quoter.
    for document, extents in covered.items():
        if 2 * _length(extents) > len(edition.transcript.text):
            yield Statements(None, pointer(edition.text, tk.parallel, IdReference(document, "")))
    yield from state_synopsis(edition)


def _aligned(edition: Edition) -> Iterator[tuple[Element, Extent]]:
    """An empty element stands for the words from it to the next such, within its block."""
    transcript = edition.transcript
    elements = [
        each
        for each in transcript.marks
        if each.get("corresp") and name_of(each) in _ALIGNED and edition.is_in_text(each)
    ]
    points = [each for each in elements if name_of(each) in ("anchor", "milestone", "lb")]
    following = dict(zip(points, [*points[1:], None], strict=False))
    for element in elements:
        if element not in following:
            yield element, transcript.extent(element)
            continue
        blocks = (each for each in element.iterancestors() if name_of(each) in BLOCKS)
        ends = [
            transcript.marks[each][1]
            for each in (next(blocks, None), following[element])
            if each is not None and each in transcript.marks
        ]
        opening = transcript.marks[element][0]
        yield element, between(opening, min(ends, key=lambda mark: mark.order, default=opening))


def _is_text(edition: Edition, token: str) -> bool:
    """False for what is in this file but in no text of it, such as a zone or a book cited."""
    target = edition.target(token)
    return target is None or target is edition.root or edition.file.edition_of(target).holds(target)


def _direct(edition: Edition, written: str | None) -> list[str]:
    """The pointers in an attribute. A `ptr` or `join` stands for what it points to in turn."""
    pointers = []
    for token in tokens(written):
        target = edition.target(token)
        is_indirect = target is not None and name_of(target) in ("ptr", "join")
        pointers += _ends(target) if target is not None and is_indirect else [token]
    return pointers


def _subject(edition: Edition, element: Element, extent: Extent, triples: list[Triple]) -> Node:
    if name_of(element) in _WHOLE and not id_of(element):
        return edition.text
    if element not in edition.nodes and element is not edition.root:
        triples += edition.range(element, tk.Passage, *extent)
    return edition.node(element)


def _length(extents: list[Extent]) -> int:
    total = position = 0
    for start, end in sorted(extents):
        total += max(0, end - max(start, position))
        position = max(position, end)
    return total


def state_links(edition: Edition) -> Iterator[Statements]:
    for link in edition.elements("link"):
        sides = [_direct(edition, each) for each in _ends(link)]
        if len(sides) > 1 and not _OTHER_RELATION.search(_kind(link)):
            sides = [[x for x in side if edition.leads_somewhere(link, x)] for side in sides]
            sides = list(filter(None, sides))
            ends = [each for side in sides for each in side]
            if len(sides) > 1 and all(_is_text(edition, each) for each in ends):
                yield _link(edition, link, ends, sources=len(sides[0]))
    for group in edition.elements("linkGrp"):
        references = [
            parse_reference(end) for each in children(group, "link") for end in _ends(each)
        ]
        documents = [each.document for each in references if isinstance(each, IdReference)]
        if _TRANSLATION.search(_kind(group)) and len(set(documents)) > 1:
            yield _link(edition, group, list(dict.fromkeys(documents)))


def _ends(link: Element) -> list[str]:
    return tokens(link.get("target") or link.get("targets"))


def _kind(link: Element) -> str:
    holders = (each for each in lineage(link) if name_of(each) in ("link", "linkGrp"))
    return " ".join(each.get(name, "") for each in holders for name in ("type", "ana"))


def _link(edition: Edition, element: Element, ends: list[str], sources: int = 1) -> Statements:
    """An empty end is the text of this file."""
    node = edition.nodes[element] = edition.node(element)
    triples = [(node, rdf.type, tk.Link), (node, rdfs.label, literal(" ".join(ends).strip()))]
    for place, token in enumerate(ends):
        side = tk.linkSource if place < sources else tk.linkTarget
        if name_of(element) == "link":
            triples += edition.point(element, node, side, token)
        elif token in ("", edition.file.name):
            triples.append((node, side, edition.text))
        else:
            triples += pointer(node, side, IdReference(token, ""))
    return edition.at(element, triples)
