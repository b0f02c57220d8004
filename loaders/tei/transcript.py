"""Reads the running text out of elements, and notes where each element lies in it."""

import re
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from loaders.tei.alterations import Finder, cancelled, chosen_in, excluded, options_of
from loaders.tei.flow import CLOSING, XML_SPACE, Flow, Gap, Mark, between
from loaders.tei.glyphs import Glyphs
from loaders.tei.markup import (
    ASIDES,
    BLOCKS,
    DIVISIONS,
    GLOSSES,
    STAND_OFF,
    attribute,
    find_all,
    is_at_foot,
    is_head_note,
    is_in_line,
    is_marginal,
    lineage,
    name_of,
)
from loaders.xml import XML_SPACE_ATTRIBUTE, Element

#: Stands for a character that is there but cannot be read.
UNREADABLE = "□"

_MOST_UNREADABLE = 100
# Characters that `copyOf` may repeat, beyond as many as the text has of its own.
_FREE_COPIES = 100_000
_INDENTATION = re.compile(r"\A[ \t]*\n\s*", re.ASCII)
_NO_TEXT = re.compile("(?i)apparatus|critApp")
# Only these can stand beside the text.
_MAYBE_ASIDE = ASIDES | DIVISIONS | STAND_OFF | {*GLOSSES, "app", "am", "label", "span"}


class _Spacing(Enum):
    """What `xml:space` makes of white space."""

    DEFAULT = auto()
    #: Spaces count, but the file's own lines do not. EpiDoc preserves whole indented divisions.
    SPACED = auto()
    LITERAL = auto()


@dataclass
class Transcript:
    """The text of some elements. Whatever stands beside the text is a point in it."""

    text: str = ""
    #: The marks at the start and end of each element that was reached, in the file's order.
    marks: dict[Element, tuple[Mark, Mark]] = field(default_factory=dict)
    #: The elements that were reached but not entered.
    asides: set[Element] = field(default_factory=set)
    #: Character data in the file: where it ends in the text, its element, and whether it is a tail.
    runs: list[tuple[int, Element, bool]] = field(default_factory=list)

    def extent(self, element: Element) -> tuple[int, int]:
        return between(*self.marks[element])

    def offset_before(self, end: int, count: int) -> int:
        """Where the `count` characters before `end` begin, white space aside."""
        while count and end:
            end -= 1
            count -= self.text[end] not in XML_SPACE
        return end


class Transcriber:
    """Reads the elements of one file. `find` gives the element that a pointer names."""

    def __init__(self, root: Element, glyphs: Glyphs, find: Finder) -> None:
        self.glyphs = glyphs
        self.find = find
        methods = {each.get("method") for each in find_all(root, "teiHeader//variantEncoding")}
        self.is_location_referenced = "location-referenced" in methods
        taken_back = cancelled(root, find)
        self.restored = {each for each in taken_back if name_of(each) == "del"}
        #: Words that would be text, but for what another element says of them.
        self.rejected = (taken_back - self.restored) | excluded(root, find)
        self.declares_space = bool(root.xpath("boolean(//@xml:space)"))
        #: The elements whose `copyOf` went past the limit.
        self.uncopied: set[Element] = set()
        self._root = root
        self._run_together: dict[Element | None, bool] = {}

    def text(self, parts: Iterable[Element], without: Container[Element] = ()) -> Transcript:
        walk = _Walk(self, without)
        for part in parts:
            declaring = (each for each in lineage(part) if each.get(XML_SPACE_ATTRIBUTE))
            walk.spacing = next(map(_spacing_of, declaring), _Spacing.DEFAULT)
            walk.element(part)
        return walk.finish()

    def inside(self, element: Element, *, copies: bool = True) -> Transcript:
        """What an element holds, even if that is no part of the text."""
        walk = _Walk(self, copies=copies)
        opening = walk.flow.mark()
        walk.content(element)
        walk.result.marks[element] = opening, walk.flow.mark()
        return walk.finish()

    def omits_spaces(self, parent: Element | None) -> bool:
        """Whether the `w` elements here follow one another, with their spaces understood."""
        if parent not in self._run_together:
            words = () if parent is None else parent.iterchildren("{*}w")
            self._run_together[parent] = self._mostly_omits_spaces and not any(
                map(_is_spaced, words)
            )
        return self._run_together[parent]

    @cached_property
    def _mostly_omits_spaces(self) -> bool:
        words = [each for each in self._root.iter("{*}w") if each.getnext() is not None]
        return 10 * sum(map(_is_spaced, words)) <= len(words)


