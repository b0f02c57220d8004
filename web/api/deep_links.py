"""Links, images and manifests as JSON, and variants as TEI."""

from urllib.parse import urlencode

from flask import Blueprint, Response, jsonify, request

from kg.deep_links import serialisation
from kg.deep_links.queries import find_links
from kg.deep_links.tei_apparatus import variants_as_tei
from kg.errors import InvalidError
from web.api.annotations import annotation_url
from web.core import context
from web.core.headers import revalidate
from web.core.judgement_filter import selection
from web.core.link_parameters import question
from web.core.parameters import given, whole_number

blueprint = Blueprint("deep_links", __name__, url_prefix="/api")

_DEFAULT_LIMIT = 100
_MAX_LIMIT = 1000


@blueprint.get("/links")
def links() -> Response:
    revalidate()
    revision, width = context.revision(), whole_number("width", 0) or None
    hits = find_links(revision, question())
    page = [
        {**serialisation.link_json(revision, each, width), "annotation": annotation_url(each.link)}
        for each in hits[_window()]
    ]
    return _paged(jsonify(total=len(hits), links=page), len(hits))


@blueprint.get("/images")
def images() -> Response:
    revalidate()
    return jsonify(
        serialisation.images_json(
            context.revision(),
            _required("of"),
            selection(),
            fascicle=given("fascicle"),
            quote=given("quote"),
            width=whole_number("width", 0) or None,
        )
    )


@blueprint.get("/manifests")
def manifests() -> Response:
    revalidate()
    revision = context.revision()
    if name := given("name"):
        found = serialisation.registered_json(revision, name)
        return jsonify(total=len(found), manifests=found)
    nodes = serialisation.all_manifests(revision)
    page = [serialisation.manifest_json(revision, each) for each in nodes[_window()]]
    return _paged(jsonify(total=len(nodes), manifests=page), len(nodes))


@blueprint.get("/variants")
def variants() -> Response:
    revalidate()
    tei = variants_as_tei(context.revision(), _required("text"), selection())
    return Response(tei, mimetype="application/tei+xml")


def _required(name: str) -> str:
    if not (value := given(name)):
        raise InvalidError(f"Nothing is named. Give the parameter {name}.")
    return value


def _window() -> slice:
    offset = whole_number("offset", 0)
    return slice(offset, offset + whole_number("limit", _DEFAULT_LIMIT, _MAX_LIMIT))


def _paged(response: Response, total: int) -> Response:
    if (window := _window()).start < window.stop < total:
        query = urlencode({**request.args.to_dict(flat=False), "offset": window.stop}, doseq=True)
        response.headers["Link"] = f'<{request.script_root}{request.path}?{query}>; rel="next"'
    return response
