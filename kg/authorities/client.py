"""Requests to one outside service: one at a time, spaced out, and never pressed."""

import json
import time
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse
from importlib.metadata import version
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlencode
from urllib.request import Request

from SPARQLWrapper import JSON, SPARQLWrapper

from kg.authorities.cache import Cache
from kg.common.http import open_url

_ATTEMPTS = 3
_BUSY = (429, 502, 503, 504)
_LONGEST_WAIT_SECONDS = 120
_LARGEST_ANSWER_BYTES = 16 << 20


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
        self, endpoint: str, manners: RequestPolicy, cache: Cache, other_hosts: Collection[str] = ()
    ) -> None:
        """The service may redirect to its own host, and to `other_hosts`."""
        self.endpoint = endpoint
        self._other_hosts = other_hosts
        self._manners = manners
        self._cache = cache
        self._next_request = 0.0
        contact = " ".join(manners.contact.split()).encode("ascii", "backslashreplace").decode()
        self._agent = f"Tenseki/{version('tenseki')} ({contact})"

    def select(self, query: str) -> Any:
        """The JSON of a SPARQL query's results."""
        sparql = SPARQLWrapper(self.endpoint, returnFormat=JSON, agent=self._agent)
        sparql.setQuery(query)
        # Its own `query` would follow a redirect anywhere.
        return self._json(sparql._createRequest())

    def get(self, **parameters: str) -> Any:
        headers = {"Accept": "application/json", "User-Agent": self._agent}
        request = Request(f"{self.endpoint}?{urlencode(parameters)}", headers=headers)
        return self._json(request)

    def _json(self, request: Request, attempt: int = 1) -> Any:
        self._wait()
        try:
            with open_url(request, self._manners.timeout_seconds, self._other_hosts) as response:
                return _parsed(response)
        except HTTPError as error:
            error.close()
            if error.code not in _BUSY:
                raise NoAnswerError(f"HTTP {error.code}") from None
            pause = _seconds(error.headers.get("Retry-After", ""))
            back_off = self._manners.delay_seconds * 4**attempt
            self._cache.pause(self.endpoint, time.time() + (back_off if pause is None else pause))
            if attempt == _ATTEMPTS:
                raise NoAnswerError(f"HTTP {error.code}") from None
        except (OSError, HTTPException, ValueError) as error:
            raise NoAnswerError(str(getattr(error, "reason", error)) or repr(error)) from None
        finally:
            self._next_request = time.time() + self._manners.delay_seconds
        return self._json(request, attempt + 1)

    def _wait(self) -> None:
        pause = self._cache.paused_until(self.endpoint) - time.time()
        if pause > _LONGEST_WAIT_SECONDS:
            raise NoAnswerError(f"it asked to be left alone for {pause / 60:.0f} more minutes")
        time.sleep(max(0, pause, self._next_request - time.time()))


def _parsed(response: HTTPResponse) -> Any:
    # Virtuoso, which NDL runs, answers 200 with what it had found when its time ran out.
    if response.headers.get("X-SQL-State"):
        raise NoAnswerError("it gave up on the query")
    body = response.read(_LARGEST_ANSWER_BYTES + 1)
    if len(body) > _LARGEST_ANSWER_BYTES:
        raise NoAnswerError(f"its answer is larger than {_LARGEST_ANSWER_BYTES >> 20} MB")
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise NoAnswerError("its answer is not JSON, or was cut short") from None


def _seconds(retry_after: str) -> float | None:
    with suppress(ValueError):
        return int(retry_after)
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    return None
