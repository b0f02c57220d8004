"""Queries from Python."""

import pyoxigraph as ox
import pytest
import rdflib
from rdflib.compare import isomorphic

from kg import QueryError, TensekiError
from kg.sparql.values import values
from ontology.nodes import Node, iri, literal
from tests.support import rows

TURTLE = """
<x:a> <x:p> "plain", "法"@ja, 3, "1212"^^<http://www.w3.org/2001/XMLSchema#gYear>, [ <x:q> <x:b> ] .
"""
GRAPH = "CONSTRUCT { ?s ?p ?o } { VALUES ?p { <x:p> <x:q> } ?s ?p ?o }"


@pytest.fixture(scope="module")
def site(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("data") / "data.ttl"
    path.write_text(TURTLE)
    return make_site(path)


def test_a_graph_result_converts_to_rdflib(site):
    assert isomorphic(site.query(GRAPH).to_rdflib(), rdflib.Graph().parse(data=TURTLE))


@pytest.mark.parametrize(("name", "parser"), [("ttl", "ttl"), ("xml", "xml"), ("json", "json-ld")])
def test_a_graph_result_is_written_in_each_format(site, name, parser):
    written = rdflib.Graph().parse(data=site.query(GRAPH).serialize(name), format=parser)
    assert len(written) == 6
    assert rdflib.Literal("法", lang="ja") in set(written.objects())


def test_a_format_of_the_wrong_kind_is_refused(site):
    with pytest.raises(TensekiError, match="Choose one of: json, xml, csv, tsv"):
        site.query("SELECT * {}").serialize("ttl")


def test_xml_refuses_what_it_cannot_hold_and_keeps_a_carriage_return(site):
    with pytest.raises(TensekiError, match="XML cannot hold"):
        site.query("CONSTRUCT { <x:a> <http://x/1> 1 } {}").serialize("rdf")
    with pytest.raises(TensekiError, match="XML cannot hold"):
        site.query(r"SELECT ('\u0001' AS ?c) {}").serialize("xml")
    xml = site.query(r"CONSTRUCT { <x:a> rdfs:label 'a\r\nb' } {}").serialize("rdf")
    assert [str(o) for o in rdflib.Graph().parse(data=xml, format="xml").objects()] == ["a\r\nb"]


def test_bound_values_stay_values(site):
    hostile = '" } ?s ?p ?o #'
    query = "SELECT ?s ?o { ?s <x:p> ?o }"
    assert rows(site, query, bindings={"o": ox.Literal(hostile)}) == []
    assert rows(site, query, bindings={"o": ox.Literal("plain")}) == [("x:a", "plain")]
    with pytest.raises(TypeError, match="pyoxigraph term"):
        site.query(query, bindings={"o": '"plain"'})
    clause = values(["a", "b"], [(literal(hostile + "\\\n"), None), (iri("x:a"), literal("法"))])
    assert rows(site, f"SELECT ?a ?b {{ {clause} }}") == [(hostile + "\\\n", None), ("x:a", "法")]
    with pytest.raises(ValueError, match="no row"):
        values(["a"], [(Node("_:b"),)])


def test_a_result_is_true_if_it_holds_anything(site):
    assert site.query("ASK { <x:a> <x:p> 3 }")
    assert not site.query("ASK { <x:a> <x:p> 4 }")
    assert site.query("SELECT * {}")
    assert not site.query("SELECT * { <x:none> ?p ?o }")


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT *\n{ ?s ?p }", "line 2"),
        ("ASK { ?s nope:x ?o }", "prefix is not declared"),
        ("ASK { FILTER(<x:f>(1)) }", "<x:f> is not supported"),
        ("LOAD <http://127.0.0.1:1/>", "an update"),
        ("ASK " + "{" * 5000 + "}" * 5000, "limits.query_depth"),
        ("ASK {} #" + "x" * 300_000, "limits.query_size_kb"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_query_is_told_why(site, query, message):
    with pytest.raises(QueryError, match=message):
        site.query(query)


def test_brackets_in_strings_are_not_nesting(site):
    assert site.query(f"ASK {{ FILTER('{'(' * 500}' != '') }}")
