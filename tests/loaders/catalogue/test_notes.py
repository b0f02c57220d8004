"""What notes mention and state, and a curator's corrections of it."""

import pytest

from kg import InputError
from tests.support import column

NOTE = "安政四年一月蓬萊山人序。天明五年刊「息子部屋」ノ改題本ナリ。"
BOOK = f"id,書名,刊年,注記\n45,青楼心得艸,安政四年序,{NOTE}\n"
CORRECTIONS = "source,record,column,text,type,identity\n"
PREFACES = "?part a tkt:Preface ; tk:creator ?writer"


def test_a_mention_keeps_its_record_column_and_offsets(convert):
    found = convert(BOOK.replace(NOTE, f"𠮷。{NOTE}")).select(
        "?start ?words ?same ?thing",
        """?mention a tk:Mention ; tk:inRecord ?record ; tk:inColumn ?column ; tk:mentions ?thing ;
            tk:start ?start ; tk:end ?end ; tk:content ?words .
        ?record ?column ?cell .
        BIND (SUBSTR(?cell, ?start + 1, ?end - ?start) = ?words AS ?same)""",
    )
    assert sorted(found, key=lambda row: int(row[0])) == [
        ("2", "安政四年一月", "true", "date/安政四年一月"),
        ("8", "蓬萊山人", "true", "agent/蓬莱山人"),
        ("12", "序", "true", "Preface"),
        ("14", "天明五年", "true", "date/天明五年"),
        ("18", "刊", "true", "publisher"),
        ("20", "息子部屋", "true", "title/息子部屋"),
        ("26", "改題本", "true", "retitledEdition"),
    ]


def test_the_preface_and_the_retitled_book_each_have_their_own_date(convert):
    books = convert(BOOK)
    assert books.select("?date", "[] a tkt:Preface ; tk:date/rdfs:label ?date") == ["安政四年一月"]
    assert books.select("?writer", PREFACES) == ["agent/蓬莱山人"]
    assert books.select(
        "?year ?title ?then",
        "[] tk:date/tk:year ?year ; tk:retitles [ rdfs:label ?title ; tk:date/tk:year ?then ]",
    ) == [("1857", "息子部屋", "1785")]


def test_prefaces_by_different_writers_stay_apart(convert):
    books = convert(
        "id,書名,著者,注記\n1,甲,大田 南畝/序,文化二年式亭三馬序。文化三年大田南畝序。\n"
    )
    assert books.select("?writer ?year", f"{PREFACES} ; tk:date/tk:year ?year") == [
        ("agent/大田南畝", "1806"),
        ("agent/式亭三馬", "1805"),
    ]


def test_nijl_markers_and_headers_say_what_a_note_is_about(convert):
    books = convert("id,書名,注記,刊記\n1,甲,〈伝〉南葵文庫。,\n2,乙,,文化二年 江戸 須原屋茂兵衛\n")
    assert books.select("?agent ?role", "[] tk:agent ?agent ; tk:role ?role") == [
        ("agent/南葵文庫", "formerOwner"),
        ("agent/須原屋茂兵衛", "publisher"),
    ]
    assert books.select("?start", "[] tk:content '文化二年' ; tk:start ?start") == ["0"]


def test_a_notes_date_is_the_books_only_where_no_column_gives_one(convert):
    books = convert("id,書名,刊年,注記\n1,甲,文化2,文政三年刊\n2,乙,,文政三年？刊\n")
    assert books.select(
        "?title ?year ?qualifier",
        """[] a tk:Manifestation ; rdfs:label ?title ; tk:date ?date . ?date tk:year ?year
        OPTIONAL { ?date tk:qualifier ?qualifier }""",
    ) == [("乙", "1820", "doubtful"), ("甲", "1805", "")]


def test_an_impossible_date_in_a_note_gets_a_warning_but_one_with_no_year_does_not(convert):
    books = convert("id,書名,注記\n1,甲,10月11日受入\n2,乙,嘉永十六年刊\n")
    assert [each[:3] for each in books.warnings] == [":3:"]
    assert books.select("?date", "[] tk:dateWarning [] ; rdfs:label ?date") == ["嘉永十六年"]


def test_an_abstract_mentions_people_but_makes_none_the_books_own(convert):
    books = convert(BOOK.replace("注記", "解題"))
    assert "agent/蓬莱山人" in books.select("?thing", "[] tk:mentions ?thing")
    assert not books.select("?writer", PREFACES)


@pytest.mark.parametrize(
    ("correction", "writers"),
    [
        ("books,45,注記,蓬萊山人,None,", []),
        (",,,蓬萊,person,", ["agent/蓬莱"]),
        (",45,,蓬莱山人,Person,二世", ["agent/蓬莱山人二世"]),
        (",45,,山人,Person,二世", ["agent/蓬莱山人"]),
        (",45,,蓬萊山人,Person,http://viaf.org/viaf/1", ["agent/viaf/1"]),
        ("other,45,,蓬萊山人,None,", ["agent/蓬莱山人"]),
        (",45,書名,蓬萊山人,None,", ["agent/蓬莱山人"]),
    ],
)
def test_a_correction_changes_what_the_note_is_taken_to_say(convert, correction, writers):
    books = convert(BOOK, corrections=CORRECTIONS + correction)
    assert books.select("?writer", PREFACES) == writers


def test_corrections_part_works_and_places(convert):
    books = convert(
        "id,統一書名,著者,出版地\n1,句集,一茶,府中\n2,句集,一茶,府中\n",
        corrections=f"{CORRECTIONS},2,,,Work,一茶句集 文政版\n,2,,府中,Place,駿河\n",
    )
    assert len(books.select("?work", "?work a tk:Work")) == 2
    assert books.select("?name", "[] tk:place/rdfs:label ?name") == ["府中", "府中（駿河）"]


def test_a_correction_for_a_misspelt_source_gets_a_warning(site, write):
    lines = "Books,45,,蓬萊山人,Person,二世\nboks,45,,蓬萊山人,Person,二世\n"
    (warning,) = site.load(
        write("books.csv", BOOK), write("mine.csv", CORRECTIONS + lines)
    ).warnings
    assert str(warning).endswith(":3: a correction names a source that the site lacks (boks)")


def test_corrections_outlast_a_reload_and_say_when_they_match_nothing(site, write):
    query = f"SELECT ?name {{ {PREFACES} . ?writer rdfs:label ?name }}"
    site.load(write("books.csv", BOOK))
    lines = "books,45,,蓬萊山人,Person,二世\nbooks,46,,誰か,Person,\n"
    (warning,) = site.load(write("mine.csv", CORRECTIONS + lines)).warnings
    assert str(warning) == "mine.csv:3: a correction matches nothing (books 46 誰か)"
    site.load(write("books.csv", BOOK.replace(NOTE, f"虫損あり。{NOTE}")))
    assert column(site, query) == ["蓬萊山人（二世）"]
    site.remove("mine")
    assert column(site, query) == ["蓬萊山人"]


@pytest.mark.parametrize(
    ("correction", "message"),
    [(",1,,甲,Name,", "no type"), (",1,,,Person,", "empty"), (",,,,Work,甲", "needs a record")],
)
def test_a_faulty_correction_is_refused_with_its_line(site, write, correction, message):
    with pytest.raises(InputError, match=f"mine.csv:2: .*{message}"):
        site.load(write("mine.csv", CORRECTIONS + correction))
