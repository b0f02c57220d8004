"""Claims in a table that a scholar can type, one to a row."""

import re
from collections.abc import Iterator
from pathlib import Path

from loaders.claims.citations import Citation
from loaders.claims.holders import holder, holder_of_file
from loaders.claims.statements import (
    FieldError,
    Wording,
    dated,
    read_certainty,
    read_proposition,
    read_status,
    uri,
)
from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.names import is_ditto
from loaders.tables import Table, header_key, peek_headers
from ontology.minting import digest
from ontology.namespaces import tk
from ontology.nodes import Node, Triple, literal

_HEADERS = {
    "id": "id 番号",
    "subject": "subject 主語",
    "subject words": "subjectwords 主語の文言",
    "relation": "relation predicate 関係",
    "object": "object 目的語",
    "object words": "objectwords 目的語の文言",
    "holder": "holder holders 主張者",
    "evidence": "evidence 根拠",
    "certainty": "certainty 確度",
    "date": "date 日付",
    "status": "status 状態",
    "supports": "supports 支持",
    "disputes": "disputes 反論",
}
_FIELDS = {header_key(word): field for field, words in _HEADERS.items() for word in words.split()}
_REQUIRED = ("subject", "relation", "object")

_Cells = dict[str, str]


def recognises(path: Path, head: bytes) -> bool:
    headers = peek_headers(path, head, tuple(_FIELDS))
    return {_FIELDS.get(header_key(each)) for each in headers}.issuperset(_REQUIRED)


def read(document: Document, report: Report) -> Iterator[Statements]:
    rows = list(_rows(document, report))
    ids: dict[str, int] = {}
    for line, cells in rows:
        if cells["id"] and ids.setdefault(cells["id"], line) != line:
            cause = f"the id {cells['id']} is also on line {ids[cells['id']]}"
            raise InputError(document.path, line, cause, "Give each claim its own.")
    # Rows with no id that say the same in one name are one claim, with the evidence of each.
    seen: dict[Node, tuple[int, set[Triple]]] = {}
    for line, cells in rows:
        # What a ditto stands for would change whenever the table is sorted.
        if ditto := next(filter(is_ditto, map(cells.__getitem__, _REQUIRED)), None):
            report.omit(line, "a claim has a ditto, which is not read", f"write {ditto} out")
            continue
        holders = _listed(cells["holder"], "[;；]")
        if any(map(is_ditto, holders)):
            report.warn(line, "a ditto is not read as a holder", "write the name out")
            cells["holder"] = ";".join(each for each in holders if not is_ditto(each))
        try:
            triples = _claim(document, cells, ids)
        except FieldError as error:
            raise InputError(document.path, line, error.cause, error.remedy) from None
        single = {each for each in triples if each[1] in (tk.certainty, tk.initialStatus)}
        first, expected = seen.setdefault(triples[0][0], (line, single))
        if single != expected:
            cause = f"line {first} makes this claim with another certainty or status"
            raise InputError(document.path, line, cause, "Remove one, or give each an id.")
        if not cells["holder"]:
            report.warn(line, "a claim names no holder, so it is held by the file")
        yield Statements(line, triples)


def _rows(document: Document, report: Report) -> Iterator[tuple[int, _Cells]]:
    table = Table(document.path, tuple(_FIELDS), report, limits=document.limits)
    fields = [_FIELDS.get(header_key(header)) for header in table.headers]
    for header, field in zip(table.headers, fields, strict=True):
        if not field:
            report.warn(table.header_line, "a column means nothing for claims, and is left", header)
        elif fields.count(field) > 1:
            cause = f"two columns are {field}"
            raise InputError(document.path, table.header_line, cause, "Rename or remove one.")
    for line, cells in table:
        given = {field: cell for field, cell in zip(fields, cells, strict=True) if field}
        if any(given.values()):
            yield line, dict.fromkeys(_HEADERS, "") | given


def _claim(document: Document, cells: _Cells, ids: dict[str, int]) -> list[Triple]:
    minter = document.minter
    subject, object_ = (_with_words(cells, side) for side in ("subject", "object"))
    proposition = read_proposition(minter, subject, cells["relation"], object_)
    supports, disputes = (
        tuple(_other(document, name, ids) for name in _listed(cells[field], "[;；,，、]"))
        for field in ("supports", "disputes")
    )
    date = dated(minter, cells["date"]) if cells["date"] else None
    certainty, status = read_certainty(cells["certainty"]), read_status(cells["status"])
    wording = Wording(proposition, cells["evidence"], certainty, date, supports, disputes)
    holders = [holder(minter, each) for each in _listed(cells["holder"], "[;；]")]
    holders = holders or [holder_of_file(minter, document.name)]

    others = (*(each.node for each in holders), *(() if proposition else supports + disputes))
    said = digest(
        proposition.key(minter) if proposition else "disputes" if disputes else "supports",
        *sorted(node.replace(minter.base, "") for node in others),
    )
    claim = minter.local("claim", document.name, cells["id"] or said)
    triples = wording.triples(claim)
    for node, description in holders:
        triples += [(claim, tk.holder, node), *description]
    triples += [(claim, tk.initialStatus, status)] if status else []
    # A withdrawal in the file must not be overruled by an earlier acceptance.
    fingerprint = digest(said, "withdrawn") if status == tk.withdrawn else said
    return [*triples, (claim, tk.fingerprint, literal(fingerprint))]


def _with_words(cells: _Cells, side: str) -> str:
    reference, words = cells[side], cells[f"{side} words"]
    if words and (not reference or re.match("id/|https?://|work:", reference)):
        raise FieldError(
            f"the {side} words have no reference to a text beside them",
            f"Give the {side} as a Taishō reference, source#id or canon number.",
        )
    return str(Citation(reference, words.strip("「」"))) if words else reference


def _other(document: Document, name: str, ids: dict[str, int]) -> Node:
    """A claim of this file by its id, of another as `source#id`, or any by its URI."""
    source, _, id_ = name.rpartition("#")
    if name not in ids and (node := uri(document.minter, name)):
        return node
    if name not in ids and source:
        return document.minter.local("claim", re.sub(r"\.(csv|tsv|xlsx|xml)$", "", source), id_)
    if (id_ := name if name in ids else id_) not in ids:
        raise FieldError(
            f"no row has the id {id_}", "Name a claim of another file as source#id, or by its URI."
        )
    return document.minter.local("claim", document.name, id_)


def _listed(cell: str, separators: str) -> list[str]:
    return [each.strip() for each in re.split(f"{separators}|\n", cell) if each.strip()]
