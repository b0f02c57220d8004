import re

import pyoxigraph as ox
import pytest
from rdflib import OWL, RDF, RDFS, SKOS, Namespace

import ontology
from kg.common.rdflib_terms import to_rdflib
from tests.support import ROOT, real

TK = Namespace("https://w3id.org/tenseki#")
UNCLAIMABLE = (OWL.FunctionalProperty, OWL.AsymmetricProperty, OWL.IrreflexiveProperty)


def graph_of(paths):
    return to_rdflib(quad for path in paths for quad in ox.parse(path=path, lenient=True))


@pytest.fixture(scope="module")
def graph():
    return graph_of(ontology.MODULES)


def terms(graph):
    return {
        node for triple in graph for node in triple if str(node).startswith(TK) and node != TK[""]
    }


def test_every_term_is_declared_and_explained_in_both_languages(graph):
    for term in terms(graph) - set(graph.objects(None, RDFS.label)):
        if term.n3().startswith("<"):
            assert (term, RDF.type, None) in graph, term
            for annotation in (RDFS.label, SKOS.definition):
                languages = sorted(text.language for text in graph.objects(term, annotation))
                assert languages == ["en", "ja"], term


def test_code_and_queries_use_only_declared_terms(graph):
    packages = ("kg", "loaders", "ontology", "queries", "web")
    files = [path for name in packages for path in (ROOT / name).rglob("*")]
    used = {
        (match[1], path.name)
        for path in files
        if path.suffix in (".py", ".rq", ".ttl", ".html")
        for match in re.finditer(r"(?<![\w/.])tk[.:]([A-Za-z]\w*)", path.read_text())
    }
    assert ("Work", "home.py") in used
    assert {each for each in used if (TK[each[0]], RDF.type, None) not in graph} == set()


def test_no_property_has_two_domains_or_ranges_which_would_intersect(graph):
    for axiom in (RDFS.domain, RDFS.range):
        subjects = list(graph.subjects(axiom))
        assert len(subjects) == len(set(subjects)) > 0


@pytest.mark.parametrize(
    "name",
    "commentsOn quotes refersTo influencedBy criticises translates date place creator".split(),  # noqa: SIM905
)
def test_rival_claims_cannot_make_a_clash(graph, name):
    for each in (TK[name], *graph.subjects(OWL.inverseOf, TK[name])):
        kinds = set(graph.objects(each, RDF.type))
        assert OWL.ObjectProperty in kinds
        assert kinds.isdisjoint(UNCLAIMABLE)


@pytest.fixture(scope="module")
def others():
    files = real("ontologies").iterdir()
    return graph_of(path for path in files if path.suffix != ".md")


def test_alignments_name_real_terms_of_the_same_kind(graph, others):
    def is_class(within, term):
        return not {OWL.Class, RDFS.Class}.isdisjoint(within.objects(term, RDF.type))

    pairs = [(s, o) for s, _, o in graph_of([ontology.ALIGNMENTS]) if s.startswith(TK)]
    assert len(pairs) > 50
    for ours, theirs in pairs:
        assert (theirs, RDF.type, None) in others, theirs
        assert is_class(graph, ours) == is_class(others, theirs), (ours, theirs)


def test_a_subproperty_lies_within_the_domain_and_range_of_its_parent(graph, others):
    alignments = graph_of([ontology.ALIGNMENTS])
    everything = graph + alignments + others
    universal = {OWL.Thing, RDFS.Resource}
    compared = 0
    for ours, theirs in alignments.subject_objects(RDFS.subPropertyOf):
        for axiom in (RDFS.domain, RDFS.range):
            for wanted in set(others.objects(theirs, axiom)) - universal:
                # The two models' own names for "anything".
                if not wanted.endswith(("/E1", "/E1_CRM_Entity")):
                    stated = graph.value(ours, axiom)
                    assert wanted in set(everything.transitive_objects(stated, RDFS.subClassOf))
                    compared += 1
    assert compared > 10
