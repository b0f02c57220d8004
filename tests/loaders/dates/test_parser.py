import json

import pytest
from hypothesis import given, settings

from loaders.dates import (
    column_hint,
    date_node,
    date_triples,
    find_dates,
    read_cell,
    read_date,
    read_iso,
    reconcile,
)
from ontology.minting import Minter
from tests.support.parsing import made_of, runaway

ANSEI_4 = (1857, "1857-01-26", "1858-02-13")


def value(date):
    return date.year, date.earliest, date.latest


def years(date):
    return tuple(day and int(day[:-6]) for day in (date.earliest, date.latest))


@pytest.mark.parametrize(
    "text",
    [
        "安政4年", "安政四年", "安政４", "安政肆秊", "安政丁巳", "安政四丁巳年", "安政四年丁巳",
        "安政四巳年", "安政4(丁巳)年", "安政四年歳次丁巳", "安政四丁己歳", "安政四年刊",
        "安政4年（1857）", "1857[安政4]年刊", "Ansei 4 [1857", "安\u200b政4年",
        "安政\U000e01004年",
    ],
)  # fmt: skip
def test_every_wording_of_a_year_gives_its_lunisolar_days(text):
    date = read_date(text)
    assert (value(date), date.warnings, date.qualifiers) == (ANSEI_4, (), frozenset())


@pytest.mark.parametrize(
    ("text", "earliest", "latest"),
    [
        ("安政4年1月1日", "1857-01-26", "1857-01-26"),
        ("安政四年正月甲寅", "1857-01-26", "1857-01-26"),
        ("安政四年元旦", "1857-01-26", "1857-01-26"),
        ("安政4.1.2", "1857-01-27", "1857-01-27"),
        ("安政四年正月廿一日", "1857-02-15", "1857-02-15"),
        ("安政四年孟春吉旦", "1857-01-26", "1857-02-23"),
        ("安政四年睦月晦日", "1857-02-23", "1857-02-23"),
        ("安政四年正月中旬", "1857-02-05", "1857-02-14"),
        ("安政四年春", "1857-01-26", "1857-04-23"),
        ("安政四年卯月", "1857-04-24", "1857-05-22"),
        ("安政四年閏五月", "1857-06-22", "1857-07-20"),
        ("安政四年冬至", "1857-12-21", "1857-12-23"),
        ("安政四年十二月(1858)", "1858-01-15", "1858-02-13"),
        ("1857[安政4]年閏5月", "1857-06-22", "1857-07-20"),
        ("文政八年乙酉冬十一月", "1825-12-10", "1826-01-07"),
        ("天正10年6月2日", "1582-07-01", "1582-07-01"),
        ("明治5年12月", "1872-12-30", "1872-12-31"),
        ("明治6年1月", "1873-01-01", "1873-01-31"),
        ("文化3年3-5月", "1806-04-19", "1806-07-15"),
        ("文化3年3月5-7日", "1806-04-23", "1806-04-25"),
        ("寛政年間", "1789-02-19", "1801-03-18"),
        ("天保年間", "1831-01-23", "1845-01-08"),
        ("22 June 1453.", "1453-06-22", "1453-06-22"),
        ("December 10, 1432", "1432-12-10", "1432-12-10"),
        ("1857-01-26 00:00:00", "1857-01-26", "1857-01-26"),
        ("26/1/1857", "1857-01-26", "1857-01-26"),
        ("179008**", "1790-08-01", "1790-08-31"),
        ("1926.3", "1926-03-01", "1926-03-31"),
    ],
)
def test_parts_of_years_and_eras_have_exact_days(text, earliest, latest):
    date = read_date(text)
    assert (date.earliest, date.latest, date.warnings) == (earliest, latest, ())


