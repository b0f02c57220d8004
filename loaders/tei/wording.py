"""What an element of a header says, as a reader would copy it out.

Unlike running text, a header is made of fields that often have no space or stop between them.
"""

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from loaders.tei.edition import Edition
from loaders.tei.flow import normalise
from loaders.tei.markup import name_of, tokens
from loaders.xml import Element
from ontology.nodes import Node, iri


def element_names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PARAGRAPHS = element_names("p ab item l lg list head label row listBibl")
#: Their children are fields, which need a comma where the file has no words between them.
_FIELDED = element_names(
    """bibl biblStruct biblFull analytic monogr imprint series titleStmt seriesStmt
     publicationStmt address
    msIdentifier altIdentifier origPlace change location institution respStmt origin locusGrp"""
)
#: Each is a word of its own, even with no space before it.
_WORDS = element_names(
    """forename surname roleName addName nameLink genName persName orgName placeName name idno
    locus measure dimensions material note lb cell date origDate height width depth dim"""
)
_TRANSCRIBED = element_names("g choice subst app ruby")
_PRIVATE = element_names("email")
# XML cannot hold these two characters, so they can mark the end of a paragraph and a true space.
_BREAK, _SPACE = "\x1f", "\x1e"
# Between CJK characters, a line break is the file's layout, but a space on one line is meant.
_TYPED_SPACE = re.compile(r"(?<=\S) +(?=\S)")
_STOPS = ".,;:、。，；："

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")

_SIDES = ("height", "width", "depth")
_BOUNDS = (("min", "atLeast"), ("max", "atMost"))
_SIZE = re.compile(r"(.*?\d)\s*(mm|cm|m|in)\.?", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,9}(\.\d{1,9})?", re.ASCII)
_MILLIMETRES = {
    **dict.fromkeys(("mm", "millimetre"), Decimal(1)),
    **dict.fromkeys(("cm", "centimetre"), Decimal(10)),
    **dict.fromkeys(("m", "metre"), Decimal(1000)),
    **dict.fromkeys(("in", "inch"), Decimal("25.4")),
}


class Side(NamedTuple):
    """One measurement in a `dimensions`."""

    name: str
    size: str
    unit: str

    @property
    def millimetres(self) -> Decimal | None:
        factor = _MILLIMETRES.get(self.unit.lower())
        return Decimal(self.size) * factor if factor and _NUMBER.fullmatch(self.size) else None


def wording(edition: Edition, element: Element, without: Container[str] = ()) -> str:
    """With a line for each paragraph, and none of the elements named in `without`."""
    lines = map(normalise, _content(edition, element, without).split(_BREAK))
    return "\n".join(filter(None, lines)).replace(_SPACE, " ").strip()


def phrase(edition: Edition, element: Element, without: Container[str] = ("note",)) -> str:
    """A name, title or number: on one line, and without the notes on it."""
    return wording(edition, element, without).replace("\n", " ")


def has_own_words(element: Element) -> bool:
    return any(data and data.strip() for data in (element.text, *(each.tail for each in element)))


def sides(edition: Edition, dimensions: Element) -> Iterator[Side]:
    for each in dimensions:
        if (name := name_of(each)) not in (*_SIDES, "dim"):
            continue
        size = phrase(edition, each) or _quantity(each)
        unit = each.get("unit") or dimensions.get("unit", "")
        if written := _SIZE.fullmatch(size):
            size, unit = written[1], written[2]
        if any(map(str.isdigit, size)):
            yield Side(each.get("type", name) if name == "dim" else name, size, unit)


def addresses(element: Element, *attributes: str) -> Iterator[Node]:
    """The web addresses in these attributes."""
    for name in attributes:
        yield from filter(None, map(address, tokens(element.get(name))))


def address(text: str) -> Node | None:
    if text.startswith(("http://", "https://")):
        with suppress(ValueError):
            return iri(text)
    return None


def _content(edition: Edition, element: Element, without: Container[str]) -> str:
    name = name_of(element)
    if name == "dimensions" and (measured := _dimensions(edition, element)):
        return measured
    pieces = [_TYPED_SPACE.sub(_SPACE, element.text or "")]
    #: The words so far, if the last of them were a field's.
    field = ""
    for each in element:
        if words := _child(edition, each, without):
            if name in _FIELDED and field and words.strip():
                while not pieces[-1].strip():
                    pieces.pop()
                pieces[-1] = pieces[-1].rstrip() + (" " if field[-1] in _STOPS else ", ")
            pieces.append(words)
            field = words.strip() or field
        if tail := each.tail:
            # The space that sets a word apart must not part it from its stop.
            if words and name_of(each) in _WORDS and not tail[0].isalnum():
                pieces[-1] = pieces[-1].rstrip(" ")
            pieces.append(_TYPED_SPACE.sub(_SPACE, tail))
            field = "" if tail.strip() else field
    text = "".join(pieces)
    return text if text.strip() else _attributes(element) or text


def _child(edition: Edition, element: Element, without: Container[str]) -> str:
    name = name_of(element)
    if not name or name in without or name in _PRIVATE:
        return ""
    if name in _TRANSCRIBED:
        return edition.file.transcriber.text([element]).text
    if name == "gap":
        return "[…]"
    words = _content(edition, element, without)
    if name in _PARAGRAPHS:
        return f"{_BREAK}{words}{_BREAK}"
    if name == "lb" and element.get("break") == "no":
        return ""
    if name == "hi" and element.get("rend", "").startswith("sup") and words.isdecimal():
        return words.translate(_RAISED)
    if name in _SIDES and words.strip()[-1:].isdecimal():
        words = f"{words.strip()} {element.get('unit', '')}"
    if name == "note" and words.strip() and _BREAK not in words:
        words = f"({words.strip()})"
    if name not in _WORDS:
        return words
    previous, parent = element.getprevious(), element.getparent()
    before = previous.tail if previous is not None else parent.text if parent is not None else ""
    return f"{words} " if before and before[-1] in "([“‘" else f" {words} "


def _attributes(element: Element) -> str:
    """What an empty element says."""
    name = name_of(element)
    if name in ("locus", "biblScope", "citedRange"):
        ends = dict.fromkeys(filter(None, (element.get("from"), element.get("to"))))
        return "–".join(ends) or element.get("n", "")
    if name == "measure" and (quantity := _quantity(element) or element.get("n")):
        return f"{quantity} {element.get('unit') or element.get('type', '')}"
    if name in ("date", "origDate"):
        return element.get("when", "")
    if name in ("ptr", "ref"):
        return " ".join(each for each in tokens(element.get("target")) if address(each))
    return ""


def _quantity(element: Element) -> str:
    least, most = (element.get(a) or element.get(b) for a, b in _BOUNDS)
    if least and most:
        return least if least == most else f"{least}–{most}"
    bound = f"≥{least}" if least else f"≤{most}" if most else ""
    return element.get("quantity") or bound


def _dimensions(edition: Edition, element: Element) -> str:
    """`250 × 180 mm`, where the sides are the usual ones, and else each with its name."""
    found = list(sides(edition, element))
    found.sort(key=lambda each: (*_SIDES, each.name).index(each.name))
    is_usual = tuple(each.name for each in found) in (_SIDES, _SIDES[:2])
    if is_usual and len({each.unit for each in found}) == 1:
        text = f"{' × '.join(each.size for each in found)} {found[0].unit}".strip()
    else:
        text = ", ".join(" ".join(each).strip() for each in found)
    kind = element.get("type")
    return f"{text} ({kind})" if text and kind else text
