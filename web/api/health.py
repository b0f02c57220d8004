"""What the service says of itself: whether it is well, and which routes it has."""

from pathlib import Path

from flask import Blueprint, Response, jsonify

from kg.errors import DamageError
from kg.storage.folder import SiteFolder
from web.core import context
from web.core.errors import error_response
from web.core.headers import revalidate

blueprint = Blueprint("service", __name__)

OPENAPI = Path(__file__).parents[1] / "openapi.yaml"


@blueprint.get("/health")
def health() -> Response:
    if _is_damaged(context.site().folder):
        message = "The site's newest revision cannot be opened. `tenseki verify` says why."
        response = error_response(503, message)
    else:
        response = jsonify(status="ok", revision=context.revision().header.number)
    response.cache_control.no_store = True
    return response


def _is_damaged(folder: SiteFolder) -> bool:
    """Other routes go on with the last whole revision. For a replica being copied, that is well."""
    try:
        named = folder.pointer.read()
        # Read twice, as a writer may move it meanwhile.
        return folder.current().id != named == folder.pointer.read() and not folder.is_replica
    except DamageError:
        return True


@blueprint.get("/openapi.yaml")
def openapi() -> Response:
    revalidate()
    return Response(OPENAPI.read_bytes(), mimetype="application/yaml")
