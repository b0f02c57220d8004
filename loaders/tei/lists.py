"""The people, bodies and places that a file lists, and the relations between them."""

import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from loaders import names
from loaders.catalogue.description import Credit
from loaders.contract import Statements
from loaders.tei.dates import by_attributes, dated
from loaders.tei.edition import Edition
from loaders.tei.forms import Form, main_form
from loaders.tei.markup import children, enclosing, find_all, id_of, name_of, tokens
from loaders.tei.responsibility import BESIDE_NAME, DECLARATIONS, NAMES, authorities, is_name
from loaders.tei.sources import CITATIONS
from loaders.tei.wording import address, addresses, element_names, phrase, wording
from loaders.tei.writer import HeaderWriter
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import dcterms, foaf, skos, tk, xsd
from ontology.nodes import Node, typed

ENTRIES = (*DECLARATIONS, "place")
#: An id that is no name.
CODE = re.compile(r"[\x00-\x7f]+|.*\d.*")

_PLACE_NAMES = ("placeName", "geogName", "settlement", "region", "country", "district", "name")
_LIFE = {"birth": tk.birth, "death": tk.death, "floruit": tk.floruit}
_PLACES_OF_LIFE = {"birth": tk.birthPlace, "death": tk.deathPlace}
_NOT_DATE = ("note", "bibl", *_PLACE_NAMES)
_TRAITS = element_names(
    """note desc p ab occupation affiliation education faith nationality residence socecStatus
    langKnowledge age event state trait terrain climate population location persona"""
)
_LIFE_IN_NAME = re.compile(r"(.+?)(?:, ?| ?[(（])(\d{3,4}\??[-–]\d{3,4}\??)[)）]?")
_COORDINATES = re.compile(r"([+-]?\d{1,2}(?:\.\d+)?)[\s,]+([+-]?\d{1,3}(?:\.\d+)?)", re.ASCII)


def state_entries(edition: Edition) -> Iterator[Statements]:
    writer, elements = HeaderWriter(edition), edition.elements(*ENTRIES)
    forms = {each: _forms(edition, each) for each in elements}
    things = {each: _named(edition, each, forms[each]) for each in elements}
    # Entries that the file keeps apart are different things, though they have one name.
    uses = Counter(thing.node for thing in things.values() if thing)
    for element, thing in things.items():
        if thing is None:
            writer.mark(*children(element, *NAMES))
            continue
        node = thing.node
        is_known = names.find_authority(_ids(edition, element, forms[element]))
        if not is_known and (uses[node] > 1 or (not forms[element] and _has_code(element))):
            node = _local(edition, element)
        edition.nodes[element] = node
        writer.add(*((node, predicate, value) for _, predicate, value in thing.triples))
        if forms[element] or not _has_code(element):
            writer.former_name(element, node, is_place=name_of(element) == "place")
        yield writer.take(element)
    for element in filter(edition.nodes.__contains__, elements):
        _describe(writer, element, forms[element])
        yield writer.take(element)


def state_relationships(edition: Edition) -> Iterator[Statements]:
    """Those between people and places. `claims` reads those between texts."""
    writer = HeaderWriter(edition)
    for element in edition.elements("relation"):
        ends = {
            predicate: _participants(writer, element, name)
            for predicate, name in (
                (tk.active, "active"),
                (tk.passive, "passive"),
                (tk.mutual, "mutual"),
            )
        }
        # Within an entry, a relation may leave that entry understood.
        entry = enclosing(element, ENTRIES)
        if entry is not None and entry in edition.nodes and not ends[tk.mutual]:
            for side, name in ((tk.active, "active"), (tk.passive, "passive")):
                ends[side] += [] if element.get(name) else [edition.nodes[entry]]
        given = (element.get(name, "").strip() for name in ("name", "key", "type", "ref"))
        if (ends[tk.active] and ends[tk.passive]) or len(ends[tk.mutual]) > 1:
            node = child(edition.file.node(element), "relationship")
            writer.thing(node, tk.Relationship, next(filter(None, given), "relation"))
            writer.add(*((node, side, each) for side, found in ends.items() for each in found))
            writer.date(node, by_attributes(edition, element), tk.during)
            writer.note(node, dcterms.description, *children(element, "desc"))
            writer.mark(element)
            yield writer.take(element)
        else:
            writer.take(element)


def _participants(writer: HeaderWriter, relation: Element, attribute: str) -> list[Node]:
    edition = writer.edition
    found: list[Node] = []
    pointers = tokens(relation.get(attribute))
    for token in pointers:
        if (target := edition.target(token)) is not None:
            if name_of(target) in ENTRIES:
                found += filter(None, [edition.file.edition_of(target).nodes.get(target)])
        elif (known := names.find_authority(token.lstrip("#"))) and known.id.startswith("A"):
            # DILA gives the other person's id, and the name in @n.
            name = relation.get("n", "") if len(pointers) == 1 else ""
            found.append(writer.agent(Credit(name, authority=known.id)))
    return found


def _forms(edition: Edition, entry: Element) -> list[Form]:
    elements = children(entry, *(_PLACE_NAMES if name_of(entry) == "place" else NAMES))
    if name_of(entry) == "place":
        # A country or region beside a place's own name is where the place lies.
        kind = min(map(name_of, elements), key=_PLACE_NAMES.index, default="")
        elements = [each for each in elements if name_of(each) in (kind, "name")]
    beside = [name for name in BESIDE_NAME if name not in _PLACE_NAMES]
    found = (Form(phrase(edition, x, beside) or phrase(edition, x), x) for x in elements)
    return [each for each in found if is_name(each.text)]


