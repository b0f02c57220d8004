"""A column is read by its values and its neighbours, as well as by its header."""

import openpyxl
import pytest

from loaders import registry
from loaders.catalogue.languages import languages_in
from loaders.contract import Document, Report
from ontology.minting import Minter
from tests.support import BASE

TITLES = "?work a tk:Work ; rdfs:label ?title"
DAYS = "?m a tk:Manifestation ; rdfs:label ?title ; tk:date [ tk:earliest ?from ; tk:latest ?to ]"
MOVED = "?old dcterms:isReplacedBy ?new"


@pytest.fixture
def read(write):
    """Gives the report of a table's reading, with the URIs of its records as `records`."""

    def read_table(table, kept=None, mapping=None):
        path = table if hasattr(table, "stem") else write("books.csv", table)
        toml = mapping and write("books.toml", mapping)
        document = Document(path, "books", Minter(BASE), path.parent, toml, reading=kept)
        groups = registry.all_loaders()["catalogue"].read(document, report := Report(path))
        triples = [triple for group in groups for triple in group.triples]
        report.records = [
            s[:-1].rpartition("/")[2] for s, _, o in triples if o.endswith("#Record>")
        ]
        report.meanings = {each.header: each.meaning for each in report.columns}
        return report

    return read_table


def workbook(path, *rows, formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats.items():
        book.active[cell].number_format = number_format
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("table", "meanings"),
    [
        (
            "序号,索书号,题名,责任者,版本,册数,四部分类,馆藏地\n"
            "1,善0012,周易本义,(宋)朱熹撰,清乾隆五年刻本,4,经部-易类,江东图书馆\n",
            "key,shelfmark,title,creator,edition,extent (冊),genre,holder",
        ),
        (
            "청구기호,서명(한글),서명(한자),저자,판종,간행년,소장처\n"
            "古1-2,동국통감,東國通鑑,徐居正 編,목판본,1485,한빛도서관\n",
            "key, shelfmark,reading of 서명(한자),title,creator,term,date,holder",
        ),
        (
            "Ref No,Title No,Name of Book,Written by,Year Published,Kept at,Images\n"
            "A/1,7,De herbis,Macer,1511,Harbour Library,https://example.org/1/manifest.json\n",
            "key,,title,creator,date,holder,manifest",
        ),
        (
            "整理番号,件名,差出人,宛先,年号,年,月,日,形状,受入年\n"
            "1,乍恐以書付奉願上候,名主五兵衛,御役所,文化,3,5,12,竪紙,1985\n",
            "key,title,creator (差出),creator (宛先),date-part (era),date-part (year),"
            "date-part (month),date-part (day),term,",
        ),
        (
            "id,書名,よみ,著者,よみ,区分,寄贈元,発行機関\n1,浜の真砂,はまのまさご,青柳春庵,あおやぎしゅんあん,刊,甲図書館,乙大学\n",
            "key,title,reading of 書名,creator,reading of 著者,term,,",
        ),
        (
            "id,title,created,刊年,所蔵,巻号\n1,海辺日記,2019-09-24,寛文7,○,3冊\n",
            "key,title,,date (Japan),,extent",
        ),
        (
            "id,タイトル,呼称,,著者,刊年,備考\n1,12,浜の真砂,ハマノマサゴ,春庵,1800,\n",
            "key,,title,reading of 呼称,creator,date,note",
        ),
        (
            "番号,表題（内容）,年代（和暦）,作成（差出）,所有者等,寸法(cm),所蔵者(ID)\n"
            "1,借用申金子之事,文化3年,五兵衛,海蔵寺,26.5,7\n",
            "key,title,date (Japan),creator (差出),holder,extent (cm),",
        ),
        (
            "ID,Title (English),Title (Japanese),Title (Romanized),Author/Artist,Date Acquired\n"
            "1,Hokusai sketches,北斎漫画,Hokusai manga,Katsushika Hokusai,1985\n",
            "key,other-title,title,reading of Title (Japanese),creator,",
        ),
        ("ID,Name,Author\n1,Walden,Thoreau\n", "key,title,creator"),
    ],
    ids=[
        "chinese",
        "korean",
        "english",
        "documents",
        "readings",
        "misnamed",
        "numbered",
        "asides",
        "scripts",
        "name",
    ],
)
def test_other_libraries_tables_are_read_with_no_mapping(read, table, meanings):
    found = ",".join(each.meaning for each in read(table).columns)
    assert found == meanings


