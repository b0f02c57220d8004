"""A record of any format gives what the same values give in a table."""

from loaders.catalogue.fields import Field, Value
from loaders.catalogue.records import Record, RecordReader, record_loader
from loaders.contract import Document, Report
from ontology.minting import Minter
from ontology.namespaces import rdf, tk
from tests.support import BASE


def loaded(records, folder, **options):
    document = Document(folder / "books.x", "books", Minter(BASE), folder, **options)
    loader = record_loader("x", lambda *_: False, lambda *_: records)
    groups = loader.read(document, Report(document.path))
    return {triple for group in groups for triple in group.triples}


def test_a_record_and_a_row_give_the_same_statements(convert, tmp_path):
    reading = Value(Field.READING, "ウゲツモノガタリ", "書名よみ")
    values = [
        Value(Field.KEEP, "1", "id"),
        Value(Field.TITLE, "雨月物語", "書名", qualifiers=(reading,)),
        reading,
        Value(Field.CREATOR, "上田秋成/作", "著者"),
        Value(Field.NOTE, "明和五年自序。", "注記"),
    ]
    row = convert(
        "id,書名,書名よみ,著者,注記\n1,雨月物語,ウゲツモノガタリ,上田秋成/作,明和五年自序。\n"
    )
    assert loaded([Record("1", 1, values)], tmp_path) == row.triples
    document = Document(tmp_path / "books.x", "books", Minter(BASE), tmp_path)
    _, triples = RecordReader(document).read(Record("1", 1, values), Report(document.path))
    assert set(triples) == row.triples


def test_records_on_one_line_with_one_key_or_none_are_all_kept(tmp_path):
    records = [
        Record(key, 1, [Value(Field.TITLE, title)]) for key, title in ("1甲", "1乙", ("", "丙"))
    ]
    assert sum(each[1:] == (rdf.type, tk.Record) for each in loaded(records, tmp_path)) == 3


def test_each_further_holding_is_a_copy_and_a_source_may_be_given_a_holder(tmp_path):
    other = Value(Field.OTHER_COPY, "乙寺", qualifiers=(Value(Field.SHELFMARK, "B2"),))
    record = Record("1", 1, [Value(Field.TITLE, "甲"), other])
    triples = loaded([record], tmp_path, reading={"holder": "甲寺"})
    held = {o[:-1].rpartition("/")[2]: s for s, p, o in triples if p == tk.heldBy}
    assert sorted(held) == ["乙寺", "甲寺"]
    assert (held["乙寺"], tk.shelfmark, '"B2"') in triples
