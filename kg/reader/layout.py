"""Sets a window as rows of runs. Ranges may overlap at will, so the text is cut at every edge.

Each run knows its offset in the base text. What is only shown beside the text is never in a run.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise
from typing import NamedTuple

from kg.reader.marks import Mark, glyph_of, said_of
from kg.reader.variants import Change, Entry
from kg.reader.windows import Book
from kg.storage.properties import text_in
from kg.storage.revision import Snapshot
from kg.texts import Part
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, value_of

# A warichū in two rows cannot turn the line, so a longer one is only set small.
_LONGEST_DOUBLED = 26
_LONGEST_PRINTED_LINE = {True: 60, False: 120}
_BLOCKS = {
    **dict.fromkeys(("head", "jhead", "juan"), "heading"),
    **dict.fromkeys(("byline", "trailer", "closer", "signed", "docNumber"), "byline"),
    **dict.fromkeys(("l", "item"), "verse"),
}
_INTERVENTIONS = ("add", "supplied", "unclear", "surplus", "secl", "damage", "delSpan")
_PRIVATE_USE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff〓]")
_NEWLINE = re.compile("\n")
_PARAGRAPH = re.compile(".+")
_VOLUME = re.compile(r"^\w+n\w{4,5}_?p")


class Run(NamedTuple):
    start: int
    end: int
    words: str
    styles: tuple[str, ...]
    #: Whether the words are not the base text's, so that the run is chosen whole or not at all.
    is_substitute: bool = False


class Call(NamedTuple):
    """A sign after some characters: for a note, a reading mark, or an entry's variants."""

    about: Mark | Entry


@dataclass
class Group:
    """A ruby's base, a warichū, or one row of a warichū."""

    kind: str
    pieces: list["Piece"]
    reading: str = ""


Piece = Run | Call | Group


@dataclass
class Row:
    """A printed line, or a paragraph."""

    start: int
    end: int
    node: Node | None = None
    number: str | None = None
    style: str | None = None
    pieces: list[Piece] = field(default_factory=list)
    head_notes: list[Mark | Entry] = field(default_factory=list)


class Style(NamedTuple):
    start: int
    end: int
    name: str


class _Atom(NamedTuple):
    piece: Run | Call
    warichu: Mark | None
    #: On the left, then on the right.
    rubies: tuple[Mark | None, ...]


def has_printed_lines(book: Book, window: TextRange) -> bool:
    """Whether line breaks run all through the text, and do not just end a verse here and there."""
    lengths = [x.end - x.start for x in book.outline.lines(window.start, window.end)]
    short = sum(each for each in lengths if each <= _LONGEST_PRINTED_LINE[book.is_east_asian])
    return short > 0.8 * (window.end - window.start)


def rows_of(snapshot: Snapshot, book: Book, window: TextRange, *, by_line: bool) -> list[Row]:
    text, rows, position = book.outline.base_text, [], window.start
    lines = book.outline.lines(window.start, window.end) if by_line else []
    for line in (*lines, Part(window.end, window.end, book.text, None)):
        start, end = max(line.start, position), min(line.end, window.end)
        rows += [Row(*each.span()) for each in _PARAGRAPH.finditer(text, position, start)]
        if words := text[start:end].strip("\n"):
            start = text.index(words, start)
            number = _VOLUME.sub("", line.number or "")
            rows.append(Row(start, start + len(words), line.node, number))
        position = max(position, end)
    for row in rows:
        around = [x for x in book.outline.passages(row.start, row.end) if x.end >= row.end]
        around = [x for x in around if x.start <= row.start]
        elements = (text_in(said_of(snapshot, x.node), tk.element) for x in around[:-3:-1])
        row.style = next(filter(None, (_BLOCKS.get(each or "") for each in elements)), None)
        opened = [x for x in around if x.start == row.start and x.number]
        if opened and not row.node:
            row.node, row.number = opened[-1].node, opened[-1].number
    return rows


