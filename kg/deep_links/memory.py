"""Remembers what has been read from a store, for as long as the store is open."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from kg.storage.revision import Snapshot
from kg.storage.store import Graph, Store
from ontology.nodes import Node

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")
_Reader = Callable[[Snapshot, _Key], _Value]

Properties = dict[Node, list[Node]]


def remembered(most: int) -> Callable[[_Reader[_Key, _Value]], _Reader[_Key, _Value]]:
    """A revision never changes, and a draft's assertions are all made before it is linked."""

    def decorate(read: _Reader[_Key, _Value]) -> _Reader[_Key, _Value]:
        memories: WeakKeyDictionary[Store, dict[_Key, _Value]] = WeakKeyDictionary()

        @wraps(read)
        def recall(snapshot: Snapshot, key: _Key) -> _Value:
            memory = memories.setdefault(snapshot.store, {})
            try:
                return memory[key]
            except KeyError:
                if len(memory) >= most:
                    memory.clear()
                value = memory[key] = read(snapshot, key)
                return value

        return recall

    return decorate


def properties(graph: Graph, subject: Node) -> Properties:
    """All that is said of a subject, in one look-up, with each property's values sorted."""
    found: Properties = {}
    for _, predicate, value in sorted(set(graph.triples(subject))):
        found.setdefault(predicate, []).append(value)
    return found
