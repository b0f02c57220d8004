"""The SPARQL 1.1 Protocol, against the real server."""

import gzip
import json
from urllib.parse import quote

import pytest
import rdflib
import SPARQLWrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from tests.support import BASE
from tests.support.server import serving

pytestmark = pytest.mark.slow

TRIG = """
@prefix tk: <https://w3id.org/tenseki#> .
<http://x/g1> { <http://x/法華> a tk:Work ; <http://x/title> "妙法蓮華經" }
<http://x/g2> { <http://x/心經> a tk:Work }
"""
WORKS = "SELECT ?w { ?w a tk:Work } ORDER BY ?w"
TITLE = "CONSTRUCT WHERE { ?w <http://x/title> ?t }"
SD = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
WORK = rdflib.URIRef("https://w3id.org/tenseki#Work")


@pytest.fixture(scope="module")
def server(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "works.trig"
    path.write_text(TRIG)
    with serving(make_site(path)) as server:
        yield server


def ask_wrapper(server, query, method, format, directly=False):
    client = SPARQLWrapper.SPARQLWrapper(f"{server.url}sparql", returnFormat=format)
    client.setQuery(query)
    client.setMethod(method)
    client.setRequestMethod("postdirectly" if directly else "urlencoded")
    result = client.query()
    with result.response:
        return result.convert()


WAYS = pytest.mark.parametrize(("method", "direct"), [("GET", 0), ("POST", 0), ("POST", 1)])


@WAYS
def test_sparqlwrapper_gets_rows_in_each_format(server, method, direct):
    def answer(format):
        return ask_wrapper(server, WORKS, method, format, direct)

    works = ["http://x/心經", "http://x/法華"]
    assert [row["w"]["value"] for row in answer("json")["results"]["bindings"]] == works
    assert [uri.firstChild.data for uri in answer("xml").getElementsByTagName("uri")] == works
    assert answer("csv").decode().split() == ["w", *works]
    assert answer("tsv").decode().split() == ["?w", *(f"<{work}>" for work in works)]


@WAYS
@pytest.mark.parametrize("format", ["xml", "rdf+xml", "turtle", "n3", "json-ld"])
def test_sparqlwrapper_gets_a_graph_in_each_format(server, method, direct, format):
    answer = ask_wrapper(server, TITLE, method, format, direct)
    graph = (
        rdflib.Graph().parse(data=answer, format=format) if isinstance(answer, bytes) else answer
    )
    assert [(str(s), str(o)) for s, _, o in graph] == [("http://x/法華", "妙法蓮華經")]


def test_a_dataset_is_chosen_by_rdflib_by_parameter_or_by_from(server):
    store = SPARQLStore(f"{server.url}sparql")
    assert len(list(rdflib.Graph(store).subjects(rdflib.RDF.type, WORK))) == 2
    assert len(list(rdflib.Dataset(store).subjects(rdflib.RDF.type, WORK))) == 2
    assert len(list(rdflib.Graph(store, "http://x/g1").subjects(rdflib.RDF.type, WORK))) == 1

    def works(query, **dataset):
        named = {f"{kind}-graph-uri": graphs for kind, graphs in dataset.items()}
        return server.query(query, **named).text.split()[1:]

    from_g1 = "SELECT ?w FROM <http://x/g1> { ?w a tk:Work }"
    assert works(WORKS, default="http://x/g1") == works(from_g1) == ["http://x/法華"]
    assert works(from_g1, default="http://x/g2") == ["http://x/心經"]
    assert works(WORKS, named="http://x/g1") == []
    assert works("SELECT ?g { GRAPH ?g {} }", named="http://x/g1") == ["http://x/g1"]


def test_extra_parameters_and_old_media_types_are_tolerated(server):
    path = f"/sparql?query={quote(TITLE)}&format=turtle&output=turtle&results=turtle"
    reply = server.request(path, accept="application/turtle,text/turtle")
    assert (reply.status, reply.headers.get_content_type()) == (200, "text/turtle")


@pytest.mark.parametrize(
    ("query", "accept", "given"),
    [
        (WORKS, "*/*", "application/sparql-results+json"),
        (WORKS, "text/csv;q=0.5, application/sparql-results+xml", "application/sparql-results+xml"),
        (WORKS, "text/*, text/csv;q=0", "text/tab-separated-values"),
        (WORKS, "text/html,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        (TITLE, "application/sparql-results+json, */*;q=0.1", "text/turtle"),
        (TITLE, 'application/ld+json;profile="http://x/"', "application/ld+json"),
        (TITLE, "application/n-quads", "application/n-quads"),
        (TITLE, "image/gif, *; q=.2, */*; q=.2", "text/turtle"),
        (TITLE, "application/trig", "application/trig"),
    ],
)
def test_accept_chooses_the_format(server, query, accept, given):
    reply = server.query(query, accept)
    assert (reply.status, reply.headers.get_content_type()) == (200, given)
    assert "法華" in reply.text or "妙法蓮華經" in reply.text
    assert "Accept" in reply.headers["Vary"]


def test_a_format_that_cannot_be_given_is_406(server):
    reply = server.query(WORKS, "text/turtle")
    assert reply.status == 406
    assert "text/csv" in reply.text


def test_cors_allows_a_post_and_shows_its_error(server):
    origin = "https://yasgui.example"
    preflight = server.request(
        "/sparql",
        "OPTIONS",
        origin=origin,
        access_control_request_method="POST",
        access_control_request_headers="content-type",
    )
    assert preflight.status == 200
    assert "POST" in preflight.headers["Access-Control-Allow-Methods"]
    assert preflight.headers["Access-Control-Allow-Headers"] == "content-type"
    failure = server.request("/sparql?query=SELECT", origin=origin)
    assert (failure.status, failure.headers["Access-Control-Allow-Origin"]) == (400, "*")


def test_the_service_describes_itself_at_its_public_address(server):
    graph = rdflib.Graph().parse(data=server.request("/sparql", accept="text/turtle").text)
    service = graph.value(None, rdflib.RDF.type, SD.Service)
    assert str(graph.value(service, SD.endpoint)) == f"{BASE}sparql"
    assert "<textarea" in server.request("/sparql", accept="text/html").text


def test_an_etag_spares_the_answer_unless_it_could_differ(server):
    path = f"/sparql?query={quote(WORKS)}"
    tag = server.request(path).headers["ETag"]
    unchanged = server.request(path, if_none_match=tag)
    assert (unchanged.status, unchanged.body, unchanged.headers["ETag"]) == (304, b"", tag)
    assert server.request(path, if_none_match=tag, accept="text/csv").status == 200
    first, second = (
        server.request(f"/sparql?query={quote('SELECT (UUID() AS ?u) {}')}") for _ in range(2)
    )
    assert first.text != second.text
    assert "ETag" not in first.headers


@pytest.mark.parametrize("rows", [100, 30_000])
def test_small_and_streamed_results_are_gzipped_on_request(server, rows):
    path = "/sparql?query=" + quote(f"SELECT * {{ ?a ?b ?c . ?d ?e ?f }} LIMIT {rows}")
    reply = server.request(path, accept_encoding="gzip")
    assert reply.headers["Content-Encoding"] == "gzip"
    assert len(json.loads(gzip.decompress(reply.body))["results"]["bindings"]) == rows


def test_the_query_page_shows_text_as_text_and_says_when_it_is_partial(server):
    hostile = 'SELECT ("</textarea><script>" AS ?s) (<javascript:alert(1)> AS ?link) {}'
    page = server.query(hostile, "text/html").text
    assert "<script>" not in page
    assert 'href="javascript' not in page
    assert (
        "Only the first 500" in server.query("SELECT * { ?a ?b ?c . ?d ?e ?f }", "text/html").text
    )
    assert "line 1" in server.query("SELECT", "text/html").text


@pytest.mark.parametrize(
    "path", ["?query=ASK%7B%7D%23%FF", "?query=ASK%7B%7D&default-graph-uri=no+iri", "?query="]
)
def test_a_malformed_request_is_400(server, path):
    assert server.request(f"/sparql{path}").status == 400
