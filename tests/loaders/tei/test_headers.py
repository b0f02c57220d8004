"""A header describes a file, a work and a copy."""

import pytest

from ontology.namespaces import dcndl, dcterms, rdfs, skos, tk, tkt
from tests.loaders.tei.header_graph import Graph
from tests.support import BASE
from tests.support.tei import NAMESPACES

pytestmark = pytest.mark.slow

OMITTED = "the content of a TEI element is in no statement"


@pytest.fixture
def load(write):
    def loaded(
        title="題", source="<p/>", *, by="", more="", body="<p>うみべをゆく。</p>", name="a"
    ):
        return Graph(
            write(
                f"{name}.xml",
                f"""<TEI {NAMESPACES}><teiHeader><fileDesc><titleStmt><title>{title}</title>{by}
                </titleStmt><publicationStmt><p>x</p></publicationStmt>
                <sourceDesc>{source}</sourceDesc></fileDesc>{more}</teiHeader>
                <text><body>{body}</body></text></TEI>""",
            )
        )

    return loaded


def manuscript(content, identifier="<repository>甲文庫</repository><idno>A-12</idno>"):
    return f"<msDesc><msIdentifier>{identifier}</msIdentifier>{content}</msDesc>"


def items(*contents):
    return f"<msContents>{''.join(f'<msItem>{each}</msItem>' for each in contents)}</msContents>"


def origin(content):
    return f"<history><origin>{content}</origin></history>"


def test_the_file_the_work_and_the_copy_are_kept_apart(load):
    graph = load(
        "海辺日記 電子版ファイル",
        manuscript(
            items('<title>海辺日記</title><author>浜の尼</author><textLang mainLang="ja"/>')
            + """<physDesc><objectDesc><supportDesc><extent>30丁</extent></supportDesc></objectDesc>
            <handDesc><handNote><persName role="scribe">青柳春庵</persName></handNote></handDesc>
            </physDesc><history><origin><origDate when="1650">慶安3年</origDate>
            <origPlace>京都</origPlace></origin>
            <provenance><persName>白雲居士</persName>旧蔵</provenance></history>"""
        ),
        by="<author>みなと大学研究室</author>",
        more='<profileDesc><creation><date when="1283">弘安6年</date></creation></profileDesc>',
    )
    assert graph.said(tk.Work) == graph.said(tk.Text) == ["海辺日記"]
    assert graph.said(tk.Work, tk.creator) == ["浜の尼"]
    assert graph.said(tk.Work, tk.date, tk.year) == ["1283"]
    assert graph.said(tk.Text, tk.fileTitle) == ["海辺日記 電子版ファイル"]
    assert graph.said(tk.Text, tk.preparedBy) == ["みなと大学研究室"]
    edition = (tk.Text, tk.transcribes, tk.exemplifies)
    assert graph.at(*edition, tk.embodies, tk.realises) == graph.all(tk.Work)
    assert graph.said(*edition, tk.date, tk.year) == ["1650"]
    assert graph.said(*edition, tk.place) == ["京都"]
    assert graph.at(*edition, tk.term) == [tkt.manuscript]
    assert graph.roles(*edition) == {("青柳春庵", tkt.scribe)}
    assert graph.roles(tk.Item) == {("白雲居士", tkt.formerOwner)}
    assert not graph.warnings


def test_values_are_not_glued_together(load):
    graph = load(
        "The Song of the Shore",
        manuscript(
            """<physDesc><objectDesc><supportDesc><extent>12丁<dimensions unit="mm">
            <height>250</height>
            <width>180</width></dimensions></extent></supportDesc></objectDesc></physDesc>
            <history><acquisition><persName>白雲居士</persName>より購入</acquisition></history>""",
            """<institution>甲大学図書館</institution><repository>甲大学デジタル検索<address>
            <addrLine>甲市乙町</addrLine></address></repository><idno>B-3</idno>""",
        ),
        by='<author>不明</author><author role="translator">Ann Example</author>',
        body="<p>By the shore.</p>",
    )
    assert set(graph.said(tk.Agent)) == {"Ann Example", "甲大学図書館", "白雲居士"}
    assert graph.at(tk.Work, tk.creator) == []
    assert graph.roles(tk.Expression) == {("Ann Example", tkt.translator)}
    assert graph.said(tk.Item, dcterms.extent) == ["12丁", "250 × 180 mm"]
    assert graph.table(tk.Item, tk.heightInMm, tk.widthInMm) == [("250", "180")]
    assert graph.said(tk.Item, tk.heldBy) == ["甲大学図書館"]
    assert graph.said(tk.Text) == ["The Song of the Shore (tr. Ann Example)"]


