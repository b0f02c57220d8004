"""The queue of proposed joins, and the page on which one thing is merged, separated or renamed."""

from collections.abc import Callable
from enum import StrEnum
from functools import partial
from pathlib import Path

from flask import Blueprint, Response, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import BadRequest, NotFound

from kg.browse.index import lists
from kg.browse.index.files import INDEXES
from kg.browse.particulars import original_of, particulars_of, stated_members, things_called
from kg.cache.memory import remembered
from kg.curation import joins
from kg.curation.proposal_table import proposal_table
from kg.identity import groups, queue
from kg.identity.groups import CLASSES, Group, group_of
from kg.judgements.status import Status
from kg.storage.history import Change
from kg.storage.revision import Revision, Snapshot
from kg.workspace import Workspace
from loaders.authorities.proposals import PairDecision
from ontology.namespaces import tk
from ontology.nodes import Node, value_of
from web.core import context, parameters
from web.core.i18n import _
from web.curate import forms
from web.curate.queues import PAGE_SIZE, chosen, outcome, way_back
from web.curate.tasks import perform

blueprint = Blueprint("joins", __name__, url_prefix="/joins")

_LISTS = {"work": "works", "agent": "people", "place": "places"}
_MEMBERS_ON_A_PAGE = 200
_MOST_FOUND = 10
# Each row takes some dozens of look-ups, and a request should end soon.
_ROWS_IN_A_DOWNLOAD = 1000


class Action(StrEnum):
    MERGE = "merge"
    SEPARATE = "separate"
    RENAME = "rename"
    NOT_A_PERSON = "not-a-person"


@remembered(4)
def proposals(snapshot: Snapshot, kind: str | None) -> list[queue.Proposal]:
    return queue.proposals(snapshot, kind) if snapshot.header.joining else []


@remembered(4)
def _groups(snapshot: Snapshot, kind: str | None) -> list[Group]:
    found = (each for each in groups.joins(snapshot, kind) if len(stated_members(each)) > 1)
    return sorted(found, key=lambda each: -len(stated_members(each)))


def _kept_apart(snapshot: Snapshot, kind: str | None) -> list[queue.Proposal]:
    head = snapshot.substitution.head
    pairs = {(head(s), head(o)) for s, _, o in snapshot.asserted.triples(p=tk.distinctFrom)}
    return [
        queue.Proposal(found, one, other, tk.curatorsDecision, 0, 0)
        for one, other in sorted(pairs)
        if one != other and (found := groups.kind_of(snapshot, one)) and kind in (None, found)
        if groups.kind_of(snapshot, other) == found
    ]


def _kind() -> str | None:
    return parameters.choice("kind", CLASSES) if parameters.given("kind") else None


def _for_comparing(snapshot: Snapshot) -> dict[str, Callable[..., object]]:
    return {
        "particulars_of": partial(particulars_of, snapshot),
        "version_of": partial(joins.version_of, snapshot),
    }


@blueprint.get("")
def show() -> str:
    revision, kind = context.revision(), _kind()
    status = parameters.choice("status", Status, Status.PROPOSED)
    shared = {"tab": "joins", "status": status, "kind": kind, "header": revision.header}
    if status is Status.ACCEPTED:
        page = forms.page_of(_groups(revision, kind), PAGE_SIZE)
        members = {
            each.head: [original_of(revision, x) for x in stated_members(each)[:_MOST_FOUND]]
            for each in page.items
        }
        sizes = {each.head: len(stated_members(each)) for each in page.items}
        return render_template(
            "curate/joined.html", **shared, page=page, members=members, sizes=sizes
        )
    pairs = (proposals if status is Status.PROPOSED else _kept_apart)(revision, kind)
    return render_template(
        "curate/joins.html",
        **shared,
        **_for_comparing(revision),
        page=forms.page_of(pairs, PAGE_SIZE),
    )


