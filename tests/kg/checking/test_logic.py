"""Verdicts and their reasons, on small files."""

import pytest

from kg.checking.checker import Checker
from tests.kg.checking.support import EX, only, rules, turtle

pytestmark = pytest.mark.slow

DISJOINT = ":A a owl:Class ; owl:disjointWith :B . :B a owl:Class ."
LINK = ":p a owl:ObjectProperty ."
ONE_VALUE = ":v a owl:DatatypeProperty, owl:FunctionalProperty ."
NOON = '"2020-01-01T12:00:00+00:00"^^xsd:dateTime'


def ranged(data_range, value):
    return f":v a owl:DatatypeProperty ; rdfs:range {data_range} . :x :v {value} ."


CLASHES = {
    "hierarchy": ("disjoint-classes", f"{DISJOINT} :C rdfs:subClassOf :A . :x a :C, :B ."),
    "inverse and range": (
        "disjoint-classes",
        f"{DISJOINT} {LINK} :p rdfs:range :A ; owl:inverseOf :q . :x a :B ; :q :y .",
    ),
    "subproperty and domain": (
        "disjoint-classes",
        f"{DISJOINT} {LINK} :p rdfs:domain :A . :q rdfs:subPropertyOf :p . :x a :B ; :q :y .",
    ),
    "union": (
        "disjoint-classes",
        f"{LINK} :p rdfs:domain [ owl:unionOf (:A :B) ] . :C owl:disjointWith :A, :B ."
        ":x a :C ; :p :y .",
    ),
    "anonymous class": ("disjoint-classes", ":x a :A, [ owl:complementOf :A ] ."),
    "blank node": ("disjoint-classes", f"{DISJOINT} [] a :A, :B ."),
    "undeclared property": ("disjoint-classes", f"{DISJOINT} :p rdfs:range :A . :y :p [ a :B ] ."),
    "rdf:Property": (
        "disjoint-classes",
        f'{DISJOINT} :p a rdf:Property ; rdfs:domain :A . :x a :B ; :p "text" .',
    ),
    "undeclared functional": ("functional", ":v a owl:FunctionalProperty . :x :v 1, 2 ."),
    "twentieth digit": (
        "functional",
        f"{ONE_VALUE} :x :v 0.12345678901234567890, 0.12345678901234567891 .",
    ),
    "escapes": ("functional", f'{ONE_VALUE} :x :v "a\\nb", "anb" .'),
    "years": ("functional", f'{ONE_VALUE} :x :v "1212"^^xsd:gYear, "1213"^^xsd:gYear .'),
    "EDTF": ("functional", f'{ONE_VALUE} :x :v "12XX"^^:EDTF, "13XX"^^:EDTF .'),
    "irreflexive": ("irreflexive", ":p a owl:IrreflexiveProperty . :x :p :x ."),
    "asymmetric": ("asymmetric", ":p a owl:AsymmetricProperty . :x :p :y . :y :p :x ."),
    "disjoint properties": (
        "disjoint-properties",
        ":p owl:propertyDisjointWith :q . :x :p :y ; :q :y .",
    ),
    "same and different": (
        "not-the-same",
        ":x owl:sameAs :y . :z owl:sameAs :y ; owl:differentFrom :x .",
    ),
    "same and disjoint": ("not-the-same", f"{DISJOINT} :x a :A ; owl:sameAs [ a :B ] ."),
    "inverse functional": (
        "not-the-same",
        ":p a owl:InverseFunctionalProperty . :x :p :z . :y :p :z ; owl:differentFrom :x .",
    ),
    "language tag": ("out-of-range", ranged("xsd:string", '"a"@la')),
    "by value": ("out-of-range", ranged("xsd:byte", "300")),
    "date range": ("out-of-range", ranged("xsd:date", '"1212"^^xsd:gYear')),
    "facet": (
        "out-of-range",
        ranged("[ owl:onDatatype xsd:integer ; owl:withRestrictions ([ xsd:maxExclusive 3 ]) ]", 3),
    ),
    "not a number": ("ill-formed", ':x :v "c. 1200"^^xsd:integer .'),
    "rewritten by the store": ("ill-formed", ':x :v "300"^^xsd:byte .'),
    "no such day": ("ill-formed", ':x :v "1700-02-29"^^xsd:date .'),
}


@pytest.mark.parametrize(("rule", "text"), CLASHES.values(), ids=CLASHES)
def test_the_rules_alone_find_a_clash_and_its_line(check, rule, text):
    report = check(text, complete=False)
    assert report.verdict == "inconsistent"
    assert {(each.file, each.line) for each in only(report, rule).statements} == {("data.ttl", 2)}


HARMLESS = {
    "dates": ':x :v "1212"^^xsd:gYear, "1212-03-30"^^xsd:date . :v a owl:DatatypeProperty .',
    "date in range": ranged("xsd:date", '"1212-03-30"^^xsd:date'),
    "one number twice": f"{ONE_VALUE} :x :v 1, 1.0, '01'^^xsd:byte .",
    "integer as decimal": ranged("xsd:nonNegativeInteger", "3.0"),
    "tagged text": ranged("rdf:langString", '"a"@la'),
    "control characters": f'{ONE_VALUE} :x :v "a\\u0001\\r𠮷" .',
    "awkward IRI": ranged("xsd:anyURI", '"http://example.com/法 華%"^^xsd:anyURI'),
    "microseconds": ranged("xsd:dateTime", '"2020-01-01T10:00:00.123456Z"^^xsd:dateTime'),
    "what the reasoner cannot read": ranged(
        "rdfs:Literal", '" 5 "^^xsd:integer, "a"@x-sid, "http://"^^xsd:anyURI, "a"^^rdfs:Literal'
    ),
    "base64": ranged("xsd:base64Binary", '"Cg=="^^xsd:base64Binary'),
    "a time that the store respells": ranged(f"[ a rdfs:Datatype ; owl:oneOf ({NOON}) ]", NOON),
    "punning": f"{DISJOINT} {LINK} :A a :B ; :p :p .",
    "one of a union": (
        f"{DISJOINT} {LINK} :p rdfs:domain [ owl:unionOf (:A :B) ] . :x a :B ; :p :y ."
    ),
}