def test_a_description_alone_is_a_record_with_its_parts_and_items(load):
    parts = "".join(
        f"<msPart><msIdentifier><idno>Part {n}</idno></msIdentifier>"
        + items(f"<author>{author}</author><title>{title}</title>")
        + origin(f'<origDate when="{year}">{year}</origDate>')
        + "</msPart>"
        for n, author, title, year in (
            (1, "Abu Fulan", "Book of Stars", 1276),
            (2, "Ibn Allan", "Book of Wells", 1510),
        )
    )
    graph = load("MS. Test 3", manuscript(parts), body="<p/>")
    assert not graph.all(tk.Text)
    assert graph.said(tk.Record, tk.describes) == ["甲文庫 A-12", "Book of Stars", "Book of Wells"]
    units = (tk.Item, tk.exemplifies, tk.hasPart)
    assert graph.said(*units) == ["Part 1", "Part 2"]
    assert (
        graph.said(*units, tk.date) == graph.said(*units, tk.hasPart, tk.date) == ["1276", "1510"]
    )
    assert graph.said(*units, tk.hasPart, tk.creator) == ["Abu Fulan", "Ibn Allan"]
    works = (*units, tk.hasPart, tk.contains, tk.realises)
    assert graph.said(*works, tk.creator) == ["Abu Fulan", "Ibn Allan"]
    assert graph.replaced() == {("text/a", "record/a/msDesc.1")}


def test_an_item_within_a_work_is_only_a_part_and_keeps_its_words(load):
    inner = """<msItem n="1a"><locus from="1r" to="4v"/><title>Prologue</title>
      <incipit>In the <lb/>be<lb break="no"/>ginning</incipit></msItem>
      <msItem><rubric>Here begin the tables</rubric><author>Ibn Allan</author></msItem>"""
    graph = load("MS 1", manuscript(items(f"<title>Book of Stars</title>{inner}")), body="")
    assert graph.said(tk.Work) == ["Book of Stars"]
    assert graph.at(tk.Work, tk.creator) == []
    assert graph.table(tk.Content, rdfs.label, tk.locus, tk.incipit)[1:] == [
        ("Prologue", "1r–4v", "In the beginning"),
        ("Here begin the tables", "", ""),
    ]
    assert graph.said(tk.Content, tk.creator) == ["Ibn Allan"]


def test_names_and_titles_in_two_scripts_are_one_with_a_reading(load):
    graph = load(
        "Japanese 1",
        manuscript(
            items(
                """<author key="person_123" source="VIAF">
                <persName xml:lang="ja-Latn">Aoyagi Shun'an
                </persName><persName xml:lang="ja">青柳春庵画</persName></author>
                <respStmt><persName xml:lang="ja">江戸、浜屋甚七等</persName>
                <resp>Publisher</resp></respStmt>
                <title xml:lang="ja-Latn">Kumoi zōshi</title><title xml:lang="ja">雲井草紙</title>
                <title xml:lang="en">Tales of the clouds</title>
                <filiation><ref target="https://kokusho.nijl.ac.jp/">Work ID: 77</ref>
                </filiation>"""
            )
            + "<physDesc><typeDesc><typeNote>Woodblock print.</typeNote></typeDesc></physDesc>"
            + origin(
                """<origDate when="1709">宝永6</origDate><origDate when="1709">1709</origDate>
                <origPlace>
                <placeName>江戸</placeName><placeName>Edo</placeName><country>Japan</country>
                </origPlace>"""
            )
        ),
        body="",
    )
    assert graph.table(tk.Work, rdfs.label, dcndl.transcription, skos.exactMatch) == [
        ("雲井草紙", "Kumoi zōshi", "https://kokusho.nijl.ac.jp/work/77")
    ]
    assert graph.said(tk.Work, tk.hasTitle) == ["Tales of the clouds"]
    assert graph.roles(tk.Expression) == {("青柳春庵", tkt.illustrator)}
    assert graph.said(f"<{BASE}id/agent/viaf/123>", dcndl.transcription) == ["Aoyagi Shun'an"]
    assert graph.said(tk.Manifestation, tk.publisher) == ["浜屋甚七"]
    assert graph.said(tk.Item, tk.creditAsWritten) == ["青柳春庵画", "江戸、浜屋甚七等"]
    assert graph.said(tk.Manifestation, tk.date) == ["宝永6"]
    assert graph.at(tk.Manifestation, tk.term) == [tkt.woodblockPrint]
    assert graph.said(tk.Place) == ["江戸"]