@pytest.mark.parametrize(
    ("text", "year"),
    {
        "明治元年": 1868, "慶應四年": 1868, "寶曆拾貳年": 1762, "元冶元年": 1864, "慶長廿年": 1615,
        "延元3年": 1338, "暦応元年": 1338, "推古13年": 605, "天平勝宝八歳": 756, "令和2年": 2020,
        "乾隆甲子": 1744, "萬曆四十八年": 1620, "永樂元年": 1403, "民國25年": 1936,
        "明正徳3年": 1508, "正徳3年(1508)": 1508, "正徳戊辰": 1508, "弘治18年": 1505,
        "唐太宗貞觀三年": 629, "不明正徳3年": 1713, "英祖10年": 1734, "光武3年": 1899,
        "開國五百三年": 1894, "崇禎紀元後三庚子": 1780, "皇紀2600年": 1940, "一八五七年": 1857,
        "紀元前221年": -220, "44 BC": -43, "MDLXXXI": 1581, "1215 [1800]": 1800,
        "Tenpō 2": 1831, "江戸 須原屋 安政4年": 1857, "安政元年(1855)": 1854,
        "1169 A.H. [1755]": 1755, "AH 1100/1688": 1688,
    }.items(),
)  # fmt: skip
def test_years_of_every_reckoning(text, year):
    date = read_date(text)
    assert (date.year, date.warnings) == (year, ())


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("[19--]", 1900, 1999), ("[188-]", 1880, 1889), ("19uu", 1900, 1999), ("1850s", 1850, 1859),
        ("1340-1360", 1340, 1360), ("1340-60", 1340, 1360), ("between 8-- and 9--", 800, 999),
        ("16th-17th century", 1501, 1700), ("s. XV", 1401, 1500), ("18世紀後半", 1751, 1800),
        ("not before 1469", 1469, None), ("[1889以前]", None, 1889), ("天保3年以降", 1832, None),
        ("after 1400, before 1450", 1400, 1450), ("江戸前期", 1603, 1691), ("幕末", 1853, 1868),
        ("江戸前期～中期", 1603, 1780), ("late Edo period", 1780, 1868), ("文政～嘉永", 1818, 1855),
        ("明治40,42,45年", 1907, 1912), ("昭和30年代", 1955, 1964), ("[1868-(明治期)]", 1868, 1912),
        ("[18--(江戸時代後期)]", 1800, 1868), ("清末", 1859, 1912), ("[幕末明治]", 1853, 1912),
        ("[1‐‐‐]", 1000, 1999), ("文化文政頃", 1804, 1831), ("s. XIV/XV", 1301, 1500),
    ],
)  # fmt: skip
def test_stretches_of_years_have_ends_and_no_year(text, first, last):
    date = read_date(text)
    assert (years(date), date.year, date.warnings) == ((first, last), None, ())


@pytest.mark.parametrize(
    ("text", "plain", "qualifiers"),
    [
        ("安政4年か", "安政4年", {"doubtful"}),
        ("安政4?年", "安政4年", {"doubtful"}),
        ("安政[4]年", "安政4年", {"supplied"}),
        ("〔安政4年頃〕", "安政4年", {"supplied", "approximate"}),
        ("ca. 1485", "1485", {"approximate"}),
        ("1592?].", "1592", {"doubtful", "supplied"}),
        ("1875[序]", "1875", set()),
    ],
)
def test_doubt_is_kept_apart_from_the_value(text, plain, qualifiers):
    date = read_date(text)
    assert (date.wording, date.qualifiers) == (text, qualifiers)
    assert value(date) == value(read_date(plain))


@pytest.mark.parametrize(
    ("text", "cause", "read_as"),
    [
        ("安政4年丙辰", "was 丁巳", "安政4年"),
        ("安政4年閏6月", "no leap month 6", "安政4年"),
        ("安政4年13月", "no month 13", "安政4年"),
        ("安政4年1月30日", "29 days", "安政4年1月"),
        ("明治5年12月3日", "2 days", "明治5年12月"),
        ("1857-02-30", "28 days", "1857-02"),
        ("安政8年", "years 1 to 7", "文久元年"),
        ("安政99年", "years 1 to 7", ""),
        ("安政甲子", "no year 甲子", "安政年間"),
        ("安致4年", "could not be read", ""),
        ("831 AH", "could not be read", ""),
        ("3冊", "could not be read", ""),
        ("1857" * 200, "over 500 characters", ""),
    ],
)
def test_an_impossible_date_warns_and_keeps_what_is_sound(text, cause, read_as):
    date = read_date(text)
    (warning,) = date.warnings
    assert cause in str(warning)
    assert value(date) == value(read_date(read_as))


