"""A bad query costs its sender an error, and nobody else anything."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from urllib.parse import quote

import psutil
import pytest

from tests.support.server import serving

RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a <x:p> ?b . ?c <x:p> ?d . ?e <x:p> ?f }"
PAIRS = "SELECT ?a ?b ?c ?d { ?a <x:p> ?b . ?c <x:p> ?d }"


@pytest.fixture(scope="module")
def site(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "many.ttl"
    path.write_text("".join(f"<x:s{n}> <x:p> {n} .\n" for n in range(10_000)))
    site = make_site(path)
    site.folder.settings.write_text(
        "[limits]\nquery_seconds = 90\nquery_memory_mb = 200\nresult_size_mb = 5\n"
    )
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


def assert_ended(processes):
    _, left = psutil.wait_procs(processes, timeout=10)
    assert [each for each in left if each.status() != psutil.STATUS_ZOMBIE] == []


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


def test_no_process_outlives_a_server_that_is_killed(site):
    with serving(site) as server:
        assert_alive(server)
        started = descendants(server)
        server.process.kill()
    assert_ended(started)


@pytest.mark.parametrize(
    ("query", "status", "message"),
    [
        (f"{PAIRS} ORDER BY ?d", 400, "limits.query_memory_mb"),
        (PAIRS, 400, "limits.result_size_mb"),
        ("ASK " + "{" * 5000 + "}" * 5000, 400, "limits.query_depth"),
        ("ASK {} #" + "x" * 300_000, 400, "limits.query_size_kb"),
        ("ASK { FILTER(" + "1*" * 60_000 + "1) }", 400, "crashed"),
    ],
    ids=["memory", "result", "depth", "size", "crash"],
)
def test_past_a_limit_comes_an_error_and_never_part_of_a_result(server, query, status, message):
    reply = server.query(query)
    assert (reply.status, reply.headers.get_content_type()) == (status, "text/plain")
    assert message in reply.text
    assert_alive(server)


def test_a_huge_body_is_refused_unread(server):
    direct = "application/sparql-query"
    reply = server.request("/sparql", "POST", b"", content_type=direct, content_length="999999999")
    assert reply.status == 413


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
