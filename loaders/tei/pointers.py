"""Abbreviated and relative pointers, written out as `prefixDef` and `xml:base` direct.

They are expanded in the tree, so that whatever reads an attribute finds the whole pointer.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urljoin

from loaders.tei.markup import ROOTS, children, find_all, id_of, name_of, tokens
from loaders.tei.patterns import Pattern
from loaders.xml import XML_BASE, Element

#: Any value of these is an address. Elsewhere editors often write a bare siglum or word.
_ADDRESSES = frozenset(("url", "facs", "target", "targets", "ref", "sameAs"))
POINTER_ATTRIBUTES = _ADDRESSES.union(
    """active ana calendar change class copyOf corresp datingMethod edRef exclude from hand lemmaRef
    mutual new next nymRef passive period prev resp scheme scribeRef scriptRef select source spanTo
    start synch targetEnd to toWhom unitRef where who wit""".split()  # noqa: SIM905
)
_GROUP = re.compile(r"\$(\d)|\\([$\\])|\$(\$)")
_LOOKS_LIKE_A_PATH = re.compile(r".[/#]|\.[A-Za-z]{3,4}$")


class _Definition(NamedTuple):
    element: Element
    pattern: Pattern
    replacement: str


_Prefixes = dict[str, list[_Definition]]


class Pointers:
    def __init__(self, root: Element, warn: Callable[[Element, str, str], None]) -> None:
        self._warn = warn
        self._changed: list[tuple[Element, str, str, str]] = []
        self._abbreviations: dict[str, str] = {}
        if next(root.iter("{*}prefixDef"), None) is not None or root.xpath("boolean(//@xml:base)"):
            self._ids = set(map(id_of, root.iter("*")))
            self._expand(root, "", {})

    def abbreviated(self, pointer: str) -> str:
        """As the file writes it, which suits a label better."""
        return self._abbreviations.get(pointer, pointer)

    def restore(self) -> None:
        """Put back what the file wrote, in each attribute that nothing has changed since."""
        for element, name, written, expanded in self._changed:
            if element.get(name) == expanded:
                element.set(name, written)

    def _expand(self, element: Element, base: str, prefixes: _Prefixes) -> None:
        if own := element.get(XML_BASE, "").strip():
            base = _joined(base, own)
        if name_of(element) in ROOTS:
            prefixes = prefixes | self._declared(element)
        for name in POINTER_ATTRIBUTES.intersection(element.keys()):
            written = element.get(name, "")
            old = [written.strip()] if name == "url" else tokens(written)
            new = [self._based(self._full(element, x, prefixes), name, base) for x in old]
            if new != old:
                self._abbreviations.update(zip(new, old, strict=True))
                self._changed.append((element, name, written, " ".join(new)))
                element.set(name, " ".join(new))
        for each in element.iterchildren("*"):
            self._expand(each, base, prefixes)

    def _declared(self, document: Element) -> _Prefixes:
        prefixes: _Prefixes = defaultdict(list)
        for header in children(document, "teiHeader"):
            for each in find_all(header, "/prefixDef"):
                try:
                    pattern = Pattern(each.get("matchPattern", "(.+)"))
                except ValueError as error:
                    self._warn(each, _UNUSABLE, str(error))
                    continue
                if replacement := each.get("replacementPattern", "").strip():
                    prefixes[each.get("ident", "")].append(_Definition(each, pattern, replacement))
        return dict(prefixes)

    def _full(self, element: Element, token: str, prefixes: _Prefixes) -> str:
        """By the first definition of its prefix that matches the rest."""
        prefix, colon, rest = token.partition(":")
        if not colon or not prefixes.get(prefix):
            return token
        for definition in list(prefixes[prefix]):
            try:
                found = definition.pattern.whole(rest)
            except ValueError as error:
                prefixes[prefix].remove(definition)
                self._warn(definition.element, _UNUSABLE, str(error))
                continue
            if found:
                return _substituted(definition.replacement, found.groups)
        self._warn(element, "a pointer does not match the pattern of its prefixDef", token)
        return token

    def _based(self, token: str, attribute: str, base: str) -> str:
        """An id in this file stays one, whatever the base."""
        if not base or not token or token.removeprefix("#") in self._ids:
            return token
        if token.startswith("#"):
            is_relative = base.endswith((".xml", ".tei"))
        else:
            is_relative = attribute in _ADDRESSES or bool(_LOOKS_LIKE_A_PATH.search(token))
        return _joined(base, token) if is_relative else token


_UNUSABLE = "the matchPattern of a prefixDef is malformed or too slow, so it is ignored"


def _substituted(replacement: str, groups: tuple[str, ...]) -> str:
    def value(match: re.Match[str]) -> str:
        return match[2] or match[3] or "".join(groups[int(match[1]) :][:1])

    return _GROUP.sub(value, replacement)


def _joined(base: str, reference: str) -> str:
    with suppress(ValueError):
        return urljoin(base, reference)
    return reference
