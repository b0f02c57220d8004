"""The base text, and the ranges over it."""

import pytest

from ontology.namespaces import dcterms, rdfs, tk
from tests.support import BASE
from tests.support.tei import NAMESPACES, Loaded, tei

TEXT = f"{BASE}id/text/edition"


@pytest.mark.parametrize(
    ("body", "text"),
    [
        ("<p> 凡諸王、 <orgName> 京職 </orgName> 移\n  宮内省 </p>", "凡諸王、京職移宮内省"),
        ('<p>照見五\n<lb n="1"/>蘊皆空　度</p>', "照見五蘊皆空　度"),
        ("<p>한국\n말</p>", "한국 말"),
        ("<p>the word <hi>王</hi> means\n king</p>", "the word 王 means king"),
        ("<p>a memo ( <hi> i </hi> ) , sent <hi> now </hi> .</p>", "a memo (i) , sent now."),
        ('<p>one<lb/>two mra\n<lb break="no"/>\ntāñ wo<pb/>rd</p>', "one two mratāñ word"),
        ("<p><w>εν</w><w>εφεσω</w><pc>.</pc></p>", "εν εφεσω."),
        ("<p><w>a</w><pc>,</pc><w>b</w><pc>-</pc><w>c</w></p>", "a, b-c"),
        ('<p>the <del>wo<lb break="no"/>rd</del> next</p>', "the next"),
        ("<head>題</head><lg><l>一</l>\n<l>二</l></lg>", "題\n一\n二"),
        ("<p>色<note>注</note>即<!-- x -->是<?pi y?>空<fw>七</fw></p>", "色即是空"),
        ("<p><ruby> <rb>京職</rb> <rp>(</rp><rt>きょうしき</rt> </ruby>が</p>", "京職が"),
        ('<p><seg type="ruby"><seg type="rb">馴</seg><seg type="rp">（</seg>'
         '<seg type="rt">な</seg></seg>れ</p>', "馴れ"),
        ("<p>t<choice> <sic>eh</sic> <corr>he</corr> </choice>n</p>", "then"),
        ("<p><choice><abbr>Dr</abbr><expan>Doctor</expan></choice></p>", "Doctor"),
        ("<p>a<subst> <del>b</del> <add>c<subst><del>d</del><add>e</add></subst></add> </subst>"
         "f</p>", "acef"),
        ("<p>a <gap><desc>hole</desc></gap> <supplied>b</supplied>c</p>", "a bc"),
        ('<div xmlns:c="urn:c"><c:mulu>序</c:mulu><c:div><head>序</head></c:div></div>', "序"),
        ('<p>語<foreign xmlns:c="urn:c" c:place="foot">Pada</foreign></p>', "語"),
        ('<div type="edition"><p>a</p></div><div type="commentary"><p>b</p></div>', "a"),
    ],
)  # fmt: skip
def test_the_base_text_is_the_running_words(read, body, text):
    assert read(body).text == text


def test_a_colophon_that_is_only_a_date_is_text(read):
    colophon = '<div><p><date from="1854" to="1860">安政年間</date></p></div>'
    assert read("<p>本文</p>", back=colophon).text == "本文\n安政年間"


def test_nothing_leaks_from_the_header_or_from_notes_at_the_back(read):
    loaded = read(
        '<p>本<anchor xml:id="a"/>文</p>',
        source="<p><persName>某</persName><lb/>蔵</p>",
        back='<div><head>校勘記</head><p><note target="#a">注</note></p></div>',
    )
    assert loaded.text == "本文"
    assert loaded.table(tk.Note, tk.start, tk.noteText) == [("1", "注")]
    assert not loaded.all(tk.Line) + loaded.all(tk.Mention)


def test_offsets_count_code_points(read):
    loaded = read('<p>𠮷般若<seg xml:id="s">波羅</seg>蜜</p>')
    assert loaded.table(tk.Passage, tk.start, tk.end)[1] == ("3", "5")


def test_only_the_innermost_blocks_hold_their_words(read):
    loaded = read('<div xml:id="d"><head>題</head><lg><l>一</l></lg></div>')
    assert loaded.table(tk.Passage, tk.content, rdfs.label) == [
        ("", "題"), ("題", ""), ("", "一"), ("一", ""),
    ]  # fmt: skip
    assert loaded.all(tk.Passage)[3] == f"<{TEXT}/d/lg.1/l.1>"


def test_lines_go_by_their_page_where_their_own_numbers_do_not_suffice(read):
    numbered = read('<p><pb n="1r"/><lb n="1"/>一<pb n="1v"/><lb n="1"/>二</p>')
    assert numbered.table(tk.Line, tk.number, tk.content) == [("1r.1", "一"), ("1v.1", "二")]
    bare = read('<p><lb/><pb n="85"/><lb/>一<lb/>二</p><p>三</p>')
    assert bare.table(tk.Line, tk.number, tk.content) == [("85.1", "一"), ("85.2", "二")]