@pytest.mark.parametrize(
    ("event", "role"),
    [
        ('<provenance><persName role="fmo">A. Smith</persName></provenance>', tkt.formerOwner),
        ("<acquisition>Given by <persName>A. Smith</persName>.</acquisition>", tkt.donor),
        ("<provenance>Seen by <persName>A. Smith</persName> in 1850.</provenance>", None),
        ("<provenance>Never owned by <persName>A. Smith</persName>.</provenance>", None),
    ],
)
def test_a_name_in_the_history_is_an_owners_only_if_the_file_says_so(load, event, role):
    graph = load(source=manuscript(f"<history>{event}</history>"))
    assert graph.roles(tk.Item) == ({("A. Smith", role)} if role else set())
    assert graph.said(tk.Item, tk.associatedWith) == ([] if role else ["A. Smith"])


@pytest.mark.parametrize(
    ("attributes", "words", "earliest", "latest"),
    [
        ('notBefore="1700" notAfter="1750"', "", "1700-01-01", "1750-12-31"),
        ('notBefore="1820"', "after 1820", "1820-01-01", ""),
        ('from="50" to="80"', "", "0050-01-01", "0080-12-31"),
        ('when="-0056"', "56 BC", "-0055-01-01", "-0055-12-31"),
        ('when-iso="-0056"', "", "-0056-01-01", "-0056-12-31"),
        ('when-custom="1666-09-02" datingMethod="#julian"', "", "1666-09-12", "1666-09-12"),
        ('when-custom="1700-02-29" datingMethod="#julian"', "", "1700-03-11", "1700-03-11"),
        ('when-custom="0675" datingMethod="#hijri"', "675", "", ""),
        ('calendar="#Hijri-qamari"', "1250", "", ""),
        ('from="1600-01-01" dur="P10D"', "", "1600-01-01", "1600-01-10"),
        ('period="#late"', "late", "1800-01-01", "1868-12-31"),
        ("", "慶安3年", "1650-02-01", "1651-02-19"),
    ],
)
def test_every_way_of_dating(load, attributes, words, earliest, latest):
    graph = load(
        source=manuscript(origin(f"<origDate {attributes}>{words}</origDate>")),
        body='<p>一<date xml:id="late" from="1800" to="1868"/></p>',
    )
    (date,) = graph.at(tk.Item, tk.date)
    assert (graph.value(date, tk.earliest), graph.value(date, tk.latest)) == (earliest, latest)
    assert bool(graph.warnings) == (not earliest)


def test_a_date_whose_words_contradict_its_attributes_is_warned_of(load):
    graph = load(source=manuscript(origin('<origDate when="1850">天保4</origDate>')))
    assert graph.said(tk.Item, tk.date, tk.year) == ["1850"]
    assert "a date's words and attributes differ; the attributes hold" in graph.warnings


def test_the_year_in_which_the_file_was_made_does_not_date_the_work(write):
    header = """<fileDesc><titleStmt><title>題</title></titleStmt><publicationStmt>
      <date when="2020-10-29"/></publicationStmt></fileDesc>
      <profileDesc><creation><date when="2020-10-01">2020</date></creation></profileDesc>"""
    xml = f"<TEI {NAMESPACES}><teiHeader>{header}</teiHeader><text><p>一</p></text></TEI>"
    assert Graph(write("a.xml", xml)).at(tk.Work, tk.date) == []


