import pytest

from loaders import registry
from loaders.references import is_counted
from ontology.namespaces import rdfs, tk
from tests.loaders.encoded import Encoded
from tests.support import BASE, real
from tests.support.tei import Loaded

HEADER = """# -*- mode: mandoku-view; -*-
#+TITLE: 見本
#+PROPERTY: ID KR9z0001
#+PROPERTY: WITNESS WYG
#+PROPERTY: JUAN 2
"""
FASCICLE = f"""{HEADER}<pb:KR9z0001_WYG_002-1a>¶
** 春篇¶
# src: a comment
春眠不覺(曉處/處)聞¶

啼&KR0001;夜
來[風*(雨/聲)]¶
<pb:KR9z0001_WYG_002-1b>¶
花落<pb:KR9z0001_WYG_WYG0297-0606c>知¶
<pb:KR9z0001_WYG_002-1b>¶
多(少¶
也)¶
"""


@pytest.fixture
def fascicle(write):
    return Encoded(write("KR9z0001_002.txt", FASCICLE))


def test_a_pilcrow_ends_a_line_and_a_newline_does_not(fascicle):
    assert fascicle.lines == {
        "1a.1": "春篇",
        "1a.2": "春眠不覺曉處處聞",
        "1a.3": "啼〓夜來〓",
        "1b.1": "花落知",
        "1b.2": "多少",
        "1b.3": "也",
    }
    assert fascicle.table(tk.Text, rdfs.label) == [("見本 卷2 (WYG)",)]
    assert not fascicle.warnings


def test_notes_and_gaiji_are_ranges(fascicle):
    assert fascicle.table(tk.Warichu, tk.content) == [("曉處處",), ("少也",)]
    glyphs = fascicle.table(tk.Glyph, rdfs.label, tk.composition)
    assert glyphs[0] == ("KR0001", "")
    assert glyphs[1][1] == "[風*(雨/聲)]"


def test_its_tei_gives_the_same_lines(fascicle, write):
    again = Loaded(write("again.xml", fascicle.tei()))
    assert dict(again.table(tk.Line, tk.number, tk.content)) == fascicle.lines


def test_columns_that_are_stored_left_first_are_read_right_first(write):
    loaded = Encoded(
        write(
            "a.txt", HEADER + "<pb:KR9z0001_SBCK_002-1a>¶\n" + "(丙/甲乙)¶\n" * 5 + "(丙/丁/甲乙)"
        )
    )
    assert loaded.text == "甲乙丙" * 5 + "甲乙丙丁"
    assert "left column first" in next(iter(loaded.warnings))


def test_a_witness_over_another_edition_has_its_own_lines(write):
    body = "<pb:CK-KZ_JY001_01p001a>\n@fw道藏\n道<md:KR9z0001_HFL_001-001a>¶言\n昔¶於\n"
    assert Encoded(write("a.txt", HEADER + body)).lines == {"001a.1": "道言", "001a.2": "昔於"}


def test_the_header_says_where_in_its_column_a_sutra_begins(write):
    header = """#+PROPERTY: ID KR9z0001
#+PROPERTY: CBETA_ID T99n9999
#+PROPERTY: LASTPB <pb:KR9z0001_T_000-0847c>¶¶¶¶¶
#+PROPERTY: LASTPB <pb:KR9z0001_T_001-0847c> ¶¶¶¶
"""
    body = "如是¶\n我聞\n<pb:KR9z0001_T_001-0848a>¶\n一時"
    lines = Encoded(write("a.txt", header + body)).lines
    assert list(lines) == [f"T99n9999_p{x}" for x in ("0847c05", "0847c06", "0848a01")]
    korean = Encoded(write("b.txt", (header + body).replace("_T_", "_TKD_")))
    assert list(korean.lines) == ["0847c.1", "0847c.2", "0848a.1"]


def test_a_readme_and_a_list_of_images_are_no_texts(write):
    assert registry.recognise(write("Readme.org", HEADER)) is None
    assert (
        registry.recognise(real("transcriptions/kanripo/KR6i0076/_data/imglist/KR6i0076_001.txt"))
        is None
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("own", "cbeta", "differing"),
    [
        ("KR6c0128/master/KR6c0128_001", "T08n0251_001", 0),
        # It begins in the middle of a column.
        ("KR6i0076/master/KR6i0076_002", "T14n0475_002", 2),
        # It has lost four of its pilcrows.
        ("KR6i0076/master/KR6i0076_003", "T14n0475_003", 7),
    ],
)
def test_taisho_lines_are_those_of_cbeta(own, cbeta, differing):
    loaded = Encoded(real(f"transcriptions/kanripo/{own}.txt"))
    theirs = dict(Loaded(real(f"tei/cbeta-p5/{cbeta}.xml")).table(tk.Line, tk.number, tk.content))
    assert loaded.lines.keys() == theirs.keys()
    pairs = ((loaded.lines[number], words) for number, words in theirs.items())
    assert sum([*filter(is_counted, a)] != [*filter(is_counted, b)] for a, b in pairs) == differing
    assert loaded.all(tk.Work) == [f"<{BASE}id/work/T{cbeta[4:8]}>"]


@pytest.mark.slow
def test_the_real_irregularities_are_named():
    folder = real("transcriptions/kanripo")
    shishuo = Encoded(folder / "KR3l0002/master/KR3l0002_001.txt")
    assert "之志汝南先賢傳曰陳蕃字仲舉" in shishuo.lines["1a(2).6"]
    assert (len(shishuo.all(tk.Page)), len(shishuo.lines)) == (224 - 3, 2556 - 224)
    garbled = Encoded(folder / "KR6i0076/T/KR6i0076_001.txt")
    assert garbled.warnings["an apparatus has run into the text"].examples[0][0] == 16
