"""Whose request this is, and whether that client asks too often."""

import logging
import re
import time
from collections.abc import Iterable
from functools import lru_cache
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from math import ceil
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from kg.settings import Limits, Settings
from web.middleware.errors import refusal

#: The key in the WSGI environment of what a client's requests are counted under.
CLIENT = "tenseki.client"

_MINUTE = 60.0
_WITH_PORT = re.compile(r"^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$")


class _Client(NamedTuple):
    address: str
    #: The address, or for IPv6 its /64: one household has a whole network.
    key: str
    is_loopback: bool


class RateLimit:
    """Puts the client's own address in `REMOTE_ADDR`, and holds it to a rate."""

    def __init__(self, application: WSGIApplication, settings: Settings) -> None:
        self._application = application
        self._proxies = list(map(ip_network, settings.proxies))
        self._per_minute = settings.limits.requests_per_minute
        # An operator who lowers the rate will try it out on this very machine.
        self._spares_loopback = self._per_minute >= Limits.requests_per_minute
        self._client = lru_cache(maxsize=4096)(self._identify)
        self._has_warned = False
        #: For each client, when its allowance will be whole again.
        self._whole_at: dict[str, float] = {}
        self._swept_at = time.monotonic()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        # Only the end of the header is the proxies' word.
        forwarded = environ.get("HTTP_X_FORWARDED_FOR", "")[-500:]
        client = self._client(environ.get("REMOTE_ADDR", ""), forwarded)
        environ["REMOTE_ADDR"], environ[CLIENT] = client.address, client.key
        is_counted = self._per_minute and not (client.is_loopback and self._spares_loopback)
        if is_counted and (seconds := self._seconds_too_early(client.key)):
            message = (
                f"More than {self._per_minute:,} requests a minute come from your address "
                "(limits.requests_per_minute). Slow down, or download /dump."
            )
            return refusal(environ, 429, message, retry_after=seconds)(environ, start_response)
        return self._application(environ, start_response)

    def _identify(self, peer: str, forwarded: str) -> _Client:
        """Each proxy that the operator named is believed about the address before its own."""
        if not (address := _address(peer)):
            return _Client(peer or "-", peer, is_loopback=False)
        if forwarded and not self._proxies and address.is_private and not self._has_warned:
            self._has_warned = True
            logging.getLogger(__name__).warning(
                'Requests come through a proxy. Until tenseki.toml says proxies = ["%s"], '
                "all its visitors count as one.",
                address,
            )
        for written in reversed(forwarded.split(",")):
            is_proxy = any(address in each for each in self._proxies)
            if not is_proxy or not (before := _address(written)):
                break
            address = before
        key = ip_network((address, 64), strict=False) if address.version == 6 else address
        return _Client(str(address), str(key), address.is_loopback)

    def _seconds_too_early(self, key: str) -> int:
        """A minute's requests may come all at once. No lock: a race only lets one more through."""
        now = time.monotonic()
        if now - self._swept_at > _MINUTE:
            self._swept_at = now
            self._whole_at = {x: at for x, at in self._whole_at.copy().items() if at > now}
        owed = max(self._whole_at.get(key, now) - now, 0) + _MINUTE / self._per_minute
        if owed > _MINUTE:
            return ceil(owed - _MINUTE)
        self._whole_at[key] = now + owed
        return 0


def _address(written: str) -> IPv4Address | IPv6Address | None:
    bare = _WITH_PORT.sub(r"\1\2", written.strip())
    try:
        # What follows a percent sign is a zone's name, which may be any text.
        address = ip_address(bare.partition("%")[0])
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
