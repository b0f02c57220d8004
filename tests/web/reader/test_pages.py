"""The reader as the server sets it, which is all that a browser without scripts has."""

import json
from urllib.parse import parse_qs, urlsplit

import pytest
from lxml import html

from tests.support import books
from tests.web.reader.material import FASCICLES, fascicle
from web import create_app

pytestmark = pytest.mark.slow

SUTRA, ENGLISH = "panel=text:heart-sutra", "panel=text:heart-sutra-en"
COMMENTARY = "panel=text:heart-sutra-commentary"


def read(server, path):
    reply = server.request(path if path.startswith("/") else f"/read/{path}")
    if reply.status == 303:
        return read(server, reply.headers["Location"])
    assert reply.status == 200, reply.text
    return html.fromstring(reply.text)


def panel(page, name):
    (found,) = page.xpath("//section[@data-panel=$name]", name=name)
    return found


def marked(page, name):
    return "".join(panel(page, name).xpath(".//mark/text()"))


def words(element):
    return "".join(element.xpath(".//*[@data-at]/text()"))


def squeezed(text):
    return "".join(text.split())


def test_a_text_opens_beside_its_translation_and_images(server):
    assert read(server, "heart-sutra").xpath("//@data-panel") == [
        "text:heart-sutra",
        "text:heart-sutra-en",
        "images:heart-sutra",
        "selection",
    ]


@pytest.mark.parametrize("rows", ["lines", "paragraphs"])
@pytest.mark.parametrize("source", ["hard", "heart-sutra", "heart-sutra-en"])
def test_every_run_stands_at_its_offset_and_none_is_missing(library, server, source, rows):
    base = library[0].text(source).content
    page = read(server, f"{source}?panel=text:{source}&rows={rows}")
    shown = []
    for run in page.xpath("//*[@data-at]"):
        start = int(run.get("data-at"))
        own = base[start : int(run.get("data-end") or start + len(run.text))]
        assert run.get("data-end") or run.text == own
        shown.append(own)
    assert squeezed("".join(shown)) == squeezed(base)


def test_ruby_warichu_head_notes_and_gaiji_are_set_as_such(server):
    page = read(server, "hard/glossed?panel=text:hard&panel=selection")
    (ruby,) = page.iter("ruby")
    assert (words(ruby), ruby.findtext("rt")) == ("𠮷野", "よしの")
    assert [words(each) for each in page.find_class("half")] == ["春秋", "並同"]
    assert page.find_class("head-notes")[0].text_content() == "頭注の文"
    assert page.find_class("kaeriten")[0].text == "レ"
    assert page.find_class("gaiji")[0].text == "[口*爾]"
    assert "脚注の文" in panel(page, "selection").text_content()
    assert page.find_class("sheet")[0].get("lang") == "ja"


def test_overlapping_variants_both_show_in_place(server):
    page = read(server, "hard?panel=text:hard")
    assert [each.text for each in page.find_class("overlap")] == ["玄黄"]
    assert [each.text for each in page.find_class("variant")][:2] == ["乾坤", "玄宙"]
    assert not read(server, "hard?panel=text:hard&apparatus=hidden").find_class("variant")


@pytest.mark.parametrize(
    ("source", "siglum"),
    [("heart-sutra", "宋"), ("heart-sutra", "【明】"), *(("hard", x) for x in "甲乙丙")],
)
def test_a_witness_reads_as_the_command_rebuilds_it(library, server, source, siglum):
    page = read(server, f"{source}?panel=witness:{source}@{siglum}")
    for lost in page.find_class("lost"):
        lost.text = "[…]"
    expected = library[0].text(source, witness=siglum).content.replace("\U000f0001", "[口*爾]")
    assert squeezed(words(page)) == squeezed(expected)


def test_the_table_has_each_reading_beside_its_crop(server):
    page = read(server, "heart-sutra?panel=variants:heart-sutra")
    columns = [each.text_content() for each in page.xpath("//thead//th")]
    cells = dict(zip(columns, page.xpath("//tbody/tr")[-1], strict=True))
    assert [cells[each].text.strip() for each in "大宋明"] == ["僧莎", "薩婆", "薩婆"]
    (crop,) = cells["宋"].xpath(".//img/@src")
    assert "/201,266,68,136/" in crop
    assert server.request(crop).headers["Content-Type"] == "image/jpeg"
    # 大 has a link for the line alone: five characters, of which these are the third and fourth.
    assert "/201,198,68,272/" in cells["大"].find_class("estimate")[0].xpath("img/@src")[0]
    assert "Generated for the Tenseki sample" in page.find_class("credit")[0].text_content()


def test_a_passage_marks_all_that_answers_to_it(server):
    page = read(server, f"heart-sutra/fruit?{SUTRA}&{ENGLISH}")
    english = marked(page, "text:heart-sutra-en")
    assert english.startswith("With nothing to gain")
    assert english.endswith("full awakening.")


def test_a_translation_reaches_a_commentary_through_the_original(server):
    page = read(server, f"heart-sutra-en/form?{COMMENTARY}&{ENGLISH}&{SUTRA}")
    assert marked(page, "text:heart-sutra").startswith("舍利子、色不異空")
    assert "贊曰、謂四大種" in marked(page, "text:heart-sutra-commentary")


