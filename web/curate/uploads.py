"""Uploading a file, seeing how it is read, and loading it."""

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from kg.curation.uploads import Upload, Uploads
from kg.storage.history import Change
from kg.workspace import Workspace
from loaders.catalogue.fields import Field
from web.core import context
from web.core.i18n import N_, _
from web.curate import forms
from web.curate.tasks import Work, perform, progress_url, tasks

blueprint = Blueprint("uploads", __name__, url_prefix="/files")

_PAGE_SIZE = 50
_FIELDS = {
    Field.ID: N_("Key of the row"),
    Field.TITLE: N_("Title|column"),
    Field.UNIFORM_TITLE: N_("Uniform title|column"),
    Field.OTHER_TITLE: N_("Other title|column"),
    Field.VOLUME: N_("Volume|column"),
    Field.SERIES: N_("Series|column"),
    Field.WHOLE: N_("Album or set|column"),
    Field.CONTENTS: N_("Contained titles|column"),
    Field.EDITION: N_("Edition statement|column"),
    Field.CREATOR: N_("Creators|column"),
    Field.BYLINE: N_("Byline|column"),
    Field.IMPRINT: N_("Imprint|column"),
    Field.PLACE: N_("Place of issue|column"),
    Field.DATE: N_("Date of issue|column"),
    Field.DATE_PART: N_("Part of a date|column"),
    Field.WORK_DATE: N_("Date of composition|column"),
    Field.TERM: N_("Terms of bibliography|column"),
    Field.GENRE: N_("Genre|column"),
    Field.DOCUMENT_TYPE: N_("Kind of document|column"),
    Field.SUBJECT: N_("Keywords|column"),
    Field.LANGUAGE: N_("Language|column"),
    Field.EXTENT: N_("Extent|column"),
    Field.NOTE: N_("Note|column"),
    Field.ABSTRACT: N_("Abstract|column"),
    Field.HOLDER: N_("Holder|column"),
    Field.COLLECTION: N_("Collection|column"),
    Field.SHELFMARK: N_("Shelfmark|column"),
    Field.OTHER_COPY: N_("Holders of other copies|column"),
    Field.IDENTIFIER: N_("Other identifier|column"),
    Field.EDITION_ID: N_("Id of the edition"),
    Field.WORK_ID: N_("Id of the work"),
    Field.CANON_NUMBER: N_("Canon number|column"),
    Field.LINK: N_("Web address|column"),
    Field.MANIFEST: N_("IIIF manifest|column"),
    Field.THUMBNAIL: N_("Thumbnail|column"),
    Field.RIGHTS: N_("Rights|column"),
    Field.READING: N_("Reading of a title or name"),
    Field.ALIAS: N_("Other names of the creator"),
    Field.ROLE: N_("Roles of the creators"),
    Field.AUTHORITY: N_("Authority ids of the creators"),
    Field.LIFE_DATES: N_("Life dates of the creators"),
    Field.TITLE_KIND: N_("Kind of the title"),
    Field.KEEP: N_("Only kept"),
}


def too_large(limit_mb: int, setting: str = "upload_size_mb") -> str:
    return _(
        "That is larger than {size} MB (limits.{setting}). Ask the site’s operator to load it.",
        size=limit_mb,
        setting=setting,
    )


def _uploads() -> Uploads:
    return Uploads(context.site())


@blueprint.get("")
def listing(problem: str = "") -> str:
    sources = list(context.revision().sources.values())
    return render_template(
        "curate/files.html",
        tab="files",
        waiting=_uploads().waiting(),
        page=forms.page_of(sources, _PAGE_SIZE),
        minter=context.revision().minter,
        too_large=too_large(context.site().settings.limits.upload_size_mb),
        problem=problem,
    )


@blueprint.post("")
def receive() -> ResponseReturnValue:
    if not (sent := request.files.get("file")):
        return listing(_("Choose a file first.")), 400
    return _preview(_uploads().receive(sent.stream, sent.filename or "", forms.curator()))


@blueprint.get("/<key>")
def show(key: str) -> ResponseReturnValue:
    if (task := tasks().find(key)) and task.state == "running":
        return redirect(progress_url(task))
    upload = _uploads().get(key)
    return render_template(
        "curate/upload.html",
        tab="files",
        upload=upload,
        source_node=context.revision().minter.source(upload.source),
        held=context.revision().sources.get(upload.source),
        fields={field: _(label) for field, label in _FIELDS.items()},
    )


@blueprint.post("/<key>")
def settle(key: str) -> ResponseReturnValue:
    """Only what the curator has seen is loaded: after a change, the file is first read again."""
    form, upload = request.form, _uploads().get(key)
    if upload.is_loaded or ((task := tasks().find(key)) and task.state == "running"):
        return redirect(url_for(".show", key=key), 303)
    if form.get("action") == "discard":
        _uploads().discard(upload)
        return redirect(url_for(".listing"), 303)
    fields = dict(enumerate(form.getlist("field")))
    revised = upload.revised(form.get("source", ""), form.get("mapping", upload.mapping), fields)
    if form.get("action") != "load":
        return _preview(revised)
    if revised != upload:
        return _preview(revised, _("It was read again with your changes, and is not loaded yet."))
    curator, replaces = forms.curator(), form.get("replaces")

    def work(site: Workspace) -> Change | None:
        return Uploads(site).load(key, curator, replaces=replaces)

    return _perform(upload, work, _("Loading {file}", file=upload.file), _("Loaded."))


def _preview(upload: Upload, done: str = "") -> ResponseReturnValue:
    title = _("Reading {file}", file=upload.file)
    return _perform(upload, lambda site: Uploads(site).preview(upload), title, done)


def _perform(upload: Upload, work: Work, title: str, done: str) -> ResponseReturnValue:
    url = url_for(".show", key=upload.key)
    return perform(work, title=title, done=done, url=url, key=upload.key)