def test_the_order_of_rows_changes_no_choice(read):
    rows = [f"{n},本{n},{'絵葉書' if n % 4 else '未詳のもの'}" for n in range(1200)]
    one, other = (read("\n".join(["id,書名,形", *each])) for each in (rows, rows[::-1]))
    assert one.columns == other.columns


def test_a_mapping_overrules_the_values(read):
    mapping = 'extends = "common"\n[columns]\n"所在" = "keep"'
    table = "id,書名,所在\n1,甲,港町図書館\n"
    assert read(table).meanings["所在"] == "holder"
    assert read(table, mapping=mapping).meanings["所在"] == ""


def test_a_class_a_period_and_a_holder_are_found(convert):
    books = convert(
        "id,資料名,時代,大分類,attribution\n1,渡し場の景,昭和戦前,浮世絵,みなと郷土館\n"
    )
    assert books.select("?genre", "[] tk:genre ?genre") == ["ukiyoE"]
    assert books.select("?by", "[] tk:heldBy ?by") == ["agent/みなと郷土館"]
    ((first, last),) = books.select("?from ?to", DAYS)
    assert (first[:4], last[:4]) == ("1926", "1945")


def test_a_kind_of_document_is_a_genre_and_fields_run_together_are_several(convert):
    books = convert(
        "id,書名,分野,文書種別,attribution\n1,郷土の話,歴史習俗,,\n2,港の景,,絵葉書,みなと市立図書館\n"
        "3,霊験記,仏教説話,b1：浄瑠璃本(見本遺文庫),みなと市立図書館デジタルアーカイブ\n"
    )
    assert books.select("?title ?genre", f"{TITLES} ; tk:genre ?genre") == [
        ("港の景", "postcard"),
        ("郷土の話", "customs"),
        ("郷土の話", "history"),
        ("霊験記", "joruri"),
        ("霊験記", "term/genres/仏教説話"),
    ]
    assert set(books.select("?by", "[] tk:heldBy ?by")) == {"agent/みなと市立図書館"}
    assert books.select("?name", "[] tk:inCollection/rdfs:label ?name") == ["見本遺文庫"]


def test_a_binding_an_image_or_a_class_number_is_no_genre(convert):
    books = convert(
        'id,title,genre\n1,A,"Sermons|Calf bindings|Illuminations (painting)|Manuscripts, Arabic"\n'
        "2,B,913.5;写本;画像あり\n"
    )
    assert books.select("?genre", "[] tk:genre ?genre") == ["sermon"]
    assert books.select("?term", "[] a tk:Item ; tk:term/rdfs:label ?term") == [
        "Calf bindings",
        "Illuminations (painting)",
        "画像あり",
    ]
    assert books.select("?term", "[] a tk:Manifestation ; tk:term ?term") == ["manuscript"] * 2
    assert books.select("?number", "[] dcterms:subject ?number") == ["913.5"]


def test_one_holder_is_given_to_the_copies_that_name_none(convert, read):
    books = convert("id,書名,所蔵\n1,甲,\n2,乙,乙寺\n", 'holder = "見本図書館"')
    assert books.select("?title ?by", "[] rdfs:label ?title ; tk:heldBy ?by") == [
        ("乙", "agent/乙寺"),
        ("甲", "agent/見本図書館"),
    ]
    assert read("id,書名\n1,甲\n", {"holder": "見本図書館"}).reading["holder"] == "見本図書館"


def test_a_reading_is_no_second_title_or_creator(convert):
    books = convert("id,書名,著者\n1,浜の真砂|はまのまさご,青柳　春庵／著|あおやぎ　しゅんあん\n")
    assert books.select("?name ?reading", "[] rdfs:label ?name ; dcndl:transcription ?reading") == [
        ("浜の真砂", "はまのまさご"),
        ("青柳春庵", "あおやぎ しゅんあん"),
    ]
    assert not books.select("?title", "[] tk:hasTitle ?title")
    assert len(books.select("?agent", "?agent a tk:Agent")) == 1


