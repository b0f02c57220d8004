import pytest

from kg import InputError
from kg.texts import outline_of
from ontology.nodes import iri
from tests.support import column, rows

# Of our own making, in the form that NINJAL's papers describe.
CORPUS = """<?xml version="1.0" encoding="{encoding}"?>
<corpus name="見本">
<text title="春の見本" volume="初編上" issue="001" url="http://example.org/show.php?title=haru">
  <front><pb n="一オ" num="3"/><p>序に<!-- 未校 -->いはく</p></front>
  <body><article title="第一回">
    <pb n="一オ" num="11"/><lb n="01"/><p><s><r rt="はる">春</r>の夜の
    <lb n="02"/>夢。</s><q type="会話" speaker="お吉"><s>こ<odoriji originalText="ゝ">こ</odoriji
    ><pb n="一ウ" num="12"/>へ<lb/>おいで</s></q><q type="割書">ト笑ふ</q></p>
  </article></body>
</text>
<text title="春の見本" volume="初編中"><p>また<br/><lRuby rubyText="しゆん">春</lRuby></p></text>
</corpus>
"""


@pytest.fixture(scope="module")
def corpus(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus") / "corpus.xml"
    path.write_text(CORPUS.format(encoding="UTF-16"), encoding="utf-16")
    return make_site(path)


def test_each_volume_is_a_text_of_one_work(corpus):
    query = "SELECT ?name ?text { [] rdfs:label ?name ; tk:baseText ?text }"
    assert dict(rows(corpus, query)) == {
        "春の見本 初編上": "序にいはく\n春の夜の夢。ここへおいでト笑ふ",
        "春の見本 初編中": "また\n春",
    }
    assert list(corpus.search("春", scope="text").works.values()) == [2]


def test_lines_are_cited_by_leaf(corpus):
    query = "SELECT ?number ?words { [] a tk:Line ; tk:number ?number ; tk:content ?words }"
    assert dict(rows(corpus, query)) == {
        "一オ.01": "序にいはく",
        "一オ(2).01": "春の夜の",
        "一オ(2).02": "夢。ここ",
        "一ウ.01": "へ",
        "一ウ.02": "おいでト笑ふ",
    }
    (hit,) = corpus.search("ここへ").hits
    outline = outline_of(corpus.revision(), iri(hit.text))
    assert outline.citation(hit.start, hit.end) == "l. 一オ(2).02–一ウ.01"


def test_a_page_leads_to_its_image(corpus):
    query = 'SELECT ?url { [] a tk:Page ; tk:number "一ウ" ; foaf:page ?url }'
    assert column(corpus, query) == ["http://example.org/show.php?title=haru&issue=001&num=12"]


def test_glosses_speech_and_corrections_are_ranges(corpus):
    query = """SELECT ?words ?more {
        VALUES ?class { tk:Ruby tk:Intervention tk:Warichu tk:Passage }
        ?range a ?class ; tk:content ?words ;
            tk:noteText | tk:kind | tk:speaker/rdfs:label ?more }"""
    assert set(rows(corpus, query)) == {
        ("春", "はる"),
        ("春", "しゆん"),
        ("こ", "ゝ"),
        ("ト笑ふ", "割書"),
        ("ここへおいで", "会話"),
        ("ここへおいで", "お吉"),
    }


def test_shift_jis_gives_the_same_text(corpus, site, write):
    data = CORPUS.format(encoding="Shift_JIS").replace("\n", "\r\n").encode("cp932")
    (warning,) = site.load(write("corpus.xml", data)).warnings
    assert "page number is used again" in warning.message
    query = "SELECT ?text { [] tk:baseText ?text }"
    assert column(site, query) == column(corpus, query)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ('<text title="甲">乙</text>', "line 2 has the same title and volume"),
        ("<text>乙</text>", "no title"),
        ('<text title="乙">乙</txt>', "cannot be read"),
    ],
)
def test_a_faulty_text_is_refused_with_its_line(site, write, second, cause):
    path = write("c.xml", f'<corpus>\n<text title="甲">甲</text>\n{second}</corpus>')
    with pytest.raises(InputError, match=cause) as raised:
        site.load(path)
    assert raised.value.line == 3
