"""Finds what each row of a word list is about, and what its relations point to."""

import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from loaders.terms.notation import Definition, Kind
from loaders.variants import fold
from ontology.namespaces import tk
from ontology.nodes import Node, literal

#: A word of one kind, as `key` gives it.
Word = tuple[Kind, str]

_SPACE = re.compile(r"[\s/\ufe00-\ufe0f\U000e0100-\U000e01ef]+")
_MOST_LISTINGS = 500
_BOOK_KINDS = (Kind.PART, Kind.TITLE)


@lru_cache(maxsize=1 << 12)
def key(word: str) -> str:
    """What spellings of a word share."""
    plain = fold(unicodedata.normalize("NFKC", word)).casefold()
    return _SPACE.sub("", plain).strip(".,:;()[]〔〕")


class Resolved(NamedTuple):
    row: Definition
    kind: Kind
    #: The term's IRI. A name has the literal of its usual form, as names get their IRIs elsewhere.
    node: Node
    #: Whether this row brings it into being, rather than adding to it.
    is_new: bool
    parents: tuple[Node, ...]
    #: For a kind of title, the part that bears it.
    part: Node | None


def resolve(
    rows: Sequence[Definition],
    known: Mapping[Word, Node],
    mint: Callable[[Kind, Definition], Node],
) -> list[Resolved]:
    """Rows may refer to each other, in any order, and to `known` words."""
    resolver = _Resolver(rows, known, mint)
    resolved = []
    for row in rows:
        try:
            resolved.append(resolver.resolved(row))
        except RecursionError:
            remedy = "Relate each word straight to the last of the chain."
            raise row.fault("this row opens a chain of hundreds of relations", remedy) from None
    return resolved


class _Resolver:
    def __init__(
        self,
        rows: Sequence[Definition],
        known: Mapping[Word, Node],
        mint: Callable[[Kind, Definition], Node],
    ) -> None:
        self._known = {(Kind.TITLE, "題"): tk.Title, **known}
        self._mint = mint
        self._rows: dict[str, list[Definition]] = {}
        for row in rows:
            for word in (*row.words, *row.english):
                listing = self._rows.setdefault(key(word), [])
                listing.append(row)
                if len(listing) > _MOST_LISTINGS:
                    cause = f"{word} is listed more than {_MOST_LISTINGS} times"
                    raise row.fault(cause, "Put what is said of it in one row.")
        self._kinds: dict[Definition, Kind | None] = {}
        self._nodes: dict[Definition, Node | None] = {}
        self._new: set[Definition] = set()

    def resolved(self, row: Definition) -> Resolved:
        kind, node = self._kind(row), self._node(row)
        if kind.is_name and (row.broader or row.compound):
            raise row.fault("a name can only equal another name", "Write =name, or nothing.")
        parents, part = row.broader, None
        if kind is Kind.TITLE and len(row.compound) == 2:
            part = self._target(row, Kind.PART, row.compound[0])
            parents += row.compound[1:]
        else:
            parents += row.compound
        nodes = dict.fromkeys(self._target(row, kind, word) for word in parents)
        return Resolved(row, kind, node, row in self._new, tuple(nodes), part)

    def _kind(self, row: Definition) -> Kind:
        if kind := self._guess_kind(row):
            return kind
        remedy = "Put a heading such as [parts], [roles] or [terms] on a line above it."
        raise row.fault(f"nothing says what kind of word {row.words[0]} is", remedy)

    def _guess_kind(self, row: Definition) -> Kind | None:
        """The thesis lists kinds of title among the parts, and its lists have no headings."""
        if row.kind and row.kind is not Kind.PART:
            return row.kind
        if row not in self._kinds:
            self._kinds[row] = None
            related = key(row.same or next(iter(row.compound[-1:] + row.broader), ""))
            word = related or key(row.words[0])
            found = {self._guess_kind(other) for other in self._rows.get(related, ())}
            found.update(kind for kind in Kind if (kind, word) in self._known)
            choices = _BOOK_KINDS if row.kind else Kind
            self._kinds[row] = next((kind for kind in choices if kind in found), row.kind)
        return self._kinds[row]

    def _node(self, row: Definition) -> Node:
        if row not in self._nodes:
            self._nodes[row] = None
            self._nodes[row] = self._find_or_make(row, self._kind(row))
        if node := self._nodes[row]:
            return node
        raise row.fault(f"{row.words[0]} is defined only by itself", "Define one of its equals.")

    def _find_or_make(self, row: Definition, kind: Kind) -> Node:
        if row.same:
            return self._target(row, kind, row.same)
        first = self._defining(kind, row.words[0])
        if first and first is not row:
            return self._node(first)
        if known := self._known.get((kind, key(row.words[0]))):
            return known
        self._new.add(row)
        return literal(row.words[0]) if kind.is_name else self._mint(kind, row)

    def _defining(self, kind: Kind, word: str) -> Definition | None:
        """A row that equates the word with another, else the first to list it."""
        rows = [row for row in self._rows.get(key(word), ()) if self._guess_kind(row) is kind]
        return min(rows, key=lambda row: not row.same, default=None)

    def _target(self, row: Definition, kind: Kind, word: str) -> Node:
        other = self._defining(kind, word)
        if other and not (other is row and row.same):
            return self._node(other)
        if known := self._known.get((kind, key(word))):
            return known
        if kind.is_name:
            return literal(word)
        remedy = "Give it a row of its own in this list, or check its spelling."
        raise row.fault(f"{word} is not among the {kind}", remedy)