@pytest.mark.parametrize(
    ("cell", "title"),
    [
        ("De herbis /", "De herbis"),
        ("De herbis / edited by John Smith.", "De herbis"),
        ("Devotional book.", "Devotional book"),
        ("Letters etc.", "Letters etc."),
        ("文政再版/続江戸往来", "文政再版/続江戸往来"),
        ("浜の真砂（はまのまさご）", "浜の真砂"),
        ("大坂絵図(うら)", "大坂絵図(うら)"),
        ("동국통감(東國通鑑)", "東國通鑑"),
    ],
)
def test_a_title_loses_only_what_the_cataloguer_added(convert, cell, title):
    assert convert(f"id,title\n1,{cell}\n").select("?title", TITLES) == [title]


def test_a_number_is_never_a_title(convert):
    books = convert("id,書名\n7,1024\n8,海辺日記\n9,浜の真砂\n")
    assert books.select("?title", f"{TITLES} ; tk:untitled true") == ["[untitled 7]"]
    assert books.warnings == [":2: a number is not read as a title (1024)"]


def test_a_sheet_is_in_its_album_or_series_and_keeps_its_own_title(convert):
    books = convert(
        "id,書名,注記\n1,海岸の松,白黒 本体の書名:[諸国名所写真帖](2)\n"
        "3,浦の朝霧,諸国八景 8枚のうちの1枚\n"
    )
    within = "?m rdfs:label ?title ; ?in [ a ?kind ; rdfs:label ?whole ]"
    assert books.select(
        "?title ?in ?whole", f"{within} FILTER(?kind IN (tk:Whole, tk:Series))"
    ) == [
        ("浦の朝霧", "inSeries", "諸国八景"),
        ("海岸の松", "inWhole", "[諸国名所写真帖](2)"),
    ]
    assert not books.select("?title", "[] tk:hasTitle ?title")


def test_a_series_has_its_number_and_a_note_may_name_a_collection_and_an_old_shelfmark(convert):
    note = "Forms part of the John Q. Smith Collection, given in 1900. Formerly Smith Grk. 7."
    books = convert(f'id,title,series,note\n1,Gospels,Harbour texts ; 12,"{note}"\n')
    assert books.select("?name ?n", "[] tk:inSeries/rdfs:label ?name ; tk:numbering ?n") == [
        ("Harbour texts", "12")
    ]
    assert books.select("?name", "[] tk:inCollection/rdfs:label ?name") == [
        "John Q. Smith Collection"
    ]
    assert books.select("?mark", "[] tk:otherIdentifier ?mark") == ["former-shelfmark:Smith Grk. 7"]


def test_short_eras_are_read_with_the_western_year_beside_them(convert):
    books = convert(
        "id,タイトル,出版年,出版年(W3CDTF)\n1,算術初歩,明23.5,1890\n2,地理小誌,明7,1874\n3,名所図,弘文3,1846\n"
    )
    assert [row[:2] for row in books.select("?title ?from", DAYS)] == [
        ("名所図", "1846-01-01"),
        ("地理小誌", "1874-01-01"),
        ("算術初歩", "1890-05-01"),
    ]
    assert [warning[:3] for warning in books.warnings] == [":4:"]


def test_the_other_dates_of_a_column_say_whose_era_it_is(convert):
    for other, year in (("乾隆5年", "1508"), ("享保5年", "1713")):
        books = convert(f"id,書名,刊年\n1,甲,正徳3年\n2,乙,{other}\n")
        assert books.select("?year", '[] rdfs:label "甲" ; tk:date/tk:year ?year') == [year]


@pytest.mark.parametrize(
    ("headers", "cells", "first", "last"),
    [
        ("年号,年,閏,月,日", "文化,5,閏,6,12", "1808-08-03", "1808-08-03"),
        ("和暦,年", "文化,元", "1804-02-11", "1805-01-30"),
        ("西暦,月", "1806,5", "1806-01-01", "1806-12-31"),
        ("not before,not after", "1450,1475", "1450-01-01", "1475-12-31"),
        ("時代,西暦", "江戸,1806", "1806-01-01", "1806-12-31"),
        ("版本,册数", "明刻本,4", "1368-01-01", "1644-12-31"),
        ("版本,册数", "清乾隆五年刻本,4", "1740-01-29", "1741-02-15"),
    ],
)
def test_a_date_is_put_together_from_its_columns(convert, headers, cells, first, last):
    books = convert(f"id,書名,{headers}\n1,甲,{cells}\n")
    assert books.select("?from ?to", DAYS) == [(first, last)]


