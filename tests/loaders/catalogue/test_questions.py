"""The named queries about catalogues, on the sample."""

import pytest

import queries
from tests.support import BASE, rows

ANSWERS = {
    "ansei-prefaces": [
        ("agent/一荷堂半水", "一荷堂半水", "見本浪花噺", "安政二年冬"),
        ("agent/為永春水二世", "為永春水（二世）", "見本春の曙", "安政五年正月"),
        ("agent/蓬莱山人", "蓬萊山人", "青楼心得艸", "安政四年一月"),
    ],
    "osaka-retitlings": [
        ("agent/和多屋平兵衛", "和多屋平兵衛", "見本廓案内", "見本里言葉"),
        ("agent/河内屋喜兵衛", "河内屋喜兵衛", "見本浪花噺", "見本茶話"),
    ],
    "titles-in-notes": [("見本廓案内", "見本廓案内 題簽", "見本細見")],
    "inner-titles": [("聖遊郭", "雪月花"), ("見本道中記", "見本旅日記")],
    "fiction-before-1800": [
        ("聖遊郭", "宝暦七年刊", "1757-02-18", "1758-02-07"),
        ("通言総籬", "天明七年序", "1787-02-18", "1788-02-06"),
        ("傾城買二筋道", "寛政十年序", "1798-02-16", "1799-02-04"),
    ],
    "doubtful-dates": [("仮名文字遣", "江戸前期刊か"), ("訳鍵", "文化七年刊か")],
    "heart-sutra-translators": [
        ("expression/T0250", "鳩摩羅什", "0"),
        ("expression/T0251", "玄奘", "1"),
        ("expression/T0253", "利言", "0"),
        ("expression/T0253", "般若", "0"),
    ],
}


@pytest.mark.parametrize("name", ANSWERS)
def test_a_named_query_has_its_answer(sample_site, name):
    found = rows(sample_site, queries.examples()[name].text)
    shortened = [tuple(cell.removeprefix(f"{BASE}id/") for cell in row) for row in found]
    assert shortened == ANSWERS[name]
