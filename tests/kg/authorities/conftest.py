"""Stand-ins for the outside services, on loopback. All their identifiers are made up."""

import json
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pyoxigraph as ox
import pytest

AUTHORITIES = """
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix ndl: <http://ndl.go.jp/dcndl/terms/> .
@prefix ndlna: <http://id.ndl.go.jp/auth/ndlna/> .
@prefix scheme: <http://id.ndl.go.jp/auth#> .
@prefix entity: <http://id.ndl.go.jp/auth/entity/> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix p: <http://www.wikidata.org/prop/> .
@prefix psv: <http://www.wikidata.org/prop/statement/value/> .
@prefix wikibase: <http://wikiba.se/ontology#> .
@prefix wd: <http://www.wikidata.org/entity/> .
@prefix wdt: <http://www.wikidata.org/prop/direct/> .
@prefix aat: <http://vocab.getty.edu/aat/> .
@prefix gvp: <http://vocab.getty.edu/ontology#> .
@prefix luc: <http://www.ontotext.com/owlim/lucene#> .

ndlna:00000001 skos:inScheme scheme:personalNames ; rdfs:label "大田, 南畝, 1749-1823" ;
    xl:prefLabel [ xl:literalForm "大田, 南畝, 1749-1823" ;
        ndl:transcription "オオタ, ナンポ, 1749-1823"@ja-Kana ] ;
    xl:altLabel [ xl:literalForm "蜀山人" ] .
ndlna:00000002 skos:inScheme scheme:personalNames ; rdfs:label "大田, 南畝, 1950-" ;
    xl:prefLabel [ xl:literalForm "大田, 南畝, 1950-" ] .
ndlna:00000003 skos:inScheme scheme:personalNames ; rdfs:label "歌川, 国貞, 1世, 1786-1864" ;
    xl:prefLabel [ xl:literalForm "歌川, 国貞, 1世, 1786-1864" ] .
ndlna:00000004 skos:inScheme scheme:personalNames ; rdfs:label "歌川, 国貞, 2世, 1823-1880" ;
    xl:prefLabel [ xl:literalForm "歌川, 国貞, 2世, 1823-1880" ] .
ndlna:00000005 skos:inScheme scheme:personalNames ; rdfs:label "紫式部, 平安中期" .
ndlna:00000006 skos:inScheme scheme:personalNames ; rdfs:label "孔子, 551-479 B.C." .
ndlna:00000007 skos:inScheme scheme:personalNames ; rdfs:label "班, 固, 32-92" .
ndlna:00000008 skos:inScheme scheme:geographicNames ; rdfs:label "京都府" ;
    xl:prefLabel [ xl:literalForm "京都府" ] .
ndlna:00000001 foaf:primaryTopic entity:00000001 . entity:00000001 foaf:name "大田南畝" .
ndlna:00000002 foaf:primaryTopic entity:00000002 . entity:00000002 foaf:name "大田南畝" .
ndlna:00000003 foaf:primaryTopic entity:00000003 . entity:00000003 foaf:name "歌川国貞 1世" .
ndlna:00000004 foaf:primaryTopic entity:00000004 . entity:00000004 foaf:name "歌川国貞 2世" .
ndlna:00000005 foaf:primaryTopic entity:00000005 . entity:00000005 foaf:name "紫式部" .
ndlna:00000006 foaf:primaryTopic entity:00000006 . entity:00000006 foaf:name "孔子" .
ndlna:00000007 foaf:primaryTopic entity:00000007 . entity:00000007 foaf:name "班固" .

wd:Q901 rdfs:label "大田南畝"@ja ; wdt:P31 wd:Q5 ; wdt:P214 "77" ;
    wdt:P569 "1749-04-19T00:00:00Z"^^xsd:dateTime ; wdt:P570 "1823-05-16T00:00:00Z"^^xsd:dateTime .
wd:Q902 rdfs:label "大田南畝"@ja ; wdt:P31 wd:Q4167410 .
wd:Q903 rdfs:label "一話一言"@ja ; wdt:P50 [ rdfs:label "別人"@ja ] .
wd:Q904 rdfs:label "一話一言"@ja ; wdt:P50 wd:Q901 .
wd:Q905 rdfs:label "江戸"@ja, "Edo"@en .
wd:Q906 rdfs:label "江戸"@ja ; wdt:P31 wd:Q5 .
wd:Q907 rdfs:label "京都府"@ja .
wd:Q908 rdfs:label "Jean Coene"@en ; wdt:P31 wd:Q5 .
wd:Q909 rdfs:label "写楽"@ja ; wdt:P31 wd:Q5 ; wdt:P569 "1800-01-01T00:00:00Z"^^xsd:dateTime ;
    p:P569 [ psv:P569 [ wikibase:timeValue "1800-01-01T00:00:00Z"^^xsd:dateTime ;
        wikibase:timePrecision 7 ] ] ;
    wdt:P570 "1820-01-01T00:00:00Z"^^xsd:dateTime ;
    p:P570 [ psv:P570 [ wikibase:timeValue "1820-01-01T00:00:00Z"^^xsd:dateTime ;
        wikibase:timePrecision 9 ] ] ;
    wdt:P214 <http://www.wikidata.org/.well-known/genid/0> .

aat:1 luc:term "manuscript*" ; skos:inScheme aat: ; skos:prefLabel "manuscripts (documents)"@en ;
    gvp:prefLabelGVP [ xl:literalForm "manuscripts (documents)"@en ] .
"""
SUGGESTIONS = [
    {"viafid": "1" * 22, "displayForm": "大田, 南畝, 1749-1823", "nametype": "personal"},
    {"viafid": "2", "displayForm": "大田南畝記念会", "nametype": "corporate"},
    {
        "viafid": "3",
        "displayForm": "大田, 南畝, 1749-1823. | 一話一言",
        "nametype": "uniformtitlework",
    },
]
CATALOGUE = """
@prefix tk: <https://w3id.org/tenseki#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix dcndl: <http://ndl.go.jp/dcndl/terms/> .
@prefix : <https://example.org/kg/id/> .

:nanpo a tk:Agent ; rdfs:label "大田南畝" ; dcndl:transcription "おおた なんぽ" .
:shokusanjin a tk:Agent ; rdfs:label "蜀山人(1749-1823)" .
:kunisada a tk:Agent ; rdfs:label "二世歌川國貞" .
:nobody a tk:Agent ; rdfs:label "=HYPERLINK(\\"x\\") } \\\\" .
:edo a tk:Place ; rdfs:label "江戸" .
:essays a tk:Work ; rdfs:label "一話一言" ; tk:creator :nanpo ; tk:realisedIn :text .
:text tk:embodiedIn :book .
:book tk:date :date .
:date tk:earliest "1800-01-25"^^xsd:date ; tk:latest "1801-02-12"^^xsd:date .
"""


