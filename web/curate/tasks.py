"""Every form's work is a task, so that it neither outlasts its request nor is done twice."""

import secrets
from collections.abc import Callable
from urllib.parse import parse_qsl, urlencode, urlsplit

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kg.curation.tasks import Task, Tasks
from kg.storage.history import Change
from kg.workspace import Workspace
from ontology.minting import digest
from web.core import context
from web.core.i18n import N_, _
from web.curate import forms

blueprint = Blueprint("tasks", __name__)

# Far below any proxy's time-out, and enough for all but a load or a check.
_PATIENCE_SECONDS = 5
_REFRESH_SECONDS = 2

Work = Callable[[Workspace], Change | None]

_STEPS: tuple[str, ...] = (
    N_("Waiting for another change to finish"),
    *(N_("Reading|step"), N_("Storing|step"), N_("Linking|step"), N_("Indexing|step")),
    *(N_("Compacting|step"), N_("Making pyramids"), N_("Checking the schema")),
    *(N_("Looking for clashes"), N_("Reasoning|step"), N_("Applying shapes")),
    N_("Applying quality rules"),
)


def tasks() -> Tasks:
    return Tasks(context.site().path)


def perform(
    work: Work, *, title: str, done: str, url: str, key: str | None = None
) -> ResponseReturnValue:
    """Lead to `url` once the work has ended, and meanwhile to a page that shows how far it is.

    A form that is sent twice is one task. So is all work with one `key`, for as long as it runs.
    """
    task = Task(key or _key_of_form(), title, done, url)
    site = context.site()
    tasks().start(task, lambda progress: work(site.for_task(progress)), again=bool(key))
    task = tasks().wait(task.key, _PATIENCE_SECONDS)
    return redirect(progress_url(task) if task.state == "running" else _result_url(task), 303)


def _key_of_form() -> str:
    # No two pages have the same CSRF token.
    once = request.form.get("csrf") or secrets.token_hex()
    fields = urlencode(list(request.form.items(multi=True)))
    return digest(forms.curator().name, request.path, once, fields, length=24)


def progress_url(task: Task) -> str:
    return url_for("curate.tasks.progress", key=task.key)


def _result_url(task: Task) -> str:
    url = urlsplit(task.url)
    kept = [pair for pair in parse_qsl(url.query) if pair[0] != "task"]
    return url._replace(query=urlencode([*kept, ("task", task.key)])).geturl()


@blueprint.get("/tasks/<key>")
def progress(key: str) -> ResponseReturnValue:
    task = tasks().wait(key, 0)
    if task.state != "running":
        return redirect(_result_url(task), 303)
    step = next((_(each) for each in _STEPS if each.partition("|")[0] == task.step), task.step)
    page = render_template("curate/task.html", task=task, step=step)
    return page, {"Refresh": str(_REFRESH_SECONDS)}