def test_a_cited_edition_is_a_manifestation(load):
    graph = load(
        "Shore Songs: a digital edition",
        """<biblStruct><analytic><title>Shore Songs</title><author><persName>
        <forename>Ann</forename><surname>Example</surname></persName>
        </author></analytic><monogr><title>Collected Verse</title><editor>Bo Sample</editor>
        <imprint>
        <pubPlace>Leeds</pubPlace><publisher>Harbour Press</publisher><date when="1901"/></imprint>
        </monogr></biblStruct>""",
        body="<p>By the shore.</p>",
    )
    assert graph.said(tk.Work) == ["Shore Songs"]
    assert graph.said(tk.Work, tk.creator) == ["Ann Example"]
    book = (tk.Text, tk.sourceEdition)
    found = [graph.said(*book, *each) for each in ((), (tk.publisher,), (tk.place,), (tk.date,))]
    assert found == [["Collected Verse"], ["Harbour Press"], ["Leeds"], ["1901"]]
    assert graph.roles(*book) == {
        ("Harbour Press", tkt.publisher),
        ("Bo Sample", tkt.scholarlyEditor),
    }
    assert graph.said(tk.Text, dcterms.source) == [
        "Shore Songs, Ann Example, Collected Verse, Bo Sample, Leeds, Harbour Press, 1901"
    ]


def test_chapters_in_files_of_their_own_are_one_work_and_their_old_uris_lead_to_it(load):
    source, by = "<bibl><title>雲井草紙</title></bibl>", "<author>青柳春庵</author>"
    first = load("雲井草紙・はるかぜ", source, by=by, name="01")
    second = load("雲井草紙・あきかぜ", source, by=by, name="02")
    assert first.all(tk.Work) == second.all(tk.Work)
    assert first.all(tk.Expression) == second.all(tk.Expression)
    assert second.table(tk.Text, rdfs.label, tk.volumeMark, tk.volumeNumber) == [
        ("雲井草紙 あきかぜ", "あきかぜ", "2")
    ]
    work = second.all(tk.Work)[0].removeprefix(f"<{BASE}id/")[:-1]
    assert ("work/edited/17a09648e4e9", work) in second.replaced()


def test_a_shared_header_credits_each_translator_with_the_right_volume(load):
    by = """<author>甲博物館</author>
      <respStmt><resp>英訳</resp><persName>Ann Example</persName><note>英訳（巻3）</note></respStmt>
      <respStmt><resp>英訳</resp><persName>Bo Sample</persName><note>英訳（巻4）</note>
      </respStmt>"""
    volume = '<div type="巻" n="3"><p>{}</p></div>'
    original = load("海辺式ファイル", by=by, body=volume.format("凡海辺之式"), name="v3")
    english = load("海辺式ファイル", by=by, body=volume.format("All shores"), name="v3_en")
    assert original.all(tk.Work) == english.all(tk.Work)
    assert original.said(tk.Text) == ["海辺式 巻3"]
    assert original.roles(tk.Expression) == original.roles(tk.Work) == set()
    assert english.said(tk.Text) == ["海辺式 巻3 (English, tr. Ann Example)"]
    assert english.roles(tk.Expression) == {("Ann Example", tkt.translator)}


@pytest.mark.parametrize(
    ("title", "work"),
    [
        ("A digital edition of Shore Songs", "Shore Songs"),
        ("Shore Songs [Electronic resource]", "Shore Songs"),
        ("Shore Songs, vol. 2", "Shore Songs"),
        ("『海辺日記』翻刻データ", "海辺日記"),
        ("海辺日記巻之三", "海辺日記"),
        ("Shore Songs: a tragedy", "Shore Songs: a tragedy"),
        ("海辺絵巻", "海辺絵巻"),
        ("海辺日記 三巻本", "海辺日記 三巻本"),
    ],
)
def test_only_words_about_the_file_or_volume_are_taken_off_a_title(load, title, work):
    assert load(title).said(tk.Work) == [work]


def test_a_body_may_be_the_author_of_a_work(load):
    graph = load("海辺調査報告", by="<author>甲大学</author>")
    assert graph.said(tk.Work, tk.creator) == ["甲大学"]