@pytest.mark.parametrize(
    ("statement", "languages"),
    [
        ("Text in Latin, French, and English", ("Latin", "French", "English")),
        ("Text in English, translated from French", ("English",)),
        ("Middle French (ca. 1400-1600)", ("Middle French",)),
        ("In Persian, Tajik script", ("Persian",)),
        ("und", ()),
        ("漢文", ("漢文",)),
    ],
)
def test_a_statement_gives_the_languages_that_it_names(statement, languages):
    assert languages_in(statement) == languages


def test_what_is_not_read_is_reported(convert):
    books = convert(
        "id,書名,書名よみ,url,date,year\n1,甲集|乙集,こうしゅう,see the card,1670,1760\n"
    )
    assert [warning[4:22] for warning in books.warnings] == [
        "two dates of one b",
        "a link is no web a",
        "a list of readings",
    ]


def test_a_table_with_only_headers_gives_nothing(convert):
    assert not convert("番号,書名,著者,出版者,刊年,冊数,注記\n").triples


def test_a_source_keeps_its_key_when_a_likelier_column_is_added(read):
    first = read("請求記号,書名\nA-1,甲\n")
    later = "id,請求記号,書名\n7,A-1,甲\n"
    assert read(later).records == ["7"]
    assert read(later, first.reading).records == first.records == ["A-1"]
    assert read(later, first.reading, 'extends = "common"\ncolumns.id = "id"').records == ["7"]


def test_a_source_keeps_what_its_values_first_showed(read):
    first = read("id,書名,所在\n1,甲,港町図書館\n")
    later = "id,書名,所在\n1,甲,港町図書館\n2,乙,乙寺\n3,丙,丙社\n"
    assert read(later).meanings["所在"] == ""
    assert read(later, first.reading).meanings["所在"] == "holder"


def test_a_newly_known_key_has_the_released_uris_lead_to_its_things(convert, read):
    table = "編號,書名\nK7,甲\n"
    (released,) = read(table, {"version": 1}).records
    kinds = ("expression", "item", "manifestation", "record", "work")
    assert convert(table).select("?old ?new", MOVED) == [
        (f"{kind}/books/{released}", f"{kind}/books/K7") for kind in kinds
    ]


def test_a_key_is_what_its_cell_shows_and_the_stored_number_leads_to_it(convert, read, tmp_path):
    path = workbook(
        tmp_path / "books.xlsx",
        *(["請求記号", "書名"], [12.1, "甲"], [91331, "乙"], ["x", "丙"]),
        formats={"A2": "0.00", "A3": "000-00"},
    )
    assert read(path).records == ["12.10", "913-31", "x"]
    assert convert(path).select("?old ?new", f"{MOVED} . ?new a tk:Record") == [
        ("record/books/12.1", "record/books/12.10"),
        ("record/books/91331", "record/books/913-31"),
    ]
    older = read(path, {"version": 1})
    assert read(path, older.reading).records == older.records == ["12.1", "91331", "x"]


def test_a_work_or_genre_that_is_now_read_better_has_its_released_uri_lead_to_it(convert):
    books = convert("id,統一書名,著者,分類\n1,浜の真砂（はまのまさご）,春庵,Psalters\n")
    (genre, work) = books.select("?old ?new", MOVED + " FILTER(!CONTAINS(STR(?old), 'expression'))")
    assert genre == ("term/genres/psalters", "psalter")
    assert [each.rpartition("-")[0] for each in work] == [
        "work/浜の真砂はまのまさご",
        "work/浜の真砂",
    ]


def test_a_binding_that_was_released_as_a_genre_leads_to_its_term(convert):
    books = convert("id,title,genre\n1,A book of hours,Armorial bindings\n")
    assert books.select("?old ?new", f"{MOVED} . ?new a tk:Term") == [
        ("term/genres/armorialbindings", "term/terms/armorialbindings")
    ]
