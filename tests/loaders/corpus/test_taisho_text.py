import pytest

from kg import InputError
from kg.texts import resolve
from loaders.registry import recognise
from tests.support import column, rows

# Of our own making: the numbers are those of no real text.
LINES = {"0001a01": "見本経", "0001a02": "", "0001a03": "如是我聞。一時[01]仏", "0001a04": "在山中"}
SPELLINGS = (
    "T99n9999_p{}║",
    "T99n9999_p{}(00)║",
    "T9999_.99.{}: ",
    "T9999_,99,{}:",
    "T9999_.99.{}\t",
)
BASE_TEXT = "見本経\n如是我聞。一時仏在山中"


def plain(spelling=SPELLINGS[0], lines=LINES):
    return "".join(f"{spelling.format(place)}{words}\n" for place, words in lines.items())


def base_texts(site):
    return column(site, "SELECT ?text { [] tk:baseText ?text }")


def test_every_spelling_and_encoding_gives_one_text(site, write):
    files = [plain(each).encode() for each in SPELLINGS]
    files += [plain(SPELLINGS[2]).replace("\n", "\r\n").encode(x) for x in ("cp932", "utf-16")]
    report = site.load(*(write(f"{n}.txt", data) for n, data in enumerate(files)))
    assert not report.warnings
    assert base_texts(site) == [BASE_TEXT] * len(files)
    assert list(site.search("仏在").works.values()) == [len(files)]


def test_a_reference_resolves_across_a_line_end(site, write):
    site.load(write("a.txt", f"【経文資訊】第九十九冊 No. 9999《見本経》\n====\n{plain()}"))
    found = resolve(site.revision(), "T9999_.99.0001a03:7-a04:1").range
    assert BASE_TEXT[found.start : found.end] == "仏在"
    assert column(site, "SELECT ?title { [] a tk:Work ; rdfs:label ?title }") == ["見本経"]


def test_each_work_and_volume_of_a_file_is_a_text(site, write):
    site.load(write("a.txt", plain() + plain("T98n9999_p{}║") + plain("T99n9998_p{}║")))
    query = (
        "SELECT ?n (COUNT(*) AS ?c) { [] tk:textOf/tk:realises/dcterms:identifier ?n } GROUP BY ?n"
    )
    assert dict(rows(site, query)) == {"T9999": "2", "T9998": "1"}


def test_lines_with_no_number_are_reported(site, write):
    report = site.load(write("a.txt", plain().replace("。", "。\n") + "\n以上\n"))
    assert [each.examples for each in report.warnings] == [((4, "一時[01]仏"),), ((7, "以上"),)]
    assert base_texts(site) == [BASE_TEXT]


def test_a_number_used_twice_is_refused(site, write):
    with pytest.raises(InputError, match=r"a\.txt:5: .* stands on line 1 too"):
        site.load(write("a.txt", plain() + plain()))


@pytest.mark.parametrize("codec", ["cp950", "gbk"])
def test_a_chinese_code_page_is_refused_and_never_misread(site, write, codec):
    text = plain(lines={"0001a01": "如是我聞", "0001a02": "一時佛在山中"})
    with pytest.raises(InputError, match="UTF-8"):
        site.load(write("a.txt", text.encode(codec)))


def test_a_table_of_references_is_not_taken_for_a_text(write):
    loader = recognise(write("a.txt", f"line\tnote\n{plain(SPELLINGS[4])}"))
    assert not loader or loader.kind != "taisho-text"