@pytest.mark.parametrize("text", ["", "不明", "[出版年不明]", "n.d.", "********", "date unknown"])
def test_saying_that_there_is_no_date_is_no_fault(text):
    assert (read_date(text).resolved, read_date(text).warnings) == (False, ())


def test_eras_of_one_name_are_all_kept():
    japanese_first = read_date("貞観三年")
    assert japanese_first.year == 861
    assert [each.year for each in japanese_first.alternatives] == [629, 1103]
    assert "more than one time" in str(japanese_first.warnings[0])

    equally_likely = read_date("至元三年")
    assert (equally_likely.year, years(equally_likely)) == (None, (1266, 1338))
    assert [each.year for each in equally_likely.alternatives] == [1266, 1337]

    edo = read_date("正徳3年")
    assert (edo.year, edo.warnings, [each.year for each in edo.alternatives]) == (1713, (), [1508])


@pytest.mark.parametrize(
    ("hint", "year"), [("Japan", 861), ("ja", 861), ("唐", 629), ("西夏", 1103)]
)
def test_a_hint_decides_between_eras(hint, year):
    date = read_date("貞觀三年", hint=hint)
    assert (date.year, date.alternatives, date.warnings) == (year, (), ())


def test_a_hint_does_not_make_a_sound_date_unreadable():
    assert read_date("弘治18年", hint="Japan").year == 1505


@pytest.mark.parametrize(
    ("text", "means"),
    [
        ("同年", "安政4年"),
        ("同年三月", "安政4年3月"),
        ("同6", "安政6年"),
        ("同月5日", "安政4年閏5月5日"),
        ("同己未", "安政6年"),
        ("文久2年", "文久2年"),
    ],
)
def test_the_same_year_is_that_of_the_date_before(text, means):
    assert value(read_date(text, after=read_date("安政4年閏5月"))) == value(read_date(means))


@pytest.mark.parametrize(
    "date",
    [
        read_date("寛政７年（1860）"),
        read_date("1860(寛政7)"),
        reconcile(read_date("寛政7年"), read_date("1860")),
    ],
)
def test_a_western_year_that_differs_is_kept_beside_the_era_year(date):
    assert (date.year, date.contradicted_by.year) == (1795, 1860)
    assert "1795 against 1860" in str(date.warnings[0])


def test_a_western_column_that_agrees_settles_an_ambiguous_era():
    date = reconcile(read_date("貞観3年"), read_date("629?"))
    assert (date.year, date.warnings, date.qualifiers) == (629, (), {"doubtful"})


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("1212", "1212", (1212, "1212-01-01", "1212-12-31")),
        ("1212-02", "1212-02", (1212, "1212-02-01", "1212-02-29")),
        ("+0618-06-21", "+0907-06-05", (None, "0618-06-21", "0907-06-05")),
        ("0618/0907", "0618/0907", (None, "0618-01-01", "0907-12-31")),
        ("-0220", None, (None, "-0220-01-01", None)),
        (None, "2020-01-02T03:04:05+09:00", (None, None, "2020-01-02")),
    ],
)
def test_iso_values(start, end, expected):
    date = read_iso(start, end)
    assert (value(date), date.warnings) == (expected, ())


@pytest.mark.parametrize(
    "ends", [("1857-02-30",) * 2, ("1857-13",) * 2, ("soon", None), ("1900", "1800")]
)
def test_bad_iso_values_warn(ends):
    date = read_iso(*ends)
    assert date.warnings
    assert not date.resolved


