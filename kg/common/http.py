"""The one HTTP client. It follows a redirect only to a host that the operator has named."""

import time
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse
from importlib.metadata import version
from typing import IO, Any
from urllib import request
from urllib.error import HTTPError
from urllib.parse import quote, urlencode, urlsplit

#: All that a request can raise. `ValueError` is urllib's for an address or a way of signing in.
FAILURES = (OSError, HTTPException, ValueError)

_MOST_REDIRECTS = 5
_CHUNK_BYTES = 256 * 1024


class RedirectError(OSError):
    """A redirect that was not followed."""

    def __init__(self, cause: str, host: str | None = None) -> None:
        super().__init__(cause)
        #: The host that would have had to be allowed, if that was all.
        self.host = host


class TooLargeError(Exception):
    """An answer is longer than its reader allows."""


def open_url(
    url: str,
    seconds: float | None,
    *,
    accept: str,
    query: Mapping[str, str] | None = None,
    form: Mapping[str, str] | None = None,
    contact: str = "",
    other_hosts: Collection[str] | None = (),
    credentials: tuple[str, str] | None = None,
) -> HTTPResponse:
    """GET, or POST a `form`. Any status but success raises `HTTPError`.

    A host is written with its port, unless that is 80 or 443. With None for `other_hosts`, no
    redirect is followed and no proxy is used.
    """
    url = quote(url, safe="!#$%&'()*+,/:;=?@[]~")
    contact = " ".join(contact.split()).encode("ascii", "backslashreplace").decode()
    agent = f"Tenseki/{version('tenseki')}{f' ({contact})' if contact else ''}"
    if other_hosts is None:
        opener = request.build_opener(_Redirects(()), request.ProxyHandler({}))
    else:
        opener = request.build_opener(_Redirects({_host(url), *map(str.lower, other_hosts)}))
    if credentials:
        passwords = request.HTTPPasswordMgrWithDefaultRealm()
        passwords.add_password(None, url, *credentials)
        opener.add_handler(_CloseChallenge())
        opener.add_handler(request.HTTPDigestAuthHandler(passwords))
        opener.add_handler(request.HTTPBasicAuthHandler(passwords))
    url += f"{'&' if '?' in url else '?'}{urlencode(query)}" if query else ""
    body = urlencode(form).encode() if form else None
    asked = request.Request(url, body, {"Accept": accept, "User-Agent": agent})
    response: HTTPResponse = opener.open(asked, timeout=seconds)
    return response


def chunks(response: HTTPResponse, megabytes: int) -> Iterator[bytes]:
    """The body. If `response.length` is not 0 or None afterwards, it was cut short."""
    room = megabytes << 20
    if (response.length or 0) > room:
        raise TooLargeError
    while chunk := response.read1(_CHUNK_BYTES):
        if (room := room - len(chunk)) < 0:
            raise TooLargeError
        yield chunk


def retry_after(error: HTTPError) -> float | None:
    """The seconds for which the server asks to be left alone, if it says."""
    written = error.headers.get("Retry-After", "")
    with suppress(ValueError):
        return int(written)
    with suppress(ValueError):
        return parsedate_to_datetime(written).timestamp() - time.time()
    return None


class _Redirects(request.HTTPRedirectHandler):
    max_repeats = _MOST_REDIRECTS

    def __init__(self, hosts: Collection[str]) -> None:
        self._hosts = hosts
        self._count = 0

    def redirect_request(self, asked: Any, answer: IO[bytes], *rest: Any) -> request.Request | None:
        if not self._hosts:
            return None
        # Or urllib would read its body, however long.
        answer.close()
        address, self._count = rest[-1], self._count + 1
        if urlsplit(address).scheme not in ("http", "https") or "@" in urlsplit(address).netloc:
            raise RedirectError(f"it redirects to {address}, which is no plain web address")
        if _host(address) not in self._hosts:
            raise RedirectError(f"it redirects to another host: {address}", _host(address))
        if self._count > _MOST_REDIRECTS:
            raise RedirectError(f"it redirects more than {_MOST_REDIRECTS} times")
        return super().redirect_request(asked, answer, *rest)


class _CloseChallenge(request.BaseHandler):
    """urllib asks again with the password, and leaves the first connection open."""

    handler_order = request.HTTPDigestAuthHandler.handler_order - 1

    def http_error_401(self, _: object, response: HTTPResponse, *__: object) -> None:
        response.close()


def _host(url: str) -> str:
    parts = urlsplit(url)
    return (parts.hostname or "") + (f":{parts.port}" if parts.port not in (None, 80, 443) else "")
