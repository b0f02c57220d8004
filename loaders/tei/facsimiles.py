"""The links that a TEI file makes between its text and its surfaces and zones."""

from collections.abc import Iterator
from functools import cached_property

from loaders.contract import Statements
from loaders.iiif.links import Characters, Kind, Link, LinkWriter, read_status, shortened
from loaders.iiif.shapes import Size
from loaders.iiif.statements import Region
from loaders.tei.apparatus import attributes_of
from loaders.tei.claims import holders_of
from loaders.tei.edition import Edition
from loaders.tei.markup import children, enclosing, lineage, name_of, tokens
from loaders.tei.surfaces import Place, Surfaces, has_coordinates
from loaders.tei.versions import has_own_words
from loaders.xml import Element
from ontology.minting import TextRange, digest, text_version
from ontology.namespaces import PREFIXES, tk
from ontology.nodes import Node, Triple, literal, value_of

_PLACES = ("surface", "zone", "graphic")
#: Each also ends those after it.
_BREAKS = ("pb", "cb", "lb")
_MILESTONES = (*_BREAKS, "gb", "milestone")


def state_facsimiles(edition: Edition) -> Iterator[Statements]:
    facsimile = _Facsimile(edition)
    for element, pointers in facsimile.pointing().items():
        if triples := facsimile.link(element, pointers):
            yield edition.at(element, triples)


