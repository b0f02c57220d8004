"""A manuscript's make-up and history: `physDesc`, `history` and `additional`."""

import re
from collections.abc import Iterator

from loaders.catalogue.description import Credit
from loaders.catalogue.wemi import Wemi
from loaders.tei.dates import by_attributes
from loaders.tei.markup import children, find_all, lineage, name_of, tokens
from loaders.tei.responsibility import DECLARATIONS
from loaders.tei.sources import CITATIONS
from loaders.tei.wording import addresses, has_own_words, phrase, sides, wording
from loaders.tei.writer import HeaderWriter
from loaders.terms import Entry, Kind, Level
from loaders.xml import Element
from ontology.namespaces import dcterms, tk, tkt, xsd
from ontology.nodes import Node, typed

#: These only hold others. Their paragraphs are kept under the property.
_GROUPS = {
    "physDesc": tk.physicalNote,
    "objectDesc": tk.physicalNote,
    "supportDesc": tk.support,
    "layoutDesc": tk.layout,
    "handDesc": tk.handNote,
    "handNotes": tk.handNote,
    "typeDesc": tk.typeNote,
    "scriptDesc": tk.scriptNote,
    "decoDesc": tk.decoration,
    "bindingDesc": tk.bindingNote,
    "binding": tk.bindingNote,
    "sealDesc": tk.sealNote,
    "history": tk.provenance,
    "additional": dcterms.description,
    "adminInfo": dcterms.description,
    "recordHist": tk.describedIn,
    "source": tk.describedIn,
    "custodialHist": tk.custodialHistory,
    "listBibl": tk.bibliography,
}
#: These are kept whole.
_NOTES = {
    "support": tk.support,
    "foliation": tk.foliation,
    "collation": tk.quires,
    "condition": tk.condition,
    "musicNotation": tk.physicalNote,
    "additions": tk.additions,
    "accMat": tk.physicalNote,
    "provenance": tk.provenance,
    "acquisition": tk.acquisition,
    "surrogates": tk.surrogate,
    "availability": dcterms.rights,
}
_LAYOUT = ("columns", "ruledLines", "writtenLines")
_OF_WRITING = re.compile("(?i)writ|rul|text|column|field|letter|字|匡")
_SIDES = {"height": tk.heightInMm, "width": tk.widthInMm, "depth": tk.depthInMm}
_OF_COPIES = (Level.MANIFESTATION, Level.ITEM)
_NAMES = ("persName", "orgName")
_OWNING = re.compile(
    r"(?i)旧蔵|舊藏|所[蔵持有]|蔵書|手沢|より購入|から購入|\bown(?:ed|er)|belonged|ex[ -]libris"
    r"|bookplate|(?:library|collection|property) of|(?:purchased|bought) from"
)
_GIVING = re.compile(r"(?i)寄[贈進附付]|奉納|gift of|(?:given|donated|presented|bequeathed) by")
_DENIAL = re.compile(r"(?i)\bnot\b|\bno\b|\bnever\b|ない|ず")
_DOUBT = re.compile(r"(?i)[?？]|possibl|probabl|perhaps|attributed|\bmay\b|伝|推定|[かカ](?:。|$)")
_PRINTING = re.compile(
    r"(?i)wood[ -]?block(?: print)?|move?able type|copperplate|lithograph"
    r"|木版|整版|古活字|木活字|活字"
)


