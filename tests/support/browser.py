"""Real Chromium, driven by Playwright. A `conftest.py` imports `browser`, `tab` and `page`."""

import os
import re
import shutil
from contextlib import contextmanager

import pytest

from tests.support import ROOT
from tests.support.server import free_port, serving
from tests.support.sites import OpenSite

_QUIET = ("--disable-gpu", "--disable-quic", "--disable-background-networking")
# A pattern, which Playwright tests itself. A function would be asked about every request.
_ELSEWHERE = re.compile(r"^https?://(?!(127\.0\.0\.1|localhost)(:\d+)?/)")
_TIMEOUT_MS = 60_000


def lacking(what):
    """Skip the test; or fail it in CI, which installs all that tests need."""
    if os.environ.get("CI"):
        pytest.fail(what, pytrace=False)
    pytest.skip(what)


def npm_file(package, path):
    """A file of one of the Makefile's `NPM_PACKAGES`."""
    folders = (ROOT / "tests" / "node_modules").glob(f"{package}@*[0-9]")
    if not (newest := max(folders, key=lambda each: each.stat().st_mtime, default=None)):
        lacking(f"{package} is not in tests/node_modules; `make test` fetches it, with npm")
    return newest / path


@contextmanager
def serving_at_its_base(folder, *paths):
    """A new site and its server. The base is the server's address, so a browser can follow URIs."""
    port = free_port()
    site = OpenSite.create(folder, base=f"http://127.0.0.1:{port}/")
    site.load(*paths)
    with serving(site, "--workers", "1", port=port) as server:
        yield site, server


# Playwright keeps an event loop running in this thread, which must not outlast its tests.
@pytest.fixture(scope="module")
def browser():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        lacking("there is no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=_QUIET)
        yield chromium
        chromium.close()


@contextmanager
def new_page(browser, **options):
    """A page with cookies of its own. The options are Playwright's, such as `locale`.

    `page.errors` gathers console errors, uncaught exceptions and requests for other hosts, which
    are not sent. Any that are left at the end fail the test, so clear those that it expects.
    """
    with browser.new_context(**options) as context:
        context.set_default_timeout(_TIMEOUT_MS)
        page = context.new_page()
        page.errors = []

        def note(message):
            if message.type == "error":
                page.errors.append(f"{message.text} ({message.location['url']})")

        def refuse(route):
            page.errors.append(f"a request for {route.request.url}")
            route.abort()

        page.on("console", note)
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        context.route(_ELSEWHERE, refuse)
        yield page
        assert not page.errors, page.errors


@pytest.fixture(scope="module")
def tab(browser):
    """One for all of a module's journeys: a new one starts a process and reads its fonts again."""
    with new_page(browser, reduced_motion="reduce") as opened:
        yield opened


@pytest.fixture
def page(tab):
    yield tab
    errors, tab.errors[:] = list(tab.errors), []
    if tab.url != "about:blank":
        tab.evaluate("sessionStorage.clear(), localStorage.clear()")
    tab.context.clear_cookies()
    tab.unroute_all()
    assert errors == []
