"""The people, places, dates and measures that a text marks."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress

from loaders import names
from loaders.catalogue.dynasties import is_dynasty
from loaders.contract import Statements
from loaders.dates import date_node, date_triples
from loaders.tei import former_uris
from loaders.tei.dates import dated
from loaders.tei.edition import Edition
from loaders.tei.lists import CODE, ENTRIES
from loaders.tei.markup import BLOCKS, children, name_of, tokens
from loaders.tei.responsibility import is_name
from loaders.xml import Element
from ontology.minting import Minter, digest
from ontology.namespaces import rdf, rdfs, skos, tk, xsd
from ontology.nodes import Node, Triple, iri, literal, typed

_AGENTS = ("persName", "orgName", "person", "org", "personGrp", "pers", "people", "人名")
_PLACES = ("placeName", "geogName", "settlement", "region", "country", "place", "loc", "地名")
_NAMES = ("persName", "orgName", "placeName", "geogName", "settlement", "region", "country")
_NAMERS: dict[str, Callable[[Minter, str, str | None], names.Named]] = {
    "agent": names.agent,
    "place": names.place,
}
# Editors also mark words that stand for a name: one character of it, a kind of office, any of many.
_COMMON = re.compile(
    r".|[諸某本当當同各][国國司社寺郡人家]|[婦夫老女男使僧]人|[天上法]皇|皇[后子]|大臣"
)
_NUMBER = re.compile(r"[+-]?\d+(\.\d+)?", re.ASCII)


def _kind(word: str | None) -> str | None:
    return "agent" if word in _AGENTS else "place" if word in _PLACES else None


def _is_proper(name: str) -> bool:
    return is_name(name) and (not _COMMON.fullmatch(name) or is_dynasty(name) or name == "京")


class _Register:
    """Whom and what one text names. Each is described once, by the name most used for it."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._spellings: defaultdict[Node, Counter[str]] = defaultdict(Counter)
        self._triples: dict[Node, list[Triple]] = {}
        self._doubtful: set[Node] = set()

    def predicate(self, referent: Node) -> Node:
        return tk.possiblyMentions if referent in self._doubtful else tk.mentions

    def referents(self, element: Element, kind: str | None, words: str) -> list[Node]:
        edition = self._edition
        pointers = tokens(element.get("ref") or element.get("corresp") or element.get("sameAs"))
        if kind and names.find_authority(authority := former_uris.authority(edition, element)):
            return [self._note(_NAMERS[kind](edition.minter, words, authority), words)]
        if pointers := pointers or tokens(element.get("key"))[:1]:
            return self.pointed_at(element, pointers, kind, words)
        if not kind:
            return []
        thing = _NAMERS[kind](edition.minter, words, None)
        # An `rs` may be any words that refer to somebody, such as "the king".
        is_named = _is_proper(words) and name_of(element) != "rs"
        return [self._note(thing, words) if is_named else self._doubt(thing.node)]

    def pointed_at(
        self, element: Element, pointers: list[str], kind: str | None, words: str
    ) -> list[Node]:
        edition = self._edition
        nodes: list[Node] = []
        for token in pointers:
            target = edition.target(token)
            if target is not None and name_of(target) in ENTRIES:
                nodes += filter(None, [edition.file.edition_of(target).nodes.get(target)])
                continue
            if target is None and token.startswith("#"):
                edition.dangles(element, token)
            if kind:
                nodes.append(self._undeclared(kind, token, words))
        return nodes

    def _undeclared(self, kind: str, token: str, words: str) -> Node:
        minter, key = self._edition.minter, token.rpartition("#")[2] or token
        node, triples = _NAMERS[kind](minter, key, token)
        if not CODE.fullmatch(key):
            # The id is itself a name, as in #正親司, and a fuller one than the text's 司.
            thing = names.Named(node, triples)
            return self._note(thing, key) if _is_proper(key) else self._doubt(node)
        # Any project may have a p1, so such a key holds in this source alone.
        node, links = minter.local(kind, self._edition.file.document.name, key), []
        if token.startswith(("http://", "https://")):
            with suppress(ValueError):
                node = minter.shared(kind, "uri", digest(token))
                links = [(node, skos.exactMatch, iri(token))]
        class_ = tk.Agent if kind == "agent" else tk.Place
        return self._note(names.Named(node, [(node, rdf.type, class_), *links]), words or key)

    def _doubt(self, node: Node) -> Node:
        """Words that may be no name make no person or place, unless the text has it already."""
        if node not in self._triples:
            self._doubtful.add(node)
        return node

    def _note(self, thing: names.Named, words: str) -> Node:
        self._doubtful.discard(thing.node)
        self._triples.setdefault(thing.node, thing.triples)
        self._spellings[thing.node][words] += 1
        return thing.node

    def descriptions(self) -> Iterator[Triple]:
        for node, triples in self._triples.items():
            used = self._spellings[node]
            # Chinese prose shortens a name to its last character once it has been given.
            name = max(used, key=lambda each: (len(each) > 1, used[each]))
            yield from (each for each in triples if each[1] != rdfs.label)
            yield node, rdfs.label, literal(names.display_name(name) or name)


