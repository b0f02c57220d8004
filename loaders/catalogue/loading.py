"""The catalogue loader: a record for each row of a table."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from loaders.catalogue.chain import ChainMinter
from loaders.catalogue.columns import Columns, check_fit, fitting_profile, is_known
from loaders.catalogue.corrections import Corrections
from loaders.catalogue.fields import Field
from loaders.catalogue.keys import keyed
from loaders.catalogue.lexicon import Lexicon
from loaders.catalogue.mapping import Mapping, read_mapping
from loaders.catalogue.reading import RowReader
from loaders.catalogue.stating import RowStatements
from loaders.catalogue.things import Things
from loaders.contract import Document, Report, Statements
from loaders.errors import InputError
from loaders.tables import Table, peek_headers
from loaders.terms import Vocabulary


def recognises(path: Path, head: bytes) -> bool:
    headers = peek_headers(path, head, is_known)
    return len(headers) > 1 and fitting_profile(headers) is not None


def read(document: Document, report: Report) -> Iterator[Statements]:
    # Its patterns are slow to compile, and every load of any file imports this module.
    from loaders.catalogue.annotating import NoteReader

    mapping = read_mapping(document.mapping) if document.mapping else None
    table = _open(document.path, mapping, report)
    columns = Columns(table.headers, _fitted(table, mapping, report))
    if not columns.name_books and not columns[Field.CANON_NUMBER] and not mapping:
        report.warn(table.header_line, "no column is known as the title", "see `tenseki mapping`")
    vocabulary = Vocabulary.of(document)
    lexicon = Lexicon(vocabulary, document.minter)
    corrections = Corrections(document)
    things = Things(document.minter, lexicon, corrections)
    reader = RowReader(columns, lexicon, report)
    notes = NoteReader(columns, lexicon, corrections, report)
    chains = ChainMinter(document, columns, vocabulary, corrections, things)

    survey = notes.learning(_open(document.path, mapping, Report(document.path)), reader)
    for key, row in keyed(survey, table, columns, report):
        book = reader.read(key, row)
        # Before the notes, so that no URI changes when they come to be read differently.
        chain = chains.chain(book)
        notes.annotate(book, row)
        statements = RowStatements(book, chain, things, vocabulary)
        triples = list(dict.fromkeys(statements.triples(columns.names, row.cells)))
        yield Statements(row.line, things.take_triples() + triples)
    corrections.report_unused(report)


def _open(path: Path, mapping: Mapping | None, report: Report) -> Table:
    layout = mapping.layout if mapping else None
    return Table(path, partial(is_known, mapping=mapping), report, layout)


def _fitted(table: Table, mapping: Mapping | None, report: Report) -> Mapping:
    if mapping:
        check_fit(table, mapping, report)
        return mapping
    if profile := fitting_profile(table.headers):
        return profile
    cause = f"none of the headers is known as a title: {', '.join(table.headers[:12])[:300]}"
    remedy = "Run `tenseki mapping` on the file, and edit the mapping that it writes."
    raise InputError(table.path, table.header_line, cause, remedy)
