"""What is possible, but more likely misread."""

import pytest

from kg.checking.checker import Checker
from kg.checking.misreadings import usual_years
from kg.checking.reports import as_text
from tests.kg.checking.support import only, rules

pytestmark = pytest.mark.slow

BOOKS = """id,書名,著者,刊年,所蔵
1,句集,山田一郎,1801,甲文庫
2,歌集,川田二郎,文政3年,甲文庫
3,文集,はせを,1830,甲文庫
4,詩集,シーボルト,1840,甲文庫
5,画集,海野三郎,0940,甲文庫
6,図譜,ヤマダ イチロウ,1850,甲文庫
7,雑記,庁舎修繕費,1860,甲文庫
8,,森田四郎,1861,甲文庫
9,日記,林田五郎,江戸時代,
10,経巻,,永仁五年写,甲文庫
""" + "".join(f"{n},本{n},,{1790 + n},甲文庫\n" for n in range(11, 45))


@pytest.fixture(scope="module")
def site(make_site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("misread")
    (folder / "books.csv").write_text(BOOKS, encoding="utf-8")
    (folder / "list.csv").write_text(
        "id,書名,注記\n1,貸付帳,安永8年から15年間、田を貸した。\n", encoding="utf-8"
    )
    return make_site(folder)


@pytest.fixture(scope="module")
def report(site, reasoner):
    return Checker(reasoner=reasoner, complete=False).check(site.revision())


@pytest.mark.parametrize(
    ("rule", "line", "words"),
    [
        ("outlying-date", 6, "read as 940"),
        ("name-like-reading", 7, "ヤマダ"),
        ("name-like-word", 8, "庁舎修繕費"),
        ("no-title", 9, "no title"),
        ("no-holder", 10, "日記"),
        ("source-without-holder", 2, "list"),
    ],
)
def test_each_misreading_is_found_on_its_line_and_nothing_else_is(report, rule, line, words):
    finding = only(report, rule)
    assert (finding.count, finding.statements[0].line) == (1, line)
    assert words in finding.message


def test_a_duration_in_a_note_is_no_finding(report):
    assert not [
        each for each in report.findings if "年間" in each.message or "15年" in each.message
    ]


def test_a_report_opens_in_ordinary_words_and_gives_axioms_on_request(report, check):
    opening = str(report).partition("\n\n")[0]
    assert "To look at:  A date is far from the rest of its catalogue (1)" in opening
    assert not any(word in opening for word in ("http", "tk:", "axiom", "reasoner"))

    clash = check(":x a tk:Item . :y tk:realises :x .", language="ja")
    assert str(clash).startswith("要修正: 一つのものが")
    assert "を兼ねるものはない" not in str(clash)
    assert "--axioms" in str(clash)
    assert "を兼ねるものはない" in as_text(clash, axioms=True)


def test_a_curator_switches_one_off_as_any_rule(site, reasoner, write):
    folder = write("rules/outlying-date.rq", "# severity: off").parent
    found = rules(Checker(rules=folder, reasoner=reasoner, complete=False).check(site.revision()))
    assert "name-like-word" in found
    assert "outlying-date" not in found


@pytest.mark.parametrize(
    ("years", "usual"),
    [
        ([674, *range(1700, 1900), 2950], (1700, 1899)),
        # A collection of two ages, and one that thins out slowly, have no slips.
        ([*range(1200, 1240), *range(1800, 1900)], (1200, 1899)),
        ([1100, 1250, 1400, 1550, *range(1700, 1900)], (1100, 1899)),
    ],
)
def test_only_a_few_years_beyond_a_wide_gap_are_unusual(years, usual):
    assert usual_years(years) == usual


def test_two_readings_of_one_date_point_to_rereading(check):
    report = check(":date tk:year 1368, 1890 .", complete=False)
    assert "tenseki reread" in only(report, "functional").remedy
