"""The queue of joins, and a curator's decisions on one thing."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.kg.identity.test_curators_decisions import BOOKS, titles
from tests.support.accessibility import serious_findings
from tests.support.browser import new_page
from tests.support.server import free_port, serving
from tests.support.sites import OpenSite
from tests.support.staff import hire, html
from tests.web.curate.test_forms import Visitor
from tests.web.curate.test_journeys import arrive, told
from web import create_app

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("joins")
    site = OpenSite.create(folder / "site", base=f"http://127.0.0.1:{free_port()}/")
    (folder / "books.csv").write_text(BOOKS, encoding="utf-8")
    site.load(folder / "books.csv")
    hire(site)
    return site


@pytest.fixture(scope="module")
def app(site):
    return create_app(site.path)


def test_a_reader_sees_why_a_thing_was_joined_and_no_buttons(app):
    page = html(app.test_client().get("/page/agent/柳下亭"))
    row = " ".join(page.xpath("//*[@id='joins']//tbody/tr")[1].text_content().split())
    assert row == "柳下亭 books variant name by a program"
    assert not page.xpath("//a[contains(@href, '/curate/')]")


def test_a_decision_on_a_page_that_is_out_of_date_is_refused(app, site):
    first, second = (Visitor(app, "cur").open("/curate/joins") for _ in range(2))
    before = titles(site)
    assert "1 rejected" in first.press("Different").told
    assert "has changed since you saw it" in second.press("The same").told
    assert titles(site) == before
    assert len(second.open("/curate/joins?status=rejected").boxes) == 1
    first.press("Undo")


def test_a_false_name_is_withdrawn_and_brought_back(app):
    curator = Visitor(app, "cur").open("/page/agent/修繕費")
    curator.open(curator.page.xpath("//a[.='Not a person']/@href")[0]).press("Not a person")
    assert "not a name" in Visitor(app, "cur").open("/page/agent/修繕費").text()
    assert "is undone" in curator.press("Undo").told
    assert "Rename" in curator.text()


def test_the_queue_is_offered_as_a_table(app):
    table = Visitor(app, "cur").client.get("/curate/joins/proposals.csv?kind=work").text
    assert len(table.splitlines()) == 3


def test_a_curator_works_through_the_queue_and_corrects_a_join(browser, site):
    expect.set_options(timeout=120_000)
    with serving(site, port=urlsplit(site.base).port) as server, new_page(browser) as page:
        arrive(page, server, "curate/")
        page.get_by_role("link", name="2 Joins").click()
        expect(page.get_by_label("All on this page")).to_be_visible()
        assert serious_findings(page) == []
        for key in "ja":
            page.keyboard.press(key)
        told(page, "1 accepted")
        expect(page.locator("#item-1")).to_be_focused()
        page.keyboard.press("r")
        told(page, "1 rejected")
        assert len(titles(site)) == 4

        page.get_by_role("link", name="Joined", exact=True).click()
        page.get_by_role("link", name="雲井草紙").click()
        page.get_by_role("link", name="Separate").click()
        page.get_by_role("checkbox").last.check()
        page.get_by_role("button", name="Separate those ticked").click()
        told(page, "Separated")
        assert titles(site).count("雲井草紙") == 2
        page.get_by_label("Preferred name").fill("雲居")
        page.get_by_role("button", name="Rename").click()
        told(page, "Renamed")
        page.get_by_role("searchbox").fill("雲井")
        page.get_by_role("button", name="Search").click()
        expect(page.locator(".comparison")).to_have_count(1)
        assert serious_findings(page) == []
        page.get_by_role("button", name="this name and URI").first.click()
        told(page, "Merged")
        assert [each for each in titles(site) if each[0] == "雲"] == ["雲居"]
