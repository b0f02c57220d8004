"""`SERVICE` reaches the hosts that the settings allow, and only those."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from kg import QueryError, Site
from tests.support import column
from tests.support.server import serving

pytestmark = pytest.mark.slow

ANSWER = b"""{"head": {"vars": ["o"]},
    "results": {"bindings": [{"o": {"type": "literal", "value": "remote"}}]}}"""


class Endpoint(BaseHTTPRequestHandler):
    def do_POST(self):
        self.server.calls += 1
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        _, _, location = self.path.partition("/to/")
        self.send_response(303 if location else 200)
        self.send_header("Location", location)
        self.send_header("Content-Type", "application/sparql-results+json")
        self.send_header("Content-Length", str(len(ANSWER)))
        self.end_headers()
        self.wfile.write(ANSWER)

    do_GET = do_POST  # noqa: N815

    def log_message(self, *_):
        pass


@contextmanager
def endpoint():
    with HTTPServer(("127.0.0.1", 0), Endpoint) as server:
        server.calls, server.url = 0, f"http://127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def hosts():
    with endpoint() as allowed, endpoint() as other:
        yield allowed, other


@pytest.fixture(scope="module")
def site(make_site, hosts):
    site = make_site()
    site.folder.settings.write_text(f'service_hosts = ["127.0.0.1:{hosts[0].server_port}"]')
    return Site(site.path)


@pytest.fixture(scope="module")
def server(site):
    with serving(site) as server:
        yield server


@pytest.mark.parametrize(
    "query",
    [
        "SELECT ?o { SERVICE <URL> { ?s ?p ?o } }",
        "SELECT ?o { service silent<URL>{ ?s ?p ?o } }",
        "PREFIX far: <URL> SELECT ?o { SERVICE far:sparql { ?s ?p ?o } }",
    ],
)
def test_an_allowed_host_is_called(site, server, hosts, query):
    query = query.replace("URL", hosts[0].url)
    assert server.query(query).text.split() == ["o", "remote"]
    assert column(site, query) == ["remote"]


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "SELECT * { sErViCe<URL>{ ?s ?p ?o } }",
        "PREFIX x: <URL> SELECT * { SERVICEx:c { ?s ?p ?o } }",
        "SELECT * { SERVICESILENT<URL> { ?s ?p ?o } }",
        "SELECT * { BIND(<URL> AS ?u) SERVICE ?u { ?s ?p ?o } }",
        "BASE <URL> SELECT * { SERVICE <sparql> { ?s ?p ?o } }",
        "PREFIX : <URL> SELECT * { FILTER(1<2)SERVICE:x#>\n{ ?s ?p ?o } }",
        "SELECT * { FILTER(1<2||'>'='')SERVICE <URL> { ?s ?p ?o } } #'",
        "SELECT * { SERVICE <ALLOWED> {} SERVICE <URL> {} }",
        "ASK { FILTER EXISTS { SERVICE <URL> { ?s ?p ?o } } }",
        "SELECT * { SERVICE <http://user@HOST> {} }",
        "LOAD <URL>",
    ],
)
def test_no_spelling_reaches_another_host(site, server, hosts, query):
    allowed, other = hosts
    query = query.replace("URL", other.url).replace("ALLOWED", allowed.url)
    query = query.replace("user@HOST", f"{allowed.url[7:-1]}@{other.url[7:]}")
    assert server.query(query).status == 400
    with pytest.raises(QueryError):
        bool(site.query(query))
    assert other.calls == 0


def test_a_prefix_is_called_as_it_was_checked(server, hosts):
    allowed, other = hosts
    query = (
        f"PREFIX a: <{allowed.url}> PREFIXa:<{other.url}> SELECT ?o {{ SERVICE a: {{ ?s ?p ?o }} }}"
    )
    assert (server.query(query).text.split(), other.calls) == (["o", "remote"], 0)


def test_a_redirect_to_another_host_is_not_followed(server, hosts):
    allowed, other = hosts
    reply = server.query(f"SELECT * {{ SERVICE <{allowed.url}to/{other.url}> {{ ?s ?p ?o }} }}")
    assert (reply.status, other.calls) == (502, 0)
    assert "redirect" in reply.text


def test_the_word_may_stand_in_strings_names_and_comments(server):
    query = """# service
    SELECT ?service { BIND("SERVICE <x:y> {}" AS ?service) FILTER(sd:Service != <x:service>) }"""
    assert server.query(query).text.splitlines() == ["service", "SERVICE <x:y> {}"]
