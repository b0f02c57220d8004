"""The JSON API for claims, their review, their holders and their chronology."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from flask import Blueprint, Response, jsonify, request, url_for
from werkzeug.exceptions import BadRequest

from kg.accounts import Role
from kg.claims.constraints import Units, chronology_of
from kg.claims.queries import Filters, find_claims, named
from kg.claims.serialisation import ClaimSerialiser
from kg.curation import claims as curated_claims
from kg.curation import review
from kg.curation.edits import editing
from kg.judgements.status import Status, version_of
from kg.linked_data.addresses import address
from kg.storage.revision import Revision
from ontology.nodes import Node, iri, value_of
from web.auth import access
from web.core import context, judgement_filter, parameters
from web.core.bodies import json_object
from web.core.headers import revalidate
from web.core.parameters import whole_number

blueprint = Blueprint("claims", __name__, url_prefix="/api")

_DEFAULT_LIMIT, _MAX_LIMIT = 100, 1000


@blueprint.get("/claims")
def claims() -> Response:
    revalidate(cite := judgement_filter.citation() or "")
    revision, selection = context.revision(), judgement_filter.selection()
    offset, limit = whole_number("offset", 0), whole_number("limit", _DEFAULT_LIMIT, _MAX_LIMIT)
    references = map(request.args.get, ("about", "subject", "object", "relation"))
    about, subject, object_, relation = references
    unplaced = parameters.flag("unplaced")
    found = find_claims(revision, selection, Filters(about, subject, object_, relation, unplaced))
    page = list(map(ClaimSerialiser(revision).claim, found[offset : offset + limit]))
    response = jsonify(total=len(found), claims=page, cite=cite or None)
    if limit and offset + limit < len(found):
        kept = [(name, value) for name, value in request.args.items(multi=True) if name != "offset"]
        query = urlencode([*kept, ("offset", offset + limit)])
        response.headers["Link"] = f'<{url_for(".claims")}?{query}>; rel="next"'
    return response


@blueprint.post("/claims")
def add() -> Response:
    editor, fields = access.require(Role.EDITOR), json_object()
    with editing(context.site(), editor, "") as edit:
        claim = curated_claims.add_claim(edit, fields)
        edit.summary = f"add the claim {(key := _key(edit.revision, claim))}"
    response = _claim_response(edit.revision, claim)
    response.status_code = 201
    response.headers["Location"] = url_for(".claim", key=key)
    return response


@blueprint.get("/claims/<path:key>")
def claim(key: str) -> Response:
    return _claim_response(context.revision(), _claim(context.revision(), key))


@blueprint.put("/claims/<path:key>")
def correct(key: str) -> Response:
    editor, versions, fields = access.require(Role.EDITOR), access.versions(), json_object()
    with editing(context.site(), editor, f"correct the claim {key}") as edit:
        claim = _claim(edit.revision, key)
        curated_claims.correct_claim(edit, claim, fields, versions=versions)
    return _claim_response(edit.revision, claim)


@blueprint.route("/claims/<path:key>", methods=["PATCH", "DELETE"])
def decide(key: str) -> Response:
    """A claim is never deleted, only withdrawn: others may have cited or answered it."""
    editor, versions = access.require(Role.EDITOR), access.versions()
    fields = json_object() if request.method == "PATCH" else {"status": str(Status.WITHDRAWN)}
    status, note = _decision(fields)
    with editing(context.site(), editor, f"mark the claim {key} as {status}") as edit:
        claim = _claim(edit.revision, key)
        review.decide(edit, claim, status, versions=versions, note=note)
    return _claim_response(edit.revision, claim)


@blueprint.post("/decisions")
def decide_many() -> Response:
    """One status for many claims and links: for all of them, or for none."""
    editor, fields = access.require(Role.EDITOR), json_object()
    versions = _versions(fields.pop("versions", None))
    status, note = _decision(fields)
    with editing(context.site(), editor, f"mark {len(versions):,} as {status}") as edit:
        for judgement, version in versions.items():
            review.decide(edit, judgement, status, versions=[version], note=note)
    return jsonify(versions={value_of(x): version_of(edit.revision, x) for x in versions})


@blueprint.get("/holders")
def holders() -> Response:
    revalidate()
    return jsonify(ClaimSerialiser(context.revision()).holders())


@blueprint.get("/chronology")
def chronology() -> Response:
    revalidate(cite := judgement_filter.citation() or "")
    revision, written = context.revision(), request.args.get("work")
    works = Units(revision).of(named(revision, written)) if written else None
    found = ClaimSerialiser(revision).chronology(
        chronology_of(revision, judgement_filter.selection()), works
    )
    return jsonify(**found, cite=cite or None)


def _claim(revision: Revision, key: str) -> Node:
    return curated_claims.require_claim(revision, address(revision.base, f"id/claim/{key}"))


def _key(revision: Revision, claim: Node) -> str:
    return value_of(claim).removeprefix(f"{revision.base}id/claim/")


def _claim_response(revision: Revision, claim: Node) -> Response:
    found = ClaimSerialiser(revision).claim(claim)
    response = jsonify(found)
    response.set_etag(found["version"])
    response.cache_control.no_cache = True
    return response


def _decision(fields: dict[str, Any]) -> tuple[Status, str]:
    status = curated_claims.read_status(fields)
    if not status or fields.keys() - {"status", "note"}:
        raise BadRequest("A decision has a status, and may have a note. PUT changes the rest.")
    return status, curated_claims.text_field(fields, "note")


def _versions(given: object) -> dict[Node, str]:
    if isinstance(given, dict) and given and all(isinstance(x, str) for x in given.values()):
        with suppress(ValueError):
            return {iri(uri): version.strip('"') for uri, version in given.items()}
    raise BadRequest('Give "versions": the URI of each claim or link, with the version you read.')