def _is_spaced(word: Element) -> bool:
    """Whether the file writes white space between a word and the element after it."""
    following = word.getnext()
    if following is None:
        return False
    edges = (
        (word.text or "")[-1:] * (not len(word)),
        (word.tail or "")[:1],
        (following.text or "")[:1],
    )
    return any(each and each in XML_SPACE for each in edges)


def _spacing_of(element: Element) -> _Spacing:
    if element.get(XML_SPACE_ATTRIBUTE) != "preserve":
        return _Spacing.DEFAULT
    has_lines = any(name_of(x) in BLOCKS or name_of(x) == "lb" for x in element.iterdescendants())
    return _Spacing.SPACED if has_lines or name_of(element) in DIVISIONS else _Spacing.LITERAL


def readings_of(app: Element) -> list[Element]:
    """The `lem` and `rdg` elements of an entry, those in its groups too."""
    readings = []
    for each in app:
        if (name := name_of(each)) in ("lem", "rdg"):
            readings.append(each)
        elif name == "rdgGrp":
            readings += readings_of(each)
    return readings


def lemma_of(app: Element) -> Element | None:
    return next((each for each in readings_of(app) if name_of(each) == "lem"), None)


def stands_alone(app: Element) -> bool:
    """Whether an entry is in no paragraph or line, as in a collation that has no base text."""
    parent = app.getparent()
    return parent is not None and name_of(parent) in DIVISIONS