class Compositor:
    """Fills rows. With `changes` it sets a witness's text, without the editor's notes."""

    def __init__(
        self,
        snapshot: Snapshot,
        book: Book,
        marks: Sequence[Mark],
        entries: Sequence[Entry],
        styles: Iterable[Style],
        changes: Sequence[Change] = (),
    ) -> None:
        self._book = book
        self._warichu = [x for x in marks if x.kind == tk.Warichu and not x.note]
        rubies = [x for x in marks if x.kind == tk.Ruby and x.start < x.end and x.note]
        self._sides = [_apart(x for x in rubies if x.is_on_the_left == y) for y in (True, False)]
        set_as_ruby = {each.node for side in self._sides for each in side}
        entries = [each for each in entries if not each.head_note]
        self._styles = [*styles, *_styles(marks, entries), *self._brackets()]
        self._changes = [*changes, *_legible_gaiji(snapshot, book, marks)]
        self._styles += [Style(x.start, x.end, "changed") for x in changes]
        self._heads: list[tuple[int, Mark | Entry]] = [
            *((x.start, x) for x in marks if x.kind == tk.HeadNote),
            # East Asian editions discuss their variants in the upper margin.
            *((x.at.start, x) for x in entries if x.note and book.is_east_asian),
        ]
        called = [x for x in entries if x.variants or x.note]
        self._calls: list[tuple[int, Mark | Entry]] = [
            *((x.at.end, x) for x in called),
            *((x.end, x) for x in _signed(marks, called) if x.node not in set_as_ruby),
        ]

    def fill(self, rows: list[Row]) -> list[Row]:
        if not rows:
            return rows
        starts, ends = [row.start for row in rows], [row.end for row in rows]
        calls: list[list[tuple[int, Call]]] = [[] for _ in rows]
        for offset, about in self._calls:
            index = min(bisect_left(ends, offset), len(rows) - 1)
            if offset <= ends[-1] + 1:
                calls[index].append((min(max(offset, starts[index]), ends[index]), Call(about)))
        for offset, note in sorted(self._heads, key=lambda each: each[0]):
            if offset >= starts[0]:
                rows[bisect_right(starts, offset) - 1].head_notes.append(note)
        for row, own, previous in zip(rows, calls, [-1, *ends], strict=False):
            row.pieces = self._grouped(list(self._atoms(row, own, previous)))
        return rows

    def _atoms(self, row: Row, calls: list[tuple[int, Call]], previous: int) -> Iterator[_Atom]:
        styles = [x for x in self._styles if x.start < row.end and x.end > row.start]
        warichu, *sides = (
            [x for x in marks if x.start < row.end and x.end > row.start]
            for marks in (self._warichu, *self._sides)
        )
        changes = [x for x in self._changes if x.start < row.end and x.end > row.start]
        changes = [x for x in changes if x.start < x.end]
        added = [x for x in self._changes if x.start == x.end and previous < x.start <= row.end]
        spans: list[Style | Mark | Change] = [*styles, *warichu, *chain(*sides), *changes, *added]
        cuts = {edge for each in spans for edge in (each.start, each.end)}
        cuts |= {
            row.start,
            row.end,
            *(offset for offset, _ in calls),
            *chain(*map(_turns, warichu)),
        }
        cuts |= {
            x for each in _NEWLINE.finditer(self._text, row.start, row.end) for x in each.span()
        }
        inside = (x for x in cuts if not any(y.start < x < y.end for y in changes))
        edges = sorted({row.start, row.end, *(x for x in inside if row.start < x < row.end)})
        last = -1
        for start, end in pairwise([*edges, row.end]):
            around = _around(warichu, sides, start - 1, start + 1)
            for words in (x.words for x in added if last < x.start <= start):
                yield _Atom(Run(start, start, words or "", ("changed",), True), *around)
            yield from (_Atom(call, *around) for at, call in calls if last < at <= start)
            if start < end:
                run = self._run(start, end, styles, changes)
                yield _Atom(run, *_around(warichu, sides, start, end))
            last = start

    @property
    def _text(self) -> str:
        return self._book.outline.base_text

    def _run(self, start: int, end: int, styles: list[Style], changes: list[Change]) -> Run:
        names = [x.name for x in styles if x.start < end and x.end > start]
        names += ["overlap"] if names.count("lemma") > 1 else []
        if not (change := next((x for x in changes if x.start <= start < x.end), None)):
            names += ["break"] if self._text[start:end] == "\n" else []
            names += ["spaced"] if "  " in self._text[start:end] else []
            return Run(start, end, self._text[start:end], tuple(dict.fromkeys(names)))
        # A reading that runs over several rows stands in the first.
        words = (change.words or "") if change.start >= start - 1 else ""
        names += ["lost"] if change.words is None else [] if words else ["omitted"]
        return Run(start, end, words, tuple(dict.fromkeys(names)), is_substitute=True)

    def _grouped(self, atoms: list[_Atom]) -> list[Piece]:
        pieces: list[Piece] = []
        for warichu, members in groupby(atoms, lambda atom: atom.warichu):
            inner = list(_with_ruby(members))
            pieces += [self._warichu_of(warichu, inner)] if warichu else inner
        return pieces

    def _warichu_of(self, warichu: Mark, pieces: list[Piece]) -> Group:
        runs = [each for each in pieces if isinstance(each, Run)]
        is_whole = bool(runs) and (runs[0].start, runs[-1].end) == (warichu.start, warichu.end)
        is_plain = not any(isinstance(each, Group) for each in pieces)
        is_short = warichu.end - warichu.start <= _LONGEST_DOUBLED
        if not (self._book.is_east_asian and is_whole and is_plain and is_short):
            return Group("warichu", pieces)
        turns = _turns(warichu)
        rows: list[list[Piece]] = [[] for _ in range(len(turns) + 1)]
        row = 0
        for piece in pieces:
            row = bisect_right(turns, piece.start) if isinstance(piece, Run) else row
            rows[row].append(piece)
        return Group("warichu doubled", [Group("half", each) for each in rows])

    def _brackets(self) -> Iterator[Style]:
        """The 〈 〉 that stand for two rows where those cannot be set."""
        for start, end, *_ in self._warichu:
            if end - start > 2 and self._text[start] + self._text[end - 1] == "〈〉":
                yield from (Style(start, start + 1, "bracket"), Style(end - 1, end, "bracket"))