def test_the_filter_chooses_whose_claims_are_shown_and_links_keep_it(server):
    def statuses(query):
        page = read(server, f"heart-sutra/form?{SUTRA}&panel=selection&{query}")
        assert all(query in each for each in page.xpath("//a[@class='number']/@href"))
        return set(
            page.xpath("//ul[contains(@class, 'claims')]//*[contains(@class, 'badge')]/text()")
        )

    assert statuses("") == {"accepted", "proposed"}
    assert statuses("status=accepted") == {"accepted"}
    assert statuses("by=Illustrative+position+A") == set()


def test_a_release_keeps_its_links_within_it_and_gives_its_citation(server):
    page = read(server, "/releases/first/read/heart-sutra/form?status=accepted")
    links = page.xpath("//main//a/@href[starts-with(., '/')] | //main//form/@action")
    assert links
    assert [each for each in links if not each.startswith("/releases/first/")] == []
    assert page.get_element_by_id("citable").text == (
        f"{server.url}releases/first/read/heart-sutra/form?status=accepted"
    )


def test_a_path_prefix_is_kept(make_site, write):
    site = make_site(write("lotus.xml", books.tei()))
    site.rebase("https://example.org/canon/")
    client = create_app(site.path).test_client()
    page = html.fromstring(client.get("/canon/read/lotus?pick=20", follow_redirects=True).text)
    assert marked(page, "text:lotus") == books.LINES[1]
    urls = page.xpath("(//@href | //@src | //@action | //@data-url)[starts-with(., '/')]")
    assert [each for each in urls if not each.startswith("/canon/")] == []


def test_a_long_work_comes_a_window_at_a_time_and_paging_misses_nothing(library, server):
    path, shown = "long?panel=text:long", []
    while path:
        page = read(server, path)
        shown.append(words(page))
        path = next(iter(page.xpath("//a[@rel='next']/@href")), None)
    assert "".join(shown) == squeezed(library[0].text("long").content)
    assert max(map(len, shown)) < 4000 < sum(map(len, shown)) / 5
    contents = page.xpath("//*[@id='contents-menu']/..//a")
    assert len(contents) == FASCICLES
    assert fascicle(57) in words(read(server, contents[56].get("href")))


@pytest.mark.parametrize(
    ("sought", "found"),
    [("0848c21", "即說咒曰。"), ("T0251_.08.0848c09:3-6", "色即是空"), ("真実不虚", "真實不虛")],
)
def test_the_finder_takes_a_line_a_reference_or_words(server, sought, found):
    assert marked(read(server, f"heart-sutra?{SUTRA}&find={sought}"), "text:heart-sutra") == found


def test_the_finder_opens_the_text_that_a_reference_is_in(server):
    page = read(server, "hard?panel=text:hard&find=T08n0251_p0848c21")
    assert marked(page, "text:heart-sutra") == "即說咒曰。"


def test_the_finder_takes_the_number_of_a_line_that_has_an_id(server):
    assert marked(read(server, "hard?panel=text:hard&find=7"), "text:hard") == "金生麗水"


def test_words_that_are_not_there_leave_the_view_as_it_was(server):
    page = read(server, f"heart-sutra/title?{SUTRA}&find=<b>")
    assert "“<b>” is not in this text" in page.get_element_by_id("notices").text_content()
    assert marked(page, "text:heart-sutra") == "般若波羅蜜多心經"


def test_any_text_can_be_opened_beside_another(server):
    assert read(server, f"heart-sutra?{SUTRA}&beside=hard").xpath("//@data-panel") == [
        "text:heart-sutra",
        "text:hard",
    ]


def test_a_page_shows_the_region_in_canvas_units_with_its_holder(server):
    images = panel(read(server, "lotus/line/0001c01"), "images:lotus")
    assert images.xpath(".//svg/@viewbox") == ["0 0 4000 6000"]
    assert images.find_class("marked")[0].get("points").split()[::2] == ["400,600", "1200,1800"]
    assert "某館蔵" in images.find_class("credit")[0].text_content()


def test_a_view_links_to_its_data_and_its_query(server):
    footer = read(server, "heart-sutra/form").find_class("colophon")[0]
    links = {each.text_content(): each.get("href") for each in footer.iter("a")}
    assert json.loads(server.request(links["Claims (JSON)"]).text)["total"] >= 2
    assert json.loads(server.request(links["Links to images (JSON)"]).text)["total"] >= 6
    (query,) = parse_qs(urlsplit(links["The query behind it"]).query)["query"]
    assert "はんにゃ" in server.query(query).text


def test_the_texts_are_listed(server):
    assert "/read/hard" in read(server, "/read/").xpath("//main//a/@href")


@pytest.mark.parametrize(
    ("path", "status", "message"),
    [
        ("nothing", 404, "leads nowhere"),
        ("hard?panel=map", 400, "There is no panel"),
        ("hard?panel=text:nothing", 404, "There is no text"),
        ("hard?panel=witness:hard@丁", 404, "Its witnesses are"),
        ("hard?direction=up", 400, "vertical, horizontal"),
        ("hard?panel=text:hard&widths=0", 400, "from 1 to 100"),
        ("hard?pick=99999", 400, "whole number"),
        ("hard?by=nobody", 404, "knows nobody"),
        ("hard?" + "&".join(f"panel=images:hard@{n}" for n in range(9)), 400, "at most 8"),
    ],
)
def test_a_wrong_address_says_what_is_wrong(server, path, status, message):
    reply = server.request(f"/read/{path}")
    assert (reply.status, message in reply.text) == (status, True)
