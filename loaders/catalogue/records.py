"""The one path from a catalogue record's values to statements, whatever format they came in."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue import corrections
from loaders.catalogue.batches import Batch, in_batches
from loaders.catalogue.cells import REMEMBERED
from loaders.catalogue.corrections import Correction, Corrections
from loaders.catalogue.credits import DITTO
from loaders.catalogue.description import Description
from loaders.catalogue.fields import OF_NAMES, OF_NOTES, OF_SOURCE, Describes, Field, Fields, Value
from loaders.catalogue.keys import Keys
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.makers import MakerReader
from loaders.catalogue.punctuation import is_nothing
from loaders.catalogue.rows import RowReader
from loaders.catalogue.things import Naming, Things
from loaders.catalogue.triples import RowWriter
from loaders.catalogue.wemi import Wemi, WemiMinter, as_released
from loaders.contract import Document, InParts, Loader, Report, Statements
from loaders.names import is_ditto
from loaders.terms import Vocabulary
from ontology.minting import digest
from ontology.namespaces import dcterms
from ontology.nodes import Triple

_NO_VALUES: Fields = dict.fromkeys(Field, ())
_LONGEST_NOTHING = 50
# Most short cells recur.
_is_nothing = lru_cache(REMEMBERED)(is_nothing)
_is_ditto = lru_cache(REMEMBERED)(is_ditto)


class Record(NamedTuple):
    """A row of a table, a MARC record, a manuscript's description or a manifest's metadata."""

    key: str
    line: int | None
    #: Where a thing takes one value, as its title or date, the first wins.
    values: Sequence[Value]
    describes: Describes = "copies"
    #: The record as version 0.1 read it, where that may have given its things other URIs.
    former: "Record | None" = None
    #: The name and text of each cell, where a table keeps them in an order of its own.
    cells: Collection[tuple[str, str]] = ()


class RecordReader:
    """What it keeps between records only saves time."""

    def __init__(self, document: Document, names: Iterable[Value] = ()) -> None:
        """`names` are creators and imprints from the whole source, which its notes may repeat."""
        # Its patterns are slow to compile, and every load of any file imports this module.
        from loaders.catalogue.notes import NoteReader

        self._vocabulary = Vocabulary.of(document)
        lexicon = Lexicon(self._vocabulary, document.minter)
        makers = MakerReader(lexicon)
        self._unheard = Report(document.path)
        self._naming = Naming(document.minter, lexicon)
        self._rows = RowReader(lexicon, makers, document.minter)
        self._notes = NoteReader(lexicon, (name for each in names for name in makers.names(each)))
        self._chains = WemiMinter(document, self._vocabulary)

    def read(self, record: Record, report: Report) -> tuple[Wemi, list[Triple]]:
        """One record on its own, for a loader that has more to say of the same things."""
        ((_, chain, triples),) = self._read([record], (), report)
        return chain, triples

    def read_all(
        self, records: Iterable[Record], corrected: Iterable[Correction], report: Report
    ) -> Iterator[Statements]:
        """What the records share is stated once."""
        for line, _, triples in self._read(records, corrected, report):
            yield Statements(line, triples)

    def _read(
        self, records: Iterable[Record], corrected: Iterable[Correction], report: Report
    ) -> Iterator[tuple[int | None, Wemi, list[Triple]]]:
        corrections = Corrections(corrected, report)
        things = Things(self._naming, corrections)
        writer = RowWriter(things, self._chains, self._vocabulary)
        # Only keys are made from these, and nothing is said of them.
        unstated = Things(self._naming, corrections)
        for key, line, values, describes, former, cells in records:
            fields, texts = _sorted_out(values)
            kept = cells or texts
            if any(_is_ditto(text) for _, text in texts if len(text) < _LONGEST_NOTHING):
                report.warn(line, DITTO, "write the value out")
            book, moved = self._rows.read(key, line, fields, describes, report)
            # Before the notes, so that no URI changes when they come to be read differently.
            chain = self._chains.chain(book, things, corrections)
            if released := as_released(self._read_former(former) if former else book, book):
                earlier = self._chains.chain(released, unstated, corrections)
                pairs = zip(earlier, chain, strict=True)
                moved += [(x, dcterms.isReplacedBy, y) for x, y in pairs if x and y and x != y]
            self._notes.annotate(book, line, fields, corrections, report)
            yield line, chain, writer.triples(book, chain, kept, moved)

    def _read_former(self, record: Record) -> Description:
        fields, _ = _sorted_out(record.values)
        return self._rows.read(record.key, None, fields, record.describes, self._unheard)[0]


def _sorted_out(values: Iterable[Value]) -> tuple[Fields, dict[tuple[str, str], None]]:
    """The values that say something, by field; and each text that is kept, with its column."""
    fields, keep = _NO_VALUES.copy(), Field.KEEP
    kept: dict[tuple[str, str], None] = {}
    notes: dict[str, int] = {}
    for value in values:
        field, text, column = value[:3]
        if not text:
            continue
        if field in OF_NOTES:
            # A mention's offsets are within the one text of its column.
            column = column or field.value
            notes[column] = count = notes.get(column, 0) + 1
            if count > 1 and (column, text) not in kept:
                column = f"{column} #{count}"
            fields[field] += (value if column == value.column else value._replace(column=column),)
        elif field is not keep and (len(text) > _LONGEST_NOTHING or not _is_nothing(text)):
            fields[field] += (value,)
        if column:
            kept[column, text] = None
    return fields, kept


def record_loader(
    kind: str,
    recognises: Callable[[Path, bytes], bool],
    read: Callable[[Document, Report], Iterable[Record]],
    suffixes: tuple[str, ...] = (),
) -> Loader:
    """The loader of a format whose records `read` gives. A record's key may be empty or repeat."""
    return Loader(
        kind,
        recognises,
        InParts(partial(_split, read), _BatchReader, carries=(corrections.KIND,)),
        suffixes=suffixes,
        uses=("terms", corrections.KIND),
        bearing={corrections.KIND: corrections.bearing},
    )


def _split(
    read: Callable[[Document, Report], Iterable[Record]], document: Document, report: Report
) -> tuple[list[Value], Iterator[Batch[Record]]]:
    records = read(document, report)
    if holder := (document.reading or {}).get("holder"):
        report.reading = {"holder": holder}
        given = Value(Field.HOLDER, holder, kind=OF_SOURCE)
        records = (each._replace(values=(*each.values, given)) for each in records)
    rows = ((record.line, record) for record in records)
    keys = Keys[Record]("id", lambda record: record.key, _content, report)
    return in_batches(document, report, rows, keys, _names, _notes)


def _content(record: Record) -> str:
    own = (each for each in record.values if each.kind != OF_SOURCE)
    return digest(*sorted(f"{each.column or each.field}={each.text}" for each in own))


def _names(records: Sequence[Record]) -> Iterator[Value]:
    return (each for record in records for each in record.values if each.field in OF_NAMES)


def _notes(record: Record) -> list[str]:
    return [each.text for each in record.values if each.field in OF_NOTES]


class _BatchReader:
    def __init__(self, document: Document, names: list[Value]) -> None:
        self._reader = RecordReader(document, names)

    def __call__(self, batch: Batch[Record], report: Report) -> Iterator[Statements]:
        records = (record._replace(key=key) for key, _, record in batch.rows)
        return self._reader.read_all(records, batch.corrections, report)