def _turns(warichu: Mark) -> list[int]:
    """Where its later rows begin: as the file says, or else in the middle."""
    if warichu.end - warichu.start > _LONGEST_DOUBLED:
        return []
    stated = map(value_of, warichu.said.get(tk.rowStart, ()))
    middle = (warichu.start + warichu.end + 1) // 2
    return sorted(int(each) for each in stated if each.isdecimal()) or [middle]


def _apart(rubies: Iterable[Mark]) -> list[Mark]:
    """One side has room for one reading of a character. Another is set after it, as a gloss."""
    kept: list[Mark] = []
    for each in rubies:
        if not kept or each.start >= kept[-1].end:
            kept.append(each)
    return kept


def _around(
    warichu: list[Mark], sides: list[list[Mark]], start: int, end: int
) -> tuple[Mark | None, tuple[Mark | None, ...]]:
    def holding(marks: list[Mark]) -> Mark | None:
        return next((each for each in marks if each.start <= start and end <= each.end), None)

    return holding(warichu), tuple(map(holding, sides))


def _with_ruby(atoms: Iterable[_Atom], side: int = 0) -> Iterator[Piece]:
    for ruby, group in groupby(atoms, lambda atom: atom.rubies[side]):
        members = list(group)
        own: list[Piece] = [each.piece for each in members]
        pieces = own if side else list(_with_ruby(members, side + 1))
        # A base that a line's end has cut has its reading at the first part.
        if ruby and any(isinstance(x, Run) and x.start == ruby.start for x in own):
            yield Group("ruby" if side else "ruby left", pieces, ruby.note)
        else:
            yield from pieces


def _signed(marks: Sequence[Mark], entries: Sequence[Entry]) -> Iterator[Mark]:
    """One sign serves all the notes at a point, and an entry's sign those at its edges."""
    served = {edge for entry in entries for edge in entry.at[2:]}
    for mark in (x for x in marks if x.note or x.element == "gap"):
        if mark.kind == tk.Note and mark.end not in served:
            served.add(mark.end)
            yield mark
        elif mark.kind not in (tk.Note, tk.HeadNote, tk.ApparatusEntry):
            yield mark


def _styles(marks: Sequence[Mark], entries: Sequence[Entry]) -> Iterator[Style]:
    lemmas = {entry.at for entry in entries if entry.variants or entry.note}
    yield from (Style(each.start, each.end, "lemma") for each in lemmas)
    for mark in marks:
        if mark.kind == tk.Gaiji:
            yield Style(mark.start, mark.end, "gaiji")
        elif mark.kind == tk.Intervention and mark.element in _INTERVENTIONS:
            yield Style(mark.start, mark.end, mark.element.lower())


def _legible_gaiji(snapshot: Snapshot, book: Book, marks: Sequence[Mark]) -> Iterator[Change]:
    """No font has a private-use character, so it is shown by what the edition says of it."""
    for mark in (each for each in marks if each.kind == tk.Gaiji):
        if _PRIVATE_USE.search(book.outline.base_text, mark.start, mark.end):
            glyph = glyph_of(snapshot, mark)
            words = glyph.standard_form or glyph.romanisation or glyph.composition or "〓"
            yield Change(mark.start, mark.end, words)