@pytest.mark.parametrize(
    ("markup", "lines"),
    [
        ("<choice><orig>wo{0}rde</orig><reg>word</reg></choice>", ["a", "word b", "c"]),
        ("<choice><reg>word</reg><orig>wo{0}rde</orig></choice>", ["a", "word b", "c"]),
        ("<choice><orig>wo{0}rde</orig><reg>wo{0}rd</reg></choice>", ["a wo", "rd b", "c"]),
        ("<del>wo{0}rd</del>", ["a", "b", "c"]),
    ],
)
def test_a_line_that_breaks_among_words_left_out_counts_once(read, markup, lines):
    loaded = read("<p><lb/>a {} b<lb/>c</p>".format(markup.format('<lb break="no"/>')))
    assert loaded.table(tk.Line, tk.number, tk.content) == list(zip("123", lines, strict=True))


def test_taisho_lines_are_those_of_the_canon_itself(read):
    body = """<p><lb ed="X" n="0001a01"/>一<lb ed="R" n="0700b01"/>二<lb ed="X" n="0001a01"/>三
      <lb ed="R" n="0700b02"/><lb ed="R" n="0700b03"/><lb ed="R" n="0700b04"/>
      <lb ed="X" n="0001a02"/>四</p>"""
    assert read(body, root='xml:id="X01n0001"').table(tk.Line, tk.number, tk.content) == [
        ("X01n0001_p0001a01", "一二三"), ("X01n0001_p0001a02", "四"),
    ]  # fmt: skip


def test_a_line_may_carry_its_whole_sat_reference(read):
    loaded = read('<p><lb n="T0251_.08.0848c07"/>觀自在</p>')
    assert loaded.all(tk.Line) == [f"<{TEXT}/line/0848c07>"]
    assert loaded.all(tk.Work) == [f"<{BASE}id/work/T0251>"]


def test_warichu_stays_in_the_text_however_it_is_written(read):
    loaded = read(
        '<p>一〈甲〉二<note type="割書">乙<milestone unit="wbr"/>丙</note>三'
        '<note place="inline">丁</note>四<note>〈戊〉</note></p>'
    )
    assert loaded.text == "一〈甲〉二乙丙三丁四〈戊〉"
    assert sorted(loaded.table(tk.Warichu, tk.content)) == [
        ("〈戊〉",),
        ("〈甲〉",),
        ("丁",),
        ("乙丙",),
    ]


def test_glosses_cover_the_characters_that_they_are_written_beside(read):
    loaded = read(
        """<p><note type="訓">タケチ</note>高市<anchor type="noteEnd"/>宮
        <note place="margin-head" targetEnd="#e">頭</note>御<note type="訓点">二</note>登
        <anchor type="noteEnd"/>山<anchor type="noteEnd" xml:id="e"/>
        <ruby><rb>京</rb><rt>きょう</rt><rb>職</rb><rt>しき</rt></ruby></p>"""
    )
    columns = (tk.content, tk.noteText)
    assert loaded.table(tk.Ruby, *columns) == [("高市", "タケチ"), ("京", "きょう"), ("職", "しき")]
    assert loaded.table(tk.HeadNote, *columns) == [("御登山", "頭")]
    assert loaded.table(tk.ReadingMark, *columns) == [("登", "二")]


def test_interventions_keep_what_they_took_out(read):
    loaded = read(
        '<p><del hand="#m2">ワ</del><add>ハ</add><choice><orig>萬</orig><reg>万</reg></choice>'
        '<gap quantity="2" unit="character"/></p>'
    )
    assert loaded.table(tk.Intervention, tk.element, tk.content, tk.noteText, tk.hand) == [
        ("orig", "万", "萬", ""), ("add", "ハ", "", ""), ("del", "", "ワ", "m2"),
        ("gap", "", "2 character", ""),
    ]  # fmt: skip


def test_an_element_is_one_range_though_it_plays_two_parts(read):
    loaded = read("<p><choice><unclear>Aya</unclear><unclear>Oya</unclear></choice></p>")
    assert loaded.table(tk.Intervention, tk.start, tk.noteText) == [("0", "Oya"), ("0", "")]


def test_gaiji_become_unicode_where_any_mapping_gives_it(write):
    header = """<encodingDesc><charDecl><char xml:id="a"><mapping type="unicode">U+249B2</mapping>
      <charProp><localName>composition</localName><value>[王*巨]</value></charProp>
      </char></charDecl></encodingDesc>"""
    body = '<p><g ref="#a">\U000f0006</g><g ref="#CB00003"/><g ref="#b"/></p>'
    path = write("edition.xml", tei(body, header=header))
    alone = Loaded(path)
    assert alone.text == "𤦲\U000f0003〓"
    assert alone.table(tk.Glyph, rdfs.label, tk.composition)[0] == ("a", "[王*巨]")
    assert [each.count for each in alone.warnings.values()] == [2]


def test_a_gaiji_table_reaches_texts_loaded_before_it(site, write):
    site.load(write("a.xml", tei('<p>一<g ref="#CB00003"/></p>')))
    site.load(write("gaiji.json", '{"CB00003": {"unicode": "2E5FF", "normal": "辯"}}'))
    assert str(site.text("a")) == "一\U0002e5ff"
    assert site.query('ASK { ?text tk:baseText "一\U0002e5ff" . ?g tk:standardForm "辯" }')


