"""Remembers what has been read from a store."""

import time
from collections.abc import Callable, Hashable
from functools import wraps
from threading import Lock
from typing import Generic, TypeVar
from weakref import WeakKeyDictionary

from cachetools import FIFOCache

from kg.cache import background
from kg.storage.revision import Snapshot
from kg.storage.store import Store

_Key = TypeVar("_Key", bound=Hashable)
_Value = TypeVar("_Value")
_Reader = Callable[[Snapshot, _Key], _Value]

#: A reading that takes longer is done in the background after a change, and hardly waited for.
SLOW_SECONDS = 0.005
_PATIENCE_SECONDS = 0.01


def remembered(most: int) -> Callable[[_Reader[_Key, _Value]], _Reader[_Key, _Value]]:
    """For as long as the store is open.

    A revision never changes, and a draft's assertions are all made before it is linked.
    """

    def decorate(read: _Reader[_Key, _Value]) -> _Reader[_Key, _Value]:
        memories: WeakKeyDictionary[Store, FIFOCache[_Key, _Value]] = WeakKeyDictionary()
        lock = Lock()

        @wraps(read)
        def recall(snapshot: Snapshot, key: _Key) -> _Value:
            # This kind of cache is not changed by a hit, so that needs no lock.
            try:
                return memories[snapshot.store][key]
            except KeyError:
                pass
            value = read(snapshot, key)
            with lock:
                memories.setdefault(snapshot.store, FIFOCache(most))[key] = value
            return value

        return recall

    return decorate


def lagging(most: int) -> Callable[[_Reader[_Key, _Value]], _Reader[_Key, _Value]]:
    """As `remembered`, for counts and lists that grow with the site and may be a moment old."""

    def decorate(read: _Reader[_Key, _Value]) -> _Reader[_Key, _Value]:
        exact = remembered(most)(read)
        slow: FIFOCache[Hashable, _Follower[_Value]] = FIFOCache(most)
        lock = Lock()

        @wraps(read)
        def recall(snapshot: Snapshot, key: _Key) -> _Value:
            if not (background.may_lag() and background.is_large(snapshot)):
                return exact(snapshot, key)
            slot = (background.site_of(snapshot), snapshot.base, key)
            with lock:
                follower = slow.get(slot)
            if follower:
                return follower.latest(snapshot.id, lambda: exact(snapshot, key))
            started = time.thread_time()
            value = exact(snapshot, key)
            if time.thread_time() - started >= SLOW_SECONDS:
                with lock:
                    slow[slot] = _Follower(snapshot.id, value)
            return value

        return recall

    return decorate


class _Follower(Generic[_Value]):
    """The last answer to one question, and the revision that it was for."""

    def __init__(self, revision: str, value: _Value) -> None:
        self._known = revision, value
        self._lane = background.Lane()

    def latest(self, revision: str, read: Callable[[], _Value]) -> _Value:
        def catch_up() -> None:
            self._known = revision, read()

        if self._known[0] != revision:
            self._lane.offer(catch_up, _PATIENCE_SECONDS)
        answered, value = self._known
        if answered != revision:
            background.note_lag()
        return value
