"""Rebuilds a witness from the base text and the readings that it has."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from loaders.errors import place
from loaders.tei.apparatus import Apparatus, Break, Entry, Reading, Wording
from loaders.tei.edition import TeiFile
from loaders.tei.flow import Flow, Gap, takes_space
from loaders.tei.markup import name_of
from loaders.tei.witnesses import Witness
from loaders.xml import Element, line_of

#: Stands where a witness is known to be lost.
LACUNA = "[…]"


@dataclass(frozen=True)
class Conflict:
    """An entry that a witness's text or a conversion could not follow, and what was done."""

    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        return f"{place(self.file, self.line)}: {self.message}"


def conflict_at(file: TeiFile, element: Element, message: str) -> Conflict:
    path = file.origin(element) or file.document.path
    return Conflict(path.relative_to(file.document.folder).as_posix(), line_of(element), message)


class _Change(NamedTuple):
    entry: Entry
    #: None where the witness is lost.
    wording: Wording | None


def rebuild(apparatus: Apparatus, witness: Witness) -> tuple[str, list[Conflict]]:
    """Where no reading names the witness or its family, it has the base text."""
    collation = _Collation(apparatus, witness)
    collation.write(apparatus.base)
    return collation.flow.finish(), collation.conflicts


class _Collation:
    def __init__(self, apparatus: Apparatus, witness: Witness) -> None:
        self.flow = Flow()
        self.conflicts: list[Conflict] = []
        self._file = apparatus.edition.file
        self._siglum = witness.siglum
        self._lineage = list(witness.lineage())
        first = min(self._own_breaks(apparatus.base), key=lambda each: each[:2], default=None)
        self._extant = not first or name_of(first[2]) != "witStart"

    def _own_breaks(self, wording: Wording) -> Iterator[tuple[int, int, Element]]:
        yield from (each[:3] for each in wording.breaks if self._concerns(each))
        for entry in wording.entries:
            for reading in entry.readings:
                inner = self._own_breaks(reading.wording)
                yield from ((entry.start, entry.order, each[2]) for each in inner)

    def _concerns(self, break_: Break) -> bool:
        return any(each in self._lineage for each in break_.witnesses)

    def write(self, wording: Wording) -> None:
        breaks = sorted(filter(self._concerns, wording.breaks), key=lambda x: x[:2], reverse=True)
        position, last = 0, None
        for entry, replacement in filter(None, map(self._change, wording.entries)):
            if last and entry.start < position:
                other = line_of(last.element)
                self._report(
                    entry.element,
                    f"the reading of {self._siglum} overlaps the one that it has in the entry "
                    f"at line {other}, which is followed instead",
                )
                continue
            self._copy(wording.text, position, entry.start, breaks)
            self._replace(entry, replacement)
            position, last = entry.end, entry
        self._copy(wording.text, position, len(wording.text), breaks)

    def _change(self, entry: Entry) -> _Change | None:
        if entry.head_note is not None:
            return None
        for witness in self._lineage:
            if readings := [each for each in entry.readings if witness in each.witnesses]:
                reading = self._choose(entry, readings)
                if reading.is_base:
                    return None
                if entry.is_placed:
                    return _Change(entry, reading.wording)
                message = f"the reading of {self._siglum} has no place in the text, and is left out"
                self._report(entry.element, message)
                return None
            if witness in entry.lacunae and entry.is_placed:
                return _Change(entry, None)
        return None

    def _choose(self, entry: Entry, readings: list[Reading]) -> Reading:
        """Of several, what the first hand first wrote; failing that, the lemma."""
        earliest = min(map(_stage, readings))
        first = [each for each in readings if _stage(each) == earliest]
        chosen = next((each for each in first if each.is_base), first[0])
        if len({each.wording.text for each in first}) > 1:
            listed = " and ".join(repr(each.wording.text) for each in first)
            self._report(
                entry.element,
                f"{self._siglum} is given both {listed}; {chosen.wording.text!r} is followed",
            )
        return chosen

    def _replace(self, entry: Entry, wording: Wording | None) -> None:
        flow = self.flow
        if wording and not wording.text and not wording.entries:
            self.write(wording)
        else:
            own = wording.gaps if wording else (Gap.NONE, Gap.NONE)
            flow.gap(max(entry.gaps[0], own[0]))
            if wording:
                self.write(wording)
            elif self._extant:
                flow.put(LACUNA)
            flow.gap(max(entry.gaps[1], own[1]))
        flow.pad()

    def _copy(self, text: str, start: int, end: int, breaks: list[Break]) -> None:
        while breaks and breaks[-1].offset <= end:
            break_ = breaks.pop()
            middle = max(start, break_.offset)
            self._put(text, start, middle)
            self._pass(break_.element)
            start = middle
        self._put(text, start, end)

    def _pass(self, break_: Element) -> None:
        name = name_of(break_)
        if name == "lacunaEnd" and self._extant:
            self._report(break_, f"a lacuna of {self._siglum} ends, but its start is not marked")
        if not self._extant and name in ("witStart", "lacunaEnd") and self.flow.length:
            self.flow.gap(Gap.SOFT)
            self.flow.put(LACUNA)
            self.flow.gap(Gap.SOFT)
        self._extant = name in ("witStart", "lacunaEnd")

    def _put(self, text: str, start: int, end: int) -> None:
        """Copy characters, leaving a space at either end to be settled against its neighbour."""
        if not self._extant or start >= end:
            return
        if text[start] in " \n":
            self.flow.gap(_gap_at(text, start))
        if words := text[start:end].strip(" \n"):
            self.flow.put(words)
            if text[end - 1] in " \n":
                self.flow.gap(_gap_at(text, end - 1))

    def _report(self, element: Element, message: str) -> None:
        self.conflicts.append(conflict_at(self._file, element, message))


def _stage(reading: Reading) -> tuple[int, bool]:
    sequence = reading.element.get("varSeq", "")
    later_hand = bool(reading.attributes.get("hand"))
    return int(sequence) if sequence.isdecimal() and len(sequence) < 10 else 1, later_hand


def _gap_at(text: str, index: int) -> Gap:
    if text[index] == "\n":
        return Gap.LINE
    is_inner = 0 < index < len(text) - 1
    return Gap.SOFT if is_inner and takes_space(text[index - 1], text[index + 1]) else Gap.SPACE
