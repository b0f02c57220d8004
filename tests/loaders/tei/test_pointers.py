"""Pointers, as chapter 16 of the Guidelines defines them."""

import unicodedata

import pytest

from loaders.tei.conversion import END_POINTS, PARALLEL, convert
from ontology.namespaces import rdfs, tk
from tests.loaders.tei.material import FAULTS, images
from tests.support.tei import NAMESPACES, Loaded, apparatus_of, opened, tei, witness_text


def prefixes(*definitions):
    each = '<prefixDef ident="{}" matchPattern="{}" replacementPattern="{}"/>'
    listed = "".join(each.format(*x) for x in definitions)
    return f"<encodingDesc><listPrefixDef>{listed}</listPrefixDef></encodingDesc>"


def parallels(loaded):
    pairs = ((s, o) for s, p, o in loaded.triples if p == tk.parallel)
    return [tuple(loaded.value(x, tk.content) for x in pair) for pair in pairs]


def test_prefixes_are_expanded_in_names_images_and_witnesses():
    loaded = Loaded(FAULTS / "prefix-def.xml")
    (mention,) = loaded.all(tk.Mention)
    (person,) = loaded.objects(mention, tk.mentions)
    assert loaded.objects(person, rdfs.label)[0] == '"大田南畝"'
    assert ("蜀山人",) not in loaded.table(tk.Agent, rdfs.label)
    assert images(loaded) == ["https://example.org/iiif/p1/full/max/0/default.jpg"]
    assert witness_text(apparatus_of(FAULTS / "prefix-def.xml"), "B") == "蜀山人曰秋也"
    assert not loaded.warnings


def test_a_converted_file_keeps_its_pointers_as_they_were_written():
    converted = convert(opened(FAULTS / "prefix-def.xml"), END_POINTS).decode()
    assert 'wit="w:B"' in converted
    assert 'facs="img:p1"' in converted


def test_the_first_definition_that_matches_the_whole_pointer_is_used(read):
    header = prefixes(("s", r"(\d+)\.(\d+)", "#c$1v$2"), ("s", r"(\p{L}+)", "#$1"))
    loaded = read(
        '<p xml:id="c1v2">甲</p><p xml:id="序">乙</p><p corresp="s:1.2 s:序 s:1.2.3">丙</p>',
        header=header,
    )
    assert parallels(loaded) == [("丙", "甲"), ("丙", "乙")]
    unmatched = loaded.warnings["a pointer does not match the pattern of its prefixDef"]
    assert [detail for _, detail in unmatched.examples] == ["s:1.2.3"]


@pytest.mark.parametrize("pattern", ["(unclosed", "(a{9999}){9999}"])
def test_a_pattern_that_cannot_be_used_is_reported(read, pattern):
    loaded = read('<p ana="s:a">甲</p>', header=prefixes(("s", pattern, "#$1")))
    assert any("matchPattern" in each for each in loaded.warnings)


def test_each_member_of_a_corpus_has_its_own_prefixes(write):
    members = "".join(
        tei('<p><pb facs="i:1"/>甲</p>', header=prefixes(("i", "(.+)", f"http://e.org/{x}$1.jpg")))
        for x in "ab"
    )
    loaded = Loaded(write("c.xml", f"<teiCorpus {NAMESPACES}>{members}</teiCorpus>"))
    assert images(loaded) == ["http://e.org/a1.jpg", "http://e.org/b1.jpg"]


def test_an_editor_keeps_the_short_name_that_the_file_gives(read):
    header = prefixes(("bib", "(.+)", "https://example.org/items?tag=$1"))
    loaded = read('<p><supplied source="bib:Mori1901">甲</supplied></p>', header=header)
    assert loaded.table(tk.Intervention, tk.responsibility) == [("bib:Mori1901",)]


def test_bases_nest_and_leave_ids_and_sigla_alone(read):
    loaded = read(
        """<div xml:base="scans/"><p xml:id="a"><pb facs="1.jpg"/>甲</p>
        <p corresp="#a"><app><lem wit="A">乙</lem><rdg wit="B">丙</rdg></app></p></div>
        <p xml:base="../en.xml" corresp="#b">丁</p>""",
        root='xml:base="https://example.org/book/"',
    )
    assert images(loaded) == ["https://example.org/book/scans/1.jpg"]
    assert parallels(loaded) == [("乙", "甲")]
    assert loaded.table(tk.Witness, rdfs.label) == [("A",), ("B",)]
    assert loaded.table(tk.Pointer, rdfs.label) == [("https://example.org/en.xml#b",)]


