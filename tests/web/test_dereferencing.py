"""Things, the vocabulary and the dataset, from a site whose base is not where it is asked."""

import gzip
import re

import pytest
import rdflib
from rdflib import OWL, RDF, RDFS, SKOS, VOID, URIRef

from kg import Site
from ontology.minting import text_version
from tests.support import BASE, count
from tests.support.server import serving

pytestmark = pytest.mark.slow

TK = rdflib.Namespace("https://w3id.org/tenseki#")
TEXT = "𠮷般若波羅蜜多時照見五蘊皆空"
ITEMS = 1_200
FORMATS = {
    "text/turtle": "ttl",
    "application/ld+json": "jsonld",
    "application/rdf+xml": "rdf",
    "application/n-triples": "nt",
}
PREFIXES = f"@base <{BASE}> . @prefix tk: <{TK}> . @prefix rdfs: <{RDFS}> .\n"
THINGS = """
<id/work/法華> a tk:Work ; rdfs:label "Lotus Sutra"@en, "法華経"@ja ;
    rdfs:comment "<script>alert(1)</script>" ; rdfs:seeAlso [ rdfs:label "inside" ] .
<id/expression/1> tk:realises <id/work/法華> .
<id/escaped/%E5%BF%83%2f> rdfs:label "escaped" .
<id/a.ttl> rdfs:label "dotted" .
<people/玄奘> rdfs:label "outside id" .
<terms#fold> rdfs:label "hash term" .
<ontology#Scroll> rdfs:label "own term" .
"""


def text_turtle(text):
    return f'{PREFIXES}<id/text/a> tk:baseText "{text}" ; tk:version "{text_version(text)}" .'


