"""Reading and editing in Chromium. Any console error fails a test."""

import json

import pytest

from tests.support.accessibility import serious_findings
from tests.support.browser import new_page
from tests.web.reader.actions import drag, marked, moving, on_canvas, open_reader, panel, select
from tests.web.reader.material import PASSWORD

pytestmark = pytest.mark.slow

SUTRA, ENGLISH, IMAGES = "text:heart-sutra", "text:heart-sutra-en", "images:heart-sutra"


def is_in_sight(locator):
    outer = locator.locator("xpath=ancestor::section").bounding_box()
    inner = locator.bounding_box()
    return all(0 <= inner[x] - outer[x] < outer[y] for x, y in (("x", "width"), ("y", "height")))


def choose_from(page, menu, name):
    page.get_by_text(menu, exact=True).click()
    with moving(page):
        page.locator("details[open]").get_by_role("link", name=name, exact=True).click()


def test_offsets_count_code_points_whatever_stands_beside_the_text(library, server, page):
    open_reader(page, server, "hard")
    select(page, "text:hard", 3, 5)
    link = page.locator(".permanent .iri").inner_text()
    assert link.endswith("/3-5")
    assert page.evaluate("getSelection().toString()") == "波羅"
    page.goto(page.get_by_role("link", name="Permanent link").get_attribute("href"))
    assert marked(page, "text:hard") == "波羅"

    base = library[0].text("hard").content
    for direction, first, last in (("vertical", "野", "鳥"), ("horizontal", "並", "花")):
        open_reader(page, server, f"hard?direction={direction}")
        start, end = base.index(first), base.index(last) + 1
        select(page, "text:hard", start, end)
        assert page.locator(".permanent .iri").inner_text().endswith(f"/{start}-{end}")
    assert page.locator(".sheet img").count() == 0
    assert serious_findings(page) == []


def test_a_passage_chosen_in_one_panel_is_marked_and_shown_in_the_rest(server, page):
    open_reader(page, server, "heart-sutra")
    with moving(page):
        page.get_by_text("Gate, gate").click()
    assert marked(page, SUTRA).startswith("揭帝、揭帝")
    assert is_in_sight(panel(page, SUTRA).locator("mark").first)
    assert panel(page, IMAGES).locator(".stage").get_attribute("data-canvas").endswith("/2")
    page.wait_for_selector(".viewer .marked")
    assert serious_findings(page) == []

    with moving(page):
        page.mouse.click(*on_canvas(page, 955, 300))
    assert marked(page, SUTRA).startswith("所得故")
    with moving(page):
        page.keyboard.press("j")
    assert marked(page, SUTRA).startswith("罣礙。")
    with moving(page):
        page.go_back()
    assert marked(page, SUTRA).startswith("所得故")


def test_panels_are_added_resized_and_closed_and_the_address_keeps_it_all(server, page):
    open_reader(page, server, f"heart-sutra/mantra?panel={SUTRA}&panel=selection")
    choose_from(page, "Add a panel", "宋")
    choose_from(page, "Add a panel", "Table of witnesses")
    choose_from(page, "Layout", "Horizontal")
    with moving(page):
        panel(page, "selection").get_by_label("Close this panel").click()
    before = panel(page, SUTRA).bounding_box()
    edge = before["x"] + before["width"]
    with moving(page):
        drag(page, (edge + 1, 400), (edge - 149, 400))
    with moving(page):
        page.get_by_role("separator").first.press("ArrowRight")
    assert serious_findings(page) == []

    page.reload()
    page.wait_for_selector("#desk.ready")
    assert panel(page, SUTRA).bounding_box()["width"] == pytest.approx(
        before["width"] - 110, abs=20
    )
    assert page.locator(".panel").count() == 3
    assert page.locator(".sheet.horizontal").count() == 2
    assert "薩婆訶" in marked(page, "witness:heart-sutra@宋")


def test_a_selection_leads_to_its_commentary_under_a_filter_in_a_release(server, page):
    open_reader(page, server, f"releases/first/read/heart-sutra?panel={SUTRA}&panel=selection")
    with moving(page):
        page.get_by_role("searchbox").fill("色即是空")
        page.keyboard.press("Enter")
    assert page.locator(".claims .proposed").count() > 0
    page.get_by_text("Whose judgement").click()
    page.get_by_label("accepted").check()
    assert serious_findings(page) == []
    with moving(page):
        page.get_by_role("button", name="Apply").click()
    assert page.locator(".claims .proposed").count() == 0
    with moving(page):
        page.locator(".claims p", has_text="Commented on in").get_by_role("link").click()
    assert marked(page, "text:heart-sutra-commentary").startswith("贊曰")
    assert "/releases/first/read/" in page.url
    assert page.locator("#citable").text_content().endswith("status=accepted")


def test_an_image_server_that_is_down_leaves_the_text_usable(server, page):
    open_reader(page, server, "lotus")
    page.get_by_text("The image server does not answer").wait_for()
    images = panel(page, "images:lotus")
    assert "某館蔵" in images.inner_text()
    assert "Unable to open" not in images.inner_text()
    select(page, "text:lotus", 0, 4)
    assert marked(page, "text:lotus") == "如是我聞"

    count, onward = images.get_by_text("1 / 2"), images.get_by_role("link", name="Next page")
    assert onward.bounding_box()["x"] < count.bounding_box()["x"]
    with moving(page):
        onward.click()
    assert images.locator(".stage").get_attribute("data-canvas").endswith("/p2")
    page.get_by_text("The image server does not answer").wait_for()
    assert all("library.example" in each for each in page.errors)
    page.errors.clear()


