"""Publishing to a real Virtuoso, and answering from it."""

import os
import shutil
import socket
from contextlib import contextmanager

import pyoxigraph as ox
import pytest

import queries
from benchmarks.querying.virtuoso import virtuoso
from kg import InputError
from kg.sparql.evaluation import Query
from kg.sparql.external_store import DeclinedError, publication
from kg.sparql.external_store.answers import answer_outside
from kg.sparql.external_store.client import Client
from tests.support import BASE, count
from tests.support.sites import OpenSite
from web import create_app

pytestmark = pytest.mark.slow

PASSWORD = "kept in a file"
MAX_ROWS = 200
TITLES = "SELECT ?title { <http://x.example/a> rdfs:label ?title }"
PREFIXES = """@prefix : <http://x.example/> . @prefix tk: <https://w3id.org/tenseki#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> ."""


def publish(site, *progress):
    return publication.publish(site.folder, site.settings.outside_store, *progress)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    if not (shutil.which("virtuoso-t") or os.environ.get("CI")):
        pytest.skip("Virtuoso is not installed")
    with virtuoso(tmp_path_factory.mktemp("virtuoso"), memory_mb=64, max_rows=MAX_ROWS) as store:
        store.sql(
            f"""USER_CREATE('publisher', '{PASSWORD}');
            GRANT SPARQL_UPDATE TO "publisher";
            SPARQL INSERT DATA {{ GRAPH <urn:private> {{ <urn:a> <urn:b> "confidential" }} }};
            """
        )
        yield store


def pointed_at(url, site, password=PASSWORD):
    (site.path / "password").write_text(f"{password}\r\n")
    site.folder.settings.write_text(
        f"""[limits]
        query_cache_mb = 0
        [outside_store]
        query_url = "{url}"
        update_url = "{url}-auth"
        user = "publisher"
        password_file = "password"
        """
    )
    return OpenSite(site.path)


@pytest.fixture(scope="module")
def shared(store, sample_site, tmp_path_factory):
    path = shutil.copytree(sample_site.path, tmp_path_factory.mktemp("published") / "site")
    return pointed_at(store.url, OpenSite(path))


@pytest.fixture
def site(shared):
    publish(shared)
    return shared


@contextmanager
def asking(site):
    app = create_app(site.path)

    def ask(query, path="/sparql", accept="text/csv", **parameters):
        sent = {"query": query, **parameters}
        return app.test_client().get(path, query_string=sent, headers={"Accept": accept})

    yield ask
    app.extensions["tenseki.endpoint"].close()


@pytest.fixture(scope="module")
def ask(shared):
    with asking(shared) as ask:
        yield ask


@pytest.fixture(scope="module")
def state(shared, tmp_path_factory):
    """Loads some Turtle, in place of what it loaded before."""
    path = tmp_path_factory.mktemp("stated") / "stated.ttl"

    def load(turtle):
        path.write_text(PREFIXES + turtle)
        shared.load(path)

    return load


def said(reply):
    return reply.headers["Answered-By"], reply.text.splitlines()[1:]


def test_the_examples_have_the_sites_own_answers(site, ask):
    answerers = []
    for name, example in queries.examples().items():
        reply = ask(example.text, accept="text/csv, text/turtle")
        answerers.append(reply.headers["Answered-By"])
        if answerers[-1] == "outside-store":
            own = site.query(example.text).serialize("csv")
            assert sorted(reply.text.splitlines()) == sorted(own.splitlines()), name
    assert answerers.count("outside-store") >= 8
    assert said(ask("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")) == (
        "outside-store",
        [str(count(site, "?s ?p ?o"))],
    )


def test_a_change_is_answered_by_the_site_until_it_is_sent_alone(site, ask, state, tenseki):
    state(':a rdfs:label "旧", "𠮷\\"\\\\u0022" ; tk:realises [ rdfs:label "blank" ] .')
    assert publish(site).sent < 30
    old = ask(TITLES)
    assert said(old)[0] == "outside-store"
    assert sorted(said(old)[1]) == ['"𠮷""\\u0022"', "旧"]

    state(':a rdfs:label "新" .')
    assert said(new := ask(TITLES)) == ("site; reason=stale", ["新"])
    assert new.headers["ETag"] != old.headers["ETag"]
    done = publish(site)
    assert (done.sent < 30, done.triples) == (True, count(site, "?s ?p ?o"))
    assert said(ask(TITLES)) == ("outside-store", ["新"])
    assert tenseki("publish", site=site).stdout.endswith("with 0 sent now.\n")


def test_a_copy_left_half_changed_is_not_used_and_is_made_whole_next_time(site, ask, state):
    def interrupt(task, share):
        raise KeyboardInterrupt

    state(':a rdfs:label "before" .')
    publish(site)
    state(':a rdfs:label "after" .')
    with pytest.raises(KeyboardInterrupt):
        publish(site, interrupt)
    assert Client(site.settings.outside_store, site.revision()).state() is None
    assert said(ask(TITLES)) == ("site; reason=stale", ["after"])
    done = publish(site)
    assert done.sent == done.triples
    assert said(ask(TITLES)) == ("outside-store", ["after"])


