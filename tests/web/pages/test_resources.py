from urllib.parse import unquote

import pytest

from kg.browse.vocabulary import documented
from kg.errors import SiteError
from tests.support import BASE, rows
from tests.web.pages.html import cells, link, query_at, texts
from web.rendering.charts import networks

pytestmark = pytest.mark.slow

SUTRA = "/page/work/T0251"
ODD = f"""@base <{BASE}id/> . @prefix tk: <https://w3id.org/tenseki#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> . @prefix dct: <http://purl.org/dc/terms/> .
<work/a> a tk:Work ; rdfs:label "</text><b>甲</b>" ; tk:quotes <work/a>, <work/b>, "words", [] ;
    tk:relatedTo <work/b> ; tk:date "some day", <date/x>, [ tk:year 1700 ] ;
    tk:creator "nobody", [] ; tk:genre [] ; tk:realisedIn [ tk:embodiedIn [ tk:date <date/y> ] ] ;
    foaf:thumbnail <mailto:a@example.org> .
<work/b> a tk:Work ; tk:quotes <work/a> ; tk:date <date/y> ; dct:isReplacedBy "text" .
<work/c> a tk:Work ; tk:quotes <work/a> ; tk:date <date/y> ;
    tk:creator <agent/a> ; tk:place <place/a> .
<date/x> tk:year "never" . <date/y> tk:earliest "1900-01-01" ; tk:latest "-0044-03-15" .
<agent/a> a tk:Agent ; rdfs:label "원효" ; skos:exactMatch <http://www.wikidata.org/entity/Q1> .
<place/a> a tk:Place . [] tk:place <place/a> ; tk:creator <agent/a> ; tk:mentions <agent/a> .
<record/a> a tk:Record ; tk:describes [], "text" ; <column/note> "短い" .
[] tk:inRecord <record/a> ; tk:inColumn <column/note> ; tk:start 1 ; tk:end 99 ;
    tk:mentions <agent/a> .
<text/a> a tk:Text . <claim/a> a tk:Claim ; tk:subject "text" . <manifest/a> a tk:Manifest .
"""


@pytest.fixture(scope="module")
def odd(make_site, visit, tmp_path_factory):
    """Loaded RDF need not keep to the ontology."""
    path = tmp_path_factory.mktemp("odd") / "odd.ttl"
    path.write_text(ODD, encoding="utf-8")
    return visit(make_site(path))


def section(heading):
    return f"//h2[. = '{heading}']/following-sibling::table[1]/tbody/tr"


def test_a_work_shows_its_versions_and_images(sample):
    reply = sample.get(SUTRA)
    page = sample.open(SUTRA)
    versions = texts(page, "//section[@class='expression']")
    assert len(versions) == 4
    assert versions[1].startswith("般若波羅蜜多心經 T0251 Literary Chinese 玄奘 translator")
    images = page.xpath("//ul[@class='gallery']//img/@src")
    assert [sample.get(each).mimetype for each in images] == ["image/jpeg"] * 2
    assert "img-src 'self' https:" in reply.headers["Content-Security-Policy"]
    assert "https:" not in sample.get("/").headers["Content-Security-Policy"]


def test_a_work_shows_its_editions_copies_and_what_they_retitle(sample):
    page = sample.open("/page/work/ichiba/202")
    (edition,) = texts(page, "//section[@class='expression']//tbody/tr")
    assert "安政三年刊" in edition
    assert edition.endswith("河内屋喜兵衛 publisher from a note 大坂 見本")
    assert link(page, "見本") == "/kg/page/record/ichiba/202"
    assert texts(page, section("Relations")) == ["this work is a retitling of 見本茶話 The source"]


def test_the_network_has_each_related_work_and_marks_what_is_only_proposed(sample):
    page = sample.open(SUTRA)
    boxes = texts(page, "//figure[contains(@class, 'network')]//a/title")
    assert "般若波羅蜜多心經幽贊 T1710 · 窺基" in boxes
    assert len(boxes) == 5
    assert len(page.xpath("//path[@class='arrow unsettled']")) == 1
    assert "refers to?" in texts(page, "//svg//text")


def test_the_timeline_sets_rival_datings_on_one_scale(sample):
    page = sample.open(SUTRA)
    datings = "//figure[contains(@class, 'timeline')]//a"
    assert [each.get("class") for each in page.xpath(datings)] == [
        "settled",
        "unsettled",
        "settled other",
    ]
    assert "654–656) · Illustrative position B · proposed" in texts(page, f"{datings}/title")[1]
    first, second, before = (float(x[:-1]) for x in page.xpath(f"{datings}/rect/@x"))
    assert before == 0 < first < second