def _main(forms: list[Form]) -> Form:
    """A list puts first the form that it prefers, in whatever script."""
    usual = main_form(forms)
    is_marked = any(each.language or each.kind for each in forms)
    return usual if is_marked else forms[0]


def _ids(edition: Edition, entry: Element, forms: list[Form]) -> str:
    """DILA's own lists have its ids as `xml:id`."""
    holders = (entry, *(each.element for each in forms))
    return " ".join((id_of(entry) or "", *(authorities(edition, each) for each in holders)))


def _has_code(entry: Element) -> bool:
    return bool(CODE.fullmatch(id_of(entry) or "0"))


def _named(edition: Edition, entry: Element, forms: list[Form]) -> names.Named | None:
    name = _without_life(_main(forms).text)[0] if forms else id_of(entry) or ""
    mint = names.place if name_of(entry) == "place" else names.agent
    return mint(edition.minter, name, _ids(edition, entry, forms)) if is_name(name) else None


def _without_life(name: str) -> tuple[str, str]:
    parts = _LIFE_IN_NAME.fullmatch(name)
    return (parts[1], parts[2]) if parts else (name, "")


def _local(edition: Edition, entry: Element) -> Node:
    kind = "place" if name_of(entry) == "place" else "agent"
    if (id_ := id_of(entry)) and edition.file.ids[id_] is entry:
        return edition.minter.local(kind, edition.file.document.name, id_)
    return child(edition.file.node(entry), kind)


def _describe(writer: HeaderWriter, entry: Element, forms: list[Form]) -> None:
    edition = writer.edition
    node = edition.nodes[entry]
    main = _main(forms) if forms else Form("", entry)
    others = [each for each in forms if each.text != main.text]
    readings = tuple(each.text for each in others if each.is_reading_of(main))
    aliases = tuple(each.text for each in others if each.text not in readings)
    ids, life = _ids(edition, entry, forms), _without_life(main.text)[1]
    life = "" if children(entry, *_LIFE) else life
    writer.describe(node, Credit("", readings=readings, aliases=aliases, authority=ids, life=life))
    writer.mark(*(each.element for each in forms))
    writer.text(node, tk.sex, entry.get("sex", ""), entry.get("gender", ""))
    for each in entry.iterchildren("*"):
        _state_field(writer, node, each)
    if name_of(entry) == "place":
        _locate(writer, entry)


def _state_field(writer: HeaderWriter, node: Node, field: Element) -> None:
    edition, name = writer.edition, name_of(field)
    if name in _LIFE:
        inner = children(field, "date")
        words = phrase(edition, field, _NOT_DATE).strip(" ,;")
        date = by_attributes(edition, field, words)
        date = date or (dated(edition, inner[0]) if inner else dated(edition, field, words))
        writer.date(node, date if date and is_name(date.wording) else None, _LIFE[name])
        for each in children(field, *_PLACE_NAMES)[:1] if name in _PLACES_OF_LIFE else ():
            writer.add(*((node, _PLACES_OF_LIFE[name], x) for x in writer.places(each)))
        if children(field, "note", "bibl"):
            writer.text(node, dcterms.description, f"{name}: {phrase(edition, field, ())}")
        writer.mark(field)
    elif name == "idno":
        value, kind = phrase(edition, field), field.get("type", "")
        if link := address(value):
            writer.add(*([] if names.authority_links(value) else [(node, skos.exactMatch, link)]))
        elif value and not names.authority_links(f"{kind.lower()}:{value}"):
            writer.text(node, dcterms.identifier, f"{kind}:{value}" if kind else value)
        writer.mark(field)
    elif name in ("sex", "gender"):
        writer.text(node, tk.sex, phrase(edition, field) or field.get("value", ""))
        writer.mark(field)
    elif name == "note" and field.get("type") == "dynasty":
        writer.text(node, tk.dynasty, *(field.text or "").split())
        writer.mark(field)
    elif name in CITATIONS:
        writer.note(node, tk.bibliography, field)
    elif name in ("ptr", "ref"):
        writer.add(*((node, foaf.page, each) for each in addresses(field, "target")))
        writer.mark(field)
    elif name in _TRAITS or (name in _PLACE_NAMES and field not in edition.file.stated):
        kind = field.get("type") or ("" if name in ("note", "desc", "p", "ab") else name)
        words = wording(edition, field, ("geo",))
        writer.text(node, dcterms.description, f"{kind}: {words}" if kind and words else words)
        writer.mark(field)


def _locate(writer: HeaderWriter, place: Element) -> None:
    edition = writer.edition
    node = edition.nodes[place]
    if (outer := enclosing(place, ("place",))) is not None and outer in edition.nodes:
        writer.add((node, tk.locatedIn, edition.nodes[outer]))
    for geo in (*find_all(place, "location/geo"), *children(place, "geo"))[:1]:
        words = phrase(edition, geo)
        point = _COORDINATES.fullmatch(words)
        if point and abs(Decimal(point[1])) <= 90 and abs(Decimal(point[2])) <= 180:
            writer.add(
                (node, tk.latitude, typed(point[1], xsd.decimal)),
                (node, tk.longitude, typed(point[2], xsd.decimal)),
            )
        elif words:
            edition.warn(geo, "a <geo> is not a latitude and then a longitude", words)
        writer.mark(geo)