@pytest.mark.parametrize("text", HARMLESS.values(), ids=HARMLESS)
def test_what_is_consistent_has_no_finding(check, text):
    report = check(text)
    assert (report.verdict, rules(report)) == ("consistent", [])


LEFT_OUT = {
    "value-for-thing": f'{LINK} :x :p "text" .',
    "thing-for-value": f"{ONE_VALUE} :x :v :y .",
    "outside-dl/missing-part": ":A rdfs:subClassOf [ a owl:Restriction ; owl:someValuesFrom :B ] .",
    "outside-dl/circular": ":A rdfs:subClassOf _:c . _:c owl:complementOf _:c .",
    "outside-dl/reserved": "rdf:type rdfs:domain :A .",
    "outside-dl/not-a-count": ':A rdfs:subClassOf [ owl:onProperty :p ; owl:cardinality "x" ] .',
    "outside-dl/unknown-datatype": ":EDTF a rdfs:Datatype . " + ranged(":EDTF", 1),
    "undecidable": f"{LINK} :p a owl:TransitiveProperty, owl:IrreflexiveProperty .",
    "unresolved-import": "<urn:o> a owl:Ontology ; owl:imports <urn:absent> .",
}


@pytest.mark.parametrize(("rule", "text"), LEFT_OUT.items(), ids=LEFT_OUT)
def test_what_cannot_be_checked_is_reported_and_never_called_consistent(check, rule, text):
    report = check(text)
    assert report.verdict == "no-clash-found"
    assert only(report, rule).statements[0].line == 2


def test_a_transitive_and_irreflexive_part_of_is_named(check):
    report = check("tk:partOf a owl:TransitiveProperty, owl:IrreflexiveProperty .")
    assert report.verdict == "no-clash-found"
    assert any("“part of”" in each.message for each in report.errors)


def test_two_things_on_a_functional_property_are_a_warning_unless_said_to_be_one(check):
    text = f"{LINK} :p a owl:FunctionalProperty . :x :p :y, :z ."
    report = check(text)
    assert (report.verdict, rules(report, "warning")) == ("consistent", ["two-for-one"])
    assert rules(check(f"{text} :y owl:sameAs :z .")) == []


BEYOND_THE_RULES = f"""{DISJOINT} {LINK}
    :C a owl:Class ; rdfs:subClassOf [ owl:onProperty :p ; owl:allValuesFrom :A ] .
    :x a :C ; :p :y .
    :y a :B .
    :z a :B ; :p :x ."""


def test_the_reasoner_finds_and_explains_what_the_rules_cannot(check):
    finding = only(check(BEYOND_THE_RULES), "contradiction")
    assert sorted(finding.resources) == [f"{EX}x", f"{EX}y"]
    assert sorted(each.line for each in finding.statements) == [2, 3, 4, 4, 5]


def test_a_partial_check_names_the_axioms_that_it_left_out(check):
    report = check(BEYOND_THE_RULES, complete=False)
    assert report.verdict == "no-clash-found"
    assert [each.line for each in only(report, "partial").statements] == [3]


def test_a_partial_check_gives_the_reasoner_a_specimen_of_each_kind(check):
    report = check(
        f"""{DISJOINT} {LINK} :p rdfs:range :A . :x a :C .
        :C rdfs:subClassOf [ owl:onProperty :p ; owl:someValuesFrom :B ] .""",
        complete=False,
    )
    assert only(report, "contradiction").resources == (f"{EX}x",)


def test_a_clash_that_the_rules_found_does_not_hide_another(check):
    report = check(f"{BEYOND_THE_RULES} :w a :A, :B .")
    assert rules(report, "error") == ["contradiction", "disjoint-classes"]


def test_classes_that_are_empty_for_one_reason_are_one_finding(check):
    report = check(f"{DISJOINT} :Z rdfs:subClassOf :A, :B .\n:Narrower rdfs:subClassOf :Z .")
    finding = only(report, "empty-class")
    assert report.verdict == "consistent"
    assert finding.resources == (f"{EX}Z", f"{EX}Narrower")
    assert len(finding.statements) == 3


def test_imports_are_met_by_the_files_that_lie_beside(reasoner, write):
    write(
        "other.ttl", turtle(f"<urn:classes> a owl:Ontology ; owl:imports <deep.ttl> . {DISJOINT}")
    )
    write("deep.ttl", turtle(":x a :B ."))
    write("broken.ttl", "not Turtle")
    main = write("main.ttl", turtle("<urn:o> owl:imports <urn:classes> . :x a :A ."))
    report = Checker(reasoner=reasoner).check_files([main])
    files = {each.file for each in only(report, "disjoint-classes").statements}
    assert (files, rules(report, "warning")) == ({"main.ttl", "other.ttl", "deep.ttl"}, [])


def test_files_of_one_name_are_checked_together(reasoner, write):
    paths = [write(f"{name}/a.ttl", turtle(f"{DISJOINT} :x a :{name} .")) for name in "AB"]
    assert Checker(reasoner=reasoner).check_files(paths).verdict == "inconsistent"


def test_the_built_in_ontology_is_not_forced_on_files_that_do_not_use_it(check):
    report = check("dcterms:title a owl:DatatypeProperty . :x dcterms:title 'A' .")
    assert (report.verdict, rules(report)) == ("consistent", [])
