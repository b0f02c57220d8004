"""The W3C's consistency cases."""

import csv

import pytest

from kg.checking.checker import Checker
from tests.kg.checking.support import rules
from tests.support import real

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def results(reasoner):
    folder = real("w3c/owl2")
    with (folder / "index.tsv").open(encoding="utf-8") as index:
        cases = list(csv.DictReader(index, delimiter="\t"))
    checker = Checker(reasoner=reasoner, examples=1)
    return [(case, checker.check_files([folder / case["file"]])) for case in cases]


def test_every_case_in_owl_2_dl_gets_its_verdict(results):
    in_dl = [(case, report) for case, report in results if "DL" in case["profiles"]]
    assert len(in_dl) == 161
    assert [case["id"] for case, report in in_dl if report.verdict != case["expected"]] == []


def test_the_other_cases_are_right_or_say_that_they_are_outside_it(results):
    undecided = [report for case, report in results if report.verdict != case["expected"]]
    for report in undecided:
        assert report.verdict == "no-clash-found"
        assert any("outside OWL 2 DL" in each.message for each in report.findings), rules(report)


def test_every_inconsistency_is_explained(results):
    for case, report in results:
        if report.verdict == "inconsistent":
            assert report.errors, case["id"]
            assert all(each.statements for each in report.errors if each.rule != "empty-class")
