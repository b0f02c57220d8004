"""The forms that services are asked for, and the oddities of their answers."""

import json
from contextlib import closing

import pytest

from kg.authorities.cache import Cache
from kg.authorities.candidates import find_candidates, open_authorities
from kg.authorities.client import RequestPolicy
from kg.authorities.review import Review
from kg.authorities.things import things
from kg.curation.authorities import decide
from kg.errors import StaleError
from loaders.authorities.decisions import Decision, Verdict
from loaders.authorities.entries import Kind, parse_heading
from tests.support import BASE, column, rows

pytestmark = pytest.mark.slow

NDL = "http://id.ndl.go.jp/auth/"
NAMES = {
    "agent": ["紫式部", "孔子", "班固", "写楽", "Coene, Jean", "大田南畝"],
    "place": ["京都"],
}


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    path = tmp_path_factory.mktemp("names") / "names.ttl"
    path.write_text(
        "".join(
            f"<{BASE}id/{kind}/{n}> a <https://w3id.org/tenseki#{kind.title()}> ; "
            f'<http://www.w3.org/2000/01/rdf-schema#label> "{name}" .\n'
            for kind, own in NAMES.items()
            for n, name in enumerate(own)
        ),
        encoding="utf-8",
    )
    return path


@pytest.fixture(scope="module")
def named(make_site, names):
    return make_site(names)


@pytest.fixture
def find(named, service, tmp_path):
    def run(authority, name):
        found = things(named.revision(), [Kind.AGENT, Kind.PLACE])
        chosen = [each for each in found if each.names == [name]]
        with closing(Cache(tmp_path)) as cache:
            address = f"{authority}={service.url}/{authority}"
            opened = open_authorities([address], RequestPolicy("me@example.org", 0), cache)
            (finding,) = find_candidates(chosen, opened)
        return finding

    return run


@pytest.mark.parametrize(
    ("authority", "name", "heading", "life"),
    [
        ("ndl", "紫式部", "紫式部, 平安中期", (None, None)),
        ("ndl", "孔子", "孔子, 551-479 B.C.", (-550, -478)),
        ("ndl", "班固", "班, 固, 32-92", (32, 92)),
        ("ndl", "京都", "京都府", (None, None)),
        ("wikidata", "京都", "京都府", (None, None)),
        ("wikidata", "Coene, Jean", "Jean Coene", (None, None)),
        # Born in "the 18th century", and with an unknown value for a VIAF id.
        ("wikidata", "写楽", "写楽", (None, 1820)),
    ],
)
def test_a_name_is_found_in_the_form_that_the_service_has(find, authority, name, heading, life):
    (candidate,) = find(authority, name).candidates
    entry = candidate.entry
    assert (entry.heading, (entry.born, entry.died), entry.same_as) == (heading, life, ())


@pytest.mark.parametrize("life", ["551-479 B.C.", "B.C.551-B.C.479", "B.C.551-479"])
def test_years_before_christ_are_taken_off_a_heading(life):
    assert parse_heading(f"孔子, {life}") == ("孔子", None, -550, -478)


def test_a_full_list_of_the_wrong_kind_is_not_no_match(find, service):
    wrong = [{"viafid": "1", "displayForm": "孔子廟", "nametype": "geographic"}] * 10
    service.faults.append((200, {}, json.dumps({"result": wrong}).encode()))
    finding = find("viaf", "孔子")
    assert (finding.no_match, list(finding.failures)) == ([], ["viaf"])
    assert find("viaf", "孔子").no_match == ["viaf"], "the first answer was not cached"


def test_an_accepted_link_brings_dates_and_a_reading_and_a_second_curator_is_told(
    find, make_site, names, write
):
    site = make_site(names)
    findings = [find("ndl", each) for each in ("大田南畝", "孔子", "京都")]
    site.load(write("links.csv", Review(site.revision()).csv(findings)))
    links = [(each.thing.node, each.candidates[0].entry.uris[0]) for each in findings]
    seen = dict.fromkeys(links)
    decide(site, [Decision(*each, Verdict.ACCEPT) for each in links], author="one", seen=seen)
    with pytest.raises(StaleError):
        decide(site, [Decision(*links[0], Verdict.REJECT)], author="other", seen=seen)

    lives = "SELECT ?born ?died { ?a tk:birth/tk:year ?born ; tk:death/tk:year ?died }"
    assert sorted(tuple(map(int, each)) for each in rows(site, lives)) == [
        (-550, -478),
        (1749, 1823),
    ]
    assert column(site, "SELECT ?r { ?a a tk:Agent ; dcndl:transcription ?r }") == ["オオタ ナンポ"]
    # NDL has no entity for a place.
    places = "SELECT ?uri { ?p a tk:Place ; skos:exactMatch ?uri }"
    assert column(site, places) == [f"{NDL}ndlna/00000008"]


def test_the_shipped_links_are_those_of_shipped_terms(named):
    linked = "SELECT DISTINCT ?t { ?t skos:exactMatch|skos:closeMatch|skos:broadMatch ?uri %s }"
    assert column(named, linked % "FILTER NOT EXISTS { ?t rdfs:label ?label }") == []
    assert sorted(column(named, "SELECT ?uri { tkt:Preface skos:exactMatch ?uri }")) == [
        "http://vocab.getty.edu/aat/300055032",
        "http://www.wikidata.org/entity/Q670787",
    ]
