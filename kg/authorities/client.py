"""Requests to one outside service: one at a time, spaced out, and never pressed."""

import json
import time
from collections.abc import Collection
from dataclasses import dataclass
from http.client import HTTPResponse
from typing import Any
from urllib.error import HTTPError

from kg.authorities.cache import Cache
from kg.common.http import FAILURES, TooLargeError, chunks, open_url, retry_after

_ATTEMPTS = 3
_BUSY = (429, 502, 503, 504)
_LONGEST_WAIT_SECONDS = 120
_LARGEST_ANSWER_MB = 16


class NoAnswerError(Exception):
    """The service did not say what it has, which is not the same as having nothing."""


@dataclass(frozen=True)
class RequestPolicy:
    #: How the service's staff can reach whoever is asking.
    contact: str
    delay_seconds: float = 1.0
    timeout_seconds: int = 70


class Client:
    def __init__(
        self, endpoint: str, policy: RequestPolicy, cache: Cache, other_hosts: Collection[str] = ()
    ) -> None:
        """The service may redirect to its own host, and to `other_hosts`."""
        self.endpoint = endpoint
        self._other_hosts = other_hosts
        self._policy = policy
        self._cache = cache
        self._next_request = 0.0

    def select(self, query: str) -> Any:
        """The JSON of a SPARQL query's results."""
        # Some services take the format from a parameter, and differ in its name.
        formats = dict.fromkeys(("format", "output", "results"), "json")
        accept = "application/sparql-results+json, application/json"
        return self._json(accept, {"query": query, **formats})

    def get(self, **parameters: str) -> Any:
        return self._json("application/json", parameters)

    def _json(self, accept: str, query: dict[str, str], attempt: int = 1) -> Any:
        self._wait()
        try:
            with open_url(
                self.endpoint,
                self._policy.timeout_seconds,
                accept=accept,
                query=query,
                contact=self._policy.contact,
                other_hosts=self._other_hosts,
            ) as response:
                return _parsed(response)
        except HTTPError as error:
            error.close()
            if error.code not in _BUSY:
                raise NoAnswerError(f"HTTP {error.code}") from None
            pause = retry_after(error)
            back_off = self._policy.delay_seconds * 4**attempt
            self._cache.pause(self.endpoint, time.time() + (back_off if pause is None else pause))
            if attempt == _ATTEMPTS:
                raise NoAnswerError(f"HTTP {error.code}") from None
        except FAILURES as error:
            raise NoAnswerError(str(getattr(error, "reason", error)) or repr(error)) from None
        finally:
            self._next_request = time.time() + self._policy.delay_seconds
        return self._json(accept, query, attempt + 1)

    def _wait(self) -> None:
        pause = self._cache.paused_until(self.endpoint) - time.time()
        if pause > _LONGEST_WAIT_SECONDS:
            raise NoAnswerError(f"it asked to be left alone for {pause / 60:.0f} more minutes")
        time.sleep(max(0, pause, self._next_request - time.time()))


def _parsed(response: HTTPResponse) -> Any:
    # Virtuoso, which NDL runs, answers 200 with what it had found when its time ran out.
    if response.headers.get("X-SQL-State"):
        raise NoAnswerError("it gave up on the query")
    try:
        return json.loads(b"".join(chunks(response, _LARGEST_ANSWER_MB)))
    except TooLargeError:
        raise NoAnswerError(f"its answer is larger than {_LARGEST_ANSWER_MB} MB") from None
    except (ValueError, RecursionError):
        raise NoAnswerError("its answer is not JSON, or was cut short") from None
