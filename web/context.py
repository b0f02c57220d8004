"""The site, revision and language of the request in hand."""

from flask import Flask, current_app, g, request

from kg import Site
from kg.storage.revision import Revision
from web.mounting import RELEASE


def attach(app: Flask, site: Site) -> None:
    app.extensions["tenseki"] = site


def site() -> Site:
    found: Site = current_app.extensions["tenseki"]
    return found


def release() -> str | None:
    name: str | None = request.environ.get(RELEASE)
    return name


def revision() -> Revision:
    """One revision for the whole request, whatever is published meanwhile."""
    if "revision" not in g:
        g.revision = site().revision(release())
    found: Revision = g.revision
    return found


def public_root() -> str:
    """Where the world finds these routes. It never depends on the request's host or scheme."""
    return f"{site().base}releases/{release()}/" if release() else revision().base


def language() -> str:
    return request.accept_languages.best_match(("en", "ja"), "en")
