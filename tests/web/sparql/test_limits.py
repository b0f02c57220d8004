"""A bad query costs its sender an error, and nobody else anything."""

import select
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import psutil
import pytest

from tests.support.server import ENVIRONMENT, serving
from tests.support.sites import OpenSite
from tests.support.visits import assert_ended, eventually

pytestmark = pytest.mark.slow

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a <x:p> ?b . ?c <x:p> ?d . ?e <x:p> ?f }"
PAIRS = "SELECT ?a ?b ?c ?d { ?a <x:p> ?b . ?c <x:p> ?d }"


@pytest.fixture(scope="module")
def site(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "many.ttl"
    path.write_text("".join(f"<x:s{n}> <x:p> {n} .\n" for n in range(10_000)))
    site = make_site(path)
    site.folder.settings.write_text("[limits]\nquery_seconds = 90\nresult_size_mb = 5\n")
    return site


@pytest.fixture(scope="module")
def server(site):
    with serving(site) as server:
        yield server


def descendants(server):
    return psutil.Process(server.process.pid).children(recursive=True)


def cpu_seconds(server):
    total = 0
    for process in descendants(server):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:2])
    return total


def open_files(server):
    """Also those that have no name any more, which psutil leaves out."""
    links = (x for each in descendants(server) for x in Path(f"/proc/{each.pid}/fd").glob("*"))
    with suppress(FileNotFoundError):
        yield from (str(link.readlink()) for link in links)


def assert_alive(server):
    assert server.query("ASK { FILTER(RAND() >= 0) }").text == "true"


def test_a_runaway_is_stopped_and_no_process_outlives_the_server(site):
    with serving(site, "--timeout", "2") as server:
        reply = server.query(RUNAWAY)
        assert reply.status == 400
        assert "more than 2 seconds (limits.query_seconds)" in reply.text
        used = cpu_seconds(server)
        time.sleep(1)
        assert cpu_seconds(server) - used < 0.2
        assert_alive(server)
        started = descendants(server)
    assert_ended(started)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells of a connection's state")
def test_a_query_is_stopped_when_its_client_hangs_up_and_not_before(server):
    def is_working():
        used = cpu_seconds(server)
        time.sleep(1)
        return cpu_seconds(server) - used > 0.05

    with server.connect() as asking:
        asking.request("GET", f"/sparql?query={quote(RUNAWAY)}")
        eventually(lambda: any("kg.sparql.worker" in x.cmdline() for x in descendants(server)))
        assert all(is_working() for _ in range(3))
        assert not select.select([asking.sock], [], [], 0)[0]
        asking.close()
        assert not all(is_working() for _ in range(20))
    assert_alive(server)


def test_pages_answer_while_queries_fill_the_endpoint_and_a_kill_leaves_nothing(
    sample_site, tmp_path, monkeypatch
):
    sample_site.backup(tmp_path / "site")
    site = OpenSite(tmp_path / "site")
    site.folder.settings.write_text(
        "[limits]\nquery_seconds = 900\nwait_seconds = 900\n"
        "queries_at_once = 2\nqueries_waiting = 1"
    )
    (spools := tmp_path / "spools").mkdir()
    monkeypatch.setitem(ENVIRONMENT, "TMPDIR", str(spools))
    # It gives a few megabytes, and then never ends.
    slow = """SELECT * { { SELECT * { ?a ?b ?c . ?d ?e ?f } LIMIT 10000 }
        UNION { SELECT (COUNT(*) AS ?n) { ?g ?h ?i . ?j ?k ?l . ?m ?o ?p } } }"""
    with serving(site) as server, ThreadPoolExecutor(5) as clients:
        replies = as_completed([clients.submit(server.query, slow) for _ in range(5)])
        try:
            refusals = [next(replies).result() for _ in range(2)]
            paths = ("/id/work/T0251", "/data/work/T0251.ttl", "/page/work/T0251")
            statuses = [server.request(x).status for x in (*paths, "/read/heart-sutra")]
            eventually(lambda: any(str(spools) in each for each in open_files(server)))
            started = descendants(server)
        finally:
            server.process.kill()
    assert statuses == [303, 200, 200, 200]
    for reply in refusals:
        assert (reply.status, reply.headers["Retry-After"]) == (503, "5")
        assert "limits.queries_waiting" in reply.text
    assert_ended(started)
    assert list(spools.iterdir()) == []


@pytest.mark.parametrize(
    ("query", "message"),
    [(PAIRS, "limits.result_size_mb"), ("ASK { FILTER(" + "1*" * 60_000 + "1) }", "crashed")],
    ids=["result", "crash"],
)
def test_past_a_limit_comes_an_error_and_never_part_of_a_result(server, query, message):
    reply = server.query(query)
    assert (reply.status, reply.headers.get_content_type()) == (400, "text/plain")
    assert message in reply.text
    assert_alive(server)


def test_clients_that_hang_up_do_not_harm_the_rest(server):
    def fetch(number):
        with server.connect() as connection:
            path = "/sparql?query=" + quote(f"{PAIRS} LIMIT {60_000 + number}")
            connection.request("GET", path, headers={"Accept": "text/csv"})
            with connection.getresponse() as response:
                return response.read(1000 if number % 2 else None).count(b"\n") - 1

    with ThreadPoolExecutor(16) as clients:
        rows = list(clients.map(fetch, range(16)))
    assert rows[::2] == list(range(60_000, 60_016, 2))
    assert_alive(server)


def test_a_load_shows_in_every_worker_with_no_restart(make_site, tenseki, write):
    site = make_site()
    with serving(site, "--workers", "2") as server:

        def answers():
            return {server.query("ASK { <x:new> a tk:Work }").text for _ in range(20)}

        assert answers() == {"false"}
        tenseki("load", write("new.ttl", "<x:new> a <https://w3id.org/tenseki#Work> ."), site=site)
        assert answers() == {"true"}
        assert (
            "Choose another" in tenseki("serve", "--port", server.port, site=site, exits=2).stderr
        )
