from urllib.parse import quote

import pytest

from kg.accounts import OPERATOR
from kg.browse.index import lists
from kg.browse.index.files import INDEXES
from kg.browse.index.lists import Choice
from kg.curation import review
from kg.curation.edits import editing
from kg.judgements.status import Status
from ontology.namespaces import rdf, rdfs, tk
from ontology.nodes import integer, literal, value_of
from tests.support import BASE, column
from tests.web.pages.html import cells, link, query_at, texts

pytestmark = pytest.mark.slow

TITLES = "//ol[@class='entries']//span[@class='words']"


@pytest.fixture(scope="module")
def large(make_site, visit, tmp_path_factory):
    """More works than a page holds: one ancient, one vaguely dated, and the rest of 1800-1859."""
    rows = [f"{n},本{n:03},{1800 + n % 60}年,江戸" for n in range(120)]
    rows += ["old,古本,712年,", "vague,某書,江戸時代,", 'sum,"=SUM(A1)",,', "bold,<b>太</b>,,"]
    path = tmp_path_factory.mktemp("large") / "books.csv"
    path.write_text("\n".join(["id,title,date,place", *rows]), encoding="utf-8")
    return visit(make_site(path))


def listed(site, choice):
    path = INDEXES.of(site.revision())
    return sorted(value_of(x.thing) for x in lists.entries(path, choice, "name", 0, 1000, 60))


@pytest.mark.parametrize("kind", ["works", "people", "places"])
def test_each_count_and_list_is_what_the_query_behind_it_gives(sample, kind):
    site = sample.site
    summary = lists.summary(INDEXES.of(site.revision()), Choice(kind), 60)
    assert all(summary.facets.values())
    counted = {Choice(kind): summary.total}
    counted |= {Choice(kind, first=x.first, last=x.last): x.things for x in summary.bars}
    for facet, values in summary.facets.items():
        counted |= {Choice(kind, ((facet, value),)): count for value, count in values}
    for choice, count in counted.items():
        assert listed(site, choice) == column(site, lists.as_sparql(choice)), choice
        assert len(listed(site, choice)) == count, choice


def test_facets_combine_and_a_genre_takes_in_its_narrower_ones(sample):
    page = sample.open("/browse/works?genre=tkt:fiction&place=place/大坂&from=1850&sort=date")
    assert texts(page, TITLES) == ["見本廓案内", "見本浪花噺"]
    assert len(column(sample.site, query_at(link(page, "The query behind it")))) == 2
    wider = sample.open(link(page, "Remove: 1850– ×"))
    assert texts(wider, TITLES) == ["見本道中記", "見本廓案内", "見本浪花噺"]


@pytest.mark.parametrize(
    ("kind", "name", "found"),
    [
        ("works", "つれづれ", "徒然草"),
        ("works", "心経幽", "般若波羅蜜多心經幽贊"),
        ("works", "t0253", "般若波羅蜜多心經"),
        ("places", "浪華", "大坂"),
    ],
)
def test_a_name_is_found_by_its_reading_variant_forms_or_number(sample, kind, name, found):
    assert texts(sample.open(f"/browse/{kind}", name=name), TITLES) == [found]


def test_people_come_by_their_number_of_works(sample):
    page = sample.open("/browse/people", role="tkt:publisher")
    assert (
        texts(page, "//ol[@class='entries']/li")[0] == "河内屋喜兵衛 2 works from a note 1845–1856"
    )


def test_next_links_lead_through_every_work_once(large):
    url, seen = "/browse/works?sort=date", []
    while url:
        page = large.open(url)
        seen += texts(page, TITLES)
        url = next(iter(page.xpath("//a[@rel='next']/@href")), None)
    assert len(seen) == len(set(seen)) == 124
    assert seen[:3] == ["古本", "某書", "本000"]
    assert "<b>太</b>" in seen
    large.get("/browse/works?page=4", 404)


def test_one_ancient_work_does_not_flatten_the_histogram(large):
    page = large.open("/browse/works")
    bars = texts(page, "//figure//a/title")
    assert bars[:2] == ["–1801: 5", "1802–1803: 4"]
    assert "3 more are undated" in texts(page, "//figcaption")[0]
    assert len(texts(large.open(page.xpath("//figure//a/@href")[0]), TITLES)) == 5


