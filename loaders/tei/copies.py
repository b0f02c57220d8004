"""Who made a text, and the manuscripts that its header describes."""

from collections.abc import Iterator

from loaders.contract import Statements
from loaders.names import agent, find_authority, name_key
from loaders.tei.edition import Edition
from loaders.tei.header import canon_volume, has_work, in_header, work_and_expression
from loaders.tei.markup import children, find_all
from loaders.tei.mentions import dated, named
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, Triple, literal

_SHELFMARKS = ("shelfmark", "callNumber", "請求記号", "請求番号")


def state_authors(edition: Edition) -> Iterator[Statements]:
    for author in in_header(edition, "fileDesc/titleStmt/author") if has_work(edition) else ():
        if canon_volume(edition) and not len(author) and not find_authority(author.get("key", "")):
            # CBETA gives a byline here, with dynasty and role. Its catalogues name the people.
            if words := edition.words(author):
                yield edition.at(author, [(edition.text, tk.responsibility, literal(words))])
        elif maker := named(edition, author, "agent"):
            work, _ = work_and_expression(edition)
            yield edition.at(author, [(work, tk.creator, maker.node), *maker.triples])


def state_manuscripts(edition: Edition) -> Iterator[Statements]:
    sources = in_header(edition, "fileDesc/sourceDesc/msDesc")
    for description in dict.fromkeys((*sources, *edition.elements("msDesc"))):
        node, triples = _item(edition, description)
        if description in sources:
            triples.append((edition.text, tk.transcribes, node))
        witnesses = (description, *description.iterancestors("{*}witness"))
        if witness := next(filter(None, map(edition.nodes.get, witnesses)), None):
            triples.append((witness, tk.copy, node))
        yield edition.at(description, triples)


def _item(edition: Edition, description: Element) -> tuple[Node, list[Triple]]:
    """Files that give one holder and shelfmark describe one copy."""

    def first(*paths: str) -> str:
        found = (each for path in paths for each in find_all(description, f"msIdentifier/{path}"))
        return next(filter(None, map(edition.words, found)), "")

    numbers = find_all(description, "msIdentifier/idno")
    numbers.sort(key=lambda each: each.get("type") not in _SHELFMARKS)
    shelfmark = next(filter(None, map(edition.words, numbers)), "")
    holder = first("repository", "institution")
    node = child(edition.file.node(description), "item")
    if holder and shelfmark:
        node = edition.minter.shared("item", "shelved", name_key(holder), shelfmark)
    label = first("msName") or f"{holder} {shelfmark}".strip() or edition.file.document.name
    triples = [(node, rdf.type, tk.Item), (node, rdfs.label, literal(label))]
    if shelfmark:
        triples.append((node, tk.shelfmark, literal(shelfmark)))
    if holder:
        keeper = agent(edition.minter, holder)
        triples += [(node, tk.heldBy, keeper.node), *keeper.triples]
    return node, triples + list(_history(edition, description, node))


def _history(edition: Edition, description: Element, item: Node) -> Iterator[Triple]:
    for element in find_all(description, "history/origin//origDate"):
        if date := dated(edition, element):
            yield from ((item, tk.date, date[0]), *date[1])
    for element in find_all(description, "history/origin//origPlace"):
        if place := named(edition, element, "place"):
            yield from ((item, tk.place, place.node), *place.triples)
    for predicate, elements in (
        (dcterms.extent, find_all(description, "physDesc//extent")),
        (dcterms.description, find_all(description, "msContents//summary")),
        (dcterms.description, find_all(description, "msContents//colophon")),
        (dcterms.description, find_all(description, "history/origin")),
        (dcterms.description, find_all(description, "history/provenance")),
        (dcterms.description, children(description, "p")),
    ):
        yield from ((item, predicate, literal(x)) for x in map(edition.words, elements) if x)
