import csv

import pytest

import queries
from benchmarks.scores import catalogues
from loaders import registry
from loaders.catalogue.mapping_draft import draft_mapping
from loaders.tables import Layout
from ontology.namespaces import rdf, tk
from tests.support import real

pytestmark = pytest.mark.slow

TABLES = [
    "catalogues/ds-20260514-brynmawr-tei-import.csv",
    "catalogues/ds-20260520-chicago-marc-import.csv",
    "catalogues/nijl-kotenseki.csv",
    "catalogues/osaka-city-library.csv",
    "catalogues/shinshu-digikura.csv",
    "tei/cbeta-metadata/creators-T.csv",
    "tei/cbeta-metadata/textref-cbeta.csv",
    "tei/cbeta-metadata/work-id-T.csv",
]


def read(name):
    with real(name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


@pytest.fixture
def some_of(tmp_path):
    """About 60 rows from all over a table, as the whole of them all takes minutes to store."""

    def write_some(name):
        header, *body = read(name)
        with (path := tmp_path / "some.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([header, *(some := body[:: len(body) // 60 + 1])])
        return path, len(some)

    return write_some


@pytest.mark.parametrize("name", TABLES)
def test_each_row_is_one_record_with_no_mapping_and_with_the_drafted_one(convert, some_of, name):
    assert registry.recognise(real(name)).kind == "catalogue"
    path, count = some_of(name)
    triples = convert(path).triples
    assert sum(triple[1:] == (rdf.type, tk.Record) for triple in triples) == count
    assert not convert(path, draft_mapping(path, Layout())).triples ^ triples


def test_notes_give_the_titles_on_the_slips_of_osakas_books(make_site, some_of):
    site = make_site(some_of("catalogues/osaka-city-library.csv")[0])
    assert list(site.query(queries.examples()["titles-in-notes"].text))


def test_the_audit_shows_a_row_beside_its_statements(some_of, monkeypatch, capsys):
    path, _ = some_of("catalogues/nijl-kotenseki.csv")
    monkeypatch.setattr("sys.argv", ["catalogues", str(path), "--rows", "2"])
    catalogues.main()
    shown = capsys.readouterr().out
    assert shown.count("  cells: ") == shown.count("heldBy=") == 2
