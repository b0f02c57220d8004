"""What a scribe or an editor did to the words, as chapter 11 of the Guidelines marks it."""

import pytest

from loaders.tei import TEI_LOADER
from loaders.tei.collation import rebuild
from loaders.tei.conversion import END_POINTS, METHODS, PARALLEL, convert, unconverted
from ontology.namespaces import tk
from tests.loaders.tei.material import FAULTS
from tests.support import real
from tests.support.tei import Loaded, apparatus_of, opened, tei, witness_text


def test_restorations_choices_and_preserved_space():
    assert Loaded(FAULTS / "restore-and-choice.xml").text.split("\n") == [
        "春 の", "夜  a   b", "打球場", "甲乙丙", "丁高戊", "己新庚", "一消した二", "三甲四本",
        "五いDoctor",
    ]  # fmt: skip


def test_an_unreadable_character_has_a_mark():
    loaded = Loaded(FAULTS / "unclear.xml")
    assert loaded.text == "山中□月明\n江上風清"
    assert loaded.table(tk.Intervention, tk.element, tk.content, tk.noteText) == [
        ("unclear", "□", ""),
        ("gap", "", "2 character"),
    ]


def test_tokens_have_only_the_spaces_that_the_file_implies():
    assert Loaded(FAULTS / "adjacent-words.xml").text == "kāla iti"


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("<p>甲<restore><subst><del>乙</del><add>丙</add></subst></restore></p>", "甲乙"),
        ("<p>甲<del><restore><del>乙</del></restore></del></p>", "甲"),
        ("<p><restore><del>甲<del>乙</del></del></restore></p>", "甲"),
        ('<p><del xml:id="d">甲</del><add xml:id="a">乙</add><undo target="#d #a"/></p>', "甲"),
        ('<p><choice><unclear cert="0.2">甲</unclear><unclear cert="0.7">乙</unclear></choice></p>',
         "乙"),
        ('<p>なり<seg xml:id="a">けり</seg><add xml:id="b">ける</add></p><alt target="#a #b"/>',
         "なりけり"),
        ('<p><w xml:id="a">sun</w> <w xml:id="b">son</w><alt target="#a #b" weights=".1 .9"/></p>',
         "son"),
        ('<p><w xml:id="a" exclude="#b">sun</w> <w xml:id="b" exclude="#a">son</w></p>', "sun"),
        ('<l xml:id="r">そよや</l><l>春</l><l copyOf="#r"/>', "そよや\n春\nそよや"),
        ('<p xml:id="a">甲<seg copyOf="#a"/></p>', "甲甲"),
        ('<p>山<unclear quantity="3" unit="chars"/>月</p>', "山□□□月"),
        ('<ab>στρα\n <lb type="worddiv"/>τηγός</ab>', "στρατηγός"),
        ('<div xml:space="preserve">\n <ab>\n <lb/>王 八\n <lb/>年 a\n  b</ab></div>',
         "王 八年 a b"),
        ('<p xml:space="preserve">\n  甲 乙<hi xml:space="default"> 丙  丁</hi>\n</p>',
         "甲 乙丙丁"),
        ("<p><w>it</w><w>'s</w> <w>so</w></p><p><w>can</w><w>not</w></p>", "it's so\ncannot"),
        ("<p><w>甲</w><c> </c><w>乙</w></p>", "甲 乙"),
        ('<p>甲<note rend="double_line">乙</note><label place="margin">丙</label></p>', "甲乙"),
        ('<p>甲<milestone unit="paragraph"/>乙</p>', "甲\n乙"),
    ],
)  # fmt: skip
def test_the_base_text_follows_the_marks(read, body, text):
    assert read(body).text == text


def test_copies_cannot_multiply_a_text(read):
    loaded = read(f'<p xml:id="a">{"甲" * 50_000}</p>' + '<p copyOf="#a"/>' * 500)
    assert len(loaded.text) < 300_000
    assert loaded.warnings["copyOf repeats too much, so further copies are left out"].count > 490


def test_words_that_are_set_aside_are_kept(read):
    loaded = read(
        """<p><choice><sic>誤</sic>
        <choice><corr cert="low">低</corr><corr>高</corr></choice></choice>
        <restore><subst><del>乙</del><add>丙</add></subst></restore><sic>丁</sic></p>"""
    )
    assert sorted(loaded.table(tk.Intervention, tk.element, tk.content, tk.noteText)) == [
        ("add", "", "丙"), ("corr", "高", "低"), ("del", "乙", ""), ("restore", "乙", ""),
        ("sic", "丁", ""), ("sic", "高", "誤"),
    ]  # fmt: skip


