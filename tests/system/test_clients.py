"""Whose request it is, and that one client's faults cost no other."""

import re
from contextlib import ExitStack
from urllib.parse import quote

import pytest

from tests.support.staff import PASSWORD
from tests.support.visits import Visitor, eventually, everything_from
from web import create_app

pytestmark = pytest.mark.slow

LINE = re.compile(r'\S+ - \S+ \[[^]]+\] "\S+ \S+ HTTP/1\S*" \d{3} (\d+|-) \d+\.\d{3}')
POST = "POST /sparql HTTP/1.1\r\nHost: x\r\nContent-Type: application/sparql-query\r\n"


@pytest.mark.parametrize(
    ("forwarded", "client"),
    [
        ("198.51.100.1", "198.51.100.1"),
        ("203.0.113.9, 198.51.100.2, 10.1.2.3", "198.51.100.2"),
        ("[::ffff:198.51.100.3]:4711", "198.51.100.3"),
        ('2001:db8::1%" 200', "2001:db8::1"),
        ("203.0.113.9, unknown, 10.1.2.4", "10.1.2.4"),
    ],
)
def test_a_proxy_is_believed_only_about_the_address_before_its_own(strict, forwarded, client):
    strict.server.request(f"/from/{client}", x_forwarded_for=forwarded)
    (line,) = (each for each in strict.logged(f"/from/{client} ") if f"/from/{client} " in each)
    assert line.startswith(f"{client} - - [")


def statuses(client, count, address, **headers):
    asked = {"environ_base": {"REMOTE_ADDR": address}, "headers": headers}
    return [client.get("/health", **asked).status_code for _ in range(count)]


def test_the_rate_is_counted_for_each_client_whatever_it_claims(site, monkeypatch, caplog):
    site.folder.settings.write_text("[limits]\nrequests_per_minute = 2")
    monkeypatch.setattr("time.monotonic", lambda: now)
    now = 0
    client = create_app(site.path).test_client()
    assert statuses(client, 3, "192.0.2.1") == statuses(client, 3, "::1") == [200, 200, 429]
    assert statuses(client, 1, "192.0.2.1", x_forwarded_for="192.0.2.2") == [429]
    assert 'proxies = ["192.0.2.1"]' in caplog.text
    assert [statuses(client, 1, f"2001:db8::{n}")[0] for n in (1, 2, 3)] == [200, 200, 429]
    now = 30
    assert statuses(client, 2, "192.0.2.1") == [200, 429]
    now = 3000
    assert statuses(client, 3, "192.0.2.1") == [200, 200, 429]


def test_wrong_guesses_lock_out_only_the_guesser(strict):
    regular, guesser, newcomer = (Visitor(strict.server, f"192.0.2.{n}") for n in (10, 10, 11))
    assert regular.sign_in("ed").status == regular.submit("/sign-out").status == 303
    assert [guesser.sign_in("ed", "a guess").status for _ in range(2)] == [403, 403]
    assert guesser.sign_in("ed").status == 429
    guesser.cookies["browser"] = "0123456789abcdef." + regular.cookies["browser"].value[17:]
    assert guesser.sign_in("ed").status == 429
    # The same address with another account or a known browser, and another address.
    assert guesser.sign_in("cur").status == 303
    assert regular.sign_in("ed").status == newcomer.sign_in("ed").status == 303


def test_the_log_has_a_true_line_for_each_request_and_no_secret(strict):
    Visitor(strict.server).sign_in("nobody", PASSWORD)
    strict.server.request(f"/{strict.token}?password={quote(PASSWORD)}", referer=strict.token)
    strict.server.request("/a%0D%0A192.0.2.66 - - %22%1B[2J法", user_agent='" 200 forged')
    strict.write("/graphs/logged", "PUT", b"", "image/png")
    lines = strict.logged("/graphs/logged")[-5:]
    assert [each for each in lines if not LINE.fullmatch(each)] == []
    assert not re.search(f"{strict.token}|pass.{{1,3}}phrase|forged", "\n".join(lines))
    assert '"GET /a%0D%0A192.0.2.66%20-%20-%20%22%1B%5B2J%E6%B3%95 HTTP/1.1" 404' in lines[-2]
    assert re.match(r'127.0.0.1 - cur .* "PUT /graphs/logged HTTP/1.1" 415 ', lines[-1])


def test_a_route_that_takes_no_body_reads_none(strict):
    form = "multipart/form-data; boundary=a"
    assert strict.server.request("/sign-in", "GET", b"--a", content_type=form).status == 413


def test_stalled_clients_hold_up_nobody_and_are_dropped(strict):
    rows = "VALUES ?{} {{ 0 1 2 3 4 5 6 7 8 9 }} ".format
    large = quote(
        f"SELECT * {{ {rows('a')} {rows('b')} {rows('c')} BIND('{'x' * 20_000}' AS ?d) }}"
    )
    with ExitStack() as stack:
        deaf = stack.enter_context(strict.send(f"GET /sparql?query={large} HTTP/1.1\r\n\r\n"))
        assert deaf.recv(12) == b"HTTP/1.1 200"
        stalled = ["GET /hea", *[f"{POST}Content-Length: 99\r\n\r\nASK"] * 100]
        mute, *halting = (stack.enter_context(strict.send(each)) for each in stalled)
        assert strict.server.request("/health").status == 200
        assert strict.server.query("ASK {}").text == "true"
        assert {everything_from(each)[:12] for each in halting} == {"HTTP/1.1 408"}
        assert everything_from(mute) == ""
        eventually(lambda: not strict.holds(deaf))


@pytest.mark.parametrize(
    ("framing", "status"),
    [("Content-Length: 99\r\n\r\n", 400), ("Transfer-Encoding: chunked\r\n\r\n14\r\n", 411)],
)
def test_a_write_that_is_broken_off_is_not_made(strict, framing, status):
    head = f"Authorization: Bearer {strict.token}\r\nContent-Type: text/turtle\r\n{framing}"
    request = f"PUT /graphs/{status} HTTP/1.1\r\n{head}<x:a> <x:b> <x:c> .\n"
    with strict.send(request) as connection:
        connection.shutdown(1)
        assert any(f'/{status} HTTP/1.1" {status}' in x for x in strict.logged(f"/graphs/{status}"))
    assert strict.server.request(f"/graphs/{status}").status == 404
