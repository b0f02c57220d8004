"""One site of a real catalogue and real editions: loaded, checked, served and asked by clients."""

import random
from collections import defaultdict
from urllib.parse import quote

import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from kg import CheckError
from ontology.namespaces import rdf
from ontology.nodes import value_of
from tests.support import real
from tests.support.server import free_port, serving
from tests.support.sites import OpenSite

pytestmark = pytest.mark.slow

TK = rdflib.Namespace("https://w3id.org/tenseki#")
FILES = (
    "catalogues/nijl-kotenseki.csv",
    "tei/engishiki",
    "tei/cbeta-p5",
    "tei/cbeta-metadata/creators-T.csv",
)
FROM_ROW_TO_LINES = """
SELECT ?words WHERE {
  ?record a tk:Record ; dcterms:identifier "T0251" ; tk:describes ?work .
  ?work tk:realisedIn/tk:hasText ?text .
  ?line a tk:Line ; tk:inText ?text ; tk:start ?start ; tk:content ?words .
} ORDER BY ?start
"""
CRAWLED_OF_EACH_KIND = 4


@pytest.fixture(scope="module")
def port():
    return free_port()


@pytest.fixture(scope="module")
def site(tmp_path_factory, port):
    site = OpenSite.create(
        tmp_path_factory.mktemp("real") / "site", base=f"http://127.0.0.1:{port}/"
    )
    site.load(*map(real, FILES))
    return site


@pytest.fixture(scope="module")
def server(site, port):
    with serving(site, port=port) as server:
        yield server


def test_one_query_leads_from_a_catalogue_row_to_the_lines_of_its_text(server):
    graph = rdflib.Graph(SPARQLStore(f"{server.url}sparql"))
    lines = [str(row.words) for row in graph.query(FROM_ROW_TO_LINES)]
    assert "色即是空，空即是色" in "".join(lines)
    source = rdflib.URIRef(f"{server.url}id/source/nijl-kotenseki")
    records = rdflib.Graph(graph.store, source).subjects(rdflib.RDF.type, TK.Record)
    assert len(list(records)) == 2000


def test_rdflib_follows_a_uri_to_its_description(server):
    work = rdflib.URIRef(f"{server.url}id/work/T0251")
    assert (work, rdflib.RDF.type, TK.Work) in rdflib.Graph().parse(work)


def test_minted_iris_of_every_kind_answer(site, server):
    revision, kinds = site.revision(), defaultdict(set)
    for thing, _, kind in revision.default.triples(None, rdf.type):
        if thing.startswith(server.url, 1):
            kinds[kind].add(value_of(thing).removeprefix(server.url))
    dice = random.Random(0)
    assert len(kinds) > 15
    for paths in kinds.values():
        for path in dice.sample(sorted(paths), min(len(paths), CRAWLED_OF_EACH_KIND)):
            accept = dice.choice(["text/html", "text/turtle", "application/rdf+xml"])
            redirect = server.request(f"/{quote(path)}", accept=accept)
            assert redirect.status == 303, path
            assert server.request(redirect.headers["Location"], accept=accept).status == 200, path


def test_the_site_has_no_clash_until_one_is_planted(site, write):
    report = site.check()
    assert (report.verdict, list(report.errors)) == ("no-clash-found", [])
    work = f"{site.base}id/work/T0251"
    with pytest.raises(CheckError) as refusal:
        site.load(write("planted.nt", f"<x:print> <{TK.embodies}> <{work}> ."), check=True)
    assert refusal.value.report.verdict == "inconsistent"
    assert any(work in finding.resources for finding in refusal.value.report.errors)
