"""The lines, pages and passages at an offset, and how to cite it."""

import re
import unicodedata
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate
from threading import Lock

from cachetools import LRUCache, cached

from kg.storage.revision import Snapshot
from kg.texts.parts import Part, read_parts
from kg.texts.ranges import current_version, read_version
from loaders.references import TaishoSpan, is_counted, parse_taisho
from ontology.namespaces import rdf, tk
from ontology.nodes import Node, value_of

_REMEMBERED_PARTS = 400_000
# The share of a text that its lines must cover for it to be cited by them before its passages.
_LINEATED = 0.95
_LONGEST_WORD = 8
_CITATION = re.compile(r"(?:(?P<unit>l|p|§)(?:\.|(?<=§))\s*)?(?P<number>.*)", re.DOTALL)


class _Intervals:
    def __init__(self, parts: Iterable[Part]) -> None:
        self.parts = sorted(parts, key=lambda part: (part.start, -part.end, part.node))
        self._starts = [part.start for part in self.parts]
        self._reach = list(accumulate((part.end for part in self.parts), max))

    def overlapping(self, start: int, end: int) -> list[Part]:
        end = max(end, start + 1)
        candidates = self.parts[bisect_right(self._reach, start) : bisect_left(self._starts, end)]
        return [part for part in candidates if part.end > max(start, part.start)]


class _Nested:
    """Intervals in tiers by length, so that one long division does not slow the rest."""

    def __init__(self, parts: Iterable[Part]) -> None:
        tiers: dict[int, list[Part]] = {}
        for part in parts:
            tiers.setdefault((part.end - part.start).bit_length() // 2, []).append(part)
        self._tiers = list(map(_Intervals, tiers.values()))

    def overlapping(self, start: int, end: int) -> list[Part]:
        found = (part for tier in self._tiers for part in tier.overlapping(start, end))
        return sorted(found, key=lambda part: (part.start, -part.end, len(part.node), part.node))


class Outline:
    """Where the parts of one text lie. An empty range counts as the character after it."""

    def __init__(self, base_text: str, parts: dict[Node, list[Part]]) -> None:
        self.base_text = base_text
        self.size = sum(map(len, parts.values())) + len(base_text) // 100
        self._lines = _Intervals(parts[tk.Line])
        self._pages = _Intervals(parts[tk.Page])
        self._passages = _Nested(parts[tk.Passage])

    def lines(self, start: int, end: int) -> list[Part]:
        return self._lines.overlapping(start, end)

    def pages(self, start: int, end: int) -> list[Part]:
        return self._pages.overlapping(start, end)

    def passages(self, start: int, end: int) -> list[Part]:
        """In the text's order, each before those within it."""
        return self._passages.overlapping(start, end)

    def taisho(self, start: int, end: int) -> TaishoSpan | None:
        """The range by Taishō lines, with characters where it begins or ends within a line."""
        words = self.base_text[start:end]
        if counted := [place for place, each in enumerate(words) if is_counted(each)]:
            start, end = start + counted[0], start + counted[-1] + 1
        if not (lines := self.lines(start, end)):
            return None
        first, last = (parse_taisho(line.number or "") for line in (lines[0], lines[-1]))
        if not first or not last:
            return None
        skipped, left = self._count(lines[0].start, start), self._count(end, lines[-1].end)
        if not counted or not (skipped or left):
            return TaishoSpan(first.first, last.first)
        return TaishoSpan(first.first, last.first, skipped + 1, self._count(lines[-1].start, end))

    def citation(self, start: int, end: int) -> str | None:
        """`T08n0251_p0848c09:3-0848c09:6`, or else the numbers of its lines, passage or pages."""
        if span := self.taisho(start, end):
            return str(span)
        lines, passage = self.lines(start, end), self._passage_number(start, end)
        if lines and (self._is_lineated or not passage):
            return f"l. {_from_to(lines)}"
        pages = self.pages(start, end)
        return passage or (f"p. {_from_to(pages)}" if pages else None)

    def cited(self, written: str) -> Part | None:
        """The first line, passage or page that is cited so: `17.6`, `§ 17.6`, `l. 4.1`, `p. 85`."""
        parts = _CITATION.fullmatch(unicodedata.normalize("NFKC", written).strip())
        assert parts
        units = parts["unit"] or ("l§" if self._is_lineated else "§l")
        return next(filter(None, (self._numbered.get((x, parts["number"])) for x in units)), None)

    @cached_property
    def _numbered(self) -> dict[tuple[str, str], Part]:
        passages = [each for each in self.passages(0, len(self.base_text)) if each.number]
        numbers = [
            *(("l", each.number, each) for each in self._lines.parts),
            *(("p", each.number, each) for each in self._pages.parts),
            *(("§", self._passage_number(each.start, each.end), each) for each in passages),
            *(("§", each.number, each) for each in passages),
        ]
        return {
            (unit, unicodedata.normalize("NFKC", number or "")): part
            for unit, number, part in reversed(numbers)
        }

    @cached_property
    def _is_lineated(self) -> bool:
        """False where line breaks only set off a heading or the rows of a list."""
        covered = sum(line.end - line.start + 1 for line in self._lines.parts)
        return covered >= _LINEATED * len(self.base_text)

    def _passage_number(self, start: int, end: int) -> str:
        around = (x for x in self.passages(start, end) if x.start <= start <= end <= x.end)
        numbers: list[str] = []
        for number in filter(None, (each.number for each in around)):
            # A number may already begin with that of its divisions.
            while numbers and number.startswith((f"{numbers[-1]}.", f"{numbers[-1]}-")):
                numbers.pop()
            # Some files give a division's whole title as its number.
            if numbers and len(numbers[-1]) > _LONGEST_WORD and not re.search("[0-9]", numbers[-1]):
                numbers.pop()
            numbers.append(number)
        return ".".join(numbers)

    def _count(self, start: int, end: int) -> int:
        return sum(map(is_counted, self.base_text[start:end]))


def _from_to(parts: list[Part]) -> str:
    return "–".join(dict.fromkeys(part.number or "" for part in (parts[0], parts[-1])))


def outline_of(snapshot: Snapshot, text: Node) -> Outline | None:
    """That of the text's current version. It is read once, and then remembered by the process."""
    if not (version := current_version(snapshot, text)):
        return None
    hashed = snapshot.asserted.value(text, tk.outline)
    if not hashed:
        return _read(snapshot, text, version)
    return _remembered(snapshot, text, version, hashed)


# The key holds a hash of the outline, so none is ever stale. One that is too large is kept alone.
@cached(
    LRUCache(_REMEMBERED_PARTS, lambda outline: min(outline.size, _REMEMBERED_PARTS)),
    key=lambda snapshot, text, version, hashed: (text, hashed),
    lock=Lock(),
)
def _remembered(snapshot: Snapshot, text: Node, version: str, hashed: Node) -> Outline:
    return _read(snapshot, text, version)


def line_alone(snapshot: Snapshot, line: Node) -> Outline | None:
    """As if it were a whole text, which spares reading a long one. None for what is no line."""
    graph = snapshot.asserted
    content, number = graph.value(line, tk.content), graph.value(line, tk.number)
    if not (content and number and graph.has(line, rdf.type, tk.Line)):
        return None
    part = Part(0, len(words := value_of(content)), line, value_of(number))
    return Outline(words, {tk.Line: [part], tk.Page: [], tk.Passage: []})


def _read(snapshot: Snapshot, text: Node, version: str) -> Outline:
    return Outline(read_version(snapshot, text, version) or "", read_parts(snapshot, text))
