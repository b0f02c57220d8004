import pytest

from loaders.dates import find_dates


@pytest.mark.parametrize(
    "marked",
    [
        "«安政四年一月»蓬萊山人序。«天明五年»刊「息子部屋」ノ改題本ナリ。",
        "𠮷田屋«延享五戊辰年三月吉日»、«万治4»刊、«同3秊癸亥»、«1901»写",
        "«文久２年（1862）»刊、«寛保4 [1744]»、«1650[慶安3]年»刊",
        "«文化2.7»序(«1805»)",
        "[«寛政頃»]、«文化年中»、«江戸末期»写、«天保3年»以降、«嘉永2年»まで",
        "«文化3»-«5»、«1913»-«1927»、«文政»～«嘉永»、«明治12»～«16年»",
        "«天保三年春»柳亭種彦序、«天保三年»秋里籬島序、«宝暦三年»初刊",
        "«戌年»、«亥3月15日»、«元禄庚辰»、«同年»、«同月13日»、«清乾隆五年»刊",
        "江戸の文化財、天文暦学、天保山、万治郎、大同二郎、甲子夜話、丁子、弥生、同書、同2冊",
        "3年間、200年前、1620石、2000部、1234丁、26.5×18.2cm、請求記号911-1234、No.1857",
    ],
)
def test_dates_are_found_whole_and_nothing_else_is(marked):
    text = marked.replace("«", "").replace("»", "")
    for start, end in reversed(find_dates(text)):
        text = f"{text[:start]}«{text[start:end]}»{text[end:]}"
    assert text == marked