class PhysicalWriter:
    """States them of one unit: a whole manuscript, or a part that was made separately."""

    def __init__(self, writer: HeaderWriter, chain: Wemi, part: Node | None) -> None:
        self._writer = writer
        self._edition = writer.edition
        self._chain = chain
        self._part = part
        self._copy = part or chain.copy
        self._made = part or chain.edition
        self._vocabulary = writer.names.lexicon.vocabulary

    def state(self, unit: Element, hands: list[Element]) -> None:
        """`hands` are lists of hands that stand elsewhere in the header."""
        for each in (*children(unit, "physDesc", "history", "additional"), *hands):
            self._state(each, dcterms.description)
        self._measure(unit)
        self._classify(unit, hands)

    def state_roles(self, note: Element) -> None:
        """A colophon or a note on an item may mark who wrote out or owned the copy."""
        for element in _names_in(note):
            for credit in self._writer.names.credits(self._edition, element):
                if roles := tuple(x for x in credit.roles if x.level in _OF_COPIES):
                    credit = credit._replace(roles=roles)
                    self._writer.credit(self._chain, credit, element, self._part)

    def _state(self, element: Element, predicate: Node) -> None:
        writer, name = self._writer, name_of(element)
        if name in _GROUPS and not has_own_words(element):
            for each in element.iterchildren("*"):
                self._state(each, _GROUPS[name])
        elif name == "origin":
            self._origin(element)
        elif name == "extent":
            writer.note(self._copy, dcterms.extent, element, without=("dimensions",))
            writer.note(self._copy, dcterms.extent, *element.iter("{*}dimensions"))
        elif name == "dimensions" and predicate == tk.support:
            writer.note(self._copy, dcterms.extent, element)
        elif name not in ("head", "change"):
            writer.note(self._copy, _NOTES.get(name) or _GROUPS.get(name, predicate), element)
        if name == "handNote":
            self._hand(element)
        elif name in ("provenance", "acquisition"):
            self._owners(element)
        elif name == "surrogates":
            links = (x for each in element.iter("*") for x in addresses(each, "target", "facs"))
            writer.links(self._copy, links)
        elif name in ("binding", "decoNote", "additions", "seal"):
            self._named_roles(element)
        self._attributes(element)

    def _attributes(self, element: Element) -> None:
        writer, name = self._writer, name_of(element)
        if name == "layout":
            counts = (
                f"{x}: {'–'.join(element.get(x, '').split())}" for x in _LAYOUT if element.get(x)
            )
            writer.text(self._copy, tk.layout, ", ".join(counts))
        elif name == "objectDesc":
            writer.text(self._copy, tk.objectForm, element.get("form", "").strip())
        elif name == "supportDesc":
            writer.text(self._copy, tk.support, element.get("material", "").strip())
        elif name in ("handNote", "scriptNote"):
            named = (f"{x}: {element.get(x)}" for x in ("scribe", "medium") if element.get(x))
            writer.text(self._copy, tk.handNote, *named)
            writer.text(self._copy, tk.scriptNote, element.get("script", "").strip())

    def _origin(self, origin: Element) -> None:
        """An item bears its date and place too, since a manuscript is its edition's only copy."""
        writer = self._writer
        elements = list(_outside_notes(origin, "origDate")) or children(origin, "date")
        dates = writer.dates(elements) or list(filter(None, [by_attributes(self._edition, origin)]))
        for bearer in dict.fromkeys((self._made, self._copy)):
            for date in dates:
                writer.date(bearer, date)
            for element in list(_outside_notes(origin, "origPlace")) or children(
                origin, "placeName"
            ):
                places = writer.places(element)
                writer.add(*((bearer, tk.place, each) for each in places))
                if places and name_of(element) == "origPlace" and not self._part:
                    self._former_place(element, places[0])
        self._named_roles(origin)
        is_plain = all(name_of(x) in ("", "origDate", "origPlace") and not len(x) for x in origin)
        is_doubtful = any(each.get("cert") or "?" in (each.text or "") for each in origin.iter("*"))
        if has_own_words(origin) or not is_plain or len(elements) > 1 or is_doubtful:
            writer.note(self._copy, tk.originNote, origin)

    def _former_place(self, element: Element, place: Node) -> None:
        """The first release took the first name, which may be that of the place's country."""
        inner = [each for each in element if name_of(each) and name_of(each) != "note"]
        is_alone = len(inner) < 2 or name_of(inner[0]) == name_of(inner[1])
        if is_alone and not (inner and inner[0].get("type") == "institution"):
            self._writer.former_name(element, place, is_place=True)

    def _hand(self, hand: Element) -> None:
        writer, scribe = self._writer, self._vocabulary[tkt.scribe]
        names = _names_in(hand)
        self._named_roles(hand, scribe if len(names) == 1 else None)
        for token in tokens(hand.get("scribeRef") or hand.get("scribe")):
            person = self._edition.target(token)
            if person is None or name_of(person) not in DECLARATIONS or names:
                continue
            if agent := self._edition.file.edition_of(person).nodes.get(person):
                name = next(iter(children(person, *_NAMES, "name")), person)
                writer.add((self._made, tk.creator, agent))
                writer.contribution(self._made, agent, Credit(phrase(self._edition, name)), scribe)

    def _owners(self, event: Element) -> None:
        """With no `@role`, a name is an owner's only if it stands alone and the words say so."""
        words, role = wording(self._edition, event), None
        if len(_names_in(event)) == 1 and not _DENIAL.search(words):
            if _GIVING.search(words):
                role = self._vocabulary[tkt.donor]
            elif _OWNING.search(words) or (name_of(event) == "provenance" and _is_bare(event)):
                role = self._vocabulary[tkt.formerOwner]
        self._named_roles(event, role)

    def _named_roles(self, holder: Element, usual: Entry | None = None) -> None:
        """Those with no role, and no `usual` one, are only associated with the book."""
        writer, edition = self._writer, self._edition
        is_doubtful = bool(usual and _DOUBT.search(wording(edition, holder)))
        date = by_attributes(edition, holder) if name_of(holder) != "origin" else None
        for element in _names_in(holder):
            for credit in writer.names.credits(edition, element):
                # A note may say who wrote another book, but not who wrote this one.
                roles = [x for x in credit.roles if x.level is not Level.WORK]
                if not (roles := roles or ([usual] if usual else [])):
                    writer.add((self._copy, tk.associatedWith, writer.agent(credit, element)))
                    continue
                doubtful = credit.doubtful or is_doubtful or holder.get("cert") == "low"
                stated = credit._replace(
                    roles=tuple(map(_of_copy, roles)), date=date, doubtful=doubtful
                )
                writer.credit(self._chain, stated, element, self._part)

    def _measure(self, unit: Element) -> None:
        """By the first dimensions that are not those of the writing."""
        found = find_all(unit, "physDesc/objectDesc/supportDesc//dimensions")
        outer = [each for each in found if not _OF_WRITING.search(each.get("type", ""))]
        for side in sides(self._edition, outer[0]) if outer else ():
            if side.name in _SIDES and (size := side.millimetres):
                value = typed(f"{size.normalize():f}", xsd.decimal)
                self._writer.add((self._copy, _SIDES[side.name], value))

    def _classify(self, unit: Element, hands: list[Element]) -> None:
        """Libraries describe printed books with `msDesc` too, so it alone shows no manuscript."""
        writer, find = self._writer, self._vocabulary.find
        types = find_all(unit, "physDesc/typeDesc")
        printing = [
            find(Kind.TERM, _printing_term(word))
            for each in types
            if not _DENIAL.search(words := wording(self._edition, each))
            for word in _PRINTING.findall(words)
        ]
        is_inscribed = self._edition.elements("objectType")
        is_written = (
            not types
            and not is_inscribed
            and (find_all(unit, "physDesc/handDesc/handNote") or hands)
        )
        made = [*printing, self._vocabulary[tkt.manuscript] if is_written else None]
        forms = [each.get("form", "") for each in find_all(unit, "physDesc/objectDesc")]
        forms += [phrase(self._edition, x) for x in find_all(unit, "physDesc/bindingDesc//p")]
        for bearer, terms in (
            (self._made, made),
            (self._copy, [find(Kind.TERM, x) for x in forms]),
        ):
            writer.add(*((bearer, tk.term, writer.word(each)) for each in terms if each))


def _printing_term(word: str) -> str:
    first = word[:4].lower()
    return {"wood": "woodblock print", "move": "movable type", "mova": "movable type"}.get(
        first, word
    )


def _of_copy(role: Entry) -> Entry:
    """Whoever annotates or decorates a copy changes that copy alone."""
    return role._replace(level=Level.ITEM) if role.level is Level.EXPRESSION else role


def _is_bare(event: Element) -> bool:
    inner = [event, *children(event, "p")]
    return not any(
        re.search(r"\w", data or "") for x in inner for data in (x.text, *(y.tail for y in x))
    )


def _names_in(holder: Element) -> list[Element]:
    found = _outside_notes(holder, *_NAMES, "name")
    return [x for x in found if name_of(x) != "name" or x.get("type") in ("person", "org")]


def _outside_notes(holder: Element, *names: str) -> Iterator[Element]:
    """The outermost of these elements, but for those in a note, citation or quotation."""
    for each in holder.iterdescendants(*(f"{{*}}{name}" for name in names)):
        for outer in list(lineage(each))[1:]:
            if outer is holder:
                yield each
                break
            if name_of(outer) in ("note", "quote", "q", *CITATIONS, *names):
                break
