"""The things that many rows share: agents, places, dates, words and columns."""

import re
from collections.abc import Hashable, Iterable
from functools import cache, lru_cache

from loaders import names
from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.corrections import PERSON, PLACE, Corrections
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.dates import Date, date_node, date_triples
from loaders.names import Named
from loaders.tables import header_key
from loaders.terms import Entry, Kind
from loaders.variants import fold
from ontology.minting import Minter, digest
from ontology.namespaces import dcndl, dcterms, owl, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, literal

_XML_NAME = re.compile(r"[a-z][a-z0-9.]{0,60}[a-z0-9]")
_KANA = re.compile("[ぁ-ヿ]")
_WITHIN_READING = re.compile("/|(?<=[ぁ-ヿ])[,，]")
_WITH_READING = re.compile(r"([^ぁ-ヿ()]+?) ?\(([ぁ-ヿ /]+)\)")
# Japanese books borrow these names of Chinese capitals for their own towns.
_CAPITALS = re.compile("[洛雒][陽下中]?|京[師兆]?|[皇帝東南江]都|[皇西]京|[王江]城|武陽|平安")
_CLASSES = {
    Kind.ROLE: tk.Role,
    Kind.TERM: tk.Term,
    Kind.GENRE: tk.Genre,
    Kind.PART: tk.Part,
    Kind.TITLE: tk.Title,
}


class Naming:
    """Gives each thing its node and its description."""

    def __init__(self, minter: Minter, lexicon: Lexicon) -> None:
        self._minter = minter
        self._lexicon = lexicon
        self.agent = lru_cache(REMEMBERED)(self._agent)
        self.date = lru_cache(REMEMBERED)(self._date)

    def place(self, written: str, identity: str | None, basis: Node, *, abroad: bool) -> Named:
        """`abroad` is for a book made in China or Korea."""
        minter = self._minter
        if identity and not names.find_authority(identity):
            return names.place(minter, f"{written}（{identity}）", basis=basis)
        glossed = _WITH_READING.fullmatch(written)
        bare = glossed[1] if glossed else written
        name = self._lexicon.vocabulary.usual_name(Kind.PLACE, bare)
        if identity or (abroad and _CAPITALS.fullmatch(fold(bare))):
            name = bare
        node, triples = names.place(minter, name, identity, basis=basis)
        if name != bare:
            triples.append((node, skos.altLabel, literal(bare)))
            # The word lists give Italy as イタリア, which is no name for an English page.
            triples += [(node, rdfs.label, literal(bare, "en"))] * bare.isascii()
        if glossed:
            triples += [(node, dcndl.transcription, reading(glossed[2]))] * (name == bare)
            triples.append((names.place(minter, written).node, dcterms.isReplacedBy, node))
        return Named(node, triples)

    def word(self, entry: Entry) -> Named:
        """The word lists describe their own entries; this describes the rest."""
        node, class_ = entry.node, _CLASSES[entry.kind]
        if self._lexicon.is_listed(entry):
            return Named(node, [])
        triples = [(node, rdfs.label, literal(entry.label))]
        if entry.kind in (Kind.PART, Kind.TITLE):
            triples += [(node, rdf.type, owl.Class), (node, rdfs.subClassOf, class_)]
        else:
            triples.append((node, rdf.type, class_))
        return Named(node, triples)

    def column(self, name: str) -> Named:
        """The property of a column's cells, which all columns of one name share."""
        key = header_key(name)
        # RDF/XML can hold a property only if its IRI ends in an XML name.
        node = self._minter.shared("column", key if _XML_NAME.fullmatch(key) else f"_{digest(key)}")
        return _labelled(node, owl.AnnotationProperty, name)

    def by_name(self, kind: str, class_: Node, name: str) -> Named:
        return _labelled(self._minter.shared(kind, names.name_key(name)), class_, name)

    def _agent(self, credit: Credit, corrected: str | None, basis: Node) -> Named:
        minter, authority = self._minter, credit.authority
        name = self._lexicon.vocabulary.usual_name(Kind.PERSON, credit.name)
        if corrected and corrected != authority and not names.find_authority(corrected):
            name = f"{name}（{corrected}）"
        node, triples = names.agent(minter, name, corrected or authority, basis=basis)
        triples += [(node, dcndl.transcription, reading(each)) for each in credit.readings]
        for alias in credit.aliases:
            triples.append((node, skos.altLabel, literal(names.display_name(alias))))
        if credit.life:
            triples += names.life_triples(minter, node, credit.life)
        if credit.dynasty:
            triples.append((node, tk.dynasty, literal(credit.dynasty)))
        former = (names.agent(minter, each).node for each in credit.former if not corrected)
        triples += [(each, dcterms.isReplacedBy, node) for each in former if each != node]
        return Named(node, triples)

    def _date(self, date: Date) -> Named:
        return Named(date_node(self._minter, date), list(date_triples(self._minter, date)))


class Things:
    """The nodes of the things in one batch of rows. Each is described the first time."""

    def __init__(self, naming: Naming, corrections: Corrections) -> None:
        self._naming = naming
        self._identity = corrections.identity
        self._nodes: dict[Hashable, Node] = {}
        self._triples: list[Triple] = []
        self.column = cache(lambda name: self._keep(name, *naming.column(name)))

    def take_triples(self) -> list[Triple]:
        """What has been described since this was last asked."""
        triples, self._triples = self._triples, []
        return triples

    def agent(self, credit: Credit, record: str, basis: Node = tk.stated) -> Node:
        corrected = self._identity(record, PERSON, credit.name)
        key = (credit.of_agent(), corrected, basis)
        return self._nodes.get(key) or self._keep(key, *self._naming.agent(*key))

    def place(
        self, written: str, record: str, basis: Node = tk.stated, *, abroad: bool = False
    ) -> Node:
        identity = self._identity(record, PLACE, written)
        key = (PLACE, written, identity, basis, abroad)
        return self._nodes.get(key) or self._keep(
            key, *self._naming.place(written, identity, basis, abroad=abroad)
        )

    def candidate(self, type_: str, name: str) -> Node:
        """The URI that a person or place of this name has or would have. Nothing is said of it."""
        if type_ == PERSON:
            return self._naming.agent(Credit(name), None, tk.extracted).node
        return self._naming.place(name, None, tk.extracted, abroad=False).node

    def date(self, date: Date) -> Node:
        return self._nodes.get(date) or self._keep(date, *self._naming.date(date))

    def word(self, entry: Entry) -> Node:
        if entry.broader or entry in self._nodes:
            return entry.node
        return self._keep(entry, *self._naming.word(entry))

    def collection(self, name: str) -> Node:
        return self._by_name("collection", tk.Collection, name)

    def title(self, text: str) -> Node:
        """A title as words only, since a title alone identifies no work."""
        return self._by_name("title", tk.Title, text)

    def _by_name(self, kind: str, class_: Node, name: str) -> Node:
        key = (kind, name)
        return self._nodes.get(key) or self._keep(key, *self._naming.by_name(kind, class_, name))

    def _keep(self, key: Hashable, node: Node, triples: Iterable[Triple]) -> Node:
        self._nodes[key] = node
        self._triples += triples
        return node


def reading(text: str) -> Node:
    """Tagged as DC-NDL tags a transcription in kana."""
    plain = " ".join(_WITHIN_READING.sub(" ", text).split())
    return literal(plain, None if plain.isascii() or not _KANA.search(plain) else "ja-Kana")


def _labelled(node: Node, class_: Node, label: str) -> Named:
    return Named(node, [(node, rdf.type, class_), (node, rdfs.label, literal(label))])
