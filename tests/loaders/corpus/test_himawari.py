import pytest

from kg import InputError
from kg.deep_links.citations import Citation, find_cited
from kg.deep_links.queries import ranges_named
from kg.deep_links.targets import words_at
from kg.texts import outline_of
from ontology.namespaces import rdfs, tk
from ontology.nodes import iri
from tests.loaders.encoded import Encoded
from tests.support import BASE, column, rows
from tests.support.tei import Loaded
from web import create_app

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


OWN_TAGS = """<コーパス><記事 タイトル="猫" 著者="見本太郎">
<ヘッダ>タイトル：猫<b/></ヘッダ><テキスト>
<r rt="わがはい">吾輩</r>は猫。<b/>
<ブロック 種別="字下げ">名は<注 種別="注記" 内容="傍点"/>まだ<b/>
無<割書>い</割書>。<b/></ブロック></テキスト></記事>
<記事 タイトル="猫" 著者="見本花子">
<テキスト><注 原文="描">猫</注>も</テキスト></記事></コーパス>"""


def test_each_article_of_himawaris_own_tag_set_is_a_text(write):
    loaded = Encoded(write("sample.xml", OWN_TAGS.encode("utf-16")))
    texts = [("猫", "吾輩は猫。\n名はまだ\n無い。"), ("猫", "猫も")]
    assert loaded.table(tk.Text, rdfs.label, tk.baseText) == texts
    assert loaded.lines == {"01": "吾輩は猫。", "02": "名はまだ", "03": "無い。"}
    classes = (tk.Ruby, tk.Note, tk.Warichu, tk.Intervention)
    assert [row for each in classes for row in loaded.table(each, tk.content, tk.noteText)] == [
        ("吾輩", "わがはい"),
        ("", "傍点"),
        ("い", ""),
        ("猫", "描"),
    ]
    assert {each for (each,) in loaded.table(tk.Agent, rdfs.label)} == {"見本太郎", "見本花子"}
    assert len(loaded.all(tk.Work)) == 2
    again = Loaded(write("again.xml", loaded.tei()))
    assert again.table(tk.Text, tk.baseText) == [each[1:] for each in texts]


def test_ranges_are_named_by_their_elements(corpus):
    text = f"{BASE}id/text/corpus/春の見本.初編上"
    query = f"SELECT ?range ?name {{ ?range tk:inText <{text}> ; tk:element ?name }}"
    found = {(range_.removeprefix(f"{text}/"), name) for range_, name in rows(corpus, query)}
    keys = ("front.1", "p.1", "body.1", "article.1", "p.2", "r.1", "q.1", "odoriji.1", "q.2")
    assert found == {(key, key.partition(".")[0]) for key in keys}
    assert column(corpus, "SELECT ?work { ?work a tk:Work }") == [f"{BASE}id/work/corpus/春の見本"]


@pytest.mark.parametrize(
    "address", ["corpus/001/11/02", "haru/001/11/02", "春の見本/初編上/一オ(2)/2"]
)
def test_the_address_of_ninjals_viewer_leads_to_the_line(corpus, address):
    (at,) = find_cited(corpus.revision(), Citation(*address.split("/")))
    assert words_at(corpus.revision(), at) == "夢。ここ"
    answer = create_app(corpus.path).test_client().get(f"/go/{address}")
    assert (answer.status_code, answer.location.rpartition("/")[2]) == (302, f"{at.start}-{at.end}")


def test_commands_know_the_source_by_its_name(corpus, tenseki, write):
    assert len(ranges_named(corpus.revision(), "corpus")) == 2
    assert len(ranges_named(corpus.revision(), "corpus#春の見本.初編中")) == 1
    tenseki("deep-links", "corpus", site=corpus)
    # It has found the text, and lacks only the images.
    assert "no canvas" in tenseki("lines", "scans#1", "corpus", site=corpus, exits=2).stderr
    texts = [("序にいはく\n春の夜の夢。ここへおいでト笑ふ",), ("また\n春",)]
    for command in (("variants", "corpus"), ("export", "corpus", "--format", "tei")):
        exported = write("exported.xml", tenseki(*command, site=corpus).stdout)
        assert Loaded(exported).table(tk.Text, tk.baseText) == texts
