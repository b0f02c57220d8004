"""Manifests, the annotations of their canvases, and the search within one."""

from flask import Blueprint, Response, request

from kg.iiif import content_search, manifests
from kg.iiif.urls import View
from ontology.nodes import Node
from web.core import context
from web.core.headers import revalidate
from web.core.judgement_filter import selection
from web.core.parameters import whole_number
from web.iiif.documents import json_ld, max_area

blueprint = Blueprint("presentation", __name__)

# The parameters of Content Search that narrow nothing here, as the response must say.
_IGNORED = ("motivation", "date", "user")


@blueprint.get("/", strict_slashes=False)
def collection() -> Response:
    revalidate()
    return json_ld(manifests.collection(_view(), context.site().settings.title))


@blueprint.get("/manifest/<path:key>")
def manifest(key: str) -> Response:
    return json_ld(manifests.manifest(*_asked(key), max_area()))


@blueprint.get("/transcription/<path:key>/<int:order>")
def transcription(key: str, order: int) -> Response:
    return json_ld(manifests.transcription(*_asked(key), order))


@blueprint.get("/links/<path:key>/<int:order>")
def links(key: str, order: int) -> Response:
    return json_ld(manifests.links(*_asked(key), order))


@blueprint.get("/search/<int(min=1, max=2):version>/<path:key>")
def search(version: int, key: str) -> Response:
    page = whole_number("page", 1) or 1
    results = content_search.search(*_asked(key), request.args.get("q", ""), page)
    answer = (
        content_search.in_version_1(results)
        if version == 1
        else content_search.in_version_2(results)
    )
    if ignored := [name for name in _IGNORED if request.args.get(name)]:
        (answer["within"] if version == 1 else answer)["ignored"] = ignored
    return json_ld(answer)


def _view() -> View:
    return View(context.revision(), context.public_root(), selection())


def _asked(key: str) -> tuple[View, Node]:
    view = _view()
    node = view.manifest(key)
    revalidate()
    return view, node
