"""TEI's pointer schemes: `#xpath(…)`, `#range(…)`, `#string-range(…)`, `#match(…)` and the rest."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from loaders.tei.markup import id_of
from loaders.tei.patterns import Pattern
from loaders.xml import Element

_CALL = re.compile(r"([a-z][\w-]*)\((.*)\)", re.DOTALL)
_ARGUMENT = re.compile(r"""(?:'[^']*'|"[^"]*"|[^,'"])+""")
_BY_ID = re.compile(r"""(?:id\(|//[\w:*]+\[@xml:id=)['"]([^'"]+)['"][)\]]""")
# Only paths by name, place and attribute are followed: XPath at large can be made to run for ever.
_STEP = re.compile(r"(//?)(?:\w+:)?([\w.*-]+)((?:\[[^\]]*\])*)")
_TEST = re.compile(r"""\[(?:(\d{1,9})|@([\w:]+)\s*=\s*['"]([^'"]*)['"])\]""")
_LONGEST = 1000


class Span(NamedTuple):
    """Characters of the file, counted through all its character data."""

    start: int
    end: int
    #: The element that the pointer counts from.
    near: Element


class Data(NamedTuple):
    """One piece of character data."""

    start: int
    words: str
    element: Element
    is_tail: bool


def is_scheme(fragment: str) -> bool:
    return fragment.endswith(")") and bool(_CALL.fullmatch(fragment))


class XPointers:
    def __init__(self, root: Element, ids: Mapping[str, Element]) -> None:
        self._root = root
        self._ids = ids
        self._bounds: dict[Element, tuple[int, int]] = {}
        self._selections: dict[tuple[Element | None, str, str], list[Element]] = {}
        self._indexes: dict[tuple[Element | None, str, str], dict[str, list[Element]]] = {}

    def resolve(self, fragment: str) -> Element | Span | None:
        """None for a scheme that is unknown, malformed, or names nothing."""
        try:
            return self._resolve(fragment) if len(fragment) <= _LONGEST else None
        except (ValueError, LookupError):
            return None

    def piece_at(self, offset: int) -> Data:
        return self._data[bisect_right(self._data, offset, key=lambda each: each.start) - 1]

    def _resolve(self, written: str) -> Element | Span:
        call = _CALL.fullmatch(written)
        if not call or call[1] == "id":
            return self._element(written)
        if call[1] in ("xpath", "xpath1", "xpath2", "xpointer"):
            return self._element(call[2])
        if call[1] == "element":
            name, *steps = call[2].split("/")
            element = self._ids[name] if name else self._root
            for step in steps if name else steps[1:]:
                element = list(element.iterchildren("*"))[int(step) - 1]
            return element
        return self._characters(call[1], *_arguments(call[2]))

    def _characters(self, scheme: str, first: str = "", *rest: str) -> Span:
        start, end, near = self._span(first)
        match scheme, rest:
            case "left", []:
                end = start
            case "right", []:
                start = end
            case "range", [*_, last]:
                end = self._span(last).end
            case "string-index", [offset]:
                start = end = start + int(offset)
            case "string-range", [_, _, *_]:
                start, end = start + int(rest[0]), start + int(rest[-2]) + int(rest[-1])
            case "match", [pattern, *number]:
                # From an empty element, such as `lb`, the search runs on through what follows.
                words = self._stream[start : end if start < end else None]
                found = Pattern(pattern[1:-1]).occurrence(words, int(number[0]) if number else 1)
                if not found:
                    raise LookupError(pattern)
                start, end = start + found.start, start + found.end
            case _:
                raise LookupError(scheme)
        if not 0 <= start <= end <= len(self._stream):
            raise LookupError(first)
        return Span(start, end, near)

    def _span(self, written: str) -> Span:
        found = self._resolve(written)
        if isinstance(found, Span):
            return found
        if not self._data:
            raise LookupError(written)
        return Span(*self._bounds[found], found)

    def _element(self, path: str) -> Element:
        """The one element with an id, or at a path."""
        path = path.strip()
        if "/" not in path and "(" not in path:
            return self._ids[path.strip("'\"#")]
        named = _BY_ID.match(path)
        found: list[Element | None] = [self._ids[named[1]] if named else None]
        position = named.end() if named else 0
        while step := _STEP.match(path, position):
            found = list(dict.fromkeys(x for each in found for x in self._select(each, step)))
            position = step.end()
        (element,) = found
        if position < len(path) or element is None:
            raise LookupError(path)
        return element

    def _select(self, context: Element | None, step: re.Match[str]) -> list[Element]:
        axis, name, tests = step.groups()
        if _TEST.sub("", tests):
            raise LookupError(tests)
        path, found = (context, axis + name), self._below(context, axis, name)
        for place, key, value in _TEST.findall(tests):
            # Thousands of pointers may each pick one of the same thousands of lines.
            if (index := self._indexes.get((*path, key))) is None:
                index = self._indexes[*path, key] = _index(found, key)
            found = index.get(str(int(place)) if place else value, [])
            path = context, f"{path[1]}[{key}={place or value!r}]"
        return found

    def _below(self, context: Element | None, axis: str, name: str) -> list[Element]:
        if (context, axis, name) not in self._selections:
            tag = f"{{*}}{name}"
            if context is None:
                found = [x for x in self._root.iter(tag) if axis == "//" or x is self._root]
            else:
                find = context.iterdescendants if axis == "//" else context.iterchildren
                found = list(find(tag))
            self._selections[context, axis, name] = found
        return self._selections[context, axis, name]

    @cached_property
    def _data(self) -> list[Data]:
        pieces: list[Data] = []

        def length() -> int:
            return pieces[-1].start + len(pieces[-1].words) if pieces else 0

        def read(element: Element) -> None:
            start = length()
            if isinstance(element.tag, str) and element.text:
                pieces.append(Data(start, element.text, element, is_tail=False))
            for each in element:
                read(each)
                if each.tail:
                    pieces.append(Data(length(), each.tail, each, is_tail=True))
            self._bounds[element] = start, length()

        read(self._root)
        return pieces

    @cached_property
    def _stream(self) -> str:
        return "".join(each.words for each in self._data)


def _index(elements: list[Element], attribute: str) -> dict[str, list[Element]]:
    """By an attribute's value; with no attribute, by their places among those of one parent."""
    index: dict[str, list[Element]] = {}
    places: Counter[Element | None] = Counter()
    for each in elements:
        places[parent := each.getparent()] += 1
        value = id_of(each) if attribute == "xml:id" else each.get(attribute or "n")
        if (key := value if attribute else str(places[parent])) is not None:
            index.setdefault(key, []).append(each)
    return index


def _arguments(written: str) -> Iterator[str]:
    """Split at the commas that are in no quotation and no inner call."""
    pending: list[str] = []
    for part in _ARGUMENT.findall(written):
        pending.append(part)
        whole = ",".join(pending)
        bare = re.sub("'[^']*'|\"[^\"]*\"", "", whole)
        if bare.count("(") == bare.count(")"):
            pending = []
            yield whole.strip()
