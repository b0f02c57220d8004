import os
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from kg.harvest import repository as client
from tests.kg.harvest.repositories import serving
from tests.support import ROOT, real, rows

pytestmark = pytest.mark.slow

TITLES = "SELECT ?title { ?record a tk:Record ; rdfs:label ?title }"


@pytest.fixture
def repository():
    with serving() as served:
        served.put(1, a="甲", b="乙", c="丙", d="丁", e="戊")
        yield served


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The whole seconds for which a harvest would have slept."""
    slept = []

    def sleep(seconds):
        slept.extend([round(seconds)] * (seconds > 0.5))

    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=sleep, monotonic=time.monotonic))
    return slept


@pytest.fixture
def harvest(tenseki, site, repository):
    def run(*options, exits=0):
        return tenseki("harvest", repository.url, *options, site=site, exits=exits).stderr

    return run


def titles(site):
    return {title for (title,) in rows(site, TITLES)}


def test_a_repository_and_later_only_its_changes(harvest, site, repository):
    assert "5 new, 0 changed, 0 deleted" in harvest("--contact", "curator@library.example")
    assert titles(site) == set("甲乙丙丁戊")
    assert all("Tenseki/" in x and "curator@library.example" in x for x in repository.agents)

    repository.put(2, b="乙改", c=None, f="己", z=None)
    assert "1 new, 1 changed, 1 deleted" in harvest()
    assert repository.lists[3]["from"] == "2020-01-01T10:00:00Z"
    assert titles(site) == {"甲", "乙改", "丁", "戊", "己"}

    revisions = len(list(site.log()))
    assert "0 new, 0 changed, 0 deleted" in harvest()
    assert len(list(site.log())) == revisions
    assert not list(site.path.glob("harvests/*.sqlite*"))

    site.revert(revisions)
    assert "1 new, 1 changed, 1 deleted" in harvest()


def test_the_recorded_answers_of_a_real_repository_make_a_new_site(tenseki, repository):
    def answer(query):
        (path,) = real("records/oai").glob(f"erasmus-*-{query['verb']}.xml")
        return 200, {}, path.read_text()

    repository.answer = answer
    assert "oai_dc: 16 new" in tenseki("harvest", repository.url).stderr
    assert "0 new, 0 changed, 0 deleted" in tenseki("harvest", repository.url).stderr


def test_days_and_a_repository_that_forgets_its_deletions(harvest, site, repository):
    repository.granularity, repository.deletions = "YYYY-MM-DD", "no"
    harvest()
    repository.put(2, a=None)
    said = harvest()
    assert "0 new, 0 changed, 0 deleted" in said
    assert "--full" in said
    assert "1 deleted" in harvest("--full")
    repository.records.clear()
    assert "--allow-empty" in harvest("--full", exits=2)
    assert titles(site) == set("乙丙丁戊")


def test_a_set_in_the_fullest_format_up_to_a_day(harvest, site, repository):
    repository.formats |= {"ead": "urn:ead", "mods": "http://www.loc.gov/mods/v3"}
    repository.put(2, "old:books", x="子")
    repository.put(4, "old:books", y="丑")
    assert "127.0.0.1-old-books as mods: 1 new" in harvest(
        "--set", "old:books", "--until", "2020-01-03"
    )
    harvest("--set", "old:books")
    assert titles(site) == {"子", "丑"}


def test_it_waits_as_long_as_it_is_asked_and_tries_again(harvest, site, repository, waits):
    repository.faults = {
        1: lambda: (503, {"Retry-After": "120"}, ""),
        3: lambda: (500, {}, ""),
        4: lambda: (200, {"Content-Length": 999}, "<OAI-PMH"),
    }
    repository.put(1, e="戊\x0b")
    harvest()
    assert waits == [120, 1, 4]
    assert titles(site) == set("甲乙丙丁戊")


def test_a_killed_harvest_goes_on_from_its_last_page(harvest, site, repository):
    def kill():
        process.kill()
        return 500, {}, ""

    repository.faults = {3: kill}
    command = [sys.executable, "-m", "kg", "harvest", repository.url, "--site", site.path]
    with subprocess.Popen(command, env=os.environ | {"PYTHONPATH": str(ROOT)}) as process:
        assert process.wait() < 0
    assert titles(site) == set()
    # A change to a record that was already fetched must come with the next harvest.
    repository.put(2, a="甲改")
    harvest()
    assert repository.lists[3:] == repository.lists[2:3]
    assert titles(site) == set("甲乙丙丁戊")
    harvest()
    assert "甲改" in titles(site)


def test_a_list_whose_token_has_expired_begins_again(harvest, site, repository):
    repository.faults = {
        2: lambda: (503, {"Retry-After": "86400"}, ""),
        3: lambda: repository.response('<error code="badResumptionToken"/>'),
    }
    assert "86400 seconds. Run the same command later" in harvest(exits=2)
    del repository.records["a"]
    harvest()
    assert titles(site) == set("乙丙丁戊")


def test_a_bad_record_refuses_the_harvest_and_nothing_is_fetched_twice(harvest, site, repository):
    repository.put(1, c="bad")
    assert f"{repository.url}:4: record 3, c, cannot be read" in harvest(exits=2)
    repository.put(2, a="甲改")
    harvest("--skip-bad-records")
    assert len(repository.lists) == 4
    assert titles(site) == {"甲改", "乙", "丁", "戊"}


ENDLESS = "<ListRecords><resumptionToken>again</resumptionToken></ListRecords>"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda x: (200, {}, "<html><body>Sign in"), "a web page"),
        (lambda x: (404, {}, ""), "404"),
        (lambda x: (503, {"Retry-After": "1"}, ""), "left alone"),
        (lambda x: (200, {"Content-Length": 1 << 30}, ""), "limits.document_size_mb"),
        (lambda x: x.response("<ListRecords><record>"), "the XML cannot be read"),
        (lambda x: x.response("<ListRecords><record/></ListRecords>"), "no identifier"),
        (lambda x: x.response(""), "has no ListRecords"),
        (lambda x: x.response('<error code="badArgument">{x}</error>'), "badArgument: {x}"),
        (lambda x: x.response(ENDLESS), "would never end"),
    ],
)
def test_a_repository_that_misbehaves_changes_nothing(harvest, site, repository, answer, cause):
    repository.faults = dict.fromkeys(range(2, 20), lambda: answer(repository))
    assert cause in harvest(exits=2)
    assert not site.sources()


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        (lambda url: url.replace("http:", "ftp:"), "no web address"),
        (lambda url: url.replace("//", "//user:word@"), "holds a password"),
        (lambda url: f"{url}?verb=ListRecords&metadataPrefix=oai_dc", "holds a request"),
    ],
)
def test_a_wrong_address_makes_no_request_and_no_site(
    tenseki, tmp_path, repository, address, cause
):
    assert cause in tenseki("harvest", address(repository.url), exits=2).stderr
    assert repository.requests == []
    assert not (tmp_path / "site").exists()


def test_a_redirect_to_another_host_is_followed_only_if_allowed(harvest, site, repository):
    with serving() as other:
        other.put(1, x="子")
        moved = 302, {"Location": f"{other.url}?verb=ListRecords&metadataPrefix=oai_dc"}, ""
        repository.faults = dict.fromkeys((1, 2), lambda: moved)
        host = other.url.split("/")[2]
        assert f"--allow-redirect {host}" in harvest(exits=2)
        assert other.requests == []
        harvest("--allow-redirect", host)
    assert titles(site) == {"子"}


def test_another_source_is_never_replaced(harvest, site, write):
    site.load(write("books.csv", "id,書名\n1,養生訓\n"))
    assert "Choose another --name" in harvest("--name", "books", exits=2)
