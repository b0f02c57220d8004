"""Head notes, marks, second versions and citations, as the reader and the commands give them."""

import io

import pytest
from lxml import html

from tests.loaders.tei.material import FAULTS
from tests.support import real
from tests.support.tei import tei
from web import create_app

pytestmark = pytest.mark.slow

_OCR = """<encodingDesc><appInfo><application type="OCR" ident="x" version="1">
<label>Yomi 2</label></application></appInfo></encodingDesc>"""
_GLOSSED = """<p><ruby><rb>打球</rb><rt>だきう</rt><rt place="left">たまつき</rt>
<rt>うち</rt></ruby>場
<note type="割書">甲<milestone unit="wbr"/>乙丙丁</note></p>"""


@pytest.fixture(scope="module")
def editions(make_site, tmp_path_factory):
    glossed = tmp_path_factory.mktemp("editions") / "glossed.xml"
    glossed.write_text(tei(_GLOSSED, header=_OCR), encoding="utf-8")
    faults = (FAULTS / f"{name}.xml" for name in ("source-doc", "unclear"))
    return make_site(real("tei/engishiki/engishiki_v17.xml"), glossed, *faults)


@pytest.fixture(scope="module")
def client(editions):
    return create_app(editions.path).test_client()


def read(client, path):
    reply = client.get(f"/read/{path}", follow_redirects=True)
    assert reply.status_code == 200
    return html.fromstring(reply.text)


def said(elements):
    return [" ".join(each.text_content().split()) for each in elements]


def test_an_article_is_cited_and_found_by_its_own_number(client):
    for item in ("item17100601", "item17100602"):
        selection = read(client, f"engishiki_v17/{item}").xpath("//*[@data-panel='selection']")
        assert "§ 17.6characters" in said(selection)[0]
    for written in ("17.6", "§ 17.6", "１７．６"):
        found = client.get("/read/engishiki_v17", query_string={"find": written})
        assert "/read/engishiki_v17/article171006?" in found.location
    cited = client.get("/go/?ref=engishiki_v17%2317.6").location.partition("/read/")[2]
    assert read(client, cited).findtext(".//mark").startswith("漆供御雑器")
    assert "17.6" in said(html.fromstring(client.get("/search?q=膳櫃一合").text).iter("main"))[0]


def test_a_collated_head_note_stands_in_the_margin_of_the_witnesses_that_have_it(client):
    def row(panel):
        page = read(client, f"engishiki_v17/item17100601?panel={panel}")
        return page.xpath("//*[contains(@class, 'row')][.//mark]")[0]

    edited = row("text:engishiki_v17")
    assert said(edited.find_class("head-notes")) == ["標注 弘"]
    assert not edited.find_class("variant")
    assert said(row("witness:engishiki_v17@壬本").find_class("head-notes")) == ["標注 弘"]
    assert not row("witness:engishiki_v17@土本").find_class("head-notes")
    (entry,) = read(client, "engishiki_v17/item17100601?panel=selection").find_class("entry")
    assert said(entry.find_class("badge")) == ["Head note"]


def test_an_export_says_what_it_could_not_convert(editions):
    written = io.BytesIO()
    left = editions.export_tei(written, "engishiki_v17", apparatus="parallel-segmentation")
    assert len(left) == written.getvalue().count(b"<app from=") == 41
    assert editions.export_tei(plain := io.BytesIO(), "unclear") == ()
    assert "山中<unclear/>月明" in plain.getvalue().decode()


def test_unreadable_characters_are_shown(client):
    assert said(read(client, "unclear").find_class("set")) == ["山中□月明", "江上□□風清"]


def test_a_transcription_opens_beside_its_text_at_the_same_page(editions, client):
    page = read(client, "source-doc/body.1/p.1")
    assert "".join(page.xpath("//mark/text()")) == "浦の苫屋に宿りて" + "うらのとまやにやとりて"
    assert str(editions.text("source-doc")) == "浦の苫屋に宿りて"


def test_readings_on_both_sides_and_the_rows_of_a_warichu_are_set_as_written(client):
    page = read(client, "glossed")
    (left,) = page.find_class("left")
    assert (left.findtext("rt"), left.findtext("ruby/rt")) == ("たまつき", "だきう")
    assert said(page.find_class("kunten")) == ["うち"]
    assert said(page.find_class("half")) == ["甲", "乙丙丁"]


def test_a_text_that_a_program_read_says_so(client):
    assert "Yomi 2" in said(read(client, "glossed").find_class("credit"))[0]
