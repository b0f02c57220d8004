"""An edition and a copy as two strings of folded letters, and where each letter came from."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from kg.alignment.boxes import Box
from kg.storage.revision import Snapshot
from kg.texts.folding import SKIPPED, SPACE, installed_folding, with_marks
from kg.texts.ranges import read_version
from loaders.iiif.shapes import Shape
from ontology.minting import TextRange

#: What transcribers and programs write for a character that they cannot read.
UNREADABLE = frozenset("〓□■▢\ufffd")

# One character that Unicode lacks: as an entity, or as a description of its parts.
_UNENCODED = re.compile(r"&[\w+-]+;|[\u2ff0-\u2fff]\S+")
# Two letters in a box that is no longer than this, for its breadth, lie side by side.
_SQUAT = 0.9


class Letter(NamedTuple):
    """One of a copy's."""

    box: int
    written: str
    #: Its number among the letters of its box, and how many these are.
    place: int
    total: int


class Copy:
    def __init__(self, boxes: Sequence[Box]) -> None:
        self.boxes = boxes
        self.letters: list[Letter] = []
        folded, seen = [], set()
        for number, box in enumerate(boxes):
            # A box that is listed twice is no letter that was written twice.
            own = [] if box[:3] in seen else _split(box.text)
            seen.add(box[:3])
            self.letters += (Letter(number, x[1], n, len(own)) for n, x in enumerate(own))
            folded += [each[0] for each in own]
        self.folded = "".join(folded)

    def shape(self, letters: Sequence[Letter]) -> Shape:
        """Where some letters of one box stand, taking its letters to be equally long."""
        first, last = letters[0], letters[-1]
        return self._part(first, first.place, last.place + 1 - first.place)

    def gap_after(self, letter: Letter) -> Shape:
        """A strip across the end of a letter, to mark what the copy lacks."""
        return self._part(letter, letter.place + 0.85, 0.3)

    def _part(self, letter: Letter, start: float, length: float) -> Shape:
        shape = self.boxes[letter.box].shape
        if (start, length) == (0, letter.total):
            return shape
        start, length, box = start / letter.total, length / letter.total, shape.box
        if letter.total > 1 and box.height < _SQUAT * box.width:
            return box._replace(x=box.x + start * box.width, width=length * box.width)
        return box._replace(y=box.y + start * box.height, height=length * box.height)


class Edition:
    """One range, or several in a row, such as the fascicles of a work."""

    def __init__(self, snapshot: Snapshot, ranges: Sequence[TextRange]) -> None:
        self._ranges = ranges
        self._texts = {x.text: read_version(snapshot, x.text, x.version) or "" for x in ranges}
        self._firsts: list[int] = []
        self._offsets: list[int] = []
        folded = []
        for at in ranges:
            aligned = installed_folding().aligned(self._texts[at.text][at.start : at.end])
            self._firsts.append(len(self._offsets))
            self._offsets += (
                n for n, x in enumerate(aligned, at.start) if x not in (SKIPPED, SPACE)
            )
            folded.append(aligned.replace(SKIPPED, "").replace(SPACE, ""))
        self.folded = "".join(folded)

    def range(self, first: int, stop: int) -> TextRange | None:
        """Of these letters, or the point after the one before. None if it would leave a text."""
        last = stop - 1
        at, other = (
            self._ranges[bisect_right(self._firsts, x) - 1] for x in (min(first, last), last)
        )
        end = with_marks(self._texts[at.text], self._offsets[last] + 1)
        start = self._offsets[first] if first < stop else end
        return at._replace(start=start, end=end) if at == other else None

    def words(self, at: TextRange) -> str:
        return self._texts[at.text][at.start : at.end]


def _split(text: str) -> list[tuple[str, str]]:
    """Each letter, folded and as written."""
    if _UNENCODED.fullmatch(text):
        return [("\ufffc", text)]
    aligned = installed_folding().aligned(text)
    letters = ((n, x) for n, x in enumerate(aligned) if x not in (SKIPPED, SPACE))
    return [(letter, text[n : with_marks(text, n + 1)]) for n, letter in letters]
