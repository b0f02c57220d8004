"""A workbook gives what its cataloguer sees."""

import datetime
import pickle
import re
import zipfile

import openpyxl
import pytest
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.table import Table as ExcelTable

from loaders.contract import Report
from loaders.errors import InputError
from loaders.tables import Layout, Table, unformatted

HEADERS = ["id", "title", "note"]
JUNE = datetime.datetime(1925, 6, 1)


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in (HEADERS, *rows):
        book.active.append(row)
    return book, book.active


@pytest.fixture
def read(tmp_path):
    """The rows of a workbook and its warnings. `change` rewrites the XML of each of its parts."""

    def read_book(book, change=bytes, **layout):
        book.save(saved := tmp_path / "saved.xlsx")
        with (
            zipfile.ZipFile(saved) as old,
            zipfile.ZipFile(path := tmp_path / "t.xlsx", "w") as new,
        ):
            for name in old.namelist():
                new.writestr(name, change(old.read(name)))
        report = Report(path)
        rows = [row.cells for row in Table(path, HEADERS, report, Layout(**layout))]
        return rows, "\n".join(map(str, report.warnings))

    return read_book


SHOWN = [
    (12.1, "0.00", "12.10"),
    (91331, "000-00", "913-31"),
    (7, '"W"0000', "W0007"),
    (123456, "00", "123456"),
    (1787, "#,##0_);[Red](#,##0)", "1,787"),
    (-1787, "#,##0_);[Red](#,##0)", "(1,787)"),
    (2.5, '0"冊"', "3冊"),
    (3, 'General"丁"', "3丁"),
    (0.256, "0.0%", "25.6%"),
    (26.5, "#.##", "26.5"),
    (0, '0;-0;"欠"', "欠"),
    (1.5, "# ?/?", "1 1/2"),
    (1234567, "[<=999]000;000-0000", "123-4567"),
    (9784000000001, "0.00E+00", "9784000000001"),
    (12, "@", "12"),
    ("12", '"和"@', "和12"),
    (JUNE, 'yyyy"年"m"月"', "1925年6月"),
    (JUNE, "mmmm yyyy", "June 1925"),
    (JUNE, "mmm-yy", "1925-06"),
    (JUNE, "yyyy", "1925"),
    (JUNE, "m-d", "6-1"),
    (JUNE, "d/m/yy", "1925-06-01"),
    (JUNE, '[$-411]ggge"年"m"月"', "大正14年6月"),
    (9284, '[$-411]ggge"年"', "大正14年"),
    (datetime.time(9, 46), "h:mm", "9:46"),
]


def test_cells_are_as_their_formats_show_them(read):
    book, sheet = book_of(*([n, "甲", value] for n, (value, _, _) in enumerate(SHOWN)))
    for row, (_, code, _) in enumerate(SHOWN, 2):
        sheet.cell(row, 3).number_format = code
    rows, warnings = read(book)
    assert ([row[2] for row in rows], warnings) == ([shown for _, _, shown in SHOWN], "")

    stored = [row[2] for row in read(book, formats=False)[0]]
    assert stored[:2] == ["12.1", "91331"]
    assert [unformatted(row[2]) for row in pickle.loads(pickle.dumps(rows))] == stored


@pytest.mark.parametrize(("number", "shown"), [(b"31", "1925-06-01"), (b"55", "1925年6月")])
def test_the_date_formats_that_japanese_excel_names_only_by_number(read, number, shown):
    book, sheet = book_of([1, "甲", 9284])
    sheet["C2"].number_format = "0.00"
    rows, _ = read(book, lambda xml: xml.replace(b'numFmtId="2"', b'numFmtId="%b"' % number))
    assert rows == [["1", "甲", shown]]


def test_a_formula_gives_only_a_value_that_was_saved(read):
    book, _ = book_of([1, "甲", "=1600+50"], [2, "乙", "#N/A"], [3, "丙", '=""'], [4, "丁", "=1+1"])

    def calculated(xml):
        xml = re.sub(rb"1\+1</f><v ?(/>|></v>)", b"1+1</f><v>2</v>", xml)
        return xml.replace(b'<c r="C4"', b'<c r="C4" t="str"')

    rows, warnings = read(book, calculated)
    assert [row[2] for row in rows] == ["", "", "", "2"]
    unsaved, failed = warnings.splitlines()
    assert re.search(r"t.xlsx:2: a formula has no saved value.*note: =1600\+50", unsaved)
    assert "t.xlsx:3: a cell shows an error (note: #N/A)" in failed


def test_what_is_hidden_is_left_out_and_told_without_its_content(read):
    book, sheet = book_of([1, "甲", "090-0000-1111"], [2, "非公開本", "x"])
    sheet.column_dimensions["C"].hidden = sheet.row_dimensions[3].hidden = True
    book.create_sheet("寄贈者").sheet_state = "hidden"
    book["寄贈者"].append(HEADERS)
    rows, warnings = read(book)
    assert rows == [["1", "甲"]]
    assert re.search(
        r"sheet.*寄贈者.*\n.*:3: a hidden row.*\n.*column.*hidden = true.*note", warnings
    )
    assert not re.search("090|非公開", warnings)
    assert read(book, hidden=True)[0] == [["1", "甲", "090-0000-1111"], ["2", "非公開本", "x"]]
    with pytest.raises(InputError, match="寄贈者 is hidden"):
        read(book, sheet="寄贈者")


@pytest.mark.parametrize("is_table", [False, True])
def test_rows_that_only_a_filter_hides_are_loaded(read, is_table):
    book, sheet = book_of([1, "甲", "刊"], [2, "乙", "写"], [3, "丙", "刊"])
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[4].hidden = True
    printed = AutoFilter("A1:C4")
    printed.add_filter_column(2, ["刊"])
    if is_table:
        sheet.add_table(ExcelTable(displayName="books", ref="A1:C4", autoFilter=printed))
    else:
        sheet.auto_filter = printed
    rows, warnings = read(book)
    assert [row[1] for row in rows] == ["甲", "乙"]
    assert "t.xlsx:4: a hidden row" in warnings


def test_strict_open_xml_is_read(read):
    def strict(xml):
        usual = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006/"
        return re.sub(usual, rb"http://purl.oclc.org/ooxml/\1/", xml)

    book, _ = book_of([1, "雨月物語", JUNE])
    book.iso_dates = True
    assert read(book, strict) == ([["1", "雨月物語", "1925-06-01"]], "")
