"""The web application: a thin front on `kg`, with one blueprint for each feature."""

import os
from dataclasses import replace

from flask import Flask
from flask.json.provider import DefaultJSONProvider

from kg.workspace import Workspace
from web import curate, iiif, reader, sparql
from web.api import annotations, claims, dataset, deep_links, graph_store, health
from web.auth import sessions
from web.core import concurrency_limits, context, errors, headers, i18n, judgement_filter
from web.middleware.path_prefix import PathPrefix
from web.middleware.rate_limit import RateLimit
from web.pages import browse, cache_refresh, home, ontology, resources, search
from web.reader import resolver
from web.rendering import links
from web.sparql import editor

__all__ = ["create_app"]


class _ReadableJson(DefaultJSONProvider):
    ensure_ascii = False
    sort_keys = False


def create_app(site: str | os.PathLike[str], *, query_seconds: float | None = None) -> Flask:
    """The WSGI application for the site in a folder."""
    opened = Workspace.open(site)
    if query_seconds:
        limits = replace(opened.settings.limits, query_seconds=query_seconds)
        opened.settings = replace(opened.settings, limits=limits)
    limits = opened.settings.limits
    opened.folder.lock_timeout = limits.wait_seconds

    app = Flask(__name__)
    # A route that takes a body says how large, through `web.core.bodies`.
    app.config["MAX_CONTENT_LENGTH"] = 0
    app.json = _ReadableJson(app)
    app.url_map.merge_slashes = False
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    context.attach(app, opened)
    for feature in (
        errors,
        headers,
        i18n,
        links,
        judgement_filter,
        cache_refresh,
        sessions,
        health,
        home,
        resources,
        browse,
        ontology,
        dataset,
        sparql,
        editor,
        search,
        claims,
        annotations,
        deep_links,
        resolver,
        reader,
        iiif,
        graph_store,
        curate,
    ):
        app.register_blueprint(feature.blueprint)
    cache_refresh.follow_if_large(app, opened)
    concurrency_limits.attach(app, limits)
    app.wsgi_app = RateLimit(PathPrefix(app, opened), opened.settings)  # type: ignore[method-assign]
    return app
