"""From matched letters to links: one for each box, and one for each difference."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from kg.alignment.boxes import Box, Page
from kg.alignment.letters import UNREADABLE, Copy, Edition, Letter
from kg.alignment.matches import Pair, match
from kg.alignment.pages import reading_orders
from loaders.iiif.links import Kind
from loaders.iiif.shapes import Shape
from loaders.variants import fold
from ontology.minting import TextRange

# Longer differences are left alone: a rewording, and what only one side has.
_MAX_REWORDED, _MAX_LACKING = 8, 40
_PHRASE = 3


class AlignedSpan(NamedTuple):
    """A link to be, on one page."""

    page: Page
    shapes: tuple[Shape, ...]
    at: TextRange
    kind: Kind
    #: What the page reads, if not what the edition does.
    reads: str | None
    #: The numbers of the boxes that it places.
    boxes: tuple[int, ...] = ()


class _Step(NamedTuple):
    """Letters of the copy, and those of the edition that they stand for."""

    ours: range
    theirs: range
    agrees: bool = False


def in_reading_order(boxes: Sequence[Box], edition: Edition) -> list[Box]:
    """Each page in the order that makes it most like the edition; as given, if that is as good."""
    pages: dict[Page, list[Box]] = {}
    for box in boxes:
        pages.setdefault(box.page, []).append(box)
    known = set(_phrases(edition.folded))

    def likeness(order: list[Box]) -> int:
        return sum(each in known for each in _phrases(Copy(order).folded))

    return [box for each in pages.values() for box in max(reading_orders(each), key=likeness)]


def _phrases(letters: str) -> Iterator[str]:
    return (letters[n : n + _PHRASE] for n in range(len(letters) - _PHRASE + 1))


def collate(boxes: Sequence[Box], edition: Edition) -> list[AlignedSpan]:
    """The boxes must be in reading order. Those that cannot be placed are in no finding."""
    copy = Copy(boxes)
    steps = list(_steps(match(copy.folded, edition.folded)))
    found = [*_longer_boxes(copy, edition, steps)]
    for step in steps:
        letters = copy.letters[step.ours.start : step.ours.stop]
        if at := edition.range(step.theirs.start, step.theirs.stop):
            if not letters:
                found += _lacking(copy, step, at)
            elif step.agrees:
                found += _character(copy, letters[0], at, edition.words(at))
            else:
                found += _difference(copy, letters, at)
    return sorted(found, key=lambda each: (*each.at[:3], -each.at.end))


def _steps(pairs: list[Pair]) -> Iterator[_Step]:
    yield from (_Step(range(i, i + 1), range(j, j + 1), True) for i, j in pairs)
    taken = {j for _, j in pairs}
    for (i, j), (c, d) in pairwise(pairs):
        ours, theirs = range(i + 1, c), range(j + 1, d)
        most = _MAX_REWORDED if ours and theirs else _MAX_LACKING
        if d <= j or max(len(ours), len(theirs)) > most or not taken.isdisjoint(theirs):
            continue
        if len(ours) == len(theirs):
            yield from (_Step(ours[n : n + 1], theirs[n : n + 1]) for n in range(len(ours)))
        else:
            yield _Step(ours, theirs)


def _longer_boxes(copy: Copy, edition: Edition, steps: list[_Step]) -> Iterator[AlignedSpan]:
    """A word or a line is linked whole, if at least half of it is found, and in one place."""
    held: dict[int, list[_Step]] = {}
    for step in steps:
        numbers = {copy.letters[n].box for n in step.ours}
        if len(numbers) == 1 and step.theirs and copy.letters[step.ours[0]].total > 1:
            held.setdefault(numbers.pop(), []).append(step)
    taken = {n for step in steps for n in step.theirs}
    for number, own in held.items():
        box, count = copy.boxes[number], copy.letters[own[0].ours[0]].total
        first, stop = min(x.theirs.start for x in own), max(x.theirs.stop for x in own)
        agreeing = sum(each.agrees for each in own)
        is_found = 2 * agreeing >= count and stop - first <= count + _MAX_LACKING
        # What is left over at either end stands for the letters next to it, if those are free.
        for _ in range(copy.letters[min(x.ours.start for x in own)].place):
            first -= first > 0 and first - 1 not in taken
        for _ in range(count - 1 - copy.letters[max(x.ours[-1] for x in own)].place):
            stop += stop < len(edition.folded) and stop not in taken
        if is_found and (at := edition.range(first, stop)):
            reads = None if agreeing == count == stop - first else box.text
            yield AlignedSpan(box.page, (box.shape,), at, Kind.ALIGNMENT, reads, (number,))


def _character(copy: Copy, letter: Letter, at: TextRange, words: str) -> Iterator[AlignedSpan]:
    if letter.total > 1:
        return
    box, reads = copy.boxes[letter.box], None if letter.written == words else letter.written
    # Case, voicing marks and the kind of kana are passed over in matching, but are no glyphs.
    is_glyph = fold(letter.written[0]) == fold(words[0])
    kind = Kind.SAME if not reads else Kind.VARIANT_GLYPH if is_glyph else Kind.ALIGNMENT
    yield AlignedSpan(box.page, (box.shape,), at, kind, reads, (letter.box,))


def _difference(copy: Copy, letters: list[Letter], at: TextRange) -> Iterator[AlignedSpan]:
    page, reads = copy.boxes[letters[0].box].page, "".join(each.written for each in letters)
    if copy.boxes[letters[-1].box].page != page:
        return
    shapes = tuple(copy.shape(list(own)) for _, own in groupby(letters, key=lambda x: x.box))
    boxes = tuple(each.box for each in letters if each.total == 1)
    if not UNREADABLE.issuperset(reads):
        kind = Kind.VARIANT if at.start < at.end else Kind.ADDITION
        yield AlignedSpan(page, shapes, at, kind, reads, boxes)
    elif boxes and at.start < at.end:
        yield AlignedSpan(page, shapes, at, Kind.ALIGNMENT, None, boxes)


def _lacking(copy: Copy, step: _Step, at: TextRange) -> Iterator[AlignedSpan]:
    before, after = copy.letters[step.ours.start - 1 : step.ours.start + 1]
    # Between two pages, it is as likely that a line was cut off or given no boxes.
    if (page := copy.boxes[before.box].page) == copy.boxes[after.box].page:
        yield AlignedSpan(page, (copy.gap_after(before),), at, Kind.DELETION, None)