@pytest.mark.parametrize(
    ("text", "means"),
    {
        "明23.5": "明治23年5月", "大10": "大正10年", "昭30": "昭和30年", "H3.4.1": "平成3年4月1日",
        "S30-4-1": "昭和30年4月1日", "平元": "平成元年", "㍼30年": "昭和30年", "明二三": "明治23年",
        "明45-大2": "明治45年-大正2年", "明23.5-24.3": "明治23年5月-明治24年3月",
        "明治23.5.1-6.30": "明治23年5月1日-明治23年6月30日", "1890(明23)": "明治23年",
        "明15世紀": "15th century", "清乾隆癸亥 [8年, 1743]": "乾隆8年", "天保3 [1832]": "天保3年",
        "[1736至1795]": "1736-1795", "1784/85": "1784-1785", "1985-9999": "1985以降",
        "1850 or later": "1850以降", "17-18世紀": "1601-1800", "s. xv ex.": "15世紀末",
        "15th century, first half": "1401-1450", "1857년 3월": "1857-03",
        "6/1925": "1925-06", "Jun-1925": "1925-06",
        "檀紀4290年": "1957",
        "前221年": "221 BC", "BC221": "221 BC", "紀元前500-400年": "500-400 BC", "AD 79": "0079",
        "Late Ming dynasty": "明後期", "vor 1054": "1054以前", "10年(1877)": "1877",
        "Mid to late 18th century": "18世紀中後期", "2009/04/23 08:00:01": "2009-04-23",
        "[19세기]": "19世紀", "19세기 후반": "19世紀後半", "조선후기": "朝鮮後期",
        "明治3年7": "明治3年7月", "中宗7(1512)": "中宗壬申", "仁祖1(1623)": "仁祖癸亥",
        "昭和30年代前半": "1955-1959", "1857.3.4-1858.1": "1857-03-04/1858-01",
    }.items(),
)  # fmt: skip
def test_short_and_foreign_wordings(text, means):
    date = read_date(text)
    assert date.resolved
    assert (value(date), date.warnings) == (value(read_date(means)), ())


@pytest.mark.parametrize(
    ("text", "earliest", "latest"),
    [
        ("1784-1X", "1784-10-01", "1784-12-31"), ("156X-12-25", "1560-12-25", "1569-12-25"),
        ("../1790", None, "1790-12-31"), ("1790/..", "1790-01-01", None),
        ("/1790", None, "1790-12-31"), ("1784%", "1784-01-01", "1784-12-31"),
        ("?1784-06-~11", "1784-06-11", "1784-06-11"), ("1784-24", "1784-12-01", "1785-02-28"),
        ("1784-34", "1784-04-01", "1784-06-30"), ("1950S2", "1900-01-01", "1999-12-31"),
        ("[1667,1668,1670..1672]", "1667-01-01", "1672-12-31"),
        ("[..1760-12-03]", None, "1760-12-03"), ("-0043-03-15", "-0043-03-15", "-0043-03-15"),
        ("-0500/-0400", "-0500-01-01", "-0400-12-31"), ("1985-W15-5", "1985-04-12", "1985-04-12"),
        ("1985-102", "1985-04-12", "1985-04-12"), ("2007-11-13/15", "2007-11-13", "2007-11-15"),
        ("1784/P3Y", "1784-01-01", "1786-12-31"), ("19850412T101530", "1985-04-12", "1985-04-12"),
        ("昭和戦前", "1926-12-25", "1945-12-31"), ("平成10年度", "1998-04-01", "1999-03-31"),
        ("安永8年から15年間", "1779-02-16", "1794-12-31"),
    ],
)  # fmt: skip
def test_edtf_and_other_stretches_have_the_days_that_they_define(text, earliest, latest):
    date = read_date(text)
    assert (date.earliest, date.latest, date.warnings) == (earliest, latest, ())


@pytest.mark.parametrize(
    "text",
    [
        "清23", "江戸12.5", "安致4年-文久2年", "Samvat 1850", "1790-1784", "1790/1784", "大3冊",
        "XXXX-12-XX", "Y170000002", "-1790", "0000", "15年間", "300年前",
    ],
)  # fmt: skip
def test_no_days_are_stated_where_what_is_not_understood_could_change_them(text):
    date = read_date(text)
    assert (date.resolved, len(date.warnings)) == (False, 1)


