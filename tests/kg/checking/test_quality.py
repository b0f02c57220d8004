"""Shapes and quality rules: what logic cannot say."""

import csv
import re
import unicodedata

import pytest

from kg import InputError
from kg.checking.checker import Checker
from kg.checking.logic import Judgement
from kg.checking.messages import LANGUAGES, heading
from kg.checking.quality import quality_faults, quality_rules
from kg.checking.scope import Scope
from kg.checking.shapes import shape_faults
from tests.kg.checking.support import EX, only, rules, turtle
from tests.support import ROOT, real

pytestmark = pytest.mark.slow


def beyond_logic(site, **options):
    scope, faults = Scope(site.revision()), []
    for rule in quality_rules(site.path / "rules"):
        faults += quality_faults(scope, rule, site.settings)
    return Checker(**options).report(scope, Judgement("unknown", [*faults, *shape_faults(scope)]))


def dated(name, first, last):
    days = f'tk:earliest "{first}-01-01"^^xsd:date ; tk:latest "{last}-12-31"^^xsd:date'
    return f"{name} tk:date [ {days} ] ."


def region(name, x):
    box = f"tk:x {x} ; tk:y 0 ; tk:width 10 ; tk:height 10"
    return f":link tk:region {name} . {name} tk:onCanvas :canvas ; {box} ."


def quoted(name, words):
    place = "tk:inText :t ; tk:start 1 ; tk:end 3"
    return f':c tk:quotes {name} . {name} {place} ; tk:content "{words}" .'


def claim(name, holder, value):
    return f"{name} tk:holder {holder} ; tk:subject :w ; tk:relation tk:place ; tk:object {value} ."


# For each rule: a thing at fault, called :bad-RULE, beside one that is nearly so.
CASES = {
    "changed-words": quoted(":bad", "般若") + quoted(":good", "𠮷若"),
    "commentary-older-than-text": dated(":bad", 1100, 1199)
    + dated(":text", 1200, 1250)
    + dated(":good", 1100, 1199)
    + dated(":good", 1240, 1300)
    + ":bad tk:commentsOn :text . :good tk:commentsOn :text .",
    "contradicted-year": ":bad tk:date [ tk:contradictedBy [] ] . :good tk:date [] .",
    "dangling-pointer": ":x tk:pointer :bad, :good . :good tk:resolvesTo :x .",
    "disagreement": claim(":bad", ":one", ":Edo") + claim(":good", ":two", ":Kyoto"),
    "doubtful-date": f':bad tk:dateWarning "{"impossible " * 9}" ; tk:alternativeDate :good .'
    ':good tk:dateWarning "impossible" .',
    "region-outside-canvas": region(":bad", 91)
    + region(":good", 90)
    + ":canvas tk:width 100 ; tk:height 10 .",
    "reversed-date": ':bad tk:earliest "1300-01-02"^^xsd:date ; tk:latest "1300-01-01"^^xsd:date .',
    # Their lives keep them from being joined.
    "shared-authority": ":bad a tk:Agent ; skos:exactMatch :id ; tk:birth :early . "
    ":early tk:year 1630 . :late tk:year 1780 . :other a tk:Agent ; tk:birth :late ; "
    "skos:exactMatch :id . :good a tk:Agent ; skos:exactMatch :id2 ; owl:sameAs :same . "
    ":same a tk:Agent ; skos:exactMatch :id2 .",
    "unattached-images": ':bad tk:namesManifest "absent" .',
    "undeclared-witness": ':bad tk:witnessOf :t . :good tk:witnessOf :t ; dcterms:identifier "A" .',
    "unplaced": ':bad tk:unplaced "its words are gone" .',
    "shape/claim-holder": ":bad a tk:Claim . :good a tk:Claim ; tk:holder :somebody .",
    "shape/link-creator": ":bad a tk:DeepLink . :good a tk:DeepLink ; tk:holder :somebody .",
    "shape/region-canvas": ":bad a tk:Region .",
    "shape/contribution-agent": ":bad a tk:Contribution .",
}


