"""The shipped word lists and a site's own, as one thing to look words up in."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple

import ontology
from loaders.contract import Document, InputLimits
from loaders.terms import notation
from loaders.terms.notation import Definition, Kind
from loaders.terms.references import Resolved, Word, key, resolve
from ontology.minting import Minter
from ontology.namespaces import tk, tkt
from ontology.nodes import Node, value_of

_BETWEEN_WORDS = re.compile("[・、,;&并並併及兼]|and")
_LONGEST_COMPOUND = 40
_MOST_BROADER = 200


class Level(StrEnum):
    """What the bearer of a role makes or has. The values are the four broadest roles."""

    WORK = tkt.creator
    EXPRESSION = tkt.contributor
    MANIFESTATION = tkt.producer
    ITEM = tkt.custodian


class Entry(NamedTuple):
    """A part, kind of title, role, term or genre. The first two are classes."""

    kind: Kind
    node: Node
    label: str
    #: Everything above it, however far.
    broader: frozenset[Node] = frozenset()
    #: For a kind of title, the class of the part that bears it.
    part: Node | None = None
    #: For a role. One that lies under none of the four counts as a contributor's.
    level: Level = Level.EXPRESSION

    def is_a(self, *nodes: Node) -> bool:
        """Whether it is any of these, or narrower."""
        return self.node in nodes or not self.broader.isdisjoint(nodes)


class Vocabulary:
    """Where two lists give one word different meanings, the later list holds."""

    def __init__(self, lists: Iterable[Sequence[Resolved]] = ()) -> None:
        rows = [*shipped(), *(row for each in lists for row in each)]
        self._nodes = _index(rows)
        self._titles = {row.part: row.node for row in reversed(rows) if row.part}
        self._entries = dict(self._make_entries(rows))

    @classmethod
    def of(cls, document: Document) -> "Vocabulary":
        """With the site's own lists, for a loader that `uses` the kind `terms`."""
        if not (paths := document.aids.get("terms")):
            return _shipped_vocabulary()
        return cls(read_list(path, document.minter, document.limits) for path in paths)

    def __getitem__(self, node: Node) -> Entry:
        return self._entries[node]

    def find(self, kind: Kind, word: str) -> Entry | None:
        node = self._nodes.get((kind, key(word)))
        return self._entries.get(node) if node else None

    def find_all(self, kind: Kind, text: str) -> tuple[Entry, ...]:
        """The entries of words run together, as in 編并画; none unless all of `text` is known."""
        return tuple(dict.fromkeys(self._divide(kind, key(text)) or ()))

    def usual_name(self, kind: Kind, name: str) -> str:
        """The name under which a person, place or work is listed, else `name` itself."""
        node = self._nodes.get((kind, key(name)))
        return value_of(node) if node else name

    def title_on(self, part: Entry) -> Entry | None:
        """The kind of title that a part bears: a preface title, for an author's preface."""
        bearers = (self[node] for node in (part.node, *part.broader) if node in self._titles)
        nearest = max(bearers, key=lambda entry: (len(entry.broader), entry.node), default=None)
        return self[self._titles[nearest.node]] if nearest else None

    def words(self, kind: Kind) -> list[str]:
        """Every word of a kind, folded."""
        return [word for its_kind, word in self._nodes if its_kind is kind]

    def _divide(self, kind: Kind, text: str) -> list[Entry] | None:
        entries = []
        while 0 < len(text) <= _LONGEST_COMPOUND:
            for end in range(len(text), 0, -1):
                if entry := self._entries.get(self._nodes.get((kind, text[:end]), tk.Title)):
                    entries.append(entry)
                    break
            else:
                if not (joint := _BETWEEN_WORDS.match(text)):
                    return None
                end = joint.end()
            text = text[end:]
        return None if text else entries

    def _make_entries(self, rows: Sequence[Resolved]) -> Iterator[tuple[Node, Entry]]:
        parents: defaultdict[Node, set[Node]] = defaultdict(set)
        for row in rows:
            parents[row.node].update(row.parents)
        parts = {row.node: row.part for row in reversed(rows) if row.part}
        for title, part in parts.items():
            wider = _above(part, parents) & self._titles.keys()
            parents[title].update(self._titles[each] for each in wider)
        for row in reversed(rows):
            if row.is_new and not row.kind.is_name:
                broader = _above(row.node, parents) - {tk.Title}
                if len(broader) > _MOST_BROADER:
                    cause = f"{row.row.words[0]} lies under more than {_MOST_BROADER} words"
                    raise row.row.fault(cause, "Give the list fewer levels.")
                entry = Entry(row.kind, row.node, row.row.words[0], broader, parts.get(row.node))
                levels = (level for level in Level if entry.is_a(Node(level)))
                yield row.node, entry._replace(level=next(levels, entry.level))


@cache
def shipped() -> list[Resolved]:
    rows = [row for path in ontology.TERM_LISTS for row in notation.read(path, InputLimits())]
    return resolve(rows, {}, _shipped_iri)


@cache
def _shipped_vocabulary() -> Vocabulary:
    return Vocabulary()


def read_list(path: Path, minter: Minter, limits: InputLimits | None = None) -> list[Resolved]:
    """A curator's list. It may build on the shipped lists, but on no other."""

    def mint(kind: Kind, row: Definition) -> Node:
        return minter.shared("term", kind.value, key(row.words[0]))

    return resolve(notation.read(path, limits or InputLimits()), _index(shipped()), mint)


def _shipped_iri(kind: Kind, row: Definition) -> Node:
    """`tkt:PrefaceTitle` for a class, `tkt:formerOwner` for an individual."""
    words = re.findall("[A-Za-z]+", row.english[0].replace("'", ""))
    name = "".join(word.capitalize() for word in words)
    return tkt[
        row.name or (name if kind in (Kind.PART, Kind.TITLE) else name[0].lower() + name[1:])
    ]


def _index(rows: Iterable[Resolved]) -> dict[Word, Node]:
    return {
        (each.kind, key(word)): each.node
        for each in rows
        for word in (*each.row.english, *each.row.words)
    }


def _above(node: Node, parents: Mapping[Node, set[Node]]) -> frozenset[Node]:
    found: set[Node] = set()
    waiting = [node]
    while waiting and len(found) <= _MOST_BROADER + 1:
        new = parents.get(waiting.pop(), set()) - found
        found |= new
        waiting += new
    return frozenset(found)