@pytest.mark.parametrize(
    ("text", "read_as"),
    [
        ("Spring 1857", "1857"),
        ("2/1/1857", "1857"),
        ("安致4年(1857)", "1857"),
        ("文久2月", "文久年間"),
        ("明治10年旧3月", "明治10年"),
        ("弘文3(1846)", "1846"),
    ],
)
def test_a_part_that_is_not_used_is_told(text, read_as):
    date = read_date(text)
    assert (value(date), len(date.warnings)) == (value(read_date(read_as)), 1)


def test_an_impossible_era_date_gives_way_to_the_western_column():
    date = reconcile(read_date("弘文3"), read_date("1846"))
    assert (date.year, date.eras, len(date.warnings)) == (1846, (), 1)


@pytest.mark.parametrize(
    ("text", "neighbours", "ends"),
    [
        ("1784~", ["17XX", "../1790"], (1784, 1784)),
        ("1784~", ["1784~1790", "文化3年"], (1784, None)),
        ("-1790", ["-0500"], (-1790, -1790)),
        ("1701-21", ["17XX"], (1701, 1701)),
        ("1701-21", ["元禄14年"], (1701, 1721)),
        ("弘治3年", ["乾隆5年", "開元3年"], (1490, 1491)),
    ],
)
def test_the_column_decides_what_alone_is_a_warning(text, neighbours, ends):
    assert read_cell(text, None)[1]
    date, warnings = read_cell(text, column_hint([text, *neighbours]))
    assert (years(date), warnings) == (ends, ())


@pytest.mark.parametrize("text", ["正徳3年", "貞観3年", "1784~"])
def test_a_japanese_column_leaves_the_uri_of_a_japanese_date_plain(text):
    minter = Minter("http://example.org/")
    assert date_node(minter, read_cell(text, "Japan")[0]) == minter.shared("date", text)


PIECES = """安政 貞観 至元 崇禎 民国 令和 建元 明 江戸 前期 同 元 年 月 日 閏 正 廿 百
    丁巳 卯 春 冬至 晦 後 紀元前 世紀 年代 以降 頃 0 00 4 13 99 1857 0000
    ( ) [ ] - -- ~ , . / ? th century BC may ca X .. % { } H 昭 戦前 年間 P3Y W05 前"""


@settings(max_examples=200)
@given(made_of(PIECES))
def test_any_text_gives_a_sound_value(text):
    date = read_date(text, after=read_date("安政4年5月"))
    assert None in (date.first, date.last) or date.first <= date.last
    assert date_triples(Minter("http://example.org/"), date)
    offsets = [offset for span in find_dates(text) for offset in span]
    assert offsets == sorted(offsets)


@given(*[made_of("+ - 0 0001 1857 9999 -13 -02 -30 T24:00 Z /", 4)] * 2)
def test_any_iso_values_give_a_sound_value(start, end):
    date = read_iso(start, end)
    assert None in (date.first, date.last) or date.first <= date.last
    assert date_triples(Minter("http://example.org/"), date)


def test_runaway_text_is_searched_in_proportion_to_its_length():
    assert len(find_dates(runaway("", "天保3年(", length=50_000))) == 10_000
    assert not find_dates(runaway("", "1"))
    assert read_date(runaway("", "天保3年-")).warnings


def test_the_command_writes_a_line_for_each_date(tenseki):
    done = tenseki("date", "安政四年", "同年閏五月", "いつか", "--json")
    first, second, third = map(json.loads, done.stdout.splitlines())
    days = dict(zip(("year", "earliest", "latest"), ANSEI_4, strict=True))
    assert first == {"text": "安政四年", **days, "warnings": []}
    assert second["earliest"] == "1857-06-22"
    assert (third["year"], third["earliest"], len(third["warnings"])) == (None, None, 1)


def test_the_command_shows_people_the_other_readings(tenseki):
    done = tenseki("date", "貞観三年")
    assert "or in 貞觀 (唐, from 627)" in done.stdout
    assert "more than one time" in done.stderr
