"""An apparatus as ranges and readings, whichever methods its entries are encoded by."""

import re
from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

from loaders.tei.edition import Edition
from loaders.tei.flow import Gap, Mark, between
from loaders.tei.locator import Extent, Locator, squeezed
from loaders.tei.markup import BLOCKS, children, enclosing, is_head_note, lineage, name_of
from loaders.tei.transcript import Transcript, lemma_of, readings_of, stands_alone
from loaders.tei.witnesses import Witness, Witnesses
from loaders.xml import Element

Attributes = dict[str, str]

BREAKS = ("witStart", "witEnd", "lacunaStart", "lacunaEnd")

# What editors write in place of the words that a witness lacks.
_OMITTED = re.compile(r"(om\.?|omi[st]\w+|deest|desunt|ナシ|なし|無し)$")


class Break(NamedTuple):
    """Where fragmentary witnesses begin, end, break off or resume."""

    offset: int
    order: int
    element: Element
    witnesses: tuple[Witness, ...]


@dataclass
class Wording:
    """The base text or a reading, with the entries and breaks that lie in it."""

    text: str
    entries: list["Entry"] = field(default_factory=list)
    breaks: list[Break] = field(default_factory=list)
    #: The white space at its two ends in the file.
    gaps: tuple[Gap, Gap] = (Gap.NONE, Gap.NONE)


@dataclass(eq=False)
class Reading:
    element: Element
    witnesses: tuple[Witness, ...]
    wording: Wording
    #: Whether it stands for the base text, so that its witnesses need no change.
    is_base: bool
    #: Its own, and those that it inherits.
    attributes: Attributes


@dataclass(eq=False)
class Entry:
    """One `app`. Its offsets are in the wording that lists it."""

    element: Element
    start: int
    end: int
    #: False where it is only a point near what it belongs to, so that no witness can follow it.
    is_placed: bool = True
    #: For an addition: the white space around its place, and its turn among others there.
    gaps: tuple[Gap, Gap] = (Gap.NONE, Gap.NONE)
    order: int = 0
    #: The element that stands in the text at its start, if any does.
    anchor: Element | None = None
    readings: list[Reading] = field(default_factory=list)
    lacunae: tuple[Witness, ...] = ()
    #: For variants of words in the upper margin: the `note` around the entry, or the entry itself.
    head_note: Element | None = None

    @property
    def rank(self) -> tuple[int, bool, int]:
        """Sorts entries along the text: additions first, and outer entries before inner ones."""
        empty = self.start == self.end
        return self.start, not empty, self.order if empty else -self.end


def attributes_of(reading: Element) -> Attributes:
    """Those of a reading, and any others of the groups around it."""
    own, group = cast(Attributes, dict(reading.items())), reading.getparent()
    return own if group is None or name_of(group) == "app" else attributes_of(group) | own


