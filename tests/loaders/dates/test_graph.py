import pytest

from loaders.dates import date_node, date_triples, read_date
from ontology.minting import Minter
from tests.support import BASE, column, rows

MINTER = Minter(BASE)
WORDINGS = (
    "安政四年一月",
    "安政6年か",
    "1857",
    "天明五年",
    "寛政７年（1860）",
    "至元三年",
    "44 BC",
)


@pytest.fixture(scope="module")
def dated(make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("dates") / "dates.nt"
    triples = (triple for text in WORDINGS for triple in date_triples(MINTER, read_date(text)))
    path.write_text("".join(f"{s} {p} {o} .\n" for s, p, o in triples), encoding="utf-8")
    return make_site(path)


def wordings(site, pattern):
    return column(site, f"SELECT ?wording {{ ?date a tk:Date ; rdfs:label ?wording . {pattern} }}")


def test_dates_are_found_by_era(dated):
    assert wordings(dated, '?date tk:era/rdfs:label "安政"') == ["安政6年か", "安政四年一月"]


def test_days_of_any_wording_can_be_compared(dated):
    within_ansei = """?era a tk:Era ; rdfs:label "安政" ; tk:earliest ?from ; tk:latest ?to .
        ?date tk:earliest ?first ; tk:latest ?last FILTER (?from <= ?first && ?last <= ?to)"""
    assert wordings(dated, within_ansei) == ["1857", "安政6年か", "安政四年一月"]
    assert wordings(dated, '?date tk:latest ?day FILTER (?day < "0001-01-01"^^xsd:date)') == [
        "44 BC"
    ]


def test_doubt_contradiction_and_ambiguity_can_be_queried(dated):
    assert wordings(dated, "?date tk:qualifier tk:doubtful") == ["安政6年か"]
    contradiction = "SELECT ?own ?other { ?date tk:year ?own ; tk:contradictedBy/tk:year ?other }"
    assert rows(dated, contradiction) == [("1795", "1860")]
    assert column(dated, "SELECT ?year { [] tk:alternativeDate/tk:year ?year }") == ["1266", "1337"]


def test_a_month_links_to_hutime_by_its_first_julian_day(dated):
    links = column(dated, 'SELECT ?link { [] rdfs:label "安政四年一月" ; tk:huTime ?link }')
    assert links == ["http://datetime.hutime.org/calendar/1001.1/month/2399340.5"]


def test_one_wording_is_one_date_unless_context_changes_its_meaning():
    assert date_node(MINTER, read_date("安政4年")) == f"<{BASE}id/date/安政4年>"
    same = {date_node(MINTER, read_date("同年", after=read_date(each))) for each in WORDINGS[:2]}
    assert len(same) == 2
