import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.scores.notes import compare, is_held_out, scores
from loaders.dates import Qualifier
from loaders.notes import Extractor
from loaders.terms import Vocabulary
from ontology.namespaces import tkt
from tests.support import real


def marked(extractor, text):
    for span in reversed(extractor.spans(text)):
        text = f"{text[: span.start]}<{span.type} {span.text}>{text[span.end :]}"
    return text


def assert_finds(extractor, expected):
    assert marked(extractor, re.sub(r"<\w+ |>", "", expected)) == expected


@pytest.mark.parametrize(
    "expected",
    [
        "<Date 安政四年一月><Person 蓬萊山人><Part 序>。",
        "<Date 天明五年><Role 刊>「<Title 息子部屋>」ノ<Term 改題本>ナリ。",
        "<Part 巻末>ニ<Person 桃栗山人>ノ<Part 跋>アリ。",
        "<Person 調和><Role 編> ; <Person 立志><Part 跋>",
        "<Person 其角>[ほか]<Role 著> ; <Person 嵐雪>等<Role 編>",
        "(明)<Person 李時珍><Role 撰> ; 男<Person 景與><Role 校>",
        "<Person 竹原 春朝斎>/<Role 画>",
        "<Person みち彦><Role 編>",
        "<Part 跋>は<Place 飯田藩>の儒者<Person 市岡智寛>が書いている。",
    ],
)
def test_a_name_is_what_stands_beside_a_role_or_part(extractor, expected):
    assert_finds(extractor, expected)


@pytest.mark.parametrize(
    "expected",
    [
        "<Place 二条通寺町西へ入町><Person 山本九兵衛><Role 板>",
        "<Place ふ屋町通せいぐはんじ下ル町><Person 八文字屋八左衛門>",
        "<Person 丁子屋/定七>(ちょうじや/さだしち)〈<Place 亰都>〉 <Date 天保3>",
        "[<Place 大坂>]:<Person かさ仁>",
        "[出版地不明] : [出版者不明] , <Date 文政3 [1820]> (<Part 跋>)",
        "「<Place 日本橋通壹丁目>/<Person 須原屋茂兵衞>」",
        "<Person 永樂屋東四郎> (<Place 尾州名古屋>)",
        "<Place 江戸><Person 鶴屋金助><Role 刊>",
    ],
)
def test_an_imprint_divides_into_address_and_name(extractor, expected):
    assert_finds(extractor, expected)


@pytest.mark.parametrize(
    "expected",
    [
        "<Place 江戸> : <Person 山口屋文蔵>",
        "<Person 山東京伝><Role 作>",
        "<Person 東条耕><Role 校訂>",
        "<Person 東京帝国大学><Role 旧蔵>",
        "「<Title 江戸名所図会>」",
    ],
)
def test_a_word_within_a_name_does_not_split_it(extractor, expected):
    assert_finds(extractor, expected)


@pytest.mark.parametrize(
    "expected",
    [
        "<Part 版心>の書名: <Title 新刊 素問>, <Title 内経>|<Term 虫損>あり",
        "<Part 原題簽>の書名:<Title 浪花のながめ> <Term 帙入>",
        "著者は<Title 国書総目録>による",
        "「<Title 遊子方言>」ノ<Term 後印本>",
        "<Term 印記>: 「<Person 不忍文庫>」「<Person 鷗外>藏書」「温故知新」",
        "<Part 奥書>に「<Date 天文廿三年八月> <Person 宗養>」とあり",
        "「古池や蛙飛び込む水の音」の句がある。",
    ],
)
def test_a_quotation_is_a_title_unless_it_is_a_seal_a_colophon_or_a_verse(extractor, expected):
    assert_finds(extractor, expected)


@pytest.mark.parametrize(
    "text",
    ["", "第3編の報告書を作る計画である。", "保存の順序は不明。", "〈序〉〈版〉〈写〉", "作者不詳"],
)
def test_ordinary_words_and_nijl_markers_name_nothing(extractor, text):
    assert extractor.spans(text) == ()


def test_english_notes_give_names_after_roles(extractor):
    assert_finds(
        extractor, "<Role Copied by> <Person Jean de Lille> in <Place Paris>, <Date 1450>."
    )


def test_offsets_count_code_points_of_the_text_as_written(extractor):
    spans = extractor.spans("𠮷野屋權兵衞藏板")
    assert [(span.start, span.end, span.text) for span in spans] == [
        (0, 6, "𠮷野屋權兵衞"),
        (6, 8, "藏板"),
    ]
    assert spans[1].term.node == tkt.ownerOfTheBlocks


def test_a_date_takes_its_era_from_the_one_before_and_its_doubt_from_beside_it(extractor):
    _, later, doubted = (
        s.date for s in extractor.spans("寛政元年序。同二年跋。文化3刊か") if s.date
    )
    assert (later.year, doubted.year) == (1790, 1806)
    assert Qualifier.DOUBTFUL in doubted.qualifiers


def test_names_from_other_columns_are_found_without_a_cue(extractor):
    text = "のちに何丸もこれを見た。"
    assert marked(extractor, text) == text
    informed = Extractor(Vocabulary(), people=["何丸", "不明"])
    assert_finds(informed, "のちに<Person 何丸>もこれを見た。行方は不明。")


PIECES = (
    "序 跋 刊 著 蔵 江戸 京 屋 兵衛 山本 安政 4年 "
    "「 」 『 』 ( ) [ ] 〈 〉 〈版〉 : / , 。 | の 改題 印記 書名 𠮷 by"
)


@given(st.lists(st.sampled_from([*PIECES.split(), " ", "\n"]) | st.characters()).map("".join))
def test_any_text_gives_ordered_spans_that_never_overlap(extractor, text):
    end = 0
    for span in extractor.spans(text):
        assert end <= span.start < span.end
        assert text[span.start : span.end] == span.text
        end = span.end
    extractor.structure(text)


def test_a_sentence_that_never_ends_is_read_to_its_end(extractor):
    text = "江戸 須原屋茂兵衛板 " * 500
    assert sum(span.text == "須原屋茂兵衛" for span in extractor.spans(text)) == 500


def test_the_open_half_of_the_labelled_notes_is_read_as_well_as_before(extractor):
    notes = map(json.loads, real("notes/dev.jsonl").read_text("utf-8").splitlines())
    table = scores(compare(extractor, note) for note in notes if not is_held_out(note))
    assert min(f1 for *_, f1 in table.values()) > 0.9
