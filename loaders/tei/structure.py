"""What a text is cited by: its lines, pages, divisions, paragraphs and verse."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.contract import Statements
from loaders.references import TaishoLine, parse_taisho
from loaders.tei.edition import Edition
from loaders.tei.header import canon_volume
from loaders.tei.markup import BLOCKS, children, id_of, name_of
from loaders.tei.versions import has_own_words
from loaders.xml import Element
from ontology.minting import child
from ontology.namespaces import tk
from ontology.nodes import Node, Triple, literal

_TAISHO_LINE = re.compile(r"\d{4}[a-z]\d{2}")
_WRAPPERS = ("text", "body", "front", "back", "group")
_SEGMENTS = ("s", "seg")
_PASSAGES = BLOCKS | {*_SEGMENTS, "zone"}
_LABEL_CHARACTERS = 40

#: `literal`, for the few words that a file uses again and again.
recurring = lru_cache(maxsize=1024)(literal)


class Stretch(NamedTuple):
    """What a milestone such as `lb` begins. Its number is unique among those of its kind."""

    element: Element
    number: str
    start: int
    end: int


def pages_of(edition: Edition) -> list[Stretch]:
    breaks = _main_series(edition, edition.elements("pb") or edition.elements("surface"))
    return _distinct(
        [
            each._replace(number=each.number or str(place))
            for place, each in enumerate(_stretches(edition, breaks), 1)
        ]
    )


def lines_of(edition: Edition) -> list[Stretch]:
    """A line with no number of its own, or one that each page repeats, goes by its page."""
    breaks = _main_series(edition, edition.elements("line"))
    breaks = breaks or _main_series(edition, edition.elements("lb"))
    lines = [x if x.number else _clipped(edition, x) for x in _stretches(edition, breaks)]
    lines = [each for each in lines if each.number or each.start < each.end]
    numbers = Counter(each.number for each in lines)
    pages = pages_of(edition)
    starts = [page.start for page in pages]
    by_page = any(count > 1 for number, count in numbers.items() if _is_plain(number))
    seen: Counter[str] = Counter()
    for index, line in enumerate(lines):
        if not line.number or (by_page and _is_plain(line.number)):
            place = bisect_right(starts, line.start)
            page = f"{pages[place - 1].number}." if place else ""
            seen[page] += 1
            lines[index] = line._replace(number=page + (line.number or str(seen[page])))
    return _distinct(lines)


def _is_plain(number: str) -> bool:
    return bool(number) and not _TAISHO_LINE.search(number)


def _main_series(edition: Edition, breaks: Sequence[Element]) -> list[Element]:
    """A file may mark the breaks of several editions. These are those of the one it marks most."""
    inside = list(filter(edition.is_in_text, breaks))
    series = [each.get("ed") or each.get("edRef") for each in inside]
    counts = Counter(series)
    volume = canon_volume(edition)
    main = volume.canon if volume and volume.canon in counts else None
    main = main or max(counts, key=counts.__getitem__, default=None)
    return [each for each, name in zip(inside, series, strict=True) if name == main]


def _stretches(edition: Edition, breaks: Sequence[Element]) -> list[Stretch]:
    marks, stretches = edition.transcript.marks, []
    numbers = [each.get("n", "").strip() for each in breaks]
    # CBETA repeats a line's number where the print raises an honoured name within it.
    kept = [
        (each, number)
        for each, number, previous in zip(breaks, numbers, ["", *numbers], strict=False)
        if number != previous or not _TAISHO_LINE.search(number)
    ]
    ends = [*(marks[each][0].before for each, _ in kept[1:]), len(edition.transcript.text)]
    for (element, number), end in zip(kept, ends, strict=False):
        start = marks[element][0].after
        if name_of(element) == "line":  # Unlike a milestone, it has an end of its own.
            end = marks[element][1].before
        stretches.append(Stretch(element, number, start, max(start, end)))
    return stretches


def _clipped(edition: Edition, line: Stretch) -> Stretch:
    """An `lb` with no number often only breaks one paragraph, so its line ends with that."""
    block = next((each for each in line.element.iterancestors() if name_of(each) in BLOCKS), None)
    if block is None or not (extent := edition.extent(block)):
        return line
    return line._replace(end=max(line.start, min(line.end, extent[1])))


def _distinct(stretches: list[Stretch]) -> list[Stretch]:
    if len({each.number for each in stretches}) == len(stretches):
        return stretches
    seen: Counter[str] = Counter()
    for index, each in enumerate(stretches):
        seen[each.number] += 1
        if seen[each.number] > 1:
            stretches[index] = each._replace(number=f"{each.number}({seen[each.number]})")
    return stretches


def _node(edition: Edition, stretch: Stretch, kind: str, key: str) -> Node:
    element = stretch.element
    node = edition.file.node(element) if id_of(element) else child(edition.text, kind, key)
    edition.nodes[element] = node
    return node


def state_lines(edition: Edition) -> Iterator[Statements]:
    volume, spelt_out = canon_volume(edition), set()
    lines = lines_of(edition)
    by_part = _numbers_by_part(lines)
    for line in lines:
        number: str | TaishoLine = line.number
        if volume and _TAISHO_LINE.fullmatch(line.number):
            number = TaishoLine(volume.canon, volume.volume, volume.number, line.number)
        elif span := parse_taisho(line.element.get("n") or id_of(line.element) or ""):
            number = line.number if span.first.line in spelt_out else span.first
            spelt_out.add(span.first.line)
        node = _node(edition, line, "line", number if isinstance(number, str) else number.line)
        number = by_part.get(line.element, number)
        yield edition.at(line.element, edition.writer.line(number, line.start, line.end, node))


def _numbers_by_part(lines: list[Stretch]) -> dict[Element, str]:
    """EpiDoc counts the lines of each face or fragment afresh, so they are cited as `b.1`."""
    if not any(line.number.endswith("(2)") for line in lines):
        return {}
    numbers = {}
    for element, *_ in lines:
        parts = [x for x in element.iterancestors("{*}div") if x.get("type") == "textpart"]
        names = [each.get("n", "").strip() for each in (*reversed(parts), element)]
        if parts and all(names):
            numbers[element] = ".".join(names)
    return numbers if len(set(numbers.values())) == len(lines) else {}


def state_pages(edition: Edition) -> Iterator[Statements]:
    """Pages, and other numbered milestones such as fascicles."""
    for page in pages_of(edition):
        node = _node(edition, page, "page", page.number)
        triples = edition.writer.range(node, tk.Page, page.start, page.end, f"p. {page.number}")
        yield edition.at(page.element, [*triples, edition.writer.number(node, page.number)])
    units: dict[str, list[Element]] = {}
    for each in edition.elements("milestone"):
        if each.get("n") and each.get("unit") and edition.is_in_text(each):
            units.setdefault(each.get("unit", ""), []).append(each)
    for unit, milestones in units.items():
        for element, number, start, end in _distinct(_stretches(edition, milestones)):
            if not id_of(element):
                edition.nodes[element] = child(edition.text, "milestone", unit, number)
            triples = edition.range(element, tk.Passage, start, end, f"{unit} {number}")
            node = edition.nodes[element]
            triples += [(node, tk.kind, literal(unit)), edition.writer.number(node, number)]
            yield edition.at(element, triples)


def state_passages(edition: Edition) -> Iterator[Statements]:
    passages = {
        each: name
        for each in edition.transcript.marks
        if (name := name_of(each)) in _PASSAGES and _is_passage(edition, each, name)
    }
    parents = {each: _nearest(each, passages) for each in passages}
    # Only the innermost blocks hold their words, so that the text is not repeated at each level.
    holders = {parents[each] for each, name in passages.items() if name in BLOCKS}
    for element, parent in parents.items():
        start, end = edition.transcript.extent(element)
        label = _label(edition, element, start, end) if element in holders else None
        triples = edition.range(element, tk.Passage, start, end, label)
        node = edition.nodes[element]
        triples += described(node, element)
        if number := element.get("n"):
            triples.append(edition.writer.number(node, number))
        if parent is not None:
            triples.append((node, tk.within, edition.node(parent)))
        yield edition.at(element, triples)


def _nearest(element: Element, among: Container[Element]) -> Element | None:
    outer = element.getparent()
    while outer is not None and outer not in among:
        outer = outer.getparent()
    return outer


def described(node: Node, element: Element) -> list[Triple]:
    """Which element a range is, and of what type."""
    triples = [(node, tk.element, recurring(name_of(element)))]
    if kind := element.get("type", "").strip():
        triples.append((node, tk.kind, recurring(kind)))
    return triples


def _is_passage(edition: Edition, element: Element, name: str) -> bool:
    if name in _SEGMENTS and not id_of(element) and not element.get("n"):
        return False
    if element in edition.nodes or not edition.is_in_text(element):
        return False
    if element is edition.root and edition.file.node(element) == edition.text:
        return False
    if name == "zone" and not has_own_words(element):
        return False
    start, end = edition.transcript.extent(element)
    return (start < end and name not in _WRAPPERS) or bool(id_of(element))


def _label(edition: Edition, element: Element, start: int, end: int) -> str:
    for heading in children(element, "head", "mulu"):
        if words := edition.words(heading) or heading.get("ana", "").lstrip("#"):
            return words
    opening = edition.transcript.text[start : min(end, start + _LABEL_CHARACTERS)]
    return opening.replace("\n", " ") + ("…" if end - start > _LABEL_CHARACTERS else "")
