"""Correcting the entities that were found in a record's notes."""

from functools import partial

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kg.curation import corrections as entities
from kg.curation.corrections import SOURCE, Record, corrections, read_record
from loaders.catalogue.corrections import Correction
from web.auth import sessions
from web.core import context, parameters
from web.core.i18n import N_, _
from web.curate import forms
from web.curate.tasks import perform

blueprint = Blueprint("records", __name__)

_PAGE_SIZE = 50
_TYPES = {
    "Person": N_("Person|entity"),
    "Place": N_("Place|entity"),
    "Date": N_("Date|entity"),
    "Title": N_("Title|entity"),
    "Part": N_("Part|entity"),
    "Role": N_("Role|entity"),
    "Term": N_("Term|entity"),
    "None": N_("Not an entity"),
    "Work": N_("Work|entity"),
}


@blueprint.context_processor
def _for_these_pages() -> dict[str, object]:
    types = {name: _(label) for name, label in _TYPES.items()}
    return {"tab": "corrections", "types": types, "own_source": SOURCE}


@blueprint.get("/corrections")
def listing() -> str:
    revision = context.revision()
    page = forms.page_of(corrections(revision)[::-1], _PAGE_SIZE)
    return render_template("curate/corrections.html", page=page, minter=revision.minter)


@blueprint.get("/record")
def correct() -> str:
    return _page(_record())


def _record() -> Record:
    return read_record(context.revision(), parameters.node(request.args.get("record")))


def _page(record: Record, problem: str = "") -> str:
    revision = context.revision()
    return render_template(
        "curate/record.html",
        record=record,
        rows=[each for each in corrections(revision) if record.is_touched_by(each[1])],
        minter=revision.minter,
        problem=problem,
    )


@blueprint.post("/record")
def save() -> ResponseReturnValue:
    record = _record()
    text, type_, identity = (request.form.get(x, "").strip() for x in ("text", "type", "identity"))
    key = "" if request.form.get("scope") == "catalogue" else record.key
    correction = Correction(record.source, key, "", text, type_, identity)
    if problem := _problem(record, correction):
        return _page(record, problem), 400
    work = partial(entities.correct, actor=forms.curator(), correction=correction)
    return perform(
        work, title=_("Reading the catalogues again"), done=_("Corrected."), url=forms.here()
    )


def _problem(record: Record, correction: Correction) -> str | None:
    text, identity = correction.text, correction.identity
    if correction.type not in _TYPES:
        return _("Say what the words are.")
    if correction.type == "Work":
        return None if identity else _("Give the work’s number or name.")
    if identity and correction.type not in ("Person", "Place"):
        return _("Only a person or a place can be told from a namesake. Empty that field.")
    # A namesake is told apart in the columns of names too.
    cells = (cell for cell in record.cells if cell.pieces or identity)
    if not text or not any(text in cell.text for cell in cells):
        return _("Those words are in none of this record’s notes. Give them exactly as they stand.")
    return None


@blueprint.post("/corrections")
def take_back() -> ResponseReturnValue:
    correction = Correction(*(request.form.get(name, "") for name in Correction._fields))
    work = partial(entities.correct, actor=forms.curator(), correction=correction, remove=True)
    return perform(
        work,
        title=_("Reading the catalogues again"),
        done=_("The correction is taken back."),
        url=sessions.destination(url_for(".listing")),
    )
