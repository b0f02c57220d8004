"""Rows become records, and the chain from work to copy."""

import csv
import io
import random

import openpyxl
import pytest

from kg.cli.demo import SAMPLE
from tests.support import column, rows

WORKS = "?record tk:describes ?work . ?work a tk:Work"


def sample_rows():
    with (SAMPLE / "ichiba.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def as_csv(table, **options):
    text = io.StringIO()
    csv.writer(text, **options).writerows(table)
    return text.getvalue()


def groups(converted):
    """The records' keys, by the work that they share."""
    found = {}
    for record, work in converted.select("?record ?work", WORKS):
        found.setdefault(work, []).append(record.rpartition("/")[2])
    return sorted("".join(each) for each in found.values())


def test_a_row_gives_the_whole_chain(convert):
    books = convert(
        "No.,書名,書名よみ,著者,出版者,刊年,分類,所蔵,文庫,請求記号\n"
        "1,雨月物語,ウゲツモノガタリ,上田 秋成/作;桂 宗信/画,"
        "浪華:野村長兵衛,安永5,読本,見本図書館,見本文庫,A-1\n"
    )
    assert books.select(
        "?reading ?author ?artist ?publisher ?place ?year ?genre ?holder ?collection ?mark",
        """?record tk:describes ?item, ?work .
        ?item tk:exemplifies ?edition ; tk:heldBy ?holder ; tk:shelfmark ?mark ;
            tk:inCollection/rdfs:label ?collection .
        ?edition tk:embodies ?expression ; tk:publisher ?publisher ; tk:date/tk:year ?year ;
            tk:contribution [ tk:agent ?publisher ; tk:role tkt:publisher ; tk:place ?place ] .
        ?expression tk:realises ?work ; tk:creator ?artist .
        ?work tk:creator ?author ; tk:genre ?genre ; dcndl:transcription ?reading""",
    ) == [
        (
            *(
                "ウゲツモノガタリ",
                "agent/上田秋成",
                "agent/桂宗信",
                "agent/野村長兵衛",
                "place/大坂",
            ),
            *("1776", "yomihon", "agent/見本図書館", "見本文庫", "A-1"),
        )
    ]
    assert not books.warnings


def test_every_cell_is_kept_under_its_header(convert):
    books = convert('id,title,謎,謎,,2nd\n1,A,-,"x\ny",z,0\n')
    assert books.select(
        "?header ?cell", "?record ?p ?cell . ?p a owl:AnnotationProperty ; rdfs:label ?header"
    ) == [("2", "x\ny"), ("2nd", "0"), ("column 5", "z"), ("id", "1"), ("title", "A"), ("謎", "-")]


def test_a_record_can_be_written_as_rdf_xml(sample_site):
    sample_site.export(written := io.BytesIO(), "rdf")
    assert "ノ改題本ナリ".encode() in written.getvalue()


def test_the_graph_owes_nothing_to_how_the_table_was_saved(convert, tmp_path):
    header, *body = table = sample_rows()
    clean = convert(as_csv(table)).triples
    book = openpyxl.Workbook()
    for row in table:
        book.active.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(tmp_path / "books.xlsx")
    wide = [each.translate({code: code + 0xFEE0 for code in range(0x30, 0x3A)}) for each in header]
    for saved in (
        tmp_path / "books.xlsx",
        as_csv(table, delimiter="\t").encode("utf-16"),
        as_csv([["市場文庫目録"], [], wide, *body], delimiter=";"),
        as_csv([header, *random.Random(1).sample(body, len(body))]),
        as_csv([row[::-1] for row in table]),
    ):
        assert not convert(saved).triples ^ clean


def test_cp932_gives_the_triples_of_utf_8(convert):
    text = "id,title\n1,髙野Ⅲ\n"
    assert convert(text.encode("cp932")).triples == convert(text.encode("utf-8-sig")).triples


def test_repeated_and_missing_keys_are_reported_and_lose_no_row(convert):
    lines = ["1,A", "1,B", "1,B", ",C", "2,D"]
    books = convert("\n".join(["id,title", *lines]))
    assert books.select("?title", "?r a tk:Record ; rdfs:label ?title") == list("ABBCD")
    assert "line 3: 1, as on line 2; line 4: 1, as on line 2" in books.warnings[0]
    assert books.warnings[1].startswith(":5: a row has no key")
    assert convert("\n".join(["id,title", *reversed(lines)])).triples == books.triples


def test_a_table_with_no_key_gets_one_warning(convert):
    books = convert("title,author\nA,X\nB,Y\n")
    assert len(books.select("?r", "?r a tk:Record")) == 2
    assert ["no column is the rows' id" in each for each in books.warnings] == [True]


def test_a_catalogue_with_no_known_title_loads_with_a_warning(convert):
    books = convert("id,控,著者,刊年,備考\n1,12,兼好,寛文7,\n")
    assert books.select("?by", "[] tk:creator ?by") == ["agent/兼好"]
    assert ["no column is known as the title" in each for each in books.warnings] == [True]


def test_a_ditto_names_nobody_and_gets_a_warning(convert):
    books = convert("id,書名,著者\n1,甲,兼好\n2,乙,同上\n")
    assert books.select("?by", "[] tk:creator ?by") == ["agent/兼好"]
    assert books.warnings == [":3: a ditto is kept, but not read (write the value out)"]


def test_copies_share_a_work_by_id_or_by_uniform_title_and_author(convert):
    books = convert(
        "id,書名,統一書名,著者,著作ID\n"
        "a,つれつれ,徒然草,兼好著,\nb,徒然艸,徒然草,北村季吟注;兼好,\n"
        "c,徒然草,徒然草,別人著,\nd,徒然草,徒然草,,\ne,徒然草,徒然草,[著者不明],\n"
        "f,方丈記,,鴨長明,\ng,方丈記,,鴨長明,\nh,甲,,,W1\ni,乙,,,W1\n"
    )
    assert groups(books) == ["ab", "c", "d", "e", "f", "g", "hi"]
    commented = "?e a tk:Expression ; tk:realises/tk:creator/rdfs:label '兼好'"
    assert len(books.select("?e", commented)) == 2


def test_volumes_of_one_edition_share_it_but_an_albums_sheets_do_not(convert):
    books = convert("uuid,書誌ID,書名,巻次\na,9,図会,上\nb,9,図会,下\nc,9,絵葉書,\n")
    assert groups(books) == ["ab", "c"]
    assert books.select("?l", "?i a tk:Item ; rdfs:label ?l") == ["図会 上", "図会 下", "絵葉書"]


def test_only_what_is_surely_a_canon_number_joins_other_sources(convert):
    books = convert("id,work id,title\nA1057,T08n0251,心經\nT0250,B0001,別\n")
    assert books.select("?work", WORKS) == ["work/T0251", "work/books/id/B0001"]
    assert convert("大正蔵番号,経名\n251,心經\n").select("?work", WORKS) == ["work/T0251"]


def test_a_row_of_the_canon_leads_through_its_work_to_the_lines_of_its_text(sample_site):
    lines = column(
        sample_site,
        """SELECT ?words { ?record a tk:Record ; dcterms:identifier "T0251" ; tk:describes ?work .
        ?line a tk:Line ; tk:inText/tk:textOf/tk:realises ?work ; tk:content ?words }""",
    )
    assert any("觀自在菩薩" in line for line in lines)


def test_a_byline_tells_translators_from_authors(sample_site):
    assert rows(
        sample_site,
        """SELECT DISTINCT ?name ?level { VALUES ?id { "A000294" "A001019" }
        VALUES ?level { tk:Work tk:Expression }
        ?agent dcterms:identifier ?id ; rdfs:label ?name .
        [] a ?level ; tk:contribution/tk:agent ?agent } ORDER BY ?id""",
    ) == [
        ("玄奘", "https://w3id.org/tenseki#Expression"),
        ("窺基", "https://w3id.org/tenseki#Work"),
    ]


def test_numbered_columns_keep_their_own_readings_roles_and_aliases(convert):
    books = convert(
        "id,書名,著者1,著者1(ヨミ),著者2,著者2役割,著者2別称,著者2(ヨミ)\n"
        "1,句集,一茶,イッサ,蕪村,画,夜半亭，謝寅,ブソン\n"
    )
    assert books.select(
        "?name ?reading ?role ?alias",
        """?a a tk:Agent ; rdfs:label ?name ; dcndl:transcription ?reading
        OPTIONAL { [] tk:agent ?a ; tk:role ?role } OPTIONAL { ?a skos:altLabel ?alias }""",
    ) == [
        ("一茶", "イッサ", "", ""),
        ("蕪村", "ブソン", "illustrator", "夜半亭"),
        ("蕪村", "ブソン", "illustrator", "謝寅"),
    ]


def test_nijl_abbreviations_give_kinds_of_title(convert):
    books = convert(
        "国文研書誌ID,統一書名,記載書名表記,記載書名種別\n"
        "1,甲,甲之巻|新板甲,内|外・序首\n2,乙,１．乙草紙（おつぞうし）（柱）,\n"
    )
    assert books.select("?title ?kind", "[] tk:hasTitle [ rdfs:label ?title ; a ?kind ]") == [
        ("乙草紙", "BlockCentreTitle"),
        ("新板甲", "OuterTitle"),
        ("新板甲", "PrefaceTitle"),
        ("甲之巻", "CaptionTitle"),
    ]


def test_the_imprint_of_a_manuscript_names_its_scribe(convert):
    books = convert("id,書名,刊写,出版事項\n1,甲,写,山田春樹 文政3\n")
    assert books.select(
        "?role ?year", "?m tk:contribution/tk:role ?role ; tk:date/tk:year ?year"
    ) == [("scribe", "1820")]
    assert not books.select("?m", "?m tk:publisher []")


def test_two_date_columns_give_one_date_and_are_checked_against_each_other(convert):
    books = convert(
        "id,書名,和暦,西暦\n1,甲,寛政7年,1795\n2,乙,寛政7年,1860\n3,丙,不明,1700.0\n4,丁,不明,\n"
    )
    assert books.select("?title ?year", "[] rdfs:label ?title ; tk:date/tk:year ?year") == [
        ("丙", "1700"),
        ("乙", "1795"),
        ("甲", "1795"),
    ]
    assert [each[:3] for each in books.warnings] == [":3:"]


@pytest.mark.parametrize(
    "headers",
    [
        "dc:identifier,dc:title,dc:creator",
        "ID,Dublin Core:Title,Author(s)",
        "資料番号,タイトル / Title,作成者 (Creator)",
        "Call Number,TITLE,Author 1",
        "ID,Manuscript title,Main author",
    ],
)
def test_headers_are_known_in_their_usual_guises(convert, headers):
    books = convert(f"{headers}\n7,Walden,Thoreau\n")
    found = books.select("?record ?title ?by", f"{WORKS} ; rdfs:label ?title ; tk:creator ?by")
    assert found == [("record/books/7", "Walden", "agent/thoreau")]


def test_an_id_that_a_program_has_reformatted_is_mended_or_warned_of(convert):
    books = convert("id,title\n12.0,a\n1.2.0,b\n#REF!,c\n1.23457E+11,d\n")
    keys = books.select("?key", "?r a tk:Record ; dcterms:identifier ?key")
    assert {"12", "1.2.0"} < set(keys)
    assert "#REF!" not in keys
    assert [warning[:20] for warning in books.warnings] == [
        ":4: a row has no key",
        ":5: a spreadsheet ha",
    ]
