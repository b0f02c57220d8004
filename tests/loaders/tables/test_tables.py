import csv
import datetime
import io
import random
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loaders.contract import InputLimits, Report
from loaders.errors import InputError
from loaders.tables import Layout, Table, has_columns, write_csv

pytestmark = pytest.mark.slow

KNOWN = ("id", "title", "note")
CLEAN = 'id,title,note\n1,髙野Ⅲ,"序あり,\n跋なし"\n2,ガイド,\n'
CELLS = [["1", "髙野Ⅲ", "序あり,\n跋なし"], ["2", "ガイド", ""]]


def cells(path, known=KNOWN, **layout):
    return [row.cells for row in Table(path, known, layout=Layout(**layout))]


def warnings_of(path):
    report = Report(path)
    list(Table(path, KNOWN, report))
    return [str(warning) for warning in report.warnings]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


@pytest.mark.parametrize(
    "codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932"]
)
def test_each_encoding_gives_the_same_cells(write, codec):
    assert cells(write("t.csv", CLEAN.encode(codec))) == CELLS


def test_euc_jp_may_hold_the_extra_characters_of_windows(write):
    before, after = (part.encode("euc_jp") for part in CLEAN.split("髙野Ⅲ"))
    assert cells(write("t.csv", before + b"\xfc\xe2\xcc\xee\xad\xb7" + after)) == CELLS


@pytest.mark.parametrize(
    ("title", "codec"),
    [
        *((title, "cp1252") for title in ("Averroës", "Élégies", "l’été – “x”", "Größe", "5 × 3")),
        *((title, "cp932") for title in ("髙野Ⅲ", "源氏物語", "源氏 ｹﾞﾝｼﾞ", "序", "蓬莱山人")),
        *((title, "euc_jp") for title in ("古今和歌集", "いろは", "觀無量壽經")),
    ],
)
def test_one_word_is_enough_to_tell_a_code_page(write, title, codec):
    assert cells(write("t.csv", f"id,title\n1,{title}\n".encode(codec))) == [["1", title]]


def test_the_encoding_is_judged_past_a_long_run_of_ascii(write):
    text = "id,title\n" + "1,plain\n" * 50_000 + "2,源氏物語\n"
    assert cells(write("t.csv", text.encode("cp932")))[-1] == ["2", "源氏物語"]


@pytest.mark.parametrize(
    ("title", "codec"),
    [
        ("大般若经", "gbk"),
        ("源氏物语 紫式部 げんじ", "gbk"),
        ("大般若波羅蜜多經", "big5"),
        ("삼국유사", "cp949"),
        ("Домострой", "cp1251"),
        ("Азбука", "cp1251"),
        ("Żywot człowieka", "cp1250"),
        ("Traité des vérités", "mac_roman"),
    ],
)
def test_another_code_page_is_refused_until_it_is_stated(write, title, codec):
    path = write("t.csv", f"id,title\n1,{title}\n".encode(codec))
    with pytest.raises(InputError, match=r"t.csv:2: .*tenseki mapping --encoding"):
        cells(path)
    assert cells(path, encoding=codec) == [["1", title]]


def test_a_known_header_bears_out_a_code_page(write):
    path = write("t.csv", "id,書名\n1,鸚鵡籠\n".encode("euc_jp"))
    assert cells(path, ("id", "書名")) == [["1", "鸚鵡籠"]]


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_stated_code_page_gives_way_once_the_table_is_saved_as_unicode(write, codec):
    assert cells(write("t.csv", CLEAN.encode(codec)), encoding="cp1251") == CELLS


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", ";").replace("あり;", "あり,"),
        CLEAN.replace(",", "\t").replace("あり\t", "あり,"),
        "sep=|\n" + CLEAN.replace(",", "|").replace("あり|", "あり,"),
        "蔵書目録,,\n\n作成,2020,\n" + CLEAN,
        CLEAN.replace("note\n", "note\ndcterms:identifier,dcterms:title,\n"),
        CLEAN.replace("\n2", "\n,,\n\nid,title,note\n2") + ",,\n",
        CLEAN + "合計,2冊,\n",
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("id,title", "ＩＤ, Title "),
        CLEAN.replace("2,ガイド,", '="2", "カ\u3099イド" ,　'),
        CLEAN.replace("ガイド,", "ガイド,,,"),
    ],
)
def test_each_layout_gives_the_same_cells(write, text):
    assert cells(write("t.csv", text)) == CELLS


def test_unfamiliar_headers_are_found_under_a_title(write):
    assert Table(write("t.csv", "My list\na;b;c\n1;title;3,5\n"), KNOWN).headers == ("a", "b", "c")


def test_rows_know_the_line_on_which_they_begin(write):
    assert [row.line for row in Table(write("t.csv", "\n" + CLEAN))] == [3, 5]


