"""States what a header says, in the shapes that a catalogue's rows have."""

import re
from collections.abc import Container, Iterable, Sequence

from loaders import names
from loaders.catalogue.contributions import contribution_triples, credited_to, title_triples
from loaders.catalogue.description import Credit, Title
from loaders.catalogue.things import Naming, reading
from loaders.catalogue.wemi import Wemi
from loaders.contract import Statements
from loaders.dates import Date, date_node, date_triples
from loaders.tei import former_uris
from loaders.tei.dates import check_words, dated, is_in_other_calendar
from loaders.tei.edition import Edition
from loaders.tei.forms import Form, main_form
from loaders.tei.languages import is_latin
from loaders.tei.markup import children, name_of, tokens
from loaders.tei.responsibility import (
    BESIDE_NAME,
    DECLARATIONS,
    NAMES,
    NameReader,
    authorities,
    is_name,
    name_reader,
)
from loaders.tei.wording import phrase, wording
from loaders.terms import Entry
from loaders.xml import Element
from ontology.namespaces import dcndl, dcterms, foaf, rdf, rdfs, skos, tk
from ontology.nodes import Node, Triple, literal

#: From the narrowest kind of place to the widest.
PLACE_NAMES = (("placeName", "geogName", "name"), ("settlement",), ("region",), ("country",))
_MANIFEST = re.compile(r"/manifests?(?:\.json|/|>)")
_NOT_PLACE_NAME = ("note", "idno", "ptr", "geo", "certainty", "location", "desc")


