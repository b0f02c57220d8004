import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyoxigraph as ox
import pytest
import rdflib
from rdflib.plugins.stores.sparqlstore import SPARQLUpdateStore

from kg.curation.changes import Changes
from kg.curation.sparql_update import Update, Updater
from kg.errors import QueryError
from tests.support import BASE, count
from tests.support.writers import staffed

pytestmark = pytest.mark.slow

CURATED, SUTRA = f"<{BASE}id/graph/curated>", f"<{BASE}id/source/sutra>"
START = """BASE <http://example.net/a/> PREFIX : <b#>
    INSERT DATA { GRAPH :a { :s :p 1, 2 ; :q [ :r 'x' ] } GRAPH :b { :t :p 3 } } ;"""

UPDATES = [
    "",
    "delete data{graph :a{:s :p 01}}",
    'INSERT DATA { :s :p true . GRAPH :c { :s :p (1 2), \'} ; {\'@ja } . :s :p """#\n?x""" } # ;',
    "DELETE WHERE { GRAPH :a { ?s :q ?b . ?b ?p $o } }",
    "INSERT { GRAPH ?g { ?s :new [ :of ?o ] } } WHERE { GRAPH ?g { ?s :p ?o } }",
    "INSERT { ?o :p ?s . :s ?o 1 . :s :p ?none . :s :kept ?o } WHERE { GRAPH :b { ?s :p ?o } }",
    """WITH :a DELETE { ?s :p ?値 } INSERT { ?s :p ?n }
    WHERE { ?s :p ?値 FILTER (?値 < 9) BIND (?値 + 1 AS ?n) }""",
    "WITH :a INSERT { :s :from ?o } WHERE { GRAPH :b { ?s :p ?o } }",
    "WITH :a INSERT { :s :from ?o } USING :b WHERE { ?s :p ?o }",
    "INSERT { :s :in ?g } USING NAMED :b WHERE { GRAPH ?g { ?s :p ?o } }",
    "INSERT { :s :sum ?n } WHERE { SELECT (SUM(?o) AS ?n) { GRAPH ?g { ?s :p ?o } } }",
    "COPY :b TO :a",
    "MOVE GRAPH :a TO DEFAULT ; ADD :b TO DEFAULT ; MOVE :b TO :b",
    "INSERT DATA { :s :p 4 } ; CLEAR NAMED",
    "INSERT DATA { :s :p 4 } ; DROP DEFAULT ; CREATE SILENT GRAPH :a ; DROP SILENT GRAPH :z ;",
    "DELETE WHERE { GRAPH :b { ?s ?p ?o } } ; INSERT { :s :q ?o } WHERE { GRAPH ?g { ?s :p ?o } }",
    "INSERT DATA { <c> :d <../e> }",
]


def canonical(quads):
    dataset = ox.Dataset(quads)
    dataset.canonicalize(ox.CanonicalizationAlgorithm.UNSTABLE)
    return sorted(map(str, dataset))


def worked_out(site, text, scratch):
    changes = Changes(site.revision(), site.settings)
    Updater(Update(text), scratch)(changes)
    return changes.outcome


@pytest.mark.parametrize("update", UPDATES)
def test_an_update_changes_what_oxigraphs_own_would(desk, tmp_path, update):
    peer = ox.Store()
    peer.update(START + update)
    outcome = worked_out(desk.site, START + update, tmp_path / "scratch")
    lines = "".join(f"{s} {p} {o} {g.replace(CURATED, '')} .\n" for s, p, o, g in outcome.added)
    assert canonical(ox.parse(lines, ox.RdfFormat.N_QUADS)) == canonical(peer)


@pytest.mark.parametrize(
    "update",
    [
        "INSERT DATA { ?s <urn:p> 1 }",
        "DELETE DATA { [] <urn:p> 1 }",
        "DELETE { _:b <urn:p> 1 } WHERE {}",
        "INSERT DATA { <urn:s> nowhere:p 1 }",
        "INSERT DATA { <urn:s> <urn:p> 1",
        "INSERT DATA { GRAPH <urn:g> { GRAPH <urn:h> { <urn:s> <urn:p> 1 } } }",
        "INSERT DATA { GRAPH _:g { <urn:s> <urn:p> 1 } }",
        "INSERT { <urn:s> <urn:p> 1 } WHERE { ?s }",
        "CLEAR GRAPH 1",
        "CLEAR ALL CLEAR ALL",
        "SELECT * {}",
    ],
)
def test_bad_syntax_is_refused_with_its_line(desk, tmp_path, update):
    with pytest.raises(SyntaxError):
        ox.Store().update(update)
    with pytest.raises(QueryError, match="line 3"):
        worked_out(desk.site, f"\n\n{update}", tmp_path)


