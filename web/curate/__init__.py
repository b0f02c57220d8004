"""The curators' pages. One guard stands before them all."""

from flask import Blueprint, g, redirect, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from kg.accounts import Role
from ontology.nodes import Node, iri
from web.auth import access, sessions
from web.core import context
from web.core.bodies import limit_form
from web.core.i18n import _
from web.curate import authorities, forms, history, joins, overview, queues, records, tasks, uploads

blueprint = Blueprint("curate", __name__, url_prefix="/curate")
for _part in (overview, tasks, queues, joins, authorities, records, uploads, history):
    blueprint.register_blueprint(_part.blueprint)

# For the boundaries and the other fields of a form.
_SLACK_BYTES = 4096


@blueprint.app_template_filter("as_node")
def _as_node(uri: str) -> Node | None:
    try:
        return iri(uri)
    except ValueError:
        return None


@blueprint.context_processor
def _for_these_pages() -> dict[str, object]:
    ended = tasks.tasks().find(request.args["task"]) if "task" in request.args else None
    return {"ended": ended, "here": forms.here}


@blueprint.before_request
def _guard() -> ResponseReturnValue | None:
    if request.method == "POST":
        _limit_size()
        g.curator = access.require(Role.CURATOR, form=True)
        return None
    if context.release():
        raise NotFound(_("A release never changes, so it has no curators’ pages."))
    if not (visitor := sessions.visitor()):
        return redirect(sessions.sign_in_url())
    access.require_role(visitor, Role.CURATOR)
    return None


def _limit_size() -> None:
    name = "upload_size_mb" if request.endpoint == "curate.uploads.receive" else "write_size_mb"
    limit_mb = getattr(context.site().settings.limits, name)
    limit_form((limit_mb << 20) + _SLACK_BYTES, uploads.too_large(limit_mb, name))
