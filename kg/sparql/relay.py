"""Makes `SERVICE` calls for Oxigraph, whose own client would follow a redirect anywhere."""

import re
import secrets
import threading
from collections.abc import Collection
from contextlib import closing, suppress
from functools import cache
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from urllib.parse import quote, urljoin, urlsplit

_CHUNK_BYTES = 64 * 1024
_MAX_REDIRECTS = 5
_TIMEOUT_SECONDS = 60
_PORTS = {"http": 80, "https": 443}
_ROUTE = re.compile(r"http://127\.0\.0\.1:\d+(/[0-9a-f]{32})")

#: The URL and the allowed hosts behind each secret path.
_routes: dict[str, tuple[str, frozenset[str]]] = {}


def is_allowed(url: str, hosts: Collection[str]) -> bool:
    """A host listed without a port allows the default port only."""
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        return False
    if parts.scheme not in _PORTS or not parts.hostname or "@" in parts.netloc:
        return False
    host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname
    names = {f"{host}:{port or _PORTS[parts.scheme]}"}
    names |= {host} if port in (None, _PORTS[parts.scheme]) else set()
    return not names.isdisjoint(each.lower() for each in hosts)


def route_to(url: str, hosts: Collection[str]) -> str:
    """A loopback URL that stands for `url`."""
    route = (url, frozenset(hosts))
    path = next((path for path, each in list(_routes.items()) if each == route), None)
    if not path:
        _routes[path := f"/{secrets.token_hex(16)}"] = route
    return f"http://127.0.0.1:{_server().server_port}{path}"


def unrouted(message: str) -> str:
    """An error message with the real URLs back in it."""
    return _ROUTE.sub(lambda match: _routes.get(match[1], (match[0],))[0], message)


@cache
def _server() -> ThreadingHTTPServer:
    server = ThreadingHTTPServer(("127.0.0.1", 0), _Relay)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    return server


class _Relay(BaseHTTPRequestHandler):
    # Oxigraph reads no body whose end is marked only by closing the connection.
    protocol_version = "HTTP/1.1"

    def do_POST(self) -> None:
        if self.path not in _routes:
            self._fail("unknown service")
            return
        url, hosts = _routes[self.path]
        query = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        try:
            for _ in range(_MAX_REDIRECTS):
                if not (location := self._forward(url, query)):
                    return
                if not is_allowed(url := urljoin(url, location), hosts):
                    self._fail(f"it redirects to {url}, whose host is not in service_hosts")
                    return
            self._fail("it redirects too many times")
        except (OSError, HTTPException, ValueError) as error:
            with suppress(OSError):
                self._fail(str(error))

    def _forward(self, url: str, query: bytes) -> str | None:
        """Pass the answer on, or return where a redirect leads."""
        parts = urlsplit(url)
        connect = HTTPSConnection if parts.scheme == "https" else HTTPConnection
        target = quote(parts._replace(scheme="", netloc="").geturl() or "/", safe="/?&=%:+,;@")
        headers = {
            "Accept": self.headers.get("Accept", "application/sparql-results+json"),
            "Content-Type": "application/sparql-query",
            "User-Agent": f"Tenseki/{version('tenseki')}",
        }
        with closing(connect(parts.netloc, timeout=_TIMEOUT_SECONDS)) as connection:
            connection.request("POST", target, query, headers)
            response = connection.getresponse()
            if 300 <= response.status < 400:
                return response.getheader("Location") or "/"
            self.send_response(response.status)
            self.send_header("Content-Type", response.getheader("Content-Type", "text/plain"))
            self.send_header("Transfer-Encoding", "chunked")
            self.send_header("Connection", "close")
            self.end_headers()
            while chunk := response.read(_CHUNK_BYTES):
                self.wfile.write(b"%x\r\n%b\r\n" % (len(chunk), chunk))
            self.wfile.write(b"0\r\n\r\n")
        return None

    def _fail(self, cause: str) -> None:
        self.send_response(502)
        self.send_header("Content-Length", str(len(cause.encode())))
        self.send_header("Connection", "close")
        self.end_headers()
        self.wfile.write(cause.encode())

    def log_message(self, format: str, *args: object) -> None:
        pass