def test_tab_separated_text_needs_no_quoting(write):
    assert cells(write("t.tsv", 'id\ttitle\n1\t"A" or B\n')) == [["1", '"A" or B']]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (CLEAN.encode() + b"3,\xff\xfe,\n", 5, "not UTF-8"),
        (CLEAN.encode("cp932") + b"3,\x81 \x81,\n", 5, "none of UTF-8"),
        (b'id,title\n1,"open\n2,b\n3,c\n', 2, "quote"),
        (b'id,title\n1,"open\n2,"b"\n', 2, "quote"),
        (b"id,title\n1,a\n2,Giles, of Rome\n", 3, "beyond the 2 headers"),
        (b"id,title\n1,a\x00\n", 2, "zero byte"),
        (b"id,title\n1," + b"a" * (5 << 20), 2, "longer than"),
        (b"a," * 2001, 1, "more than 2,000 headers"),
        (b"\n\n", None, "empty"),
        (b"PK\x03\x04 and no more", None, "damaged"),
        (b"\xd0\xcf\x11\xe0", None, "old Excel"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_file_is_refused_with_its_line(write, content, line, cause):
    with pytest.raises(InputError, match=cause) as raised:
        cells(write("t.csv", content))
    assert raised.value.line == line


def test_a_workbook_gives_its_cells_as_they_are_shown(tmp_path):
    path = tmp_path / "t.xlsx"
    rows = [["目録"], [], KNOWN, [7, "髙野Ⅲ", datetime.datetime(1912, 3, 4)], [8.0, 0.1 + 0.2]]
    book = workbook(path, cover=[["About", "this"]], books=rows)
    book["books"]["A4"].number_format = "0000"
    book.save(path)
    assert cells(path) == [["0007", "髙野Ⅲ", "1912-03-04"], ["8", "0.3", ""]]
    assert any("books, not cover" in warning for warning in warnings_of(path))
    assert Table(path, layout=Layout(sheet="cover")).headers == ("About", "this")


def test_a_cell_merged_downwards_is_in_each_row_and_one_merged_across_is_warned_of(tmp_path):
    rows = [["目録"], KNOWN, [1, "甲", "序"], [2], [], [3, "乙"], [4, "丙"]]
    book = workbook(path := tmp_path / "t.xlsx", books=rows)
    for merged in ("A1:C1", "C3:C6", "B3:B5", "B7:C7"):
        book["books"].merge_cells(merged)
    book.save(path)
    assert cells(path) == [["1", "甲", "序"], ["2", "甲", "序"], ["3", "乙", "序"], ["4", "丙", ""]]
    (warning,) = (each for each in warnings_of(path) if "merged across" in each)
    assert "t.xlsx:7:" in warning


def rewritten(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(copy := path.with_name("copy.xlsx"), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return copy


SHEET, STYLES = "xl/worksheets/sheet1.xml", "xl/styles.xml"


@pytest.mark.parametrize(
    ("member", "old", "new", "cause"),
    [
        (SHEET, b"</sheetData>", b" " * (5 << 20), "limits.unpacked_size_mb"),
        (SHEET, b"</sheetData>", b" " * (3 << 20), "limits.document_size_mb"),
        (STYLES, b"</styleSheet>", b" " * (2 << 20), "limits.document_size_mb"),
        (SHEET, b"shared</t>", b"x" * 500_000, "limits.unpacked_size_mb"),
        (SHEET, b"</sheetData>", b'<row r="99999999999"/>', "no more than 1,048,576 rows"),
    ],
    ids=["in all", "between rows", "read whole", "one text in many cells", "row number"],
)
def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path, member, old, new, cause):
    book = workbook(path := tmp_path / "t.xlsx", books=[KNOWN, *([n, "shared"] for n in range(10))])
    book["books"].merge_cells("B2:B11")
    book.save(path)
    bomb = rewritten(path, member, lambda xml: xml.replace(old, new + old))
    with pytest.raises(InputError, match=cause):
        list(Table(bomb, limits=InputLimits(unpacked_size_mb=4, document_size_mb=1)))


def test_a_damaged_workbook_is_read_or_refused(tmp_path):
    workbook(path := tmp_path / "t.xlsx", books=[KNOWN, [1, "=A1", datetime.date(1912, 3, 4)]])
    dice = random.Random(0)

    def damage(xml):
        pieces = xml.split(b'"')
        pieces[dice.randrange(len(pieces))] = dice.choice([b"", b"-1", b"1e999", b"s", b"<"])
        return b'"'.join(pieces)

    members = [SHEET, STYLES, "xl/workbook.xml", "xl/_rels/workbook.xml.rels"]
    for _ in range(40):
        with suppress(InputError):
            assert len(cells(rewritten(path, dice.choice(members), damage))) < 2


def test_another_kind_of_archive_is_no_table(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "t.docx", "w") as archive:
        archive.writestr("id,title", "")
    assert not has_columns(path, path.read_bytes(), "id")


def test_headers_are_recognised_from_the_first_bytes(write):
    path = write("t.dat", "一覧\n書名;ＩＤ\n源氏物語;1\n".encode("cp932"))
    assert has_columns(path, path.read_bytes(), "id", "書名")
    assert not has_columns(path, path.read_bytes(), "id", "note")


def test_records_need_their_columns(write):
    table = Table(write("t.csv", "ID,Long_Title\n1,a\n"))
    assert list(table.records("id")) == [(2, {"id": "1", "longtitle": "a"})]
    with pytest.raises(InputError, match="no column is note"):
        table.records("note")


@given(st.lists(st.text("='+-@\"\n,a序", min_size=1).map(str.strip), min_size=2, max_size=2))
def test_what_is_written_has_no_formula_and_reads_back(tmp_path, row):
    written = io.StringIO(newline="")
    write_csv(written, KNOWN, [[1, *row]])
    written.seek(0)
    assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(written) for cell in row)
    (path := tmp_path / "t.csv").write_bytes(written.getvalue().encode())
    assert cells(path) == [["1", *row]]