def state_mentions(edition: Edition) -> Iterator[Statements]:
    register, text = _Register(edition), edition.transcript.text
    dates: set[Node] = set()
    for element in edition.elements(*_NAMES, "name", "rs", "date", "origDate"):
        start, end = edition.transcript.extent(element) if edition.is_in_text(element) else (0, 0)
        if not text[start:end].strip():
            continue
        triples = edition.range(element, tk.Range, start, end)
        node, name = edition.nodes[element], name_of(element)
        triples += [(node, rdf.type, tk.Mention), (node, tk.element, literal(name))]
        if name not in ("date", "origDate"):
            kind = _kind(name) or _kind(element.get("type"))
            referents = register.referents(element, kind, text[start:end].replace("\n", " "))
            triples += [(node, register.predicate(each), each) for each in referents]
        elif (date := dated(edition, element, edition.words(element))) and date.resolved:
            meant = date_node(edition.minter, date)
            triples.append((node, tk.mentions, meant))
            triples += () if meant in dates else date_triples(edition.minter, date)
            dates.add(meant)
        yield edition.at(element, triples)
    for element in filter(edition.is_in_text, edition.elements("sp", "said", "q", "u")):
        if speakers := register.pointed_at(element, tokens(element.get("who")), "agent", ""):
            node, triples = edition.cited(element)
            known = (each for each in speakers if register.predicate(each) == tk.mentions)
            yield edition.at(element, triples + [(node, tk.speaker, each) for each in known])
    yield Statements(None, list(register.descriptions()))


def state_associations(edition: Edition) -> Iterator[Statements]:
    """A division or poem may point to a listed person or place, without saying why."""
    if not any(each.elements(*ENTRIES) for each in edition.file.editions):
        return
    for element in filter(edition.is_in_text, edition.elements(*sorted(BLOCKS), "seg", "s")):
        pointers = (token for name in ("corresp", "ana") for token in tokens(element.get(name)))
        targets = [each for each in map(edition.target, pointers) if each is not None]
        listed = (edition.file.edition_of(x).nodes.get(x) for x in targets if name_of(x) in ENTRIES)
        if things := list(filter(None, listed)):
            node, triples = edition.cited(element)
            yield edition.at(element, triples + [(node, tk.associatedWith, x) for x in things])


def state_measures(edition: Edition) -> Iterator[Statements]:
    for element in filter(edition.is_in_text, edition.elements("measure")):
        triples = edition.range(element, tk.Measure, *edition.transcript.extent(element))
        node = edition.nodes[element]
        if quantity := element.get("quantity", "").strip():
            number = typed(quantity, xsd.decimal) if _NUMBER.fullmatch(quantity) else None
            triples.append((node, tk.quantity, number or literal(quantity)))
        units = (each.get("unitRef") or edition.words(each) for each in children(element, "unit"))
        values = [
            *((tk.unit, each) for each in (element.get("unit") or element.get("unitRef"), *units)),
            (tk.commodity, element.get("commodity")),
            (tk.kind, element.get("type")),
        ]
        triples += [(node, name, literal(value.lstrip("#"))) for name, value in values if value]
        yield edition.at(element, triples)
