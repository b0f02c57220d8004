"""The one path from a catalogue record's values to statements, whatever format they came in."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from loaders.catalogue import corrections
from loaders.catalogue.batches import Batch, in_batches
from loaders.catalogue.corrections import Correction, Corrections
from loaders.catalogue.fields import OF_NAMES, OF_NOTES, Describes, Field, Fields, Value
from loaders.catalogue.keys import Keys
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.makers import MakerReader
from loaders.catalogue.punctuation import DITTOS, is_nothing
from loaders.catalogue.rows import RowReader
from loaders.catalogue.things import Naming, Things
from loaders.catalogue.triples import RowWriter
from loaders.catalogue.wemi import Wemi, WemiMinter
from loaders.contract import Document, InParts, Loader, Report, Statements
from loaders.terms import Vocabulary
from ontology.minting import digest
from ontology.nodes import Triple


class Record(NamedTuple):
    """A row of a table, a MARC record, a manuscript's description or a manifest's metadata."""

    key: str
    line: int | None
    #: Where a thing takes one value, as its title or date, the first wins.
    values: Sequence[Value]
    describes: Describes = "copies"


class RecordReader:
    """What it keeps between records only saves time."""

    def __init__(self, document: Document, names: Iterable[Value] = ()) -> None:
        """`names` are creators and imprints from the whole source, which its notes may repeat."""
        # Its patterns are slow to compile, and every load of any file imports this module.
        from loaders.catalogue.notes import NoteReader

        self._vocabulary = Vocabulary.of(document)
        lexicon = Lexicon(self._vocabulary, document.minter)
        makers = MakerReader(lexicon)
        self._naming = Naming(document.minter, lexicon)
        self._rows = RowReader(lexicon, makers)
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
        for key, line, values, describes in records:
            fields, kept = _sorted_out(values)
            if not DITTOS.isdisjoint([text for _, text in kept]):
                report.warn(line, "a ditto is kept, but not read", "write the value out")
            book = self._rows.read(key, line, fields, describes, report)
            # Before the notes, so that no URI changes when they come to be read differently.
            chain = self._chains.chain(book, things, corrections)
            self._notes.annotate(book, line, fields, corrections, report)
            yield line, chain, writer.triples(book, chain, kept)


def _sorted_out(values: Iterable[Value]) -> tuple[Fields, dict[tuple[str, str], None]]:
    """The values that say something, by field; and each text that is kept, with its column."""
    fields = Fields()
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
        elif field is not Field.KEEP and not is_nothing(text):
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
    rows = ((record.line, record) for record in read(document, report))
    keys = Keys[Record]("id", lambda record: record.key, _content, report)
    return in_batches(document, report, rows, keys, _names, _notes)


def _content(record: Record) -> str:
    return digest(*sorted(f"{each.column or each.field}={each.text}" for each in record.values))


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