def test_the_editions_have_a_timeline_with_each_year_once(make_site, visit, write):
    dates = ["文政3年", "[1---]", "寛文9", "寛文九年"]
    table = "\n".join(["id,work-id,title,date", *(f"{n},w,本,{x}" for n, x in enumerate(dates))])
    visitor = visit(make_site(write("books.csv", table)))
    page = visitor.open(link(visitor.open("/browse/works"), "本"))
    assert len(page.xpath("//table[@class='books editions']/tbody/tr")) == 4
    assert [each[-6:] for each in texts(page, "//svg//a/title")] == ["(1669)", "(1820)"]
    assert "record 2 3 4" in texts(visitor.open("/search", q="本", scope="label"), "//td")[0]


def test_a_selection_leaves_only_its_own_datings_and_relations(sample):
    assert len(texts(sample.open(SUTRA), section("When, where and by whom"))) == 3
    page = sample.open(SUTRA, by="Illustrative position B")
    (claim,) = texts(page, section("When, where and by whom"))
    assert claim.startswith("date 654-656 Illustrative position B proposed")
    assert texts(page, section("Relations")) == []
    assert "Illustrative position A" in texts(page, "//select[@name='by']/option")
    assert texts(page, "//option[@selected]") == ["Illustrative position B"]


def test_a_record_keeps_its_columns_in_order_and_links_its_entities(sample):
    page = sample.open("/page/record/ichiba/45")
    assert texts(page, "//table[contains(@class, 'cells')]//th")[4:8] == [
        "分類5",
        "書名",
        "読み",
        "編著者",
    ]
    (note,) = page.xpath("//tr[th = '注記']/td[a]")
    assert note.text_content() == "安政四年一月蓬萊山人序。天明五年刊「息子部屋」ノ改題本ナリ。"
    marked = {each.text: each.get("class").split()[1] for each in note}
    assert (
        marked.items() >= {"安政四年一月": "date", "蓬萊山人": "agent", "息子部屋": "title"}.items()
    )
    assert "青楼心得艸" in sample.get(link(page, "蓬萊山人")).text


def test_a_person_shows_roles_books_and_other_spellings(sample):
    page = sample.open("/page/agent/為永春水")
    assert {"Also called 爲永春水", "Roles author 2"} <= set(texts(page, "//article/table[1]/tr"))
    books = texts(page, "//table[@class='books']/tbody/tr/td[position() < 3]")
    assert books == ["春色梅児与美", "author · preface", "春色辰巳園", "author"]
    assert len(sample.open(link(page, "Browse all 2 works")).xpath("//ol/li")) == 2


def test_a_claim_shows_both_passages_in_their_language(sample):
    quotations = sample.open("/page/claim/claims/lemma").xpath("//blockquote")
    assert [(each.text[:4], each.get("lang")) for each in quotations] == [("色不異空", "lzh")] * 2


def test_a_thing_has_its_citation_source_and_licence(sample):
    page = sample.open("/page/text/heart-sutra")
    (citation,) = texts(page, "//*[@id='citation']")
    assert citation.startswith("般若波羅蜜多心經. Tenseki, revision 2 (")
    assert citation.endswith(f"{BASE}id/text/heart-sutra")
    assert link(page, "heart-sutra") == "/kg/page/source/heart-sutra"
    assert link(page, "CC0 1.0") == "https://creativecommons.org/publicdomain/zero/1.0/"
    lasting = link(page, "A link to this version, which will never change")
    assert lasting == f"{BASE}releases/v1/page/text/heart-sutra"
    behind = rows(sample.site, query_at(link(page, "The query behind it")))
    assert (None, "https://w3id.org/tenseki#textKey", "T0251") in behind


@pytest.mark.parametrize(
    "path",
    [
        "work/a",
        "work/b",
        "work/c",
        "agent/a",
        "place/a",
        "record/a",
        "text/a",
        "claim/a",
        "manifest/a",
    ],
)
def test_statements_of_an_unexpected_shape_still_give_a_page(odd, path):
    page = odd.open(f"/page/{path}")
    assert page.xpath("//details[@class='statements']//tr")
    assert not page.xpath("//main//b | //img | //a[@href='None']")


def test_a_person_shows_her_authorities_and_a_name_has_its_language(odd):
    page = odd.open("/page/agent/a")
    assert "Authorities http://www.wikidata.org/entity/Q1 Exact match" in texts(page, "//tr")
    assert page.xpath("//h1/@lang") == ["ko"]
    assert len(odd.open("/browse/works").xpath("//ol/li")) == 2


def test_the_ontology_documents_every_term_and_draws_the_main_ones(sample):
    page, terms = sample.open("/ontology"), documented(sample.site.revision(), None)
    anchors = set(page.xpath("//tr/@id"))
    assert anchors == {each.name for each in terms.values()}
    linked = [each.removeprefix("/kg/ontology#") for each in page.xpath("//main//@href")]
    assert {"Work", "realises"} < {each for each in linked if each.isalnum()} <= anchors
    assert "realised in" in texts(page, "//tr[@id='Work']//dd/a")
    assert len(page.xpath("//path[@class='arrow']")) == len(networks._PROPERTIES)


