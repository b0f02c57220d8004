"""What awaits a curator, and the report of the check."""

from functools import partial

from flask import Blueprint, Response, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import NotFound

from kg.curation.audit import check_and_keep, last_check
from kg.curation.queues import Kind, Queue
from web.core import context
from web.core.i18n import _
from web.curate import authorities, joins
from web.curate.tasks import perform, progress_url, tasks

blueprint = Blueprint("overview", __name__)

_CHECK = "check"
_RECENT_CHANGES = 5


@blueprint.get("/")
def desk() -> str:
    site, revision = context.site(), context.revision()
    sizes = {str(kind): Queue(kind).size(revision) for kind in Kind}
    sizes["joins"] = len(joins.proposals(revision, None))
    sizes["authorities"] = len(authorities.with_status("proposed"))
    numbers = range(revision.header.number, 0, -1)[:_RECENT_CHANGES]
    return render_template(
        "curate/desk.html",
        sizes=sizes,
        running=tasks().running(),
        report=last_check(site),
        current=revision.header.number,
        changes=list(map(site.folder.change, numbers)),
    )


@blueprint.get("/check")
def report() -> ResponseReturnValue:
    if (task := tasks().find(_CHECK)) and task.state == "running":
        return redirect(progress_url(task))
    current = context.revision().header.number
    return render_template("curate/check.html", report=last_check(context.site()), current=current)


@blueprint.get("/check.json")
def report_data() -> Response:
    if not (found := last_check(context.site())):
        raise NotFound(_("The site has not been checked from these pages yet."))
    return jsonify(found)


@blueprint.post("/check")
def check() -> ResponseReturnValue:
    language = context.language()
    complete = True if "complete" in request.form else None
    work = partial(check_and_keep, language=language, complete=complete)
    return perform(work, title=_("Checking the site"), done="", url=url_for(".report"), key=_CHECK)
