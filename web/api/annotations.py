"""The Web Annotation Protocol, on one container that holds every deep link."""

import json
import re
from urllib.parse import quote, urlencode

from flask import Blueprint, Response, request
from werkzeug.exceptions import NotFound

from kg.accounts import Role
from kg.common import formats
from kg.curation import deep_links
from kg.deep_links.queries import Hit, find_links
from kg.deep_links.web_annotations import ANNOTATION_CONTEXT, CONTEXT, Json, as_annotation
from kg.errors import InvalidError
from kg.judgements.status import own_triples, version_of
from kg.linked_data.addresses import address
from kg.storage.revision import Snapshot
from ontology.nodes import Node, value_of
from web.auth import access
from web.core import context
from web.core.bodies import json_object
from web.core.headers import revalidate
from web.core.link_parameters import question
from web.core.parameters import whole_number
from web.core.responses import rdf_response

blueprint = Blueprint("annotations", __name__, url_prefix="/annotations")

_MEDIA_TYPE = f'application/ld+json; profile="{ANNOTATION_CONTEXT}"'
_LDP = "http://www.w3.org/ns/ldp#"
_CONTAINER_LINKS = (
    f'<{_LDP}BasicContainer>; rel="type", '
    f'<http://www.w3.org/TR/annotation-protocol/>; rel="{_LDP}constrainedBy"'
)
_PER_PAGE = 100


def annotation_url(link: Node) -> str | None:
    """None for a link that loaded RDF gave a URI of its own."""
    key = value_of(link).removeprefix(f"{context.revision().base}id/link/")
    return None if key == value_of(link) else f"{context.public_root()}annotations/{key}"


@blueprint.after_request
def _describe_resource(response: Response) -> Response:
    is_container = not (request.view_args or {}).get("key")
    is_page = is_container and "page" in request.args
    writes = ["POST"] if is_container else ["PUT", "DELETE"]
    response.allow = ["GET", "HEAD", "OPTIONS", *([] if is_page or context.release() else writes)]
    if is_container and not is_page:
        response.headers["Accept-Post"] = _MEDIA_TYPE
        response.vary.add("Prefer")
    if is_container and not is_page and response.status_code != 201:
        response.headers["Link"] = _CONTAINER_LINKS
    elif not is_page:
        response.headers["Link"] = f'<{_LDP}Resource>; rel="type"'
    exposed = "Accept-Post, Allow, Content-Location, ETag, Link, Location, Retry-After, Vary"
    response.headers["Access-Control-Expose-Headers"] = exposed
    return response


@blueprint.get("/")
def container() -> Response:
    """The parameters of `/api/links` narrow it, so a viewer can ask for one canvas."""
    preferred = set(re.findall(r"#Prefer(\w+)", " ".join(request.headers.getlist("Prefer"))))
    revalidate(*sorted(preferred))
    hits = find_links(context.revision(), question())
    only_iris = bool(whole_number("iris", int("ContainedIRIs" in preferred), 1))
    last = (len(hits) - 1) // _PER_PAGE
    whole = {"id": _url(only_iris), "total": len(hits), "modified": context.revision().header.time}
    if "page" in request.args:
        if (number := whole_number("page", 0)) > last:
            raise NotFound(f"There is no page {number}.")
        return _json({"@context": CONTEXT, **_page(hits, number, only_iris), "partOf": whole})
    described: Json = {
        "@context": [*CONTEXT, "http://www.w3.org/ns/ldp.jsonld"],
        **whole,
        "type": ["BasicContainer", "AnnotationCollection"],
        "label": context.site().settings.title,
    }
    if hits:
        is_minimal = "MinimalContainer" in preferred
        described["first"] = _url(only_iris, 0) if is_minimal else _page(hits, 0, only_iris)
        described["last"] = _url(only_iris, last)
    response = _json(described)
    response.content_location = _url(only_iris)
    return response


@blueprint.post("/")
def create() -> Response:
    actor = access.require(Role.EDITOR)
    revision, link = deep_links.add_link(context.site(), actor, json_object())
    response = _annotation(revision, link)
    response.status_code = 201
    response.headers["Location"] = response.headers["Content-Location"] = annotation_url(link) or ""
    return response


@blueprint.get("/<path:key>")
def read(key: str) -> Response:
    revision, link = context.revision(), _link(key)
    deep_links.require_link(revision, link)
    if (
        request.accept_mimetypes.best_match(
            ("application/ld+json", "application/json", "text/turtle")
        )
        == "text/turtle"
    ):
        response = rdf_response(sorted(set(own_triples(revision.stated, link))), formats.TURTLE)
        response.set_etag(version_of(revision, link), weak=True)
        return response
    return _annotation(revision, link)


@blueprint.put("/<path:key>")
def update(key: str) -> Response:
    actor, link = access.require(Role.EDITOR), _link(key)
    versions, sent = access.versions(), json_object()
    if sent.get("id") not in (None, annotation_url(link), value_of(link)):
        raise InvalidError("The id is that of another annotation. Send it to its own address.")
    return _annotation(deep_links.change_link(context.site(), actor, link, sent, versions), link)


@blueprint.delete("/<path:key>")
def delete(key: str) -> Response:
    actor = access.require(Role.EDITOR)
    deep_links.delete_link(context.site(), actor, _link(key), access.versions())
    return Response(status=204)


def _link(key: str) -> Node:
    return address(context.revision().base, f"id/link/{key}")


def _annotation(revision: Snapshot, link: Node) -> Response:
    response = _json({"@context": CONTEXT, **as_annotation(revision, link, annotation_url(link))})
    # The version is that of what its makers said. Where it lies may change beneath that.
    response.set_etag(version_of(revision, link))
    response.cache_control.no_cache = True
    return response


def _page(hits: list[Hit], number: int, only_iris: bool) -> Json:
    start = number * _PER_PAGE
    links = {hit.link: annotation_url(hit.link) for hit in hits[start : start + _PER_PAGE]}
    page: Json = {"id": _url(only_iris, number), "type": "AnnotationPage", "startIndex": start}
    if number:
        page["prev"] = _url(only_iris, number - 1)
    if start + _PER_PAGE < len(hits):
        page["next"] = _url(only_iris, number + 1)
    page["items"] = [
        url or value_of(link) if only_iris else as_annotation(context.revision(), link, url)
        for link, url in links.items()
    ]
    return page


def _url(only_iris: bool, page: int | None = None) -> str:
    asked = [pair for pair in request.args.items(multi=True) if pair[0] not in ("iris", "page")]
    asked += [("iris", "1")] if only_iris else []
    asked += [] if page is None else [("page", str(page))]
    query = urlencode(asked, quote_via=quote)
    return f"{context.public_root()}annotations/{'?' if query else ''}{query}"


def _json(document: Json) -> Response:
    return Response(json.dumps(document, ensure_ascii=False), content_type=_MEDIA_TYPE)
