"""Every revision, what it changed, and undoing it."""

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import Forbidden

from kg.curation.audit import may_undo, statements_of
from kg.storage.history import Change
from kg.storage.pointers import number_of
from kg.workspace import Workspace
from kg.workspace.revert import revert
from web.auth import sessions
from web.core import context
from web.core.i18n import _
from web.curate import forms
from web.curate.tasks import perform

blueprint = Blueprint("history", __name__, url_prefix="/history")

_PAGE_SIZE = 30


@blueprint.get("")
def listing() -> str:
    site = context.site()
    page = forms.page_of(range(context.revision().header.number, 0, -1), _PAGE_SIZE)
    return render_template(
        "curate/history.html",
        tab="history",
        page=page,
        changes=list(map(site.folder.change, page.items)),
        releases={name: number_of(id) for name, id in site.folder.releases().items()},
    )


@blueprint.get("/<int:number>")
def show(number: int) -> str:
    site = context.site()
    change = site.folder.change(number)
    return render_template(
        "curate/change.html",
        tab="history",
        change=change,
        statements=statements_of(site, change),
        may_undo=may_undo(site, change),
    )


@blueprint.post("/<int:number>")
def undo(number: int) -> ResponseReturnValue:
    site, author = context.site(), forms.curator().name
    if not may_undo(site, site.folder.change(number)):
        raise Forbidden(_("This revision cannot be undone from these pages."))

    def work(site: Workspace) -> Change | None:
        return revert(site, number, author=author, checker=site.checker())

    return perform(
        work,
        title=_("Undoing revision {number}", number=number),
        done=_("Revision {number} is undone.", number=number),
        url=sessions.destination(url_for(".listing")),
    )