def test_a_gloss_that_is_struck_out_is_kept(read):
    loaded = read('<p><note place="right"><del>ヲラシ</del></note>居師<anchor type="noteEnd"/></p>')
    assert loaded.table(tk.Intervention, tk.content, tk.noteText) == [("居師", "ヲラシ")]


def test_a_hand_writes_until_the_next_begins(read):
    loaded = read('<p>甲<handShift new="#h2"/>乙</p><p>丙<handShift new="#h1"/>丁</p>')
    assert loaded.table(tk.Intervention, tk.hand, tk.content) == [("h2", "乙\n丙"), ("h1", "丁")]


def test_a_warichu_says_where_its_rows_begin(read):
    loaded = read(
        '<p>本<note type="割書">甲<milestone unit="wbr"/>乙丙</note><seg type="warichu">'
        '<seg type="warichu-right">丁戊</seg><seg type="warichu-left">己</seg></seg></p>'
    )
    assert loaded.table(tk.Warichu, tk.content, tk.rowStart) == [("甲乙丙", "2"), ("丁戊己", "6")]


@pytest.mark.parametrize(
    "note",
    [
        '<note type="頭書">注</note>',
        '<note type="眉批">注</note>',
        '<note rend="上欄">注</note>',
        '<label place="margin-top">注</label>',
        '<note place="top"><app><lem wit="#A">注</lem><rdg wit="#B">文</rdg></app></note>',
        '<app type="標注"><lem wit="#A">注</lem><rdg wit="#B"/></app>',
    ],
)
def test_a_head_note_is_one_however_it_is_marked(write, note):
    path = write("a.xml", tei(f"<p>本{note}文注</p>"))
    loaded, apparatus = Loaded(path), apparatus_of(path)
    assert loaded.table(tk.HeadNote, tk.start, tk.noteText) == [("1", "注")]
    for entry in loaded.all(tk.ApparatusEntry):
        assert loaded.objects(entry, tk.aboutNote) == loaded.all(tk.HeadNote)
    for witness in apparatus.witnesses.all:
        assert rebuild(apparatus, witness) == ("本文注", [])
    assert loaded.text == "本文注"


@pytest.mark.slow
def test_the_head_notes_of_the_engishiki_are_no_variants_of_its_text():
    path = real("tei/engishiki/engishiki_v17.xml")
    assert Loaded(path).table(tk.HeadNote, tk.kind) == [("標注",)] * 41
    apparatus = apparatus_of(path)
    assert rebuild(apparatus, apparatus.witnesses.find("土本"))[1] == []
    left = unconverted(opened(path), PARALLEL)
    assert len(left) == convert(opened(path), PARALLEL).count(b"<app from=") == 41
    assert all("head note" in each.message for each in left)
    assert not unconverted(opened(path), END_POINTS)


def test_what_stands_beside_an_epidoc_edition_is_kept(read):
    loaded = read(
        """<div type="edition"><div type="textpart" n="a"><ab><lb n="1"/>Dis</ab></div>
        <div type="textpart" n="b"><ab><lb n="1"/>Manibus<gap atLeast="2" atMost="4" unit="line"/>
        <figure><figDesc>A leaf</figDesc></figure></ab></div></div>
        <div type="commentary"><p>Reused.</p></div>"""
    )
    assert loaded.table(tk.Line, tk.number) == [("a.1",), ("b.1",)]
    assert loaded.table(tk.Note, tk.noteText) == [("A leaf",), ("Reused.",)]
    assert loaded.table(tk.Intervention, tk.noteText) == [("2–4 line",)]


def test_collatex_output_loads():
    path = FAULTS / "collatex.xml"
    assert TEI_LOADER.recognises(path, path.read_bytes())
    assert Loaded(path).text == "春の夜の夢"
    assert witness_text(apparatus_of(path), "C") == "春の日の夢"


@pytest.mark.parametrize("method", METHODS)
def test_a_witness_that_collatex_does_not_name_has_nothing_there(write, method):
    xml = (FAULTS / "collatex.xml").read_text(encoding="utf-8")
    path = write("a.xml", xml.replace("の夢", 'の<app><rdg wit="#B">浮</rdg></app>夢'))
    apparatus = apparatus_of(write("b.xml", convert(opened(path), method)))
    assert [witness_text(apparatus, x) for x in "ABC"] == [
        "春の夜の夢",
        "春の夜の浮夢",
        "春の日の夢",
    ]
