import re

import pytest
from playwright.sync_api import expect

from tests.support import count
from tests.support.accessibility import serious_findings
from tests.support.browser import new_page
from tests.support.staff import PASSWORD
from tests.web.curate.material import CATALOGUE

pytestmark = pytest.mark.slow

PROPOSED_LINKS = "?link a tk:DeepLink ; tk:status tk:proposed"


def arrive(page, server, path):
    page.goto(server.url + path)
    page.get_by_label("Account").fill("cur")
    page.get_by_label("Password").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")


@pytest.fixture(scope="module")
def desk(browser, server):
    expect.set_options(timeout=120_000)
    with new_page(browser) as page:
        page.goto(f"{server.url}sign-in")
        assert serious_findings(page) == []
        arrive(page, server, "curate/")
        yield page


def told(page, words):
    expect(page.locator(".outcome")).to_contain_text(words)
    page.wait_for_load_state()


def test_a_queue_is_worked_through_by_keyboard(desk, office):
    desk.get_by_role("link", name="3 Links").click()
    expect(desk.get_by_label("All on this page")).to_be_visible()
    desk.wait_for_function("() => document.querySelector('.item img').naturalWidth > 0")
    for key in ("j", "j", "n", *"a rx", "Escape", "r"):
        desk.keyboard.press(key)
    told(desk, "1 rejected")
    assert count(office, "?decision tk:outcome tk:rejected ; rdfs:comment 'a rx'") == 1
    expect(desk.locator("#item-2")).to_be_focused()

    expect(desk.get_by_label("All on this page")).to_be_visible()
    for key in "xkx":
        desk.keyboard.press(key)
    expect(desk.locator("#many output")).to_have_text("2 selected")
    assert serious_findings(desk) == []
    desk.keyboard.press("A")
    told(desk, "2 accepted")
    assert count(office, PROPOSED_LINKS) == 0
    desk.get_by_role("button", name="Undo").click()
    told(desk, "is undone")
    assert count(office, PROPOSED_LINKS) == 2


def test_an_entity_is_corrected_by_pointing_at_it(desk, office):
    desk.goto(f"{office.base}id/record/ichiba/45")
    with desk.expect_navigation():
        desk.get_by_role("link", name="Correct an entity").click()
    desk.locator(".entity", has_text="息子部屋").click()
    expect(desk.get_by_label("Title", exact=True)).to_be_checked()
    desk.get_by_label("Not an entity").check()
    desk.get_by_role("button", name="Save the correction").click()
    told(desk, "Corrected")
    expect(desk.locator(".entity", has_text="息子部屋")).to_have_count(0)
    assert serious_findings(desk) == []


def test_a_file_is_uploaded_and_loaded_with_no_script(browser, office, server):
    with new_page(browser, java_script_enabled=False) as page:
        arrive(page, server, "curate/files")
        file = {"name": "prints.csv", "mimeType": "text/csv", "buffer": CATALOGUE.encode()}
        page.set_input_files("#file", file)
        page.get_by_role("button", name="Upload and preview").click()
        expect(page.get_by_label("絵師")).to_contain_text("Creators")
        page.get_by_role("button", name="Load it").click()
        told(page, "Loaded")
        assert count(office, "?r a tk:Record ; rdfs:label '花の縁'") == 1
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_role("link", name="Sign in")).to_be_visible()


def test_a_module_writes_as_the_visitor(desk, office, server):
    desk.goto(f"{server.url}curate/")
    claim = {"subject": "T1711", "relation": "quotes", "object": "T0251"}
    script = """async (claim) => {
        const { write } = await import("/static/session.js");
        const { location, version } = await write("POST", "/api/claims", claim);
        await write("PATCH", location, { status: "accepted" }, { version });
        return write("DELETE", location, undefined, { version }).catch((error) => error.status);
    }"""
    assert desk.evaluate(script, claim) == 412
    assert ["412" in desk.errors.pop(), next(office.log()).author] == [True, "cur"]


def test_the_check_is_reported_and_each_page_is_fit_for_a_phone_in_japanese(desk, server):
    desk.set_viewport_size({"width": 360, "height": 740})
    desk.goto(f"{server.url}curate/check?lang=ja")
    desk.get_by_role("button", name="サイトを検査する").click()
    expect(desk.locator(".finding", has_text="disagreement")).to_contain_text("claims.csv")
    assert serious_findings(desk) == []
    desk.goto(f"{server.url}curate/files")
    file = {"name": "more.csv", "mimeType": "text/csv", "buffer": f"{CATALOGUE}\n".encode()}
    desk.set_input_files("#file", file)
    desk.get_by_role("button", name="アップロードして確認").click()
    desk.wait_for_url(re.compile("task="))
    pages = ("", "claims", "quotations", "authorities", "corrections", "files", "history")
    pages += ("history/2", "history/3")
    for url in (desk.url, *(f"{server.url}curate/{each}" for each in pages)):
        desk.goto(url)
        assert serious_findings(desk) == [], url
        assert desk.evaluate("document.documentElement.scrollWidth") <= 360, url
