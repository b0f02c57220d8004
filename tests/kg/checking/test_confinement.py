"""No import, shape or rule makes a check read a path or call a host."""

import io

import pytest

from kg import InputError
from kg.checking.checker import Checker
from tests.kg.checking.support import rules, turtle
from tests.support.stranger import stranger

pytestmark = pytest.mark.slow

CLASH = turtle("<x:secret> a owl:Ontology . :x a owl:Nothing .")


@pytest.fixture
def url():
    with stranger() as address:
        yield address


def test_an_import_is_met_only_by_a_plain_file_beside_it(reasoner, write, url):
    secret = write("out/secret.ttl", CLASH)
    write("in/.hidden.ttl", CLASH)
    targets = f"<{url}>, <{secret.as_uri()}>, <../out/secret.ttl>, <..%2Fout%2Fsecret.ttl>"
    importer = write("in/a.ttl", turtle(f":a a owl:Ontology ; owl:imports {targets}, <x:secret> ."))
    importer.with_name("secret.ttl").symlink_to(secret)
    checker = Checker(reasoner=reasoner)
    assert checker.check_files([importer]).verdict == "no-clash-found"
    write("in/plain.ttl", CLASH)
    assert checker.check_files([importer]).verdict == "inconsistent"


def test_the_ontology_that_an_editor_gets_imports_nothing(site, write, url):
    site.load(write("a.ttl", turtle(f":A a owl:Class ; owl:imports <{url}> .")))
    site.export_ontology(written := io.BytesIO())
    assert b"example.com/A" in written.getvalue()
    assert url.encode() not in written.getvalue()


def test_a_shape_can_query_only_the_site(check, write, url):
    file = write("secret.txt", CLASH).as_uri()
    service = f"sErViCe <{url}> {{ ?s ?p ?o }}"
    queries = [
        f"SELECT $this {{ {service} }}",
        f"SELECT $this {{ $this ?p ?o FILTER NOT EXISTS {{ {service} }} }}",
        f"SELECT $this {{ $this ?p ?o BIND (IF(EXISTS {{ {service} }}, 1, 2) AS ?x) }}",
        f"SELECT $this {{ $this ?p ?o }} ORDER BY (EXISTS {{ {service} }})",
        rf"SELECT $this {{ \\u0053ERVICE <{url}> {{ ?s ?p ?o }} }}",
        *(
            f"SELECT $this {x} <{y}> {{ ?s ?p ?o }}"
            for x in ("FROM", "FROM NAMED")
            for y in (url, file)
        ),
    ]
    shapes = (
        f':s{n} sh:targetNode :a ; sh:sparql [ sh:select "{x}" ] .' for n, x in enumerate(queries)
    )
    report = check(f":a :p 1 . {' '.join(shapes)}")
    refused = {
        x for each in report.findings if each.rule == "shape-not-applied" for x in each.resources
    }
    assert len(refused) == len(queries)


def test_a_shape_runs_no_script_and_imports_no_other(check, url):
    script = f'sh:jsFunctionName "f" ; sh:jsLibrary [ sh:jsLibraryURL "{url}"^^xsd:anyURI ]'
    prefixes = f'sh:prefixes [ owl:imports <{url}> ] ; sh:select "SELECT $this {{ $this ?p 2 }}"'
    text = f":a :p 1 . :s sh:targetNode :a ; sh:js [ {script} ] ; sh:sparql [ {prefixes} ] ."
    assert rules(check(text), "error") == []


def test_a_quality_rule_calls_no_host_that_is_not_listed(check, write, url):
    rule = write("rules/a.rq", f"SELECT ?resource {{ SERVICE <{url}> {{ ?resource ?p ?o }} }}")
    with pytest.raises(InputError, match=r"a\.rq.*service_hosts"):
        check(":a :p 1 .", rules=rule.parent)
    rule.write_text(f"SELECT ?resource FROM <{url}> {{ ?resource ?p ?o }}")
    assert "a" not in rules(check(":a :p 1 .", rules=rule.parent))


@pytest.mark.parametrize(
    ("opening", "closing"),
    [("[ owl:complementOf ", " ]"), ("[ owl:unionOf ( :B ", " ) ]")],
)
def test_an_axiom_of_any_depth_gets_a_verdict(check, opening, closing):
    report = check(f":A rdfs:subClassOf {opening * 2000} :B {closing * 2000} .")
    assert report.findings