class HeaderWriter:
    """Gathers triples until they are taken, and notes which elements they came from."""

    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.minter = edition.minter
        self._triples: list[Triple] = []

    @property
    def names(self) -> NameReader:
        return name_reader(self.minter)

    def take(self, element: Element) -> Statements:
        """What has been stated since this was last called, as coming from `element`."""
        triples, self._triples = self._triples, []
        return self.edition.at(element, list(dict.fromkeys(triples)))

    def add(self, *triples: Triple) -> None:
        self._triples += triples

    def mark(self, *elements: Element) -> None:
        """Say that all their content has reached a statement."""
        self.edition.file.stated.update(elements)

    def thing(self, node: Node, class_: Node, label: str) -> Node:
        self.add((node, rdf.type, class_), (node, rdfs.label, literal(label)))
        return node

    def text(self, subject: Node, predicate: Node, *values: str) -> None:
        self.add(*((subject, predicate, literal(each)) for each in values if each))

    def note(
        self, subject: Node, predicate: Node, *elements: Element, without: Container[str] = ()
    ) -> None:
        """The wording of each."""
        self.text(subject, predicate, *(wording(self.edition, x, without) for x in elements))
        self.mark(*elements)

    def links(self, subject: Node, addresses: Iterable[Node]) -> None:
        for each in addresses:
            self.add((subject, tk.manifestAddress if _MANIFEST.search(each) else foaf.page, each))

    def replaces(self, node: Node, former: Node | None) -> None:
        if former and former != node:
            self.add((former, dcterms.isReplacedBy, node))

    def word(self, entry: Entry) -> Node:
        node, triples = Naming(self.minter, self.names.lexicon).word(entry)
        self.add(*triples)
        return node

    def title(self, bearer: Node, title: Title) -> None:
        self.add(*title_triples(bearer, title, [self.word(each) for each in title.kinds]))

    def readings(self, node: Node, readings: Iterable[str]) -> None:
        self.add(*((node, dcndl.transcription, reading(each)) for each in readings))

    def date(self, subject: Node, date: Date | None, predicate: Node = tk.date) -> None:
        if date:
            self.add((subject, predicate, date_node(self.minter, date)))
            self.add(*date_triples(self.minter, date))

    def dates(self, elements: Sequence[Element]) -> list[Date]:
        """Each time once, though it is given in two calendars. Words that give none come last."""
        found: dict[object, Date] = {}
        self.mark(*elements)
        for element in [each for each in elements if not is_in_other_calendar(each)] or elements:
            date = dated(self.edition, element)
            if date and is_name(date.wording):
                check_words(self.edition, element, date)
                if not date.resolved and date.warnings:
                    self.edition.warn(element, *date.warnings[0])
                found.setdefault((date.first, date.last), date)
        return [each for each in found.values() if each.resolved] or list(found.values())

    def agent(self, credit: Credit, element: Element | None = None) -> Node:
        """The one that `element` points to in a list of people, or else the one of that name."""
        if element is not None and (declared := self._declared(element, DECLARATIONS, NAMES)):
            return declared
        node, triples = names.agent(self.minter, credit.name, credit.authority)
        self.add(*triples)
        self.describe(node, credit)
        return node

    def describe(self, node: Node, credit: Credit) -> None:
        """What a credit says of its agent beside the name."""
        self.readings(node, credit.readings)
        self.text(node, skos.altLabel, *map(names.display_name, credit.aliases))
        self.text(node, tk.dynasty, credit.dynasty)
        links = names.authority_links(credit.authority or "")
        self.add(*((node, skos.exactMatch, each) for each in links))
        if credit.life:
            self.add(*names.life_triples(self.minter, node, credit.life))

    def credit(
        self, chain: Wemi, credit: Credit, element: Element, part: Node | None = None
    ) -> Node:
        """Each role at its own level. Who wrote out a `part` is credited with that alone."""
        agent = self.agent(credit, element)
        for role in credit.roles:
            bearer, predicate = credited_to(chain, role)
            if part and bearer == chain.manifestation and predicate != tk.publisher:
                bearer = part
            # Nothing shows that a role which no list has is a maker's.
            if predicate and self.names.lexicon.is_listed(role):
                self.add((bearer, predicate, agent))
            self.contribution(bearer, agent, credit, role)
        if not credit.roles:
            self.contribution(part or chain.expression, agent, credit, None)
        return agent

    def contribution(self, bearer: Node, agent: Node, credit: Credit, role: Entry | None) -> None:
        node, triples = contribution_triples(
            bearer, agent, credit.name, role, doubtful=credit.doubtful
        )
        self.add(*triples)
        if role:
            self.word(role)
        self.date(node, credit.date)
        for name in credit.places:
            place, described = names.place(self.minter, name)
            self.add((node, tk.place, place), *described)

    def places(self, element: Element) -> list[Node]:
        """The narrowest that an element such as `origPlace` names."""
        self.mark(element)
        if declared := self._declared(element, ("place",), sum(PLACE_NAMES, ())):
            return [declared]
        places = []
        for forms in self._place_names(element):
            main = main_form(forms)
            holders = (element, *(each.element for each in forms))
            ids = " ".join(authorities(self.edition, each) for each in holders)
            node, triples = names.place(self.minter, main.text, ids)
            self.add(*triples, *((node, skos.exactMatch, x) for x in names.authority_links(ids)))
            self.text(node, skos.altLabel, *(x.text for x in forms if x.text != main.text))
            places.append(node)
        return places

    def former_name(self, element: Element, node: Node, *, is_place: bool = False) -> None:
        """For the elements from which the first release minted an agent or a place."""
        self.replaces(node, former_uris.agent_or_place(self.edition, element, is_place=is_place))

    def _place_names(self, element: Element) -> list[list[Form]]:
        """A name in Latin letters after one in another script is the same place's."""
        levels = (
            [each for each in children(element, *level) if _is_surely_place(each)]
            for level in PLACE_NAMES
        )
        is_marked = children(element, *sum(PLACE_NAMES, ()))
        for level in levels if is_marked else [[element]]:
            places: list[list[Form]] = []
            for each in level:
                form = Form(phrase(self.edition, each, _NOT_PLACE_NAME).strip(" ,.:;[]"), each)
                if not is_name(form.text) or not _is_surely_place(element) or "?" in form.text:
                    continue
                if places and len(places[-1]) == 1 and _scripts_differ(places[-1][0], form):
                    places[-1].append(form)
                else:
                    places.append([form])
            if places:
                return places
        return []

    def _declared(
        self, element: Element, kinds: Container[str], inner: tuple[str, ...]
    ) -> Node | None:
        holders = [element, *children(element, *inner)]
        pointers = (holder.get(x) for holder in holders for x in ("ref", "sameAs", "corresp"))
        targets = {self.edition.target(token) for value in pointers for token in tokens(value)}
        declared = [each for each in targets if each is not None and name_of(each) in kinds]
        if len(declared) != 1 or len(holders) > 2:
            return None
        return self.edition.file.edition_of(declared[0]).nodes.get(declared[0])


def _is_surely_place(name: Element) -> bool:
    is_queried = (name.tail or "").lstrip().startswith(("?", "(?)"))
    return name.get("type") != "institution" and name.get("cert") != "low" and not is_queried


def _scripts_differ(one: Form, other: Form) -> bool:
    return is_latin(one.text) != is_latin(other.text)


def name_of_body(edition: Edition, element: Element) -> str:
    """That of a library or publisher, without its address. Of several, the last."""
    inner = children(element, *NAMES)
    return phrase(edition, inner[-1] if inner else element, BESIDE_NAME)
