"""Keeps a large site's lists ready, and says which requests may be given older ones."""

import threading
import time
import weakref
from contextlib import suppress

from flask import Blueprint, Flask, Response, current_app, g

from kg.browse.counts import count_of
from kg.browse.index.files import INDEXES
from kg.cache import background
from kg.deep_links.citations import text_titles
from kg.errors import TensekiError
from kg.reader.contents import shelves_named
from kg.storage.revision import Revision
from kg.workspace import Workspace
from ontology.namespaces import tk
from web.core import context
from web.pages.home import COUNTED

blueprint = Blueprint("keeping_up", __name__)
blueprint.add_app_template_global(background.has_lagged)

_FOLLOWER = "tenseki.follower"
_LOOK_EVERY_SECONDS = 5


def follow_if_large(app: Flask, site: Workspace) -> None:
    # A damaged site must still be served, so that it can say what is wrong.
    with suppress(OSError, TensekiError):
        if _FOLLOWER not in app.extensions and background.is_large(site.revision()):
            follower = threading.Thread(target=_follow, args=(weakref.ref(site),), daemon=True)
            if app.extensions.setdefault(_FOLLOWER, follower) is follower:
                follower.start()


def _follow(site: weakref.ref[Workspace]) -> None:
    while served := site():
        # A request will report what is wrong with the site.
        with suppress(OSError, TensekiError):
            _prepare(served.revision())
        del served
        time.sleep(_LOOK_EVERY_SECONDS)


def _prepare(revision: Revision) -> None:
    background.begin(may_lag=True)
    INDEXES.of(revision)
    for class_ in (*COUNTED, tk.Source):
        count_of(revision, class_)
    shelves_named(revision, "")
    text_titles(revision, None)


@blueprint.before_app_request
def _begin() -> None:
    background.begin(may_lag=not context.release() and "selection" not in g)


@blueprint.after_app_request
def _end(response: Response) -> Response:
    if background.has_lagged():
        # The answer will be fuller next time, so no browser may take it to be unchanged.
        g.pop("etag", None)
        response.cache_control.no_store = True
        follow_if_large(current_app, context.site())
    background.begin(may_lag=False)
    return response
