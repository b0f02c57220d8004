"""The site, revision and language of the request in hand."""

from flask import Flask, current_app, g, request

from kg.storage.revision import Revision
from kg.workspace import Workspace
from web.middleware.path_prefix import CURRENT, RELEASE

LANGUAGES = ("en", "ja")


def attach(app: Flask, site: Workspace) -> None:
    app.extensions["tenseki"] = site


def site() -> Workspace:
    found: Workspace = current_app.extensions["tenseki"]
    return found


def release() -> str | None:
    name: str | None = request.environ.get(RELEASE)
    return name


def revision() -> Revision:
    """One revision for the whole request, whatever is published meanwhile."""
    if "revision" not in g:
        g.revision = site().revision(name) if (name := release()) else request.environ[CURRENT]
    found: Revision = g.revision
    return found


def base() -> str:
    """The site's base URI as it is now, even under a release that was made with another."""
    current: Revision = request.environ[CURRENT]
    return current.base


def public_root() -> str:
    """Where the world finds these routes. It never depends on the request's host or scheme."""
    return f"{base()}releases/{name}/" if (name := release()) else base()


def language() -> str:
    """That of the parameter `lang`, else the one chosen last, else the browser's."""
    if "language" not in g:
        chosen = (request.args.get("lang"), request.cookies.get("lang"))
        liked = (tag.lower().replace("_", "-").partition("-")[0] for tag in _accepted())
        g.language = next((each for each in (*chosen, *liked) if each in LANGUAGES), "en")
    found: str = g.language
    return found


def _accepted() -> list[str]:
    return [tag for tag, quality in request.accept_languages if quality > 0]