def test_it_reads_on_a_phone_in_japanese(server, browser):
    with new_page(browser, locale="ja-JP", viewport={"width": 360, "height": 700}) as page:
        open_reader(
            page, server, f"heart-sutra/mantra?panel={SUTRA}&panel={ENGLISH}&panel=selection"
        )
        assert page.get_by_role("heading", name="選択箇所").count() == 1
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert is_in_sight(panel(page, ENGLISH).locator("mark").first)
        assert serious_findings(page) == []


@pytest.fixture(scope="module")
def cookies(tab, server):
    """Those of an editor, who signs in from the reader and is led back to it."""
    open_reader(tab, server, "hard")
    assert tab.locator("#edit").count() == 0
    tab.get_by_role("link", name="Sign in").click()
    tab.fill("[name=name]", "aki")
    tab.fill("[name=password]", PASSWORD)
    tab.keyboard.press("Enter")
    tab.wait_for_selector("#edit")
    return tab.context.cookies()


@pytest.fixture
def edit(page, server, cookies):
    def open_editor(path):
        open_reader(page, server, path)
        with moving(page):
            page.get_by_role("link", name="Edit", exact=True).click()
        page.wait_for_selector("#link-form[data-wired]")

    page.context.add_cookies(cookies)
    return open_editor


def save(page, what):
    form = page.locator(f"#{what}-form")
    form.get_by_role("button", name=f"Save the {what}").click()
    page.wait_for_selector(f"#{what}-form[aria-busy=false]")
    return form.locator(".outcome").inner_text()


def take_up(page, tool):
    page.get_by_role("button", name=tool).click()
    page.get_by_role("button", name=tool, pressed=True).wait_for()


def drawn(page):
    page.wait_for_selector("#region:valid")
    page.wait_for_selector("[data-tool][aria-pressed=true]", state="detached")


def links_by_the_editor(server):
    links = json.loads(server.request("/api/links?text=heart-sutra").text)["links"]
    return [each for each in links if each["holders"][0]["label"] == "aki"]


def test_an_editor_links_characters_to_a_box_and_a_polygon(library, server, page, edit):
    edit(f"heart-sutra?panel={SUTRA}&panel={IMAGES}@大")
    start = library[0].text("heart-sutra").content.index("觀自在")
    select(page, SUTRA, start, start + 3)
    take_up(page, "Draw a box")
    drag(page, on_canvas(page, 741, 130), on_canvas(page, 809, 334))
    drawn(page)
    assert page.locator(".viewer .draft").bounding_box()["height"] > 20
    page.get_by_label("Kind").select_option("variantGlyph")
    page.get_by_label("Transcription").fill("観自在")
    assert serious_findings(page) == []
    assert save(page, "link").startswith("Saved")
    assert page.locator(".call.variant", has_text="観自在").count() == 1

    select(page, SUTRA, start + 3, start + 5)
    take_up(page, "Draw a polygon")
    for corner in ((700, 334), (850, 334), (775, 470), (700, 334)):
        page.mouse.move(*on_canvas(page, *corner), steps=2)
        page.mouse.click(*on_canvas(page, *corner))
    drawn(page)
    page.get_by_label("Kind").select_option("same")
    assert save(page, "link").startswith("Saved")

    box, polygon = links_by_the_editor(server)
    assert (box["range"]["words"], box["kind"], box["siglum"]) == ("觀自在", "variantGlyph", "大")
    numbers = list(map(int, box["regions"][0]["xywh"].split(",")))
    assert numbers == pytest.approx([741, 130, 68, 204], abs=6)
    assert (polygon["range"]["words"], polygon["status"]) == ("菩薩", "proposed")
    assert len(polygon["regions"][0]["polygon"].split()) == 3


def test_a_failed_save_keeps_what_was_typed(server, page, edit):
    edit(f"heart-sutra/title?panel={SUTRA}")
    before = links_by_the_editor(server)
    page.get_by_label("Transcription").fill("摩訶般若")
    page.get_by_label("Region").fill("5000,5000,10,10")
    assert "Not saved. The link cannot be made" in save(page, "link")
    page.route("**/annotations/", lambda route: route.abort())
    assert "cannot be reached" in save(page, "link")
    page.reload()
    page.wait_for_selector("#link-form[data-wired]")
    page.context.clear_cookies()
    assert "signed out" in save(page, "link")
    assert page.get_by_label("Transcription").input_value() == "摩訶般若"
    assert links_by_the_editor(server) == before
    assert [each for each in page.errors if "/annotations/" not in each] == []
    page.errors.clear()


def test_an_editor_claims_a_relation_between_two_passages(server, page, edit):
    edit("hard?panel=text:hard&panel=text:long&panel=selection")
    select(page, "text:hard", 1, 3)
    page.get_by_role("button", name="Take the selection as this").click()
    page.get_by_label("Relation").select_option("quotes")
    page.get_by_label("Evidence").fill("<b>同文</b>")
    assert "Take both passages" in save(page, "claim")
    select(page, "text:long", 3, 6)
    page.get_by_role("button", name="Take the selection as that").click()
    assert save(page, "claim").startswith("Saved")
    assert marked(page, "text:hard") == "般若"

    (claim,) = json.loads(server.request("/api/claims?by=aki").text)["claims"]
    ends = claim["subjects"][0]["words"], claim["relation"], claim["objects"][0]["words"]
    assert (ends, claim["evidence"]) == (("般若", "quotes", "第1巻"), "<b>同文</b>")