def test_all_is_sent_again_if_what_was_kept_is_damaged(site, state):
    state(':a rdfs:label "mended" .')
    (kept,) = site.path.glob("cache/outside-store/*/revision.json")
    kept.unlink()
    kept.touch()
    done = publish(site)
    assert done.sent == done.triples


def test_an_answer_is_dropped_if_the_copy_changed_while_it_was_made(site, state, monkeypatch):
    revision, really_ask = site.revision(), Client.asking

    @contextmanager
    def asking_during_a_change(client, query, *rest):
        with really_ask(client, query, *rest) as response:
            yield response
        if query == "ASK { }":
            state(':a rdfs:label "meanwhile" .')
            publish(site)

    monkeypatch.setattr(Client, "asking", asking_during_a_change)
    with pytest.raises(DeclinedError, match="stale"):
        answer_outside(Query("ASK {}"), "csv", revision, site.settings, pytest.fail)


def test_what_the_store_cuts_short_or_refuses_is_answered_by_the_site(site, ask):
    answerer, rows = said(ask(f"SELECT ?p {{ ?s ?p ?o }} LIMIT {MAX_ROWS + 1}"))
    assert (answerer, len(rows)) == ("site; reason=incomplete", MAX_ROWS + 1)
    assert said(ask("SELECT ?a { ?a skos:broader+ ?b } LIMIT 1"))[0] == "site; reason=refused"


@pytest.mark.parametrize(
    ("query", "parameters"),
    [
        ("SELECT ?o FROM <urn:private> { ?s ?p ?o }", {}),
        ("SELECT ?o { GRAPH ?g { ?s ?p ?o FILTER (STR(?s) = 'urn:a') } }", {}),
        ("SELECT ?o { ?s ?p ?o }", {"default-graph-uri": "urn:private"}),
        ("SELECT ?o { ?s rdfs:label ?o . ?o <bif:contains> 'Work' }", {}),
        ("SELECT ?o { ?s tk:holder ?o }", {"status": "rejected"}),
    ],
)
def test_only_the_copy_can_be_asked_about(site, ask, query, parameters):
    assert said(ask(query, **parameters)) == ("site; reason=unsupported", [])


@pytest.mark.parametrize(
    "query",
    [
        "DEFINE input:default-graph-uri <urn:private> SELECT * { ?s ?p ?o }",
        "SELECT (<bif:sys_stat>('st_dbms_name') AS ?name) {}",
        "PREFIX xsd: <sql:> SELECT (xsd:VECTOR_DIGEST(1) AS ?it) {}",
    ],
)
def test_the_stores_own_language_is_an_error(site, ask, query):
    reply = ask(query)
    assert (reply.status_code, "Virtuoso" in reply.text) == (400, False)


def test_a_path_is_sent_and_a_division_is_not(site, ask):
    assert said(ask("ASK { ?text tk:textOf/tk:realises ?work }"))[0] == "outside-store"
    halved = ask("SELECT (7 / COUNT(*) AS ?n) { VALUES ?it { 1 2 } }")
    assert said(halved) == ("site; reason=unsupported", ["3.5"])


def test_booleans_and_doubles_come_back_as_virtuoso_writes_them(site, ask, state):
    state(":a :is true, 0.123456789e0 .")
    publish(site)
    reply = ask("SELECT ?o { ?s <http://x.example/is> ?o }", accept="application/json")
    rows = ox.parse_query_results(reply.data, ox.QueryResultsFormat.JSON)
    assert sorted(row["o"].value for row in rows) == ["0.123457", "1"]


def test_a_store_that_is_down_is_named_as_the_cause(make_site, tenseki):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        site = pointed_at(f"http://127.0.0.1:{unheard.getsockname()[1]}/sparql", make_site())
        with asking(site) as ask:
            reply = ask("ASK {}")
        assert "outside_store.query_url" in tenseki("publish", site=site, exits=2).stderr
    assert (reply.status_code, "ETag" in reply.headers) == (502, False)
    assert "outside store does not answer" in reply.text
    assert "127.0.0.1" not in reply.text


def test_no_message_shows_a_password(store, make_site, tenseki):
    site = pointed_at(store.url, make_site(), password="mistaken")
    complaint = tenseki("publish", site=site, exits=2).stderr
    assert ("outside_store.user" in complaint, "mistaken" in complaint) == (True, False)
    site = pointed_at(BASE.replace("//", "//me:mistaken@"), site)
    with pytest.raises(InputError, match="no user or password") as refusal:
        publish(site)
    assert "mistaken" not in str(refusal.value)
