"""What a curator reads."""

import json

import lxml.html
import pytest

from kg import TensekiError
from kg.checking.checker import Checker
from kg.checking.messages import LANGUAGES, _texts
from tests.kg.checking.support import EX, only, turtle

pytestmark = pytest.mark.slow

MISTAKE = ''':法華 a tk:Item ; rdfs:label "法華経"@ja, "Lotus Sutra"@en ; rdfs:comment """two
lines""" .
:e rdfs:label "Kumārajīva's version" ; tk:realises :法華 .'''


def test_a_clash_is_a_sentence_with_labels_and_lines(check):
    finding = only(check(MISTAKE), "disjoint-classes")
    assert finding.message == (
        "“Lotus Sutra” is an item by line 2 of data.ttl, and a work because line 4 of data.ttl "
        "says that “Kumārajīva's version” realises “Lotus Sutra”; nothing can be both."
    )
    assert sorted((each.text, each.place) for each in finding.statements[2:]) == [
        ("nothing can be both a work and an item", "the built-in ontology"),
        ("the value of “realises” is always a work", "the built-in ontology"),
    ]


def test_it_can_be_said_in_japanese(check):
    message = only(check(MISTAKE, language="ja"), "disjoint-classes").message
    assert message.startswith("「法華経」は、data.ttl の 2 行目により「個別資料」であり、")
    assert message.endswith("「著作」です。両方を兼ねることはできません。")


def test_every_wording_is_in_both_languages_and_no_other_is_offered():
    rules = [text for rule in _texts()["rules"].values() for text in rule.values()]
    for texts in (*rules, *_texts()["owl"].values(), *_texts()["phrases"].values()):
        assert len(texts) == len(LANGUAGES)
    with pytest.raises(TensekiError, match="en or ja"):
        Checker(language="fr")


def test_an_entailed_fact_is_traced_to_the_statement_behind_it(check):
    report = check(":a tk:hasPart :b .\n:a tk:partOf :b .")
    stated = [each for each in only(report, "asymmetric").statements if each.source]
    assert sorted((each.line, each.predicate[-8:]) for each in stated) == [
        (2, "hasPart>"),
        (3, "#partOf>"),
    ]


def test_a_number_is_found_on_its_line_however_it_is_spelt(check):
    finding = only(check(':r tk:start "01"^^xsd:byte .\n:r tk:start +2 .'), "functional")
    assert sorted(each.line for each in finding.statements if each.source) == [2, 3]


def test_a_thousand_faults_with_one_cause_are_one_finding(check):
    many = "\n".join(f":i{n} a tk:Item . :e tk:realises :i{n} ." for n in range(1000))
    report = check(f"{many} :other a tk:Item, tk:Agent .", examples=3)
    assert sorted((each.count, len(each.examples)) for each in report.errors) == [(1, 0), (1000, 2)]
    assert len(max(report.errors, key=lambda each: each.count).resources) == 1000
    assert "… and 997 more" in str(report)


def test_text_from_files_stays_text_in_the_page(check):
    report = check('<javascript:x> a tk:Item, tk:Work ; rdfs:label "<script>{0}</script>" .')
    page = lxml.html.fromstring(report.to_html())
    assert not page.xpath("//script | //a")
    assert "“<script>{0}</script>” is an item" in page.text_content()


def test_the_command_writes_json_and_exits_with_1(tenseki, write):
    done = tenseki("check", write("a.ttl", turtle(MISTAKE)), "--json", exits=1)
    report = json.loads(done.stdout)
    (finding,) = report["findings"]
    assert (report["verdict"], finding["severity"]) == ("inconsistent", "error")
    assert finding["resources"] == [f"{EX}法華"]
    assert sorted(each["line"] for each in finding["statements"] if each["source"]) == [2, 4]


def test_a_file_that_cannot_be_read_is_named_with_its_line(tenseki, write):
    assert (
        "a.ttl:2" in tenseki("check", write("a.ttl", turtle(":x :y")[:-1] + "; !"), exits=2).stderr
    )
