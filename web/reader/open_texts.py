"""The texts that lie open in one view, each at the places that answer to the chosen one."""

from dataclasses import dataclass
from functools import cached_property

from kg.judgements.filter import JudgementFilter
from kg.reader.facsimiles import Copy, copies_at
from kg.reader.marks import Mark, marks_at
from kg.reader.parallels import (
    Correspondence,
    RelatedTexts,
    Test,
    correspondences_at,
    counterparts,
    related_texts,
)
from kg.reader.variants import Entry, Witness, entries_at, unlisted, witnesses_of
from kg.reader.windows import Book, meets
from kg.storage.revision import Snapshot
from ontology.minting import TextRange
from ontology.nodes import Node


@dataclass
class OpenText:
    """One text, open at a window."""

    snapshot: Snapshot
    book: Book
    is_selected: Test
    #: What is marked. An empty range only says where to open.
    places: list[TextRange]

    @cached_property
    def window(self) -> TextRange:
        return self.book.window(self.places[0] if self.places else self.book.range(0, 0))

    @cached_property
    def marks(self) -> list[Mark]:
        return marks_at(self.snapshot, self.window)

    @cached_property
    def entries(self) -> list[Entry]:
        return entries_at(self.snapshot, self.book, self.window, self.marks, self.is_selected)

    @cached_property
    def ties(self) -> list[Correspondence]:
        return correspondences_at(self.snapshot, self.window, self.is_selected)

    @cached_property
    def copies(self) -> list[Copy]:
        return copies_at(self.snapshot, self.window, self.is_selected)

    @cached_property
    def companions(self) -> RelatedTexts:
        return related_texts(self.snapshot, self.book, self.window, self.is_selected)

    @cached_property
    def witnesses(self) -> dict[str, Witness]:
        """Those that the edition lists, then those that only links to images name."""
        listed = witnesses_of(self.snapshot, self.book.text)
        return listed | {x: unlisted(x) for x in sorted(self.cited - listed.keys())}

    @cached_property
    def cited(self) -> set[str]:
        """The sigla that this window's entries name."""
        return {x for entry in self.entries for each in entry.readings for x in each.sigla}

    @property
    def marked(self) -> list[TextRange]:
        """The places, as far as they lie in the window."""
        start, end = self.window[2:]
        cut = (x._replace(start=max(x.start, start), end=min(x.end, end)) for x in self.places)
        return [each for each in cut if each.start < each.end]

    def touches(self, start: int, end: int) -> bool:
        """Whether a range bears on the places. An empty place has only what stands at its point."""
        at_a_point = start == end and any(x[2:] == (start, end) for x in self.places)
        return at_a_point or any(meets(start, end, each) for each in self.marked)


class OpenTexts:
    """Follows a place into other texts: directly, or through a third that is open too."""

    def __init__(self, snapshot: Snapshot, at: TextRange, selection: JudgementFilter) -> None:
        self.snapshot = snapshot
        self.at = at
        self._is_selected = selection.test(snapshot)
        self.focus = OpenText(snapshot, Book.of(snapshot, at.text), self._is_selected, [at])
        self.openings = {at.text: self.focus}
        self._found = self._counterparts(self.focus)
        #: Passages of the same text that are aligned with the place, such as a poem's reading.
        same = self._found.get(at.text, []) if at.start < at.end else []
        self.echoes = [each for each in same if not meets(each.start, each.end, at)]

    def open(self, texts: list[Node]) -> None:
        found = self._found
        waiting = [each for each in dict.fromkeys(texts) if each not in self.openings]
        while text := next((each for each in waiting if each in found), None):
            waiting.remove(text)
            opening = self._open(text, found[text])
            found = self._found = self._counterparts(opening) | found
        for text in waiting:
            self._open(text, self._nearest(text))

    def _open(self, text: Node, places: list[TextRange]) -> OpenText:
        if self.at.start == self.at.end:
            places = [each._replace(end=each.start) for each in places[:1]]
        book = Book.of(self.snapshot, text)
        opening = self.openings[text] = OpenText(self.snapshot, book, self._is_selected, places)
        return opening

    def _counterparts(self, opening: OpenText) -> dict[Node, list[TextRange]]:
        first, last = opening.places[0], opening.places[-1]
        at = first._replace(end=max(last.end, min(first.start + 1, opening.book.length)))
        return counterparts(self.snapshot, opening.book, at, self._is_selected)

    def _nearest(self, text: Node) -> list[TextRange]:
        """With nothing to mark, a text still opens as near to the place as it can."""
        book, window, at = self.focus.book, self.focus.window, self.at
        for around, index in ((window._replace(start=at.start), 0), (window, -1)):
            if found := counterparts(self.snapshot, book, around, self._is_selected).get(text):
                return [found[index]._replace(end=found[index].start)]
        return []
