"""What stands on a stretch of text: ruby, notes, gaiji and apparatus entries."""

import re
from bisect import bisect_left
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.reader.windows import by_outline, meets
from kg.storage.properties import Properties, properties, text_in
from kg.storage.revision import Snapshot
from kg.texts.parts import MARKS, read_parts
from ontology.minting import TextRange
from ontology.namespaces import rdfs, tk
from ontology.nodes import Node, value_of

# Marks up to this length are found by their starts. The few longer ones are all looked at.
_SHORT = 500
_ON_THE_LEFT = re.compile("(?i)left|below|左")
_CHARACTERS = re.compile(r"(\d{1,2}) (char|字)")


class Mark(NamedTuple):
    start: int
    end: int
    node: Node
    kind: Node
    said: Properties

    @property
    def note(self) -> str:
        return " ".join(map(value_of, self.said.get(tk.noteText, ())))

    @property
    def element(self) -> str | None:
        return text_in(self.said, tk.element)

    @property
    def type(self) -> str:
        """The edition's own words for it."""
        return " ".join(map(value_of, self.said.get(tk.kind, ())))

    @property
    def is_on_the_left(self) -> bool:
        return bool(_ON_THE_LEFT.search(text_in(self.said, tk.position) or ""))

    @property
    def lost_characters(self) -> int:
        """Of a gap. 0 where they are many, or are not counted."""
        counted = _CHARACTERS.match(self.note)
        return int(counted[1]) if counted else 0


class Glyph(NamedTuple):
    name: str | None
    standard_form: str | None
    composition: str | None
    romanisation: str | None


_Entry = tuple[int, int, Node, Node]


def marks_at(snapshot: Snapshot, at: TextRange) -> list[Mark]:
    short, long = _index(snapshot, at.text)
    near = short[bisect_left(short, (at.start - _SHORT,)) : bisect_left(short, (at.end + 1,))]
    found = sorted(each for each in (*near, *long) if meets(each[0], each[1], at))
    return [Mark(*each, said_of(snapshot, each[2])) for each in found]


@remembered(20_000)
def said_of(snapshot: Snapshot, node: Node) -> Properties:
    return properties(snapshot.default, node)


def glyph_of(snapshot: Snapshot, gaiji: Mark) -> Glyph:
    said = said_of(snapshot, gaiji.said[tk.glyph][0]) if tk.glyph in gaiji.said else {}
    fields = (rdfs.label, tk.standardForm, tk.composition, tk.romanisation)
    return Glyph(*(text_in(said, each) for each in fields))


@by_outline
def _index(snapshot: Snapshot, text: Node) -> tuple[list[_Entry], list[_Entry]]:
    kinds: dict[Node, _Entry] = {}
    # A ruby is a note too. The narrower classes come first.
    for kind, parts in read_parts(snapshot, text, MARKS).items():
        for part in parts:
            kinds.setdefault(part.node, (part.start, part.end, part.node, kind))
    entries = sorted(kinds.values())
    return (
        [each for each in entries if each[1] - each[0] <= _SHORT],
        [each for each in entries if each[1] - each[0] > _SHORT],
    )
