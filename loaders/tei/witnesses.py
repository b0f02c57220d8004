"""The witnesses of an edition, however its readings name them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from loaders.contract import Statements
from loaders.tei.edition import Edition
from loaders.tei.markup import children, find_all, id_of, name_of, tokens
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, literal

_BRACKETED = re.compile("【[^【】]+】")
# What follows a siglum to name one hand or layer of it: 424*, 01C2, Mac, 永本挿入書.
_LAYER = re.compile(r"\*.*|[ap]c|corr\d?|mg|vid|supp|(?<=\d)[A-Za-z]+\d?|[\u3041-\u9fff]{2,}")
_FIRST_HAND = ("*", "ac")
_LONGEST_SIGLUM = 16


@dataclass(eq=False)
class Witness:
    id: str
    siglum: str
    node: Node
    #: Its declaration, or else the first reading that names it.
    element: Element
    declared: bool
    #: The group that it is in, or the manuscript of which it is a hand.
    family: "Witness | None" = None
    #: Its own text before correction, where the apparatus tells that apart.
    first_hand: "Witness | None" = None

    @property
    def is_group(self) -> bool:
        return name_of(self.element) == "listWit"

    @property
    def is_first_hand(self) -> bool:
        return self.family is not None and self.family.first_hand is self

    def lineage(self) -> Iterator["Witness"]:
        """Those whose readings it has, the nearest first."""
        yield self
        if self.first_hand:
            yield self.first_hand
        if self.family:
            yield from self.family.lineage()


class Witnesses:
    """Ids are local to a file: `#wit2` is another witness in the next one."""

    def __init__(self, edition: Edition) -> None:
        self.all: list[Witness] = []
        self.have_families = False
        self._edition = edition
        self._by_element: dict[Element, Witness] = {}
        self._by_name: dict[str, Witness] = {}
        self._lists: dict[str, tuple[Witness, ...]] = {}
        inherited = [each for header in edition.headers for each in find_all(header, "/witness")]
        for element in (*edition.elements("witness"), *inherited):
            self._declared(element)
        self._has_list = bool(self.all)

    def find(self, name: str) -> Witness | None:
        """By id or siglum, with or without `#` or 【 】."""
        bare = unicodedata.normalize("NFC", name).strip().removeprefix("#")
        by_id = (each for each in self.all if each.id == bare)
        names = (bare, f"【{bare}】", bare.strip("【】"))
        return next(by_id, None) or next(filter(None, map(self._by_name.get, names)), None)

    def of(self, element: Element, sigla: str | None) -> tuple[Witness, ...]:
        """The witnesses that an attribute of `element` lists."""
        if not sigla:
            return ()
        if sigla not in self._lists:
            names = [name for each in tokens(sigla) for name in _BRACKETED.findall(each) or [each]]
            self._lists[sigla] = tuple(dict.fromkeys(self._named(element, each) for each in names))
        for witness in self._lists[sigla]:
            if self._has_list and not witness.declared and not witness.family:
                self._edition.warn(element, "a reading names an undeclared witness", witness.id)
        return self._lists[sigla]

    def _named(self, element: Element, token: str) -> Witness:
        if (target := self._edition.target(token)) is not None:
            return self._declared(target)
        name = token.rpartition("#")[2] or token
        if name not in self._by_name:
            node = child(self._edition.text, "witness", name)
            witness = Witness(name, name, node, element, declared=False)
            self._add(witness, None)
            if witness.family and token.startswith("#"):
                self._edition.warn(element, "a reading names an undeclared witness", name)
        return self._by_name[name]

    def _declared(self, element: Element) -> Witness:
        if element not in self._by_element:
            groups = (
                each
                for each in element.iterancestors("{*}witness", "{*}listWit")
                if name_of(each) == "witness" or id_of(each)
            )
            group = next(groups, None)
            family = None if group is None else self._declared(group)
            siglum = self._siglum(element)
            node = self._edition.file.node(element)
            if not id_of(element) and siglum not in self._by_name:
                node = child(self._edition.text, "witness", siglum)
            witness = Witness(id_of(element) or siglum, siglum, node, element, declared=True)
            self._by_element[element] = witness
            self._add(witness, family)
        return self._by_element[element]

    def _add(self, witness: Witness, family: Witness | None) -> None:
        name = witness.id
        for cut in range(min(len(name), _LONGEST_SIGLUM) - 1, 0, -1):
            whole = self._by_name.get(name[:cut])
            if whole and _LAYER.fullmatch(name, cut):
                family = whole if not family or family.is_group else family
                if name[cut:] in _FIRST_HAND and family is whole:
                    whole.first_hand = witness
                break
        witness.family = family
        self.have_families |= family is not None
        self.all.append(witness)
        self._by_name.setdefault(witness.id, witness)
        self._by_name.setdefault(witness.siglum, witness)

    def _siglum(self, element: Element) -> str:
        words = self._edition.words
        marked = [
            words(each)
            for each in children(element, "abbr", "idno", "head")
            if name_of(each) != "idno" or each.get("type") == "siglum"
        ]
        bracketed = _BRACKETED.match((element.text or "").strip())
        short = [each for each in marked if len(each) <= _LONGEST_SIGLUM]
        names = (*short, bracketed and bracketed[0], element.get("n"), id_of(element))
        return next(filter(None, names), words(element)[:_LONGEST_SIGLUM] or "?")

    def statements(self, *, has_text: bool = True) -> Iterator[Statements]:
        edition = self._edition
        for witness in self.all:
            node, element = witness.node, witness.element
            triples = [
                (node, rdf.type, tk.WitnessGroup if witness.is_group else tk.Witness),
                (node, rdfs.label, literal(witness.siglum)),
            ]
            if has_text:
                triples.append((node, tk.witnessOf, edition.text))
            if witness.declared:
                edition.nodes[element] = node
                triples.append((node, dcterms.identifier, literal(witness.id)))
                words = "" if witness.is_group else edition.words(element)
                for hands in children(element, "listRef"):  # Each is a witness of its own.
                    words = words.removesuffix(edition.words(hands)).strip()
                if words not in ("", witness.siglum):
                    triples.append((node, dcterms.description, literal(words)))
            if witness.family:
                triples.append((node, tk.family, witness.family.node))
            yield edition.at(element, triples)