class _Facsimile:
    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._writer = LinkWriter(edition.minter, edition.file.document.name)
        self._surfaces = Surfaces(edition)

    def pointing(self) -> dict[Element, list[Element | str]]:
        """Each element of the text that has a place, with the zones or addresses that give it."""
        edition = self._edition
        found: dict[Element, list[Element | str]] = {}
        for name, elements in edition.by_name.items():
            for element in elements if name not in _PLACES else ():
                has_place = (
                    name == "line"
                    or element.get("facs")
                    or (name in _BREAKS and element.get("corresp"))
                )
                if has_place and edition.extent(_anchor(element)):
                    found[element] = self._pointers(element)
        for place in filter(edition.is_in_text, edition.elements("surface", "zone")):
            if _holds_words(place) and self._surfaces.is_pictured(place):
                found[place] = [place]
        # A zone may point at the text instead.
        for place in (
            x for each in edition.file.editions for x in each.elements("surface", "zone")
        ):
            for token in tokens(place.get("start")) + tokens(place.get("corresp")):
                target = edition.target(token)
                is_text = target is not None and name_of(target) not in _PLACES
                if target is not None and is_text and edition.is_in_text(target):
                    found[target] = list(dict.fromkeys([*found.get(target, ()), place]))
        return found

    def _pointers(self, element: Element) -> list[Element | str]:
        given = tokens(element.get("facs"))
        targets = map(self._edition.target, given + tokens(element.get("corresp")))
        places = [x for x in targets if x is not None and name_of(x) in (*_PLACES, "line")]
        if not given and name_of(element) == "line":
            places = [each for each in places if name_of(each) != "line"] or [element]
        if not given:  # A surface or line may be named only to say that its words are the same.
            places = [x for x in places if not _is_bare(x) or self._surfaces.is_pictured(x)]
        # Beside a zone, an address is only that zone's crop.
        return [*(dict.fromkeys(places) or given)]

    def link(self, element: Element, pointers: list[Element | str]) -> list[Triple]:
        edition, triples = self._edition, list[Triple]()
        by_size: dict[Size | None, list[Region]] = {}
        for surface, shape in filter(None, (self._place(element, each) for each in pointers)):
            canvas = surface.canvas
            by_size.setdefault(canvas.size, []).append(Region(canvas.node, shape.rounded()))
            triples += self._writer.canvas(canvas, surface.manifest)
            if surface.file:
                triples.append((canvas.node, tk.canvasKey, literal(f"file:{surface.file}")))
        if not by_size:
            return []
        characters, stated = self._characters(_anchor(element))
        is_reading = name_of(element) in ("lem", "rdg")
        words = edition.words(element)
        kind = _kind(element, words)
        marks = (x for x in tokens(element.get("ana")) if x == PREFIXES["tk"] + "proposed")
        status = read_status(next(marks, ""))
        own = value_of(edition.node(element)).removeprefix(edition.minter.base)
        for size, regions in by_size.items():
            link = Link(
                regions,
                Characters(characters),
                kind,
                transcription=words if is_reading and kind != Kind.SAME else None,
                siglum=self._siglum(element),
                label=shortened(words) or f"{name_of(element)} {element.get('n', '')}".strip(),
                drawn_at=size,
            )
            node = self._writer.node(digest(own))
            triples += self._writer.link(
                node, link, holders=holders_of(edition, element), status=status
            )
        return stated + triples

    def _characters(self, element: Element) -> tuple[Node, list[Triple]]:
        edition = self._edition
        if name_of(element) not in _MILESTONES or element in edition.nodes:
            return edition.cited(element)
        start, end = self._stretches.get(element) or edition.extent(element) or (0, 0)
        return TextRange(edition.text, self._version, start, end).node, []

    @cached_property
    def _version(self) -> str:
        return text_version(self._edition.transcript.text)

    @cached_property
    def _stretches(self) -> dict[Element, tuple[int, int]]:
        """A column, or another edition's page or line, lasts until the next break of its series."""
        edition, marks = self._edition, self._edition.transcript.marks
        breaks = sorted(
            filter(edition.is_in_text, edition.elements(*_MILESTONES)),
            key=lambda each: marks[each][0].order,
        )
        stretches, ends = {}, dict[tuple[str | None, str], int]()
        for each in reversed(breaks):
            series, name, mark = (
                _edition_of(each),
                each.get("unit") or name_of(each),
                marks[each][0],
            )
            end = ends.get((series, name), len(edition.transcript.text))
            stretches[each] = mark.after, max(mark.after, end)
            ended = _BREAKS[_BREAKS.index(name) :] if name in _BREAKS else (name,)
            ends.update({(series, lesser): mark.before for lesser in ended})
        return stretches

    def _siglum(self, element: Element) -> str | None:
        written = (
            attributes_of(element).get("wit")
            if name_of(element) in ("lem", "rdg")
            else _edition_of(element)
        )
        sigla = []
        for token in tokens(written):
            declared = self._edition.target(token)
            own = children(declared, "abbr") if declared is not None else []
            sigla.append(self._edition.words(own[0]) if own else token.removeprefix("#"))
        return " ".join(sigla) or None

    def _place(self, element: Element, pointer: Element | str) -> Place | None:
        try:
            return self._surfaces.place(pointer)
        except ValueError as error:
            self._edition.warn(element, "a facsimile pointer leads to no region", str(error))
            return None


def _holds_words(place: Element) -> bool:
    if name_of(place) == "zone":
        return has_own_words(place)
    places = place.iter("{*}surface", "{*}zone")
    return any(has_own_words(each) or children(each, "line") for each in places)


def _is_bare(place: Element) -> bool:
    """Whether it lies in a transcription, and says nothing of where on the page."""
    is_embedded = enclosing(place, ("sourceDoc",)) is not None
    return is_embedded and not any(map(has_coordinates, lineage(place)))


def _anchor(element: Element) -> Element:
    """A reading stands where its entry does."""
    if name_of(element) not in ("lem", "rdg"):
        return element
    return next((each for each in lineage(element) if name_of(each) == "app"), element)


def _kind(element: Element, words: str) -> Kind:
    if name_of(element) != "rdg":
        return Kind.SAME if name_of(element) == "lem" else Kind.ALIGNMENT
    return Kind.named(attributes_of(element).get("type", "")) or (
        Kind.VARIANT if words else Kind.DELETION
    )


def _edition_of(element: Element) -> str | None:
    return element.get("edRef") or element.get("ed")
