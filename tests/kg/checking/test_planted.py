"""Faults planted by seed in a site of real files."""

import random

import pytest

from kg.checking.checker import Checker
from ontology.namespaces import rdf, tk
from ontology.nodes import value_of
from tests.kg.checking.support import is_minimal_contradiction, rules, turtle
from tests.support import real

pytestmark = pytest.mark.slow

CLASHES = {
    "type": ("disjoint-classes", "{item} a tk:Work"),
    "hierarchy": ("disjoint-classes", "{line} a tk:Agent"),
    "domain": ("disjoint-classes", "{work} tk:shelfmark 'A-1'"),
    "range": ("disjoint-classes", ":e tk:realises {item}"),
    "union": ("disjoint-classes", ":r tk:describes {agent}"),
    "inverse": ("disjoint-classes", "{agent} :owns :x . :owns owl:inverseOf tk:exemplifies"),
    "functional": ("functional", "{line} tk:start 999999999"),
    "datatype": ("out-of-range", "{item} tk:shelfmark 12"),
    "irreflexive": ("irreflexive", "{date} tk:alternativeDate {date}"),
    "asymmetric": ("asymmetric", "{item} tk:hasPart :p . :p tk:hasPart {item}"),
    "identity": ("not-the-same", "{agent} owl:sameAs :a . :a owl:differentFrom {agent}"),
    "joined": ("not-the-same", "{work} owl:sameAs {item}"),
    "restriction": (
        "contradiction",
        "{item} a [ owl:onProperty :lentTo ; owl:maxCardinality 0 ] ; :lentTo :somebody",
    ),
}
OTHERS = {
    "ill-formed": ("ill-formed", "{date} :note 'c. 1200'^^xsd:integer"),
    "misfit": ("value-for-thing", "{item} tk:heldBy 'a temple'"),
    "holder": ("shape/claim-holder", ":claim a tk:Claim ; tk:subject {work}"),
    "creator": ("shape/link-creator", ":link a tk:DeepLink ; tk:range {line}"),
    "spelling": ("misspelt-term", "{work} tk:realizedIn :e2"),
    "pointer": ("dangling-pointer", "{line} tk:pointer :pointer"),
    "authority": (
        "shared-authority",
        # Their lives keep them from being joined.
        "{agent} a tk:Agent ; skos:exactMatch :id ; tk:birth :old . "
        ":old tk:year 600 . :new tk:year 1900 . "
        ":b a tk:Agent ; skos:exactMatch :id ; tk:birth :new",
    ),
    "witness": (
        "undeclared-witness",
        ":w tk:witnessOf {text} . :v tk:witnessOf {text} ; dcterms:identifier 'v'",
    ),
    "words": (
        "changed-words",
        "{work} tk:quotes :q . :q tk:inText {text} ; tk:start 0 ; tk:end 2 ; tk:content 'no'",
    ),
    "year": ("contradicted-year", "{item} tk:date [ tk:contradictedBy [] ]"),
    "order": (
        "commentary-older-than-text",
        ":early tk:commentsOn :late ; tk:date [ tk:latest '0700-01-01'^^xsd:date ] . "
        ":late tk:date [ tk:earliest '0800-01-01'^^xsd:date ]",
    ),
    "region": (
        "region-outside-canvas",
        ":link tk:region :region . :region tk:onCanvas :c ; tk:x 5 ; tk:y 5 ; tk:width 9 ; "
        "tk:height 9 . :c tk:width 10 ; tk:height 10",
    ),
}
PLANTED = CLASHES | OTHERS
KINDS = {"item": tk.Item, "work": tk.Work, "agent": tk.Agent, "line": tk.Line, "date": tk.Date}


@pytest.fixture(scope="module")
def checked(make_site, reasoner, tmp_path_factory):
    """The site with its faults, the report before they were planted, and the report after."""
    folder = tmp_path_factory.mktemp("planted")
    rows = real("catalogues/nijl-kotenseki.csv").read_bytes().splitlines(keepends=True)
    (folder / "catalogue.csv").write_bytes(b"".join(rows[:120]))
    site = make_site(folder / "catalogue.csv", *real("tei/cbeta-p5").rglob("T08n0251*.xml"))
    checker = Checker(reasoner=reasoner)
    clean = checker.check(site.revision())

    rng, graph = random.Random(7), site.revision().default
    victims = {kind: graph.subjects(rdf.type, name) for kind, name in KINDS.items()}

    def victim(kind):
        return victims[kind].pop(rng.randrange(len(victims[kind])))

    lines = [
        text.format(
            text=graph.subjects(rdf.type, tk.Text)[0],
            **{k: victim(k) for k in KINDS if f"{{{k}}}" in text},
        )
        for _, text in PLANTED.values()
    ]
    (folder / "faults.ttl").write_text(turtle(" .\n".join(lines) + " ."), encoding="utf-8")
    site.load(folder / "faults.ttl")
    return site, clean, checker.check(site.revision())


def findings_of(report, fault):
    line = list(PLANTED).index(fault) + 2
    return [
        finding
        for finding in report.findings
        for case in (finding, *finding.examples)
        if any((each.file, each.line) == ("faults.ttl", line) for each in case.statements)
    ]


def test_the_clean_site_is_consistent_and_has_no_error(checked):
    assert (checked[1].verdict, rules(checked[1], "error")) == ("consistent", [])


@pytest.mark.parametrize("fault", PLANTED)
def test_each_fault_is_found_on_its_line(checked, fault):
    assert PLANTED[fault][0] in [each.rule for each in findings_of(checked[2], fault)]


def test_nothing_else_is_called_an_error(checked):
    planted = [each for fault in PLANTED for each in findings_of(checked[2], fault)]
    assert [each.message for each in checked[2].errors if each not in planted] == []


@pytest.mark.parametrize("fault", CLASHES)
def test_hermit_confirms_each_explanation_and_needs_all_of_it(checked, reasoner, fault):
    site, _, report = checked
    for finding in findings_of(report, fault):
        if finding.severity == "error":
            assert is_minimal_contradiction(reasoner, site.revision(), finding.statements)


def test_the_real_side_of_a_clash_is_traced_to_its_row(checked):
    site, _, report = checked
    (finding,) = findings_of(report, "type")
    (stated,) = (each for each in finding.statements if each.file == "catalogue.csv")
    kept = site.revision().files.path(site.revision().source("catalogue").sha256)
    key = value_of(stated.subject).rpartition("/")[2]
    assert key.encode() in kept.read_bytes().splitlines()[stated.line - 1]