@blueprint.post("")
def decide() -> ResponseReturnValue:
    author = forms.curator().name
    verdicts = (Status.ACCEPTED, Status.REJECTED)
    status = parameters.choice("decision", verdicts, fields=request.form)
    seen = {_pair(uris): version for version, uris in chosen()}
    decisions = [PairDecision(*pair, status is Status.ACCEPTED) for pair in seen]

    def work(site: Workspace) -> Change | None:
        return joins.decide(site, decisions, seen=seen, author=author, checker=site.checker())

    done = outcome(status, len(decisions))
    return perform(work, title=_("Saving decisions"), done=done, url=way_back())


def _pair(uris: str) -> tuple[Node, Node]:
    one, _space, other = uris.partition(" ")
    return parameters.node(one), parameters.node(other)


@blueprint.get("/proposals.csv")
def table() -> Response:
    revision = context.revision()
    text = proposal_table(revision, proposals(revision, _kind())[:_ROWS_IN_A_DOWNLOAD])
    headers = {"Content-Disposition": "attachment; filename=proposals.csv"}
    return Response(f"\ufeff{text}", mimetype="text/csv", headers=headers)


@blueprint.get("/thing")
def thing() -> str:
    revision, node = context.revision(), parameters.node(parameters.given("thing"))
    group = group_of(revision, node)
    is_withdrawn = revision.asserted.has(node, tk.notAnAgent)
    if not group.kind and not is_withdrawn:
        raise NotFound(_("The site says nothing of {uri}", uri=value_of(node)))
    page = forms.page_of(stated_members(group), _MEMBERS_ON_A_PAGE)
    words = parameters.given("q")
    index = INDEXES.of(revision) if words else None
    return render_template(
        "curate/identity.html",
        tab="joins",
        header=revision.header,
        group=group,
        page=page,
        originals=[original_of(revision, each) for each in page.items],
        words=words,
        is_indexed=bool(index),
        others=_others(revision, group, words, index),
        **_for_comparing(revision),
    )


def _others(revision: Revision, group: Group, words: str | None, index: Path | None) -> list[Node]:
    """What it might be merged with: those that are sought, or else those that are proposed."""
    if not group.kind:
        return []
    if words:
        found = list(map(revision.substitution.head, things_called(revision, words)))
        if index:
            choice = lists.Choice(_LISTS[group.kind], name=words)
            seconds = context.site().settings.limits.query_seconds
            listed = lists.entries(index, choice, "name", 0, _MOST_FOUND + 1, seconds)
            found += [each.thing for each in listed]
    else:
        pairs = ((each.one, each.other) for each in proposals(revision, group.kind))
        found = [each for pair in pairs if group.head in pair for each in pair]
    others = (each for each in dict.fromkeys(found) if each != group.head)
    return [each for each in others if groups.kind_of(revision, each) == group.kind][:_MOST_FOUND]


@blueprint.post("/thing")
def edit() -> ResponseReturnValue:
    author, form = forms.curator().name, request.form
    node = parameters.node(parameters.given("thing"))
    action = parameters.choice("action", Action, fields=form)
    about: tuple[Node, ...] = (node,)
    decision: Callable[..., Change | None]
    if action is Action.MERGE:
        other = parameters.node(parameters.given("other", form))
        about = (node, other)
        leaving, staying = (other, node) if "keep" in form else about
        decision, done = partial(joins.merge, node=leaving, into=staying), _("Merged.")
    elif action is Action.SEPARATE:
        if not (members := list(map(parameters.node, form.getlist("member")))):
            raise BadRequest(_("Nothing was selected. Go back, and tick at least one."))
        decision, done = partial(joins.separate, members=members), _("Separated.")
    elif action is Action.RENAME:
        decision, done = partial(joins.rename, node=node, name=form.get("name", "")), _("Renamed.")
    else:
        decision, done = partial(joins.not_a_person, node=node), _("Marked as not a person.")
    seen = {about: form.get("version", "")}

    def work(site: Workspace) -> Change | None:
        return decision(site, seen=seen, author=author, checker=site.checker())

    url = url_for(".thing", thing=value_of(node))
    return perform(work, title=_("Saving decisions"), done=done, url=url)
