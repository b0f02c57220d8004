"""What a page says, and where, as far as its links tell."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from kg.cache.memory import remembered
from kg.deep_links.crops import bounding_box
from kg.deep_links.queries import placed_region
from kg.judgements.filter import JudgementFilter
from kg.storage.revision import Snapshot
from kg.texts.ranges import read_version
from loaders.iiif.shapes import Shape
from loaders.references import is_counted
from ontology.minting import TextRange
from ontology.namespaces import tk
from ontology.nodes import Node, value_of

_ON_CANVAS = """
SELECT ?canvas ?link ?region ?range ?kind ?reads {
  ?region tk:onCanvas ?canvas .
  LATERAL {
    ?link tk:region ?region ; tk:range ?range ; tk:linkKind ?kind .
    OPTIONAL { ?link tk:transcription ?reads }
  }
}"""
# Smaller links take the place of a page's or a line's once they hold this share of its letters.
_COVERED = 0.8


class Piece(NamedTuple):
    """Words in one box: the link's transcription, or else the edition's."""

    at: TextRange
    words: str
    shape: Shape
    link: Node


def pieces_on(snapshot: Snapshot, canvas: Node, selection: JudgementFilter) -> list[Piece]:
    """In the order of the text, with no character twice."""
    return _pieces(snapshot, (canvas, selection))


@remembered(4096)
def _pieces(snapshot: Snapshot, key: tuple[Node, JudgementFilter]) -> list[Piece]:
    canvas, is_selected = key[0], key[1].test(snapshot)
    found: dict[tuple[TextRange, Node], Piece] = {}
    for row in snapshot.store.select(_ON_CANVAS, canvas=canvas):
        at, region = TextRange.from_node(row["range"]), placed_region(snapshot, row["region"])
        if at and region and is_selected(row["link"]):
            words = "" if row["kind"] == tk.deletion else _words(snapshot, at)
            piece = Piece(
                at, value_of(row["reads"]) if "reads" in row else words, region.shape, row["link"]
            )
            if other := found.get((at, piece.link)):
                piece = piece._replace(shape=bounding_box((piece.shape, other.shape)))
            found[at, piece.link] = piece
    ordered = sorted(
        found.values(), key=lambda x: (*x.at[:3], x.at.end > x.at.start, -x.at.end, x.link)
    )
    return [each for each in _finest(snapshot, ordered) if each.words.strip()]


def _finest(snapshot: Snapshot, pieces: list[Piece]) -> Iterator[Piece]:
    place = 0
    while place < len(pieces):
        outer, first = pieces[place], place + 1
        place = first
        while place < len(pieces) and _is_within(pieces[place].at, outer.at):
            place += 1
        inner = list(_finest(snapshot, [x for x in pieces[first:place] if x.at != outer.at]))
        held = sum(_letters(snapshot, each.at) for each in inner)
        yield from inner if inner and held >= _COVERED * _letters(snapshot, outer.at) else [outer]


def _is_within(inner: TextRange, outer: TextRange) -> bool:
    return inner.text == outer.text and inner.start < outer.end >= inner.end


def _words(snapshot: Snapshot, at: TextRange) -> str:
    return (read_version(snapshot, at.text, at.version) or "")[at.start : at.end]


def _letters(snapshot: Snapshot, at: TextRange) -> int:
    return sum(map(is_counted, _words(snapshot, at)))


def in_lines(pieces: Iterable[Piece]) -> list[Piece]:
    """With the boxes of characters that stand one below another joined."""
    lines: list[Piece] = []
    last = None
    for piece in pieces:
        if last and _is_below(piece.shape, last):
            line = lines.pop()
            shape = bounding_box((line.shape, piece.shape))
            lines.append(line._replace(words=line.words + piece.words, shape=shape))
        else:
            lines.append(piece)
        # A row of several words is a line already, though the next lies below it.
        is_row = len(piece.words) > 1 and piece.shape.width > 2 * piece.shape.height
        last = None if is_row else piece.shape
    return lines


def _is_below(lower: Shape, upper: Shape) -> bool:
    shared = min(lower.right, upper.right) - max(lower.x, upper.x)
    is_in_column = shared > min(lower.width, upper.width) / 3
    return is_in_column and lower.y > upper.y and not (lower.percent or upper.percent)
