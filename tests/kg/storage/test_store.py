"""What a store does to stay quick: the journal of small changes, and the bulk loader."""

from random import Random

import pytest

from kg.storage import journal
from kg.storage.draft import clone
from kg.storage.store import Store
from ontology.nodes import integer

GRAPHS = ["<x:g>", "<x:h>"]


def edited(tmp_path, count):
    """Each of a line of clones, with the quads that it should hold."""
    dice, held = Random(0), set()
    for number in range(count):
        path = tmp_path / str(number)
        if number:
            clone(tmp_path / str(number - 1), path)
        store = Store(path, writable=True)
        gone = dice.sample(sorted(held), min(len(held), 2))
        new = [(f"_:b{number}", "<x:p>", integer(n), dice.choice(GRAPHS)) for n in range(3)]
        store.remove(gone)
        store.add(new)
        store.save()
        held = held.difference(gone).union(new)
        yield path, held


def test_every_clone_keeps_its_own_state_whether_or_not_it_was_flushed(tmp_path, monkeypatch):
    monkeypatch.setattr(journal, "MAX_QUADS", 22)
    states = list(edited(tmp_path, 12))
    assert {(path / "journal.json").exists() for path, _ in states} == {True, False}
    for path, held in states:
        assert set(Store(path).quads()) == held


def test_small_changes_add_no_tables(tmp_path):
    tables = [{each.name for each in path.glob("*.sst")} for path, _ in edited(tmp_path, 6)]
    assert tables[0] == tables[-1]


def test_a_graph_that_was_dropped_stays_dropped_when_the_journal_is_taken_again(tmp_path):
    store, quad = Store(tmp_path / "a", writable=True), ("<x:s>", "<x:p>", "<x:o>", "<x:g>")
    store.add([quad])
    store.remove([quad])
    store.drop_if_empty("<x:g>")
    store.save()
    clone(tmp_path / "a", tmp_path / "b")
    assert Store(tmp_path / "b", writable=True).graph_names() == []


def many(count):
    subjects = ("<x:s>", "_:b")
    objects = ('" _: is only text"', "_:c", "<<( _:d <x:p> <x:o> )>>", "<x:o>", '"法"@ja')
    return [(subjects[n % 2], f"<x:p{n}>", objects[n % 5], "<x:g>") for n in range(count)]


def test_a_bulk_load_keeps_every_quad_and_the_names_of_blank_nodes(tmp_path):
    store = Store(tmp_path, writable=True)
    store.add(quads := many(21_000))
    store.save()
    assert not set(Store(tmp_path).quads()).symmetric_difference(quads)


def test_a_bulk_load_whose_input_fails_raises_that_failure_and_adds_nothing(tmp_path):
    def failing():
        yield from many(25_000)
        raise KeyError("the input")

    store = Store(tmp_path, writable=True)
    with pytest.raises(KeyError, match="the input"):
        store.add(failing())
    assert not store.graph_names()


def test_a_bulk_load_that_the_store_refuses_raises_and_does_not_hang(tmp_path):
    with pytest.raises(SyntaxError):
        Store(tmp_path, writable=True).load([b"?\n", *[b"<x:s> <x:p> <x:o> .\n" * 20_000] * 9])
