"""The things that many rows share: agents, places, dates, words and columns."""

import re
from collections.abc import Hashable, Iterable

from loaders import names
from loaders.catalogue.corrections import PERSON, PLACE, Corrections
from loaders.catalogue.description import Credit
from loaders.catalogue.lexicon import Lexicon
from loaders.dates import Date, date_node, date_triples
from loaders.tables import header_key
from loaders.terms import Entry, Kind
from ontology.minting import Minter, digest
from ontology.namespaces import dcndl, owl, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, literal

# Forgetting costs only a repeated statement, and keeps memory level.
_MOST_REMEMBERED = 50_000

_XML_NAME = re.compile(r"[a-z][a-z0-9.]{0,60}[a-z0-9]")
_CLASSES = {
    Kind.ROLE: tk.Role,
    Kind.TERM: tk.Term,
    Kind.GENRE: tk.Genre,
    Kind.PART: tk.Part,
    Kind.TITLE: tk.Title,
}


class Things:
    """Gives each its node, and describes it the first time."""

    def __init__(self, minter: Minter, lexicon: Lexicon, corrections: Corrections) -> None:
        self._minter = minter
        self._lexicon = lexicon
        self._corrections = corrections
        self._nodes: dict[Hashable, Node] = {}
        self._triples: list[Triple] = []

    def take_triples(self) -> list[Triple]:
        """What has been described since this was last asked."""
        triples, self._triples = self._triples, []
        return triples

    def agent(self, credit: Credit, record: str) -> Node:
        identity = self._corrections.identity(record, PERSON, credit.name) or credit.authority
        key = (PERSON, credit.name, identity, credit.readings, credit.aliases)
        if node := self._nodes.get(key):
            return node
        name = self._lexicon.vocabulary.usual_name(Kind.PERSON, credit.name)
        if identity and identity != credit.authority and not names.find_authority(identity):
            name = f"{name}（{identity}）"
        node, triples = names.agent(self._minter, name, identity)
        triples += ((node, dcndl.transcription, reading(each)) for each in credit.readings)
        triples += ((node, skos.altLabel, literal(names.display_name(a))) for a in credit.aliases)
        return self._keep(key, node, triples)

    def place(self, written: str, record: str) -> Node:
        identity = self._corrections.identity(record, PLACE, written)
        if node := self._nodes.get(key := (PLACE, written, identity)):
            return node
        if identity and not names.find_authority(identity):
            return self._keep(key, *names.place(self._minter, f"{written}（{identity}）"))
        name = written if identity else self._lexicon.vocabulary.usual_name(Kind.PLACE, written)
        node, triples = names.place(self._minter, name, identity)
        if name != written:
            triples.append((node, skos.altLabel, literal(written)))
        return self._keep(key, node, triples)

    def date(self, date: Date) -> Node:
        return self._nodes.get(date) or self._keep(
            date, date_node(self._minter, date), date_triples(self._minter, date)
        )

    def word(self, entry: Entry) -> Node:
        """The word lists describe their own entries; this describes the rest."""
        if entry.broader or entry in self._nodes:
            return entry.node
        node, class_ = entry.node, _CLASSES[entry.kind]
        triples = [(node, rdfs.label, literal(entry.label))]
        if entry.kind in (Kind.PART, Kind.TITLE):
            triples += [(node, rdf.type, owl.Class), (node, rdfs.subClassOf, class_)]
        else:
            triples.append((node, rdf.type, class_))
        return self._keep(entry, node, () if self._lexicon.is_listed(entry) else triples)

    def collection(self, name: str) -> Node:
        return self._by_name("collection", tk.Collection, name)

    def title(self, text: str) -> Node:
        """A title as words only, since a title alone identifies no work."""
        return self._by_name("title", tk.Title, text)

    def column(self, name: str) -> Node:
        """The property of a column's cells, which all columns of one name share."""
        if node := self._nodes.get(name):
            return node
        key = header_key(name)
        # RDF/XML can hold a property only if its IRI ends in an XML name.
        node = self._minter.shared("column", key if _XML_NAME.fullmatch(key) else f"_{digest(key)}")
        triples = [(node, rdf.type, owl.AnnotationProperty), (node, rdfs.label, literal(name))]
        return self._keep(name, node, triples)

    def _by_name(self, kind: str, class_: Node, name: str) -> Node:
        if node := self._nodes.get((kind, name)):
            return node
        node = self._minter.shared(kind, names.name_key(name))
        triples = [(node, rdf.type, class_), (node, rdfs.label, literal(name))]
        return self._keep((kind, name), node, triples)

    def _keep(self, key: Hashable, node: Node, triples: Iterable[Triple]) -> Node:
        if len(self._nodes) >= _MOST_REMEMBERED:
            self._nodes.clear()
        self._nodes[key] = node
        self._triples += triples
        return node


def reading(text: str) -> Node:
    """Tagged as DC-NDL tags a transcription in kana."""
    plain = " ".join(text.replace("/", " ").split())
    return literal(plain, "ja-Kana" if re.search("[ぁ-ヿ]", plain) else None)
