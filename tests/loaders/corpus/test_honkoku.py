import csv
import io
import json

import pytest

from kg import InputError
from loaders import registry
from ontology.namespaces import dcterms, rdfs, tk
from tests.loaders.encoded import Encoded
from tests.support import real
from tests.support.tei import Loaded

pytestmark = pytest.mark.slow

CANVAS = "https://library.example/iiif/1/canvas/p"
IMAGE = "https://library.example/iiif/img"


def table(*pages):
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(("uuid", "url", "title", "page", "status", "text", "canvas"))
    for number, text in pages:
        url = f"https://honkoku.example/app/#/transcription/AB12/{number}/"
        writer.writerow(("u1", url, "鯰絵", number, "completed", text, f"{CANVAS}{number}"))
    return output.getvalue()


ITEM = {
    "id": "AB12",
    "label": {"ja": ["鯰絵"]},
    "manifestUrl": "https://library.example/iiif/1/manifest",
    "canvases": [
        {"id": f"{CANVAS}{n}", "width": 900, "height": 600, "infoJsonUrl": f"{IMAGE}{n}/info.json"}
        for n in (1, 2)
    ],
    "transcriptions": [
        {"index": 1, "status": "initiated", "text": "要石（かなめいし）", "tempText": "下書き"},
        {"index": 0, "status": "completed", "text": "大地震", "notes": [{"content": "朱書"}, None]},
    ],
}


@pytest.fixture
def page(write):
    return lambda text: Encoded(write("pages.csv", table((1, text))))


@pytest.mark.parametrize(
    ("written", "text", "class_", "marked"),
    [
        ("の冨士山（ふじさん）", "の冨士山", tk.Ruby, [("冨士山", "ふじさん")]),
        ("一／猫（ねこ）の", "一猫の", tk.Ruby, [("猫", "ねこ")]),
        ("／追〳〵（おひ〳〵）", "追〳〵", tk.Ruby, [("追〳〵", "おひ〳〵")]),
        ("其｜諸国（しょこく）", "其諸国", tk.Ruby, [("諸国", "しょこく")]),
        ("《ルビ：a｜b》", "a", tk.Ruby, [("a", "b")]),
        ("《振り仮名：未｜いまだ｜ズ》", "未", tk.Ruby, [("未", "いまだ"), ("未", "ズ")]),
        ("未（いまだ｜ズ）", "未", tk.Ruby, [("未", "いまだ"), ("未", "ズ")]),
        ("（説明）と一／二", "（説明）と一／二", tk.Ruby, []),
        ("日《割書：辛｜丑》申", "日辛丑申", tk.Warichu, [("辛丑", "")]),
        ("《割書：未（いまだ｜ズ）｜《題：来》》", "未来", tk.Warichu, [("未来", "")]),
        ("丁〈割書：聖天｜よこ丁〉", "丁聖天よこ丁", tk.Warichu, [("聖天よこ丁", "")]),
        ("払＿レ￣テ地￣ヲも", "払地も", tk.ReadingMark, [("", "レ"), ("", "テ"), ("", "ヲ")]),
        ("払｛レ｝地［ヲ］", "払地", tk.ReadingMark, [("", "レ"), ("", "ヲ")]),
        ("一【枠（わく）｜内】二", "一二", tk.Note, [("", "枠（わく）｜内")]),
        ("一＃１二※欄外", "一二", tk.Note, [("", "＃１"), ("", "欄外")]),
        ("《見せ消ち：誤｜正》字", "正字", tk.Intervention, [("正", ""), ("", "誤")]),
        ("一□□二■", "一□□二■", tk.Intervention, [("■", ""), ("□□", "")]),
    ],
)
def test_the_notation_is_kept_beside_the_text(page, written, text, class_, marked):
    loaded = page(written)
    assert loaded.text == text
    assert sorted(loaded.table(class_, tk.content, tk.noteText)) == sorted(marked)
    assert not loaded.warnings


def test_names_that_transcribers_coin_are_kinds_of_passage(page):
    loaded = page("％表紙\n《蔵書印：文庫》《圏点：花｜﹅》\n％\n本文")
    kinds = set(loaded.table(tk.Passage, tk.kind, tk.content))
    assert kinds == {("表紙", "文庫花"), ("蔵書印", "文庫"), ("圏点", "花"), ("", "本文")}