class _Walk:
    def __init__(
        self, file: Transcriber, without: Container[Element] = (), *, copies: bool = True
    ) -> None:
        self.flow = Flow()
        self.result = Transcript()
        self.spacing = _Spacing.DEFAULT
        self._file = file
        self._without = without
        self._copies = copies
        self._copied = 0
        self._word_end = -1

    def finish(self) -> Transcript:
        self.result.text = self.flow.finish()
        return self.result

    def element(self, element: Element) -> None:
        name, flow, marks = name_of(element), self.flow, self.result.marks
        if not name or element in self._without:
            return
        if element in self._file.rejected or (
            name in _MAYBE_ASIDE and self._is_aside(element, name)
        ):
            self._set_aside(element)
            return
        spacing = self.spacing
        if self._file.declares_space and element.get(XML_SPACE_ATTRIBUTE):
            self.spacing = _spacing_of(element)
        if block := name in BLOCKS or (name == "zone" and not _is_in_a_line(element)):
            flow.gap(Gap.LINE)
        opening = flow.mark()
        marks[element] = opening, opening
        is_filled = len(element) or element.text
        if not is_filled and element.get("copyOf"):
            self._copy(element)
        elif name in _HANDLERS:
            _HANDLERS[name](self, element)
        elif is_filled:
            self.content(element)
        if is_filled or flow.length > opening.before:
            marks[element] = opening, flow.mark()
            if flow.length > opening.before:
                flow.pad()
        if block:
            flow.gap(Gap.LINE)
        self.spacing = spacing

    def content(self, element: Element) -> None:
        if text := element.text:
            self._write(text, element, is_tail=False)
        for each in element if len(element) else ():
            self.element(each)
            if tail := each.tail:
                self._write(tail, each, is_tail=True)

    def _write(self, data: str, element: Element, *, is_tail: bool) -> None:
        flow = self.flow
        length = flow.length
        if self.spacing is _Spacing.DEFAULT:
            flow.write(data)
        elif self.spacing is _Spacing.SPACED:
            flow.write_spaced(data)
        elif words := _without_margins(data, element, is_tail=is_tail):
            flow.put(words)
        if flow.length > length:
            self.result.runs.append((flow.length, element, is_tail))

    def _stand_in(self, element: Element, characters: str) -> None:
        """Add characters that the element stands for, and does not hold."""
        if characters:
            self.flow.put(characters)
            self.result.runs.append((self.flow.length, element, False))

    def _copy(self, element: Element) -> None:
        original = self._file.find(element.get("copyOf", ""))
        has_room = 2 * self._copied <= self.flow.length + _FREE_COPIES
        if not has_room:
            self._file.uncopied.add(element)
        elif original is not None and self._copies:
            words = self._file.inside(original, copies=False).text
            self._copied += len(words) + len(original)
            self._stand_in(element, words)

    def _mark_point(self, element: Element) -> None:
        mark = self.flow.mark()
        self.result.marks[element] = mark, mark

    def _set_aside(self, element: Element) -> None:
        self._mark_point(element)
        self.result.asides.add(element)
        if name_of(element) == "del":
            # The words are struck out, but the page still breaks among them.
            for each in _breaks_in(element):
                if each.get("break") == "no":
                    self._mark_point(each)  # The word that goes on is not in the text.
                else:
                    self.element(each)

    def _is_aside(self, element: Element, name: str) -> bool:
        if name == "note":
            return not is_in_line(element)
        if name in ASIDES:
            return element not in self._file.restored
        if name == "app":
            return self._is_stand_off(element)
        if name == "label":
            parent = element.getparent()
            return is_marginal(element) or (parent is not None and name_of(parent) == "surface")
        if name == "span":  # Its words are about those that it points to.
            return bool(element.get("from") or element.get("target"))
        if name == "am":  # The sign of an abbreviation, which its expansion replaces.
            return any(name_of(each) == "expan" for each in element.iterancestors())
        if name in DIVISIONS:
            return _holds_no_text(element)
        return name in STAND_OFF or (name in GLOSSES and is_at_foot(element))

    def _is_stand_off(self, app: Element) -> bool:
        """Whether an entry only points at its lemma. Told by use: headers are often wrong."""
        if app.get("from") or app.get("to") or is_head_note(app):
            return True
        if not app.get("loc"):
            return False
        lemma, parent = lemma_of(app), app.getparent()
        if parent is None or stands_alone(app):
            return True
        if lemma is None or not self._file.is_location_referenced:
            return lemma is None
        words = "".join(map(str, lemma.itertext())).strip()
        return words in "".join(filter(None, [parent.text, *(each.tail for each in parent)]))

    def _app(self, app: Element) -> None:
        alone, base = stands_alone(app), lemma_of(app)
        # With no lemma, one of several readings must fill the place. A single one is an addition.
        if base is None and not alone and len(readings := readings_of(app)) > 1:
            base = readings[0]
        if base is not None:
            if alone:
                self.flow.gap(Gap.LINE)
            self.element(base)
            if alone:
                self.flow.gap(Gap.LINE)

    def _choice(self, choice: Element) -> None:
        options, chosen = options_of(choice), chosen_in(choice)
        # An editor's form often lacks the breaks of the one on the page.
        if chosen is not None and not _breaks_in(chosen):
            for each in next(filter(None, map(_breaks_in, options)), []):
                self._mark_point(each)
        for each in options:
            if each is chosen:
                self.element(each)
            else:
                self._set_aside(each)

    def _without_layout(self, element: Element) -> None:
        """For an element that holds only elements, so that white space in it means nothing."""
        if any((data or "").strip() for data in (element.text, *(each.tail for each in element))):
            self.content(element)
        else:
            for each in element:
                self.element(each)

    def _glyph(self, element: Element) -> None:
        self._stand_in(element, self._file.glyphs.characters(element))

    def _unclear(self, element: Element) -> None:
        if len(element) or (element.text or "").strip():
            return self.content(element)
        size = element.get("quantity") or element.get("extent", "")
        is_counted = element.get("unit", "char").startswith("char") and size.isdecimal()
        count = min(int(size[:9]), _MOST_UNREADABLE) if is_counted else 1
        return self._stand_in(element, UNREADABLE * count)

    def _character(self, element: Element) -> None:
        if element.text == " " and not len(element):
            self.flow.gap(Gap.SPACE)
        else:
            self.content(element)

    def _break(self, element: Element) -> None:
        # Before `break`, EpiDoc said it in `type`.
        if (breaks := element.get("break")) == "no" or element.get("type") in ("worddiv", "inWord"):
            self.flow.join()
        elif element.get("unit") == "paragraph" and not element.get("n"):
            self.flow.gap(Gap.LINE)
        elif breaks == "yes" or (
            not element.get("ed") and not element.get("edRef") and name_of(element) == "lb"
        ):
            self.flow.gap(Gap.SOFT)

    def _space(self, element: Element) -> None:
        if element.get("quantity") != "0":
            self.flow.gap(Gap.SPACE)

    def _word(self, word: Element) -> None:
        """Tokenised text may have no white space between its words."""
        join = word.get("join")
        follows = self._word_end == self.flow.length and join not in ("left", "both")
        if follows and (join == "no" or self._file.omits_spaces(word.getparent())):
            self.flow.gap(Gap.SOFT)
        self.content(word)
        goes_on = join in ("right", "both") or word.get("part") in ("I", "M")
        self._word_end = -1 if goes_on else self.flow.length

    def _punctuation(self, sign: Element) -> None:
        """A stop ends the word before it. A hyphen or an apostrophe joins two."""
        follows_word = self._word_end == self.flow.length
        self.content(sign)
        if follows_word and sign.text in CLOSING and sign.get("join") not in ("right", "both"):
            self._word_end = self.flow.length