class Apparatus:
    def __init__(self, edition: Edition) -> None:
        self.edition = edition
        self.witnesses = Witnesses(edition)
        self.locator = Locator(edition)
        self._seen: set[Element] = set()
        self._previous: dict[Extent, int] = {}
        self.base = self._wording(edition.transcript)
        for app in edition.elements("app"):
            if app not in self._seen:
                self._add_stand_off(app)
        self.base.entries.sort(key=lambda entry: entry.rank)

    def _wording(self, transcript: Transcript) -> Wording:
        wording = Wording(transcript.text)
        for element, marks in transcript.marks.items():
            name = name_of(element)
            if name == "app" and element not in transcript.asides:
                entry = _between(element, element, *marks)
                self._read(entry, transcript)
                wording.entries.append(entry)
            elif name in BREAKS:
                owners = (each for each in lineage(element) if each.get("wit"))
                owner = next(owners, element)
                witnesses = self.witnesses.of(owner, owner.get("wit"))
                wording.breaks.append(Break(marks[0].offset, marks[0].order, element, witnesses))
        wording.entries.sort(key=lambda entry: entry.rank)
        return wording

    def _read(self, entry: Entry, around: Transcript | None) -> None:
        """Give an entry its readings. `around` holds its base reading, if that is in the text."""
        app = entry.element
        self._seen.add(app)
        readings = readings_of(app)
        lemma = next((each for each in readings if name_of(each) == "lem"), None)
        for element in readings:
            attributes = attributes_of(element)
            sigla = attributes["wit"] if "wit" in attributes else self._sigla_after(element)
            witnesses = self.witnesses.of(element, sigla)
            if around and element in around.marks:
                wording, is_base = Wording(around.text[entry.start : entry.end]), True
            else:
                wording, is_base = self._wording_of(element, attributes), element is lemma
            entry.readings.append(Reading(element, witnesses, wording, is_base, attributes))
        entry.lacunae = tuple(
            witness
            for detail in children(app, "witDetail")
            if detail.get("type", "").startswith("lac")
            for witness in self.witnesses.of(detail, detail.get("wit"))
        )

    def _sigla_after(self, reading: Element) -> str | None:
        following = reading.getnext()
        if following is None or name_of(following) != "wit":
            return None
        return self.edition.words(following)

    def _wording_of(self, reading: Element, attributes: Attributes) -> Wording:
        says_omitted = attributes.get("type", "").startswith("om")
        # Most readings are a few characters and nothing else.
        if not says_omitted and not len(reading) and (words := reading.text or "").isalpha():
            return Wording(words)
        transcriber = self.edition.file.transcriber
        transcript = transcriber.inside(reading)
        original = self.edition.target(reading.get("copyOf") or reading.get("sameAs") or "#")
        if original is not None and not transcript.text:
            return Wording(transcriber.inside(original).text)
        if says_omitted and _OMITTED.match(transcript.text):
            return Wording("")
        opening, closing = transcript.marks[reading]
        return replace(self._wording(transcript), gaps=(opening.gap_after, closing.gap_before))

    def _add_stand_off(self, app: Element) -> None:
        entry = self._in_head(app) or self._by_pointers(app) or self._by_lemma(app)
        self._read(entry, None)
        self.base.entries.append(entry)
        lemma = next((each.wording for each in entry.readings if each.is_base), None)
        if not lemma:
            return
        there = self.base.text[entry.start : entry.end]
        if entry.is_placed and lemma.text != there and squeezed(lemma.text) != squeezed(there):
            if not there:
                # Such as a variant of a gloss, which hangs on a point in the text.
                entry.is_placed = False
            elif app.get("from") and lemma.text:
                self.edition.warn(
                    app, "a lemma differs from the text it points to", lemma.text[:20]
                )
        if not lemma.entries and not lemma.breaks:
            return
        self.base.entries += self._lifted(lemma, entry, exact=lemma.text == there)
        self.base.breaks += [
            each._replace(offset=min(entry.start + each.offset, entry.end)) for each in lemma.breaks
        ]
        lemma.entries, lemma.breaks = [], []

    def _lifted(self, lemma: Wording, outer: Entry, *, exact: bool) -> Iterator[Entry]:
        """The entries within a lemma that repeats the text, at their places in the text itself."""
        for entry in lemma.entries:
            start, end = outer.start + entry.start, outer.start + entry.end
            placed = outer.is_placed
            if not exact:
                words = lemma.text[entry.start : entry.end]
                found = self.locator.matches(words, (outer.start, outer.end))
                placed = placed and len(found) == 1
                start, end = found[0] if placed else (outer.start, outer.start)
            lifted = replace(entry, start=start, end=end, is_placed=placed, anchor=None)
            yield replace(lifted, head_note=outer.head_note)

    def _in_head(self, app: Element) -> Entry | None:
        note = app if is_head_note(app) else enclosing(app, ("note", "label"))
        if note is None or not is_head_note(note):
            return None
        if note is not app and any(map(app.get, ("from", "to", "loc"))):
            return None
        beside = self._by_pointers(app)
        scope = self.locator.scope(app.get("loc", "")) if app.get("loc") else None
        place = (beside.start, beside.end) if beside else scope or self.edition.extent(app)
        return Entry(app, *(place or (0, 0)), is_placed=False, head_note=note)

    def _by_pointers(self, app: Element) -> Entry | None:
        edition = self.edition
        marks = ChainMap(edition.transcript.marks, edition.ranges)
        pointers = [each for each in (app.get("from"), app.get("to")) if each]
        ends = [each for each in map(edition.target, pointers) if each is not None]
        if not pointers:
            return None
        if len(ends) < len(pointers):
            for token in (each for each in pointers if edition.target(each) is None):
                edition.dangles(app, token)
        elif not all(each in marks for each in ends):
            edition.warn(app, "an entry points outside the base text", " ".join(pointers))
        else:
            # An entry with one empty end point stands at the other itself.
            if len(ends) == 1 and marks[ends[0]][0] is marks[ends[0]][1] and app in marks:
                ends.insert(1 if app.get("from") else 0, app)
            if marks[ends[-1]][1].place < marks[ends[0]][0].place:
                edition.warn(app, "an entry's @to comes before its @from", " ".join(pointers))
                ends.reverse()
            entry = _between(app, ends[0], marks[ends[0]][0], marks[ends[-1]][1])
            return replace(entry, anchor=None) if ends[0] in edition.ranges else entry
        near = next(filter(None, map(edition.extent, (*ends, app))), (0, 0))
        return Entry(app, near[0], near[0], is_placed=False)

    def _by_lemma(self, app: Element) -> Entry:
        edition, reference, lemma = self.edition, app.get("loc", ""), lemma_of(app)
        words = "" if lemma is None else edition.words(lemma)
        point = edition.target(reference or "#")
        marks = edition.transcript.marks
        if not words and point is not None and name_of(point) == "anchor" and point in marks:
            return _between(app, point, *marks[point])
        scope = self.locator.scope(reference) if reference else None
        if reference and not scope:
            edition.warn(app, "an entry's @loc names no one place in the text", reference)
        scope = scope or self._surroundings(app)
        found = self.locator.matches(words, scope) if scope else []
        if scope and len(found) > 1:
            edition.warn(app, "a lemma occurs more than once where its entry points", words[:20])
            # Entries come in the order of the text, so the next one along is the likeliest.
            found = [each for each in found if each[0] > self._previous.get(scope, -1)] or found
        if scope and found:
            self._previous[scope] = found[0][0]
            return Entry(app, *found[0])
        if reference and scope:
            edition.warn(app, "a lemma is not found where its entry points", words[:20])
        near = scope or edition.extent(app) or (0, 0)
        return Entry(app, near[0], near[0], is_placed=False)

    def _surroundings(self, app: Element) -> Extent | None:
        """For an entry with no usable reference: its note's target, or the block that it is in."""
        edition, parent = self.edition, app.getparent()
        assert parent is not None
        if name_of(parent) == "note":
            target = edition.target(parent.get("target") or "#")
            if target is not None and edition.is_in_text(target):
                return edition.extent(target)
        elif name_of(parent) == "listApp":
            return 0, len(self.base.text)
        elif not app.get("loc"):
            return None
        blocks = (each for each in app.iterancestors() if name_of(each) in BLOCKS)
        block = next(filter(edition.is_in_text, blocks), None)
        return None if block is None else edition.extent(block)


def _between(app: Element, anchor: Element, opening: Mark, closing: Mark) -> Entry:
    start, end = between(opening, closing)
    if start < end:
        return Entry(app, start, end, anchor=anchor)
    gaps = (Gap.LINE, Gap.LINE) if stands_alone(anchor) else (opening.gap_before, opening.gap_after)
    return Entry(app, start, end, gaps=gaps, order=opening.order, anchor=anchor)