@pytest.fixture(scope="module")
def faulty(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    lines = [
        re.sub(r"(?<![\w\"]):(bad|good)\b", rf":\1-{rule.removeprefix('shape/')}", text)
        for rule, text in CASES.items()
    ]
    (folder / "faults.ttl").write_text(turtle("\n".join(lines)), encoding="utf-8")
    text = ':t tk:baseText "摩𠮷若波" ; tk:version "0123abcd" .\n:x a tk:work ; tk:realizes :y .'
    (folder / "text.ttl").write_text(turtle(text), encoding="utf-8")
    return beyond_logic(make_site(folder))


@pytest.mark.parametrize("rule", CASES)
def test_a_rule_finds_its_fault_and_its_line_and_spares_the_sound_thing(faulty, rule):
    name = rule.removeprefix("shape/")
    (finding,) = (f for f in faulty.findings if f.rule == rule and f"{EX}bad-{name}" in f.resources)
    assert finding.count == 1
    assert {each.line for each in finding.statements} == {list(CASES).index(rule) + 2}
    assert "…" not in finding.message.replace("falls in …", "")


def test_a_misspelt_term_is_an_error_with_a_suggestion(faulty):
    found = [each for each in faulty.errors if each.rule == "misspelt-term"]
    assert [(each.message, each.statements[0].line) for each in found] == [
        ("There is no term tk:realizes. Did you mean tk:realises?", 3),
        ("There is no term tk:work. Did you mean tk:Work?", 3),
    ]


def test_disagreement_is_shown_and_is_no_error(faulty):
    assert only(faulty, "disagreement").severity == "note"


def test_every_built_in_rule_is_tested_documented_and_worded_in_both_languages():
    page = (ROOT / "docs" / "quality-rules.md").read_text(encoding="utf-8")
    for rule in quality_rules():
        assert rule.name in (
            *CASES,
            "misspelt-term",
            "no-title",
            "no-holder",
            "source-without-holder",
        )
        assert f"| `{rule.name}` | {rule.severity} |" in page
        assert tuple(rule.message) == LANGUAGES
        assert heading("ja", rule.name) != rule.name


def test_the_wrong_western_years_of_a_real_catalogue_are_found(make_site, tmp_path):
    path = real("catalogues/shinshu-digikura.csv")
    with real("calendar/eras.tsv").open(encoding="utf-8") as file:
        eras = csv.DictReader(file, delimiter="\t")
        first_years = {
            era["era"]: int(era["year_one"]) for era in eras if era["country"] == "Japan"
        }
    # Worked out here by plain arithmetic, for the rows that give one year in each column.
    agrees = {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        # One row for each way in which the two columns are filled.
        rows = {(x["制作年（和暦）"], x["制作年（西暦）"]): x for x in csv.DictReader(file)}
    with (some := tmp_path / path.name).open("w", encoding="utf-8", newline="") as file:
        table = csv.DictWriter(file, next(iter(rows.values())))
        table.writeheader()
        for row in rows.values():
            table.writerow(row)
            cells = (unicodedata.normalize("NFKC", row[f"制作年（{c}）"]) for c in ("和暦", "西暦"))
            given = re.fullmatch(r"(\D\D)(\d+|元)年\|(\d{4})年?", "|".join(cells))
            if given and given[1] in first_years:
                year = first_years[given[1]] + int(given[2].replace("元", "1")) - 1
                agrees[row["uuid"]] = year == int(given[3])
    report = beyond_logic(make_site(some), examples=100)
    found = {each.rpartition("/")[2] for each in only(report, "contradicted-year").resources}
    wrong = {key for key, right in agrees.items() if not right}
    assert len(wrong) >= 5
    assert found & agrees.keys() == wrong


NO_LABEL = "SELECT ?resource { ?resource a tk:Work FILTER NOT EXISTS { ?resource rdfs:label ?l } }"


def own_rule(site, name, content):
    (site.path / "rules").mkdir(exist_ok=True)
    (site.path / "rules" / name).write_bytes(content)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_curator_adds_a_rule_as_her_editor_saves_it(site, write, encoding):
    site.load(write("a.ttl", turtle(':x a tk:Work . :y a tk:Work ; rdfs:label "y" .')))
    own_rule(site, "無題.rq", f"# 題がない\r\n# severity: Error\r\n{NO_LABEL}".encode(encoding))
    finding = only(beyond_logic(site), "無題")
    assert (finding.severity, finding.message) == ("error", f"<{EX}x>: 題がない")
    assert finding.statements[0].place == "line 2 of a.ttl"


def test_a_rule_cites_with_its_own_prefixes(site, write):
    site.load(write("a.ttl", turtle(":x a tk:Item ;\n:pages 0 .")))
    text = f"# cite: ?resource my:pages ?n\nprefix my: <{EX}>\nSELECT * {{ ?resource my:pages ?n }}"
    own_rule(site, "mine.rq", text.encode())
    assert only(beyond_logic(site), "mine").statements[0].line == 3


def test_a_curator_switches_off_a_built_in_rule_or_shape(site, write):
    off = "<https://w3id.org/tenseki/shapes#claim> sh:deactivated true ."
    site.load(write("a.ttl", turtle(f":x a tk:Claim ; tk:pointer :p . {off}")))
    own_rule(site, "dangling-pointer.rq", b"# severity: off")
    assert {"dangling-pointer", "shape/claim-holder"}.isdisjoint(rules(beyond_logic(site)))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("# Title\n# severity: grave", 2, "no severity"),
        ("# Title\n# cite: ?resource", 2, "cites no statement"),
        ("# cite: ?resource mine:pages ?pages", 1, "cites no statement"),
        ("# Title\nSELECT ?resource {\n?resource ?p }", 3, "expected"),
        ("SELECT ?x { ?x ?p ?o }", None, "?resource"),
        ("SELECT ?resource { SERVICE <http://example.invalid/> {} }", None, "service_hosts"),
    ],
)
def test_a_broken_rule_is_named(site, text, line, cause):
    own_rule(site, "mine.rq", text.encode())
    with pytest.raises(InputError) as raised:
        beyond_logic(site)
    assert (raised.value.file[-7:], raised.value.line) == ("mine.rq", line)
    assert cause in raised.value.cause


