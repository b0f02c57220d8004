"""Requests that follow a redirect only to a host that the operator has named."""

from collections.abc import Collection
from http.client import HTTPResponse
from typing import IO, Any
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener

_MOST_REDIRECTS = 5


class RedirectError(OSError):
    """A redirect that was not followed."""

    def __init__(self, cause: str, host: str | None = None) -> None:
        super().__init__(cause)
        #: The host that would have had to be allowed, if that was all.
        self.host = host


def open_url(request: Request, seconds: float, other_hosts: Collection[str] = ()) -> HTTPResponse:
    """As `urlopen`. A host is written with its port, unless that is 80 or 443."""
    hosts = {_host(request.full_url), *map(str.lower, other_hosts)}
    response: HTTPResponse = build_opener(_Within(hosts)).open(request, timeout=seconds)
    return response


class _Within(HTTPRedirectHandler):
    max_repeats = _MOST_REDIRECTS

    def __init__(self, hosts: Collection[str]) -> None:
        self._hosts = hosts
        self._count = 0

    def redirect_request(self, request: Request, answer: IO[bytes], *rest: Any) -> Request | None:
        # Or urllib would read its body, however long.
        answer.close()
        address, self._count = rest[-1], self._count + 1
        if urlsplit(address).scheme not in ("http", "https") or "@" in urlsplit(address).netloc:
            raise RedirectError(f"it redirects to {address}, which is no plain web address")
        if _host(address) not in self._hosts:
            raise RedirectError(f"it redirects to another host: {address}", _host(address))
        if self._count > _MOST_REDIRECTS:
            raise RedirectError(f"it redirects more than {_MOST_REDIRECTS} times")
        return super().redirect_request(request, answer, *rest)


def _host(url: str) -> str:
    parts = urlsplit(url)
    return (parts.hostname or "") + (f":{parts.port}" if parts.port not in (None, 80, 443) else "")
