import json
import re
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import urlsplit

import pytest

from tests.support import BASE, real
from tests.support.browser import npm_file
from web import create_app

pytestmark = pytest.mark.slow

SONG = "heart-sutra-song"


def get(served, url):
    parts = urlsplit(url)
    reply = served[1].request(f"{parts.path}?{parts.query}")
    assert reply.status == 200, reply.text
    return json.loads(reply.body)


def test_all_that_the_collection_leads_to_passes_the_schema(served, schema_errors):
    documents = [get(served, "/iiif/")]
    documents += [get(served, each["id"]) for each in documents[0]["items"]]
    pages = [x for each in documents[1:] for c in each["items"] for x in c.get("annotations", ())]
    documents += [get(served, each["id"]) for each in pages]
    assert len(documents) == 1 + 3 + 4
    assert [error for each in documents for error in schema_errors(each)] == []


def test_libraries_manifests_are_served_again_as_valid_ones(make_site, schema_errors):
    names = [
        *(
            "v2/kyoto-RB00007030-genji-03",
            "v2/gallica-btv1b53243704g",
            "v2/heidelberg-schinkel1858",
        ),
        *("v2/sat-taisho-zuzo-12b02", "annotations-v2/sat-taisho-zuzo-12b02-list"),
        *("v3/riksarkivet-40008772", "v3/cookbook/0004-canvas-size"),
    ]
    client = create_app(make_site(*(real(f"iiif/{x}.json") for x in names)).path).test_client()
    manifests = [client.get(each["id"]).json for each in client.get("/iiif/").json["items"]]
    pages = [x for each in manifests for c in each["items"] for x in c.get("annotations", ())]
    documents = manifests + [client.get(each["id"]).json for each in pages]
    assert (len(manifests), len(pages)) == (6, 2)
    assert [error for each in documents for error in schema_errors(each)] == []
    assert all(each["items"] for each in manifests)
    assert any(each.get("structures") for each in manifests)


def test_the_sample_says_that_its_pages_are_generated(served):
    manifest = get(served, f"/iiif/manifest/{SONG}")
    assert "generated" in manifest["label"]["none"][0]
    assert manifest["viewingDirection"] == "right-to-left"
    assert manifest["rights"] == "http://creativecommons.org/publicdomain/zero/1.0/"


def test_the_transcription_is_what_the_witness_reads(served):
    lines = [x["body"]["value"] for x in get(served, f"/iiif/transcription/{SONG}/1")["items"]]
    assert len(lines) == 10
    assert lines[:2] == ["般若波羅蜜多心經", "三藏法師玄奘奉詔譯"]


def test_a_selection_reaches_the_annotations(served):
    manifest = get(served, f"/iiif/manifest/{SONG}?status=rejected")
    assert [get(served, x["id"])["items"] for x in manifest["items"][0]["annotations"]] == [[], []]


@pytest.mark.parametrize(
    ("phrase", "total", "pages"),
    [
        ("色即是空", 1, "1"),
        ("照見五蘊", 1, "11"),
        ("以無所得", 1, "12"),
        ("心経", 2, "12"),
        ("揭諦", 3, "2"),
        ("僧莎", 0, ""),
        ("。", 0, ""),
    ],
)
def test_search_folds_forms_and_crosses_lines_and_pages(served, phrase, total, pages):
    first, second = (get(served, f"/iiif/search/{n}/{SONG}?q={phrase}") for n in (1, 2))
    assert first["within"]["total"] == second["partOf"]["total"] == len(first["hits"]) == total
    targets = [each["target"] for each in second["items"]]
    assert [each["on"] for each in first["resources"]] == targets
    assert "".join(each.partition("#")[0][-1] for each in targets) == pages


def test_search_results_come_in_pages(served, monkeypatch):
    monkeypatch.setattr("kg.iiif.content_search.PAGE_SIZE", 8)
    client, url, matches = (
        create_app(served[0].path).test_client(),
        f"/iiif/search/1/{SONG}?q=無",
        [],
    )
    while url:
        found = client.get(url).json
        matches, url = (
            matches + [(x["before"], x["after"]) for x in found["hits"]],
            found.get("next"),
        )
    assert len(set(matches)) == len(matches) == found["within"]["total"] == 21


def test_a_name_in_japanese_gives_uris(site, served, tmp_path):
    site.load(served[0].path.parent / "squares.png", name="心経/宋 版")
    client = create_app(site.path).test_client()
    (listed,) = client.get("/iiif/").json["items"]
    canvas = client.get(listed["id"]).json["items"][0]["id"]
    assert listed["id"].isascii()
    assert canvas.isascii()
    assert canvas.startswith(BASE)
    assert client.get(canvas).status_code == 303


@pytest.fixture
def viewer(write):
    """An empty page of another origin, as a viewer's is."""
    html = '<!doctype html><link rel="icon" href="data:,"><div id="viewer"></div>'
    handler = partial(SimpleHTTPRequestHandler, directory=write("index.html", html).parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def test_mirador_shows_the_pages_their_annotations_and_a_search(served, viewer, page):
    server = served[1]
    page.goto(viewer)
    page.add_script_tag(path=npm_file("mirador", "dist/mirador.min.js"))
    window = {"manifestId": f"{server.url}iiif/manifest/{SONG}", "sideBarOpen": True}
    windows = [{**window, "sideBarPanel": each} for each in ("annotations", "search")]
    with page.expect_response(lambda x: re.search(r"/iiif/3/\w+/[\d,]+/", x.url)) as tile:
        page.evaluate("windows => { Mirador.viewer({id: 'viewer', windows}) }", windows)
    assert tile.value.ok
    page.get_by_role("heading", name="Song readings, generated").first.wait_for()
    page.get_by_text("三藏法師玄奘奉詔譯").wait_for()
    page.get_by_label("search terms").fill("色即是空")
    page.keyboard.press("Enter")
    page.locator("strong", has_text="色即是空").wait_for()
    # Mirador's own code draws this warning from React.
    page.errors[:] = [each for each in page.errors if "element.ref was removed" not in each]