SHAPES = """
:shelved sh:targetClass tk:Item ; sh:property :mark, [ sh:path (tk:heldBy rdfs:label) ;
    sh:minCount 1 ; sh:severity sh:Warning ; sh:message "no named holder"@en, "所蔵者不明"@ja ] .
:mark sh:path tk:shelfmark ; sh:pattern "^[A-Z]-" .
:own sh:targetSubjectsOf :pages ; sh:sparql [ sh:select
    "SELECT $this ?value { $this <http://example.com/pages> ?value FILTER(?value < 1) }" ] .
:broken sh:targetNode :good ; sh:property [ sh:path :pages ; sh:minCount "many" ] .
:remote sh:targetNode :good ; sh:sparql [ sh:select
    "SELECT $this FROM <urn:elsewhere> { $this ?p ?o }" ] .
:good a tk:Item ; tk:shelfmark "A-1" ; tk:heldBy [ rdfs:label "a library" ] ; :pages 3 .
:bad a tk:Item ; tk:shelfmark "12" ; :pages 0 .
[] a tk:Item ; tk:shelfmark "13" ; tk:heldBy [ rdfs:label "a temple" ] ."""


def test_a_curators_shapes_are_applied_and_broken_ones_reported(site, write):
    site.load(write("shapes.ttl", turtle(SHAPES)))
    report = beyond_logic(site, language="ja")
    mark, holder = only(report, "shape/mark"), only(report, "shape/shelved")
    assert (mark.severity, mark.count, mark.statements[0].line) == ("error", 2, 12)
    assert (holder.severity, holder.message) == ("warning", f"<{EX}bad>: 所蔵者不明")
    assert only(report, "shape/own").resources == (f"{EX}bad",)
    unusable = [each.resources for each in report.errors if each.rule == "shape-not-applied"]
    assert unusable == [(f"{EX}broken",), (f"{EX}remote",)]


def test_a_shape_puts_years_and_dates_bc_in_order(site, write, caplog):
    text = """
    :years sh:targetSubjectsOf :year ; sh:property [ sh:path :year ; sh:datatype xsd:gYear ;
        sh:minInclusive "0794"^^xsd:gYear ; sh:maxInclusive "1868"^^xsd:gYear ] .
    :days sh:targetSubjectsOf :day ; sh:property [ sh:path :day ; sh:datatype xsd:date ;
        sh:minExclusive "-0100-01-01"^^xsd:date ; sh:maxInclusive "1868-01-01"^^xsd:date ] .
    :a :year "1212"^^xsd:gYear, "0794"^^xsd:gYear .
    :b :day "-0043-03-15"^^xsd:date, "1212-03-30"^^xsd:date .
    :late :year "1900"^^xsd:gYear . :early :year "0700"^^xsd:gYear .
    :ancient :day "-0220-01-01"^^xsd:date . :invalid :day "1212-02-30"^^xsd:date ."""
    site.load(write("a.ttl", turtle(text)))
    found = {each for finding in beyond_logic(site).findings for each in finding.resources}
    assert found == {f"{EX}{name}" for name in ("late", "early", "ancient", "invalid")}
    assert not [each for each in caplog.records if each.exc_info]