def test_a_division_is_linked_to_its_poet(load):
    graph = load(
        body="""<div corresp="#hama"><lg><l>なみのおとをきく</l></lg></div><listPerson>
        <person xml:id="hama"><persName>浜郎女</persName><birth when="0700"/></person>
        </listPerson>"""
    )
    assert graph.said(tk.Passage, tk.associatedWith) == ["浜郎女"]
    assert graph.said(tk.Agent, tk.birth, tk.year) == ["700"]


def test_lists_give_names_ids_places_and_relationships(load):
    graph = load(
        more="""<profileDesc><particDesc><listPerson>
        <person xml:id="p1"><persName>青柳春庵</persName><persName type="alt">白雲居士</persName>
          <persName>あおやぎしゅんあん</persName><idno type="VIAF">123</idno>
          <death notAfter="1700"><placeName ref="#port">港</placeName></death></person>
        <person xml:id="p2"><persName>太郎</persName><birth when="1650"/></person>
        <person xml:id="p3"><persName>太郎</persName><birth when="1680"/></person>
        <listRelation><relation name="teacher_of" active="#p1" passive="#p2 #p3" from="1690"/>
        </listRelation></listPerson></particDesc><settingDesc><listPlace>
        <place><placeName>浜国</placeName><place xml:id="port"><placeName>浜港</placeName>
          <location><geo>35.1 135.2</geo></location></place></place>
        </listPlace></settingDesc></profileDesc>"""
    )
    teacher = f"<{BASE}id/agent/viaf/123>"
    assert graph.said(teacher, skos.altLabel) == ["白雲居士"]
    assert graph.said(teacher, dcndl.transcription) == ["あおやぎしゅんあん"]
    assert graph.said(teacher, tk.death, tk.latest) == ["1700-12-31"]
    assert graph.said(teacher, tk.deathPlace, tk.latitude) == ["35.1"]
    assert graph.said(teacher, tk.deathPlace, tk.locatedIn) == ["浜国"]
    assert graph.at(tk.Relationship, tk.active) == [teacher]
    pupils = graph.at(tk.Relationship, tk.passive)
    assert [graph.said(each, tk.birth) for each in pupils] == [["1650"], ["1680"]]
    assert graph.replaced() == {("agent/太郎", "agent/a/p2"), ("agent/太郎", "agent/a/p3")}
    assert not graph.warnings


def test_content_that_reached_no_statement_is_listed(load):
    graph = load(
        source=manuscript("<physDesc><p>和装</p></physDesc><odd>何か</odd>"),
        more="<xenoData><a>One</a> <b>two</b></xenoData>",
    )
    assert [detail for _, detail in graph.warnings[OMITTED].examples] == [
        "<odd> in <msDesc>: 何か",
        "<xenoData> in <teiHeader>: One two",
    ]


def test_words_that_may_be_no_name_make_no_person_or_place(load):
    graph = load(
        body="""<p><placeName corresp="#諸国">諸国</placeName><orgName corresp="#省">省</orgName>
        <rs type="person">かの人</rs><persName>浜郎女</persName><placeName>唐</placeName></p>"""
    )
    assert graph.said(tk.Agent) + graph.said(tk.Place) == ["浜郎女", "唐"]
    assert len(graph.at(tk.Mention, tk.possiblyMentions)) == 3


def test_a_doubtful_place_and_a_second_calendar_stay_in_the_wording(load):
    graph = load(
        source=manuscript(
            items('<title>題</title><colophon>By <persName role="scr">Ali</persName></colophon>')
            + origin(
                """<origDate calendar="Hijri-qamari" when="1276">675</origDate>
                <origDate notBefore="1276" notAfter="1277">1276-7</origDate>
                <origPlace><country>Syria</country>,
                <settlement>Homs</settlement> (?)</origPlace>"""
            )
        )
    )
    assert graph.said(tk.Item, tk.date) + graph.said(tk.Item, tk.place) == ["1276-7", "Syria"]
    assert graph.said(tk.Item, tk.originNote) == ["675, 1276-7, Syria, Homs (?)"]
    assert graph.roles(tk.Manifestation) == {("Ali", tkt.scribe)}
