import gzip

import pyoxigraph as ox
import pytest
import rdflib
from rdflib import RDF, RDFS, SH

import queries
from tests.support import BASE, rows
from tests.web.pages.html import cells, texts
from tools.build_assets import PACKAGES
from web.rendering.ontology_modules import MODULES
from web.sparql import examples

ANSWERS = {
    "authors-and-illustrators": [("agent/為永春水", "agent/柳川重信", "1")],
    "books-by-decade": [("1290", "1"), ("1830", "2"), ("1850", "5")],
    "books-by-era": [("安政", "1855-01-15", "1860-04-07", "4")],
    "busiest-publishers": [("agent/河内屋喜兵衛", "2"), ("agent/蔦屋重三郎", "1")],
    "genres-by-place": [("place/大坂", "kokkeibon", "2"), ("place/江戸", "ninjobon", "1")],
    "image-credits": [("manifest/heart-sutra-song", "2"), ("manifest/heart-sutra-taisho", "2")],
    "manuscripts": [("悉曇蔵", "collection/見本"), ("青楼心得艸", "collection/市場")],
    "notes-in-texts": [("text/heart-sutra", "般若", "はんにゃ")],
    "prefaces-for-others": [("agent/一荷堂半水", "work/ichiba/202", "work/ichiba/204")],
    "rival-datings": [
        ("work/T0251", "649", "agent/illustrative-position-a", "accepted"),
        ("work/T0251", "654-656", "agent/illustrative-position-b", "proposed"),
    ],
    "sources": [("source/ichiba", "catalogue", "16"), ("source/heart-sutra", "tei", "1")],
}
AWKWARD = 'SELECT * { VALUES (?text ?number) { ("=1+1" -5) ("a,\\"b\\"\\n-c" UNDEF) } }'


def short(value):
    return value and value.removeprefix(f"{BASE}id/").rpartition("#")[2]


@pytest.mark.parametrize(("name", "expected"), ANSWERS.items())
def test_an_example_answers_its_question(sample_site, name, expected):
    found = [
        tuple(map(short, row[: len(expected[0])]))
        for row in rows(sample_site, queries.examples()[name].text)
    ]
    assert [each for each in found if each in expected] == expected


def test_the_network_of_commentaries_has_only_what_is_accepted(sample_site):
    triples = sample_site.query(queries.examples()["commentary-network"].text).triples()
    found = {tuple(short(term.value) for term in each) for each in triples}
    assert {
        ("work/T1710", "quotes", "work/T0251"),
        ("work/T1712", "commentsOn", "work/T0251"),
    } < found
    assert len(found) == 5


def test_thirty_examples_cover_the_main_modules_and_each_finds_something(sample_site):
    without = {name for name, heading in MODULES.items() if heading not in examples.by_module()}
    assert without <= {"catalogue", "headers", "identity", "transcriptions"}
    assert len(queries.examples()) >= 30
    assert [x.name for x in queries.examples().values() if not sample_site.query(x.text)] == []


def test_the_examples_are_published_with_their_prefixes_declared(sample):
    graph = rdflib.Graph().parse(data=sample.get("/.well-known/sparql-examples").text)
    published = list(graph.subjects(RDF.type, SH.SPARQLExecutable))
    assert len(published) == len(queries.examples())
    for each in published:
        assert {title.language for title in graph.objects(each, RDFS.comment)} == {"en", "ja"}
        assert str(graph.value(each, rdflib.SDO.target)) == f"{BASE}sparql"
        # Raises if a prefix is missing: this store knows none.
        ox.Store().query(str(graph.value(each, SH.select) or graph.value(each, SH.construct)))


def test_a_spreadsheet_is_guarded_and_the_endpoints_csv_is_exact(sample):
    guarded = cells(sample.get("/sparql/results.csv", query=AWKWARD))
    assert guarded == [["number", "text"], ["-5", "'=1+1"], ["", 'a,"b"\n-c']]
    assert "-5,=1+1\r\n" in sample.get("/sparql", query=AWKWARD, format="csv").text
    assert texts(sample.open("/sparql", query=AWKWARD), "//form[h2]/button") == [
        "Spreadsheet",
        "Network (GraphML)",
        "JSON",
        "XML",
    ]


@pytest.mark.parametrize("query", ["ASK {}", "SELECT", "DROP ALL"])
def test_no_spreadsheet_is_made_of_what_gives_no_table(sample, query):
    sample.get("/sparql/results.csv", 400, query=query)


@pytest.mark.parametrize(
    ("lines", "line"),
    [
        (["SELECT * {", "?a ?b ?c ?d", "}", "LIMIT 10"], 2),
        (["SELECT * {", "?a ?b ?c .", "?a nope:x ?c .", "?d ?e ?f .", "}"], 3),
        (["SELECT * {", "?a ?b ?c", "}", "LIMT", "", "10 OFFSET 10"], 4),
        (["SELCT", "*", "{", "?a ?b ?c }"], 1),
        (["SELECT * {", "?a ?b '𠮷' .", "FILTER (?a = )", "", "?a ?b ?c . ?d ?e ?f }"], 3),
    ],
)
def test_an_error_is_told_at_its_own_line(sample, lines, line):
    page = sample.open("/sparql", 400, query="\r\n".join(lines))
    assert page.xpath("//*[@role='alert']/@data-line") == [str(line)], texts(
        page, "//*[@role='alert']"
    )


def test_completions_are_the_sites_own_terms(sample):
    terms = sample.get("/sparql/terms.json").json
    assert {"text": "tkt:Preface", "label": "preface"} in terms["classes"]
    labels = {each["label"]: each["text"] for each in terms["properties"]}
    assert labels["identifier"] == "dcterms:identifier"
    assert labels["注記"].startswith(f"<{BASE}id/column/")


def test_the_libraries_come_compressed_and_with_their_licences(sample):
    url, headers = "/static/lib/yasgui.js", {"Accept-Encoding": "gzip"}
    zipped = sample.client.get(url, headers=headers, buffered=True)
    assert gzip.decompress(zipped.data) == sample.get(url).data
    headers["If-None-Match"] = zipped.headers["ETag"]
    assert sample.client.get(url, headers=headers, buffered=True).status_code == 304
    licences = sample.get("/static/lib/LICENCES.txt").text
    assert all(f"==== {name} " in licences for name in (*PACKAGES, "codemirror", "pixi.js"))