@pytest.mark.parametrize(
    ("pointer", "words"),
    [
        ("#xpath(//p[@n='2'])", "鐘の声"),
        ("#xpath(/TEI/text/body/tei:p[2])", "鐘の声"),
        ("#xpointer(id('a'))", "祇園精舎の"),
        ("./edition.xml#a", "祇園精舎の"),
        ("#element(a/2)", "精舎"),
        ("#range(left(b), right(//p[@n='2']))", "精舎の\n鐘の声"),
        ("#string-range(b,1,1)", "舎"),
        ("#string-range(a,0,2)", "祇園"),
        ("#range(string-index(a,1),left(b))", "園"),
        ("#match(a,'精.の')", "精舎の"),
        ("#match(//lb[@n='1'],'の',2) #b", "精舎の\n鐘の"),
    ],
)
def test_a_note_covers_what_a_pointer_scheme_names(read, pointer, words):
    loaded = read(
        '<p xml:id="a"><lb n="1"/>祇園\n <hi xml:id="b">精舎</hi>の</p> <p n="2">鐘の声</p>',
        before=f'<standOff><annotation target="{pointer}"><note>注</note></annotation></standOff>',
    )
    assert loaded.table(tk.Note, tk.content, tk.noteText) == [(words, "注")]


@pytest.mark.parametrize(
    "pointer", ["#xpath(//p)", "#xpath(//p[count(//*)])", "#string-range(a,0,99)", "#new(a)"]
)
def test_a_scheme_that_names_no_one_place_is_reported(read, pointer):
    loaded = read(f'<p xml:id="a">甲<note target="{pointer}">注</note></p><p>乙</p>')
    assert loaded.table(tk.Pointer, rdfs.label) == [(pointer,)]


def test_an_entry_may_point_at_characters_that_have_no_markup(write):
    entry = """<listApp><app from="#match(a,'summer')"><rdg wit="#B">winter</rdg></app></listApp>"""
    path = write("a.xml", tei('<p xml:id="a">a long\n   summer day</p>', back=entry))
    assert witness_text(apparatus_of(path), "B") == "a long winter day"
    assert b"<lem>summer</lem>" in convert(opened(path), PARALLEL)


def test_a_span_is_a_note_on_the_words_that_it_points_to(read):
    loaded = read(
        '<p><w xml:id="a">春</w><w xml:id="b">霞</w>立つ<span from="#a" to="#b">枕詞</span></p>'
    )
    assert loaded.text == "春霞立つ"
    assert loaded.table(tk.Note, tk.content, tk.noteText) == [("春霞", "枕詞")]


def test_a_link_passes_through_a_join(read):
    loaded = read(
        """<l xml:id="a">一</l><l xml:id="b">二</l><l xml:id="c">one two</l>
        <join xml:id="j" target="#a #b"/><link target="#j #c"/>"""
    )
    (link,) = loaded.all(tk.Link)
    sides = (loaded.objects(link, side) for side in (tk.linkSource, tk.linkTarget))
    assert [[loaded.value(x, tk.content) for x in side] for side in sides] == [
        ["一", "二"],
        ["one two"],
    ]


def test_includes_are_found_by_any_normal_form_and_point_into_one_another(write):
    part = f'<div {NAMESPACES}><p xml:id="a">ゆふがほ</p></div>'
    write(unicodedata.normalize("NFD", "げんじ/ゆふがほ.xml"), part)
    body = """<div xml:base="げんじ/"><xi:include href="ゆふがほ.xml"/></div>
      <p corresp="げんじ/ゆふがほ.xml#a">夕顔</p>"""
    loaded = Loaded(write("book.xml", tei(body)))
    assert loaded.text == "ゆふがほ\n夕顔"
    assert parallels(loaded) == [("夕顔", "ゆふがほ")]
    assert not loaded.warnings
