"""What the asker is given beside the answer: the plan, hints, plain values and networks."""

import io

import pytest
from lxml import etree

from kg.storage import statistics
from ontology.namespaces import rdfs, tk
from tests.support import rows
from web import create_app

QUESTION = (
    """SELECT ?title { ?work rdfs:label ?title . ?work tk:creator ?who . ?who rdfs:label "玄奘" }"""
)
GRAPHML = {"": "http://graphml.graphdrawing.org/xmlns"}


def test_the_plan_begins_with_the_rarest_pattern_and_can_be_run(sample_site, tenseki):
    plan = tenseki("query", "--explain", QUESTION, site=sample_site).stdout
    assert plan.index('"玄奘"') < plan.index("tk:creator") < plan.index("rdfs:label ?title")
    assert sorted(rows(sample_site, plan)) == sorted(rows(sample_site, QUESTION)) != []


def test_a_setting_turns_planning_off(site, tenseki):
    site.folder.settings.write_text("plan_queries = false\n")
    plan = tenseki("query", "--explain", QUESTION, site=site).stdout
    assert plan == f"# Run as it was written.\n{QUESTION}\n"


def test_a_mistake_is_placed_in_the_query_as_it_was_written(sample_site, tenseki):
    wrong = "SELECT * {\n?a tk:creator ?b .\n?b tk:place <http://[> }"
    assert "line 3" in tenseki("query", wrong, site=sample_site, exits=2).stderr


def test_a_large_site_keeps_its_statistics_until_it_has_grown(site, write, monkeypatch):
    def labels(count):
        lines = (
            f'<urn:x:{count}-{n // 2}> {rdfs.label} "{n}" ; {tk.place} <urn:x:p> .'
            for n in range(count)
        )
        site.load(write(f"{count}.ttl", "\n".join(lines)))
        return statistics.read_statistics(site.revision()).predicates[tk.place]

    monkeypatch.setattr(statistics, "_KEPT_FROM_STATEMENTS", 100)
    assert labels(200) == (100, 100, 1)
    assert labels(4) == (100, 100, 1)
    assert labels(100) == (152, 152, 1)


def test_an_empty_answer_names_what_the_site_does_not_use(sample_site, tenseki):
    asked = "SELECT * { ?work a tk:Works ; dcterms:creatr ?who ; rdfs:label ?title }"
    assert tenseki("query", asked, site=sample_site).stderr.splitlines() == [
        "This site does not use tk:Works. Did you mean tk:Work?",
        "This site does not use dcterms:creatr. Did you mean tk:creator?",
    ]
    optional = "SELECT * { ?work a tk:Work OPTIONAL { ?work tk:none ?x } }"
    assert tenseki("query", optional, site=sample_site).stderr == ""


def test_rows_are_plain_values(site):
    result = site.query(
        'SELECT * { VALUES (?a ?b) { (1 "x"@ja) (0.5 <urn:x:y>) (true UNDEF) '
        '("1212"^^xsd:gYear "-0551-09-28"^^xsd:date) } }'
    )
    values = [(1, "x"), (0.5, "urn:x:y"), (True, None), (1212, "-0551-09-28")]
    assert result.rows() == [{"a": a, "b": b} for a, b in values]
    assert [type(row["a"]) for row in result.rows()] == [int, float, bool, int]


def test_rows_become_a_data_frame(site):
    frame = site.query("SELECT ?n ?none { VALUES ?n { 1 2 } }").to_pandas()
    assert (list(frame.columns), frame["n"].sum()) == (["n", "none"], 3)


def network(site, query):
    site.query(query).write(file := io.BytesIO(), "graphml")
    root = etree.fromstring(file.getvalue())
    keys = {
        x.get("id"): (x.get("attr.name"), x.get("attr.type")) for x in root.findall("key", GRAPHML)
    }
    return {
        tuple(each.attrib.values()): {keys[data.get("key")]: data.text for data in each}
        for each in root.find("graph", GRAPHML)
    }


def test_an_edge_list_is_a_network_whose_text_stays_text(site):
    found = network(site, 'SELECT * { VALUES (?a ?b ?n) { ("<甲>" "\\"乙\\u0001" 3) } }')
    assert found == {
        ("<甲>",): {("label", "string"): "<甲>"},
        ('"乙\ufffd',): {("label", "string"): '"乙\ufffd'},
        ("<甲>", '"乙\ufffd'): {("n", "long"): "3"},
    }


def test_a_graph_is_a_network_with_its_literals_as_attributes(site):
    found = network(site, 'CONSTRUCT { <urn:a> tk:quotes <urn:b> ; rdfs:label "甲" } {}')
    assert found == {
        ("urn:a",): {("label", "string"): "甲"},
        ("urn:b",): {},
        ("urn:a", "urn:b"): {("label", "string"): "tk:quotes"},
    }


@pytest.mark.slow
def test_the_editor_shows_plans_and_hints_and_downloads_networks(sample_site):
    app = create_app(sample_site.path)

    def get(path, **parameters):
        headers = {"Accept": "text/html"}
        return app.test_client().get(f"/kg{path}", query_string=parameters, headers=headers).text

    try:
        assert "LATERAL { ?work tk:creator ?who" in get("/sparql", query=QUESTION, plan="1")
        assert "Did you mean tk:Work?" in get("/sparql", query="SELECT * { ?x a tk:Wrok }")
        edges = "SELECT ?work ?who { ?work tk:creator ?who }"
        found = etree.fromstring(get("/sparql/results.graphml", query=edges).encode())
        assert len(found.findall("graph/edge", GRAPHML)) == len(rows(sample_site, edges))
    finally:
        app.extensions["tenseki.endpoint"].close()
