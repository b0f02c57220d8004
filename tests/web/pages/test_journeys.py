"""In Chromium, where any console error fails the test, and with axe-core."""

import csv
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from kg.cli.demo import SAMPLE
from tests.support.accessibility import serious_findings
from tests.support.browser import new_page, serving_at_its_base

pytestmark = pytest.mark.slow

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    with serving_at_its_base(tmp_path_factory.mktemp("served") / "site", SAMPLE) as (_, server):
        yield server.url


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def write(page, query):
    page.locator(".CodeMirror").click()
    page.keyboard.press("Control+A")
    page.keyboard.insert_text(query)


def test_from_the_front_page_by_facets_to_a_record_and_a_person(page, url):
    page.goto(url)
    assert serious_findings(page) == []
    follow(page, "大坂 3")
    follow(page, "1856: 1")
    expect(page.get_by_role("heading", level=1)).to_have_text("Works 1")
    assert serious_findings(page) == []
    follow(page, "見本浪花噺")
    page.get_by_role("link", name="見本", exact=True).click()
    expect(page.locator("a.entity.place")).to_have_text("浪華")
    assert serious_findings(page) == []
    page.locator("a.entity.agent").first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("一荷堂半水")
    assert serious_findings(page) == []


def test_from_a_search_to_a_work_and_one_scholars_view_of_it(page, url):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(url)
    page.get_by_role("searchbox").fill("色即是空")
    page.keyboard.press("Enter")
    expect(page.locator("mark")).to_have_count(3)
    assert serious_findings(page) == []
    page.get_by_role("link", name="般若波羅蜜多心經", exact=True).click()
    page.get_by_role("link", name="般若波羅蜜多心經", exact=True).first.click()
    expect(page.locator(".timeline a")).to_have_count(3)
    assert serious_findings(page) == []
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("status")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()").endswith(f"{url}id/work/T0251")
    page.get_by_label("Held by").select_option(label="Illustrative position B")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("article")).not_to_contain_text("Illustrative position A")
    expect(page.locator("article")).to_contain_text("654-656")


def test_an_example_runs_downloads_and_leads_to_pages(page, url):
    page.goto(f"{url}sparql")
    follow(page, "Which publishers issued the most books?")
    expect(page.locator("#answer h2")).to_have_text("4 rows")
    expect(page.locator(".CodeMirror")).to_contain_text("tk:publisher")
    assert serious_findings(page) == []
    with page.expect_download() as download:
        page.get_by_role("button", name="Spreadsheet").click()
    with download.value.path().open(encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1] == [f"{url}id/agent/河内屋喜兵衛", "2"]
    page.reload()
    follow(page, "河内屋喜兵衛")
    expect(page.get_by_role("heading", level=1)).to_have_text("河内屋喜兵衛")


def test_the_editor_completes_terms_and_marks_an_error_at_its_line(page, url):
    page.goto(f"{url}sparql")
    write(page, "SELECT * {\n?book a ")
    page.keyboard.type("tkt:Prefac")
    expect(page.locator(".CodeMirror-hint-active")).to_have_text("tkt:Prefacepreface")
    page.keyboard.press("Enter")
    page.keyboard.insert_text(" ;\n注記")
    page.keyboard.press("Control+Space")
    expect(page.locator(".CodeMirror-hint-active")).to_contain_text("column/")
    page.keyboard.press("Enter")
    page.keyboard.insert_text(" ?note ?more\n}")
    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("alert")).to_contain_text("line 3")
    expect(page.locator(".faulty")).to_contain_text(f"<{url}id/column/")
    write(page, "ASK { [] a tkt:Preface }")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#answer h2")).to_have_text("The answer is yes.")
    expect(page.locator(".faulty")).to_have_count(0)
    page.go_back()
    expect(page.get_by_role("alert")).to_contain_text("line 3")


def test_the_editor_tells_of_a_refusal_that_is_no_page_of_the_site(page, url):
    page.goto(f"{url}sparql")
    page.route(f"{url}sparql", lambda route: route.fulfill(status=429, body="Slow down."))
    page.get_by_role("button", name="Run query").click()
    expect(page.get_by_role("status")).to_have_text("Slow down.")
    assert "429" in page.errors.pop()


def test_a_link_to_a_long_query_gives_it_back(page, url):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{url}sparql")
    write(page, f'SELECT (STRLEN("{"空" * 1000}") AS ?length) {{}}')
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_role("status")).to_have_text("Copied.")
    shared = page.evaluate("navigator.clipboard.readText()")
    assert len(shared.partition("#")[0]) < 100
    page.goto("about:blank")
    page.goto(shared)
    expect(page.locator(".results td")).to_have_text("1000")


def test_every_page_fits_a_phone_in_japanese(browser, url):
    paths = ["", "browse/people", "page/work/T0251", "page/record/ichiba/202", "search?q=色"]
    paths += ["page/claim/claims/lemma", f"sparql?query={quote('DESCRIBE tk:Work')}", "ontology"]
    with new_page(browser, locale="ja-JP", viewport={"width": 360, "height": 700}) as page:
        for path in paths:
            page.goto(url + path)
            assert page.evaluate("document.documentElement.lang") == "ja"
            assert page.evaluate("document.documentElement.scrollWidth") == 360, path
        # The rest of the ontology is hundreds more of the same rows, which take axe a long time.
        page.evaluate("document.querySelectorAll('.module tr + tr').forEach((x) => x.remove())")
        assert serious_findings(page) == []
