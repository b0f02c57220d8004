import pytest

import queries
from kg.curation.quotations import propose_quotes
from tests.support import real, rows
from tests.support.claims import claims, table

pytestmark = pytest.mark.slow


def ask(site, name, **options):
    return rows(site, queries.examples()[name].text, **options)


def test_comments_on_a_line_come_through_every_layer(sample_site):
    found = [(comment[:8], on[:4]) for _, comment, on, _ in ask(sample_site, "comments-on-line")]
    assert found == [("The four", "四大種"), ("贊曰、謂四大種及", "色不異空")]


def test_what_quotes_a_work(sample_site):
    assert [row[:4] for row in ask(sample_site, "what-quotes-work")] == [
        ("般若波羅蜜多心經幽贊", "Tenseki sample", "accepted", "1")
    ]


def test_what_commentaries_say(sample_site):
    assert [says[:6] for _, says, _ in ask(sample_site, "what-commentaries-say")] == [
        "色不異空、空",
        "贊曰、謂四大",
    ]


def test_disagreements_are_found_whether_or_not_they_are_declared(sample_site, site, write):
    assert [row[:2] for row in ask(sample_site, "disagreements")] == [
        ("disputes", "T0250 influencedBy T0251"),
        ("disputes", "T0251 date 654-656"),
    ]
    said = ("date,649,A", "date,600-650,B", "date,700,C,withdrawn", "date,660,B", "place,長安,A")
    lines = [f"{n},work:x,{each}" for n, each in enumerate((*said, "quotes,work:y,A"))]
    site.load(write("c.csv", table(*lines, "z,work:y,criticises,work:x,B")))
    assert [(how, claim, rival) for how, claim, _, rival, _ in ask(site, "disagreements")] == [
        ("another value", "x date 660", "x date 649"),
        ("the other way round", "x quotes y", "y criticises x"),
    ]


def test_claims_are_found_by_what_they_touch(claims_sample):
    def ids(**filters):
        return sorted(claims(claims_sample, by="Tenseki sample", status="accepted", **filters))

    assert ids(object="T0251_.08.0848c09「色即是空」") == ["comment", "lemma"]
    assert ids(object="T0251_.08.0848c09「受想行識」") == []
    assert ids(about="T1710_.33.0536c07:5-6") == ["comment", "gloss"]
    assert ids(subject="T1710") == ["comment", "commentary-date", "lemma"]
    assert ids(object="heart-sutra", relation="quotes") == ["lemma"]


def test_each_real_commentary_says_something_at_form_is_emptiness(make_site):
    folder = real("tei/cbeta-p5a")
    commentaries = sorted(folder.glob("T33n171*.xml"))
    site = make_site(*folder.glob("T08n025*.xml"), *commentaries)
    assert claims(site, unplaced=True) == {}
    assert len(claims(site, subject="T0251", relation="relatedTo")) == 6
    for each in commentaries:
        propose_quotes(site, "T08n0251", each.stem)
    found = ask(site, "what-commentaries-say")
    assert {passage.split("/")[-4] for _, _, passage in found} == {x.stem for x in commentaries}
    assert all("色" in says and len(says) > 100 for _, says, _ in found)