@pytest.fixture(scope="module")
def site(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    items = "".join(f"<id/item/{n}> tk:heldBy <id/agent/holder> .\n" for n in range(ITEMS))
    (folder / "things.ttl").write_text(PREFIXES + THINGS + items)
    (folder / "text.ttl").write_text(text_turtle(TEXT))
    site = make_site(folder)
    site.release("v1")
    (folder / "text.ttl").write_text(text_turtle("序" + TEXT.replace("皆空", "等空")))
    site.load(folder)
    return site


@pytest.fixture(scope="module")
def server(site):
    with serving(site) as server:
        yield server


def follow(server, path, accept="text/turtle", **headers):
    first = server.request(path, accept=accept, **headers)
    assert first.status == 303, first.text
    second = server.request(first.headers["Location"], accept=accept, **headers)
    assert second.status == 200, second.text
    return second


def graph_at(server, path):
    return rdflib.Graph().parse(data=follow(server, path).text)


@pytest.mark.parametrize(("media_type", "suffix"), FORMATS.items())
@pytest.mark.parametrize("path", ["/id/work/%E6%B3%95%E8%8F%AF", "/kg/id/work/%e6%b3%95%e8%8f%af"])
def test_a_thing_redirects_to_its_data_below_the_prefix(server, path, media_type, suffix):
    redirect = server.request(path, accept=media_type, host="proxy.example")
    assert redirect.headers["Location"] == f"/kg/data/work/%E6%B3%95%E8%8F%AF.{suffix}"
    assert "Accept" in redirect.headers["Vary"]
    reply = follow(server, path, media_type)
    assert reply.headers.get_content_type() == media_type
    assert reply.headers["Link"].count('rel="alternate"') == 5
    graph = rdflib.Graph().parse(data=reply.text, format=media_type)
    assert (URIRef(f"{BASE}id/work/法華"), TK.realisedIn, URIRef(f"{BASE}id/expression/1")) in graph
    assert rdflib.Literal("inside") in set(graph.objects())


def test_a_page_shows_labels_keeps_text_as_text_and_links_below_the_prefix(server):
    page = follow(server, "/id/work/法華", "text/html").text
    assert '<h1 lang="ja">法華経</h1>' in page
    assert "Lotus Sutra" in page
    assert ">realised in</a>" in page
    assert "&lt;script&gt;" in page
    for url in set(re.findall(r'(?:href|src)="([^"#]+)', page)):
        assert url.startswith(("/kg/", "http://www.w3.org/"))
        assert (
            url.startswith("http")
            or server.request(url, accept="text/html,*/*;q=0.1").status == 200
        )
    assert "法華経</h1>" in follow(server, "/id/work/法華", "text/html", accept_language="ja").text


@pytest.mark.parametrize(
    ("path", "label"),
    [
        ("/id/escaped/%E5%BF%83%2F", "escaped"),
        ("/id/a.ttl", "dotted"),
        ("/people/玄奘", "outside id"),
        ("/terms", "hash term"),
    ],
)
def test_any_iri_under_the_base_answers(server, path, label):
    assert rdflib.Literal(label) in set(graph_at(server, path).objects())
    assert label in follow(server, path, "text/html").text


@pytest.mark.parametrize(
    "path",
    [
        "/id/work/none",
        "/page/work/none",
        "/data/work/none.ttl",
        "/data/work/法華.pdf",
        "/data/work/法華.ttl?page=9",
        "/none",
        "/id/%FF%00%3E%20",
        "/releases/none/id/work/法華",
        "/releases/../ontology",
        f"/id/text/a/range/{text_version(TEXT)}/3-99",
        "/id/text/a/range/00000000/0-1",
    ],
)
@pytest.mark.parametrize("accept", ["text/html", "text/turtle"])
def test_what_is_unknown_is_404(server, path, accept):
    assert server.request(path, accept=accept).status == 404


def test_incoming_links_come_in_pages_with_a_count(server):
    page = follow(server, "/id/agent/holder", "text/html").text
    assert "1–50 of 1,200" in page
    assert 'rel="next"' in page
    url, pages = "/kg/data/agent/holder.nt", []
    while url:
        reply = server.request(url)
        pages.append(set(rdflib.Graph().parse(data=reply.text).subjects(TK.heldBy)))
        url = next(iter(re.findall(r'<([^>]+)>; rel="next"', reply.headers["Link"])), None)
    assert [len(each) for each in pages] == [500, 500, 200]
    assert len(set().union(*pages)) == ITEMS


def test_a_range_counts_code_points_and_follows_a_correction(server):
    old = f"/id/text/a/range/{text_version(TEXT)}"
    graph = graph_at(server, f"{old}/3-5")
    assert [str(words) for words in graph.objects(None, TK.content)] == ["波羅"]
    moved = next(graph.objects(None, rdflib.DCTERMS.isReplacedBy))
    assert moved.endswith("/4-6")
    assert "波羅" in follow(server, f"/{moved.removeprefix(BASE)}", "text/html").text
    assert "cannot be found" in follow(server, f"{old}/12-14").text


def test_a_release_serves_the_same_routes_as_they_were(server):
    reply = server.request("/kg/releases/v1/id/text/a")
    assert reply.headers["Location"] == "/kg/releases/v1/data/text/a.ttl"
    assert "皆空" in follow(server, "/releases/v1/id/text/a").text
    assert "皆空" not in follow(server, "/id/text/a").text
    assert "皆空" in server.request("/releases/v1/sparql?query=SELECT*{?s tk:baseText?o}").text
    assert f"<{BASE}releases/v1/sparql>" in server.request("/releases/v1/.well-known/void").text


@pytest.mark.parametrize("path", ["/ontology", "/ontology/", "/kg/ontology.ttl"])
def test_the_ontology_is_served_with_the_sites_own_hash_terms(server, path):
    graph = rdflib.Graph().parse(data=server.request(path, accept="text/turtle").text)
    assert (URIRef("https://w3id.org/tenseki"), RDF.type, OWL.Ontology) in graph
    assert (TK.Work, RDF.type, OWL.Class) in graph
    assert (URIRef(f"{BASE}ontology#Scroll"), None, None) in graph


def test_the_ontology_has_a_page_and_alignments(server):
    assert 'id="realises"' in server.request("/ontology", accept="text/html").text
    assert "lrmer/E2" in server.request("/ontology/alignments", accept="application/rdf+xml").text


def test_void_counts_are_those_of_the_endpoint_and_the_dump(site, server):
    graph = rdflib.Graph().parse(data=server.request("/.well-known/void").text)
    dataset = graph.value(None, RDF.type, VOID.Dataset)
    dump = gzip.decompress(server.request("/dump.nt.gz").body)
    assert graph.value(dataset, VOID.triples).value == count(site, "?s ?p ?o") == dump.count(b"\n")
    partitions = {
        graph.value(each, VOID.property): each
        for each in graph.objects(dataset, VOID.propertyPartition)
    }
    assert graph.value(partitions[TK.heldBy], VOID.triples).value == ITEMS
    works = graph.value(None, VOID["class"], TK.Work)
    assert graph.value(works, VOID.entities).value == 1
    nested = {
        graph.value(each, VOID.property) for each in graph.objects(works, VOID.propertyPartition)
    }
    assert nested == {
        RDF.type,
        RDFS.label,
        RDFS.comment,
        RDFS.seeAlso,
        SKOS.prefLabel,
        TK.realisedIn,
    }


def test_the_dump_is_the_export(site, server, tenseki):
    exported = tenseki("export", site=site).stdout
    assert server.request("/dump").text == exported
    assert (
        gzip.decompress(server.request("/dump", accept_encoding="gzip").body).decode() == exported
    )


def test_a_dump_that_is_not_read_gives_up_its_turn(site, server):
    asked = range(2 * site.settings.limits.lists_at_once)
    assert {server.request("/dump.nq.gz", "HEAD").status for _ in asked} == {200}


def test_a_prefix_may_be_the_name_of_a_route(tmp_path, write):
    site = Site.create(tmp_path / "site", base="https://example.org/data/")
    site.load(write("a.ttl", "<https://example.org/data/id/a> <x:p> 1 ."))
    with serving(site) as server:
        assert server.request("/data/id/a").headers["Location"] == "/data/data/a.ttl"
        assert (
            server.request("/data/data/a.ttl").status == server.request("/data/a.ttl").status == 200
        )
