"""The built-in ontology, and how it reaches other tools."""

import io

import pytest
import rdflib

import ontology
from kg.checking.checker import Checker
from ontology.namespaces import PREFIXES
from tests.kg.checking.support import EX, only, rules, turtle
from tests.support import real

pytestmark = pytest.mark.slow

EXTENSION = """<urn:mine> a owl:Ontology ; owl:imports <https://w3id.org/tenseki> .
    :Scroll a owl:Class ; rdfs:label "two\\nlines" ; rdfs:subClassOf tk:Item,
        [ a owl:Restriction ; owl:onProperty tk:heldBy ;
          owl:maxCardinality "1"^^xsd:nonNegativeInteger ] .
    :mine a :Scroll ."""


def test_the_ontology_with_its_alignments_is_in_owl_2_dl_with_no_empty_class(reasoner):
    report = Checker(reasoner=reasoner).check_files([ontology.ALIGNMENTS])
    assert (report.verdict, str(report).splitlines()[:-1]) == ("consistent", [])


def test_the_alignments_hold_under_the_disjointness_of_lrm(reasoner, write):
    files = [ontology.ALIGNMENTS, real("ontologies/lrmer.ttl")]
    checker = Checker(reasoner=reasoner)
    report = checker.check_files(files)
    assert (report.verdict, rules(report, "error")) == ("consistent", [])
    # The check can fail: LRM has no thing that is both a work and an item.
    wrong = "tk:Work rdfs:subClassOf <http://iflastandards.info/ns/lrm/lrmer/E5> ."
    report = checker.check_files([*files, write("wrong.ttl", turtle(wrong))])
    assert any(f"{PREFIXES['tk']}Work" in each.resources for each in report.errors)


def test_the_sample_is_consistent_and_has_no_error(reasoner, sample_site):
    report = Checker(reasoner=reasoner).check(sample_site.revision())
    assert (report.verdict, rules(report, "error")) == ("consistent", [])


@pytest.fixture(scope="module")
def extended(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("extension") / "mine.ttl"
    path.write_text(turtle(EXTENSION))
    return make_site(path)


def test_the_export_is_one_file_with_extensions_and_without_data(extended, tenseki):
    graph = rdflib.Graph().parse(data=tenseki("ontology", site=extended).stdout)
    headers = list(graph.subjects(rdflib.RDF.type, rdflib.OWL.Ontology))
    assert headers == [rdflib.URIRef(ontology.IRI)]
    assert (None, rdflib.OWL.imports, None) not in graph
    assert (rdflib.URIRef(f"{EX}mine"), None, None) not in graph
    (count,) = graph.objects(None, rdflib.OWL.maxCardinality)
    assert count.datatype == rdflib.XSD.nonNegativeInteger


def test_the_export_means_what_the_site_means(extended, reasoner, write):
    exported = io.BytesIO()
    extended.export_ontology(exported, "rdf")
    data = turtle(":s a :Scroll ; tk:heldBy :a, :b . :a owl:differentFrom :b .")
    files = [write("all.owl", exported.getvalue()), write("data.ttl", data)]
    assert only(Checker(reasoner=reasoner).check_files(files), "contradiction")


def test_it_opens_in_owlready2(extended):
    opened = extended.ontology()
    scroll = opened.world[f"{EX}Scroll"]
    assert opened.Item in scroll.ancestors()
    assert scroll.label == ["two\nlines"]
    assert opened.realisedIn.inverse_property == opened.realises
    opened.world.close()
