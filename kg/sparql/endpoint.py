"""Answers strangers' queries: from memory, by the outside store, or from the site's own."""

from functools import partial

from kg.common.formats import Format, Write
from kg.settings import Settings
from kg.sparql.cache import AnswerCache, Key, Remembered
from kg.sparql.evaluation import Query, answer_query, require_within
from kg.sparql.external_store import DeclinedError
from kg.sparql.pool import QueryPool
from kg.storage.revision import Revision


class Endpoint:
    def __init__(self, settings: Settings) -> None:
        self.pool = QueryPool(settings)
        self._settings = settings
        self._cache = AnswerCache(settings.limits.query_cache_mb << 20)

    def answer(
        self, revision: Revision, query: Query, to: Format, write: Write, *, is_current: bool
    ) -> str | None:
        """Write the whole answer, or raise. After an error, what was written is void.

        If the site has an outside store, this returns who answered, and why if it was not that.
        """
        key = Key(revision.id, query, to.name)
        if known := self._cache.recall(key):
            write(known.body)
            return known.answerer
        require_within(query, self._settings.limits)
        copy = bytearray()

        def write_and_copy(data: bytes) -> None:
            write(data)
            if len(copy) < self._cache.too_large:
                copy.extend(data)

        answerer = self._run(revision, query, to, write_and_copy, is_current)
        if query.is_repeatable:
            self._cache.remember(key, Remembered(bytes(copy), answerer))
        return answerer

    def close(self) -> None:
        self.pool.close()

    def _run(
        self, revision: Revision, query: Query, to: Format, write: Write, is_current: bool
    ) -> str | None:
        answerer = None
        if self._settings.outside_store.query_url:
            from kg.sparql.external_store.answers import answer_outside

            try:
                if not is_current:
                    raise DeclinedError("unsupported")
                self.pool.perform(revision, partial(answer_outside, query, to.name), write)
            except DeclinedError as reason:
                answerer = f"site; reason={reason}"
            else:
                return "outside-store"
        self.pool.perform(revision, partial(answer_query, query, to.name), write)
        return answerer