def test_a_line_of_notes_is_no_line_of_the_page(page):
    loaded = page("【右丁】\r\n春の\r\n【朱で\r\n訂正】\r\n夜の\r\n\r\n　夢")
    assert loaded.lines == {"1.1": "春の", "1.2": "夜の", "1.3": "　夢"}
    assert loaded.text == "春の夜の\n　夢"


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ("《箱：《割書：上｜下》\n次", "上下次"),
        ("一】二", "一】二"),
        ("《箱：" * 500, "《箱：" * 488),
    ],
)
def test_unbalanced_brackets_lose_no_words(page, written, text):
    loaded = page(written)
    assert loaded.text == text
    assert any("bracket" in each for each in loaded.warnings)


def test_pages_are_in_their_order_and_on_their_canvases(write):
    loaded = Encoded(write("pages.csv", table((10, "夢"), (2, "春"))))
    assert loaded.text == "春\n夢"
    assert {n: x.partition("#")[0] for n, x in loaded.links.items()} == {
        "2": f"{CANVAS}2",
        "10": f"{CANVAS}10",
    }
    with pytest.raises(InputError, match="line 2 has the same page"):
        Encoded(write("twice.csv", table((1, "春"), (1, "夢"))))


def test_an_item_brings_its_images_and_no_drafts(write):
    # The pages come after more canvases than the first bytes hold.
    padded = {"canvases": ITEM["canvases"], "padding": "x" * 70_000} | ITEM
    loaded = Encoded(write("item.json", json.dumps(padded)))
    assert loaded.lines == {"1.1": "大地震", "2.1": "要石"}
    assert loaded.table(tk.Text, rdfs.label, dcterms.identifier) == [("鯰絵", "AB12")]
    assert loaded.table(tk.Note, tk.noteText) == [("朱書",)]
    assert loaded.table(tk.Image, tk.imageService) == [(f"{IMAGE}1",), (f"{IMAGE}2",)]
    assert loaded.table(tk.Page, tk.transcriptionStatus) == [("completed",), ("initiated",)]
    assert list(loaded.warnings) == ["a page is not finished"]


def test_a_folder_of_the_dump_takes_its_title_from_the_projects_list(write):
    write("info.tsv", "id\tlabel\tmanifestUrl\nab12\t鯰絵\thttps://library.example/m\n")
    rows = (f"00{n}.txt\tcompleted\t{IMAGE}{n}/full/full/0/default.jpg\n" for n in (1, 2, 3))
    write("ab12/info.tsv", "filename\tstatus\timage\n" + "".join(rows))
    write("ab12/001.txt", "")
    loaded = Encoded(write("ab12/002.txt", "\ufeff要石（かなめいし）\r\n").parent)
    assert (loaded.kind, loaded.lines) == ("honkoku-pages", {"2.1": "要石"})
    assert loaded.table(tk.Text, rdfs.label) == [("鯰絵",)]
    assert loaded.table(tk.Image, tk.imageService) == [(f"{IMAGE}1",), (f"{IMAGE}2",)]
    assert list(loaded.warnings) == ["a page that info.tsv lists has no file"]
    assert registry.recognise(write("other/001.txt", "要石")) is None


def test_the_real_table_has_its_counts_and_agrees_with_its_json_and_its_tei(write):
    folder = real("transcriptions/honkoku")
    whole = Encoded(folder / "ishimoto-pages.csv")
    classes = (tk.Text, tk.Page, tk.DeepLink, tk.Warichu, tk.Note, tk.ReadingMark)
    assert [len(whole.all(each)) for each in classes] == [17, 53, 53, 249, 1239, 83 + 127]
    texts = dict(whole.table(tk.Text, dcterms.identifier, tk.baseText))
    assert not set("".join(texts.values())) & set("（《》【】＿￣／｜")
    for path in folder.glob("*.json"):
        assert Encoded(path).text == texts[path.stem]
    again = Loaded(write("again.xml", whole.tei()))
    assert [text for (text,) in again.table(tk.Text, tk.baseText)] == list(texts.values())
