"""The catalogue loader: a record for each row of a table."""

from collections.abc import Iterator
from pathlib import Path

from loaders.catalogue.batches import Batch, Survey, name_columns
from loaders.catalogue.columns import Columns, fitting_profile, is_known, mapping_for
from loaders.catalogue.corrections import Corrections
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.makers import MakerReader
from loaders.catalogue.mapping import read_mapping
from loaders.catalogue.rows import RowReader
from loaders.catalogue.things import Naming, Things
from loaders.catalogue.triples import RowWriter
from loaders.catalogue.wemi import WemiMinter
from loaders.contract import Document, Report, Statements
from loaders.tables import peek_headers
from loaders.terms import Vocabulary


def recognises(path: Path, head: bytes) -> bool:
    headers = peek_headers(path, head, is_known)
    return len(headers) > 1 and fitting_profile(headers) is not None


class BatchReader:
    """What it keeps between batches only saves time."""

    def __init__(self, document: Document, survey: Survey) -> None:
        # Its patterns are slow to compile, and every load of any file imports this module.
        from loaders.catalogue.notes import NoteReader

        path = document.mapping
        mapping = mapping_for(survey.headers, read_mapping(path) if path else None)
        assert mapping
        self._columns = columns = Columns(survey.headers, mapping)
        self._vocabulary = Vocabulary.of(document)
        lexicon = Lexicon(self._vocabulary, document.minter)
        makers, named = MakerReader(columns, lexicon), name_columns(columns)
        people = (
            name for number, cell in survey.name_cells for name in makers.names(named[number], cell)
        )
        self._naming = Naming(document.minter, lexicon)
        self._rows = RowReader(columns, lexicon, makers)
        self._notes = NoteReader(columns, lexicon, people)
        self._chains = WemiMinter(document, columns, self._vocabulary)

    def __call__(self, batch: Batch, report: Report) -> Iterator[Statements]:
        corrections = Corrections(batch.corrections, report)
        things = Things(self._naming, corrections)
        writer = RowWriter(self._columns.names, things, self._vocabulary)
        for key, line, cells in batch.rows:
            book = self._rows.read(key, line, cells, report)
            # Before the notes, so that no URI changes when they come to be read differently.
            chain = self._chains.chain(book, things, corrections)
            self._notes.annotate(book, line, cells, corrections, report)
            yield Statements(line, writer.triples(book, chain, cells))
