"""Reads the running text out of elements, and notes where each element lies in it."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from loaders.tei.flow import CLOSING, Flow, Gap, Mark, between
from loaders.tei.glyphs import Glyphs
from loaders.tei.markup import (
    ASIDES,
    BLOCKS,
    DIVISIONS,
    EDITED,
    GLOSSES,
    STAND_OFF,
    attribute,
    children,
    is_at_foot,
    is_in_line,
    name_of,
)
from loaders.xml import Element

_NO_TEXT = re.compile("(?i)apparatus|critApp")
# Only these can stand beside the text.
_MAYBE_ASIDE = ASIDES | DIVISIONS | STAND_OFF | {*GLOSSES, "app", "am"}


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


class Transcriber:
    def __init__(self, glyphs: Glyphs, *, located_apparatus: bool = False) -> None:
        """`located_apparatus` says that the header declares the location-referenced method."""
        self._glyphs = glyphs
        self._located = located_apparatus

    def text(self, parts: Iterable[Element]) -> Transcript:
        walk = _Walk(self._glyphs, self._located)
        for part in parts:
            walk.element(part)
        return walk.finish()

    def inside(self, element: Element) -> Transcript:
        """What an element holds, even if that is no part of the text."""
        walk = _Walk(self._glyphs, self._located)
        opening = walk.flow.mark()
        walk.content(element)
        walk.result.marks[element] = opening, walk.flow.mark()
        return walk.finish()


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


def chosen_in(choice: Element) -> Element | None:
    """The option that gives the text."""
    return next(iter(children(choice, *EDITED) or choice.iterchildren("*")), None)


def stands_alone(app: Element) -> bool:
    """Whether an entry is in no paragraph or line, as in a collation that has no base text."""
    parent = app.getparent()
    return parent is not None and name_of(parent) in DIVISIONS


class _Walk:
    def __init__(self, glyphs: Glyphs, located: bool) -> None:
        self.flow = Flow()
        self.result = Transcript()
        self._glyphs = glyphs
        self._located = located
        self._word_end = -1

    def finish(self) -> Transcript:
        self.result.text = self.flow.finish()
        return self.result

    def element(self, element: Element) -> None:
        name, flow, marks = name_of(element), self.flow, self.result.marks
        if not name:
            return
        if name in _MAYBE_ASIDE and self._is_aside(element, name):
            self._set_aside(element)
            return
        if block := name in BLOCKS:
            flow.gap(Gap.LINE)
        opening = flow.mark()
        marks[element] = opening, opening
        is_filled = len(element) or element.text
        if name in _HANDLERS:
            _HANDLERS[name](self, element)
        elif is_filled:
            self.content(element)
        if is_filled or flow.length > opening.before:
            marks[element] = opening, flow.mark()
            if flow.length > opening.before:
                flow.pad()
        if block:
            flow.gap(Gap.LINE)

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
        flow.write(data)
        if flow.length > length:
            self.result.runs.append((flow.length, element, is_tail))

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
        if name in ASIDES:
            return name != "note" or not is_in_line(element)
        if name == "app":
            return self._is_stand_off(element)
        if name == "am":  # The sign of an abbreviation, which its expansion replaces.
            return any(name_of(each) == "expan" for each in element.iterancestors())
        if name in DIVISIONS:
            return _holds_no_text(element)
        return name in STAND_OFF or (name in GLOSSES and is_at_foot(element))

    def _is_stand_off(self, app: Element) -> bool:
        """Whether an entry only points at its lemma. Told by use: headers are often wrong."""
        if app.get("from") or app.get("to"):
            return True
        if not app.get("loc"):
            return False
        lemma, parent = lemma_of(app), app.getparent()
        if parent is None or stands_alone(app):
            return True
        if lemma is None or not self._located:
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
        options, chosen = list(choice.iterchildren("*")), chosen_in(choice)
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
        if characters := self._glyphs.characters(element):
            self.flow.put(characters)
            self.result.runs.append((self.flow.length, element, False))

    def _break(self, element: Element) -> None:
        if (breaks := element.get("break")) == "no":
            self.flow.join()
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
        if self._word_end == self.flow.length and join not in ("left", "both"):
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
    "lb": _Walk._break,
    "pb": _Walk._break,
    "cb": _Walk._break,
    "milestone": _Walk._break,
    "space": _Walk._space,
    "caesura": _Walk._space,
    "w": _Walk._word,
    "pc": _Walk._punctuation,
}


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