class Service(ThreadingHTTPServer):
    """Answers SPARQL from a real store at /sparql, and suggests names at /viaf."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.store = ox.Store()
        self.store.load(AUTHORITIES, ox.RdfFormat.TURTLE)
        self.requests = []
        #: Sent in turn before any true answer: a status, headers and body, or None to answer.
        self.faults = []

    def answer(self, path, query):
        if path == "/viaf":
            found = [
                each for each in SUGGESTIONS if query in re.sub("[, ]", "", each["displayForm"])
            ]
            return json.dumps({"result": found or None}).encode()
        return self.store.query(query).serialize(format=ox.QueryResultsFormat.JSON)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        (query,) = parse_qs(url.query)["query"]
        self.server.requests.append((time.monotonic(), self.headers, query))
        fault = self.server.faults.pop(0) if self.server.faults else None
        status, headers, body = fault or (200, {}, self.server.answer(url.path, query))
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def service():
    with Service() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="session")
def catalogue(tmp_path_factory):
    path = tmp_path_factory.mktemp("catalogue") / "catalogue.ttl"
    path.write_text(CATALOGUE, encoding="utf-8")
    return path


@pytest.fixture(scope="session")
def catalogued(make_site, catalogue):
    """Shared, so never to be changed."""
    return make_site(catalogue)
