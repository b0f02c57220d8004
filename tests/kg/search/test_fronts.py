"""The command line, the JSON API and the page."""

import json

import pytest

from tests.support.server import serving
from tests.support.stated_texts import edition

pytestmark = pytest.mark.slow

MARKUP = "<script>alert(1)</script>\x1b[2J"


@pytest.fixture(scope="module")
def library(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    (folder / "a.ttl").write_text(edition("a", "如是說。" * 60, work="T0001"))
    (folder / "b.ttl").write_text(edition("b", f"又説{MARKUP}", work="T0002"))
    site = make_site(folder)
    site.release("one")
    site.remove("b")
    return site


@pytest.fixture(scope="module")
def server(library):
    with serving(library) as running:
        yield running


def test_the_command_and_the_api_give_one_answer(library, server, tenseki):
    printed = json.loads(tenseki("search", "説", "--json", "--context", 2, site=library).stdout)
    assert printed == json.loads(server.request("/api/search?q=説&context=2").text)
    assert (printed["total"], len(printed["hits"])) == (60, 20)
    assert [printed["hits"][1][key] for key in ("before", "match", "after")] == [
        "如是",
        "說",
        "。如",
    ]
    assert [(work["label"], work["total"]) for work in printed["works"]] == [("Work T0001", 60)]


def test_the_command_prints_lines_and_says_what_is_left(library, tenseki):
    done = tenseki("search", "説", "--release", "one", "--offset", 59, "--limit", 1, site=library)
    assert done.stdout.splitlines()[1].endswith("/238-239")
    assert done.stderr == "61 hits (text 61). For more, add --offset 60 or raise --limit.\n"
    done = tenseki("search", "alert", "--release", "one", site=library)
    assert "alert" in done.stdout
    assert "\x1b" not in done.stdout
    assert "Work T0001" in tenseki("search", "是", "--by-work", site=library).stdout
    assert "nothing to search for" in tenseki("search", "。", site=library, exits=2).stderr


def test_next_links_lead_through_every_hit_once(server):
    path, starts = "/releases/one/api/search?q=説&limit=25&work=T0001", []
    while path:
        reply = server.request(path)
        starts += [hit["start"] for hit in json.loads(reply.text)["hits"]]
        path = reply.headers.get("Link", "").partition(">")[0].removeprefix("<")
    assert starts == list(range(2, 240, 4))


def test_a_hits_uri_answers_with_its_words(server):
    (hit,) = json.loads(server.request("/api/search?q=説如&limit=1").text)["hits"]
    data = hit["uri"].replace("https://example.org/kg/id/", "/data/") + ".nt"
    assert '"說。如"' in server.request(data).text


@pytest.mark.parametrize(
    ("parameters", "status"),
    [
        ("", 400),
        ("q=", 400),
        ("q=是&limit=1001", 400),
        ("q=是&offset=-1", 400),
        ("q=是&exact=maybe", 400),
        ("q=是&scope=body", 400),
        ("q=是&source=c", 404),
    ],
)
def test_the_api_refuses_in_json(server, parameters, status):
    reply = server.request(f"/api/search?{parameters}")
    assert (reply.status, list(json.loads(reply.text))) == (status, ["error"])


def test_the_page_shows_a_concordance(server):
    page = server.request("/search?q=説").text
    assert "60 hits" in page
    assert page.count("<mark>說</mark>") == 50
    assert server.request("/search?q=説&offset=50").text.count("<mark>") == 10
    assert "Allow variant forms" in server.request("/search?q=説&exact=true").text
    assert "<form" in server.request("/search").text
    refusal = server.request("/search?q=。")
    assert (refusal.status, "<form" in refusal.text) == (400, True)


def test_markup_in_a_text_or_a_phrase_stays_text(server):
    page = server.request("/releases/one/search?q=%22%3E%3Cscript%3Ealert").text
    assert "<mark>script&gt;alert" in page
    assert "<script" not in page


def test_the_endpoint_searches_too(server):
    query = 'SELECT (COUNT(*) AS ?n) { SERVICE tk:search { ?hit tk:phrase "説" } }'
    assert server.query(query).text.split() == ["n", "60"]