def test_a_hit_leads_to_its_line_and_its_image(sample):
    page = sample.open("/search", q="色即是空")
    (row,) = page.xpath("//tr[.//a = 'Image']")
    assert "T08n0251_p0848c09" in row.text_content()
    assert "/read/heart-sutra/range/" in row.xpath(".//a[mark]/@href")[0]
    assert sample.get(sample.get(link(page, "Image"), 302).location).mimetype == "image/jpeg"
    assert len(rows(sample.site, query_at(link(page, "The query behind it")))) == 3
    assert [each[3] for each in cells(sample.get(link(page, "Spreadsheet")))] == [
        "Hit",
        *["色即是空"] * 3,
    ]


def test_the_things_of_one_book_share_a_row_of_the_concordance(sample):
    page = sample.open("/search", q="徒然草", scope="label")
    (row,) = page.xpath("//tbody/tr")
    assert {"work", "record", "item"} <= set(texts(row, ".//a"))


@pytest.mark.parametrize(
    "path",
    [
        "",
        "browse/people",
        "page/work/T0251",
        "page/record/ichiba/45",
        "page/place/大坂",
        "search?q=色",
        "sparql",
    ],
)
def test_a_release_keeps_its_reader_within_it(sample, path):
    page = sample.open(f"/kg/releases/v1/{path}")
    urls = [unquote(each) for each in page.xpath("//@href | //@action | //@src") if each[0] == "/"]
    # An image is named by its content, so it needs no release.
    urls = [each for each in urls if not each.startswith("/kg/iiif/3/")]
    assert len(urls) > 10
    assert [each for each in urls if not each.startswith("/kg/releases/v1/")] == []


def test_the_language_has_an_address_and_is_remembered(sample, visit):
    visitor = visit(sample.site)
    japanese = visitor.open(link(visitor.open("/browse/works?genre=tkt:sharebon"), "日本語"))
    assert texts(japanese, "//h1") == ["著作 5"]
    later = visitor.open(f"/kg{SUTRA}")
    assert (later.get("lang"), texts(later, "//h1")) == ("ja", ["般若波羅蜜多心經"])
    assert visitor.open(link(later, "English")).get("lang") == "en"


def test_a_page_that_has_not_changed_keeps_its_own_policy(sample):
    headers = {"Accept": "text/html"}
    headers["If-None-Match"] = sample.client.get(SUTRA, headers=headers).headers["ETag"]
    again = sample.client.get(SUTRA, headers=headers)
    assert (again.status_code, again.headers.get("Content-Security-Policy")) == (304, None)


def test_a_failure_at_an_unrouted_address_does_not_tell_the_sites_path(sample, monkeypatch):
    def fail(*_):
        raise SiteError(f"{sample.site.path}/files is damaged.")

    monkeypatch.setattr("kg.linked_data.descriptions.things_at", fail)
    assert "SITE/files is damaged" in sample.get("/elsewhere", 500).text


def test_a_link_shows_its_words_and_its_piece_of_the_page(sample):
    (found,) = sample.get("/api/links?kind=variant&limit=1").json["links"]
    page = sample.open(found["uri"].replace(f"{BASE}id/", "/page/"))
    assert texts(page, "//blockquote") == [found["range"]["words"]]
    assert f"/{found['regions'][0]['xywh']}/" in page.xpath("//img/@src")[0]
    assert "/read/heart-sutra/range/" in link(page, "Read in context")


def test_a_line_is_shown_and_cited_without_reading_its_whole_text(sample, monkeypatch):
    monkeypatch.delattr("web.pages.resource_summaries.outline_of")
    page = sample.open("/page/text/heart-sutra/line/0848c09")
    assert "色即是空" in texts(page, "//blockquote")[0]
    assert any(each.endswith("T08n0251_p0848c09") for each in texts(page, "//*[@class='aside']"))


def test_a_source_leads_to_what_it_holds(sample):
    page = sample.open("/page/source/heart-sutra")
    assert link(page, "般若波羅蜜多心經") == "/kg/page/text/heart-sutra"


def test_texts_are_narrowed_by_title_in_any_form_or_by_number(sample):
    shelves = "//ul[contains(@class, 'shelves')]/li/a"
    assert texts(sample.open("/read/", name="心経幽賛"), shelves) == ["般若波羅蜜多心經幽贊"]
    assert texts(sample.open("/read/", name="t1710"), shelves) == ["般若波羅蜜多心經幽贊"]
    sample.get("/read/?page=2", 404)
