import pickle
import random

import pytest

from benchmarks.inputs.catalogue import write_catalogue
from loaders import registry
from loaders.catalogue import batches as splitting
from loaders.contract import Document, Report
from ontology.minting import Minter
from tests.support import BASE

READ = registry.all_loaders()["catalogue"].read


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    write_catalogue(path := tmp_path_factory.mktemp("batches") / "books.csv", 90)
    return path


def document(path, **aids):
    return Document(path, "books", Minter(BASE), path.parent, aids=aids)


def test_the_size_of_batches_changes_no_statement(convert, books, monkeypatch):
    whole = convert(books)
    monkeypatch.setattr(splitting, "ROWS_IN_BATCH", 7)
    assert convert(books).triples == whole.triples


def test_a_batch_owes_nothing_to_those_read_before_it(books, monkeypatch):
    monkeypatch.setattr(splitting, "ROWS_IN_BATCH", 30)
    survey, batches = READ.split(document(books), Report(books))
    batches = pickle.loads(pickle.dumps(list(batches)))

    def read_in_turn(order):
        read = READ.reader(document(books), survey)
        return {index: list(read(batches[index], Report(books))) for index in order}

    assert read_in_turn([0, 1, 2]) == read_in_turn([2, 1, 0])


def test_the_names_that_notes_are_read_with_owe_nothing_to_the_order_of_rows(
    books, write, monkeypatch
):
    monkeypatch.setattr(splitting, "ROWS_IN_BATCH", 10)
    monkeypatch.setattr(splitting, "MOST_NAME_CELLS", 9)
    headers, *rows = books.read_text("utf-8").splitlines()
    random.Random(0).shuffle(rows)
    shuffled = write("shuffled.csv", "\n".join([headers, *rows]))
    one, other = (READ.split(document(path), Report(path))[0] for path in (books, shuffled))
    assert one == other
    assert len(one.name_cells) == 9


def test_a_correction_goes_only_to_the_batches_that_it_may_change(write, monkeypatch):
    monkeypatch.setattr(splitting, "ROWS_IN_BATCH", 1)
    path = write("books.csv", "id,書名,注記\n1,甲,見本\n2,乙,序\n3,丙,跋\n")
    table = "source,record,text,type\n,,見本,None\nＢooks,2.0,序,None\nother,3,跋,None\n"
    _, batches = READ.split(document(path, corrections=[write("c.csv", table)]), Report(path))
    assert [[each.text for each in batch.corrections] for batch in batches] == [
        ["見本"],
        ["序"],
        [],
    ]