_HANDLERS: dict[str, Callable[[_Walk, Element], None]] = {
    "app": _Walk._app,
    "choice": _Walk._choice,
    "subst": _Walk._without_layout,
    "ruby": _Walk._without_layout,
    "tt": _Walk._without_layout,
    "g": _Walk._glyph,
    "unclear": _Walk._unclear,
    "c": _Walk._character,
    "gb": _Walk._break,
    "lb": _Walk._break,
    "pb": _Walk._break,
    "cb": _Walk._break,
    "milestone": _Walk._break,
    "space": _Walk._space,
    "caesura": _Walk._space,
    "w": _Walk._word,
    "pc": _Walk._punctuation,
}


def _is_in_a_line(zone: Element) -> bool:
    return next(zone.iterancestors("{*}line"), None) is not None


def _without_margins(data: str, element: Element, *, is_tail: bool) -> str:
    """Preserved data, less the line ends that only set it off from the tags of its block."""
    holder = element.getparent() if is_tail else element
    if holder is None or name_of(holder) not in BLOCKS:
        return data
    if not is_tail:
        data = _INDENTATION.sub("", data)
    is_last = element.getnext() is None if is_tail else not len(element)
    words = data.rstrip(XML_SPACE)
    return words if is_last and "\n" in data[len(words) :] else data


def _breaks_in(element: Element) -> list[Element]:
    return list(element.iter("{*}lb", "{*}pb"))


def _holds_no_text(division: Element) -> bool:
    """Whether a division is there for notes or variants, so that its heading is no text either."""
    if _NO_TEXT.fullmatch(division.get("type", "")):
        return True
    in_back = any(name_of(each) == "back" for each in (division, *division.iterancestors()))
    return in_back and not _has_words(division)


def _has_words(element: Element) -> bool:
    name = name_of(element)
    if not name or name in STAND_OFF or name in ("head", "note"):
        return False
    # A `from` that begins with a digit is a date's or a folio's, and points at nothing.
    if (start := attribute(element, "from")) and not start.lstrip("-")[:1].isdigit():
        return False
    if name == "app" and element.get("loc"):
        return False
    own = (element.text, *(each.tail for each in element))
    return any(data and data.strip() for data in own) or any(map(_has_words, element))
