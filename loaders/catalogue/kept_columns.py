"""How a table's columns are read, and the note of it that a source keeps for its next load."""

from collections.abc import Mapping as Json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from loaders.catalogue import headers as by_header
from loaders.catalogue.columns import Column, Columns, mapping_for
from loaders.catalogue.evidence import weigh
from loaders.catalogue.fields import Field
from loaders.catalogue.mapping import Mapping, Use
from loaders.catalogue.samples import RowSample
from loaders.contract import Report
from loaders.tables import header_key
from loaders.terms import Vocabulary
from ontology.minting import digest

#: `Document.reading` of a source that version 0.1 loaded, as that version kept none.
RELEASED = {"version": 1}
#: With this, such a source's cells and columns are read as they were then.
AS_RELEASED = {**RELEASED, "unchanged": True}


class TableReading:
    """The key is chosen at once, and the rest when the rows have been seen."""

    def __init__(
        self,
        headers: Sequence[str],
        mapping: Mapping,
        given: Mapping | None,
        kept: Json[str, Any] | None,
    ) -> None:
        """`mapping` fits the table, and `given` is the user's, if any."""
        self._given = given
        self._kept = kept = kept or {}
        self.columns = Columns(headers, mapping)
        earlier = mapping_for(headers, given, released=True)
        #: As version 0.1 read them. None if it would have refused the table.
        self.released = Columns(headers, earlier) if earlier else None
        self._is_unchanged = bool(kept.get("unchanged") and self.released)
        if self.released and self._is_unchanged:
            self.columns = self.released
        self._indexes = {header_key(name): n for n, name in enumerate(self.columns.names)}
        self._named = {n for n, x in enumerate(headers) if given and by_header.is_named(x, given)}
        self._is_from_release = kept.get("version") == RELEASED["version"]
        #: The index of the column that identifies the rows.
        self.key = self._key()
        #: Whether a key is the number in a workbook's cell, rather than what the cell shows.
        self.unformatted_keys = self._is_from_release or bool(kept.get("unformatted-keys"))
        self.holder = (given.holder if given else None) or kept.get("holder")

    def _key(self) -> int | None:
        """A key moves only when a mapping says so, or when its column is gone."""
        key = self.columns.key
        if key and key.index in self._named and key.use.field is Field.ID:
            return key.index
        held = self._indexes.get(self._kept.get("key") or "")
        may_be_keys = (Field.ID, Field.SHELFMARK, Field.CANON_NUMBER)
        if held is not None and (
            held not in self._named
            or any(x.index == held and x.use.field in may_be_keys for x in self.columns.all)
        ):
            return held
        if self.released and (self.released.key or self._is_from_release):
            key = self.released.key
        # A source that has done without a key takes only a column that is new to it.
        elif key and header_key(self.columns.names[key.index]) in self._kept.get("no-key-in", ()):
            key = None
        return key.index if key else None

    def settle(self, sample: RowSample, vocabulary: Vocabulary) -> None:
        """The user's mapping comes first, then the source's last reading, then the evidence."""
        if self._is_unchanged:
            return
        columns, headers = self.columns, self.columns.headers
        is_same_mapping = self._kept.get("mapping") == self._mapping_digest()
        recalled = [
            Column(index, headers[index], Use(**{**use, "field": Field(use["field"])}), reason)
            for name, use, reason in self._kept.get("columns", ())
            if is_same_mapping and (index := self._indexes.get(name)) is not None
        ]
        settled = {each.index for each in recalled}
        rest = (each for each in columns.all if each.index not in settled)
        merged = Columns(headers, columns.mapping, (*recalled, *rest))
        self.columns = weigh(merged, sample, settled | self._named, vocabulary)

    def as_json(self) -> dict[str, Any]:
        names = [header_key(name) for name in self.columns.names]
        kept = {
            "key": None if self.key is None else names[self.key],
            "no-key-in": sorted(names) if self.key is None else None,
            "unformatted-keys": self.unformatted_keys,
            "holder": self._kept.get("holder"),
            "mapping": self._mapping_digest(),
            "columns": [
                [names[each.index], _without_defaults(asdict(each.use)), each.reason]
                for each in self.columns.all
            ],
        }
        return _without_defaults(kept)

    def account(self, report: Report) -> None:
        meanings: list[list[str]] = [[] for _ in self.columns.headers]
        reasons = {each.index: each.reason for each in self.columns.all}
        if self.key is not None:
            meanings[self.key].append("key")
        unattached = self.columns.unattached
        for each in self.columns.all:
            if each not in unattached and (meaning := _meaning(each, self.key)):
                meanings[each.index].append(meaning)
        for index, header in enumerate(self.columns.headers):
            reason = "the mapping says so" if index in self._named else reasons.get(index, "")
            report.column(header, ", ".join(meanings[index]), reason)

    def _mapping_digest(self) -> str | None:
        given = self._given
        extends = given and given.extends and given.extends.path.name
        return digest(repr((given.columns, extends))) if given and given.reads_columns else None


def _meaning(column: Column, key: int | None) -> str:
    use = column.use
    if use.field is Field.ID:
        return "" if column.index == key or use.kind == "serial" else Field.IDENTIFIER.value
    if column.owner:
        return f"{use.field} of {column.owner.header}"
    detail = (use.role or use.kind or "").strip()
    return (
        "" if use.field is Field.KEEP else f"{use.field} ({detail})" if detail else use.field.value
    )


def _without_defaults(data: dict[str, Any]) -> dict[str, Any]:
    return {
        name: value.value if isinstance(value, Field) else value
        for name, value in data.items()
        if value is not None and value is not False
    }
