"""Serves the routes below the base URI's path, and again below each release."""

import logging
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from urllib.parse import unquote, urlsplit
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask
from werkzeug.exceptions import HTTPException, NotFound

from kg.errors import SiteError
from kg.workspace import Workspace
from web.middleware.errors import refusal

#: Keys in the WSGI environment: the revision current when the request came, and the name of the
#: release that it asks for.
CURRENT, RELEASE = "tenseki.current", "tenseki.release"

_RELEASE_PATH = re.compile(r"/releases/([A-Za-z0-9._-]+)(?=/|$)")


class PathPrefix:
    """Takes a request with or without the base's path, so a proxy may strip it or not."""

    def __init__(self, app: Flask, site: Workspace) -> None:
        self._application = app.wsgi_app
        self._routes = app.url_map
        self._site = site

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        try:
            environ[CURRENT] = current = self._site.revision()
        except (SiteError, OSError) as error:
            logging.getLogger(__name__).error("%s", error)
            message = "The site cannot be opened. The server's log says why."
            return refusal(environ, 503, message, retry_after=60)(environ, start_response)
        # Nothing may follow from the host that a client claims to have called.
        environ["HTTP_HOST"] = "localhost"
        prefix = _path_of(current.base)
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if prefix and f"{path}/".startswith(f"{prefix}/"):
            # The prefix may itself be the name of a route, as in https://example.org/data/.
            below = path.removeprefix(prefix)
            path = below if self._is_route(below) or not self._is_route(path) else path
        if release := _RELEASE_PATH.match(path):
            environ[RELEASE] = release[1]
            prefix, path = prefix + release[0], path[release.end() :]
        environ["SCRIPT_NAME"], environ["PATH_INFO"] = prefix, path or "/"
        try:
            return self._application(environ, start_response)
        finally:
            # Or a long download would keep the revision from being pruned.
            del environ[CURRENT]

    def _is_route(self, path: str) -> bool:
        with suppress(HTTPException):
            try:
                self._routes.bind("").match(_RELEASE_PATH.sub("", path, count=1) or "/")
            except NotFound:
                return False
        return True


@lru_cache(maxsize=8)
def _path_of(base: str) -> str:
    """As WSGI gives paths: UTF-8 bytes read as Latin-1."""
    return unquote(urlsplit(base).path).rstrip("/").encode().decode("latin-1")
