import pyoxigraph as ox
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ontology.minting import Minter, TextRange, canon_number, child, segment, text_version
from ontology.nodes import iri, language_of, literal, value_of

MINTER = Minter("https://example.org/")


@given(st.text())
def test_a_literal_is_written_as_oxigraph_writes_it_and_reads_back(text):
    assert literal(text, "ja-Kana") == str(ox.Literal(text, language="ja-Kana"))
    assert (value_of(literal(text)), language_of(literal(text))) == (text, None)


@given(st.text(), st.text())
def test_any_key_gives_one_valid_segment_of_its_own(one, other):
    assert iri(f"https://x/{segment(one)}")
    assert not set(segment(one)) & set("/%?#:")
    assert segment(one) not in ("", ".", "..")
    assert (segment(one) == segment(other)) == (one == other)


def test_uris_are_what_other_sites_already_keep():
    text = MINTER.local("text", "cbeta/心經 1")
    assert text == "<https://example.org/id/text/cbeta:心經~201>"
    assert child(text, "line", "𠮷/1") == text[:-1] + "/line/𠮷~2F1>"
    assert MINTER.shared("work", "T0251") == "<https://example.org/id/work/T0251>"
    assert text_version("") == "e3b0c442"


def test_a_range_is_read_back_from_its_uri():
    cited = TextRange(MINTER.local("text", "a"), "e3b0c442", 3, 5)
    assert TextRange.from_node(cited.node) == cited
    assert TextRange.from_node(cited._replace(start=6).node) is None


@pytest.mark.parametrize(
    ("written", "number"),
    [("T0251", "T0251"), ("T08n0251", "T0251"), ("Ｔ0944B", "T0944B"), ("251", None), ("T1", None)],
)
def test_canon_numbers(written, number):
    assert canon_number(written) == number
