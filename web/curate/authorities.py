"""The queue of candidates from outside authorities."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from kg.curation import authorities
from kg.curation.authority_queue import QueuedCandidate, queued_candidates, uses_of
from kg.curation.queues import stale
from kg.judgements.status import Status
from kg.storage.history import Change
from kg.workspace import Workspace
from loaders.authorities.decisions import Decision, Verdict
from ontology.namespaces import skos
from web.core import context, parameters
from web.core.i18n import _
from web.curate import forms
from web.curate.queues import PAGE_SIZE, chosen, outcome, way_back
from web.curate.tasks import perform

blueprint = Blueprint("authorities", __name__)


def _status(verdict: Verdict | None) -> Status:
    if verdict is None:
        return Status.PROPOSED
    return Status.REJECTED if verdict is Verdict.REJECT else Status.ACCEPTED


def with_status(status: str) -> list[QueuedCandidate]:
    return [
        each for each in queued_candidates(context.revision()) if _status(each.verdict) == status
    ]


@blueprint.get("/authorities")
def show() -> str:
    revision = context.revision()
    status = parameters.choice("status", Status, Status.PROPOSED)
    page = forms.page_of(with_status(status), PAGE_SIZE)
    things = {each.thing for each in page.items}
    return render_template(
        "curate/authorities.html",
        tab="authorities",
        status=status,
        page=page,
        uses={thing: uses_of(revision, thing) for thing in things},
        linked={thing: revision.default.objects(thing, skos.exactMatch) for thing in things},
    )


@blueprint.post("/authorities")
def decide() -> ResponseReturnValue:
    author = forms.curator().name
    verdict = parameters.choice("decision", Verdict, fields=request.form)
    pairs = {(parameters.node(thing), parameters.node(candidate)) for thing, candidate in chosen()}
    listed = with_status(request.args.get("status", Status.PROPOSED))
    verdicts = {(each.thing, each.candidate): each.verdict for each in listed}

    def work(site: Workspace) -> Change | None:
        if not pairs <= verdicts.keys():
            raise stale()
        decisions = [Decision(*pair, verdict) for pair in sorted(pairs)]
        seen = {pair: verdicts[pair] for pair in pairs}
        return authorities.decide(site, decisions, author=author, seen=seen)

    done = outcome(_status(verdict), len(pairs))
    return perform(work, title=_("Saving decisions"), done=done, url=way_back())
