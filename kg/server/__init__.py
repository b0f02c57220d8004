"""The production server, which runs the web application on Granian."""

import multiprocessing
import os
import resource
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from math import ceil
from pkgutil import resolve_name
from urllib.parse import urlsplit
from wsgiref.types import WSGIApplication

from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.http import HTTP1Settings
from granian.log import LogLevels

from kg.errors import SiteError
from kg.server.logs import LOGGING, RequestLog
from kg.server.transfers import Transfers
from kg.settings import Settings
from kg.workspace import Workspace

# Connections to one worker. Each can have a thread, so a slow one never takes another's.
_CONNECTIONS = 1024

# Named, not imported: the library knows nothing of the web layer.
_APP_FACTORY = "web:create_app"
# For sending the answer of a query that was running when the server was told to stop.
_GRACE_SECONDS = 5


def serve(
    site: Workspace,
    *,
    host: str,
    port: int,
    workers: int,
    timeout: float | None,
    announce: Callable[[str], None],
) -> None:
    """Serve until interrupted, and then finish the requests in flight."""
    _allow_open_files()
    # A forked worker would inherit RocksDB's thread pool without its threads.
    multiprocessing.set_start_method("spawn", force=True)
    # Asked of a passing site, so that this process pins no revision.
    base, limits = Workspace.open(site.path).revision().base, site.settings.limits
    local = f"http://{f'[{host}]' if ':' in host else host}:{port}{urlsplit(base).path}"
    with _reserved(host, port) as address:
        server = Granian(
            _APP_FACTORY,
            address=address,
            port=port,
            interface=Interfaces.WSGI,
            workers=workers,
            # One connection of HTTP/2 could take hundreds of threads. That is for the proxy.
            http=HTTPModes.http1,
            http1_settings=HTTP1Settings(header_read_timeout=ceil(limits.client_seconds * 1000)),
            backpressure=_CONNECTIONS,
            blocking_threads=_CONNECTIONS,
            respawn_failed_workers=True,
            workers_kill_timeout=ceil(timeout or limits.query_seconds) + _GRACE_SECONDS,
            log_level=LogLevels.error,
            log_dictconfig=LOGGING,
        )
        server.on_startup(lambda: announce(f"Serving {base} at {local} (Ctrl-C stops it)"))
        server.serve(target_loader=partial(_load_app, str(site.path), site.settings, timeout))


def _load_app(site: str, settings: Settings, timeout: float | None, target: str) -> WSGIApplication:
    threading.Thread(target=_exit_with_server, daemon=True).start()
    application = resolve_name(target)(site, query_seconds=timeout)
    application = Transfers(application, settings.limits.client_seconds)
    return RequestLog(application) if settings.request_log else application


def _exit_with_server() -> None:
    """A worker whose server was killed would otherwise hold the port for ever."""
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)


def _allow_open_files() -> None:
    """The usual allowance of 1,024 would go to connections, and leave none for the store."""
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


@contextmanager
def _reserved(host: str, port: int) -> Iterator[str]:
    """Granian would share a port in use with its holder, and each would get half the requests."""
    with ExitStack() as held:
        try:
            family, _, _, _, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
            if sys.platform == "linux":
                # There the workers open the port, seconds from now. Until they do, only this
                # name, which ends with the process, keeps a second server off it.
                claim = held.enter_context(socket.socket(socket.AF_UNIX))
                claim.bind(f"\0tenseki {address[0]} {port}")
            socket.create_server(address[:2], family=family).close()
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", "that is no host's name").partition(" (")[0]
            raise SiteError(
                f"Cannot listen on {host}:{port} ({cause}). Choose another --host or --port."
            ) from None
        yield str(address[0])