def test_names_dates_and_measures_are_mentions(read):
    loaded = read(
        """<p><date from-iso="+0618-06-21" to-iso="+0907-06-06">唐</date>
        <placeName key="PL000000042216">京師<placeName>西明寺</placeName></placeName>
        <persName key="A001414">圓測</persName><persName key="A001414">測</persName>
        <rs ref="#p1">師</rs><orgName corresp="#正親司">司</orgName>
        <measure quantity="2" commodity="#絹">二<unit unitRef="#疋">疋</unit></measure></p>""",
        before='<standOff><listPerson><person xml:id="p1"><persName>玄奘</persName></person>'
        "</listPerson></standOff>",
    )
    meant = {
        loaded.value(each, tk.content): loaded.value(
            loaded.objects(each, tk.mentions)[0], rdfs.label
        )
        for each in loaded.all(tk.Mention)
    }
    assert meant == {
        "唐": "唐", "京師西明寺": "京師西明寺", "西明寺": "西明寺", "圓測": "圓測", "測": "圓測",
        "師": "玄奘", "司": "正親司",
    }  # fmt: skip
    assert loaded.table(tk.Date, tk.earliest, tk.latest) == [("0618-06-21", "0907-06-06")]
    assert loaded.table(tk.Measure, tk.quantity, tk.unit, tk.commodity) == [("2", "疋", "絹")]
    assert loaded.table(tk.Pointer, rdfs.label) == [("#正親司",)]


def test_a_manuscript_description_is_an_item(read):
    loaded = read(
        "<p>一</p>",
        source="""<msDesc><msIdentifier><repository>某文庫</repository><idno>H-1</idno>
        <msName>写本</msName></msIdentifier></msDesc>""",
    )
    assert loaded.table(tk.Item, rdfs.label, tk.shelfmark) == [("写本", "H-1")]
    assert loaded.objects(f"<{TEXT}>", tk.transcribes) == loaded.all(tk.Item)


def test_a_transcription_of_surfaces_is_a_text(write):
    surfaces = "<surface n='1r'><zone><line>one</line><line>two</line></zone></surface>"
    loaded = Loaded(write("a.xml", f"<TEI {NAMESPACES}><sourceDoc>{surfaces}</sourceDoc></TEI>"))
    assert loaded.table(tk.Line, tk.number, tk.content) == [("1r.1", "one"), ("1r.2", "two")]


def test_each_member_of_a_corpus_is_a_text(write):
    members = tei('<p xml:id="p">一</p>', root='xml:id="a"') + tei('<p xml:id="p">two</p>')
    loaded = Loaded(write("edition.xml", f"<teiCorpus {NAMESPACES}>{members}</teiCorpus>"))
    assert loaded.all(tk.Text) == [f"<{TEXT}/a>", f"<{TEXT}/TEI.2>"]
    assert loaded.table(tk.Passage, tk.inText) == [(f"{TEXT}/a",), (f"{TEXT}/TEI.2",)]


def test_a_translation_beside_an_edition_is_a_text_of_the_same_work(read):
    loaded = read(
        '<div type="edition" xml:lang="sa"><p>namaḥ</p></div>'
        '<div type="translation" xml:lang="fr"><p>hommage</p></div>'
    )
    assert loaded.table(tk.Text, tk.baseText, dcterms.language) == [
        ("namaḥ", "sa"),
        ("hommage", "fr"),
    ]
    assert (len(loaded.all(tk.Work)), len(loaded.all(tk.Expression))) == (1, 2)


def described(title="物語", author="某", source="", idno=""):
    return f"""<TEI {NAMESPACES}><teiHeader><fileDesc><titleStmt><title>{title}</title>
    <author>{author}</author></titleStmt><publicationStmt><publisher>某所</publisher>
    <idno type="work">{idno}</idno></publicationStmt><sourceDesc><bibl><title>{source}</title>
    </bibl></sourceDesc></fileDesc></teiHeader><text><body><p>一</p></body></text></TEI>"""


@pytest.mark.parametrize(
    ("one", "other", "are_one"),
    [
        ({}, {}, True),
        ({"author": "", "source": "甲本"}, {"author": "", "source": "甲本"}, True),
        ({"author": ""}, {"author": ""}, False),
        ({"source": "甲物語"}, {"source": "乙物語"}, False),
        ({"title": "叢書</title><title>甲"}, {"title": "叢書</title><title>乙"}, False),
        ({"title": "Title"}, {"title": "Title"}, False),
        ({"title": "This file is part of X"}, {"title": "This file is part of X"}, False),
        ({"idno": "1"}, {"idno": "2"}, False),
        ({"idno": "1", "title": "上"}, {"idno": "1", "title": "下"}, True),
    ],
)
def test_files_are_of_one_work_only_if_their_headers_tell_which(write, one, other, are_one):
    first, second = (write(f"{n}.xml", described(**x)) for n, x in enumerate((one, other)))
    assert (Loaded(first).all(tk.Work) == Loaded(second).all(tk.Work)) == are_one
