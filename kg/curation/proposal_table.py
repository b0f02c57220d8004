"""The proposed joins as a table, which a curator fills in and loads."""

import io
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from kg.browse.particulars import Field, particulars_of
from kg.identity.queue import Proposal
from kg.linked_data.descriptions import label
from kg.storage.revision import Revision
from kg.storage.statements import mover
from loaders.authorities.proposals import COLUMNS, KIND, read_decisions
from loaders.tables import Table, header_key, write_csv
from ontology.nodes import Node, iri, is_literal, value_of

_FOUND = ("kind", "name", "other name", "reason", "details", "other details")
_HEADERS = ("decision", *_FOUND, *COLUMNS[1:], "note")
_NOT_THE_CURATORS = frozenset(map(header_key, (*_FOUND, *COLUMNS[1:])))

_Row = dict[str, str]


def proposal_table(
    revision: Revision, proposals: Iterable[Proposal], unfinished: Path | None = None
) -> str:
    """As CSV. The rows decided in earlier tables follow, so that loading it undoes none of them.

    `unfinished` is the file about to be replaced, whose edits may not be loaded yet.
    """
    headers = {header_key(each): each for each in _HEADERS}
    files = [revision.files.path(x.sha256) for x in revision.sources.values() if x.kind == KIND]
    files += (
        [unfinished] if unfinished and unfinished.exists() and unfinished.stat().st_size else []
    )
    earlier: dict[frozenset[str], _Row] = {}
    for path in files:
        # A table that could not be loaded is refused, rather than overwritten.
        list(read_decisions(path))
        table = Table(path, COLUMNS)
        headers |= {header_key(x): x for x in table.headers if header_key(x) not in headers}
        for _, row in table.records():
            row |= {key: _moved(revision, row[key]) for key in ("uri", "otheruri")}
            earlier[_pair(row)] = row
    found = [_row(revision, each) for each in proposals]
    rows = [earlier.pop(_pair(row), {}) | row for row in found]
    rows += [x for x in earlier.values() if any(x[key] for key in x.keys() - _NOT_THE_CURATORS)]
    text = io.StringIO(newline="")
    write_csv(text, list(headers.values()), ([row.get(x, "") for x in headers] for row in rows))
    return text.getvalue()


def _row(revision: Revision, proposal: Proposal) -> _Row:
    row = {"kind": proposal.kind, "reason": value_of(label(revision, proposal.reason, "en"))}
    for side, node in (("", proposal.one), ("other", proposal.other)):
        row[f"{side}name"] = _name(revision, node)
        row[f"{side}uri"] = value_of(node)
        row[f"{side}details"] = "; ".join(
            f"{field}: {', '.join(_name(revision, each) for each in values)}"
            for field, values in particulars_of(revision, node).items()
            if field is not Field.AUTHORITIES
        )
    return row


def _name(revision: Revision, node: Node) -> str:
    return value_of(node if is_literal(node) else label(revision, node, "ja"))


def _pair(row: _Row) -> frozenset[str]:
    return frozenset((row["uri"], row["otheruri"]))


def _moved(revision: Revision, uri: str) -> str:
    with suppress(ValueError):
        return value_of(mover(revision.header.former_bases, revision.base)(iri(uri)))
    return uri
