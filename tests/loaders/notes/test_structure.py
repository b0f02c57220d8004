import pytest

from loaders.notes import Note, Type
from ontology.namespaces import tkt


def said(span):
    return span and span.text


def makers(of):
    return [(each.name.text, *(role.label for role in each.roles)) for each in of.makers]


def events(note):
    return [(each.role.label, makers(each), said(each.date)) for each in note.events]


def parts(note):
    return [(each.kind.label, makers(each), said(each.date)) for each in note.parts]


def test_the_preface_has_its_own_writer_and_date_and_the_old_title_its_own(extractor):
    note = extractor.structure("安政四年一月蓬萊山人序。天明五年刊「息子部屋」ノ改題本ナリ。")
    assert parts(note) == [("序", [("蓬萊山人",)], "安政四年一月")]
    (relation,) = note.relations
    assert (relation.kind.node, relation.title.text) == (tkt.retitledEdition, "息子部屋")
    assert (relation.date.date.year, relation.inverse) == (1785, False)
    assert note.events == ()


@pytest.mark.parametrize("text", ["後ニ「廓の桜」ト改題。", "改題本に「廓の桜」あり"])
def test_a_later_retitling_does_not_make_this_book_a_retitled_one(extractor, text):
    note = extractor.structure(text)
    assert [(each.title.text, each.inverse) for each in note.relations] == [("廓の桜", True)]
    assert note.terms == ()


def test_nijl_markers_say_what_unmarked_names_and_dates_are(extractor):
    note = extractor.structure(
        "〈版〉文化三年，蔦屋重三郎。〈序〉寛政元年山東京伝自序，同二年大田南畝跋。"
        "〈奥〉「天文廿三年八月 宗養」。〈伝〉「不忍文庫」。〈叢〉群書類従の内。"
    )
    assert events(note) == [
        ("刊", [("蔦屋重三郎", "刊")], "文化三年"),
        ("旧蔵", [("不忍文庫", "旧蔵")], None),
    ]
    assert parts(note) == [
        ("自序", [("山東京伝",)], "寛政元年"),
        ("跋", [("大田南畝",)], "同二年"),
        ("奥書", [("宗養",)], "天文廿三年八月"),
    ]
    assert [(each.kind.node, each.name.text) for each in note.titles] == [
        (tkt.SeriesTitle, "群書類従")
    ]


@pytest.mark.parametrize(
    "text",
    [
        "河内屋太助〈大坂〉,西村源六〈江戸〉 文政4",
        "大坂 : 河内屋太助 ; 江戸 : 西村源六 , 文政4",
        "刊記: 文政4, 大坂・河内屋太助, 江戸・西村源六",
        "文政4刊行: 河内屋太助 (大坂), 西村源六 (江戸)",
    ],
)
def test_each_publisher_of_an_imprint_keeps_his_own_town(extractor, text):
    (event,) = extractor.structure(text).events
    assert (event.role.node, event.date.text) == (tkt.publisher, "文政4")
    towns = [(each.name.text, each.place.text) for each in event.makers]
    assert towns == [("河内屋太助", "大坂"), ("西村源六", "江戸")]


def test_a_publisher_beside_the_date_of_a_preface_did_not_write_it(extractor):
    note = extractor.structure("浪速 : 河内屋喜兵衛 ; 文化2序")
    assert events(note) == [("刊", [("河内屋喜兵衛", "刊")], None)]
    assert parts(note) == [("序", [], "文化2")]


def test_a_role_goes_to_a_whole_list_and_a_person_may_have_several(extractor):
    note = extractor.structure("宗祇, 肖柏著 ; 八椿舎康工編, 序")
    assert events(note) == [
        ("著", [("宗祇", "著"), ("肖柏", "著")], None),
        ("編", [("八椿舎康工", "編")], None),
    ]
    assert parts(note) == [("序", [("八椿舎康工",)], None)]


def test_statements_that_run_together_are_parted(extractor):
    note = extractor.structure("題簽の書名:浪花のながめ 柏原屋清右衛門蔵版 帙入 和装")
    assert [(each.kind.node, each.title.text) for each in note.parts] == [
        (tkt.TitleSlip, "浪花のながめ")
    ]
    assert events(note) == [("蔵版", [("柏原屋清右衛門", "蔵版")], None)]
    assert [term.node for term in note.terms] == [tkt.inACase, tkt.japaneseBinding]


def test_a_range_of_years_is_one_date(extractor):
    (event,) = extractor.structure("天保3-6年刊").events
    assert (event.date.date.earliest[:4], event.date.date.latest[:4]) == ("1832", "1836")


@pytest.mark.parametrize(
    "text",
    [
        "刊記なし",
        "書名は序による",
        "詳しくは別に述べた（佐藤一郎編『信濃の俳人』昭和50年刊参照）。",
        "著者は明治22年にドイツへ留学した。",
    ],
)
def test_what_is_denied_cited_or_told_of_a_life_is_no_fact_of_the_book(extractor, text):
    assert extractor.spans(text)
    assert extractor.structure(text) == Note()


def test_the_date_of_an_original_is_not_that_of_its_facsimile(extractor):
    note = extractor.structure("延宝3年刊本の複製")
    assert note.events == ()
    assert tkt.facsimile in [term.node for term in note.terms]


def test_the_structure_follows_a_curators_spans(extractor):
    text = "天保三年花の本つぼみ序"
    spans = [(10, 11, Type.PART), (0, 4, Type.DATE), (4, 10, Type.PERSON)]
    note = extractor.structure(text, [extractor.span(text, *span) for span in spans])
    assert parts(note) == [("序", [("花の本つぼみ",)], "天保三年")]
    assert parts(extractor.structure(text)) != parts(note)