def test_a_write_that_names_no_graph_goes_to_the_curators(desk):
    desk.update("INSERT { ?work rdfs:comment 'seen' } WHERE { ?work a tk:Work }")
    assert count(desk.site, f"GRAPH {CURATED} {{ ?work rdfs:comment 'seen' }}") == 2
    assert "sutra.xml states was not deleted" in desk.update("DELETE WHERE { ?s a tk:Work }")
    assert count(desk.site, "?s a tk:Work") == 2


@pytest.mark.parametrize(
    "update",
    [
        f"INSERT DATA {{ <urn:s> <urn:p> 5 }} ; INSERT DATA {{ GRAPH {SUTRA} {{ <s> <p> 1 }} }}",
        "DELETE WHERE { GRAPH ?g { ?s tk:number 'T08n0251_p0848c09' } }",
        f"DROP SILENT GRAPH {SUTRA}",
        f"MOVE {SUTRA} TO <urn:g>",
    ],
)
def test_a_files_graph_is_changed_only_by_reloading(desk, update):
    number = desk.number
    assert "sutra.xml, and is changed by reloading" in desk.update(update, status=403)
    assert desk.number == number


def test_the_sites_own_graphs_and_a_new_error_are_refused(desk):
    desk.update(f"CLEAR GRAPH <{BASE}id/graph/derived>", status=403)
    desk.update(f"INSERT DATA {{ <{BASE}id/work/T0251> a tk:Item }}", status=422)
    assert count(desk.site, "?s a tk:Item") == 0


def test_all_means_the_writable_graphs_and_can_be_reverted(desk):
    desk.add("ed")
    desk.update("DROP ALL")
    assert (count(desk.site, "?s a tk:Claim"), desk.site.revision().curated_graphs()) == (1, [])
    desk.site.revert()
    assert count(desk.site, "?s a tk:Claim") == 2


def test_rdflib_can_write(desk):
    url = f"{desk.server.url}sparql"
    store = SPARQLUpdateStore(url, url, auth=("cur", desk.tokens["cur"]))
    graph = rdflib.Graph(store, identifier="urn:rdflib")
    triple = (rdflib.URIRef("urn:s"), rdflib.RDFS.label, rdflib.Literal("般若"))
    graph.add(triple)
    assert list(graph) == [triple]
    graph.remove(triple)
    assert list(graph) == []


class Host(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        self.send_response(200 if self.path == "/data" else 302)
        self.send_header("Location", "/data")
        self.send_header("Content-Type", "text/turtle")
        self.end_headers()
        self.wfile.write(b"<s> <urn:loaded> 1 .")

    def log_message(self, *_):
        pass


def test_an_update_keeps_to_the_limits_and_the_allowed_hosts(site):
    with HTTPServer(("127.0.0.1", 0), Host) as host:
        host.asked, port = [], host.server_port
        threading.Thread(target=host.serve_forever, daemon=True).start()
        settings = f'service_hosts = ["127.0.0.1:{port}"]\n[limits]\nwrite_size_mb = 1\n'
        site.folder.settings.write_text(settings)
        with staffed(site, "--timeout", "6") as desk:
            unlisted = f"<http://localhost:{port}/data>"
            desk.update(f"LOAD SILENT {unlisted}", status=400)
            desk.update(f"INSERT {{ ?s ?p ?o }} WHERE {{ SERVICE {unlisted} {{}} }}", status=400)
            desk.update(f"LOAD <http://127.0.0.1:{port}/moved>", status=502)
            desk.update(f"LOAD <http://127.0.0.1:{port}/data> INTO GRAPH <urn:g>")
            assert host.asked == ["/moved", "/data"]
            assert count(site, "GRAPH <urn:g> { ?s <urn:loaded> 1 }") == 1

            join = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"
            endless = f"CLEAR ALL ; INSERT {{ <urn:s> <urn:p> ?n }} WHERE {{ {join} }}"
            assert "query_seconds" in desk.update(endless, status=400)
            assert [each.name for each in site.folder.revisions.glob("*.update")] == []
            large = desk.send("cur", "PUT", "/graphs/g", content_length=str(2 << 20))
            assert (large.status, desk.number) == (413, 2)
        host.shutdown()
