"""Correcting what was found in notes, through a table of corrections that the site keeps."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from kg.accounts import Actor
from kg.errors import InputError, InvalidError, NotFoundError, SiteError
from kg.judgements.status import text_of
from kg.storage.history import Change
from kg.storage.revision import Snapshot
from kg.storage.scratch import scratch_folder
from kg.workspace import Workspace
from loaders import registry
from loaders.catalogue.corrections import KIND, Correction
from loaders.catalogue.fields import OF_NOTES
from loaders.catalogue.keys import plain_id
from loaders.catalogue.mapping_draft import open_catalogue
from loaders.tables import Table, header_key
from ontology.namespaces import dcterms, rdf, rdfs, tk
from ontology.nodes import Node, value_of

#: The source that the site writes itself.
SOURCE = "corrected-entities"

_TYPES = {
    tk.Date: "Date",
    tk.Place: "Place",
    tk.Agent: "Person",
    tk.Title: "Title",
    tk.Role: "Role",
}


class Piece(NamedTuple):
    """A run of a cell's characters, which may be an entity."""

    text: str
    type: str | None = None
    thing: Node | None = None


class Cell(NamedTuple):
    header: str
    text: str
    #: None unless entities are sought in this column.
    pieces: list[Piece] | None


@dataclass(frozen=True)
class Record:
    node: Node
    source: str
    key: str
    cells: list[Cell]

    def is_touched_by(self, correction: Correction) -> bool:
        applies = correction.source in ("", self.source) and correction.record in ("", self.key)
        return applies and any(correction.text in cell.text for cell in self.cells)


def read_record(snapshot: Snapshot, node: Node) -> Record:
    owners, graph = snapshot.owners(), snapshot.default
    graphs = (quad[3] for quad in snapshot.store.quads(node, rdf.type, tk.Record))
    source = next((owners[each] for each in graphs if each in owners), None)
    if not source or KIND not in registry.all_loaders()[source.kind].uses:
        raise NotFoundError(f"{value_of(node)} is no row of a loaded catalogue. Check the URI.")
    in_columns = f"<{snapshot.base}id/column/"
    found = [
        (text_of(graph, p, rdfs.label) or "", p, value_of(o))
        for _, p, o in graph.triples(node)
        if p.startswith(in_columns)
    ]
    headers = {}
    if registry.all_loaders()[source.kind].takes_mapping:
        mapping = snapshot.files.path(source.mapping) if source.mapping else None
        headers = _headers(snapshot.files.path(source.sha256), mapping, json.dumps(source.reading))
    cells = []
    for name, column, text in found:
        # The other formats keep their notes under the names of those fields.
        usual = len(headers), name, name.partition(" #")[0] in OF_NOTES
        position, header, is_note = headers.get(header_key(name), usual)
        pieces = list(_pieces(snapshot, node, column, text)) if is_note else None
        cells.append((position, Cell(header, text, pieces)))
    cells.sort(key=lambda each: (each[0], each[1][:2]))
    key = text_of(graph, node, dcterms.identifier) or ""
    return Record(node, source.name, key, [cell for _, cell in cells])


@lru_cache(maxsize=64)
def _headers(kept: Path, mapping: Path | None, reading: str) -> dict[str, tuple[int, str, bool]]:
    """By the key of each column: its position, its header, and whether it holds notes."""
    table, columns = open_catalogue(kept, mapping, kept=json.loads(reading), sampled=False)
    notes = {each.index for each in columns.of_notes}
    named = enumerate(zip(columns.names, table.headers, strict=True))
    return {header_key(name): (index, header, index in notes) for index, (name, header) in named}


def _pieces(snapshot: Snapshot, record: Node, column: Node, text: str) -> Iterator[Piece]:
    graph, position = snapshot.default, 0
    mentions = (x for x in graph.subjects(tk.inRecord, record) if graph.has(x, tk.inColumn, column))
    spans = sorted(
        (int(text_of(graph, x, tk.start) or 0), int(text_of(graph, x, tk.end) or 0), x)
        for x in mentions
    )
    for start, end, mention in spans:
        value = snapshot.asserted.value
        thing = value(mention, tk.mentions) or value(mention, tk.possiblyMentions)
        if start >= position and thing:
            yield Piece(text[position:start])
            yield Piece(text[start:end], _type_of(snapshot, thing), thing)
            position = end
    yield Piece(text[position:])


def _type_of(snapshot: Snapshot, thing: Node) -> str:
    graph = snapshot.default
    if graph.has(thing, rdfs.subClassOf):
        return "Part"
    # What a doubtful mention may mean has no type.
    for kind, name in (("agent", "Person"), ("place", "Place")):
        if thing.startswith(f"<{snapshot.base}id/{kind}/"):
            return name
    return next((name for kind, name in _TYPES.items() if graph.has(thing, rdf.type, kind)), "Term")


def corrections(snapshot: Snapshot) -> list[tuple[str, Correction]]:
    """Each with the name of the source that states it."""
    return [
        (source.name, each)
        for source in snapshot.sources.values()
        if source.kind == KIND
        for each in _rows(snapshot.files.path(source.sha256))
    ]


@lru_cache(maxsize=8)
def _rows(kept: Path) -> list[Correction]:
    rows = (cells for _, cells in Table(kept, Correction._fields).records())
    found = (Correction(*(cells.get(name, "") for name in Correction._fields)) for cells in rows)
    return [
        each._replace(record=plain_id(each.record), type=header_key(each.type).capitalize())
        for each in found
    ]


def correct(
    site: Workspace, actor: Actor, correction: Correction, *, remove: bool = False
) -> Change | None:
    """Put a correction in place of any earlier one of the same words there, or take it back."""
    with (
        site.transaction(author=actor.name, checker=site.checker()) as transaction,
        scratch_folder() as scratch,
    ):
        draft = transaction.draft
        if SOURCE in draft.sources and draft.sources[SOURCE].kind != KIND:
            raise SiteError(f"The source {SOURCE} holds something else. Load it by another name.")
        held = [each for name, each in corrections(draft) if name == SOURCE]
        if (correction in held) != remove:
            return None
        rows = [each for each in held if _words(each) != _words(correction)]
        path = scratch / f"{SOURCE}.csv"
        rows += [] if remove else [correction]
        try:
            transaction.load_rows(path, Correction._fields, rows)
        except InputError as error:
            if error.file != str(path):
                raise
            raise InvalidError(f"That cannot be saved: {error.cause}. {error.remedy}") from None
        where = " ".join(filter(None, (correction.source, correction.record))) or "every catalogue"
        verb = "take back the correction of" if remove else "correct"
        summary = f"{verb} {correction.text or 'the work'} in {where}"
        return transaction.commit(summary)


def _words(correction: Correction) -> tuple[str, ...]:
    """Which words it is about, and where."""
    return correction.source, correction.record, correction.column, correction.text