def test_a_spreadsheet_has_every_row_and_no_formula(large):
    rows = cells(large.get(link(large.open("/browse/works"), "Spreadsheet")))
    assert len(rows) == 125
    assert ["'=SUM(A1)", "", "", f"{BASE}id/work/books/sum"] in rows


def test_the_json_has_the_things_and_the_counts(large):
    answer = large.get("/browse/works.json?from=1859").json
    assert [each["label"] for each in answer["things"]] == ["本059", "本119"]
    assert answer["facets"]["place"] == [
        {"uri": f"{BASE}id/place/江戸", "label": "江戸", "total": 2}
    ]


@pytest.mark.parametrize(
    "parameters", ["from=Edo", "to=" + "9" * 30, "sort=works", "page=0", "genre=a b", "place=<x>"]
)
def test_a_malformed_parameter_is_refused(sample, parameters):
    sample.get(f"/browse/works?{parameters}", 400)


def test_a_facet_that_a_list_lacks_is_not_passed_over(sample):
    sample.get("/browse/places.json?person=agent/為永春水", 400)


@pytest.mark.parametrize("route", ["id", "page"])
def test_a_value_may_be_copied_from_the_address_bar(sample, route):
    copied = f"{BASE}{route}/place/{quote('大坂')}"
    assert sample.get("/browse/works.json", place=copied).json["total"] == 3


def test_a_value_that_the_site_lacks_gives_an_empty_list(sample):
    page = sample.open("/browse/works", place="https://example.org/nowhere", name="'; --")
    assert "Nothing has all of these" in page.text_content()


def test_a_selection_changes_the_dates_and_stays_chosen(sample):
    asked = "/browse/works?from=650&to=660"
    assert texts(sample.open(asked), TITLES) == []
    page = sample.open(f"{asked}&by=Illustrative position B")
    assert texts(page, TITLES) == ["般若波羅蜜多心經"]
    assert "by=" in link(page, "般若波羅蜜多心經")
    assert "by=" in link(page, "People")
    assert "by=" not in link(page, "Show everybody’s")


def test_the_index_is_made_again_only_for_a_change_that_bears_on_it(copy_sample):
    site = copy_sample()

    def index_after(claim, status):
        with editing(site, OPERATOR, "review") as edit:
            review.decide(edit, site.revision().minter.local("claim", "claims", claim), status)
        return INDEXES.of(site.revision())

    first = index_after("second", Status.REJECTED)
    assert index_after("third", Status.REJECTED) == first
    assert index_after("b-date", Status.ACCEPTED) != first
    assert listed(site, Choice("works", first=650, last=660)) == [f"{BASE}id/work/T0251"]


def test_what_a_curator_states_outright_reaches_the_lists(site):
    minter, dated = site.revision().minter, Choice("works", first=1700)
    work, expression, date = (minter.shared(each, "a") for each in ("work", "expression", "date"))
    steps = [
        ([(work, rdf.type, tk.Work)], Choice("works")),
        ([(work, rdfs.label, literal("甲"))], Choice("works", name="甲")),
        ([(expression, tk.date, date), (date, tk.year, integer(1700))], None),
        # The index reads only the inverse of this.
        ([(expression, tk.realises, work)], dated),
    ]
    for triples, choice in steps:
        assert listed(site, choice or dated) == []
        with editing(site, OPERATOR, "state") as edit:
            edit.add(minter.graph("mine"), triples)
        assert listed(site, choice or dated) == [value_of(work)] * bool(choice)


def test_the_front_page_counts_what_its_query_counts(sample):
    page = sample.open("/")
    counts = [
        row["things"].value
        for row in sample.site.query(query_at(link(page, "The query behind it")))
    ]
    assert sorted(texts(page, "//ul[@class='holdings']//b")) == sorted(counts)
    assert texts(page, "//ul[@class='holdings']/li")[0] == "21 Works"


def test_an_empty_site_says_so(site, visit):
    visitor = visit(site)
    assert "holds nothing yet" in visitor.get("/").text
    assert "holds none" in visitor.get("/browse/people").text
