"""The Image API, versions 3 and 2.1."""

from urllib.parse import quote

from flask import Blueprint, Response, redirect, request, url_for
from werkzeug import Response as BaseResponse

from kg.iiif.image_api import image_info, is_tile, profile_url, render
from kg.iiif.image_requests import MEDIA_TYPES, read_image_request
from kg.iiif.pyramids import Pyramid, find_pyramid
from kg.iiif.urls import as_uri
from ontology.minting import digest
from web.core import context
from web.core.concurrency_limits import turn
from web.core.headers import revalidate
from web.iiif.documents import json_ld, max_area

blueprint = Blueprint("images", __name__)

_SERVICE = "/<int(min=2, max=3):version>/<identifier>"
# An identifier is a hash of the scan, so its images never change. They may be withdrawn, though.
_CACHE_SECONDS = 7 * 86400


@blueprint.get(_SERVICE, strict_slashes=False)
def service(version: int, identifier: str) -> BaseResponse:
    _pyramid(identifier)
    return redirect(url_for(".info", version=version, identifier=identifier), 303)


@blueprint.get(f"{_SERVICE}/info.json")
def info(version: int, identifier: str) -> Response:
    pyramid = _pyramid(identifier)
    revalidate()
    url = _service_url(version, identifier)
    return json_ld(image_info(pyramid, url, version=version, max_area=max_area()))


@blueprint.get(f"{_SERVICE}/<region>/<size>/<rotation>/<name>")
def image(
    version: int, identifier: str, region: str, size: str, rotation: str, name: str
) -> Response:
    pyramid, path = _pyramid(identifier), f"{region}/{size}/{rotation}/{name}"
    asked = read_image_request(path, pyramid.size, version=version, max_area=max_area())
    canonical = quote(asked.canonical(pyramid.size, version), safe="/,!")
    tag = digest(identifier, repr(asked), length=24)
    if request.if_none_match.contains_weak(tag):
        response = Response(status=304)
    else:
        # A viewer's tiles never wait behind a download.
        kind = "tiles" if is_tile(pyramid, asked) else "images"
        with turn(kind, context.site().settings.limits.images_at_once, "images_at_once"):
            body = render(pyramid, asked)
        # As a stream, so that it is not gzipped for nothing.
        response = Response(iter([body]), mimetype=MEDIA_TYPES[asked.format])
        response.content_length = len(body)
    response.set_etag(tag, weak=True)
    response.cache_control.public, response.cache_control.max_age = True, _CACHE_SECONDS
    response.headers["Link"] = (
        f'<{profile_url(version)}>;rel="profile", '
        f'<{_service_url(version, identifier)}/{canonical}>;rel="canonical"'
    )
    return response


def _pyramid(identifier: str) -> Pyramid:
    return find_pyramid(context.site().folder, context.revision(), identifier)


def _service_url(version: int, identifier: str) -> str:
    return as_uri(f"{context.public_root()}iiif/{version}/{identifier}")
