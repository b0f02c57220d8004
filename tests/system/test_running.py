"""The server as its operator sees it."""

import json
import logging
from contextlib import suppress

import psutil
import pytest

from kg import SiteError
from kg.server import _reserved
from kg.server.logs import LOGGING
from kg.storage import disk
from tests.support.server import free_port
from tests.support.visits import assert_ended, everything_from, served

pytestmark = pytest.mark.slow


def test_health_tells_whether_the_site_can_be_opened(strict):
    reply = strict.server.request("/kg/health")
    number = strict.site.revision().header.number
    assert json.loads(reply.body) == {"status": "ok", "revision": number}
    assert reply.headers["Cache-Control"] == "no-store"
    pointer = strict.site.path / "CURRENT"
    name = pointer.read_text()
    disk.write_text(pointer, "9-lost\n")
    try:
        reply = strict.server.request("/kg/health")
        assert strict.server.request("/kg/ontology").status == 200
    finally:
        disk.write_text(pointer, name)
    assert (reply.status, "tenseki verify" in reply.text) == (503, True)
    assert strict.server.request("/kg/health").status == 200


def test_the_report_of_a_fault_can_forge_no_line_and_holds_no_token(strict):
    formatter = LOGGING["formatters"]["faults"]["()"]()
    record = logging.makeLogRecord({"msg": f"On /a\r\n192.0.2.66 - - {strict.token}"})
    assert formatter.format(record).splitlines()[1:] == ["    192.0.2.66 - - tenseki_REMOVED"]


def test_told_to_stop_it_finishes_its_requests_and_leaves_no_process(site):
    update = "INSERT DATA { <x:last> <x:word> 1 }"
    with served(site) as running:
        server = running.server
        head = (
            f"POST /sparql HTTP/1.1\r\nAuthorization: Bearer {running.token}\r\n"
            f"Content-Type: application/sparql-update\r\nContent-Length: {len(update)}\r\n"
            "Expect: 100-continue\r\n\r\n"
        )
        assert server.query("ASK {}").text == "true"
        started = psutil.Process(server.process.pid).children(recursive=True)
        with running.send("") as idle, running.send(head) as writing:
            assert writing.recv(25) == b"HTTP/1.1 100 Continue\r\n\r\n"
            server.process.terminate()
            with suppress(ConnectionResetError):
                assert idle.recv(1) == b""
            writing.sendall(update.encode())
            assert everything_from(writing).startswith("HTTP/1.1 200")
        assert server.process.wait() == 0
    assert_ended(started)
    assert next(site.log()).author == "cur"
    assert '"POST /sparql HTTP/1.1" 200' in running.log.read_text().splitlines()[-1]
    assert " - cur " in running.log.read_text().splitlines()[-1]


def test_a_timeout_must_be_a_number(tenseki):
    assert "not a number" in tenseki("serve", "--timeout", "nan", exits=2).stderr


def test_a_port_is_refused_to_a_second_server_before_the_first_listens(sample_site, tenseki):
    port = free_port()
    first, second = (_reserved("127.0.0.1", port) for _ in range(2))
    with first, pytest.raises(SiteError, match="in use"), second:
        pass
    assert "no host's name" in tenseki("serve", "--host", "a..b", site=sample_site, exits=2).stderr
