"""A recognised page, whatever format it was read from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeVar

from loaders.errors import InputError
from loaders.iiif.shapes import Shape, Size
from loaders.tei.flow import normalise

# Types of regions in PAGE, SegmOnto, hOCR and NDL's programs.
_MARGIN = re.compile(
    r"(?i)margin|header|footer|page.?(?:n[uo])|numbering|running|catch.?word|signature|quire"
    r"|stamp|footnote|柱|ノンブル|頭注|版心"
)
_DOUBLE_LINE = re.compile("(?i)commentary|line_note|warichu|割[注註書]|[双雙]行|夾[注註]")
_HAN_OR_KANA = re.compile("[\u3041-\u30ff\u3400-\u9fff]")


class Word(NamedTuple):
    """A word or a character."""

    text: str
    shape: Shape


class Line(NamedTuple):
    text: str
    shape: Shape | None = None
    #: The smallest parts of which each has its box, if there are any.
    words: Sequence[Word] = ()
    #: The file's own word for what it is.
    kind: str = ""
    #: From 0 to 1.
    confidence: float | None = None
    #: Whether its last word goes on in the next line, and has lost its hyphen.
    is_hyphenated: bool = False
    #: In the file.
    number: int | None = None

    @property
    def is_vertical(self) -> bool:
        return self.shape is not None and self.shape.height > self.shape.width

    @property
    def is_warichu(self) -> bool:
        """Whether it is one column of a double-line note."""
        return bool(_DOUBLE_LINE.search(self.kind)) and is_east_asian([self])


class Region(NamedTuple):
    lines: Sequence[Line]
    kind: str = ""

    @property
    def is_margin(self) -> bool:
        return bool(_MARGIN.search(self.kind))

    @property
    def shape(self) -> Shape | None:
        corners = [corner for line in self.lines if line.shape for corner in line.shape.corners]
        return Shape.around(corners) if corners else None


class Page(NamedTuple):
    file: Path
    #: In reading order.
    regions: Sequence[Region]
    #: The name or address of its image.
    image: str = ""
    #: What its boxes are measured on.
    size: Size | None = None
    software: str = ""
    #: Its number, in a file of several pages.
    position: str = ""

    @property
    def lines(self) -> list[Line]:
        return [line for region in self.regions for line in region.lines]


_Part = TypeVar("_Part", Line, Region)


@contextmanager
def box_at(path: Path, line: int | None) -> Iterator[None]:
    """Turns a fault in some coordinates into an `InputError`."""
    try:
        yield
    except ValueError as error:
        raise InputError(path, line, str(error), "Correct this box.") from None


def joined(words: Iterable[str]) -> str:
    """With spaces only in a script that has them."""
    return normalise(" ".join(words))


def share(written: object, whole: float = 1) -> float | None:
    """A confidence from 0 to 1, or None if none is given."""
    try:
        value = float(str(written)) / whole
    except ValueError:
        return None
    return value if 0 <= value <= 1 else None


def mean(shares: Iterable[float | None]) -> float | None:
    known = [each for each in shares if each is not None]
    return sum(known) / len(known) if known else None


def is_east_asian(lines: Iterable[Line]) -> bool:
    return any(_HAN_OR_KANA.search(line.text) for line in lines)


def in_reading_order(regions: Sequence[Region]) -> list[Region]:
    """For a file that states no order: its own, but with the margins last.

    Programs that are made for alphabets list columns from the left, which is then corrected.
    """
    body = [each for each in regions if not each.is_margin]
    margins = [each for each in regions if each.is_margin]
    lines = [line for region in body for line in region.lines if len(line.text) > 1]
    if 2 * sum(line.is_vertical for line in lines) <= len(lines) or not is_east_asian(lines):
        return body + margins
    body = [x._replace(lines=_from_the_right(x.lines)) for x in body if x.lines]
    return _from_the_right(body) + margins


def _from_the_right(parts: Sequence[_Part]) -> list[_Part]:
    shapes = [shape for part in parts if (shape := part.shape)]
    steps = [_step(*pair) for pair in pairwise(shapes)]
    if len(shapes) < len(parts) or steps.count(1) <= steps.count(-1):
        return list(parts)
    # Parts that stand one below the other are one column, and keep their order.
    columns: list[list[int]] = []
    for index in sorted(range(len(parts)), key=lambda n: -shapes[n].x - shapes[n].width / 2):
        if not columns or _step(shapes[columns[-1][0]], shapes[index]):
            columns.append([])
        columns[-1].append(index)
    return [parts[n] for column in columns for n in sorted(column, key=lambda n: shapes[n].y)]


def _step(one: Shape, following: Shape) -> int:
    """1 if the second lies to the right of the first, -1 if to its left, and else 0."""
    shift = following.x + following.width / 2 - one.x - one.width / 2
    if abs(shift) <= max(one.width, following.width) / 2:
        return 0
    return 1 if shift > 0 else -1
