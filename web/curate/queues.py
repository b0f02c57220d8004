"""The queues of links, claims and found quotations."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest

from kg.browse.thumbnails import position_of
from kg.curation import queues
from kg.curation.evidence import evidence_of
from kg.curation.queues import Kind, Queue
from kg.judgements.status import Status
from kg.storage.history import Change
from kg.workspace import Workspace
from web.core import context, parameters
from web.core.headers import allow_images
from web.core.i18n import _, _n
from web.curate import forms
from web.curate.tasks import perform

blueprint = Blueprint("queues", __name__)

PAGE_SIZE = 20

_ROUTE = f"/<any({', '.join(Kind)}):kind>"


def _queue(kind: str) -> Queue:
    status = parameters.choice("status", Status, Status.PROPOSED)
    holder = request.args.get("holder")
    return Queue(Kind(kind), status, parameters.node(holder) if holder else None)


@blueprint.get(_ROUTE)
def show(kind: str) -> str:
    revision, queue = context.revision(), _queue(kind)
    page = forms.page_of(queue.members(revision), PAGE_SIZE)
    allow_images()
    return render_template(
        "curate/judgements.html",
        tab=kind,
        queue=queue,
        status=queue.status,
        page=page,
        items=[evidence_of(revision, each) for each in page.items],
        position_of=lambda canvas: position_of(revision, canvas),
        holders=queue.holders(revision),
        revision=revision.id,
        behind=queue.query(revision),
    )


@blueprint.post(_ROUTE)
def decide(kind: str) -> ResponseReturnValue:
    curator, queue = forms.curator(), _queue(kind)
    status = parameters.choice("decision", Status, fields=request.form)
    note = request.form.get("note", "").replace("\r\n", "\n").strip()
    whole = request.form.get("whole")
    versions = {} if whole else {parameters.node(uri): version for version, uri in chosen()}

    def work(site: Workspace) -> Change | None:
        if whole:
            return queues.decide_all(site, curator, queue, whole, status, note)
        return queues.decide(site, curator, versions, status, note)

    count = queue.size(context.revision()) if whole else len(versions)
    return perform(work, title=_("Saving decisions"), done=outcome(status, count), url=way_back())


def chosen() -> list[tuple[str, str]]:
    """The value of each box that was ticked, which is two words."""
    if not (values := request.form.getlist("chosen")):
        raise BadRequest(_("Nothing was selected. Go back, and tick at least one."))
    return [each.partition(" ")[::2] for each in values]


def outcome(status: Status, n: int) -> str:
    if status is Status.ACCEPTED:
        return _n("{n} accepted.", "{n} accepted.", n)
    if status is Status.REJECTED:
        return _n("{n} rejected.", "{n} rejected.", n)
    return _n("{n} changed.", "{n} changed.", n)


def way_back() -> str:
    """To the same place in the queue, where the next one now stands."""
    place = request.form.get("place", type=int)
    return forms.here(_anchor=f"item-{place}" if place else None)
