"""A list and a page tell what a cataloguer stated from what a program read in a note."""

import pytest

from tests.web.pages.html import texts

BOOKS = """id,書名,著者,注記
1,村方諸用留,"貝原, 益軒, 1630-1714",文化二年式亭三馬序。一方青柳宿では人馬が足りなかった。
"""
BADGE = "span[@class='badge'][. = 'from a note']"


@pytest.fixture(scope="module")
def visitor(visit, make_site, tmp_path_factory):
    path = tmp_path_factory.mktemp("guesses") / "books.csv"
    path.write_text(BOOKS, "utf-8")
    return visit(make_site(path))


@pytest.mark.parametrize(("basis", "name"), [("stated", "貝原益軒"), ("extracted", "式亭三馬")])
def test_a_list_is_narrowed_by_basis(visitor, basis, name):
    found = visitor.get("/browse/people.json", basis=f"tk:{basis}").json
    assert [each["label"] for each in found["things"]] == [name]


def test_a_list_marks_those_known_only_from_notes_and_has_no_doubtful_name(visitor):
    page = visitor.open("/browse/people")
    assert texts(page, f"//ol[@class='entries']/li[.//{BADGE}]//a") == ["式亭三馬"]
    assert visitor.get("/browse/places.json").json["total"] == 0


def test_a_record_marks_what_its_note_gave_and_what_is_doubtful(visitor):
    page = visitor.open("/page/record/books/1")
    assert texts(page, f"//span[{BADGE}]/a") == ["式亭三馬"]
    assert texts(page, "//a[contains(@class, 'doubtful')]") == ["一方青柳宿"]


def test_a_persons_page_says_how_the_site_knows_of_them(visitor):
    assert "A program found this name" in visitor.get("/page/agent/式亭三馬").text
    page = visitor.open("/page/agent/貝原益軒")
    assert not page.xpath("//p[@class='notice']")
    assert texts(page, "//article/table//tr[th = 'Born']/td") == ["1630"]


def test_the_uri_of_a_doubtful_name_leads_to_the_notes_that_have_it(visitor):
    visitor.get("/id/place/一方青柳宿", 303)
    page = visitor.open("/page/place/一方青柳宿")
    assert texts(page, "//h1") == ["一方青柳宿"]
    assert texts(page, "//h2[. = 'Named in']/following-sibling::ul[1]//a") == ["村方諸用留"]
