"""Answers strangers' queries: from memory, by the outside store, or from the site's own."""

from collections.abc import Hashable
from functools import partial
from operator import attrgetter
from threading import Lock
from typing import NamedTuple

from cachetools import LRUCache

from kg.common.formats import Format, Write
from kg.settings import Settings
from kg.sparql.evaluation import Query, answer_query, require_within
from kg.sparql.external_store import DeclinedError
from kg.sparql.pool import HasGone, QueryPool
from kg.storage.revision import Revision

_BYTES_PER_ENTRY = 512


class _Answer(NamedTuple):
    body: bytes
    answerer: str | None
    size: int


class Endpoint:
    def __init__(self, settings: Settings) -> None:
        self.pool = QueryPool(settings)
        self._settings = settings
        size = settings.limits.query_cache_mb << 20
        self._cache: LRUCache[Hashable, _Answer] = LRUCache(size, attrgetter("size"))
        self._lock = Lock()
        # No answer this large is kept, as it would push out too many others.
        self._too_large = size // 4

    def answer(
        self,
        revision: Revision,
        query: Query,
        to: Format,
        write: Write,
        *,
        is_current: bool,
        has_gone: HasGone = None,
    ) -> str | None:
        """Write the whole answer, or raise. After an error, what was written is void.

        If the site has an outside store, this returns who answered, and why if it was not that.
        """
        # A revision never changes, so what is kept under its id is never stale.
        key = (revision.id, query, to.name)
        with self._lock:
            known = self._cache.get(key)
        if known:
            write(known.body)
            return known.answerer
        require_within(query, self._settings.limits)
        copy = bytearray()

        def write_and_copy(data: bytes) -> None:
            write(data)
            if len(copy) < self._too_large:
                copy.extend(data)

        answerer = self._run(revision, query, to, write_and_copy, is_current, has_gone)
        asked = sum(map(len, (query.text, *query.default_graphs, *query.named_graphs)))
        if query.is_repeatable and (size := len(copy) + asked + _BYTES_PER_ENTRY) < self._too_large:
            with self._lock:
                self._cache[key] = _Answer(bytes(copy), answerer, size)
        return answerer

    def close(self) -> None:
        self.pool.close()

    def _run(
        self,
        revision: Revision,
        query: Query,
        to: Format,
        write: Write,
        is_current: bool,
        has_gone: HasGone,
    ) -> str | None:
        answerer = None
        if self._settings.outside_store.query_url:
            from kg.sparql.external_store.answers import answer_outside

            try:
                if not is_current:
                    raise DeclinedError("unsupported")
                self.pool.perform(
                    revision, partial(answer_outside, query, to.name), write, has_gone
                )
            except DeclinedError as reason:
                answerer = f"site; reason={reason}"
            else:
                return "outside-store"
        self.pool.perform(revision, partial(answer_query, query, to.name), write, has_gone)
        return answerer
